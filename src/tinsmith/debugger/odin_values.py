"""What Odin's strings, slices, maps and unions hold.

`lang/odin/lowering/debug_info.py` describes each as a struct, which is known here by its name.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import Final

from tinsmith.debugger import values
from tinsmith.debugger.inferior import Inferior
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.values import Read, Untyped, Value, plain, size_of
from tinsmith.debuginfo.model import Type

_CACHE_LINE: Final = 64  # as in `runtime/odin/base/runtime/maps.odin`, which has a map's layout
_MAX_LOG2_CAPACITY: Final = 32
_HASHES_AT_ONCE: Final = 512


class Selector(Untyped):
    """The `.Red` of whichever enum it is compared with, or assigned to."""

    def __init__(self, name: str) -> None:
        super().__init__(f"Write .{name} with its type, as in Type.{name}.", self._member_of)
        self.name = name

    def _member_of(self, type: Type) -> Value:
        for member in plain(type).members if plain(type).kind == "enum" else []:
            if member.name == self.name:
                return Value.of(type, member.value)
        raise Problem(f"There is no member named {self.name}.")


def is_string(type: Type) -> bool:
    """C's `char` is signed, and so tells a `struct string` from it."""
    is_alike = type.name == "string" and [m.name for m in type.members] == ["data", "len"]
    element = plain(plain(type.members[0].type).base) if is_alike else values.VOID
    return element.kind == "unsigned_char" and element.name == "char"


def is_slice(type: Type) -> bool:
    """Say whether its `data` has `len` elements."""
    return type.name.startswith(("[]", "[dynamic]")) or is_string(type)


def is_map(type: Type) -> bool:
    return type.name.startswith("map[")


def is_bit_set(type: Type) -> bool:
    return type.name.startswith("bit_set[")


def is_enumerated_array(type: Type) -> bool:
    is_dynamic = type.name.startswith(("[]", "[dynamic]", "[dynamic;"))
    return type.name.startswith(("[", "#sparse[")) and not is_dynamic


def variants(type: Type) -> list[Type | None]:
    """Return nothing unless it is a union. One of a single pointer needs no tag."""
    names = [member.name for member in type.members]
    if names == ["", "tag"]:
        return [member.type for member in plain(type.members[0].type).members]
    is_pointer = names == ["v1"] and plain(type.members[0].type).kind == "pointer"
    return [type.members[0].type] if is_pointer else []


def held(union: Value) -> Value | None:
    """Return None for nil."""
    tag = union.member("tag")
    if tag is None:
        pointer = union.field(union.plain.members[0])
        return pointer if pointer.integer() else None
    variant = union.member(f"v{tag.integer()}")
    if variant is None and tag.integer():
        raise Problem(f"The union has the invalid tag {tag.integer()}")
    return variant


def asserted(union: Value, type: Type) -> Value:
    variant = held(union) if variants(union.plain) else None
    if variant is None or not _is_same(variant.type, type):
        raise Problem("The value is not a union that holds this type.")
    return variant


def _is_same(one: Type | None, other: Type | None) -> bool:
    if one is None or other is None or one.name or other.name:
        return (one and one.name) == (other and other.name)
    return (one.kind, one.count) == (other.kind, other.count) and _is_same(one.base, other.base)


def is_nil(value: Value) -> bool:
    if variants(value.plain):
        return held(value) is None
    if is_slice(value.plain) or is_map(value.plain):
        value = value.field(value.plain.members[0])
    return value.number() == 0


def set_members(bit_set: Value) -> list[str]:
    return [member.name for member in bit_set.plain.members if bit_set.field(member).number()]


def enumerator_name(value: Value) -> str:
    if isinstance(value, Selector):
        return value.name
    for member in value.plain.members if value.plain.kind == "enum" else []:
        if member.value == value.integer():
            return member.name
    raise Problem("The index must be a member of an enum.")


def elements(slice_: Value, read: Read) -> Value:
    """Return the array that a slice refers to."""
    data, count = (slice_.field(member) for member in slice_.plain.members[:2])
    return Value(values.array_of(data.plain.base, max(count.integer(), 0)), read, data.integer())


def string_at(type: Type | None, address: int, size: int) -> Value:
    return Value.of_bytes(type, struct.pack("QQ", address % (1 << 64), size))


def checked(array: Value, at: Value) -> Value:
    if not 0 <= at.integer() < array.plain.count:
        raise Problem(f"Index {at.integer()} is out of range 0..<{array.plain.count}.")
    return array.element(at.integer())


def cell(matrix: Value, row: Value, column: Value) -> Value:
    if "matrix[" not in matrix.plain.name or matrix.plain.name.startswith(("[", "map[")):
        raise Problem("Only a matrix has two indexes.")
    lines = matrix.plain.members[0]
    outer, inner = (row, column) if lines.name == "rows" else (column, row)
    return checked(checked(matrix.field(lines), outer), inner)


def implied(value: Value, name: str) -> Value | None:
    """Return an array's `x` or `r`, or a field that `using` may have brought in."""
    if value.plain.kind == "array":
        at = "xyzwrgba".find(name) if len(name) == 1 else -1
        return value.element(at % 4) if at >= 0 and at % 4 < value.plain.count <= 4 else None
    fields = value.plain.members if value.plain.kind == "struct" else []
    inner = [value.field(member) for member in fields if member.name]
    records = [
        part for part in inner if part.plain.name.isidentifier() and not is_string(part.plain)
    ]
    found = [match for part in records if (match := part.member(name) or implied(part, name))]
    return found[0] if len(found) == 1 else None


def length(value: Value, name: str, read: Read) -> Value:
    """`name` is "len" or "cap"."""
    if value.plain.kind == "pointer":
        value = Value(value.plain.base, read, value.integer())
    if value.plain.kind in values.ARRAYS:
        return Value.of(values.UNTYPED_INTEGER, value.plain.count)
    if is_enumerated_array(value.plain):
        return Value.of(values.UNTYPED_INTEGER, len(value.plain.members))
    found = value.member(name)
    if found is None:
        raise Problem(f"The value has no {name}.")
    return found


def entries(map_: Value, inferior: Inferior) -> Iterator[tuple[Value, Value]]:
    """Yield keys with their values, in the order of a `for` loop."""
    data, count = (map_.field(member) for member in map_.plain.members[:2])
    key, element = (plain(member.type).base for member in plain(data.plain.base).members)
    keys, log2_capacity = data.integer() & -_CACHE_LINE, data.integer() % _CACHE_LINE
    left, capacity = count.integer(), 1 << log2_capacity
    if log2_capacity > _MAX_LOG2_CAPACITY or not 0 <= left <= capacity:
        raise Problem("The map is not valid")
    stored = _aligned(keys + _offset(key, capacity))
    hashes = _aligned(stored + _offset(element, capacity))
    for first in range(0, capacity if left else 0, _HASHES_AT_ONCE):
        inferior.check_interruption()
        chunk = inferior.read(hashes + 8 * first, 8 * min(capacity, _HASHES_AT_ONCE))
        for slot, (hash_,) in enumerate(struct.iter_unpack("q", chunk), first):
            if hash_ > 0:  # neither empty nor deleted
                yield (
                    Value(key, inferior.read, keys + _offset(key, slot)),
                    Value(element, inferior.read, stored + _offset(element, slot)),
                )


def contents(value: Value, inferior: Inferior) -> Iterator[bytes]:
    """Yield what a slice or a map holds, or those among a struct's fields."""
    if is_slice(value.plain):
        yield elements(value, inferior.read).data()
    elif is_map(value.plain):
        yield from (key.data() + element.data() for key, element in entries(value, inferior))
    elif value.plain.kind == "struct":
        for member in value.plain.members:
            yield from contents(value.field(member), inferior)


def _offset(type: Type | None, slot: int) -> int:
    """No key or value of a map lies across two cache lines if it can help it."""
    size = size_of(type)
    per_cell = _CACHE_LINE // size if 0 < size < _CACHE_LINE else 1
    return slot // per_cell * _aligned(per_cell * size) + slot % per_cell * size


def _aligned(size: int) -> int:
    return size + -size % _CACHE_LINE
