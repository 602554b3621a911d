"""Reads the line tables of DWARF 2 to 5, from objects and from linked files."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable
from typing import Final, NamedTuple, NoReturn, final

from tinsmith.base.errors import error
from tinsmith.debuginfo import lines
from tinsmith.objects.fields import decode_name
from tinsmith.objects.model import Section

_DW_LNE_DEFINE_FILE: Final = 3
_DW_FORM_STRING: Final = 0x08
_DW_FORM_BLOCK: Final = 0x09
_DW_FORM_UDATA: Final = 0x0F
_STRING_FORMS: Final = {0x0E: ".debug_str", 0x1F: ".debug_line_str"}
_FIXED_FORMS: Final = {0x0B: 1, 0x05: 2, 0x06: 4, 0x07: 8, 0x1E: 16}  # DW_FORM_dataN
_LONGEST_NUMBER: Final = 70  # bits of LEB128


class Line(NamedTuple):
    """The code from `start` up to `end` comes from this place.

    In an object they are offsets in `section`. In a linked file they are addresses, and it is None.
    `flags` may have `lines.IS_STATEMENT` and `lines.PROLOGUE_END`.
    """

    section: Section | None
    start: int
    end: int
    path: str
    line: int
    column: int
    flags: int


def read_lines(name: str, sections: Iterable[Section]) -> list[Line]:
    """Return the lines in a file's sections, or raise `Error`. `name` is what messages call it."""
    listed = list(sections)
    strings = {section.name: section.data for section in listed}
    found: list[Line] = []
    for section in listed:
        if section.name == ".debug_line":
            reader = Reader(name, section, strings)
            while reader.at < len(section.data):
                _run(reader, _Header(reader), found)
    return found


def read_paths(name: str, sections: Iterable[Section], offset: int) -> list[str]:
    """Return the files of the table at an offset in `.debug_line`, by their numbers."""
    by_name = {section.name: section for section in sections}
    reader = Reader(name, by_name[".debug_line"], {n: s.data for n, s in by_name.items()})
    reader.at = offset
    return _Header(reader).paths


@final
class Reader:
    """The fields of a section of DWARF, one after another."""

    def __init__(self, name: str, section: Section, strings: dict[str, bytes]) -> None:
        self.at = 0
        self.end = len(section.data)  # of the current table
        self.offset_size = 4
        self._name = f"{name}: {section.name}"
        self._data = section.data
        self._strings = strings
        self._relocations = {relocation.offset: relocation for relocation in section.relocations}

    def fail(self, problem: str) -> NoReturn:
        raise error(f"{self._name} is corrupt at offset {self.at:#x}: {problem}")

    def start_table(self) -> None:
        self.end, self.offset_size = len(self._data), 4
        length = self.fixed(4)
        if length == 0xFFFF_FFFF:
            length, self.offset_size = self.fixed(8), 8
        if length > self.end - self.at:
            self.fail("a table is longer than the section")
        self.end = self.at + length

    def take(self, count: int) -> bytes:
        if not 0 <= count <= self.end - self.at:
            self.fail("a table ends too soon")
        self.at += count
        return self._data[self.at - count : self.at]

    def fixed(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def number(self, is_signed: bool = False) -> int:
        if self.at < self.end and self._data[self.at] < 0x40:
            self.at += 1
            return self._data[self.at - 1]
        value = 0
        for shift in range(0, _LONGEST_NUMBER, 7):
            byte = self.fixed(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value - (0x80 << shift) if is_signed and byte & 0x40 else value
        self.fail("a number is too long")

    def string(self) -> str:
        return decode_name(self.take(self._data.find(b"\0", self.at) + 1 - self.at or -1)[:-1])

    def address(self, size: int) -> tuple[Section | None, int]:
        relocation, value = self._relocations.get(self.at), self.fixed(size)
        if relocation is None:
            return None, value
        return relocation.symbol.section, relocation.symbol.value + relocation.addend

    def field(self, form: int) -> str | int:
        if form == _DW_FORM_STRING:
            return self.string()
        if form in _STRING_FORMS:
            section, start = self.address(self.offset_size)
            data = self._strings.get(_STRING_FORMS[form], b"") if section is None else section.data
            end = data.find(b"\0", start) if 0 <= start < len(data) else -1
            if end < 0:
                self.fail(f"a name lies outside {_STRING_FORMS[form]}")
            return decode_name(data[start:end])
        if form == _DW_FORM_BLOCK:
            return len(self.take(self.number()))
        if form != _DW_FORM_UDATA and form not in _FIXED_FORMS:
            self.fail(f"the form {form:#x} is not supported")
        return self.number() if form == _DW_FORM_UDATA else self.fixed(_FIXED_FORMS[form])


@final
class _Header:
    def __init__(self, reader: Reader) -> None:
        reader.start_table()
        version = reader.fixed(2)
        if not 2 <= version <= 5:
            reader.fail(f"version {version} is not supported")
        reader.take(2 if version == 5 else 0)
        length = reader.fixed(reader.offset_size)
        program = reader.at + length
        self.instruction_size = reader.fixed(1)
        self.flags = lines.IS_STATEMENT if reader.take(2 if version >= 4 else 1)[-1] else 0
        self.line_base = (reader.fixed(1) ^ 0x80) - 0x80
        self.line_range = reader.fixed(1)
        self.operand_counts = reader.take(reader.fixed(1) - 1)
        if not self.line_range:
            reader.fail("the range of lines is empty")
        self.directories, self.paths = [""], ["??"]
        if version == 5:
            self.directories, self.paths = [name for name, _ in _entries(reader)], []
            self.directories[1:] = [self._path(name, 0) for name in self.directories[1:]]
            self.paths = [self._path(name, index) for name, index in _entries(reader)]
        else:
            self.directories += iter(reader.string, "")
            for name in iter(reader.string, ""):
                self.add_file(reader, name)
        reader.take(program - reader.at)

    def add_file(self, reader: Reader, name: str) -> None:
        directory, _time, _size = reader.number(), reader.number(), reader.number()
        self.paths.append(self._path(name, directory))

    def _path(self, name: str, index: int) -> str:
        known = index < len(self.directories)
        return posixpath.join(self.directories[index], name) if known else name


def _entries(reader: Reader) -> list[tuple[str, int]]:
    """Read a list of directories or files: each one's name, and the index of its directory."""
    formats = [(reader.number(), reader.number()) for _ in range(reader.fixed(1))]
    entries = []
    for _ in range(reader.number()):
        fields = {content: reader.field(form) for content, form in formats}
        name, index = fields.get(lines.DW_LNCT_PATH), fields.get(lines.DW_LNCT_DIRECTORY_INDEX, 0)
        if not isinstance(name, str) or not isinstance(index, int):
            reader.fail("a file has no name")
        entries.append((name, index))
    return entries


def _run(reader: Reader, header: _Header, found: list[Line]) -> None:
    section: Section | None = None
    address, file, line, column, flags = 0, 1, 1, 0, header.flags
    last: Line | None = None
    first_special = len(header.operand_counts) + 1
    while reader.at < reader.end:
        opcode, is_row, is_end = reader.fixed(1), False, False
        if opcode >= first_special:
            steps, change = divmod(opcode - first_special, header.line_range)
            address += steps * header.instruction_size
            line, is_row = line + header.line_base + change, True
        elif opcode == 0:
            length = reader.number()
            end, extended = reader.at + length, reader.fixed(1)
            is_row = is_end = extended == lines.DW_LNE_END_SEQUENCE
            if extended == lines.DW_LNE_SET_ADDRESS:
                section, address = reader.address(min(length - 1, 8))
            elif extended == _DW_LNE_DEFINE_FILE:
                header.add_file(reader, reader.string())
            reader.take(end - reader.at)
        elif opcode == lines.DW_LNS_ADVANCE_LINE:
            line += reader.number(is_signed=True)
        elif opcode == lines.DW_LNS_ADVANCE_PC:
            address += reader.number() * header.instruction_size
        elif opcode == lines.DW_LNS_CONST_ADD_PC:
            address += (0xFF - first_special) // header.line_range * header.instruction_size
        elif opcode == lines.DW_LNS_FIXED_ADVANCE_PC:
            address += reader.fixed(2)
        elif opcode == lines.DW_LNS_SET_FILE:
            file = reader.number()
        elif opcode == lines.DW_LNS_SET_COLUMN:
            column = reader.number()
        elif opcode == lines.DW_LNS_NEGATE_STMT:
            flags ^= lines.IS_STATEMENT
        elif opcode == lines.DW_LNS_SET_PROLOGUE_END:
            flags |= lines.PROLOGUE_END
        else:
            is_row = opcode == lines.DW_LNS_COPY
            for _ in range(header.operand_counts[opcode - 1]):
                reader.number()
        if is_row:
            inherited = 0  # from a row that has no code of its own
            if last is not None and last.section is section:
                if last.start < address:
                    found.append(last._replace(end=address))
                else:
                    inherited = last.flags
            path = header.paths[file] if file < len(header.paths) else "??"
            last = Line(section, address, address, path, line, column, flags | inherited)
            flags &= lines.IS_STATEMENT
        if is_end:
            flags = header.flags
            section, address, file, line, column, last = None, 0, 1, 1, 0, None
