"""Replacing and deleting values, which have no lists of their users.

A replaced value stays in its block as a `forward` to its replacement, until `sweep` has pointed
its users there. Between passes there are no forwards, no dead values, and `uses` is exact; within
a pass `uses` is an estimate, and only ever decides whether a change is worth making.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi.types import Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, VOLATILE, Block, Function, Value
from tinsmith.ir.opcodes import Opcode

FORWARD: Final = Opcode("forward", op.OTHER, 0, "Its operand, or nothing if it has none.")
READ: Final = Opcode("read", op.OTHER, 0, "What was last written to variable `imm`.")
WRITE: Final = Opcode("write", op.OTHER, 0, "Gives variable `imm` a value.")


def replace(value: Value, new: Value) -> None:
    new.uses += value.uses
    value.op, value.args, value.flags = FORWARD, [new], 0


def delete(value: Value) -> None:
    value.op, value.args, value.flags = FORWARD, NO_ARGS, 0


def resolved(value: Value) -> Value:
    if value.op is not FORWARD:
        return value
    end = value
    while end.op is FORWARD:
        end = end.args[0]
    while value is not end:
        args = value.args
        value = args[0]
        args[0] = end
    return end


def resolve_operands(value: Value) -> None:
    args = value.args
    for index, arg in enumerate(args):
        if arg.op is FORWARD:
            args[index] = resolved(arg)


def same(a: Value, b: Value) -> bool:
    """Equal leaves need not be one object."""
    if a is b:
        return True
    if a.op is not b.op or a.op.family != op.LEAF:
        return False
    return a.aux is b.aux and a.type is b.type and a.imm == b.imm


def is_number(value: Value, number: int) -> bool:
    return value.op is op.CONST and value.imm == number


def has_constant(value: Value, opcode: Opcode) -> bool:
    """Say whether a value is some operation with a constant on its right."""
    return value.op is opcode and value.args[1].op is op.CONST


def is_pure(value: Value) -> bool:
    """Say whether a value depends on its operands alone, and cannot trap."""
    opcode = value.op
    if opcode.has_effect:
        return False
    if opcode.family == op.MEMORY:
        return opcode is op.PTRADD
    if opcode.family == op.OTHER:
        return opcode is op.SELECT or opcode is op.FMA
    return opcode.family != op.CALLING


def accessed_type(access: Value) -> Type:
    return access.type if access.op is op.LOAD else access.args[1].type


def phis(block: Block) -> list[Value]:
    found: list[Value] = []
    for value in block.values:
        if value.op is op.PHI:
            found.append(value)
        elif value.op is not FORWARD:
            break
    return found


def sweep(function: Function) -> None:
    """Drop the values that no effect depends on; number the others in order, and count uses."""
    count = 0
    for block in function.blocks:
        for value in block.values:
            value.uses, value.crosses_blocks, value.index = 0, False, count
            count += 1
    passed: list[Value] = []  # found to be needed, by a phi, after the walk had gone by
    for block in reversed(function.blocks):
        for value in reversed(block.values):
            if value.uses or _must_stay(value):
                _use_operands(value, value.index, passed)
                while passed:
                    _use_operands(passed.pop(), value.index, passed)
    count = 0
    for block in function.blocks:
        values, first = block.values, count
        for place, value in enumerate(values):
            if value.uses or _must_stay(value):
                if place != count - first:
                    values[count - first] = value
                value.index = count
                count += 1
        while len(values) > count - first:
            values.pop()
    function.value_count = count


def _use_operands(value: Value, cursor: int, passed: list[Value]) -> None:
    args = value.args
    for index, arg in enumerate(args):
        if arg.op is FORWARD:
            arg = args[index] = resolved(arg)
        if arg.op.family != op.LEAF:
            arg.uses += 1
            if arg.block is not value.block or value.op is op.PHI:
                arg.crosses_blocks = True
            if arg.index > cursor and arg.uses == 1 and not _must_stay(arg):
                passed.append(arg)


def _must_stay(value: Value) -> bool:
    return value.op.has_effect or value.flags & VOLATILE != 0
