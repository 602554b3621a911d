"""Writes an Image as an ELF executable. A loaded byte's offset is its address less the base."""

from __future__ import annotations

from typing import Final

from librt.strings import BytesWriter

from tinsmith.linker.context import Link
from tinsmith.linker.elf.symbol_records import is_local, symbol_record
from tinsmith.linker.image import Image, OutputSection, Segment
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.elf import mapping, records
from tinsmith.objects.elf.records import (
    FileBuilder,
    FileHeader,
    ProgramHeader,
    SectionHeader,
    StringTable,
    SymbolRecord,
)
from tinsmith.objects.fields import pad_to, read_u32

# PHDR, INTERP, three LOADs, DYNAMIC, TLS, GNU_EH_FRAME, GNU_STACK and GNU_RELRO.
_MOST_PROGRAM_HEADERS: Final = 10

# The type of each table, the size of its entries, and the table that it refers to.
_TABLES: Final = {
    ".gnu.hash": (elf.SHT_GNU_HASH, 0, ".dynsym"),
    ".dynsym": (elf.SHT_DYNSYM, records.SYMBOL_SIZE, ".dynstr"),
    ".dynstr": (elf.SHT_STRTAB, 0, ""),
    ".gnu.version": (elf.SHT_GNU_VERSYM, 2, ".dynsym"),
    ".gnu.version_r": (elf.SHT_GNU_VERNEED, 0, ".dynstr"),
    ".rela.dyn": (elf.SHT_RELA, records.RELOCATION_SIZE, ".dynsym"),
    ".rela.plt": (elf.SHT_RELA, records.RELOCATION_SIZE, ".dynsym"),
    ".dynamic": (elf.SHT_DYNAMIC, records.DYNAMIC_ENTRY_SIZE, ".dynstr"),
}
_SEGMENT_FLAGS: Final = {"r": elf.PF_R, "rx": elf.PF_R | elf.PF_X, "rw": elf.PF_R | elf.PF_W}


def headers_size(link: Link) -> int:
    """Return the room that the layout has to leave at the start of the image."""
    notes = len([section for section in link.sections.values() if section.kind == "note"])
    return records.FILE_HEADER_SIZE + (_MOST_PROGRAM_HEADERS + notes) * records.PROGRAM_HEADER_SIZE


def write_executable(image: Image) -> bytes:
    file_type = elf.ET_DYN if image.is_position_independent else elf.ET_EXEC
    file = FileBuilder(FileHeader(file_type, mapping.machine_of(image.triple).number))
    file.header.entry = image.entry
    tables = {section.name: section for section in image.sections if section.is_table}
    file.program_headers = _program_headers(image, tables)
    for section in image.sections:
        header = _add_section(file, image, section)
        if section.is_table and section.name in _TABLES:
            _describe_table(header, section, tables)
    if image.symbols:
        _add_symbols(file, image)
    return file.to_bytes()


def _add_section(file: FileBuilder, image: Image, section: OutputSection) -> SectionHeader:
    section_type, flags = mapping.SECTION_TYPES_AND_FLAGS[section.kind]
    header = file.add(section.name, section_type, flags, section.align, section.data)
    header.size = section.size
    if section.kind != "other":
        header.address = section.address
        header.offset = section.address - image.base
    if section.kind == "zero":
        last = image.segments[-1]
        header.offset = min(header.offset, last.address + last.stored_size - image.base)
    elif section.kind.endswith("_array"):
        header.entry_size = records.WORD_SIZE
    return header


def _describe_table(
    header: SectionHeader, section: OutputSection, tables: dict[str, OutputSection]
) -> None:
    header.type, header.entry_size, partner = _TABLES[section.name]
    if partner:
        header.link = tables[partner].index
    if header.type == elf.SHT_DYNSYM:
        header.info = 1  # the first symbol that is not local
    elif header.type == elf.SHT_GNU_VERNEED:
        header.info = _count_version_needs(section.data)
    elif section.name == ".rela.plt":
        header.flags |= elf.SHF_INFO_LINK
        header.info = tables[".got.plt"].index


def _count_version_needs(data: bytes) -> int:
    count, at = 1, 0
    while read_u32(data, at + 12):
        at += read_u32(data, at + 12)
        count += 1
    return count


def _program_headers(image: Image, tables: dict[str, OutputSection]) -> list[ProgramHeader]:
    own = ProgramHeader(elf.PT_PHDR, elf.PF_R, records.WORD_SIZE)
    own.offset = records.FILE_HEADER_SIZE
    own.address = image.base + own.offset
    headers = [own]
    if ".interp" in tables:
        headers.append(_cover_section(elf.PT_INTERP, image, tables[".interp"]))
    headers += [_cover(elf.PT_LOAD, image, segment) for segment in image.segments]
    if ".dynamic" in tables:
        headers.append(_cover_section(elf.PT_DYNAMIC, image, tables[".dynamic"]))
    for section in image.sections:
        if section.kind == "note" and section.size:
            headers.append(_cover_section(elf.PT_NOTE, image, section))
    if image.thread_template is not None:
        headers.append(_cover(elf.PT_TLS, image, image.thread_template))
    if ".eh_frame_hdr" in tables:
        headers.append(_cover_section(elf.PT_GNU_EH_FRAME, image, tables[".eh_frame_hdr"]))
    stack_flags = elf.PF_R | elf.PF_W | (elf.PF_X if image.has_executable_stack else 0)
    headers.append(ProgramHeader(elf.PT_GNU_STACK, stack_flags, 16))
    if image.relro is not None:
        headers.append(_cover(elf.PT_GNU_RELRO, image, image.relro))
    own.file_size = own.memory_size = len(headers) * records.PROGRAM_HEADER_SIZE
    return headers


def _cover(segment_type: int, image: Image, segment: Segment) -> ProgramHeader:
    header = ProgramHeader(segment_type, _SEGMENT_FLAGS[segment.permissions], segment.align)
    header.offset = segment.address - image.base
    header.address = segment.address
    header.file_size = segment.stored_size
    header.memory_size = segment.size
    return header


def _cover_section(segment_type: int, image: Image, section: OutputSection) -> ProgramHeader:
    segment = Segment("rw" if section.kind == "data" else "r", section.address, section.align)
    segment.size = segment.stored_size = section.size
    return _cover(segment_type, image, segment)


def _add_symbols(file: FileBuilder, image: Image) -> None:
    """The local symbols come first, each run of them after the name of its file."""
    names = StringTable()
    out = BytesWriter()
    pad_to(out, records.SYMBOL_SIZE)
    origin = ""
    for symbol in image.symbols:
        if is_local(symbol):
            if symbol.origin != origin:
                origin = symbol.origin
                records.write_symbol(out, _file_record(names, origin))
            records.write_symbol(out, symbol_record(image, symbol, names.add(symbol.name)))
    first_global = len(out) // records.SYMBOL_SIZE
    for symbol in image.symbols:
        if not is_local(symbol):
            records.write_symbol(out, symbol_record(image, symbol, names.add(symbol.name)))
        if symbol.kind == "indirect_function":
            file.header.os_abi = elf.ELFOSABI_GNU
    file.add_symbol_table(out.getvalue(), names, first_global)


def _file_record(names: StringTable, path: str) -> SymbolRecord:
    """The folder is left out, so that the same input gives the same bytes anywhere."""
    name = names.add(path.rpartition("/")[2])
    record = SymbolRecord(name, elf.STB_LOCAL, elf.STT_FILE, elf.STV_DEFAULT)
    record.section_index = elf.SHN_ABS
    return record
