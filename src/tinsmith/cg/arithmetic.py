"""Checks and emits arithmetic and compares. On vectors they go lane by lane."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.cg.context import Context, Operand
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.ir.opcodes import Opcode


def integers(c: Context, operation: str, a: Operand, b: Operand) -> tuple[Value, Value]:
    """Return two operands of one integer type that is wider than a bit."""
    x, y = c.pair(operation, a, b)
    if x.type.lane().kind != types.INTEGER or x.type is types.I1:
        _wrong_type(c, operation, x.type, "integers of 8 bits or more")
    return x, y


def floats(c: Context, operation: str, a: Operand, b: Operand) -> tuple[Value, Value]:
    x, y = c.pair(operation, a, b)
    if x.type.lane().kind != types.FLOAT:
        _wrong_type(c, operation, x.type, "floats")
    return x, y


def binary(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = integers(c, opcode.name, a, b)
    return c.ir.binary(opcode, x, y)


def logical(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = c.pair(opcode.name, a, b)
    if x.type.lane().kind != types.INTEGER:
        _wrong_type(c, opcode.name, x.type, "integers")
    return c.ir.binary(opcode, x, y)


def shift(c: Context, opcode: Opcode, a: Operand, count: Operand) -> Value:
    """Only the count's low bits matter, so it may have any integer type."""
    if isinstance(a, Value) and isinstance(count, Value) and count.type is not a.type:
        if count.type.kind == types.INTEGER and a.type.lane().kind == types.INTEGER:
            count = c.ir.resize(c.value(opcode.name, count), a.type.lane(), False)
            count = c.ir.splat(a.type, count) if a.type.kind == types.VECTOR else count
    return binary(c, opcode, a, count)


def unary(c: Context, opcode: Opcode, a: Operand) -> Value:
    x = c.value(opcode.name, a)
    if x.type.lane().kind != types.INTEGER or (x.type is types.I1 and opcode is not op.NOT):
        _wrong_type(c, opcode.name, x.type, "an integer")
    return x if opcode is op.BSWAP and x.type.lane() is types.I8 else c.ir.unary(opcode, x)


def compare(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = c.pair(opcode.name, a, b)
    if x.type.lane().kind == types.FLOAT and opcode is not op.EQ and opcode is not op.NE:
        if not op.is_signed_compare(opcode):
            return _unordered(c, opcode, x, y)
    if x.type.lane().kind != types.INTEGER and x.type is not types.PTR:
        _wrong_type(c, opcode.name, x.type, "integers or pointers")
    if x.type is types.I1 and op.is_signed_compare(opcode):
        x, y = c.ir.convert(op.SEXT, x, types.I8), c.ir.convert(op.SEXT, y, types.I8)
    return c.ir.compare(opcode, x, y)


def _unordered(c: Context, opcode: Opcode, x: Value, y: Value) -> Value:
    """On floats, `ult` and its kin hold where the opposite ordered compare does not."""
    opposite = op.OLE if opcode is op.ULT or opcode is op.UGT else op.OLT
    if opcode is op.ULT or opcode is op.ULE:
        x, y = y, x
    return c.ir.unary(op.NOT, c.ir.float_compare(opposite, x, y))


def float_binary(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = floats(c, opcode.name, a, b)
    return c.ir.float_binary(opcode, x, y)


def float_unary(c: Context, opcode: Opcode, a: Operand) -> Value:
    x = c.value(opcode.name, a)
    if x.type.lane().kind != types.FLOAT:
        _wrong_type(c, opcode.name, x.type, "a float")
    return c.ir.float_unary(opcode, x)


def float_compare(c: Context, operation: str, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = floats(c, operation, a, b)
    return c.ir.float_compare(opcode, x, y)


def less_or_greater(c: Context, operation: str, a: Operand, b: Operand) -> Value:
    x, y = floats(c, operation, a, b)
    return c.ir.binary(op.OR, c.ir.float_compare(op.OLT, x, y), c.ir.float_compare(op.OLT, y, x))


def select(c: Context, condition: Operand, a: Operand, b: Operand) -> Value:
    x, y = c.pair("select", a, b)
    if x.type is types.VOID:
        _wrong_type(c, "select", x.type, "values")
    is_mask = isinstance(condition, Value) and condition.type.kind == types.VECTOR
    wanted = types.mask_type(x.type) if is_mask else types.I1
    return c.ir.select(c.condition("select", condition, wanted), x, y)


def fused_multiply_add(c: Context, a: Operand, b: Operand, addend: Operand) -> Value:
    x, y = floats(c, "fma", a, b)
    return c.ir.emit(op.FMA, x.type, [x, y, c.typed("fma", addend, x.type)])


def _wrong_type(c: Context, operation: str, type: Type, wanted: str) -> None:
    c.fail(operation, f"expected {wanted}, but got {type.name}")
