"""Joins the objects' unwind tables, and makes the sorted index that unwinders search.

`.eh_frame` is a run of records: common information entries (CIEs), and frame description entries
(FDEs) that each describe one function and point back at a CIE. The FDEs of dropped functions are
dropped too. See the LSB Core specification, "Exception Frames".
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter, write_i32_le, write_u32_le

from tinsmith.base.errors import Error, error
from tinsmith.linker.context import Link, Piece, Unit
from tinsmith.linker.sections import is_frame_section, is_kept
from tinsmith.objects.fields import read_u32
from tinsmith.objects.model import Relocation, Section

DW_EH_PE_UDATA4: Final = 0x03
DW_EH_PE_SDATA4: Final = 0x0B
DW_EH_PE_PCREL: Final = 0x10
DW_EH_PE_DATAREL: Final = 0x30

_INDEX_VERSION: Final = 1
_INDEX_HEADER_SIZE: Final = 12
_RECORD_HEADER_SIZE: Final = 8  # the length, then 0 in a CIE or the distance back to one


@final
class Frames:
    """The FDEs of a piece: the offset of each, and which relocation names its function."""

    def __init__(self, piece: Piece, entries: list[tuple[int, int]]) -> None:
        self.piece = piece
        self.entries = entries


def gather_frames(link: Link) -> list[Frames]:
    frames: list[Frames] = []
    for unit in link.units:
        for section in unit.object.sections:
            if is_frame_section(section) and is_kept(link, unit, section):
                pruned, entries = _prune(unit, section)
                output = link.section(".eh_frame", "constant")
                unit.pieces[section] = link.add_piece(unit, pruned, output)
                frames.append(Frames(unit.pieces[section], entries))
    if frames:
        link.sections[".eh_frame"].reserve(4, 1)  # a record of length 0 ends the run
        link.sections[".eh_frame"].align = link.architecture.word_size
        count = sum([len(part.entries) for part in frames])
        link.add_table(".eh_frame_hdr", "constant", _INDEX_HEADER_SIZE + 8 * count, 4)
    return frames


def _prune(unit: Unit, section: Section) -> tuple[Section, list[tuple[int, int]]]:
    """The result is unaligned, because padding between pieces would end the run."""
    data = section.data
    relocations = sorted(section.relocations, key=_offset)
    pruned = Section(section.name, "constant")
    out = BytesWriter()
    entries: list[tuple[int, int]] = []
    moved_cies: dict[int, int] = {}
    start = next_relocation = 0
    while start + 4 <= len(data) and read_u32(data, start):
        end = start + 4 + read_u32(data, start)
        if not start + _RECORD_HEADER_SIZE <= end <= len(data):
            raise _corrupt(unit, "a record does not fit")
        first = next_relocation
        while next_relocation < len(relocations) and relocations[next_relocation].offset < end:
            next_relocation += 1
        own = relocations[first:next_relocation]
        if own and max([item.offset + item.kind.size for item in own]) > end:
            raise _corrupt(unit, "a relocation crosses two records")

        moved = len(out)
        back = read_u32(data, start + 4)
        if not back:
            moved_cies[start] = moved
        elif start + 4 - back not in moved_cies:
            raise _corrupt(unit, "a record points at no CIE")
        elif own and own[0].offset == start + _RECORD_HEADER_SIZE and _is_live(unit, own[0]):
            entries.append((moved, len(pruned.relocations)))
            back = moved + 4 - moved_cies[start + 4 - back]
        else:
            start = end
            continue
        write_u32_le(out, end - start - 4)
        write_u32_le(out, back)
        out.write(data[start + _RECORD_HEADER_SIZE : end])
        for item in own:
            offset = item.offset - start + moved
            pruned.relocations.append(Relocation(offset, item.kind, item.symbol, item.addend))
        start = end
    pruned.data = out.getvalue()
    pruned.size = len(pruned.data)
    return pruned, entries


def _offset(relocation: Relocation) -> int:
    return relocation.offset


def _is_live(unit: Unit, function: Relocation) -> bool:
    section = function.symbol.section
    return section is not None and section in unit.pieces


def _corrupt(unit: Unit, fault: str) -> Error:
    return error(f"corrupt section '.eh_frame': {fault}", unit.name)


def fill_search_table(link: Link, frames: list[Frames]) -> None:
    if not frames:
        return
    table = link.tables[".eh_frame_hdr"]
    rows: list[tuple[int, int]] = []
    for part in frames:
        piece = part.piece
        for offset, index in part.entries:
            function = piece.targets[index].address + piece.section.relocations[index].addend
            if abs(function - table.address) >= 1 << 31:
                raise _corrupt(piece.unit, "a function is out of reach")
            rows.append((function - table.address, piece.address + offset - table.address))
    out = BytesWriter()
    out.append(_INDEX_VERSION)
    out.append(DW_EH_PE_PCREL | DW_EH_PE_SDATA4)
    out.append(DW_EH_PE_UDATA4)
    out.append(DW_EH_PE_DATAREL | DW_EH_PE_SDATA4)
    write_i32_le(out, link.sections[".eh_frame"].address - (table.address + 4))
    write_u32_le(out, len(rows))
    for function, entry in sorted(rows):
        write_i32_le(out, function)
        write_i32_le(out, entry)
    table.data = out.getvalue()
