"""Computes operations on constants, in the target's arithmetic.

Integers come and go in their signed form. None means that the answer is the machine's to give.
"""

from __future__ import annotations

from tinsmith.abi.types import INTEGER, Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.opcodes import Opcode


def wrap(bits: int, number: int) -> int:
    """Return the signed form of a number's low bits; an i1 is 0 or 1."""
    if bits >= 32 and -0x8000_0000 <= number <= 0x7FFF_FFFF:
        return number
    if bits == 1:
        return number & 1
    half = 1 << (bits - 1)
    return ((number + half) & ((half << 1) - 1)) - half


def unsigned(bits: int, number: int) -> int:
    return number if number >= 0 else number + (1 << bits)


def integer_binary(opcode: Opcode, bits: int, a: int, b: int) -> int | None:
    if opcode is op.ADD:
        return wrap(bits, a + b)
    if opcode is op.SUB:
        return wrap(bits, a - b)
    if opcode is op.MUL:
        return wrap(bits, a * b)
    if opcode is op.AND:
        return a & b
    if opcode is op.OR:
        return a | b
    if opcode is op.XOR:
        return a ^ b
    if opcode is op.SMULH:
        return wrap(bits, a * b >> bits)
    if opcode is op.UMULH:
        return wrap(bits, unsigned(bits, a) * unsigned(bits, b) >> bits)
    if opcode.has_effect:
        return _divide(opcode, bits, a, b)
    return _shift(opcode, bits, a, b & (bits - 1))


def _divide(opcode: Opcode, bits: int, a: int, b: int) -> int | None:
    if b == 0:
        return None
    if opcode is op.UDIV:
        return wrap(bits, unsigned(bits, a) // unsigned(bits, b))
    if opcode is op.UREM:
        return wrap(bits, unsigned(bits, a) % unsigned(bits, b))
    quotient = abs(a) // abs(b) if (a < 0) == (b < 0) else -(abs(a) // abs(b))
    if wrap(bits, quotient) != quotient:
        return None
    return quotient if opcode is op.SDIV else a - quotient * b


def _shift(opcode: Opcode, bits: int, a: int, count: int) -> int:
    if opcode is op.SHL:
        return wrap(bits, a << count)
    if opcode is op.ASHR:
        return a >> count
    pattern = unsigned(bits, a)
    if opcode is op.LSHR:
        return wrap(bits, pattern >> count)
    left = count if opcode is op.ROTL else bits - count
    return wrap(bits, pattern << left | pattern >> (bits - left))


def integer_unary(opcode: Opcode, bits: int, a: int) -> int:
    if opcode is op.NEG:
        return wrap(bits, -a)
    if opcode is op.NOT:
        return wrap(bits, ~a)
    pattern = unsigned(bits, a)
    if opcode is op.CLZ:
        return bits - pattern.bit_length()
    if opcode is op.CTZ:
        return (pattern & -pattern).bit_length() - 1 if pattern else bits
    if opcode is op.POPCOUNT:
        return pattern.bit_count()
    return wrap(bits, int.from_bytes(pattern.to_bytes(bits >> 3, "little"), "big"))


def integer_compare(opcode: Opcode, bits: int, a: int, b: int) -> bool:
    if opcode is op.EQ or opcode is op.NE:
        return (a == b) == (opcode is op.EQ)
    if not op.is_signed_compare(opcode):
        a, b = unsigned(bits, a), unsigned(bits, b)
    if opcode is op.SLT or opcode is op.ULT:
        return a < b
    if opcode is op.SLE or opcode is op.ULE:
        return a <= b
    return a > b if opcode is op.SGT or opcode is op.UGT else a >= b


def float_binary(opcode: Opcode, a: Float, b: Float) -> Float:
    if opcode is op.FADD:
        return a.add(b)
    if opcode is op.FSUB:
        return a.sub(b)
    return a.mul(b) if opcode is op.FMUL else a.div(b)


def float_compare(opcode: Opcode, a: Float, b: Float) -> bool:
    order = a.compare(b)
    if order is None:
        return opcode is op.UNE or opcode is op.UNO
    if opcode is op.OEQ or opcode is op.UNE:
        return (order == 0) == (opcode is op.OEQ)
    return order < 0 if opcode is op.OLT else opcode is op.OLE and order <= 0


def conversion(opcode: Opcode, source: Type, result: Type, a: int) -> int | None:
    """Fold any conversion but a bitcast that involves a pointer."""
    if opcode is op.SEXT:
        return -a if source.bits == 1 else a
    if opcode is op.ZEXT:
        return unsigned(source.bits, a)
    if opcode is op.TRUNC:
        return wrap(result.bits, a)
    if opcode is op.BITCAST:
        return wrap(result.bits, a) if result.kind == INTEGER else unsigned(result.bits, a)
    if opcode is op.SITOFP:
        return Float.from_int(result, a).bits
    if opcode is op.UITOFP:
        return Float.from_int(result, unsigned(source.bits, a)).bits
    number = Float(source, a)
    if opcode is op.FPEXT or opcode is op.FPTRUNC:
        return number.convert(result).bits
    whole = number.truncate()
    if whole is None:
        return None
    wrapped = wrap(result.bits, whole)
    fits = whole == (wrapped if opcode is op.FPTOSI else unsigned(result.bits, wrapped))
    return wrapped if fits else None
