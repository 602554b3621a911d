"""Rules for integer arithmetic. Each returns a replacement, or None.

Constants go on the right, a constant is added and never subtracted, and shifts count from 0 to one
less than the width.
"""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, constant
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt.analysis.bits import is_nonnegative, possible_bits
from tinsmith.opt.context import Context
from tinsmith.opt.simplify import compares
from tinsmith.opt.values import has_constant, is_number, same


def simplify_binary(c: Context, value: Value) -> Value | None:
    opcode, a, b = value.op, value.args[0], value.args[1]
    if a.op is op.CONST:
        if b.op is op.CONST:
            number = folding.integer_binary(opcode, a.type.bits, a.imm, b.imm)
            return None if number is None else constant(a.type, number)
        if opcode.commutes:
            a, b = b, a
            value.args[0], value.args[1] = a, b
    if opcode.has_effect:
        return _divide(c, opcode, a, b)
    if opcode is op.ADD:
        return _add_constant(c, a, b.imm) if b.op is op.CONST else _add(c, a, b)
    if opcode is op.SUB:
        return _subtract(c, a, b)
    if opcode is op.MUL:
        return _multiply(c, a, b.imm) if b.op is op.CONST else None
    if opcode is op.AND or opcode is op.OR or opcode is op.XOR:
        if b.op is not op.CONST:
            return _bitwise(c, opcode, a, b)
        return _mask(c, a, b.imm) if opcode is op.AND else _set_or_flip(c, opcode, a, b)
    if opcode.is_rare:
        return b if is_number(b, 0) else None
    if b.op is op.CONST:
        return _shift(c, opcode, a, b.imm)
    count = _without_mask(c, b, a.type.bits)
    return None if count is b else c.binary(opcode, a, count)


def simplify_unary(c: Context, value: Value) -> Value | None:
    opcode, a = value.op, value.args[0]
    if a.op is op.CONST:
        return constant(a.type, folding.integer_unary(opcode, a.type.bits, a.imm))
    if a.op is opcode and (opcode is op.NOT or opcode is op.NEG or opcode is op.BSWAP):
        return a.args[0]
    if opcode is op.NOT and a.op.family == op.INTEGER_COMPARE:
        return c.binary(op.negated(a.op), a.args[0], a.args[1])
    if opcode is op.NEG and a.op is op.SUB and a.uses == 1:
        return c.binary(op.SUB, a.args[1], a.args[0])
    return None


def _add_constant(c: Context, a: Value, number: int) -> Value | None:
    if number == 0:
        return a
    if has_constant(a, op.ADD):
        return c.binary_with(op.ADD, a.args[0], a.args[1].imm + number)
    if a.op is op.SUB and a.args[0].op is op.CONST:
        return c.binary(op.SUB, c.integer(a.type, a.args[0].imm + number), a.args[1])
    return c.unary(op.NEG, a.args[0]) if a.op is op.NOT and number == 1 else None


def _add(c: Context, a: Value, b: Value) -> Value | None:
    if a is b:
        return c.binary_with(op.SHL, a, 1)
    if b.op is op.NEG:
        return c.binary(op.SUB, a, b.args[0])
    if a.op is op.NEG:
        return c.binary(op.SUB, b, a.args[0])
    if a.op is op.SUB and a.args[1] is b:
        return a.args[0]
    if b.op is op.SUB and b.args[1] is a:
        return b.args[0]
    return _rotation(c, op.ADD, a, b)


def _subtract(c: Context, a: Value, b: Value) -> Value | None:
    if b.op is op.CONST:
        return c.binary_with(op.ADD, a, -b.imm)
    if a is b:
        return constant(a.type, 0)
    if is_number(a, 0):
        return c.unary(op.NEG, b)
    if b.op is op.NEG:
        return c.binary(op.ADD, a, b.args[0])
    if a.op is op.ADD and (a.args[0] is b or a.args[1] is b):
        return a.args[1] if a.args[0] is b else a.args[0]
    if b.op is op.SUB and same(b.args[0], a):
        return b.args[1]
    if has_constant(b, op.ADD) and (a.op is op.CONST or b.args[0] is a):
        return c.binary_with(op.SUB, c.binary(op.SUB, a, b.args[0]), b.args[1].imm)
    if a.op is op.BITCAST and b.op is op.BITCAST:
        end, start = a.args[0], b.args[0]
        if end.op is op.PTRADD and same(end.args[0], start):
            return end.args[1]
        if start.op is op.SLOT and same(end, start):
            return constant(a.type, 0)
    return None


def _multiply(c: Context, a: Value, number: int) -> Value | None:
    if number == 0:
        return constant(a.type, 0)
    if number == -1:
        return c.unary(op.NEG, a)
    if number > 0 and number & (number - 1) == 0:
        return c.binary_with(op.SHL, a, number.bit_length() - 1)
    if has_constant(a, op.MUL):
        return c.binary_with(op.MUL, a.args[0], a.args[1].imm * number)
    if has_constant(a, op.SHL) and a.uses == 1:
        return c.binary_with(op.MUL, a.args[0], number << shift_count(a))
    return None


def _divide(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    is_quotient = opcode is op.SDIV or opcode is op.UDIV
    if is_number(b, 1):
        return a if is_quotient else constant(a.type, 0)
    if opcode is op.SDIV or opcode is op.SREM:
        if is_nonnegative(b) and is_nonnegative(a):
            return c.binary(op.UDIV if is_quotient else op.UREM, a, b)
        return None
    if b.op is op.CONST:
        divisor = folding.unsigned(a.type.bits, b.imm)
        if divisor and divisor & (divisor - 1) == 0:
            if is_quotient:
                return c.binary_with(op.LSHR, a, divisor.bit_length() - 1)
            return c.binary_with(op.AND, a, divisor - 1)
        if 0 <= possible_bits(a) < divisor:
            return constant(a.type, 0) if is_quotient else a
    elif b.op is op.SHL and is_number(b.args[0], 1):
        if is_quotient:
            return c.binary(op.LSHR, a, b.args[1])
        return c.binary(op.AND, a, c.binary_with(op.ADD, b, -1))
    return None


def _mask(c: Context, a: Value, mask: int) -> Value | None:
    possible = possible_bits(a)
    if possible & mask == 0:
        return constant(a.type, 0)
    if possible & ~mask == 0:
        return a
    if has_constant(a, op.AND):
        return c.binary_with(op.AND, a.args[0], a.args[1].imm & mask)
    narrowed = demanded(c, a, mask)
    return None if narrowed is a else c.binary_with(op.AND, narrowed, mask)


def demanded(c: Context, a: Value, mask: int) -> Value:
    """Return a simpler value that has the same bits under a mask, or the value itself."""
    if a.op is op.OR or a.op is op.XOR:
        if possible_bits(a.args[1]) & mask == 0:
            return a.args[0]
        if possible_bits(a.args[0]) & mask == 0:
            return a.args[1]
    elif has_constant(a, op.AND):
        if mask & ~a.args[1].imm == 0:
            return a.args[0]
    elif (a.op is op.ZEXT or a.op is op.SEXT) and mask >> a.args[0].type.bits == 0:
        inner = a.args[0]
        if inner.op is op.TRUNC and inner.args[0].type is a.type:
            return inner.args[0]
        if a.op is op.SEXT and a.uses == 1:
            return c.convert(op.ZEXT, inner, a.type)
    return a


def _set_or_flip(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    if b.imm == 0:
        return a
    if b.imm == -1 or a.type is types.I1:
        return b if opcode is op.OR else c.unary(op.NOT, a)
    if has_constant(a, opcode):
        return c.binary(opcode, a.args[0], c.binary(opcode, a.args[1], b))
    if opcode is op.XOR and b.imm == 1 and a.op is op.ZEXT and a.args[0].type is types.I1:
        return c.convert(op.ZEXT, c.unary(op.NOT, a.args[0]), a.type)
    return None


def _bitwise(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    if a is b:
        return constant(a.type, 0) if opcode is op.XOR else a
    if a.type is types.I1:
        return None if opcode is op.XOR else compares.combine(c, opcode, a, b)
    if opcode is op.XOR:
        if a.op is op.XOR and (a.args[0] is b or a.args[1] is b):
            return a.args[1] if a.args[0] is b else a.args[0]
        if b.op is op.XOR and (b.args[0] is a or b.args[1] is a):
            return b.args[1] if b.args[0] is a else b.args[0]
    if a.op is op.ZEXT and b.op is op.ZEXT and a.uses == 1 and b.uses == 1:
        narrow = a.args[0].type
        if narrow is b.args[0].type and (narrow is types.I1 or narrow is types.I32):
            return c.convert(op.ZEXT, c.binary(opcode, a.args[0], b.args[0]), a.type)
    return None if opcode is op.AND else _rotation(c, opcode, a, b)


def _rotation(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    """With a count that may be 0, only `or` gives what a rotation does."""
    if a.op is op.LSHR:
        a, b = b, a
    if a.op is not op.SHL or b.op is not op.LSHR or a.args[0] is not b.args[0] or a.type.is_exotic:
        return None
    bits, left, right = a.type.bits, a.args[1], b.args[1]
    if left.op is op.CONST and right.op is op.CONST:
        is_whole = shift_count(a) + shift_count(b) == bits
        return c.binary(op.ROTL, a.args[0], left) if is_whole else None
    if opcode is op.OR and _is_complement(right, left, bits):
        return c.binary(op.ROTL, a.args[0], left)
    if opcode is op.OR and _is_complement(left, right, bits):
        return c.binary(op.ROTR, a.args[0], right)
    return None


def _is_complement(count: Value, other: Value, bits: int) -> bool:
    count, other = _low_bits(count, bits), _low_bits(other, bits)
    if count.op is op.SUB and count.args[0].op is op.CONST and count.args[0].imm % bits == 0:
        return _low_bits(count.args[1], bits) is other
    return count.op is op.NEG and _low_bits(count.args[0], bits) is other


def _low_bits(count: Value, bits: int) -> Value:
    """Return what a shift's count comes from, past steps that keep it modulo the width."""
    for _ in range(4):
        is_resize = count.op is op.ZEXT or count.op is op.SEXT or count.op is op.TRUNC
        if not (_keeps_count(count, bits) or (is_resize and count.args[0].type.bits > 1)):
            break
        count = count.args[0]
    return count


def _keeps_count(count: Value, bits: int) -> bool:
    return has_constant(count, op.AND) and ~count.args[1].imm & (bits - 1) == 0


def _without_mask(c: Context, count: Value, bits: int) -> Value:
    if _keeps_count(count, bits):
        return count.args[0]
    if count.op is op.ZEXT and count.uses == 1 and count.args[0].type.bits > 1:
        inner = count.args[0]
        return c.convert(op.ZEXT, inner.args[0], count.type) if _keeps_count(inner, bits) else count
    return count


def shift_count(shift: Value) -> int:
    return shift.args[1].imm & (shift.type.bits - 1)


def _shift(c: Context, opcode: Opcode, a: Value, count: int) -> Value | None:
    bits = a.type.bits
    if not 0 < count < bits:
        return c.binary_with(opcode, a, count & (bits - 1)) if count else a
    if opcode is op.ROTL or opcode is op.ROTR:
        return None
    if has_constant(a, opcode):
        total = count + shift_count(a)
        if total >= bits and opcode is not op.ASHR:
            return constant(a.type, 0)
        return c.binary_with(opcode, a.args[0], min(total, bits - 1))
    if opcode is op.SHL:
        if has_constant(a, op.MUL) and a.uses == 1 and count > 3:
            return c.binary_with(op.MUL, a.args[0], a.args[1].imm << count)
        is_undone = has_constant(a, op.LSHR) or has_constant(a, op.ASHR)
        if is_undone and shift_count(a) == count and a.uses == 1:
            return c.binary_with(op.AND, a.args[0], -1 << count)
        return None
    possible = possible_bits(a)
    if possible >> count == 0:
        return constant(a.type, 0)
    if opcode is op.ASHR and possible >= 0:
        return c.binary_with(op.LSHR, a, count)
    if has_constant(a, op.SHL) and shift_count(a) == count:
        kept = bits - count
        if kept == 8 or kept == 16 or kept == 32:
            low = c.convert(op.TRUNC, a.args[0], types.integer_type(kept >> 3))
            return c.convert(op.ZEXT if opcode is op.LSHR else op.SEXT, low, a.type)
        if opcode is op.LSHR:
            return c.binary_with(op.AND, a.args[0], (1 << kept) - 1)
    narrowed = demanded(c, a, -1 << count)
    return None if narrowed is a else c.binary_with(opcode, narrowed, count)
