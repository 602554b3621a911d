"""Writes and reads constants. Every bit pattern has a spelling that gives it back exactly."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir.floats import Float
from tinsmith.ir.text.reader import Reader

_DECIMAL: Final = re.compile(r"([0-9]+)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_HEXADECIMAL: Final = re.compile(r"0x([0-9a-fA-F]+)(?:\.([0-9a-fA-F]*))?[pP]([+-]?[0-9]+)")
_MOST_DIGITS: Final = 17  # enough for any f64; wider floats that need more go in hexadecimal


def spell_constant(type: Type, number: int) -> str:
    if type.kind == types.VECTOR:
        lane = type.lane()
        mask = (1 << lane.bits) - 1
        lanes = [number >> index * lane.bits & mask for index in range(type.count)]
        if lane.kind == types.INTEGER:
            lanes = [folding.wrap(lane.bits, bits) for bits in lanes]
        return "[" + ", ".join([spell_constant(lane, bits) for bits in lanes]) + "]"
    if type.kind == types.FLOAT:
        return _spell_float(Float(type, number))
    if type is types.I1:
        return "true" if number else "false"
    return "null" if type is types.PTR and number == 0 else str(number)


def parse_constant(reader: Reader, type: Type, word: Type) -> int:
    """Return a constant of a plain type, in the form that the opcode table gives."""
    if type.kind == types.VECTOR:
        return _parse_lanes(reader, type, word)
    if type.kind == types.FLOAT:
        return _parse_float(reader, type)
    if type is types.PTR and reader.accept("null"):
        return 0
    if type is types.I1 and reader.token in ("true", "false"):
        return int(reader.take() == "true")
    if not reader.at_number():
        reader.expected(f"an operand of type {type.name}")
    bits = type.bits or word.bits
    return folding.wrap(bits, reader.integer(-(1 << (bits - 1)), (1 << bits) - 1, type.name))


def _parse_lanes(reader: Reader, type: Type, word: Type) -> int:
    if not reader.accept("["):
        reader.expected(f"an operand of type {type.name}")
    lane = type.lane()
    number = count = 0
    while reader.has_item("]"):
        if count == type.count:
            reader.fail(f"too many lanes for {type.name}")
        bits = folding.unsigned(lane.bits, parse_constant(reader, lane, word))
        number |= bits << count * lane.bits
        count += 1
    if count < type.count:
        reader.fail(f"too few lanes for {type.name}")
    return number


def _parse_float(reader: Reader, type: Type) -> int:
    if reader.accept("bits"):
        reader.expect("(")
        bits = reader.integer(0, (1 << type.bits) - 1, type.name)
        reader.expect(")")
        return bits
    number = _float_in(reader.number_text(), type)
    if number is None:
        reader.expected(f"an operand of type {type.name}")
    if number.is_infinite and reader.at_number():
        reader.fail(f"{reader.found()} is out of range for {type.name}", "infinity is 'inf'")
    reader.take()
    return number.bits


def _float_in(text: str, type: Type) -> Float | None:
    magnitude = text.removeprefix("-")
    if magnitude == "inf" or magnitude == "nan":
        number = Float.infinity(type) if magnitude == "inf" else Float.nan(type)
    else:
        is_hexadecimal = magnitude.startswith("0x")
        match = (_HEXADECIMAL if is_hexadecimal else _DECIMAL).fullmatch(magnitude)
        if match is None:
            return None
        whole, fraction, exponent = match.groups("")
        scale = int(exponent or "0")
        if is_hexadecimal:
            number = Float.from_scaled(
                type, int(whole + fraction, 16), 2, scale - 4 * len(fraction)
            )
        else:
            number = Float.from_scaled(type, int(whole + fraction), 10, scale - len(fraction))
    return number.neg() if text.startswith("-") else number


def _spell_float(number: Float) -> str:
    sign = "-" if number.is_negative else ""
    if not number.is_finite:
        spellings = [sign + ("nan" if number.is_nan else "inf")]
    else:
        near = number.to_float()
        counts = range(1, _MOST_DIGITS) if number.type.bits < 64 else range(0)
        spellings = [repr(float(f"{near:.{count}g}")) for count in counts] + [repr(near)]
        spellings.append(sign + _in_hexadecimal(number.abs()))
    for text in spellings:
        meant = _float_in(text, number.type)
        if meant is not None and meant.bits == number.bits:
            return text
    return f"bits({number.bits:#x})"


def _in_hexadecimal(number: Float) -> str:
    type = number.type
    field = number.bits >> (type.bits - 1 - type.exponent_bits)
    exponent = max(field, 1) - (1 << (type.exponent_bits - 1)) + 1
    width = type.precision - 1
    fraction = (number.bits & ((1 << width) - 1)) << (-width % 4)
    digits = f"{fraction:x}".zfill((width + 3) // 4).rstrip("0")
    return f"0x{1 if field else 0}.{digits or '0'}p{exponent}"
