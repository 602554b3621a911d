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
from tinsmith.linker.context import Input, Link
from tinsmith.linker.elf import dynamic, writer
from tinsmith.linker.image import Image, LinkSymbol
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from collections.abc import Callable


def link_executable(
    inputs: list[Input],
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
    frames, marks = _gather(link, inputs, find_routine)
    symbols.choose_exports(link)
    references.scan_references(link, suggest)
    symbols.check_library_needs(link, suggest)
    symbols.check_entry(link)
    link.stop_if_failed()

    indirection.reserve_stubs(link)
    tables = dynamic.reserve_tables(link)
    _place_and_fill(link, writer.headers_size(link), frames, marks)
    dynamic.fill_tables(link, tables)
    link.image.entry = link.symbol(options.entry).address
    symbols.list_for_debuggers(link)
    return link.image


def link_for_memory(
    inputs: list[Input],
    triple: Triple,
    find_routine: Callable[[str], Object | None],
    suggest: Callable[[str], str],
) -> Image:
    """Link an image for our own loader, which needs no headers, entry point or dynamic tables."""
    link = Link(architecture_of(triple), LinkOptions(entry=""), Image(triple, True))
    link.is_for_memory = True
    frames, marks = _gather(link, inputs, find_routine)
    references.scan_references(link, suggest)
    link.stop_if_failed()

    indirection.reserve_stubs(link)
    _place_and_fill(link, 0, frames, marks)
    for unit in link.units:
        unit.pieces.clear()  # the only cycle, which would keep the inputs until a collection
    return link.image


def _gather(
    link: Link, inputs: list[Input], find_routine: Callable[[str], Object | None]
) -> tuple[list[unwind.Frames], list[LinkSymbol]]:
    resolution.resolve_symbols(link, inputs, find_routine)
    sections.gather_sections(link)
    frames = unwind.gather_frames(link)
    symbols.place_definitions(link)
    return frames, boundaries.define_boundaries(link)


def _place_and_fill(
    link: Link, headers_size: int, frames: list[unwind.Frames], marks: list[LinkSymbol]
) -> None:
    layout.lay_out(link, headers_size)
    boundaries.place_boundaries(link, marks)
    symbols.assign_addresses(link)
    relocation.relocate_sections(link)
    link.stop_if_failed()
    indirection.fill_tables(link)
    unwind.fill_search_table(link, frames)
    link.image.global_symbols = link.symbols
