"""Rules for conversions. Arithmetic is narrowed to 32 bits, and no further."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Value, constant
from tinsmith.opt.analysis.bits import is_nonnegative, possible_bits, signed_width
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.integers import demanded


def simplify_conversion(c: Context, value: Value) -> Value | None:
    opcode, a, type = value.op, value.args[0], value.type
    if a.op is op.CONST:
        return fold_conversion(value, a.imm)
    if opcode is op.ZEXT or opcode is op.SEXT:
        return _extend(c, value, a)
    if opcode is op.TRUNC:
        return _truncate(c, a, type)
    if opcode is op.BITCAST:
        return a.args[0] if a.op is op.BITCAST and a.args[0].type is type else None
    if opcode is op.UITOFP and is_nonnegative(a):
        return c.convert(op.SITOFP, a, type)
    if opcode is op.SITOFP and a.op is op.SEXT and a.args[0].type is types.I32:
        return c.convert(op.SITOFP, a.args[0], type)
    if opcode is op.FPTRUNC and type is types.F32 and a.type is types.F64:
        return _in_single_precision(c, a)
    return None


def fold_conversion(value: Value, number: int) -> Value | None:
    source = value.args[0].type
    if source is types.PTR or value.type is types.PTR:
        return constant(value.type, number)
    result = folding.conversion(value.op, source, value.type, number)
    return None if result is None else constant(value.type, result)


def _extend(c: Context, value: Value, a: Value) -> Value | None:
    opcode, type = value.op, value.type
    if a.op is op.ZEXT or a.op is opcode:
        return c.convert(a.op, a.args[0], type)
    if a.type is types.I1:
        return None
    if a.op is op.TRUNC:
        whole = a.args[0]
        if opcode is op.ZEXT and possible_bits(whole) >> a.type.bits == 0:
            return c.resize(op.ZEXT, whole, type)
        if opcode is op.SEXT and signed_width(whole) <= a.type.bits:
            return c.resize(op.SEXT, whole, type)
    return c.convert(op.ZEXT, a, type) if opcode is op.SEXT and is_nonnegative(a) else None


def _truncate(c: Context, a: Value, type: Type) -> Value | None:
    if a.op is op.ZEXT or a.op is op.SEXT or a.op is op.TRUNC:
        return c.resize(a.op, a.args[0], type)
    mask = (1 << type.bits) - 1
    narrowed = demanded(c, a, mask)
    if narrowed is not a:
        return c.convert(op.TRUNC, narrowed, type)
    opcode = a.op
    if a.uses != 1 or not (opcode is op.SUB or (opcode.commutes and not opcode.is_rare)):
        return None
    left, right = a.args[0], a.args[1]
    if type.bits >= 32:
        if not (a.type.is_exotic or _is_extended(left, type) or _is_extended(right, type)):
            return None
        return c.binary(opcode, c.convert(op.TRUNC, left, type), c.convert(op.TRUNC, right, type))
    new_left, new_right = demanded(c, left, mask), demanded(c, right, mask)
    if new_left is left and new_right is right:
        return None
    return c.convert(op.TRUNC, c.binary(opcode, new_left, new_right), type)


def _is_extended(value: Value, type: Type) -> bool:
    return (value.op is op.ZEXT or value.op is op.SEXT) and value.args[0].type.bits <= type.bits


def _in_single_precision(c: Context, a: Value) -> Value | None:
    """Rounding twice is harmless here, since a double has over twice the bits (Figueroa, 1995)."""
    if a.op is op.FPEXT and a.args[0].type is types.F32:
        return a.args[0]
    is_basic = a.op.family == op.FLOAT_BINARY or a.op.family == op.FLOAT_UNARY
    if not is_basic or a.op.is_rare or a.uses != 1:
        return None
    operands: list[Value] = []
    for arg in a.args:
        if arg.op is op.FPEXT and arg.args[0].type is types.F32:
            operands.append(arg.args[0])
        elif arg.op is op.CONST:
            single = Float(arg.type, arg.imm).convert(types.F32)
            if not single.is_finite or single.convert(arg.type).bits != arg.imm:
                return None
            operands.append(constant(types.F32, single.bits))
        else:
            return None
    return c.emit(a.op, types.F32, operands)
