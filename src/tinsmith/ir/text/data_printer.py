"""Writes the contents of a piece of data."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir.function import Address, Symbol
from tinsmith.ir.text.constants import spell_constant
from tinsmith.ir.text.spelling import quote_bytes, spell_name, spell_offset

_BYTES_IN_LINE: Final = 64
_NUMBERS_IN_LINE: Final = 8
_ZERO_RUN: Final = re.compile(rb"\0{24,}")
_NUMBERS: Final = (types.I16, types.I32, types.I64, types.F16, types.F32, types.F64)


def data_lines(symbol: Symbol, target: Target) -> list[str]:
    """Addresses go between the bytes, unless their order is not that of their offsets."""
    content = bytearray(symbol.content)
    end = 0
    is_ordered = True
    for address in symbol.addresses:
        is_ordered = is_ordered and address.offset >= end
        end = address.offset + address.size
        content[address.offset : end] = bytes(len(content[address.offset : end]))
    data = bytes(content.rstrip(b"\0"))
    if data and symbol.size - len(data) < 8:
        data = data.ljust(symbol.size, b"\0")
    element = _number_type(symbol.type)
    if element is not None and not symbol.addresses and symbol.size % (element.bits >> 3) == 0:
        return _numbers(element, data)
    lines = [] if is_ordered else _bytes(data)
    cursor = 0
    for address in symbol.addresses:
        if is_ordered:
            before = data[cursor : address.offset]
            lines.extend(_bytes(before))
            cursor += len(before)
        if cursor != address.offset or not is_ordered:
            lines.append(f"at {address.offset}")
        lines.append(_address(address, target))
        cursor = address.offset + address.size
    return lines + _bytes(data[cursor:]) if is_ordered else lines


def _number_type(type: Type | None) -> Type | None:
    """Return the type of the numbers that some data is made of, if they read better than bytes."""
    while type is not None and type.kind == types.ARRAY:
        type = type.element
    return type.plain() if type is not None and type.plain() in _NUMBERS else None


def _numbers(type: Type, data: bytes) -> list[str]:
    size = type.bits >> 3
    numbers = [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
    if type.kind == types.INTEGER:
        numbers = [folding.wrap(type.bits, number) for number in numbers]
    lines = []
    skipped = 0
    for start in range(0, len(numbers), _NUMBERS_IN_LINE):
        row = numbers[start : start + _NUMBERS_IN_LINE]
        if not any(row):
            skipped += len(row) * size
            continue
        if skipped:
            lines.append(f"zeros {skipped}")
            skipped = 0
        lines.append(f"{type.name} {', '.join([spell_constant(type, number) for number in row])}")
    return lines


def _bytes(data: bytes) -> list[str]:
    lines = []
    start = 0
    for run in _ZERO_RUN.finditer(data):
        lines.extend(_strings(data[start : run.start()]))
        lines.append(f"zeros {run.end() - run.start()}")
        start = run.end()
    return lines + _strings(data[start:])


def _strings(data: bytes) -> list[str]:
    starts = range(0, len(data), _BYTES_IN_LINE)
    return [quote_bytes(data[start : start + _BYTES_IN_LINE]) for start in starts]


def _address(address: Address, target: Target) -> str:
    is_pointer = address.size == target.pointer_size and address.minus is None
    type = "ptr" if is_pointer else f"i{address.size * 8}"
    minus = "" if address.minus is None else " - " + spell_name("@", address.minus.name)
    return f"{type} {spell_name('@', address.symbol.name)}{minus}{spell_offset(address.addend)}"
