"""Orders the output sections, gives them addresses and groups them into segments.

    r    headers, the loader's tables, notes, constants
    rx   stubs, code
    rw   thread variables, constructors, constants that hold addresses, GOT   (RELRO)
         -- a page boundary --
         data, zero-filled data

Each segment starts on a new page, so no byte has more permissions than it needs. Only pages too
large for that are shared in the file.
"""

from __future__ import annotations

from typing import Final

from tinsmith.base.errors import error
from tinsmith.linker.context import Link
from tinsmith.linker.image import OutputSection, Segment
from tinsmith.objects.fields import align_up

MAX_STORED_SIZE: Final = 1 << 31
MAX_LOADED_SIZE: Final = 1 << 46
MAX_SECTIONS: Final = 65000

_RELRO_KINDS: Final = ("thread_data", "thread_zero", "preinit_array", "init_array", "fini_array")
_ORDER: Final = ("note", "constant", "code", *_RELRO_KINDS, "data", "zero", "other")


def lay_out(link: Link, headers_size: int) -> None:
    image = link.image
    image.base = base_address(link)
    image.sections = _order_sections(link)
    number_sections(image.sections)
    align_thread_sections(image.sections)
    segment = image.headers = Segment("r", image.base, link.architecture.page_size)
    segment.size = segment.stored_size = headers_size
    image.segments.append(segment)
    page_size = link.architecture.page_size
    is_packed = link.architecture.has_large_pages and not link.is_for_memory
    is_packed = is_packed and all(section.align <= page_size for section in image.sections)
    for section in image.sections:
        permissions, relro = section.permissions, image.relro
        if permissions:
            ends_relro = relro is not None and not section.is_relro and segment.end <= relro.end
            if permissions != segment.permissions or (is_packed and ends_relro):
                segment = _start_segment(link, permissions, segment, is_packed)
            _place_section(link, segment, section)
    _cover_relro(link, segment)
    image.segments = [segment for segment in image.segments if segment.size]
    check_size(link)


def base_address(link: Link) -> int:
    if link.options.base is not None:
        return link.options.base & -link.architecture.page_size
    return 0 if link.image.is_position_independent else link.architecture.fixed_base


def _order_sections(link: Link) -> list[OutputSection]:
    """Within a kind, the linker's tables come first, and RELRO before what stays writable."""
    sections = [table for table in link.tables.values() if table.size]
    for section in link.sections.values():
        sections.append(section)
    for section in sections:
        kind = section.kind
        if kind in _RELRO_KINDS or (kind == "data" and section.name == ".data.rel.ro"):
            section.is_relro = True
    sections.sort(key=rank)
    return sections


def number_sections(sections: list[OutputSection]) -> None:
    if len(sections) > MAX_SECTIONS:
        raise error(f"the program has more than {MAX_SECTIONS} sections")
    for index, section in enumerate(sections):
        section.index = index + 1


def rank(section: OutputSection) -> int:
    is_last = section.is_far or section.is_writable_code
    return 3 * _ORDER.index(section.kind) + (0 if section.is_relro else 2 if is_last else 1)


def align_thread_sections(sections: list[OutputSection]) -> None:
    """Each thread's block is aligned as a whole, so the template has to be as well."""
    parts = [section for section in sections if section.is_thread_local]
    if parts:
        parts[0].align = max([part.align for part in parts])


def _cover_relro(link: Link, segment: Segment) -> None:
    relro = link.image.relro
    if relro is not None and relro.address == segment.address:
        segment.size = max(segment.size, relro.size)


def _start_segment(link: Link, permissions: str, last: Segment, is_packed: bool) -> Segment:
    _cover_relro(link, last)
    page_size = link.architecture.page_size
    address = align_up(last.end, page_size)
    offset = (
        align_up(last.offset + last.stored_size, 16) if is_packed else address - link.image.base
    )
    segment = Segment(permissions, address + offset % page_size, page_size)
    segment.offset = offset
    link.image.segments.append(segment)
    return segment


def _place_section(link: Link, segment: Segment, section: OutputSection) -> None:
    image = link.image
    relro, template = image.relro, image.thread_template
    start = segment.end
    if relro is not None and not section.is_relro:
        start = max(start, relro.end)
    section.address = align_up(start, section.align)
    stored_end = segment.address + segment.stored_size
    section.offset = (
        (stored_end if section.kind == "zero" else section.address)
        - segment.address
        + segment.offset
    )
    if image.is_position_independent:
        segment.align = max(segment.align, section.align)

    if section.is_thread_local:
        if template is None:
            template = image.thread_template = Segment("r", section.address, section.align)
            template.offset = section.offset
        extend(template, section)
    # Zero-filled thread variables take room in each thread's block, but none in the image.
    if section.kind != "thread_zero":
        extend(segment, section)
    if section.is_relro and link.options.relro:
        relro = image.relro = Segment("r", segment.address, 1)
        relro.stored_size = segment.stored_size
        relro.offset = segment.offset
        relro.size = align_up(segment.end, link.architecture.page_size) - segment.address


def extend(segment: Segment, section: OutputSection) -> None:
    segment.size = section.end - segment.address
    if not section.is_zero_filled:
        segment.stored_size = segment.size


def check_size(link: Link) -> None:
    image = link.image
    stored = loaded = 0
    for segment in image.segments:
        loaded += segment.size
        if segment.stored_size:
            stored = max(stored, segment.offset + segment.stored_size)
    stored += sum(section.size for section in image.sections if section.kind == "other")
    is_narrow = link.architecture.word_size == 4
    is_beyond = is_narrow and any(segment.end > 1 << 32 for segment in image.segments)
    if stored > MAX_STORED_SIZE or loaded > MAX_LOADED_SIZE or is_beyond:
        largest = max(image.sections, key=_size)
        limit = "4 GiB in memory" if is_narrow else "64 TiB in memory"
        limit = "2 GiB in its file" if stored > MAX_STORED_SIZE else limit
        sources = [piece for piece in link.pieces if piece.output is largest]
        path = max([(piece.size, piece.unit.name) for piece in sources] or [(0, "")])[1]
        message = f"the program takes more than {limit}: '{largest.name}' has {largest.size} bytes"
        raise error(message, path)


def _size(section: OutputSection) -> int:
    return section.size
