"""A checked view of an ELF file, which the readers of objects and shared libraries share."""

from __future__ import annotations

from typing import Final, final

from tinsmith.base.errors import Error, error
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.elf import mapping, records
from tinsmith.objects.elf.mapping import Machine
from tinsmith.objects.elf.records import ProgramHeader, SectionHeader
from tinsmith.objects.fields import decode_name, read_u16

_IDENTITY_SIZE: Final = 20  # up to and including e_machine


def identify_machine(data: bytes) -> Machine | None:
    """Return the machine of an ELF file, or None if it is not one of ours."""
    if len(data) < _IDENTITY_SIZE or data[5] != elf.ELFDATA2LSB:
        return None
    number = read_u16(data, 18)
    return (
        mapping.machine_numbered(number) if data[4] == records.form_of(number).file_class else None
    )


@final
class ElfFile:
    """A file whose headers are read, and whose sections are all known to lie inside it.

    It may be a part of `data`, as in an archive. Its sections' offsets then count from all of that.
    """

    def __init__(self, name: str, data: bytes, start: int = 0, size: int = -1) -> None:
        self.name = name
        self.data = data
        self.size = len(data) if size < 0 else size
        self._start = start
        head = data[start : start + min(self.size, records.ELF64.file_header_size)]
        self.machine = _check_identity(name, head)
        self.header = records.read_file_header(head)
        self.form = self.header.form
        self.sections: list[SectionHeader] = []
        self._read_section_headers()

    def corrupt(self, fault: str) -> Error:
        return error(f"corrupt ELF file: {fault}", self.name)

    def section(self, index: int, role: str) -> SectionHeader:
        if not 0 < index < len(self.sections):
            raise self.corrupt(f"{role} is section {index}, which does not exist")
        return self.sections[index]

    def find_section(self, section_type: int) -> SectionHeader | None:
        for section in self.sections:
            if section.type == section_type:
                return section
        return None

    def contents(self, section: SectionHeader) -> bytes:
        if section.type == elf.SHT_NOBITS or section.type == elf.SHT_NULL:
            return b""
        return self.data[section.offset : section.offset + section.size]

    def strings(self, index: int) -> bytes:
        """Return the string table that is section `index`."""
        section = self.section(index, "a string table")
        table = self.contents(section)
        if section.type != elf.SHT_STRTAB or not table.endswith(b"\0"):
            raise self.corrupt(f"section {index} is not a string table")
        return table

    def string(self, table: bytes, offset: int) -> str:
        if offset >= len(table):
            raise self.corrupt("a name lies outside its string table")
        end = offset
        while end < len(table) and table[end]:  # names are too short to repay a call of `find`
            end += 1
        return decode_name(table[offset:end])

    def count_entries(self, section: SectionHeader, entry_size: int, role: str) -> int:
        if section.size % entry_size:
            raise self.corrupt(f"the size of {role} is not a multiple of {entry_size}")
        return section.size // entry_size

    def program_headers(self) -> list[ProgramHeader]:
        start = self.header.program_headers_offset
        end = start + self.header.program_header_count * self.form.program_header_size
        self._check_end(end, "the program headers")
        offsets = range(start, end, self.form.program_header_size)
        return [
            records.read_program_header(self.data, self._start + at, self.form) for at in offsets
        ]

    def _read_section_headers(self) -> None:
        header = self.header
        start = header.section_headers_offset
        if not start:
            raise error("the ELF file has no section headers", self.name)
        self._check_end(start + self.form.section_header_size, "the section headers")
        first = records.read_section_header(self.data, self._start + start, self.form)
        count = header.section_count or first.size
        if header.names_index == elf.SHN_XINDEX:
            header.names_index = first.link
        self._check_end(start + count * self.form.section_header_size, "the section headers")
        for index in range(count):
            at = start + index * self.form.section_header_size
            section = records.read_section_header(self.data, self._start + at, self.form)
            has_bytes = section.type != elf.SHT_NOBITS and section.type != elf.SHT_NULL
            if has_bytes and section.offset + section.size > self.size:
                self._check_end(section.offset + section.size, f"the bytes of section {index}")
            section.offset += self._start
            self.sections.append(section)

    def _check_end(self, end: int, what: str) -> None:
        size = self.size
        if end > size:
            fault = f"{what} end at byte {end}, but the file has only {size}"
            raise error(f"truncated or corrupt ELF file: {fault}", self.name)


def _check_identity(name: str, data: bytes) -> Machine:
    if not data.startswith(elf.MAGIC):
        raise error("not an ELF file", name)
    if (
        len(data) < _IDENTITY_SIZE
        or len(data) < records.form_of(read_u16(data, 18)).file_header_size
    ):
        raise error(f"truncated ELF file: {len(data)} bytes are too few for its header", name)
    machine = identify_machine(data)
    if machine is None:
        width = {1: "32-bit", 2: "64-bit"}.get(data[4], "unknown class")
        order = "" if data[5] == elf.ELFDATA2LSB else ", not little-endian"
        found = f"{width}{order}, machine {read_u16(data, 18)}"
        known = ", ".join([triple.name for triple in mapping.MACHINE_NUMBERS])
        message = f"the ELF file is for a target that is not supported ({found})"
        raise error(message, name, hint=f"the known targets are: {known}")
    return machine
