"""Prints functions and data in the GNU assembler's syntax."""

from __future__ import annotations

from typing import Final, final

from tinsmith.backend import sections
from tinsmith.backend.instructions import LABEL, MachineFunction
from tinsmith.backend.machine import Machine
from tinsmith.backend.names import Names, quoted
from tinsmith.ir.function import Address, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.opt.options import Listener

_SECTION_FLAGS: Final = {
    "code": '"ax",@progbits',
    "constant": '"a",@progbits',
    "data": '"aw",@progbits',
    "zero": '"aw",@nobits',
    "thread_data": '"awT",@progbits',
    "thread_zero": '"awT",@nobits',
    "init_array": '"aw",@init_array',
    "fini_array": '"aw",@fini_array',
    "preinit_array": '"aw",@preinit_array',
    "note": '"a",@note',
}
_INTEGER_DIRECTIVES: Final = {1: ".byte", 2: ".short", 4: ".long", 8: ".quad"}
_BYTES_PER_LINE: Final = 32


@final
class AssemblyWriter:
    def __init__(self, machine: Machine, unit: Unit, listener: Listener | None) -> None:
        self._listener = listener
        self._literals: set[str] = set()
        self._machine = machine
        self._unit = unit
        self._names = Names()
        self._lines: list[str] = []
        self._section = ""

    def add_function(self, function: MachineFunction) -> None:
        symbol, names, lines = function.symbol, self._names, self._lines
        names.start_function()
        self._enter(sections.code_section(symbol), "code")
        self._start(symbol, max(symbol.align, function.align), "function")
        listing: list[tuple[str, int]] = []
        for instruction in function.code:
            if instruction.form is not LABEL:
                listing.append(
                    ("\t" + self._machine.print(instruction, names), instruction.position)
                )
                continue
            if instruction.size:
                listing.append((f"\t.balign\t{instruction.size}", 0))
            listing.append((f"{names.label(instruction.imm)}:", 0))
        lines.extend([line for line, _ in listing])
        if self._listener is not None:
            self._listener(symbol.name, listing)
        lines.append(f"\t.size\t{names.symbol(symbol)}, .-{names.symbol(symbol)}")
        for label, name in function.named_labels:
            lines.append(f"\t.set\t{names.symbol(name)}, {names.label(label)}")
        for literal in function.literals:
            if literal.name not in self._literals:
                self._literals.add(literal.name)
                self._enter(".rodata", "constant")
                self._add_data(literal)
        for table in function.tables:
            self._enter(".rodata", "constant")
            self._start(table.symbol, 4, "object")
            start = names.symbol(table.symbol)
            lines.extend([f"\t.long\t{names.label(label)}-{start}" for label in table.labels])

    def finish(self) -> str:
        for group in sections.data_sections(self._unit, self._machine.target.pointer_size):
            self._enter(group.name, group.kind)
            for symbol in group.symbols:
                self._add_data(symbol)
        self._lines.append("")
        for symbol in self._unit.symbols.values():
            if symbol.is_defined or symbol.name in self._names.used:
                self._describe(symbol)
        self._lines.append('\t.section\t.note.GNU-stack,"",@progbits\n')
        return "\n".join(self._lines).lstrip("\n")

    def _enter(self, name: str, kind: str) -> None:
        if name != self._section:
            self._section = name
            self._lines.append(f"\n\t.section\t{quoted(name)},{_SECTION_FLAGS[kind]}")

    def _start(self, symbol: Symbol, align: int, kind: str) -> None:
        name = self._names.symbol(symbol)
        if align > 1:
            self._lines.append(f"\t.balign\t{align}")
        if not symbol.name.startswith(".L"):
            self._lines.append(f"\t.type\t{name}, @{kind}")
        self._lines.append(f"{name}:")

    def _add_data(self, symbol: Symbol) -> None:
        self._start(symbol, symbol.align, "object")
        by_offset = {address.offset: address for address in symbol.addresses}
        done = 0
        for offset in sorted(by_offset):
            self._add_bytes(symbol.content[done:offset], offset - done)
            self._add_address(by_offset[offset])
            done = offset + by_offset[offset].size
        self._add_bytes(symbol.content[done:], symbol.size - done)
        if not symbol.name.startswith(".L"):
            self._lines.append(f"\t.size\t{self._names.symbol(symbol)}, {symbol.size}")

    def _add_bytes(self, content: bytes, size: int) -> None:
        content = content.rstrip(b"\0")
        for start in range(0, len(content), _BYTES_PER_LINE):
            text = "".join([_escape(byte) for byte in content[start : start + _BYTES_PER_LINE]])
            self._lines.append(f'\t.ascii\t"{text}"')
        if size > len(content):
            self._lines.append(f"\t.zero\t{size - len(content)}")

    def _add_address(self, address: Address) -> None:
        text = self._names.symbol(address.symbol)
        if address.minus is not None:
            text += "-" + self._names.symbol(address.minus)
        if address.addend:
            text += f"{address.addend:+}"
        self._lines.append(f"\t{_INTEGER_DIRECTIVES[address.size]}\t{text}")

    def _describe(self, symbol: Symbol) -> None:
        name, lines = self._names.symbol(symbol), self._lines
        if symbol.alias_of is not None:
            lines.append(f"\t.set\t{name}, {self._names.symbol(symbol.alias_of)}")
        if symbol.linkage == "weak":
            lines.append(f"\t.weak\t{name}")
        elif symbol.is_defined and sections.is_common(symbol):
            lines.append(f"\t.comm\t{name}, {symbol.size}, {max(symbol.align, 1)}")
        elif symbol.is_defined and symbol.linkage != "internal":
            lines.append(f"\t.globl\t{name}")
        if symbol.visibility != "default" and symbol.linkage != "internal":
            lines.append(f"\t.{symbol.visibility}\t{name}")


def _escape(byte: int) -> str:
    return chr(byte) if 32 <= byte < 127 and byte != 34 and byte != 92 else f"\\{byte:03o}"
