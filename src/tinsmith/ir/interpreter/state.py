"""A running program: its memory, with the module's data in it, and its frames."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Function, Slot, Symbol, Value, slot_of, symbol_of
from tinsmith.ir.interpreter.arithmetic import normal
from tinsmith.ir.interpreter.memory import Fault, Memory, Region
from tinsmith.ir.unit import Unit

MAX_CALL_DEPTH: Final = 100_000

Datum = int | bytes
"""What crosses a call: a value, or the bytes of an aggregate."""

Host = Mapping[str, Callable[..., object]]


@final
class Frame:
    """One call of a function. `cursor` is the index in `block` of its next instruction."""

    def __init__(self, function: Function, caller: Frame | None) -> None:
        self.function = function
        self.caller = caller
        self.depth: int = 1 if caller is None else caller.depth + 1
        self.block = function.blocks[0]
        self.cursor = 0
        self.params: list[int] = []
        self.values: dict[Value, int] = {}
        self.slots: dict[Slot, int] = {}
        self.extra_arguments: list[tuple[Type, Datum]] = []
        self.regions: list[Region] = []  # those that last until it returns
        self.allocas: list[Region] = []
        self.named: dict[str, int] = {}  # addresses that are made when first asked for
        self.starts_coroutine = False
        self.has_ended = False
        if self.depth > MAX_CALL_DEPTH:
            raise Fault(f"calls are nested more than {MAX_CALL_DEPTH} deep")

    def instruction(self) -> Value:
        """Return the instruction that it is running, or waiting in."""
        return self.block.values[self.cursor - 1]


@final
class State:
    """There is one thread, so a thread-local symbol is data like any other."""

    def __init__(self, unit: Unit, target: Target, host: Host) -> None:
        self.unit = unit
        self.target = target
        self.word = target.size_type
        self.host = host
        self.memory = Memory(self.word.bits)
        self.frame: Frame | None = None
        self.result: Datum = 0  # of the outermost call, once `frame` is None
        self.contexts: dict[int, object] = {}  # what `setjmp` and the coroutines saved, by address
        self.steps = 0
        self._addresses: dict[Symbol, int] = {}
        self._place_code()
        self._place_data()

    def address_of(self, symbol: Symbol) -> int:
        if symbol not in self._addresses:
            real = self.unit.resolve(symbol)
            if real is not None:
                self._addresses[symbol] = self._addresses[real]
            elif symbol.linkage == "weak" and symbol.name not in self.host:
                self._addresses[symbol] = 0
            else:
                name = f"'{symbol.name}', which the module does not define"
                self._addresses[symbol] = self.memory.name(name, symbol).start
        return self._addresses[symbol]

    def operand(self, frame: Frame, value: Value) -> int:
        if value.op is op.CONST:
            return value.imm
        if value.op is op.SYMBOL:
            return self.address_of(symbol_of(value))
        if value.op is not op.SLOT:
            return frame.values[value]
        slot = slot_of(value)
        if slot not in frame.slots:
            name = f"the slot '{slot.name}'" if slot.name else "a slot"
            frame.regions.append(self.memory.allocate(slot.size, slot.align, name))
            frame.slots[slot] = frame.regions[-1].start
        return frame.slots[slot]

    def load(self, type: Type, address: int) -> int:
        bits = int.from_bytes(self.memory.read(address, self.width(type)), "little")
        if type is types.I1 and bits > 1:
            raise Fault(f"the byte {bits} is not an i1")
        return normal(type, self.word, bits)

    def store(self, type: Type, address: int, number: int) -> None:
        self.memory.write(address, self.to_bytes(type, number))

    def to_bytes(self, type: Type, number: int) -> bytes:
        size = self.width(type)
        return (number & ((1 << 8 * size) - 1)).to_bytes(size, "little")

    def width(self, type: Type) -> int:
        """Return the bytes that a value takes, without the padding of an f80 or of odd lanes."""
        return ((type.bits or self.word.bits) + 7) >> 3

    def end(self, frame: Frame) -> None:
        frame.has_ended = True
        for region in frame.allocas[::-1] + frame.regions[::-1]:
            self.memory.free(region)

    def _place_code(self) -> None:
        for function in self.unit.functions:
            self._place_name(function.symbol, function)
            for block in function.blocks:
                if block.symbol is not None:
                    self._place_name(block.symbol, block)

    def _place_name(self, symbol: Symbol, meaning: object) -> None:
        self._addresses[symbol] = self.memory.name(f"the code at '{symbol.name}'", meaning).start

    def _place_data(self) -> None:
        regions = [self.memory.allocate(s.size, s.align, f"'{s.name}'") for s in self.unit.data]
        for symbol, region in zip(self.unit.data, regions, strict=True):
            self._addresses[symbol] = region.start
        for symbol, region in zip(self.unit.data, regions, strict=True):
            self.memory.write(region.start, symbol.content)
            for address in symbol.addresses:
                number = self.address_of(address.symbol) + address.addend
                if address.minus is not None:
                    number -= self.address_of(address.minus)
                self.store(types.integer_type(address.size), region.start + address.offset, number)
            region.is_writable = not symbol.is_constant
