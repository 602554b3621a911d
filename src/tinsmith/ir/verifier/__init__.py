"""Checks the invariants that every pass may rely on, in about linear time.

Symbols
  - Names, attributes and alignments are valid, and every symbol that is mentioned is the module's.
  - A defined symbol is exactly one of: a function, data, an alias, or the label of one block.
  - Aliases end at a definition. Only data is common or thread-local.
  - Contents fit their data, and the addresses in it do not overlap.
Blocks
  - Each knows its function and its index, and has one terminator, which comes last.
  - Its successors are the function's, and as many as the terminator needs.
  - All the indirect jumps of a function have the same successors, and each of those has a symbol.
  - Nothing leads to the entry, which has no label.
  - A slot's parent comes before it.
Instructions
  - Each knows its block, and has an index of its own.
  - Operands and results have the types of `shapes.py`; immediates and flags are in range.
  - `param` is at the top of the entry, among nothing but stores to slots, once for a parameter.
  - `phi` is at the top of a block that lists its predecessors, with an operand for each.
  - The target has the calling convention and the address space, and can make the tail call.
Operands
  - A constant is in its normal form, and a slot is the function's.
  - A thread-local symbol is the operand of `thread_address`, and of nothing else.
  - A value belongs to the function, and its definition dominates the use. A phi uses an operand
    at the end of the predecessor that it comes from.
  - `uses` is the count of its uses, and `crosses_blocks` is set if one is in another block.
"""
