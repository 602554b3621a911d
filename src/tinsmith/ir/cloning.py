"""Copies a function, so that the copy can be rewritten while a module keeps the original."""

from __future__ import annotations

from tinsmith.ir import opcodes
from tinsmith.ir.function import Block, Function, Value


def clone(original: Function) -> Function:
    """The copy shares its leaves and slots with the original."""
    function = Function(original.symbol, original.signature)
    function.slots = list(original.slots)
    function.value_count = original.value_count
    copies: dict[Value, Value] = {}
    for old in original.blocks:
        block = Block(function)
        block.index, block.entries, block.symbol = old.index, old.entries, old.symbol
        function.blocks.append(block)
        for value in old.values:
            copy = copies[value] = Value(
                value.op, value.type, value.args, value.imm, value.aux, block
            )
            copy.flags, copy.index, copy.position = value.flags, value.index, value.position
            copy.uses, copy.crosses_blocks = value.uses, value.crosses_blocks
            block.values.append(copy)
    for old in original.blocks:
        block = function.blocks[old.index]
        block.successors = [function.blocks[successor.index] for successor in old.successors]
        for value in block.values:
            value.args = [a if a.op.family == opcodes.LEAF else copies[a] for a in value.args]
    return function
