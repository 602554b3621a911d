"""The tables that tell the dynamic loader what to do: gABI chapter 5, "Dynamic Linking".

They take up addresses, so their sizes are fixed before the layout. Those that hold addresses are
filled in after it.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter

from tinsmith.linker import image
from tinsmith.linker.context import Link
from tinsmith.linker.elf.dynamic_symbols import DynamicSymbols
from tinsmith.linker.image import Fixup
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.elf import records
from tinsmith.objects.elf.records import StringTable
from tinsmith.objects.fields import encode_name

# For a table that exists, the tags of its address and of its size (DT_NULL for none).
_TABLE_TAGS: Final = {
    ".gnu.hash": (elf.DT_GNU_HASH, elf.DT_NULL),
    ".dynsym": (elf.DT_SYMTAB, elf.DT_NULL),
    ".dynstr": (elf.DT_STRTAB, elf.DT_STRSZ),
    ".gnu.version": (elf.DT_VERSYM, elf.DT_NULL),
    ".gnu.version_r": (elf.DT_VERNEED, elf.DT_NULL),
    ".rela.dyn": (elf.DT_RELA, elf.DT_RELASZ),
    ".rela.plt": (elf.DT_JMPREL, elf.DT_PLTRELSZ),
    ".got.plt": (elf.DT_PLTGOT, elf.DT_NULL),
    ".preinit_array": (elf.DT_PREINIT_ARRAY, elf.DT_PREINIT_ARRAYSZ),
    ".init_array": (elf.DT_INIT_ARRAY, elf.DT_INIT_ARRAYSZ),
    ".fini_array": (elf.DT_FINI_ARRAY, elf.DT_FINI_ARRAYSZ),
}


@final
class DynamicTables:
    def __init__(self, link: Link) -> None:
        self.names = StringTable()
        self.symbols = DynamicSymbols(link, self.names)
        self.named_entries = [(elf.DT_NEEDED, self.names.add(n)) for n in link.image.libraries]
        if link.options.rpaths:
            tag = elf.DT_RUNPATH if link.options.use_runpath else elf.DT_RPATH
            self.named_entries.append((tag, self.names.add(":".join(link.options.rpaths))))


def reserve_tables(link: Link) -> DynamicTables | None:
    """Return None for a program that has no need of the loader."""
    if not (link.image.is_position_independent or link.libraries or link.loader_words):
        return None
    tables = DynamicTables(link)
    symbols, word_size = tables.symbols, records.WORD_SIZE
    version_needs = symbols.version_needs(tables.names)
    loader = link.options.dynamic_linker or link.architecture.dynamic_linker

    _add_filled(link, ".interp", encode_name(loader) + b"\0", 1)
    _add_filled(link, ".gnu.hash", symbols.hash_table(), word_size)
    symbols_size = (1 + len(symbols.symbols)) * records.SYMBOL_SIZE
    link.add_table(".dynsym", "constant", symbols_size, word_size)
    _add_filled(link, ".dynstr", tables.names.to_bytes(), 1)
    if version_needs:
        _add_filled(link, ".gnu.version", symbols.version_numbers(), 2)
        _add_filled(link, ".gnu.version_r", version_needs, word_size)
    data_count = len(link.loader_words) - len(link.stubs)
    link.add_table(".rela.dyn", "constant", data_count * records.RELOCATION_SIZE, word_size)
    link.add_table(".rela.plt", "constant", len(link.stubs) * records.RELOCATION_SIZE, word_size)
    size = len(_entries(link, tables)) * records.DYNAMIC_ENTRY_SIZE
    link.add_table(".dynamic", "data", size, word_size).is_relro = True
    return tables


def _add_filled(link: Link, name: str, data: bytes, align: int) -> None:
    link.add_table(name, "constant", len(data), align).data = data


def fill_tables(link: Link, tables: DynamicTables | None) -> None:
    if tables is None:
        return
    link.tables[".dynsym"].data = tables.symbols.symbol_table()
    fixups = link.image.fixups
    first_stub = len(fixups) - len(link.stubs)
    # The loader has a faster loop for the relocations at the start that need no symbol.
    own = [fixup for fixup in fixups[:first_stub] if fixup.kind == image.OWN_ADDRESS]
    others = [fixup for fixup in fixups[:first_stub] if fixup.kind != image.OWN_ADDRESS]
    link.tables[".rela.dyn"].data = _relocation_table(link, own + others)
    link.tables[".rela.plt"].data = _relocation_table(link, fixups[first_stub:])
    out = BytesWriter()
    for tag, value in _entries(link, tables):
        records.write_dynamic_entry(out, tag, value)
    link.tables[".dynamic"].data = out.getvalue()


def _relocation_table(link: Link, fixups: list[Fixup]) -> bytes:
    out = BytesWriter()
    types = link.architecture.fixup_types
    for fixup in fixups:
        index = 0 if fixup.symbol is None else fixup.symbol.dynamic_index
        records.write_relocation(out, fixup.address, types[fixup.kind], index, fixup.addend)
    return out.getvalue()


def _entries(link: Link, tables: DynamicTables) -> list[tuple[int, int]]:
    """Return the dynamic section. It has the same tags before the layout as after."""
    entries = list(tables.named_entries)
    for name, (address_tag, size_tag) in _TABLE_TAGS.items():
        section = link.tables.get(name) or link.sections.get(name)
        if section is not None and section.size:
            entries.append((address_tag, section.address))
            if size_tag != elf.DT_NULL:
                entries.append((size_tag, section.size))
    for name, tag in (("_init", elf.DT_INIT), ("_fini", elf.DT_FINI)):
        symbol = link.symbols.get(name)
        if symbol is not None and symbol.state == image.DEFINED and "." + name[1:] in link.sections:
            entries.append((tag, symbol.address))
    entries.append((elf.DT_SYMENT, records.SYMBOL_SIZE))
    if link.tables[".rela.dyn"].size:
        own_count = len([word for word in link.loader_words if word.kind == image.OWN_ADDRESS])
        entries += [(elf.DT_RELAENT, records.RELOCATION_SIZE), (elf.DT_RELACOUNT, own_count)]
    if link.stubs:
        entries.append((elf.DT_PLTREL, elf.DT_RELA))
    if tables.symbols.versions:
        entries.append((elf.DT_VERNEEDNUM, len(tables.symbols.versions)))
    flags = elf.DF_1_PIE if link.image.is_position_independent else 0
    if link.options.bind_now:
        entries.append((elf.DT_FLAGS, elf.DF_BIND_NOW))
        flags |= elf.DF_1_NOW
    if flags:
        entries.append((elf.DT_FLAGS_1, flags))
    return [*entries, (elf.DT_DEBUG, 0), (elf.DT_NULL, 0)]
