"""Reads the entries that `debuginfo/` writes in `.debug_info`, and the types among them.

The units of other compilers are passed over, and so their code counts as a library's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Final

from tinsmith.debuginfo.line_reader import Reader
from tinsmith.debuginfo.model import Member, Type
from tinsmith.debuginfo.type_entries import ENCODINGS, TAGS
from tinsmith.objects.model import Section

_KINDS: Final = {tag: kind for kind, tag in TAGS.items() if kind != "vector"}
_TAGS: Final = _KINDS | {
    0x05: "parameter", 0x0B: "block", 0x0D: "member", 0x18: "ellipsis", 0x1D: "block",
    0x24: "base", 0x28: "enumerator", 0x2E: "subprogram", 0x34: "variable",
}  # fmt: skip
_ATTRIBUTES: Final = {
    0x02: "location", 0x03: "name", 0x0B: "byte_size", 0x0D: "bit_size", 0x10: "stmt_list",
    0x11: "low_pc", 0x12: "high_pc", 0x1B: "comp_dir", 0x1C: "value", 0x25: "producer",
    0x27: "prototyped", 0x2F: "upper_bound", 0x37: "count", 0x38: "value", 0x3A: "decl_file",
    0x3B: "decl_line", 0x3C: "declaration", 0x3E: "encoding", 0x3F: "external", 0x49: "type",
    0x55: "ranges", 0x6B: "value", 0x2107: "vector",
}  # fmt: skip
_FORMS: Final[dict[int, Callable[[Reader], object]]] = {
    0x01: lambda reader: reader.fixed(8),  # addr
    0x06: lambda reader: reader.fixed(4),  # data4
    0x08: Reader.string,
    0x0C: lambda reader: reader.fixed(1),  # flag
    0x0D: lambda reader: reader.number(True),  # sdata
    0x0F: Reader.number,  # udata
    0x13: lambda reader: reader.fixed(4),  # ref4
    0x17: lambda reader: reader.fixed(4),  # sec_offset
    0x18: lambda reader: reader.take(reader.number()),  # exprloc
}
_ENCODED: Final = {number: kind for kind, number in ENCODINGS.items()}
_HEADER: Final = b"\5\0\1\x08"  # version 5, a compilation unit, addresses of 8 bytes
_PRODUCER: Final = b"tinsmith\0"

_Shape = tuple[str, bool, list[tuple[str, Callable[[Reader], object]]]]


class Entry(dict[str, Any]):
    """Its attributes, by the names above."""

    __slots__ = ("tag", "offset", "children")
    tag: str
    offset: int
    children: list[Entry]


class _Shared:
    """A struct that one unit only declares is completed by another that defines it."""

    def __init__(self) -> None:
        self.definitions: dict[tuple[str, str], tuple[Unit, Entry]] = {}
        self.unfilled: list[tuple[Unit, Entry]] = []


class Unit:
    def __init__(
        self, reader: Reader, start: int, shapes: dict[int, _Shape], shared: _Shared
    ) -> None:
        self.paths: list[str] = []  # by the numbers of `decl_file`
        self.bounds: dict[Type, bytes] = {}  # the expression for a variable array's last index
        self._entries: dict[int, Entry] = {}
        self._types: dict[int, Type] = {}
        self._shared = shared
        levels: list[list[Entry]] = [[]]
        while reader.at < reader.end:
            offset, code = reader.at - start, reader.number()
            if not code:
                levels.pop()
                continue
            tag, has_children, fields = shapes[code]
            entry = self._entries[offset] = Entry([(name, read(reader)) for name, read in fields])
            entry.tag, entry.offset, entry.children = tag, offset, []
            levels[-1].append(entry)
            if has_children:
                levels.append(entry.children)
        self.root = levels[0][0]
        for entry in self.root.children:
            if entry.tag in ("struct", "union") and "name" in entry and "declaration" not in entry:
                shared.definitions.setdefault((entry.tag, entry["name"]), (self, entry))

    def type_of(self, entry: Entry) -> Type | None:
        """Return the type that an entry has."""
        return self.describe(self._entries[entry["type"]]) if "type" in entry else None

    def describe(self, entry: Entry) -> Type:
        """Return the type that an entry is. Chains of types have no bound, so there is a queue."""
        result = self._start(entry)
        while self._shared.unfilled:
            unit, unfilled = self._shared.unfilled.pop()
            unit._fill(unfilled)
        return result

    def _start(self, entry: Entry) -> Type:
        if "declaration" in entry and (entry.tag, entry.get("name")) in self._shared.definitions:
            unit, definition = self._shared.definitions[entry.tag, entry["name"]]
            return unit._start(definition)
        if entry.offset not in self._types:
            kind = _ENCODED[entry["encoding"]] if entry.tag == "base" else entry.tag
            kind = "function" if kind == "subprogram" else "vector" if "vector" in entry else kind
            name = "" if kind == "function" else entry.get("name", "")
            self._types[entry.offset] = Type(kind, name, entry.get("byte_size", -1))
            self._shared.unfilled.append((self, entry))
        return self._types[entry.offset]

    def _base(self, entry: Entry) -> Type | None:
        return self._start(self._entries[entry["type"]]) if "type" in entry else None

    def _fill(self, entry: Entry) -> None:
        type = self._types[entry.offset]
        type.base, type.is_prototyped = self._base(entry), bool(entry.get("prototyped"))
        for child in entry.children:
            if child.tag in ("member", "enumerator", "parameter"):
                name, value = child.get("name", ""), child.get("value", 0)
                type.members.append(
                    Member(name, self._base(child), value, child.get("bit_size", 0))
                )
            type.is_variadic |= child.tag == "ellipsis"
            type.count = child.get("count", -1)
            if "upper_bound" in child:
                self.bounds[type] = child["upper_bound"]


def read_units(info: Section, abbreviations: Section) -> Iterator[Unit]:
    reader, shared = Reader("the program", info, {}), _Shared()
    while reader.at < len(info.data):
        start = reader.at
        reader.start_table()
        if reader.take(4) == _HEADER and info.data.startswith(_PRODUCER, reader.at + 5):
            yield Unit(reader, start, _read_shapes(abbreviations, reader.fixed(4)), shared)
        reader.at = reader.end


def _read_shapes(section: Section, offset: int) -> dict[int, _Shape]:
    reader, shapes = Reader("the program", section, {}), {}
    reader.at = offset
    while code := reader.number():
        tag, has_children = _TAGS.get(reader.number(), ""), bool(reader.fixed(1))
        pairs = iter(lambda: (reader.number(), reader.number()), (0, 0))
        shapes[code] = tag, has_children, [(_ATTRIBUTES.get(a, ""), _FORMS[f]) for a, f in pairs]
    return shapes
