"""Loads and stores of bit-fields, as shifts and masks over the bytes that hold them.

Those bytes are reached in chunks of 1, 2, 4 or 8. Most fields need one; a packed one may need more.
"""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.cg.context import Place
from tinsmith.ir import opcodes as op
from tinsmith.ir.builder import Builder
from tinsmith.ir.function import Value


def load(ir: Builder, place: Place) -> Value:
    """The field's type says whether it is extended with zeros or with its sign."""
    work = types.integer_type(max(min(place._span, 8), place.type.bits >> 3, 4))
    bits = ir.integer(work, 0)
    for start, size in _chunks(place._span):
        chunk = ir.resize(_load_chunk(ir, place, start, size), work, False)
        bits = ir.binary(op.OR, _shift_left(ir, chunk, start * 8 - place._first_bit), bits)
    if place.type.is_unsigned:
        bits = ir.binary_with(op.AND, bits, (1 << place._bit_count) - 1)
    else:
        spare = work.bits - place._bit_count
        bits = ir.binary_with(op.ASHR, ir.binary_with(op.SHL, bits, spare), spare)
    return ir.resize(bits, place.type.plain(), False)


def store(ir: Builder, place: Place, value: Value) -> None:
    whole_mask = ((1 << place._bit_count) - 1) << place._first_bit
    for start, size in _chunks(place._span):
        type = types.integer_type(size)
        mask = whole_mask >> (start * 8)
        wide = ir.resize(value, type, False) if type.bits > value.type.bits else value
        moved = ir.resize(_shift_left(ir, wide, place._first_bit - start * 8), type, False)
        kept = ir.binary_with(op.AND, _load_chunk(ir, place, start, size), ~mask)
        merged = ir.binary(op.OR, kept, ir.binary_with(op.AND, moved, mask))
        ir.store(place._base, merged, place._offset + start).flags = place._flags


def _chunks(span: int) -> list[tuple[int, int]]:
    chunks = []
    start = 0
    while start < span:
        size = min(1 << ((span - start).bit_length() - 1), 8)
        chunks.append((start, size))
        start += size
    return chunks


def _load_chunk(ir: Builder, place: Place, start: int, size: int) -> Value:
    chunk = ir.load(types.integer_type(size), place._base, place._offset + start)
    chunk.flags = place._flags
    return chunk


def _shift_left(ir: Builder, value: Value, count: int) -> Value:
    return ir.binary_with(op.SHL if count >= 0 else op.LSHR, value, abs(count))
