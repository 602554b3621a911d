"""Applies the relocations, and writes the module."""

from __future__ import annotations

from tinsmith.linker import symbols
from tinsmith.linker.context import Piece
from tinsmith.linker.image import UNDEFINED, OutputSection
from tinsmith.linker.wasm.context import WasmLink, kind_of
from tinsmith.linker.wasm.exports import exports_memory
from tinsmith.objects.model import Relocation, Symbol
from tinsmith.objects.relocations import wasm as relocations
from tinsmith.objects.wasm import constants as wasm
from tinsmith.objects.wasm import encoding, traits
from tinsmith.objects.wasm.encoding import section, unsigned
from tinsmith.objects.wasm.file import Cursor

_LONGEST_STORED_GAP = 4096  # between the bytes of one segment


def write_module(state: WasmLink) -> bytes:
    return _Writer(state).write()


class _Writer:
    def __init__(self, state: WasmLink) -> None:
        self.state = state
        self.numbering = encoding.Numbering()
        self.pieces: dict[OutputSection, list[Piece]] = {state.functions: [], state.globals: []}
        for piece in state.link.pieces:
            self.pieces.setdefault(piece.output, []).append(piece)
        self.owners = {unit: traits.owners(unit.object) for unit in state.link.units}

    def write(self) -> bytes:
        state, numbering = self.state, self.numbering
        functions = self.pieces[state.functions]
        types = [numbering.type_index(traits.type_of(self._owner(each))) for each in functions]
        code = [encoding.sized(self._relocated(piece)) for piece in functions]
        variables = [
            self._owner(piece).signature + self._relocated(piece)
            for piece in self.pieces[state.globals]
        ]
        data = self._segments()
        exports = self._exports(variables)
        table, memory = self._table(), self._memory()
        imports = self._imports(table, memory)
        parts = [
            wasm.HEADER,
            numbering.type_section(),
            section(wasm.IMPORT, imports),
            section(wasm.FUNCTION, [unsigned(index) for index in types]),
            section(wasm.TABLE, [] if state.settings.import_table else [table]),
            section(wasm.MEMORY, [] if state.settings.import_memory else [memory]),
            section(wasm.GLOBAL, variables),
            section(wasm.EXPORT, exports),
            numbering.element_section(),
            section(wasm.CODE, code),
            section(wasm.DATA, data),
        ]
        for title, output in state.link.tables.items():
            if title != wasm.FEATURES:
                contents = b"".join(piece.data for piece in self.pieces[output])
                parts.append(encoding.custom_section(title, contents))
        if not state.link.options.strip:
            parts.append(encoding.custom_section("name", self._names()))
        if wasm.FEATURES in state.link.tables:
            used = _used_features(self.pieces[state.link.tables[wasm.FEATURES]])
            parts.append(encoding.custom_section(wasm.FEATURES, encoding.features(used)))
        return b"".join(parts)

    def _owner(self, piece: Piece) -> Symbol:
        return self.owners[piece.unit][piece.section]

    def _relocated(self, piece: Piece) -> bytes:
        out = bytearray(piece.data)
        for relocation in piece.relocations:
            kind, at = relocation.kind, relocation.offset
            out[at : at + kind.size] = encoding.field(kind, self._value(piece, relocation))
        return bytes(out)

    def _value(self, piece: Piece, relocation: Relocation) -> int:
        symbol, kind = relocation.symbol, traits.relocation_kind(relocation)
        if symbol.kind == "type":
            return self.numbering.type_index(symbol.signature)
        target = symbols.target_of(self.state.link, piece.unit, symbol)
        if kind in relocations.FUNCTION_INDEXES:
            target = self.state.stubs.get(symbol, target)
        address = symbols.own_address(target)
        if kind in relocations.TABLE_SLOTS:
            address = 0 if target.state == UNDEFINED else self.numbering.slot(address)
        elif kind is relocations.R_WASM_MEMORY_ADDR_LOCREL_I32:
            address -= piece.address + relocation.offset
        return address + relocation.addend

    def _segments(self) -> list[bytes]:
        """A module's own memory starts as zeros, but one that it imports may hold anything."""
        is_zeroed = not self.state.settings.import_memory
        runs: list[tuple[int, bytearray]] = []
        for output in self.state.link.image.sections:
            for piece in self.pieces[output] if output.kind == "data" else []:
                data = self._relocated(piece)
                data = data.rstrip(b"\0") if is_zeroed else data.ljust(piece.size, b"\0")
                if not data:
                    continue
                if not runs or piece.address - runs[-1][0] - len(runs[-1][1]) > _LONGEST_STORED_GAP:
                    runs.append((piece.address, bytearray()))
                start, run = runs[-1]
                run += bytes(piece.address - start - len(run)) + data
        return [encoding.data_segment(start, bytes(run)) for start, run in runs]

    def _exports(self, variables: list[bytes]) -> list[bytes]:
        """Data is exported as a global that holds its address, which is added to `variables`."""
        entries = [encoding.export_entry("memory", "memory", 0)] * exports_memory(self.state)
        for name, target in self.state.exports.items():
            kind, index = kind_of(target), symbols.own_address(target)
            if kind == "data":
                variables.append(wasm.CONSTANT_I32 + encoding.constant(index))
                kind, index = "global", self.state.globals.address + len(variables) - 1
            entries.append(encoding.export_entry(name, kind, index))
        return entries

    def _table(self) -> bytes:
        size, settings = self.numbering.table_size, self.state.settings
        can_grow = settings.growable_table or settings.import_table
        return wasm.FUNCREF + encoding.limits(size, None if can_grow else size)

    def _memory(self) -> bytes:
        largest = self.state.settings.max_memory
        pages = self.state.memory_size // wasm.PAGE_SIZE
        return encoding.limits(pages, None if largest is None else largest // wasm.PAGE_SIZE)

    def _imports(self, table: bytes, memory: bytes) -> list[bytes]:
        entries = []
        if self.state.settings.import_memory:
            entries.append(encoding.import_entry(wasm.HOST_MODULE, "memory", "memory", memory))
        if self.state.settings.import_table:
            entries.append(encoding.import_entry(wasm.HOST_MODULE, wasm.TABLE_NAME, "table", table))
        for each in self.state.imports.values():
            is_function = each.kind == "function"
            type = unsigned(self.numbering.type_index(each.type)) if is_function else each.type
            entries.append(encoding.import_entry(each.module, each.name, each.kind, type))
        return entries

    def _names(self) -> bytes:
        state, parts = self.state, []
        for number, kind, output in (
            (wasm.FUNCTION_NAMES, "function", state.functions),
            (wasm.GLOBAL_NAMES, "global", state.globals),
        ):
            names = [target.name for target in state.imports if target.kind == kind]
            names += [self._owner(piece).name for piece in self.pieces[output]]
            entries = [unsigned(index) + encoding.name(name) for index, name in enumerate(names)]
            parts.append(section(number, entries))
        return b"".join(parts)


def _used_features(pieces: list[Piece]) -> list[str]:
    """Tools such as wasm-opt accept only the instructions that these name."""
    used: set[str] = set()
    for data, path in {piece.data: piece.unit.name for piece in pieces}.items():
        part = Cursor(path, data, f"the section '{wasm.FEATURES}'", 0, len(data))
        entries = [(part.take(1), part.name()) for _ in part.items()]
        used.update("+" + name for sign, name in entries if sign != b"-")
    return sorted(used)
