"""What C means: each function checks its operands, reports, and returns a typed tree."""
