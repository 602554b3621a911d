"""A link, step by step."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tinsmith.base.triples import Triple
from tinsmith.linker import (
    boundaries,
    indirection,
    layout,
    references,
    relocation,
    resolution,
    sections,
    symbols,
    unwind,
)
from tinsmith.linker.architectures.registry import architecture_of
from tinsmith.linker.context import Link, SharedInput
from tinsmith.linker.elf import dynamic, writer
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.archive import Archive
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from collections.abc import Callable


def link_executable(
    inputs: list[Object | Archive | SharedInput],
    triple: Triple,
    options: LinkOptions,
    find_routine: Callable[[str], Object | None],
    suggest: Callable[[str], str],
) -> Image:
    """Link the inputs, or raise `Error` with every problem found.

    `find_routine` is asked for each symbol that no input defines, and `suggest` for a hint about
    each one that is undefined in the end.
    """
    link = Link(architecture_of(triple), options, Image(triple, options.pie))

    resolution.resolve_symbols(link, inputs, find_routine)
    sections.gather_sections(link)
    frames = unwind.gather_frames(link)
    symbols.place_definitions(link)
    marks = boundaries.define_boundaries(link)
    symbols.choose_exports(link)
    references.scan_references(link, suggest)
    symbols.check_library_needs(link, suggest)
    symbols.check_entry(link)
    link.stop_if_failed()

    indirection.reserve_stubs(link)
    tables = dynamic.reserve_tables(link)
    layout.lay_out(link, writer.headers_size(link))
    boundaries.place_boundaries(link, marks)
    symbols.assign_addresses(link)

    relocation.relocate_sections(link)
    link.stop_if_failed()
    indirection.fill_tables(link)
    unwind.fill_search_table(link, frames)
    dynamic.fill_tables(link, tables)
    symbols.list_for_debuggers(link)
    return link.image
