"""Decides which section each function and each piece of data goes to."""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir.function import NOWHERE, Address, Symbol
from tinsmith.ir.unit import Unit

_DEFAULT_PRIORITY: Final = 65535
_KINDS_BY_NAME: Final = {
    ".text": "code",
    ".init_array": "init_array",
    ".fini_array": "fini_array",
    ".preinit_array": "preinit_array",
    ".note": "note",
}


@final
class DataSection:
    def __init__(self, name: str, kind: str) -> None:
        self.name = name
        self.kind = kind
        self.symbols: list[Symbol] = []


def code_section(symbol: Symbol) -> str:
    return symbol.section or ".text"


def is_common(symbol: Symbol) -> bool:
    is_plain = not symbol.section and not symbol.is_thread_local and symbol.signature is None
    return symbol.linkage == "common" and is_plain and _is_zero(symbol)


def data_sections(unit: Unit, pointer_size: int) -> list[DataSection]:
    """Group a module's data, other than common symbols, with its lists of constructors."""
    sections: dict[str, DataSection] = {}
    symbols = [symbol for symbol in unit.data if not is_common(symbol)]
    symbols += _entries(".init_array", unit.constructors, pointer_size)
    symbols += _entries(".fini_array", unit.destructors, pointer_size)
    for symbol in symbols:
        name, kind = _named_section(symbol) if symbol.section else _default_section(symbol)
        section = sections.get(name)
        if section is None:
            section = sections[name] = DataSection(name, kind)
        elif kind == "data" or kind == "thread_data":
            section.kind = kind
        section.symbols.append(symbol)
    return list(sections.values())


def _default_section(symbol: Symbol) -> tuple[str, str]:
    if symbol.is_thread_local:
        return (".tbss", "thread_zero") if _is_zero(symbol) else (".tdata", "thread_data")
    if symbol.is_constant:
        return (".data.rel.ro", "data") if symbol.addresses else (".rodata", "constant")
    return (".bss", "zero") if _is_zero(symbol) else (".data", "data")


def _named_section(symbol: Symbol) -> tuple[str, str]:
    name = symbol.section
    family = "." + name.split(".")[1] if name.startswith(".") else ""
    default_name, kind = _default_section(symbol)
    if family != default_name and kind.endswith("zero"):
        kind = kind.replace("zero", "data")
    return name, _KINDS_BY_NAME.get(family, kind)


def _is_zero(symbol: Symbol) -> bool:
    return not symbol.addresses and not symbol.content.strip(b"\0")


def _entries(section: str, functions: list[tuple[Symbol, int]], size: int) -> list[Symbol]:
    entries = []
    for index, (function, priority) in enumerate(functions):
        entry = Symbol(f".L{section}.{index}", "internal", NOWHERE)
        entry.section = section if priority == _DEFAULT_PRIORITY else f"{section}.{priority:05}"
        entry.size = entry.align = size
        entry.addresses = [Address(0, function, 0, size)]
        entries.append(entry)
    return entries
