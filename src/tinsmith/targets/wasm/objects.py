"""Puts function bodies and a module's data into an Object, each in a section of its own.

Only at the end is it known what type each function has. A call that assumed another goes through a
small function that drops, makes up or resizes arguments and results, or traps if a float's type
differs. The address of a label is a small number, which only `br_table` can do anything with.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi.target import align_up
from tinsmith.backend import sections
from tinsmith.backend.machine import AbstractMachine
from tinsmith.backend.section_writer import SymbolTable
from tinsmith.base.diagnostics import Diagnostics
from tinsmith.ir.function import NOWHERE, Address, Function, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.objects import model
from tinsmith.objects.relocations import wasm as relocations
from tinsmith.objects.wasm import encoding
from tinsmith.objects.wasm.constants import FEATURES, HOST_MODULE, MUTABLE_I32
from tinsmith.objects.wasm.traits import split_signature
from tinsmith.targets.wasm.body import Body, Reference, function_type
from tinsmith.targets.wasm.machine import unsupported
from tinsmith.targets.wasm.operations import type_of
from tinsmith.targets.wasm.table import I32, I64, TYPE_NAMES

# wasi-libc calls `main` by one of two names, which each have a type.
_MAIN_VOID: Final = function_type(b"", bytes([I32]))
_MAIN_ARGC_ARGV: Final = function_type(bytes([I32, I32]), bytes([I32]))
_RESIZING: Final = {(I32, I64): "i64.extend_i32_s", (I64, I32): "i32.wrap_i64"}
_STEMS: Final = {"constant": ".rodata.", "data": ".data.", "zero": ".bss."}
_ADDRESS_SPACE: Final = 1 << 32
# Atomics and thread-local variables are plain ones, which would be wrong in a shared memory.
_FEATURES: Final = ["+bulk-memory", "+nontrapping-fptoint", "+sign-ext", "-shared-mem"]


@final
class ObjectBuilder:
    def __init__(self, machine: AbstractMachine, unit: Unit, diagnostics: Diagnostics) -> None:
        self.positions: dict[model.Section, dict[int, int]] = {}  # as each body has them
        self._machine = machine
        self._unit = unit
        self._diagnostics = diagnostics
        self._object = model.Object(unit.name, machine.target.triple)
        self._symbols = SymbolTable()
        self._bodies: list[tuple[Symbol, Body]] = []
        self._labels: dict[Symbol, int] = {}
        self._adapters: dict[tuple[str, bytes], Symbol] = {}
        self._types: dict[bytes, model.Symbol] = {}

    def number_labels(self, function: Function) -> dict[Symbol, int]:
        """Give a function's labels their addresses, and return those of all the labels so far."""
        for block in function.blocks:
            if block.symbol is not None:
                self._labels[block.symbol] = len(self._labels) + 1
        return self._labels

    def add_function(self, symbol: Symbol, body: Body) -> None:
        section = model.Section(".text." + symbol.name, "code")
        self._object.sections.append(section)
        self._bodies.append((symbol, body))
        defined = self._symbols.get(symbol)
        defined.kind, defined.signature = "function", body.type
        defined.section, defined.size = section, len(body.bytes)
        self.positions[section] = body.positions

    def finish(self, has_commons: bool) -> model.Object:
        """Without `has_commons`, such a symbol gets its space here."""
        for text, position in self._unit.assembly:
            if text.strip():
                self._diagnostics.refuse(position, unsupported("assembly", position).problem)
        segments = self._lay_out_data(has_commons)
        for symbol in self._unit.symbols.values():
            target = None if symbol.alias_of is None else self._unit.resolve(symbol)
            if target is not None:
                self._define_alias(symbol, target)
        self._type_imports()
        self._name_main()
        done = 0
        while done < len(self._bodies):  # adapters are added on the way
            self._link_body(*self._bodies[done])
            done += 1
        for section, members in segments.items():
            self._fill(section, members)
        for symbol in self._unit.symbols.values():
            if symbol.name in self._symbols.by_name:
                self._describe(symbol)
        features = model.Section(FEATURES, "other", 1, encoding.features(_FEATURES))
        self._object.sections.append(features)
        self._object.symbols = list(self._symbols.by_name.values())
        return self._object

    def _lay_out_data(self, has_commons: bool) -> dict[model.Section, list[tuple[Symbol, int]]]:
        """Return each section's symbols, with their offsets."""
        segments: dict[model.Section, list[tuple[Symbol, int]]] = {}
        named: dict[str, model.Section] = {}
        entries = sections.list_entries(self._unit, self._machine)
        aliased = {symbol.alias_of for symbol in self._unit.symbols.values()}
        for index, symbol in enumerate(self._unit.data + entries):
            if has_commons and sections.is_common(symbol) and symbol not in aliased:
                common = self._symbols.get(symbol)
                common.kind, common.is_common = "data", True
                common.value, common.size = max(symbol.align, 1), symbol.size
                continue
            kind = "constant" if symbol.is_constant else "data"
            if kind == "data" and not symbol.section and sections.is_zero(symbol):
                kind = "zero"
            name = symbol.section or _STEMS[kind] + symbol.name
            section = named.get(name)
            if section is None:
                section = named[name] = model.Section(name, kind)
                self._object.sections.append(section)
            elif section.kind != kind:
                section.kind = "data"
            offset = align_up(section.size, max(symbol.align, 1))
            section.size, section.align = offset + symbol.size, max(section.align, symbol.align)
            if section.size >= _ADDRESS_SPACE:
                self._diagnostics.fatal(symbol.position, f"'{symbol.name}' does not fit in memory")
            segments.setdefault(section, []).append((symbol, offset))
            if index < len(self._unit.data):
                defined = self._symbols.get(symbol)
                defined.kind, defined.section = "data", section
                defined.value, defined.size = offset, symbol.size
        return segments

    def _define_alias(self, symbol: Symbol, target: Symbol) -> None:
        if target in self._labels:
            self._labels[symbol] = self._labels[target]
            return
        alias, real = self._symbols.get(symbol), self._symbols.get(target)
        alias.section, alias.value, alias.size = real.section, real.value, real.size
        alias.kind, alias.signature = real.kind, real.signature

    def _type_imports(self) -> None:
        """A declaration with no parameters may be C's `f()`, and then its first call knows best."""
        for _, body in self._bodies:
            for reference in body.references:
                if reference.symbol is not None and reference.type:
                    callee = self._symbols.get(reference.symbol)
                    if callee.kind == "none":
                        declared = self._declared(reference.symbol).signature
                        callee.kind, callee.signature = "function", reference.type
                        if declared is not None and declared.params:
                            callee.signature = type_of(self._machine.convention, declared)

    def _declared(self, symbol: Symbol) -> Symbol:
        """The backend has symbols of its own for helper routines."""
        return self._unit.symbols.get(symbol.name, symbol)

    def _name_main(self) -> None:
        main, defined = self._unit.symbols.get("main"), self._symbols.by_name.get("main")
        if main is None or defined is None or defined.kind != "function" or not defined.is_defined:
            return
        name = "__main_void" if defined.signature == _MAIN_VOID else "__main_argc_argv"
        known = self._symbols.by_name.get(name)
        if main.linkage == "internal" or (known is not None and known.is_defined):
            return
        entry = Symbol(name, main.linkage, NOWHERE)
        if defined.signature == _MAIN_VOID or defined.signature == _MAIN_ARGC_ARGV:
            self._define_alias(entry, main)
        else:
            self.add_function(entry, _adapter(_MAIN_ARGC_ARGV, main, defined.signature, True))
        self._describe(entry)
        self._symbols.get(entry).visibility = "hidden"

    def _link_body(self, owner: Symbol, body: Body) -> None:
        section = self._symbols.get(owner).section
        assert section is not None
        data = bytearray(body.bytes.getvalue())
        for reference in body.references:
            offset, kind, symbol = reference.offset, reference.kind, reference.symbol
            if symbol is not None and symbol in self._labels and not reference.type:
                number = self._labels[symbol] + reference.addend
                data[offset : offset + kind.size] = encoding.field(kind, number)
            else:
                target = self._target_of(owner, reference)
                section.relocations.append(model.Relocation(offset, kind, target, reference.addend))
        section.data, section.size = bytes(data), len(data)

    def _target_of(self, owner: Symbol, reference: Reference) -> model.Symbol:
        symbol, type = reference.symbol, reference.type
        if symbol is None and type:
            if type not in self._types:
                self._types[type] = model.Symbol("", "local", "type")
                self._types[type].signature = type
            return self._types[type]
        if symbol is None:
            pointer = self._symbols.by_name.get("__stack_pointer") or model.Symbol(
                "__stack_pointer"
            )
            pointer.kind, pointer.signature = "global", MUTABLE_I32
            return self._symbols.by_name.setdefault(pointer.name, pointer)
        target = self._addressed(owner, symbol, reference.addend)
        if not type or target.signature == type:
            return target
        adapter = self._adapters.get((symbol.name, type))
        if adapter is None:
            name = f".L{symbol.name}.adapter{len(self._adapters)}"
            adapter = self._adapters[symbol.name, type] = Symbol(name, "internal", NOWHERE)
            self.add_function(adapter, _adapter(type, symbol, target.signature, False))
        return self._symbols.get(adapter)

    def _addressed(self, owner: Symbol, symbol: Symbol, addend: int) -> model.Symbol:
        target, signature = self._symbols.get(symbol), self._declared(symbol).signature
        if target.kind == "none":
            target.kind = "data" if signature is None else "function"
            if signature is not None:
                target.signature = type_of(self._machine.convention, signature)
        if addend and target.kind == "function":
            self._refuse(owner, f"an offset from the function '{symbol.name}'")
        return target

    def _fill(self, section: model.Section, members: list[tuple[Symbol, int]]) -> None:
        if section.is_zero_filled:
            return
        data = bytearray(section.size)
        for symbol, start in members:
            data[start : start + len(symbol.content)] = symbol.content
            for address in symbol.addresses:
                number, at = self._resolve(section, symbol, address, start), start + address.offset
                number &= (1 << 8 * address.size) - 1
                data[at : at + address.size] = number.to_bytes(address.size, "little")
        section.data = bytes(data)
        section.relocations.sort(key=lambda relocation: relocation.offset)

    def _resolve(self, section: model.Section, owner: Symbol, address: Address, start: int) -> int:
        """Return what is known of an address in data, and leave a relocation for the rest."""
        labels, symbol, minus = self._labels, address.symbol, address.minus
        if symbol in labels and (minus is None or minus in labels):
            return labels[symbol] + address.addend - (0 if minus is None else labels[minus])
        target = self._addressed(owner, symbol, address.addend)
        if minus is not None:
            other = self._addressed(owner, minus, 0)
            if target.section is not None and target.section is other.section:
                return target.value - other.value + address.addend
            self._refuse(owner, "the difference between the addresses of two symbols")
        elif address.size < 4:
            self._refuse(owner, f"an address in {address.size} bytes")
        else:
            kind, addend = relocations.R_WASM_MEMORY_ADDR_I32, encoding.as_i32(address.addend)
            section.relocations.append(
                model.Relocation(start + address.offset, kind, target, addend)
            )
        return 0

    def _refuse(self, owner: Symbol, what: str) -> None:
        problem = unsupported(what, owner.position).problem
        self._diagnostics.refuse(owner.position, f"{problem}, as in '{owner.name}'")

    def _describe(self, symbol: Symbol) -> None:
        """Copy the attributes last of all, because a frontend may learn them after a first use."""
        described = self._symbols.get(symbol)
        section = described.section
        if symbol.linkage == "internal" and section is not None:
            described.binding = "local"
        else:
            is_weak = symbol.linkage == "weak" or (
                symbol.linkage == "common" and section is not None
            )
            described.binding = "weak" if is_weak else "global"
            described.visibility = "hidden" if symbol.visibility == "hidden" else "default"
        if section is not None:
            section.is_retained |= "used" in symbol.attributes or sections.is_retained(symbol)
            if symbol.export_name:
                self._object.exports[described] = symbol.export_name
        elif symbol.import_module or symbol.import_name:
            names = (symbol.import_module or HOST_MODULE, symbol.import_name or symbol.name)
            self._object.imports[described] = names


def _adapter(type: bytes, callee: Symbol, its_type: bytes, is_for_main: bool) -> Body:
    """Return a function of some type that calls one of another. Data has no type at all."""
    body = Body(type, [])
    given, wanted = split_signature(type)
    taken, returned = split_signature(its_type) if its_type else (b"", b"")
    pairs = [*zip(given, taken, strict=False), *zip(returned, wanted, strict=False)]
    if not its_type or any([a != b and (a, b) not in _RESIZING for a, b in pairs]):
        body.emit("unreachable")
        body.emit("end")
        return body
    for index, each in enumerate(taken):
        if index < len(given):
            body.get(index)
            if given[index] != each:
                body.emit(_RESIZING[given[index], each])
        elif is_for_main and index == 2 and each == I32:
            body.address(Symbol("environ", "external", NOWHERE))
            body.emit("i32.load", 2)
            body.unsigned(0)
        else:
            body.literal(TYPE_NAMES[each], 0)
    body.call(callee, its_type)
    if returned and not wanted:
        body.emit("drop")
    elif wanted and not returned:
        body.literal(TYPE_NAMES[wanted[0]], 0)
    elif wanted != returned:
        body.emit(_RESIZING[returned[0], wanted[0]])
    body.emit("end")
    return body
