"""Rules for addresses and loads. Constant offsets move outward, to end in the access itself."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import SPACE_SHIFT, Symbol, Value, constant, symbol_of
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.integers import shift_count
from tinsmith.opt.values import has_constant, is_number

_FARTHEST: Final = 1 << 30
_MOST_ADDRESSES: Final = 1024  # that are searched, in one piece of data


def simplify_memory(c: Context, value: Value) -> Value | None:
    opcode, args = value.op, value.args
    if opcode is op.PTRADD:
        return _ptradd(c, args[0], args[1])
    if opcode is not op.LOAD and opcode is not op.STORE:
        return None
    address = args[0]
    if has_constant(address, op.PTRADD) and value.flags >> SPACE_SHIFT == 0:
        offset = value.imm + address.args[1].imm
        if -_FARTHEST < offset < _FARTHEST:
            return _at(c, value, address.args[0], offset)
    if opcode is op.LOAD and address.op is op.SYMBOL and value.flags == 0:
        symbol = symbol_of(address)
        if c.program.is_unchanging(symbol):
            return _contents(c, symbol, value)
    return None


def _at(c: Context, access: Value, base: Value, offset: int) -> Value:
    new = c.emit(access.op, access.type, [base, *access.args[1:]], offset)
    new.flags = access.flags
    return new


def _ptradd(c: Context, base: Value, count: Value) -> Value | None:
    if is_number(count, 0):
        return base
    if count.op is op.CONST:
        if base.op is op.CONST:
            return c.integer(types.PTR, base.imm + count.imm)
        if has_constant(base, op.PTRADD):
            return c.offset(base.args[0], base.args[1].imm + count.imm)
        return None
    if has_constant(base, op.PTRADD):
        return c.offset(c.binary(op.PTRADD, base.args[0], count), base.args[1].imm)
    if has_constant(count, op.ADD):
        return c.offset(c.binary(op.PTRADD, base, count.args[0]), count.args[1].imm)
    is_scaled = has_constant(count, op.SHL) or has_constant(count, op.MUL)
    if is_scaled and has_constant(count.args[0], op.ADD):
        index = count.args[0]
        scale = count.args[1].imm if count.op is op.MUL else 1 << shift_count(count)
        scaled = c.binary(count.op, index.args[0], count.args[1])
        return c.offset(c.binary(op.PTRADD, base, scaled), index.args[1].imm * scale)
    return None


def _contents(c: Context, symbol: Symbol, load: Value) -> Value | None:
    type, start = load.type, load.imm
    end = start + c.target.size_of(type)
    if start < 0 or end > symbol.size or len(symbol.addresses) > _MOST_ADDRESSES:
        return None
    if c.width(type) != 8 * (end - start):
        return None
    for address in symbol.addresses:
        if address.offset < end and start < address.offset + address.size:
            is_whole = address.offset == start and address.size == end - start
            if not is_whole or type is not types.PTR or address.minus is not None:
                return None
            target = address.symbol
            return None if target.is_thread_local else c.offset(target.value, address.addend)
    bits = int.from_bytes(symbol.content[start:end], "little")
    return c.integer(type, bits) if type.kind < types.FLOAT else constant(type, bits)
