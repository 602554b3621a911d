"""A link for WebAssembly, step by step."""

from __future__ import annotations

from collections.abc import Callable

from tinsmith.base.triples import WASM32_WASI
from tinsmith.linker import resolution, sections, symbols
from tinsmith.linker.architectures.registry import architecture_of
from tinsmith.linker.context import Input, Link
from tinsmith.linker.garbage import collect_garbage
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.linker.wasm import exports, layout, references, start_code
from tinsmith.linker.wasm.context import Settings, WasmLink
from tinsmith.linker.wasm.writer import write_module
from tinsmith.objects.model import Object


def link_for_wasm(
    inputs: list[Input],
    options: LinkOptions,
    settings: Settings,
    find_routine: Callable[[str], Object | None],
    suggest: Callable[[str], str],
) -> Image:
    """Link the inputs, or raise `Error` with every problem found."""
    # None of the shared steps that are taken here asks anything of the architecture.
    link = Link(architecture_of(WASM32_WASI), options, Image(WASM32_WASI, False))
    link.prefers_first_archive = True
    link.entry = "" if settings.no_entry else options.entry or "_start"
    link.roots = options.sought_symbols + options.required_symbols + settings.export
    link.roots += [link.entry, start_code.DESTRUCTORS] if link.entry else []
    resolution.resolve_symbols(link, inputs, find_routine)
    references.prefer_imports(link)
    symbols.allocate_commons(link)
    sections.choose_sections(link)

    start = start_code.StartCode(link)
    state = WasmLink(link, settings, resolution.add_own_object(link, start.object))
    layout.declare_marks(state)
    exports.choose_exports(state)
    start.fill(state)
    if options.collect_garbage is not False:
        collect_garbage(link, exports.exported_sections(state))
    layout.arrange_sections(state)
    references.scan_references(state, suggest)
    link.stop_if_failed()

    layout.number_definitions(state)
    layout.lay_out_memory(state)
    symbols.place_definitions(link)
    symbols.assign_addresses(link)
    module = write_module(state)
    link.image.global_symbols = link.symbols
    symbols.describe(link, None)
    link.image.writer = lambda image: module
    return link.image
