"""Converts between Python's values and the program's, for arguments, results and host functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.base.errors import Error
from tinsmith.base.limits import MAX_NESTING
from tinsmith.ir import folding
from tinsmith.ir.floats import Float
from tinsmith.ir.interpreter.arithmetic import normal
from tinsmith.ir.interpreter.memory import Fault, Region
from tinsmith.ir.interpreter.state import Datum, State


@final
class Pointer:
    """An address in the interpreter's memory."""

    def __init__(self, state: State, address: int) -> None:
        self._state = state
        self.address = address

    def read(self, size: int) -> bytes:
        try:
            return self._state.memory.read(self.address, size)
        except Fault as fault:
            raise Error(f"read: {fault}") from None

    def write(self, data: bytes) -> None:
        try:
            self._state.memory.write(self.address, data)
        except Fault as fault:
            raise Error(f"write: {fault}") from None

    def string(self) -> bytes:
        """Return the bytes before the first zero."""
        length = 0
        while (self + length).read(1) != b"\0":
            length += 1
        return self.read(length)

    def __add__(self, count: int) -> Pointer:
        return Pointer(self._state, self.address + count)

    def __repr__(self) -> str:
        return f"<Pointer {self.address:#x}>"


@final
class Converter:
    """A buffer is copied into the program's memory, and `write_back` copies it out again."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._buffers: dict[int, tuple[memoryview, Region]] = {}

    def from_python(self, type: Type, value: object) -> Datum:
        if not type.is_aggregate and type.kind != types.VECTOR:
            return self._scalar(type, value)
        bits = self._pack(type, value, 0)
        return (
            bits.to_bytes(self._state.target.size_of(type), "little") if type.is_aggregate else bits
        )

    def to_python(self, type: Type, datum: Datum) -> object:
        bits = datum if isinstance(datum, int) else int.from_bytes(datum, "little")
        return None if type is types.VOID else self._unpack(type, bits, 0)

    def write_back(self) -> None:
        for view, region in self._buffers.values():
            if region.is_writable and region.content:
                view[:] = region.content

    def _scalar(self, type: Type, value: object) -> int:
        if type.kind == types.FLOAT and isinstance(value, (int, float, Float)):
            return Float.of(type, value).bits
        if type.kind != types.FLOAT and isinstance(value, int):
            return _fitted(type, type.bits or self._state.word.bits, value)
        if type.kind == types.POINTER:
            if value is None or isinstance(value, Pointer):
                return 0 if value is None else value.address
            return self._buffer(value)
        raise TypeError(f"expected {type.name}, but got {value!r:.60}")

    def _buffer(self, value: object) -> int:
        if id(value) not in self._buffers:
            view = memoryview(value).cast("B")  # type: ignore[arg-type]
            data = bytes(view) + (b"\0" if isinstance(value, bytes) else b"")
            region = self._state.memory.allocate(len(data), 16, "a buffer")
            self._state.memory.write(region.start, data)
            region.is_writable = not view.readonly
            self._buffers[id(value)] = view, region
        return self._buffers[id(value)][1].start

    def _pack(self, type: Type, value: object, depth: int) -> int:
        """Return the bits of an object in memory."""
        if type.is_union:
            if not isinstance(value, bytes) or len(value) != self._state.target.size_of(type):
                raise TypeError(f"expected the bytes of {type.name}, but got {value!r:.60}")
            return int.from_bytes(value, "little")
        if type.kind < types.VECTOR:
            return int.from_bytes(self._state.to_bytes(type, self._scalar(type, value)), "little")
        parts = self._parts(type, depth)
        if not isinstance(value, Sequence) or len(value) != len(parts):
            raise TypeError(f"expected {len(parts)} items for {type.name}, but got {value!r:.60}")
        bits = 0
        for (part, start, width), item in zip(parts, value, strict=True):
            if width and isinstance(item, int):
                bits |= folding.unsigned(width, _fitted(part, width, item)) << start
            else:
                bits |= self._pack(part, item, depth + 1) << start
        return bits

    def _unpack(self, type: Type, bits: int, depth: int) -> object:
        state = self._state
        if type.is_union:
            size = state.target.size_of(type)
            return (bits & ((1 << 8 * size) - 1)).to_bytes(size, "little")
        if type.kind >= types.VECTOR:
            items = []
            for part, start, width in self._parts(type, depth):
                rest = bits >> start
                items.append(
                    _integer(part, width, rest) if width else self._unpack(part, rest, depth + 1)
                )
            return tuple(items)
        if type.kind == types.INTEGER:
            return _integer(type, type.bits, bits)
        number = normal(type, state.word, bits)
        if type.kind == types.FLOAT:
            return Float(type, number).to_float()
        return Pointer(state, number) if number else None

    def _parts(self, type: Type, depth: int) -> list[tuple[Type, int, int]]:
        """Return each member's type and first bit, and its width if it is a bit-field."""
        target = self._state.target
        if depth > MAX_NESTING:
            raise Fault(f"a type is nested more than {MAX_NESTING} deep")
        if type.kind != types.RECORD and type.element is not None:
            stride = 8 * target.size_of(type.element)
            return [(type.element, index * stride, 0) for index in range(type.count)]
        return [
            (field.type, 8 * place.offset + place.bit_offset, field.bits or 0)
            for field, place in zip(type.fields, target.layout(type).fields, strict=True)
            if field.bits is None or (field.bits and field.name)
        ]


def _fitted(type: Type, width: int, number: int) -> int:
    """As for a constant, an integer may be given signed or unsigned, unless it is marked."""
    if not (0 if type.is_unsigned else -(1 << (width - 1))) <= number < 1 << width:
        raise OverflowError(f"{number} does not fit in {width} bits of {type.name}")
    return folding.wrap(width, number)


def _integer(type: Type, width: int, bits: int) -> int:
    pattern = bits & ((1 << width) - 1)
    if type.plain() is types.I1:
        return bool(pattern)
    return pattern if type.is_unsigned else pattern - (pattern >> (width - 1) << width)
