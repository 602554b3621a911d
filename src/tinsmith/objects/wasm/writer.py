"""Writes an Object as a relocatable module, as Linking.md lays one out.

Every field holds the value that it would have if the object were linked alone, so that the file is
a valid module.
"""

from __future__ import annotations

from tinsmith.base.errors import error
from tinsmith.objects.fields import align_up
from tinsmith.objects.model import Object, Relocation, Section, Symbol
from tinsmith.objects.relocations import wasm as relocations
from tinsmith.objects.wasm import constants as wasm
from tinsmith.objects.wasm import encoding, traits
from tinsmith.objects.wasm.encoding import name, section, unsigned, vector
from tinsmith.objects.wasm.glue import with_destructors_registered

_MAX_DATA_SIZE = 1 << 31  # zeros are stored too
_BINDINGS = {"global": 0, "weak": wasm.WASM_SYM_BINDING_WEAK, "local": wasm.WASM_SYM_BINDING_LOCAL}
_COMDAT_KINDS = {"code": wasm.WASM_COMDAT_FUNCTION, "global": wasm.WASM_COMDAT_GLOBAL}


def write_wasm(obj: Object) -> bytes:
    return _Writer(with_destructors_registered(obj)).write()


class _Writer:
    def __init__(self, obj: Object) -> None:
        self.object = obj
        self.numbering = encoding.Numbering()
        self.owners = traits.owners(obj)
        self.functions = [each for each in obj.sections if each.kind == "code"]
        self.globals = [each for each in obj.sections if each.kind == "global"]
        self.segments = [each for each in obj.sections if traits.is_segment(each, self.owners)]
        used = [
            item.symbol
            for each in obj.sections
            if each.kind != "other"
            for item in each.relocations
        ]
        listed = dict.fromkeys(each for each in obj.symbols + used if each.kind != "type")
        self.symbols = {symbol: index for index, symbol in enumerate(listed)}
        self.homes = {symbol: symbol.section for symbol in listed if symbol.section is not None}
        for symbol in [each for each in listed if each.is_common]:
            self.homes[symbol] = Section(
                wasm.COMMON_PREFIX + symbol.name, "zero", symbol.value or 1
            )
            self.homes[symbol].size = symbol.size
            self.segments.append(self.homes[symbol])
        self.indexes: dict[Section | Symbol, int] = {}  # a symbol's, if it is imported
        for kind, defined in (("function", self.functions), ("global", self.globals)):
            imported = [each for each in listed if each.kind == kind and not each.is_defined]
            self.indexes |= {each: index for index, each in enumerate(imported)}
            self.indexes |= {each: index for index, each in enumerate(defined, len(imported))}
        self.addresses: dict[Section, int] = {}
        self.data_size = 0
        for index, segment in enumerate(self.segments):
            self.indexes[segment] = index
            self.addresses[segment] = align_up(self.data_size, segment.align)
            self.data_size = self.addresses[segment] + segment.size
        if self.data_size > _MAX_DATA_SIZE:
            raise error("an object for WebAssembly cannot hold more than 2 GiB of data", obj.name)

    def write(self) -> bytes:
        types = {each: traits.type_of(symbol) for each, symbol in self.owners.items()}
        declared = [unsigned(self.numbering.type_index(types[each])) for each in self.functions]
        heads = [unsigned(len(function.data)) for function in self.functions]
        code, code_relocations = self._contents(wasm.CODE, self.functions, heads)
        heads = [
            b"\0" + encoding.constant(self.addresses[segment]) + unsigned(segment.size)
            for segment in self.segments
        ]
        data, data_relocations = self._contents(wasm.DATA, self.segments, heads)
        imports = section(wasm.IMPORT, self._imports())
        parts = [
            self.numbering.type_section(),
            imports,
            section(wasm.FUNCTION, declared),
            section(wasm.GLOBAL, [types[each] + each.data for each in self.globals]),
            section(wasm.EXPORT, self._exports()),
            self.numbering.element_section(),
        ]
        parts = [part for part in parts if part]
        last = [encoding.custom_section("linking", self._linking())]
        for title, part, records in (
            ("reloc.CODE", code, code_relocations),
            ("reloc.DATA", data, data_relocations),
        ):
            if records:
                last.append(encoding.custom_section(title, unsigned(len(parts)) + vector(records)))
            parts += [part] if part else []
        for other in [each for each in self.object.sections if each.kind == "other"]:
            place = last if other.name == wasm.FEATURES else parts
            place.append(encoding.custom_section(other.name, other.data))
        return b"".join([wasm.HEADER, *parts, *last])

    def _contents(
        self, number: int, pieces: list[Section], heads: list[bytes]
    ) -> tuple[bytes, list[bytes]]:
        """Return the section of code or data, and the records of its relocations."""
        out, records = bytearray(unsigned(len(pieces))), []
        for piece, head in zip(pieces, heads, strict=True):
            out += head
            start = len(out)
            out += bytes(piece.size) if piece.is_zero_filled else piece.data
            for relocation in sorted(piece.relocations, key=lambda each: each.offset):
                kind, at = traits.relocation_kind(relocation), start + relocation.offset
                value = self._value(relocation)
                out[at : at + kind.size] = encoding.field(kind, value)
                is_type = relocation.symbol.kind == "type"
                index = value if is_type else self.symbols[relocation.symbol]
                record = bytes([kind.elf_type]) + unsigned(at) + unsigned(index)
                if kind in relocations.WITH_ADDEND:
                    record += encoding.signed(encoding.as_i32(relocation.addend))
                records.append(record)
        return bytes([number]) + encoding.sized(bytes(out)) if pieces else b"", records

    def _value(self, relocation: Relocation) -> int:
        symbol = relocation.symbol
        if symbol.kind == "type":
            return self.numbering.type_index(symbol.signature)
        if traits.relocation_kind(relocation) in relocations.TABLE_SLOTS:
            return self.numbering.slot(self._index(symbol))
        if relocations.TARGETS[relocation.kind] != "data":
            return self._index(symbol)
        start = self.addresses[self.homes[symbol]] if symbol in self.homes else 0
        return max(start + _offset(symbol) + relocation.addend, 0)

    def _index(self, symbol: Symbol) -> int:
        return 0 if symbol.kind == "table" else self.indexes[symbol.section or symbol]

    def _imports(self) -> list[bytes]:
        pages = encoding.limits(align_up(self.data_size, wasm.PAGE_SIZE) // wasm.PAGE_SIZE)
        entries = [encoding.import_entry(wasm.HOST_MODULE, wasm.MEMORY_NAME, "memory", pages)]
        for symbol in filter(self.indexes.__contains__, self.symbols):
            type = traits.type_of(symbol)
            if symbol.kind == "function":
                type = unsigned(self.numbering.type_index(type))
            names = self.object.imports.get(symbol, (wasm.HOST_MODULE, symbol.name))
            entries.append(encoding.import_entry(*names, symbol.kind, type))
        table = wasm.FUNCREF + encoding.limits(self.numbering.table_size)
        return [*entries, encoding.import_entry(wasm.HOST_MODULE, wasm.TABLE_NAME, "table", table)]

    def _exports(self) -> list[bytes]:
        return [
            encoding.export_entry(title, symbol.kind, self._index(symbol))
            for symbol, title in self.object.exports.items()
            if symbol.is_defined and traits.symbol_kind(symbol) != "data"
        ]

    def _linking(self) -> bytes:
        segments = [
            name(".data" * traits.is_array(segment) + segment.name)
            + unsigned(segment.align.bit_length() - 1)
            + unsigned(wasm.WASM_SEG_FLAG_STRINGS * segment.has_strings)
            for segment in self.segments
        ]
        starters = [
            unsigned(priority) + unsigned(self.symbols[symbol])
            for _, symbol, priority in traits.listed_functions(self.object.sections, ".init_array")
        ]
        groups: dict[str, list[bytes]] = {}
        for each in self.functions + self.globals + self.segments:
            if each.group and each.is_comdat:
                kind = _COMDAT_KINDS.get(each.kind, wasm.WASM_COMDAT_DATA)
                member = bytes([kind]) + unsigned(self.indexes[each])
                groups.setdefault(each.group, []).append(member)
        comdats = [name(title) + b"\0" + vector(members) for title, members in groups.items()]
        return (
            unsigned(wasm.LINKING_VERSION)
            + section(wasm.WASM_SYMBOL_TABLE, [self._symbol(each) for each in self.symbols])
            + section(wasm.WASM_SEGMENT_INFO, segments)
            + section(wasm.WASM_INIT_FUNCS, starters)
            + section(wasm.WASM_COMDAT_INFO, comdats)
        )

    def _symbol(self, symbol: Symbol) -> bytes:
        kind, home = traits.symbol_kind(symbol), self.homes.get(symbol)
        has_own_name = symbol in self.indexes and symbol in self.object.imports
        is_exported = symbol.is_defined and symbol in self.object.exports
        is_kept = is_exported or (home is not None and home.is_retained)
        flags = (
            _BINDINGS["weak" if symbol.is_common else symbol.binding]
            | wasm.WASM_SYM_VISIBILITY_HIDDEN * (symbol.visibility == "hidden")
            | wasm.WASM_SYM_UNDEFINED * (not symbol.is_defined)
            | wasm.WASM_SYM_EXPORTED * is_exported
            | wasm.WASM_SYM_EXPLICIT_NAME * has_own_name
            | wasm.WASM_SYM_NO_STRIP * is_kept
            | wasm.WASM_SYM_ABSOLUTE * symbol.is_absolute
        )
        record = bytes([wasm.SYMBOL_KINDS.index(kind)]) + unsigned(flags)
        if kind != "data":
            record += unsigned(self._index(symbol))
            return record + name(symbol.name) if symbol.is_defined or has_own_name else record
        place = [0 if home is None else self.indexes[home], _offset(symbol), symbol.size]
        return record + name(symbol.name) + b"".join(map(unsigned, place * symbol.is_defined))


def _offset(symbol: Symbol) -> int:
    return 0 if symbol.is_common else symbol.value
