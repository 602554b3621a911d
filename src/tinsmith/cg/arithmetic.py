"""Checks and emits arithmetic, compares and conversions."""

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
    if x.type.kind != types.INTEGER or x.type is types.I1:
        _wrong_type(c, operation, x.type, "integers of 8 bits or more")
    return x, y


def floats(c: Context, operation: str, a: Operand, b: Operand) -> tuple[Value, Value]:
    x, y = c.pair(operation, a, b)
    if x.type.kind != types.FLOAT:
        _wrong_type(c, operation, x.type, "floats")
    return x, y


def binary(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = integers(c, opcode.name, a, b)
    return c.ir.binary(opcode, x, y)


def logical(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = c.pair(opcode.name, a, b)
    if x.type.kind != types.INTEGER:
        _wrong_type(c, opcode.name, x.type, "integers")
    return c.ir.binary(opcode, x, y)


def shift(c: Context, opcode: Opcode, a: Operand, count: Operand) -> Value:
    """Only the count's low bits matter, so it may have any integer type."""
    if isinstance(a, Value) and isinstance(count, Value) and count.type is not a.type:
        if count.type.kind == types.INTEGER and a.type.kind == types.INTEGER:
            count = c.ir.resize(c.value(opcode.name, count), a.type, False)
    return binary(c, opcode, a, count)


def unary(c: Context, opcode: Opcode, a: Operand) -> Value:
    x = c.value(opcode.name, a)
    if x.type.kind != types.INTEGER or (x.type is types.I1 and opcode is not op.NOT):
        _wrong_type(c, opcode.name, x.type, "an integer")
    return x if opcode is op.BSWAP and x.type is types.I8 else c.ir.unary(opcode, x)


def compare(c: Context, opcode: Opcode, a: Operand, b: Operand) -> Value:
    x, y = c.pair(opcode.name, a, b)
    if x.type.kind == types.FLOAT and opcode is not op.EQ and opcode is not op.NE:
        if not op.is_signed_compare(opcode):
            return _unordered(c, opcode, x, y)
    if x.type.kind != types.INTEGER and x.type is not types.PTR:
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
    if x.type.kind != types.FLOAT:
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
    return c.ir.select(c.typed("select", condition, types.I1), x, y)


def resize(c: Context, opcode: Opcode, a: Operand, type: Type) -> Value:
    """Widen or narrow an integer or a float. Its own type is allowed, and changes nothing."""
    x = c.value(opcode.name, a)
    kind = types.FLOAT if opcode is op.FPEXT or opcode is op.FPTRUNC else types.INTEGER
    narrows = opcode is op.TRUNC or opcode is op.FPTRUNC
    wrong_way = type.bits > x.type.bits if narrows else type.bits < x.type.bits
    if x.type.kind != kind or type.kind != kind or wrong_way:
        _cannot_convert(c, opcode.name, x.type, type)
    return c.ir.convert(opcode, x, type.plain())


def integer_to_float(c: Context, opcode: Opcode, a: Operand, type: Type) -> Value:
    x = c.value(opcode.name, a)
    if x.type.kind != types.INTEGER or type.kind != types.FLOAT:
        _cannot_convert(c, opcode.name, x.type, type)
    if x.type.bits < 32:
        return c.ir.convert(op.SITOFP, c.ir.resize(x, types.I32, opcode is op.SITOFP), type)
    return c.ir.convert(opcode, x, type)


def float_to_integer(c: Context, opcode: Opcode, a: Operand, type: Type) -> Value:
    x = c.value(opcode.name, a)
    if x.type.kind != types.FLOAT or type.kind != types.INTEGER:
        _cannot_convert(c, opcode.name, x.type, type)
    if type.bits < 32:
        return c.ir.convert(op.TRUNC, c.ir.convert(op.FPTOSI, x, types.I32), type.plain())
    return c.ir.convert(opcode, x, type.plain())


def bitcast(c: Context, a: Operand, type: Type) -> Value:
    x = c.value("bitcast", a)
    if x.type is not type.plain() and (type.bits != x.type.bits or not type.bits):
        _cannot_convert(c, "bitcast", x.type, type)
    return c.ir.convert(op.BITCAST, x, type.plain())


def pointer_to_integer(c: Context, a: Operand, type: Type) -> Value:
    x = c.value("ptrtoint", a)
    if x.type is not types.PTR or type.kind != types.INTEGER:
        _cannot_convert(c, "ptrtoint", x.type, type)
    return c.ir.resize(c.ir.convert(op.BITCAST, x, c.ir.size_type), type.plain(), False)


def integer_to_pointer(c: Context, a: Operand) -> Value:
    return c.ir.convert(op.BITCAST, pointer_sized(c, "inttoptr", a, False), types.PTR)


def pointer_sized(c: Context, operation: str, a: Operand, signed: bool) -> Value:
    """Return an integer of any width as one of a pointer's."""
    if isinstance(a, int):
        return c.number(operation, c.ir.size_type, a)
    x = c.value(operation, a)
    if x.type.kind != types.INTEGER:
        _wrong_type(c, operation, x.type, "an integer")
    return c.ir.resize(x, c.ir.size_type, signed)


def with_overflow(
    c: Context, operation: str, opcode: Opcode, signed: bool, a: Operand, b: Operand
) -> tuple[Value, Value]:
    """Return the wrapped result of an add, sub or mul, and whether it is not the true one."""
    x, y = integers(c, operation, a, b)
    ir = c.ir
    result = ir.binary(opcode, x, y)
    if opcode is op.MUL:
        if not signed:
            return result, ir.compare_with(op.NE, ir.binary(op.UMULH, x, y), 0)
        sign = ir.binary_with(op.ASHR, result, x.type.bits - 1)
        return result, ir.compare(op.NE, ir.binary(op.SMULH, x, y), sign)
    if not signed:
        return result, ir.compare(op.ULT, result, x) if opcode is op.ADD else ir.compare(
            op.ULT, x, y
        )
    other = ir.binary(op.XOR, y, result if opcode is op.ADD else x)
    return result, ir.compare_with(
        op.SLT, ir.binary(op.AND, ir.binary(op.XOR, x, result), other), 0
    )


def _wrong_type(c: Context, operation: str, type: Type, wanted: str) -> None:
    c.fail(operation, f"expected {wanted}, but got {type.name}")


def _cannot_convert(c: Context, operation: str, source: Type, result: Type) -> None:
    c.fail(operation, f"cannot convert {source.name} to {result.name}")
