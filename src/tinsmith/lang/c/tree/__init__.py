"""What the parser builds and the lowering reads: types, declared things and typed syntax."""
