"""Puts encoded functions and a module's data into an Object."""

from __future__ import annotations

from typing import final

from librt.strings import write_i32_le

from tinsmith.abi.target import align_up
from tinsmith.backend import sections
from tinsmith.backend.instructions import JumpTable, MachineFunction
from tinsmith.backend.machine import Machine
from tinsmith.backend.section_writer import SectionWriter, SymbolTable
from tinsmith.base.diagnostics import Diagnostics
from tinsmith.ir.function import NOWHERE, Address, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.objects import model


@final
class ObjectWriter:
    def __init__(self, machine: Machine, unit: Unit, diagnostics: Diagnostics) -> None:
        self._machine = machine
        self._unit = unit
        self._diagnostics = diagnostics
        self._symbols = SymbolTable()
        self._sections: dict[str, SectionWriter] = {}

    def add_function(self, function: MachineFunction) -> None:
        symbol = function.symbol
        text = self._section(sections.code_section(symbol), "code")
        text.align(max(symbol.align, function.align), self._machine.code_padding)
        start = len(text.bytes)
        offsets = self._machine.encode(function, text)
        text.define(symbol, start, len(text.bytes) - start)
        for label, name in function.named_labels:
            text.define(name, offsets[label])
        for literal in function.literals:
            if self._symbols.get(literal).section is None:
                self._add_data(self._section(".rodata", "constant"), literal)
        if function.tables:
            origin = Symbol(f".Lstart.{text.section.name}", "internal", NOWHERE)
            text.define(origin, 0)
            for table in function.tables:
                self._add_table(table, origin, offsets)

    def finish(self) -> model.Object:
        groups = sections.data_sections(self._unit, self._machine.target.pointer_size)
        for group in groups:
            section = self._section(group.name, group.kind)
            for symbol in group.symbols:
                self._add_data(section, symbol)
        for symbol in self._unit.symbols.values():
            is_dropped = symbol.signature is not None and symbol.alias_of is None  # if not emitted
            if (symbol.is_defined and not is_dropped) or symbol.name in self._symbols.by_name:
                self._define_alias(symbol)
        for group in groups:
            for symbol in group.symbols:
                for address in symbol.addresses:
                    self._add_address(self._sections[group.name], symbol, address)
        for symbol in self._unit.symbols.values():
            if symbol.name in self._symbols.by_name:
                _describe(self._symbols.get(symbol), symbol)
        result = model.Object(self._unit.name, self._machine.target.triple)
        result.sections = [section.finish() for section in self._sections.values()]
        result.symbols = list(self._symbols.by_name.values())
        return result

    def _section(self, name: str, kind: str) -> SectionWriter:
        section = self._sections.get(name)
        if section is None:
            section = self._sections[name] = SectionWriter(name, kind, self._symbols)
        return section

    def _add_table(self, table: JumpTable, origin: Symbol, offsets: list[int]) -> None:
        section = self._section(".rodata", "constant")
        section.align(4)
        start = len(section.bytes)
        section.define(table.symbol, start)
        kind = self._machine.data_relocation(4, True)
        assert kind is not None
        for label in table.labels:
            here = len(section.bytes)
            section.relocate(here, kind, origin, offsets[label] + here - start)
            write_i32_le(section.bytes, 0)

    def _add_data(self, writer: SectionWriter, symbol: Symbol) -> None:
        section = writer.section
        align = max(symbol.align, 1)
        if section.kind.endswith("zero"):
            section.align = max(section.align, align)
            writer.define(symbol, align_up(section.size, align), symbol.size)
            section.size = align_up(section.size, align) + symbol.size
        else:
            writer.align(align)
            writer.define(symbol, len(writer.bytes), symbol.size)
            writer.bytes.write(symbol.content)
            writer.bytes.write(bytes(symbol.size - len(symbol.content)))

    def _define_alias(self, symbol: Symbol) -> None:
        alias = self._symbols.get(symbol)
        target = self._unit.resolve(symbol)
        if target is not None and target is not symbol:
            real = self._symbols.get(target)
            alias.section, alias.value, alias.size = real.section, real.value, real.size

    def _add_address(self, section: SectionWriter, owner: Symbol, address: Address) -> None:
        offset = self._symbols.get(owner).value + address.offset
        addend = address.addend
        if address.minus is not None:
            plus, minus = self._symbols.get(address.symbol), self._symbols.get(address.minus)
            if minus.section is not None and minus.section is plus.section:
                section.patch(offset, address.size, plus.value - minus.value + addend)
                return
            if minus.section is not section.section:
                problem = "subtracts an address from another section"
                self._diagnostics.fatal(owner.position, f"'{owner.name}' {problem}")
            addend += offset - minus.value
        kind = self._machine.data_relocation(address.size, address.minus is not None)
        if kind is None:
            problem = f"an address in {address.size} bytes is not supported"
            self._diagnostics.fatal(owner.position, f"{problem}, as in '{owner.name}'")
        section.patch(offset, address.size, 0)
        section.relocate(offset, kind, address.symbol, addend)


def _describe(described: model.Symbol, symbol: Symbol) -> None:
    """Copy the attributes last of all, because a frontend may learn them after a first use."""
    is_local = symbol.linkage == "internal" and symbol.is_defined
    described.binding = "local" if is_local else "weak" if symbol.linkage == "weak" else "global"
    described.visibility = "default" if is_local else symbol.visibility
    if symbol.is_thread_local:
        described.kind = "thread"
    elif symbol.is_defined:
        described.kind = "data" if symbol.signature is None else "function"
    if symbol.is_defined and described.section is None:
        described.is_common = True
        described.value, described.size = max(symbol.align, 1), symbol.size
