"""The numbers, names, vectors and sections that objects and modules are both written with."""

from __future__ import annotations

from tinsmith.objects.relocations.kinds import RelocationKind
from tinsmith.objects.wasm import constants as wasm


def unsigned(value: int) -> bytes:
    out = bytearray()
    while value > 0x7F:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    out.append(value)
    return bytes(out)


def signed(value: int) -> bytes:
    out = bytearray()
    while not -0x40 <= value < 0x40:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    out.append(value & 0x7F)
    return bytes(out)


def as_i32(value: int) -> int:
    return (value + (1 << 31) & 0xFFFF_FFFF) - (1 << 31)


def field(kind: RelocationKind, value: int) -> bytes:
    """Return what a relocation puts in place. Addresses wrap."""
    value = as_i32(value) if kind.signed else value & 0xFFFF_FFFF
    if kind.size == 4:
        return value.to_bytes(4, "little")
    low = value & 0x7F | value << 1 & 0x7F00 | value << 2 & 0x7F_0000 | value << 3 & 0x7F00_0000
    return (low | 0x8080_8080 | (value >> 28 & 0x7F) << 32).to_bytes(5, "little")


def sized(data: bytes) -> bytes:
    return unsigned(len(data)) + data


def name(text: str) -> bytes:
    """A name must be UTF-8, so other bytes become escapes."""
    return sized(text.encode("utf-8", "backslashreplace"))


def vector(items: list[bytes]) -> bytes:
    return unsigned(len(items)) + b"".join(items)


def section(number: int, items: list[bytes]) -> bytes:
    """Return a section or subsection that is a vector, or nothing if that is empty."""
    return bytes([number]) + sized(vector(items)) if items else b""


def custom_section(title: str, data: bytes) -> bytes:
    return bytes([wasm.CUSTOM]) + sized(name(title) + data)


def features(names: list[str]) -> bytes:
    """Return the contents of a section of features. Each name starts with its sign."""
    return vector([each[:1].encode() + name(each[1:]) for each in names])


def constant(value: int) -> bytes:
    """Return the expression `i32.const value`."""
    return b"\x41" + signed(as_i32(value)) + b"\x0b"


def limits(least: int, most: int | None = None) -> bytes:
    return b"\0" + unsigned(least) if most is None else b"\1" + unsigned(least) + unsigned(most)


def import_entry(module: str, title: str, kind: str, description: bytes) -> bytes:
    return name(module) + name(title) + bytes([wasm.EXTERNAL_KINDS.index(kind)]) + description


def export_entry(title: str, kind: str, index: int) -> bytes:
    return name(title) + bytes([wasm.EXTERNAL_KINDS.index(kind)]) + unsigned(index)


def data_segment(address: int, data: bytes) -> bytes:
    return b"\0" + constant(address) + sized(data)


class Numbering:
    """Numbers the types of functions, and their slots in the table, as they are first asked for.

    Slot 0 stays empty, so that calling a null pointer traps.
    """

    def __init__(self) -> None:
        self._types: dict[bytes, int] = {}
        self._slots: dict[int, int] = {}

    def type_index(self, signature: bytes) -> int:
        return self._types.setdefault(signature, len(self._types))

    def slot(self, function: int) -> int:
        return self._slots.setdefault(function, len(self._slots) + 1)

    @property
    def table_size(self) -> int:
        return len(self._slots) + 1

    def type_section(self) -> bytes:
        return section(wasm.TYPE, list(self._types))

    def element_section(self) -> bytes:
        functions = [unsigned(function) for function in self._slots]
        return section(wasm.ELEM, [b"\0" + constant(1) + vector(functions)] if functions else [])
