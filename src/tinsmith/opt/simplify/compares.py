"""Rules for integer compares, and for the selects that they decide."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, constant, symbol_of
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt.analysis.bits import possible_bits, signed_width
from tinsmith.opt.context import Context
from tinsmith.opt.values import has_constant, is_number, same


def truth(holds: bool) -> Value:
    return constant(types.I1, int(holds))


def simplify_compare(c: Context, value: Value) -> Value | None:
    opcode, a, b = value.op, value.args[0], value.args[1]
    if a.op is op.CONST:
        if b.op is op.CONST:
            return truth(folding.integer_compare(opcode, c.width(a.type), a.imm, b.imm))
        return c.binary(op.swapped(opcode), b, a)
    if same(a, b):
        return truth(folding.integer_compare(opcode, 8, 0, 0))
    is_equality = opcode is op.EQ or opcode is op.NE
    if a.type is types.PTR:
        return _compare_addresses(c, opcode, a, b) if is_equality else None
    if b.op is not op.CONST:
        is_extension = a.op is op.ZEXT or a.op is op.SEXT
        if is_extension and a.op is b.op and a.uses == 1 and b.uses == 1:
            if a.args[0].type is b.args[0].type and a.args[0].type is not types.I1:
                return c.binary(_narrowed(opcode, a), a.args[0], b.args[0])
        return None
    if a.type is types.I1:
        return _choose_truth(c, opcode, b, a, 1, 0)
    if a.op is op.SELECT and a.args[1].op is op.CONST and a.args[2].op is op.CONST:
        return _choose_truth(c, opcode, b, a.args[0], a.args[1].imm, a.args[2].imm)
    if (a.op is op.ZEXT or a.op is op.SEXT) and a.args[0].type is types.I1:
        return _choose_truth(c, opcode, b, a.args[0], 1 if a.op is op.ZEXT else -1, 0)
    found = _equality(c, opcode, a, b.imm) if is_equality else _order(c, opcode, a, b.imm)
    if found is None and (a.op is op.ZEXT or a.op is op.SEXT) and a.uses == 1:
        inner = a.args[0]
        if b.imm >> (inner.type.bits - 1) == 0 or (
            a.op is op.ZEXT and b.imm >> inner.type.bits == 0
        ):
            return c.binary_with(_narrowed(opcode, a), inner, b.imm)
    return found


def _narrowed(opcode: Opcode, extension: Value) -> Opcode:
    if extension.op is op.SEXT or not op.is_signed_compare(opcode):
        return opcode
    if opcode is op.SLT or opcode is op.SLE:
        return op.ULT if opcode is op.SLT else op.ULE
    return op.UGT if opcode is op.SGT else op.UGE


def _choose_truth(
    c: Context, opcode: Opcode, limit: Value, condition: Value, if_true: int, if_false: int
) -> Value:
    first = folding.integer_compare(opcode, limit.type.bits, if_true, limit.imm)
    if first == folding.integer_compare(opcode, limit.type.bits, if_false, limit.imm):
        return truth(first)
    return condition if first else c.unary(op.NOT, condition)


def _compare_addresses(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    if is_number(b, 0) and is_never_null(a):
        return truth(opcode is op.NE)
    if a.op is op.PTRADD and same(a.args[0], b):
        return c.binary_with(opcode, a.args[1], 0)
    if b.op is op.PTRADD and same(b.args[0], a):
        return c.binary_with(opcode, b.args[1], 0)
    if a.op is op.PTRADD and b.op is op.PTRADD and same(a.args[0], b.args[0]):
        return c.binary(opcode, a.args[1], b.args[1])
    return None


def is_never_null(address: Value) -> bool:
    if address.op is op.SYMBOL:
        return symbol_of(address).is_defined and symbol_of(address).linkage != "weak"
    return address.op is op.SLOT


def _equality(c: Context, opcode: Opcode, a: Value, number: int) -> Value | None:
    if number & ~possible_bits(a):
        return truth(opcode is op.NE)
    if a.op is op.SEXT and folding.wrap(a.args[0].type.bits, number) != number:
        return truth(opcode is op.NE)
    if a.uses != 1:
        return None
    if has_constant(a, op.ADD):
        return c.binary_with(opcode, a.args[0], number - a.args[1].imm)
    if has_constant(a, op.XOR):
        return c.binary_with(opcode, a.args[0], number ^ a.args[1].imm)
    if number != 0:
        is_the_bit = has_constant(a, op.AND) and a.args[1].imm == number
        if is_the_bit and number & (number - 1) == 0:
            return c.binary_with(op.negated(opcode), a, 0)
        return None
    if a.op is op.SUB or a.op is op.XOR:
        return c.binary(opcode, a.args[0], a.args[1])
    if has_constant(a, op.SREM):
        divisor = a.args[1].imm
        if divisor > 0 and divisor & (divisor - 1) == 0:
            return c.binary_with(opcode, c.binary_with(op.AND, a.args[0], divisor - 1), 0)
    return None


def _order(c: Context, opcode: Opcode, a: Value, number: int) -> Value | None:
    """An order holds of every value between two that it holds of."""
    bits, high = a.type.bits, possible_bits(a)
    low = 0
    if high < 0 and op.is_signed_compare(opcode):
        low = -1 << (signed_width(a) - 1)
        high = ~low
    holds = folding.integer_compare(opcode, bits, low, number)
    if holds == folding.integer_compare(opcode, bits, high, number):
        return truth(holds)
    if (opcode is op.UGT and number == 0) or (opcode is op.UGE and number == 1):
        return c.binary_with(op.NE, a, 0)
    if (opcode is op.ULE and number == 0) or (opcode is op.ULT and number == 1):
        return c.binary_with(op.EQ, a, 0)
    return None


def combine(c: Context, opcode: Opcode, a: Value, b: Value) -> Value | None:
    """Make one compare of the `and` or the `or` of two that test one value against constants."""
    if not can_combine(a, b):
        return None
    low, high = _common_range(a, b, opcode is op.OR)
    if low > high:
        return truth(opcode is op.OR)
    distance = c.binary_with(op.SUB, a.args[0], low)
    return c.binary_with(op.UGT if opcode is op.OR else op.ULE, distance, high - low)


def can_combine(a: Value, b: Value) -> bool:
    if not (_is_bound(a) and _is_bound(b)) or a.args[0] is not b.args[0]:
        return False
    return op.is_signed_compare(a.op) == op.is_signed_compare(b.op)


def _is_bound(value: Value) -> bool:
    if value.op.family != op.INTEGER_COMPARE or value.op is op.EQ or value.op is op.NE:
        return False
    limit = value.args[1]
    return limit.op is op.CONST and limit.type.kind == types.INTEGER and limit.type.bits > 1


def _common_range(a: Value, b: Value, negate: bool) -> tuple[int, int]:
    bits, is_signed = a.args[0].type.bits, op.is_signed_compare(a.op)
    low = -1 << (bits - 1) if is_signed else 0
    high = low + (1 << bits) - 1
    for compare in [a, b]:
        opcode = op.negated(compare.op) if negate else compare.op
        limit = compare.args[1].imm if is_signed else folding.unsigned(bits, compare.args[1].imm)
        if opcode is op.SLT or opcode is op.ULT:
            high = min(high, limit - 1)
        elif opcode is op.SLE or opcode is op.ULE:
            high = min(high, limit)
        else:
            low = max(low, limit + 1 if opcode is op.SGT or opcode is op.UGT else limit)
    return low, high


def simplify_select(c: Context, value: Value) -> Value | None:
    condition, a, b = value.args[0], value.args[1], value.args[2]
    if condition.op is op.CONST:
        return a if condition.imm else b
    if same(a, b):
        return a
    if condition.op is op.NOT:
        return c.emit(op.SELECT, a.type, [condition.args[0], b, a])
    if a.type is types.I1:
        if a.op is op.CONST:
            holds = condition if a.imm else c.unary(op.NOT, condition)
            return c.binary(op.OR if a.imm else op.AND, holds, b)
        if b.op is op.CONST:
            holds = c.unary(op.NOT, condition) if b.imm else condition
            return c.binary(op.OR if b.imm else op.AND, holds, a)
    elif a.type.kind == types.INTEGER and not a.type.is_exotic:
        if a.op is op.CONST and b.op is op.CONST and abs(a.imm - b.imm) == 1:
            holds = condition if a.imm > b.imm else c.unary(op.NOT, condition)
            return c.binary_with(op.ADD, c.convert(op.ZEXT, holds, a.type), min(a.imm, b.imm))
        if has_constant(a, op.ADD) and a.args[0] is b and a.args[1].imm == 1 and a.uses == 1:
            return c.binary(op.ADD, b, c.convert(op.ZEXT, condition, a.type))
        if has_constant(b, op.ADD) and b.args[0] is a and b.args[1].imm == 1 and b.uses == 1:
            return c.binary(op.ADD, a, c.convert(op.ZEXT, c.unary(op.NOT, condition), a.type))
    return None
