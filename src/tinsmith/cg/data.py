"""Turns Python values into the bytes and addresses of typed data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn, final

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.base.errors import Error
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Address, Symbol


@final
class Contents:
    """`content` grows as far as the last thing written, and zeros fill the rest."""

    def __init__(self, target: Target, name: str) -> None:
        self.target = target
        self.name = name
        self.content = bytearray()
        self.addresses: list[Address] = []

    def write(self, offset: int, data: bytes) -> None:
        self.content.extend(bytes(max(offset - len(self.content), 0)))
        self.content[offset : offset + len(data)] = data

    def reject(self, type: Type, value: object) -> NoReturn:
        raise Error(f"data: {value!r:.60} is not a value of type {type.name} (in '{self.name}')")


def encode(target: Target, name: str, type: Type, value: object) -> Contents:
    """Arrays and vectors take a sequence, records one or a dict, and None is zero anywhere."""
    contents = Contents(target, name)
    waiting = [(0, type, value)]
    while waiting:
        offset, type, value = waiting.pop()
        if value is None:
            continue
        if type.kind == types.RECORD:
            waiting.extend(_fields(contents, offset, type, value))
        elif type.kind >= types.VECTOR:
            waiting.extend(_elements(contents, offset, type, value))
        else:
            _scalar(contents, offset, type, value)
    return contents


def _elements(
    c: Contents, offset: int, type: Type, value: object
) -> list[tuple[int, Type, object]]:
    assert type.element is not None
    stride = c.target.size_of(type.element)
    if isinstance(value, str):
        value = value.encode()
    if isinstance(value, bytes) and stride == 1 and len(value) <= type.count:
        c.write(offset, value)
        return []
    items = list(value) if isinstance(value, Iterable) else None
    if items is None or len(items) > type.count:
        c.reject(type, value)
    return [(offset + index * stride, type.element, item) for index, item in enumerate(items)]


def _fields(c: Contents, offset: int, type: Type, value: object) -> list[tuple[int, Type, object]]:
    indexes = [index for index, field in enumerate(type.fields) if field.name or field.bits is None]
    by_name = {type.fields[index].name: index for index in indexes}
    if type.element is not None and isinstance(value, complex):
        value = (value.real, value.imag)
    if isinstance(value, dict) and all([name in by_name for name in value]):
        given = [(by_name[name], item) for name, item in value.items()]
    elif isinstance(value, (tuple, list)) and len(value) <= len(indexes):
        given = list(zip(indexes, value, strict=False))
    else:
        c.reject(type, value)
    if type.is_union and len(given) > 1:
        c.reject(type, value)
    parts = []
    for index, item in given:
        field, place = type.fields[index], c.target.layout(type).fields[index]
        start = offset + place.offset
        if field.bits is None:
            parts.append((start, field.type, item))
        elif item is not None:
            old = int.from_bytes(c.content[start : start + place.span], "little")
            new = old | _bits(c, field.type, field.bits, item) << place.bit_offset
            c.write(start, new.to_bytes(place.span, "little"))
    return parts


def _scalar(c: Contents, offset: int, type: Type, value: object) -> None:
    size = c.target.size_of(type)
    if type.kind == types.FLOAT:
        if not isinstance(value, (int, float, Float)):
            c.reject(type, value)
        c.write(offset, Float.of(type, value).to_bytes())
    elif isinstance(value, Symbol):
        c.addresses.append(Address(offset, value, 0, size))
    elif isinstance(value, Address):
        c.addresses.append(Address(offset, value.symbol, value.addend, size, value.minus))
    else:
        c.write(offset, _bits(c, type, type.bits or size * 8, value).to_bytes(size, "little"))


def _bits(c: Contents, type: Type, bits: int, value: object) -> int:
    number = type.members.get(value) if isinstance(value, str) else value
    if not isinstance(number, int) or not -(1 << bits) <= 2 * number < 2 << bits:
        c.reject(type, value)
    return number & ((1 << bits) - 1)
