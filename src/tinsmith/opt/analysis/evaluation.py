"""Computes an integer instruction for given operands, without changing it."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, constant
from tinsmith.opt.context import Context


def can_fold(value: Value) -> bool:
    if value.type.kind != types.INTEGER:
        return False
    family = value.op.family
    if family == op.CONVERSION:
        return value.args[0].type.kind == types.INTEGER
    return family == op.INTEGER_BINARY or family == op.INTEGER_COMPARE or family == op.INTEGER_UNARY


def fold(c: Context, value: Value, a: Value, b: Value) -> Value | None:
    """`a` and `b` stand for the first and last operands of a value that `can_fold`."""
    if a.op is not op.CONST or b.op is not op.CONST:
        return None
    family, bits = value.op.family, c.width(a.type)
    if family == op.INTEGER_BINARY:
        number = folding.integer_binary(value.op, bits, a.imm, b.imm)
    elif family == op.INTEGER_COMPARE:
        number = int(folding.integer_compare(value.op, bits, a.imm, b.imm))
    elif family == op.INTEGER_UNARY:
        number = folding.integer_unary(value.op, bits, a.imm)
    else:
        number = folding.conversion(value.op, a.type, value.type, a.imm)
    return None if number is None else constant(value.type, number)


def evaluate(c: Context, value: Value, known: dict[Value, Value], depth: int) -> Value:
    """Return the constant that a value is, if some others are as given; or else the value."""
    given = known.get(value)
    if given is not None:
        return given
    if depth == 0 or not can_fold(value):
        return value
    a = evaluate(c, value.args[0], known, depth - 1)
    if a.op is not op.CONST:
        return value
    b = evaluate(c, value.args[1], known, depth - 1) if len(value.args) == 2 else a
    folded = fold(c, value, a, b)
    return value if folded is None else folded
