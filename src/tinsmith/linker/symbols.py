"""Gives each resolved symbol its place, and later its address."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tinsmith.linker import indirection
from tinsmith.linker.context import Link, Unit
from tinsmith.linker.image import (
    ABSOLUTE,
    COMMON,
    DEFINED,
    DISCARDED,
    IMPORTED,
    UNDEFINED,
    LinkSymbol,
)
from tinsmith.objects.model import Section, Symbol

if TYPE_CHECKING:
    from collections.abc import Callable


def place_definitions(link: Link) -> None:
    for target, (unit, symbol) in link.definitions.items():
        if target.state == COMMON:
            is_thread_local = target.kind == "thread"
            name, kind = (".tbss", "thread_zero") if is_thread_local else (".bss", "zero")
            output = link.section(name, kind)
            target.state = DEFINED
            target.section = output
            target.value = output.reserve(target.size, max(target.value, 1))
        elif symbol.section is not None:
            _place(target, unit, symbol.section)


def target_of(link: Link, unit: Unit, symbol: Symbol) -> LinkSymbol:
    """Return what a symbol of an object stands for. A local one is placed at its first use."""
    target = unit.targets.get(symbol)
    if target is not None:
        return target
    if symbol.binding != "local":
        raise ValueError(f"{unit.name} uses '{symbol.name}', but does not list it")
    target = LinkSymbol(symbol.name)
    unit.targets[symbol] = target
    target.binding = "local"
    target.kind = symbol.kind
    target.origin = unit.name
    target.value = symbol.value
    target.size = symbol.size
    if symbol.section is not None:
        _place(target, unit, symbol.section)
    elif symbol.is_absolute:
        target.state = ABSOLUTE
    return target


def _place(target: LinkSymbol, unit: Unit, section: Section) -> None:
    piece = unit.pieces.get(section)
    if piece is None:
        target.state = DISCARDED
    else:
        target.state = DEFINED
        target.section = piece.output
        target.value += piece.offset


def choose_exports(link: Link) -> None:
    """Export what the libraries use, and what they define too, so that ours takes its place."""
    for symbol in link.symbols.values():
        section = symbol.section
        is_loaded = symbol.state == ABSOLUTE or (section is not None and section.kind != "other")
        if not is_loaded or symbol.visibility == "hidden":
            continue
        symbol.is_exported = link.options.export_dynamic or symbol.is_used_by_library
        for library in link.libraries:
            if not symbol.is_exported and library.find(symbol.name) is not None:
                symbol.is_exported = True
        if symbol.is_exported and symbol.kind == "indirect_function":
            indirection.need_stub(link, symbol)


def check_library_needs(link: Link, suggest: Callable[[str], str]) -> None:
    """Report what the loader would not find. A library that we never saw may have anything."""
    known = {library.soname for library in link.known_libraries}
    is_complete = all(known.issuperset(library.dependencies) for library in link.known_libraries)
    if not is_complete or not link.options.check_libraries:
        return
    for symbol, user in link.library_needs.items():
        if symbol.state == IMPORTED or symbol.is_exported:
            continue
        if not any(library.defines(symbol.name) for library in link.known_libraries):
            is_hidden = symbol.state != UNDEFINED
            hint = f"{symbol.origin} defines it, but hidden" if is_hidden else suggest(symbol.name)
            link.report(f"undefined symbol '{symbol.name}', used by this library", user.name, hint)


def check_entry(link: Link) -> None:
    entry = link.symbol(link.options.entry)
    if entry.state != DEFINED and entry.state != ABSOLUTE:
        hint = "define it, or name another with -Wl,-e,NAME"
        link.report(f"the entry point '{entry.name}' is not defined", hint=hint)


def assign_addresses(link: Link) -> None:
    for symbol in link.symbols.values():
        _assign_address(link, symbol)
    for unit in link.units:
        for symbol in unit.targets.values():
            if symbol.binding == "local":
                _assign_address(link, symbol)


def _assign_address(link: Link, symbol: LinkSymbol) -> None:
    if symbol.needs_stub and (symbol.is_canonical or symbol.state != IMPORTED):
        symbol.address = indirection.stub_address(link, symbol)
    elif symbol.section is not None:
        symbol.address = symbol.section.address + symbol.value
    elif symbol.state == ABSOLUTE:
        symbol.address = symbol.value


def list_for_debuggers(link: Link) -> None:
    if link.options.strip:
        return
    listed = link.image.symbols
    for unit in link.units:
        for symbol in unit.object.symbols:
            is_named = symbol.kind != "section" and symbol.name and not symbol.name.startswith(".L")
            if symbol.binding == "local" and is_named:
                target = target_of(link, unit, symbol)
                _assign_address(link, target)
                if target.state == DEFINED or target.state == ABSOLUTE:
                    listed.append(target)
    for target in link.symbols.values():
        if target.state == IMPORTED:
            if target.is_used:
                listed.append(target)
        elif target.state != UNDEFINED and target.state != DISCARDED:
            listed.append(target)
