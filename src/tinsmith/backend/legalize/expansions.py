"""Operations written out in simpler ones, for targets and types that have no instruction."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.backend.legalize import switches
from tinsmith.backend.legalize.rewriter import Rewriter
from tinsmith.ir import opcodes as op
from tinsmith.ir.builder import Builder
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Value, constant
from tinsmith.ir.opcodes import Opcode

# The pieces of libgcc's names: __udivti3, __fixunsdfti, __floatuntixf.
_HELPERS: Final = {
    op.SDIV: "__div{0}3",
    op.UDIV: "__udiv{0}3",
    op.SREM: "__mod{0}3",
    op.UREM: "__umod{0}3",
    op.FPTOSI: "__fix{0}{1}",
    op.FPTOUI: "__fixuns{0}{1}",
    op.SITOFP: "__float{0}{1}",
    op.UITOFP: "__floatun{0}{1}",
}
_MODES: Final = {"i64": "di", "i128": "ti", "f32": "sf", "f64": "df", "f80": "xf"}


def expand(r: Rewriter, value: Value) -> Value:
    """Emit the operations that stand in for a value, and return the one that has its result."""
    opcode, ir, a = value.op, r.ir, value.args[0]
    if opcode is op.SWITCH:
        switches.expand(r, value)
        return value
    if opcode is op.MEMMOVE:
        return r.call_helper("memmove", types.VOID, value.args)
    if opcode is op.SELECT:
        return _select_by_branching(r, value)
    if opcode is op.ATOMIC_RMW:
        return _atomic_loop(r, value)
    if opcode is op.BITCAST:
        ir.store(r.scratch(), a)
        return ir.load(value.type, r.scratch())
    if opcode in _HELPERS and (r.is_wide(value.type) or r.is_wide(a.type)):
        name = _HELPERS[opcode].format(_MODES[a.type.name], _MODES[value.type.name])
        return r.call_helper(name, value.type, value.args)
    if opcode is op.UITOFP:
        return _unsigned_to_float(ir, a, value.type)
    if opcode is op.FPTOUI:
        return _float_to_unsigned(ir, a, value.type)
    if opcode is op.SMULH or opcode is op.UMULH:
        return _multiply_high(r, a, value.args[1], opcode is op.SMULH)
    if opcode is op.ROTL or opcode is op.ROTR:
        left = value.args[1] if opcode is op.ROTL else ir.unary(op.NEG, value.args[1])
        right = ir.unary(op.NEG, left)
        return ir.binary(op.OR, ir.binary(op.SHL, a, left), ir.binary(op.LSHR, a, right))
    if r.is_wide(a.type):
        return _bits_by_halves(ir, opcode, a)
    if a.type.bits < 32:
        return _bits_widened(ir, opcode, a)
    assert opcode is op.POPCOUNT, f"no expansion for {opcode.name}"
    return _count_ones(ir, a)


def _select_by_branching(r: Rewriter, value: Value) -> Value:
    ir, result = r.ir, r.scratch()
    chosen, done = ir.new_block(), ir.new_block()
    ir.store(result, value.args[2])
    ir.branch(value.args[0], chosen, done)
    ir.place(chosen)
    ir.store(result, value.args[1])
    ir.place(done)
    return ir.load(value.type, result)


def _atomic_loop(r: Rewriter, value: Value) -> Value:
    ir, address, operand, opcode = r.ir, value.args[0], value.args[1], value.aux
    assert isinstance(opcode, Opcode)
    retry, done = ir.new_block(), ir.new_block()
    ir.place(retry)
    old = ir.emit(op.ATOMIC_LOAD, value.type, [address], op.RELAXED)
    if opcode is op.NOT:
        new = ir.unary(op.NOT, ir.binary(op.AND, old, operand))
    else:
        new = ir.binary(opcode, old, operand)
    found = ir.emit(op.CMPXCHG, value.type, [address, old, new], value.imm)
    ir.branch(ir.compare(op.EQ, found, old), done, retry)
    ir.place(done)
    return old


def _power_if(ir: Builder, condition: Value, type: Type, exponent: int) -> Value:
    """Return 2**exponent if the condition holds, and otherwise zero."""
    one_or_zero = ir.convert(op.SITOFP, ir.convert(op.ZEXT, condition, types.I32), type)
    return ir.float_binary(op.FMUL, one_or_zero, _power(type, exponent))


def _power(type: Type, exponent: int) -> Value:
    return constant(type, Float.from_int(type, 1 << exponent).bits)


def _unsigned_to_float(ir: Builder, a: Value, type: Type) -> Value:
    if a.type is types.I32:
        return ir.convert(op.SITOFP, ir.convert(op.ZEXT, a, types.I64), type)
    is_large = ir.compare_with(op.SLT, a, 0)
    if type.precision >= 64:
        signed = ir.convert(op.SITOFP, a, type)
        return ir.float_binary(op.FADD, signed, _power_if(ir, is_large, type, 64))
    # Halving keeps the lost bit as a sticky one, so that the result is rounded only once.
    half = ir.binary(op.OR, ir.binary_with(op.LSHR, a, 1), ir.binary_with(op.AND, a, 1))
    factor = ir.binary_with(op.ADD, ir.convert(op.ZEXT, is_large, types.I32), 1)
    small = ir.convert(op.SITOFP, ir.select(is_large, half, a), type)
    return ir.float_binary(op.FMUL, small, ir.convert(op.SITOFP, factor, type))


def _float_to_unsigned(ir: Builder, a: Value, type: Type) -> Value:
    if type is types.I32:
        return ir.convert(op.TRUNC, ir.convert(op.FPTOSI, a, types.I64), type)
    is_large = ir.float_compare(op.OLE, _power(a.type, 63), a)
    small = ir.float_binary(op.FSUB, a, _power_if(ir, is_large, a.type, 63))
    top = ir.binary_with(op.SHL, ir.convert(op.ZEXT, is_large, type), 63)
    return ir.binary(op.XOR, ir.convert(op.FPTOSI, small, type), top)


def _multiply_high(r: Rewriter, a: Value, b: Value, signed: bool) -> Value:
    ir, bits = r.ir, a.type.bits
    if bits < r.word.bits:
        product = ir.binary(op.MUL, ir.resize(a, r.word, signed), ir.resize(b, r.word, signed))
        return ir.convert(op.TRUNC, ir.binary_with(op.LSHR, product, bits), a.type)
    half, mask = bits >> 1, (1 << (bits >> 1)) - 1
    a_low, a_high = ir.binary_with(op.AND, a, mask), ir.binary_with(op.LSHR, a, half)
    b_low, b_high = ir.binary_with(op.AND, b, mask), ir.binary_with(op.LSHR, b, half)
    carry = ir.binary_with(op.LSHR, ir.binary(op.MUL, a_low, b_low), half)
    first = ir.binary(op.ADD, ir.binary(op.MUL, a_high, b_low), carry)
    second = ir.binary(
        op.ADD, ir.binary(op.MUL, a_low, b_high), ir.binary_with(op.AND, first, mask)
    )
    high = ir.binary(
        op.ADD, ir.binary(op.MUL, a_high, b_high), ir.binary_with(op.LSHR, first, half)
    )
    high = ir.binary(op.ADD, high, ir.binary_with(op.LSHR, second, half))
    if signed:
        high = ir.binary(op.SUB, high, ir.binary(op.AND, ir.binary_with(op.ASHR, a, bits - 1), b))
        high = ir.binary(op.SUB, high, ir.binary(op.AND, ir.binary_with(op.ASHR, b, bits - 1), a))
    return high


def _bits_by_halves(ir: Builder, opcode: Opcode, a: Value) -> Value:
    type, bits = a.type, a.type.bits >> 1
    half = types.integer_type(bits >> 3)
    low = ir.convert(op.TRUNC, a, half)
    high = ir.convert(op.TRUNC, ir.binary_with(op.LSHR, a, bits), half)
    first, second = (high, low) if opcode is op.CLZ else (low, high)
    of_first = ir.convert(op.ZEXT, ir.unary(opcode, first), type)
    of_second = ir.convert(op.ZEXT, ir.unary(opcode, second), type)
    if opcode is op.BSWAP:
        return ir.binary(op.OR, ir.binary_with(op.SHL, of_first, bits), of_second)
    total = ir.binary(op.ADD, of_first, of_second)
    if opcode is op.POPCOUNT:
        return total
    return ir.select(ir.compare_with(op.EQ, first, 0), total, of_first)


def _bits_widened(ir: Builder, opcode: Opcode, a: Value) -> Value:
    bits = a.type.bits
    if opcode is op.BSWAP:
        return ir.binary_with(op.ROTL, a, 8)
    wide = ir.convert(op.ZEXT, a, types.I32)
    count = ir.unary(opcode, ir.binary_with(op.OR, wide, 1 << bits if opcode is op.CTZ else 0))
    count = ir.binary_with(op.SUB, count, 32 - bits if opcode is op.CLZ else 0)
    return ir.convert(op.TRUNC, count, a.type)


def _count_ones(ir: Builder, a: Value) -> Value:
    """Sum neighbouring bits, pairs and nibbles, and then all the bytes with one multiply."""
    bits = a.type.bits
    ones = ((1 << bits) - 1) // 0xFF
    a = ir.binary(op.SUB, a, ir.binary_with(op.AND, ir.binary_with(op.LSHR, a, 1), ones * 0x55))
    upper = ir.binary_with(op.AND, ir.binary_with(op.LSHR, a, 2), ones * 0x33)
    a = ir.binary(op.ADD, ir.binary_with(op.AND, a, ones * 0x33), upper)
    a = ir.binary_with(op.AND, ir.binary(op.ADD, a, ir.binary_with(op.LSHR, a, 4)), ones * 0x0F)
    return ir.binary_with(op.LSHR, ir.binary_with(op.MUL, a, ones), bits - 8)
