"""Do in place what small calls to the C library do.

    %r = call @memcpy(%p, %q, 8)      =>      memcpy %p, %q, 8

`sqrt` is still called for a negative operand, since that sets `errno`.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import CALL_HINTS, Value, constant, symbol_of
from tinsmith.opt import cfg
from tinsmith.opt.context import Context
from tinsmith.opt.values import has_constant, is_number, replace, resolve_operands

_LARGEST_BLOCK: Final = 128  # bytes
_COLD: Final = CALL_HINTS["cold"]


def expand_library_calls(c: Context) -> bool:
    changed = False
    for block in list(c.function.blocks):
        if not any(v.op is op.CALL and c.program.library_name(v) != "" for v in block.values):
            continue
        tested = {value.args[0] for value in block.values if _tests_for_zero(value)}
        successors = block.successors
        for value in c.rewrite(block):
            new = None
            if value.op is op.CALL and not value.flags & _COLD:
                resolve_operands(value)
                c.position = value.position
                new = _expand(c, c.program.library_name(value), value, value in tested)
            if new is None:
                c.put(value)
            else:
                replace(value, new)
                changed = True
        if c.block is not block:
            cfg.hand_over(c, block, successors, c.block)
    return changed


def _tests_for_zero(value: Value) -> bool:
    is_equality = value.op is op.EQ or value.op is op.NE
    return is_equality and is_number(value.args[1], 0) and value.args[0].uses == 1


def _expand(c: Context, name: str, call: Value, is_only_tested: bool) -> Value | None:
    args = call.args[1:]
    if name == "memcpy" or name == "memmove" or name == "memset":
        return _block_operation(c, name, args)
    if name == "memcmp" and is_only_tested and args[2].op is op.CONST:
        return _differ(c, args[0], args[1], args[2].imm) if c.program.unaligned_is_cheap else None
    if name == "strlen":
        text = _string_at(c, args[0])
        return None if text is None else c.integer(call.type, len(text))
    if name == "abs" or name == "labs" or name == "llabs":
        is_negative = c.binary_with(op.SLT, args[0], 0)
        return c.emit(op.SELECT, call.type, [is_negative, c.unary(op.NEG, args[0]), args[0]])
    if name == "fabs" or name == "fabsf":
        return c.unary(op.FABS, args[0])
    if name == "sqrt" or name == "sqrtf":
        return _square_root(c, call)
    return None


def _block_operation(c: Context, name: str, args: list[Value]) -> Value | None:
    to, source, size = args[0], args[1], args[2]
    if size.op is not op.CONST or not 0 <= size.imm <= _LARGEST_BLOCK:
        return None
    is_word = 0 < size.imm <= c.target.pointer_size and size.imm & (size.imm - 1) == 0
    if name == "memcpy":
        c.emit(op.MEMCPY, types.VOID, args)
    elif name == "memset" and is_number(source, 0):
        c.emit(op.MEMSET, types.VOID, [to, constant(types.I8, 0), size])
    elif name == "memmove" and is_word:
        c.emit(op.STORE, types.VOID, [to, c.emit(op.LOAD, types.integer_type(size.imm), [source])])
    elif name == "memset" and size.imm <= 4 * c.target.pointer_size:
        byte = c.convert(op.ZEXT, c.convert(op.TRUNC, source, types.I8), c.word)
        pattern = c.binary_with(op.MUL, byte, (1 << c.word.bits) // 255)
        for offset, step in _pieces(c, size.imm):
            piece = c.convert(op.TRUNC, pattern, types.integer_type(step))
            c.emit(op.STORE, types.VOID, [to, piece], offset)
    else:
        return None
    return to


def _pieces(c: Context, size: int) -> list[tuple[int, int]]:
    pieces: list[tuple[int, int]] = []
    offset, step = 0, c.target.pointer_size
    while offset < size:
        while offset + step > size:
            step >>= 1
        pieces.append((offset, step))
        offset += step
    return pieces


def _differ(c: Context, a: Value, b: Value, size: int) -> Value | None:
    if not 0 <= size <= 2 * c.target.pointer_size:
        return None
    differs = constant(types.I1, 0)
    for offset, step in _pieces(c, size):
        type = types.integer_type(step)
        left, right = c.emit(op.LOAD, type, [a], offset), c.emit(op.LOAD, type, [b], offset)
        differs = c.binary(op.OR, differs, c.binary(op.NE, left, right))
    return c.convert(op.ZEXT, differs, types.I32)


def _string_at(c: Context, address: Value) -> bytes | None:
    start = 0
    if has_constant(address, op.PTRADD):
        address, start = address.args[0], address.args[1].imm
    if address.op is not op.SYMBOL:
        return None
    symbol = symbol_of(address)
    if not c.program.is_unchanging(symbol) or symbol.addresses or not 0 <= start < symbol.size:
        return None
    end = symbol.content.find(b"\0", start)
    if end < 0:
        return symbol.content[start:] if len(symbol.content) < symbol.size else None
    return symbol.content[start:end]


def _square_root(c: Context, call: Value) -> Value:
    x = call.args[1]
    if not _is_never_negative(x, 4):
        slow, after = c.new_block(), c.new_block()
        c.emit(op.BRANCH, types.VOID, [c.binary(op.OLT, x, constant(x.type, 0))])
        c.block.successors = [slow, after]
        c.block = slow
        again = c.emit(op.CALL, call.type, list(call.args))
        again.aux, again.flags = call.aux, _COLD
        c.jump(slow, after)
        c.block = after
    return c.unary(op.SQRT, x)


def _is_never_negative(x: Value, depth: int) -> bool:
    if x.op is op.CONST:
        return x.imm >> (x.type.bits - 1) == 0
    if x.op is op.FABS or x.op is op.UITOFP or (x.op is op.FMUL and x.args[0] is x.args[1]):
        return True
    if depth == 0 or not (x.op is op.FADD or x.op is op.FMUL or x.op is op.FPEXT):
        return False
    return all(_is_never_negative(arg, depth - 1) for arg in x.args)
