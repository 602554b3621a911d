"""Rules for floats. Each keeps the result's bits, unless flags allow otherwise."""

from __future__ import annotations

from typing import Final

from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import ASSUMPTIONS, Value, constant
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.compares import truth

_REASSOCIATE: Final = ASSUMPTIONS["reassoc"]
_NO_NANS: Final = ASSUMPTIONS["nnan"]
_NO_INFINITIES: Final = ASSUMPTIONS["ninf"]
_NO_SIGNED_ZEROS: Final = ASSUMPTIONS["nsz"]
_RECIPROCALS: Final = ASSUMPTIONS["arcp"]


def simplify_unary(c: Context, value: Value) -> Value | None:
    opcode, a = value.op, value.args[0]
    if opcode is not op.FNEG and opcode is not op.FABS:
        return None
    if a.op is op.CONST:
        number = Float(a.type, a.imm)
        return constant(a.type, (number.neg() if opcode is op.FNEG else number.abs()).bits)
    if a.op is op.FNEG:
        return a.args[0] if opcode is op.FNEG else c.unary(op.FABS, a.args[0])
    return None


def simplify_compare(value: Value) -> Value | None:
    opcode, a, b = value.op, value.args[0], value.args[1]
    if a.op is op.CONST and b.op is op.CONST:
        return truth(folding.float_compare(opcode, Float(a.type, a.imm), Float(b.type, b.imm)))
    if value.flags & _NO_NANS and (opcode is op.UNO or a is b):
        return truth(opcode is op.OEQ or opcode is op.OLE)
    return None


def simplify_binary(c: Context, value: Value) -> Value | None:
    opcode, a, b = value.op, value.args[0], value.args[1]
    if opcode.is_rare:
        return None
    if a.op is op.CONST and b.op is op.CONST:
        number = folding.float_binary(opcode, Float(a.type, a.imm), Float(b.type, b.imm))
        return constant(a.type, number.bits) if number.is_finite else None  # as the builder does
    if a.op is op.CONST and (opcode is op.FADD or opcode is op.FMUL):
        a, b = b, a
        value.args[0], value.args[1] = a, b
    if b.op is op.CONST:
        return _with_constant(c, value, a, Float(b.type, b.imm))
    if opcode is op.FSUB and a is b and _allows(value, _NO_NANS | _NO_INFINITIES):
        return constant(a.type, 0)
    return None


def _with_constant(c: Context, value: Value, a: Value, b: Float) -> Value | None:
    opcode, type = value.op, value.type
    if not b.is_finite:
        return None
    if b.abs().bits == 0:
        if opcode is op.FMUL:
            return constant(type, 0) if _allows(value, _NO_NANS | _NO_SIGNED_ZEROS) else None
        return a if opcode is not op.FDIV and _allows(value, _NO_SIGNED_ZEROS) else None
    fraction = b.bits & ((1 << (type.precision - 1)) - 1)
    if opcode is op.FDIV and (fraction == 0 or _allows(value, _RECIPROCALS)):
        reciprocal = Float.from_int(type, 1).div(b)
        if reciprocal.is_finite:
            return _like(c, value, op.FMUL, a, reciprocal)
    if opcode is op.FMUL and fraction == 0:
        if b.bits == Float.from_int(type, 1).bits:
            return a
        if b.bits == Float.from_int(type, 2).bits and not value.flags:
            return c.binary(op.FADD, a, a)
    is_chain = a.op is opcode and a.args[1].op is op.CONST and opcode is not op.FDIV
    if is_chain and _allows(value, _REASSOCIATE) and _allows(a, _REASSOCIATE):
        inner = Float(type, a.args[1].imm)
        return _like(
            c, value, opcode, a.args[0], b.mul(inner) if opcode is op.FMUL else b.add(inner)
        )
    return None


def _allows(value: Value, assumptions: int) -> bool:
    return value.flags & assumptions == assumptions


def _like(c: Context, original: Value, opcode: Opcode, a: Value, b: Float) -> Value:
    new = c.binary(opcode, a, constant(a.type, b.bits))
    new.flags = original.flags
    return new
