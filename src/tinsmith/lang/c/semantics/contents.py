"""The bytes and entries of an Initializer while it is built. Later values override earlier ones."""

from __future__ import annotations

from typing import final

from tinsmith import cg
from tinsmith.lang.c.semantics import constants, folding, vectors
from tinsmith.lang.c.semantics.compatibility import compatible_unqualified
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.tree.expressions import (
    CompoundLiteral,
    Entry,
    Expression,
    GlobalName,
    Initializer,
    Integer,
    Sequence,
)
from tinsmith.lang.c.tree.types import ARRAY, VECTOR, Member, Type


@final
class Slot:
    """A subobject. For a bit-field, `offset` is that of its `container`."""

    def __init__(self, type: Type, offset: int, field: Member | None, container: Type) -> None:
        self.type = type
        self.offset = offset
        self.field = field
        self.container = container

    def first_bit(self) -> int:
        field = self.field
        return self.offset * 8 + (0 if field is None else field.offset * 8 + field.bit_offset)

    def moved(self, distance: int) -> Slot:
        return Slot(self.type, self.offset + distance, self.field, self.container)


@final
class Contents:
    def __init__(self, c: Checker, type: Type, is_static: bool) -> None:
        self._c = c
        self.is_static = is_static
        self.result = Initializer(type)
        self.extent = 0  # the end of the last byte that was given a value
        self._step = 8  # entries start at multiples of so many bits, until one is a bit-field
        self._position = 0  # of the latest value
        self._chosen: dict[int, dict[Type, Member]] = {}  # the member of each union at an offset

    def is_copyable(self, type: Type, value: Expression) -> bool:
        """GNU C lets a compound literal initialize a whole array."""
        is_nameless = isinstance(value, GlobalName) and value.entity.name is None
        is_literal = is_nameless or isinstance(value, CompoundLiteral)
        return is_literal and compatible_unqualified(type, value.type)

    def choose(self, union: Slot, member: Member) -> None:
        """Naming another member of a union discards what the union held."""
        unions = self._chosen.setdefault(union.offset, {})
        if unions.get(union.type.plain) is not member:
            self.clear(union)
            unions[union.type.plain] = member

    def repeat_choices(self, start: int, stride: int, count: int) -> None:
        """The further elements of a range hold the same members of unions as the first."""
        chosen = self._chosen
        candidates = list(chosen) if len(chosen) < stride else list(range(start, start + stride))
        for offset in candidates:
            if start <= offset < start + stride and offset in chosen:
                for number in range(1, count + 1):
                    chosen[offset + number * stride] = dict(chosen[offset])

    def forget_copy(self, slot: Slot) -> None:
        """As in gcc, initializing a part of a struct discards a value given for the whole."""
        entry = self.result.entries.get(slot.offset * 8) if slot.offset < self.extent else None
        if entry is not None and entry.field is None and entry.type.plain is slot.type.plain:
            del self.result.entries[slot.offset * 8]

    def clear(self, slot: Slot) -> None:
        start = slot.offset
        if start >= self.extent:
            return
        end = self.extent if slot.type.size < 0 else start + slot.type.size
        for bit in self._entries_between(start * 8, end * 8):
            del self.result.entries[bit]
        data = self.result.data
        end = min(end, len(data))
        if start < end:
            data[start:end] = bytes(end - start)

    def store(self, slot: Slot, value: Expression) -> None:
        """`value` has the slot's type."""
        self._position = value.position
        if not slot.type.is_scalar():
            self._store_aggregate(slot, value)
            return
        if self.is_static:
            value = constants.reduce(self._c, value, True)
        if self.result.entries:
            self.result.entries.pop(slot.first_bit(), None)
        if isinstance(value, Integer) and slot.field is not None:
            self._write_bits(slot.first_bit(), slot.field.bits, value.value)
        elif folding.is_number(value):
            self.write(slot.offset, constants.encode(value), value.position)
        else:
            self._add_entry(slot, value)

    def write(self, offset: int, chunk: bytes, position: int) -> None:
        data = self.result.data
        end = offset + len(chunk)
        if end > self.extent:
            self.extent = end
        if offset > len(data) and not any(chunk):
            return
        self._check_size(end, position)
        if offset > len(data):
            data.extend(bytes(offset - len(data)))
        if offset == len(data):
            data.extend(chunk)
        else:
            data[offset:end] = chunk

    def repeat(self, slots: list[Slot], stride: int, count: int) -> list[Slot]:
        """Copy the slots `count` times, `stride` bytes apart, and return slots that cover all."""
        first = slots[0]
        self._check_size(first.offset + stride * (count + 1), self._position)
        if stride == 0:
            return slots
        if len(slots) > 1 or first.field is not None or first.type.size != stride:
            copies = list(slots)
            for number in range(1, count + 1):
                for slot in slots:
                    copies.append(self._copy(slot, number * stride))
            return copies
        whole = Slot(self._span(first, stride * (count + 1)), first.offset, None, first.container)
        chunk = self._read(first.offset, stride)
        entries = [self.result.entries[bit] for bit in self._entries_in(first)]
        self.clear(whole)
        if any(chunk):
            self.write(first.offset, chunk * (count + 1), self._position)
        for entry in entries:
            for number in range(count + 1):
                self._place(entry, number * stride)
        self.extent = max(self.extent, whole.offset + whole.type.size)
        return [whole]

    def _span(self, slot: Slot, size: int) -> Type:
        span = slot.container.variant()
        span.size = size
        return span

    def _check_size(self, end: int, position: int) -> None:
        if end > cg.MAX_INITIALIZED_SIZE:
            limit = cg.MAX_INITIALIZED_SIZE
            self._c.diagnostics.fatal(position, f"an initializer covers more than {limit} bytes")

    def _copy(self, slot: Slot, distance: int) -> Slot:
        copy = slot.moved(distance)
        entries = [self.result.entries[bit] for bit in self._entries_in(slot)]
        field = slot.field
        if field is None:
            self.clear(copy)
            self.write(copy.offset, self._read(slot.offset, slot.type.size), self._position)
        else:
            bit = slot.first_bit()
            value = int.from_bytes(self._read(bit >> 3, field.bits // 8 + 2), "little") >> (bit & 7)
            self.result.entries.pop(copy.first_bit(), None)
            self._write_bits(copy.first_bit(), field.bits, value)
        for entry in entries:
            self._place(entry, distance)
        return copy

    def _place(self, entry: Entry, distance: int) -> None:
        """Add a copy of an entry that has been checked."""
        copy = Entry(entry.offset + distance, entry.type, entry.field, entry.value)
        copy.address = entry.address
        self.result.entries[_slot_of(copy).first_bit()] = copy
        self.extent = max(self.extent, copy.offset + copy.type.size)

    def _entries_in(self, slot: Slot) -> list[int]:
        start = slot.first_bit()
        return self._entries_between(
            start, start + (slot.type.size * 8 if slot.field is None else 1)
        )

    def _entries_between(self, start: int, end: int) -> list[int]:
        entries = self.result.entries
        if len(entries) * self._step < end - start:
            return [bit for bit in entries if start <= bit < end]
        return [bit for bit in range(start, end, self._step) if bit in entries]

    def _read(self, offset: int, size: int) -> bytes:
        return bytes(self.result.data[offset : offset + size]).ljust(size, b"\0")

    def _write_bits(self, bit: int, count: int, value: int) -> None:
        offset, shift = bit >> 3, bit & 7
        size = (shift + count + 7) >> 3
        mask: int = ((1 << count) - 1) << shift
        merged = int.from_bytes(self._read(offset, size), "little") & ~mask | value << shift & mask
        self.write(offset, merged.to_bytes(size, "little"), self._position)

    def _store_aggregate(self, slot: Slot, value: Expression) -> None:
        self.clear(slot)
        if self.is_static and slot.type.kind == VECTOR:
            data = vectors.constant_bytes(self._c, value)
            if data is not None:
                self.write(slot.offset, data, value.position)
                return
        inner = value.last if isinstance(value, Sequence) and not value.effects else value
        source = constants.constant_part(self._c, inner) if self.is_static else None
        if isinstance(inner, CompoundLiteral) and (self.is_static or slot.type.kind == ARRAY):
            source = inner.initializer
        if source is None:
            self._add_entry(slot, value)
            return
        self.write(slot.offset, bytes(source.data[: value.type.size]), value.position)
        self.result.prelude.extend(source.prelude)
        for entry in source.entries.values():
            self.store(_slot_of(entry).moved(slot.offset), entry.value)

    def _add_entry(self, slot: Slot, value: Expression) -> None:
        entry = Entry(slot.offset, slot.container if slot.field else slot.type, slot.field, value)
        if self.is_static:
            entry.address = constants.address_constant(value) or constants.label_difference(value)
            if entry.address is None or slot.field is not None:
                self._c.error(value.position, "initializer element is not constant")
                return
            if slot.offset < len(self.result.data):
                self.write(slot.offset, bytes(slot.type.size), value.position)
        if slot.field is not None:
            self._step = 1
        if entry.type.size == 0:
            self.result.prelude.append(value)
        else:
            self.result.entries[slot.first_bit()] = entry
            self.extent = max(self.extent, slot.offset + entry.type.size)


def _slot_of(entry: Entry) -> Slot:
    type = entry.type if entry.field is None else entry.field.type
    return Slot(type, entry.offset, entry.field, entry.type)
