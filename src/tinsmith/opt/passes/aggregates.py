"""Copy and fill small local aggregates field by field, so that their slots can be promoted.

    memcpy &p, %q, 8                 %a = load i32 %q
    %y = load i32 &p + 4      =>     store &p, %a
                                     %b = load i32 %q + 4
                                     store &p + 4, %b
                                     %y = load i32 &p + 4

A slot has no type. Its fields are what is loaded and stored, in it or in a slot that it is copied
to or from.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Slot, Value, constant, slot_of
from tinsmith.opt.context import Context
from tinsmith.opt.values import accessed_type

_LARGEST: Final = 256  # bytes in one copy
_MOST_FIELDS: Final = 24  # in one copy
_MOST_UNUSED_FIELDS: Final = 4  # beyond one for each field that is accessed
_ROUNDS: Final = 3  # of passing fields along copies


@final
class _Layout:
    def __init__(self) -> None:
        self.fields: dict[int, Type] = {}  # by offset
        self.can_split = True


def split_aggregates(c: Context) -> bool:
    if not c.function.slots:
        return False
    copies = [value for block in c.function.blocks for value in block.values if _is_small(value)]
    if not copies:
        return False
    layouts = {slot: _Layout() for slot in c.function.slots}
    for block in c.function.blocks:
        for value in block.values:
            _note_uses(c, value, layouts)
    for _ in range(_ROUNDS):
        for copy in copies:
            _share_fields(copy, layouts)
        copies.reverse()
    for copy in copies:
        for address in copy.args[:2]:
            layout = _layout_at(address, layouts)
            if layout is not None and not _fields_of(c, layout, address, copy.args[2].imm):
                layout.can_split = False
    changed = False
    for block in dict.fromkeys([copy.block for copy in copies]):
        for value in c.rewrite(block):
            if _is_small(value) and _expand(c, value, layouts):
                changed = True
            else:
                block.values.append(value)
    return changed


def _is_small(value: Value) -> bool:
    if value.op is not op.MEMCPY and value.op is not op.MEMSET:
        return False
    size = value.args[2]
    if value.flags or size.op is not op.CONST or not 0 < size.imm <= _LARGEST:
        return False
    return value.op is op.MEMCPY or value.args[1].op is op.CONST


def _base(address: Value) -> Value:
    is_offset = address.op is op.PTRADD and address.args[1].op is op.CONST
    return address.args[0] if is_offset else address


def _offset(address: Value) -> int:
    return 0 if _base(address) is address else address.args[1].imm


def _layout_at(address: Value, layouts: dict[Slot, _Layout]) -> _Layout | None:
    base = _base(address)
    layout = layouts.get(slot_of(base)) if base.op is op.SLOT else None
    return layout if layout is not None and layout.can_split else None


def _note_uses(c: Context, value: Value, layouts: dict[Slot, _Layout]) -> None:
    for index, arg in enumerate(value.args):
        layout = _layout_at(arg, layouts)
        if layout is None or _is_small(value) or (arg.op is op.SLOT and _base(value) is arg):
            continue
        if index or value.flags or (value.op is not op.LOAD and value.op is not op.STORE):
            layout.can_split = False
            continue
        type, offset = accessed_type(value), _offset(arg) + value.imm
        known = layout.fields.get(offset)
        if c.width(type) != 8 * c.target.size_of(type):  # a load would not keep every bit
            layout.can_split = False
        elif known is None or c.width(known) < c.width(type):
            layout.fields[offset] = type


def _share_fields(copy: Value, layouts: dict[Slot, _Layout]) -> None:
    to, source = _layout_at(copy.args[0], layouts), _layout_at(copy.args[1], layouts)
    if to is None or source is None:
        return
    to_start, source_start = _offset(copy.args[0]), _offset(copy.args[1])
    for offset in range(copy.args[2].imm):
        type = to.fields.get(to_start + offset) or source.fields.get(source_start + offset)
        if type is not None:
            to.fields.setdefault(to_start + offset, type)
            source.fields.setdefault(source_start + offset, type)


def _fields_of(c: Context, layout: _Layout, address: Value, size: int) -> list[Type]:
    """Return types that cover some bytes, with integers in the gaps; none if it takes too many."""
    offset = _offset(address)
    end, unused = offset + size, 0
    fields: list[Type] = []
    while offset < end:
        type = layout.fields.get(offset)
        if type is None or offset + c.target.size_of(type) > end:
            room = 1
            while (offset + room) % c.target.pointer_size and offset + room < end:
                if offset + room in layout.fields:
                    break
                room += 1
            type = types.integer_type(1 << (room.bit_length() - 1))
            unused += 1
        fields.append(type)
        offset += c.target.size_of(type)
    is_wasteful = 2 * unused - len(fields) > _MOST_UNUSED_FIELDS
    return [] if is_wasteful or len(fields) > _MOST_FIELDS else fields


def _expand(c: Context, copy: Value, layouts: dict[Slot, _Layout]) -> bool:
    to, source = copy.args[0], copy.args[1]
    local = to if _layout_at(to, layouts) is not None else source
    layout = _layout_at(local, layouts)
    if layout is None:
        return False
    c.position = copy.position
    offset = 0
    for type in _fields_of(c, layout, local, copy.args[2].imm):
        size = c.target.size_of(type)
        if copy.op is op.MEMCPY:
            field = c.emit(op.LOAD, type, [_base(source)], _offset(source) + offset)
        else:
            bits = folding.unsigned(8, source.imm) * ((1 << c.width(type)) // 255)
            field = c.integer(type, bits) if type.kind < types.FLOAT else constant(type, bits)
        c.emit(op.STORE, types.VOID, [_base(to), field], _offset(to) + offset)
        offset += size
    return True
