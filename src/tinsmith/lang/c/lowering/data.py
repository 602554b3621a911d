"""Objects with static storage."""

from __future__ import annotations

from typing import Final

from tinsmith import cg
from tinsmith.lang.c.lowering.body import Body
from tinsmith.lang.c.lowering.symbols import Symbols, is_read_only
from tinsmith.lang.c.tree.entities import Global
from tinsmith.lang.c.tree.expressions import Entry, Expression, GlobalName, LabelAddress, String
from tinsmith.lang.c.tree.types import ARRAY, marked_machine

# The x86-64 psABI (3.1.2) lets other units assume this of an array that is at least as large.
_ARRAY_ALIGNMENT: Final = 16


def define(symbols: Symbols, entity: Global, body: Body | None) -> None:
    """`body` is the function around a static local, whose labels it may point at."""
    if entity.is_emitted:
        return
    entity.is_emitted = True
    symbol, type, initializer = symbols.of(entity), entity.type, entity.initializer
    symbols.describe(entity, symbol)
    symbol.is_constant = is_read_only(entity) and symbol.linkage != "common"
    symbol.type = marked_machine(type)
    align = entity.alignment()
    is_placed_by_user = entity.traits.section != "" or entity.traits.align > 0
    if type.kind == ARRAY and type.size >= _ARRAY_ALIGNMENT and not is_placed_by_user:
        align = max(align, _ARRAY_ALIGNMENT)
    if initializer is None:
        symbols.module.define_data(symbol, type.size, align)
        return
    addresses = [_address(symbols, entry, body) for entry in initializer.entries.values()]
    content = bytes(initializer.data).rstrip(b"\0")
    symbols.module.define_data(symbol, initializer.size, align, content, addresses)


def _address(symbols: Symbols, entry: Entry, body: Body | None) -> cg.Address:
    address = entry.address
    assert address is not None
    origin = None if address.origin is None else _symbol(symbols, address.origin, body)
    half: int = 1 << (entry.type.size * 8 - 1)
    addend = (address.addend + half) % (2 * half) - half
    base = _symbol(symbols, address.base, body)
    return cg.Address(entry.offset, base, addend, entry.type.size, origin)


def _symbol(symbols: Symbols, base: Expression, body: Body | None) -> cg.Symbol:
    if isinstance(base, GlobalName):
        return symbols.of(base.entity)
    if isinstance(base, String):
        return symbols.string(base)
    assert isinstance(base, LabelAddress) and body is not None
    return body.f.label_symbol(body.label(base.label))
