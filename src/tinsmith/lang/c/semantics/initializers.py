"""Builds an Initializer from braces, designators and values, in the order they are parsed.

A stack of frames holds the "current object" of C17 6.7.9. Numbers go straight into the bytes, so
a long table keeps no tree.
"""

from __future__ import annotations

from typing import final

from tinsmith.lang.c.semantics import access, constants, folding
from tinsmith.lang.c.semantics.compatibility import compatible_unqualified
from tinsmith.lang.c.semantics.contents import Contents, Slot
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.conversions import INITIALIZING, coerce, refuse_opaque
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.expressions import Assign, Expression, Initializer, String
from tinsmith.lang.c.tree.types import (
    ARRAY,
    INTEGER,
    INVALID,
    OPAQUE,
    STRUCT,
    UNION,
    VECTOR,
    Type,
    array_of,
)


@final
class _Frame:
    """An object that is being filled. `index` is that of its next element or member."""

    def __init__(self, slot: Slot, is_braced: bool) -> None:
        self.slot = slot
        self.is_braced = is_braced
        self.index = 0
        self.holds_string = False
        self.repeats = 0  # further elements that a `[first ... last]` designator covers


@final
class InitializerBuilder:
    def __init__(self, c: Checker, type: Type, is_static: bool) -> None:
        self._c = c
        self._type = type
        self._contents = Contents(c, type, is_static)
        self._frames: list[_Frame] = []
        self._length = 0  # of the outermost array, so far
        self._ranges = 0  # how many frames have repeats
        self._is_designated = False
        self._is_empty = False  # while the slot for a `{}` is looked for
        self._is_astray = False  # after a bad designator, until its value is past

    def finish(self, position: int) -> Initializer:
        result = self._contents.result
        type = self._type
        if type.kind == ARRAY and type.length < 0 and not type.has_variable_size:
            result.type = array_of(type.base, self._length)
        result.size = max(result.type.size, self._contents.extent)
        if result.size > self._c.types.largest_size:
            self._c.error(position, "size of array is too large")
        return result

    def open_brace(self, position: int, is_empty: bool) -> None:
        self._is_empty = is_empty
        slot = self._next_slot(position, True)
        self._is_empty = False
        if slot is None:
            slot = Slot(self._c.types.invalid, 0, None, self._type)
        elif slot.type.is_scalar() and self._frames:
            self._c.warn(position, "", "braces around scalar initializer")
        elif slot.type.kind == OPAQUE:
            slot.type = refuse_opaque(self._c, slot.type, position).type
        elif not slot.type.is_scalar():
            self._contents.clear(slot)
        self._frames.append(_Frame(slot, True))
        self._is_designated = self._is_astray = False

    def close_brace(self) -> None:
        self._return_to_brace()
        self._advance(self._frames.pop().slot)

    def add(self, value: Expression) -> None:
        slot = self._string_slot(value) or self._next_slot(value.position, False)
        while slot is not None and not self._takes(slot.type, value):
            if not self._frames:
                self._c.error(value.position, "invalid initializer", "put the values in braces")
                return
            self._contents.forget_copy(slot)
            frame = _Frame(slot, False)
            self._frames.append(frame)
            if self._is_full(frame):
                self._excess(slot.type, value.position)
                self._advance(self._frames.pop().slot)
                return
            slot = self._current(frame, value.position)
        self._is_designated = self._is_astray = False
        if slot is not None:
            self._store(slot, value)
            self._advance(slot)

    def designate_member(self, name: Name, position: int) -> None:
        frame = self._begin_designator(position)
        if frame is not None and not frame.slot.type.is_record():
            self._go_astray(position, "field name not in record or union initializer")
        while frame is not None and not self._is_astray:
            member = access.find_member(self._c, frame.slot.type, name, position)
            if member is None:
                self._is_astray = True
                return
            frame.index = member.index
            if member.name is not None:
                return
            frame = self._begin_designator(position)

    def designate_index(self, first: Expression, last: Expression | None) -> None:
        c, position = self._c, first.position
        frame = self._begin_designator(position)
        complaint = "nonconstant array index in initializer"
        low = constants.require_integer(c, first, complaint)
        high = low if last is None else constants.require_integer(c, last, complaint)
        if frame is None or low is None or high is None:
            self._is_astray = True
            return
        type = frame.slot.type
        if type.kind != ARRAY:
            self._go_astray(position, "array index in non-array initializer")
        elif low < 0 or 0 <= type.length <= high or high > c.types.largest_size:
            self._go_astray(position, "array index in initializer exceeds array bounds")
        elif high < low:
            self._go_astray(position, "empty index range in initializer")
        else:
            frame.index, frame.repeats = low, high - low
            self._ranges += 1 if frame.repeats else 0

    def _go_astray(self, position: int, message: str) -> None:
        self._c.error(position, message)
        self._is_astray = True

    def _begin_designator(self, position: int) -> _Frame | None:
        """Return the frame that the next designator chooses in."""
        if self._is_astray:
            return None
        if self._is_designated:
            slot = self._current(self._frames[-1], position)
            self._contents.forget_copy(slot)
            self._frames.append(_Frame(slot, False))
        else:
            self._return_to_brace()
        self._is_designated = True
        self._is_astray = self._frames[-1].slot.type.kind == INVALID
        return None if self._is_astray else self._frames[-1]

    def _return_to_brace(self) -> None:
        while not self._frames[-1].is_braced:
            self._frames.pop()

    def _is_full(self, frame: _Frame) -> bool:
        type = frame.slot.type
        if type.kind == ARRAY or type.kind == VECTOR:
            return 0 <= type.length <= frame.index
        if not type.is_record():
            return frame.index > 0 and type.kind != INVALID
        members = type.members()
        while frame.index < len(members) and members[frame.index].is_padding():
            frame.index += 1
        return frame.index >= len(members)

    def _next_slot(self, position: int, is_group: bool) -> Slot | None:
        frames = self._frames
        if not frames:
            return Slot(self._type, 0, None, self._type)
        if self._is_astray:
            return None
        while self._is_full(frames[-1]):
            if frames[-1].holds_string:
                self._c.error(position, "excess elements after the string in an array initializer")
                return None
            if frames[-1].is_braced and is_group and frames[-1].slot.type.is_record():
                self._c.error(position, "extra brace group at end of initializer")
                return None
            if frames[-1].is_braced:
                self._excess(frames[-1].slot.type, position)
                return None
            frames.pop()
            self._step(frames[-1])
        return self._current(frames[-1], position)

    def _current(self, frame: _Frame, position: int) -> Slot:
        whole = frame.slot
        type = whole.type
        if type.kind == ARRAY or type.kind == VECTOR:
            if frame is self._frames[0]:
                self._length = max(self._length, frame.index + frame.repeats + 1)
            return Slot(type.base, whole.offset + frame.index * type.base.size, None, type)
        if not type.is_record():
            return Slot(type, whole.offset, whole.field, whole.container)
        member = type.members()[frame.index]
        if type.kind == UNION:
            self._contents.choose(whole, member)
        if member.bits >= 0:
            return Slot(member.type, whole.offset, member, type)
        if member.type.size < 0 and not self._can_grow():
            if self._is_empty and self._contents.is_static:
                return Slot(array_of(member.type.base, 0), whole.offset + member.offset, None, type)
            context = "in a nested context" if self._contents.is_static else "that is not static"
            self._c.error(position, f"initialization of a flexible array member {context}")
            return Slot(self._c.types.invalid, 0, None, type)
        return Slot(member.type, whole.offset + member.offset, None, type)

    def _can_grow(self) -> bool:
        """Only a static object has room for a flexible array member, and only at its very end."""
        is_last = all(frame.slot.type.kind == UNION for frame in self._frames[:-1])
        return is_last and self._contents.is_static

    def _step(self, frame: _Frame) -> None:
        type = frame.slot.type
        frame.index = len(type.members()) if type.kind == UNION else frame.index + 1

    def _advance(self, filled: Slot) -> None:
        """Move past a slot, after copying it to the rest of the ranges that designate it."""
        if not self._frames:
            return
        if self._ranges:
            self._repeat(filled)
        self._step(self._frames[-1])

    def _repeat(self, filled: Slot) -> None:
        frames = self._frames
        copies = [filled]
        for depth in range(len(frames) - 1, -1, -1):
            frame = frames[depth]
            if frame.repeats:
                stride = frame.slot.type.base.size
                copies = self._contents.repeat(copies, stride, frame.repeats)
                start = frame.slot.offset + frame.index * stride
                self._contents.repeat_choices(start, stride, frame.repeats)
                for inner in frames[depth + 1 :]:
                    inner.slot = inner.slot.moved(stride * frame.repeats)
                frame.index += frame.repeats
                frame.repeats = 0
                self._ranges -= 1
            if frame.is_braced:
                return

    def _excess(self, type: Type, position: int) -> None:
        kinds = {VECTOR: "vector", ARRAY: "array", STRUCT: "struct", UNION: "union"}
        self._c.warn(
            position, "", f"excess elements in {kinds.get(type.kind, 'scalar')} initializer"
        )

    def _string_slot(self, value: Expression) -> Slot | None:
        """In `char text[] = {"abc"}`, the string is for the whole array that the braces open."""
        if not isinstance(value, String) or not self._frames or self._is_designated:
            return None
        frame = self._frames[-1]
        type = frame.slot.type
        if frame.index or not frame.is_braced or not self._takes(type, value) or type.kind != ARRAY:
            return None
        length = value.type.length if type.length < 0 else type.length
        frame.slot = Slot(array_of(type.base, length), frame.slot.offset, None, type)
        frame.index, frame.holds_string = length, True
        return frame.slot

    def _takes(self, type: Type, value: Expression) -> bool:
        """Return whether the value is for the whole of an object, not for its first scalar."""
        if type.kind == ARRAY:
            if isinstance(value, String):
                return type.base.kind == INTEGER
            return self._contents.is_copyable(type, value) or value.type.kind == INVALID
        if type.is_record():
            return value.type.plain is type.plain or value.type.kind == INVALID
        return type.kind != VECTOR or value.type.kind in (VECTOR, INVALID)

    def _store(self, slot: Slot, value: Expression) -> None:
        c, type = self._c, slot.type
        if type.kind == ARRAY and value.type.kind != INVALID:
            if slot.offset == 0 and len(self._frames) <= 1 and type.base is self._type.base:
                self._length = max(self._length, value.type.length)
            if isinstance(value, String):
                self._store_string(slot, value)
                return
        else:
            value = coerce(c, value, type, INITIALIZING)
        if value.type.kind == INVALID:
            return
        if self._ranges and not self._contents.is_static and not folding.is_number(value):
            once = c.temporary(value.type.plain, value.position)
            self._contents.result.prelude.append(Assign(value.position, once, value))
            value = once
        self._contents.store(slot, value)

    def _store_string(self, slot: Slot, value: String) -> None:
        element, unit = slot.type.base, value.type.base
        if element.size != unit.size or (
            unit.size > 1 and not compatible_unqualified(element, unit)
        ):
            message = f"cannot initialize array of {quote(element)} from a string literal"
            self._c.error(value.position, f"{message} with type array of {quote(unit)}")
            return
        data = value.data
        if 0 <= slot.type.length < value.type.length:
            if slot.type.length < value.type.length - 1:
                message = f"initializer-string for array of {quote(element)} is too long"
                self._c.warn(value.position, "", message)
            data = data[: slot.type.size]
        self._contents.clear(slot)
        self._contents.write(slot.offset, data, value.position)
