"""Makes an Object of a relocatable module. Its DWARF is left out."""

from __future__ import annotations

from bisect import bisect_right

from tinsmith.base.errors import error
from tinsmith.base.triples import WASM32_WASI
from tinsmith.objects.model import Object, Relocation, Section, Symbol
from tinsmith.objects.relocations import wasm as relocations
from tinsmith.objects.wasm import constants as wasm
from tinsmith.objects.wasm.file import Entity, SymbolRecord, WasmFile
from tinsmith.objects.wasm.glue import add_constructor

_DROPPED = ("linking", "name", "producers", ".llvmbc", ".llvmcmd")


def read_wasm(name: str, data: bytes) -> Object:
    file = WasmFile(name, data)
    _check_supported(file)
    obj, sections = Object(name, WASM32_WASI), _sections(file)
    obj.sections = list(sections.values())
    symbols = [_symbol(obj, record, sections) for record in file.symbols]
    obj.symbols = [symbol for symbol in symbols if symbol.kind != "section"]
    for index, priority in file.constructors:
        add_constructor(obj, symbols[index], priority)
    _name_definitions(obj, sections)
    for index, number in enumerate(file.numbers):
        if number in (wasm.CODE, wasm.DATA):
            entities = file.entities["function" if number == wasm.CODE else "data"]
            pieces = [(each.start, sections[each]) for each in entities if each in sections]
            _read_relocations(file, index, pieces, symbols)
        elif file.sections[index] in sections and any(file.relocations(index)):
            title = file.sections[index].name
            raise error(f"relocations in the custom section '{title}' are not supported", name)
    return obj


def _check_supported(file: WasmFile) -> None:
    if any(section.name.startswith("dylink") for section in file.sections):
        raise error("shared libraries are not supported for WebAssembly", file.path)
    if not file.is_relocatable:
        message = "not a relocatable object: the module has no 'linking' section"
        raise error(message, file.path, "a linked module cannot be linked again; compile with -c")
    tables = [table.imported_as for table in file.entities["table"]]
    features = {
        "exception handling": file.entities["tag"],
        "a table of an object's own": any(not t or t[1] != wasm.TABLE_NAME for t in tables),
        "a memory of an object's own": wasm.MEMORY in file.numbers,
        "a start function in an object": wasm.START in file.numbers,
        "thread-local storage in shared memory": any(
            segment.flags & wasm.WASM_SEG_FLAG_TLS for segment in file.entities["data"]
        ),
    }
    for feature, is_used in features.items():
        if is_used:
            raise error(f"{feature} is not supported for WebAssembly", file.path)


def _sections(file: WasmFile) -> dict[Entity, Section]:
    customs = [
        each
        for number, each in zip(file.numbers, file.sections, strict=True)
        if number == wasm.CUSTOM and each.name not in _DROPPED
        if not each.name.startswith(("reloc.", ".debug"))
    ]
    sections: dict[Entity, Section] = {}
    for kind, entities in (
        ("code", file.entities["function"]),
        ("global", file.entities["global"]),
        ("data", file.entities["data"]),
        ("other", customs),
    ):
        for entity in entities:
            if entity.imported_as is None:
                data = file.data[entity.start : entity.end]
                section = Section(entity.name, kind, 1 << entity.align_bits, data)
                section.group = entity.group
                section.has_strings = entity.flags & wasm.WASM_SEG_FLAG_STRINGS != 0
                section.is_retained = entity.flags & wasm.WASM_SEG_FLAG_RETAIN != 0
                if kind == "data" and entity.name.startswith(".rodata"):
                    section.kind = "constant"
                elif kind == "data" and entity.name.startswith(".bss") and not data.strip(b"\0"):
                    section.kind, section.data = "zero", b""
                sections[entity] = section
    return sections


def _symbol(obj: Object, record: SymbolRecord, sections: dict[Entity, Section]) -> Symbol:
    symbol, entity = Symbol(record.name, record.binding, record.kind), record.entity or Entity()
    symbol.visibility, symbol.value, symbol.size = record.visibility, record.offset, record.size
    symbol.section = section = sections.get(entity)
    symbol.is_absolute = record.is_defined and record.entity is None
    symbol.signature = entity.type
    if record.flags & wasm.WASM_SYM_EXPORTED and record.is_defined:
        names = entity.export_names
        obj.exports[symbol] = names[0] if names and record.name not in names else record.name
    if entity.imported_as is not None:
        if entity.imported_as[0] != wasm.HOST_MODULE or record.flags & wasm.WASM_SYM_EXPLICIT_NAME:
            obj.imports[symbol] = entity.imported_as
    elif section is not None:
        section.is_retained |= record.flags & wasm.WASM_SYM_NO_STRIP != 0
        if record.kind == "function":
            symbol.size = section.size
        elif record.binding == "weak" and section.name == wasm.COMMON_PREFIX + record.name:
            symbol.section, symbol.binding, symbol.is_common = None, "global", True
            symbol.value, symbol.size = section.align, section.size
    return symbol


def _name_definitions(obj: Object, sections: dict[Entity, Section]) -> None:
    """Functions and globals are named by their symbols, so each must have one."""
    names = {symbol.section: symbol.name for symbol in reversed(obj.symbols)}
    for index, (entity, section) in enumerate(sections.items()):
        if section.kind in ("code", "global"):
            if section not in names:
                kind = "function" if section.kind == "code" else "global"
                symbol = Symbol(f".L{kind}{index}", "local", kind)
                symbol.section, symbol.signature = section, entity.type
                obj.symbols.append(symbol)
                names[section] = symbol.name
            section.name = (".text." if section.kind == "code" else ".global.") + names[section]


def _read_relocations(
    file: WasmFile, index: int, pieces: list[tuple[int, Section]], symbols: list[Symbol]
) -> None:
    starts = [start for start, _ in pieces]
    types = [Symbol("", "local", "type") for _ in file.types]
    for symbol, signature in zip(types, file.types, strict=True):
        symbol.signature = signature
    for kind, offset, target, addend in file.relocations(index):
        at = bisect_right(starts, offset) - 1
        if at < 0 or offset + kind.size > starts[at] + pieces[at][1].size:
            fault = f"{kind.name} at {offset:#x} is in no function or segment"
            raise error(f"the file is corrupt: {fault}", file.path)
        if "OFFSET" in kind.name:
            raise error(f"{kind.name} is not supported in code or data", file.path)
        start, section = pieces[at]
        if section.is_zero_filled:
            section.kind, section.data = "data", bytes(section.size)
        symbol = (types if kind is relocations.R_WASM_TYPE_INDEX_LEB else symbols)[target]
        section.relocations.append(Relocation(offset - start, kind, symbol, addend))
