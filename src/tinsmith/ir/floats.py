"""Floating-point constants in the target's formats, computed exactly with integers.

Every operation rounds once, to nearest with ties to even, as IEEE 754 has it. The host's floats
play no part, so the bits are the same on every host.
"""

from __future__ import annotations

from typing import final

from librt.strings import BytesWriter, read_f64_le, write_f64_le

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.base.errors import Error


@final
class Float:
    """A number of a floating-point type, held as its bit pattern."""

    def __init__(self, type: Type, bits: int) -> None:
        _check_format(type)
        self.type = type
        self.bits = bits

    @staticmethod
    def from_ratio(type: Type, numerator: int, denominator: int) -> Float:
        negative = (numerator < 0) != (denominator < 0)
        return _round(type, negative, abs(numerator), abs(denominator), 0)

    @staticmethod
    def from_int(type: Type, number: int) -> Float:
        return _round(type, number < 0, abs(number), 1, 0)

    @staticmethod
    def from_scaled(type: Type, mantissa: int, base: int, exponent: int) -> Float:
        """Return `mantissa * base**exponent`, quickly however large the exponent."""
        reach = (1 << type.exponent_bits) + type.precision + mantissa.bit_length()
        exponent = max(-reach, min(exponent, reach))
        if exponent < 0:
            return Float.from_ratio(type, mantissa, base**-exponent)
        return Float.from_int(type, mantissa * base**exponent)

    @staticmethod
    def _from_float(type: Type, number: float) -> Float:
        buffer = BytesWriter()
        write_f64_le(buffer, number)
        return Float(types.F64, int.from_bytes(buffer.getvalue(), "little")).convert(type)

    @staticmethod
    def of(type: Type, number: int | float | Float) -> Float:
        """Return the nearest number of a type."""
        if isinstance(number, Float):
            return number.convert(type)
        if isinstance(number, int):
            return Float.from_int(type, number)
        return Float._from_float(type, number)

    @staticmethod
    def infinity(type: Type, negative: bool = False) -> Float:
        _check_format(type)
        return _pack(type, negative, _top_exponent(type), 1 << (type.precision - 1))

    @staticmethod
    def nan(type: Type, payload: int = 0, signaling: bool = False) -> Float:
        _check_format(type)
        quiet = 1 << (type.precision - 2)
        payload &= quiet - 1
        fraction = (payload or quiet >> 1) if signaling else payload | quiet
        return _pack(type, False, _top_exponent(type), quiet << 1 | fraction)

    @property
    def is_negative(self) -> bool:
        return self.bits >> (self.type.bits - 1) != 0

    @property
    def is_finite(self) -> bool:
        return self._exponent_field() != _top_exponent(self.type)

    @property
    def is_nan(self) -> bool:
        return not self.is_finite and self._fraction() != 0

    @property
    def is_infinite(self) -> bool:
        return not self.is_finite and self._fraction() == 0

    @property
    def is_zero(self) -> bool:
        return self._exponent_field() == 0 and self._fraction() == 0

    @property
    def is_normal(self) -> bool:
        return self._exponent_field() != 0 and self.is_finite

    def neg(self) -> Float:
        return Float(self.type, self.bits ^ 1 << (self.type.bits - 1))

    def abs(self) -> Float:
        return self.neg() if self.is_negative else self

    def add(self, other: Float) -> Float:
        if self.is_nan or other.is_nan:
            return self._propagate(other)
        if self.is_infinite or other.is_infinite:
            if self.bits == other.neg().bits:
                return Float.nan(self.type)
            return self if self.is_infinite else other
        scale = min(self._scale(), other._scale())
        total = self._scaled_to(scale) + other._scaled_to(scale)
        negative = total < 0 if total else self.is_negative and other.is_negative
        return _round(self.type, negative, abs(total), 1, scale)

    def sub(self, other: Float) -> Float:
        return self.add(other if other.is_nan else other.neg())

    def mul(self, other: Float) -> Float:
        negative = self.is_negative != other.is_negative
        if self.is_nan or other.is_nan:
            return self._propagate(other)
        if self.is_infinite or other.is_infinite:
            if self.is_zero or other.is_zero:
                return Float.nan(self.type)
            return Float.infinity(self.type, negative)
        product = self._significand() * other._significand()
        return _round(self.type, negative, product, 1, self._scale() + other._scale())

    def div(self, other: Float) -> Float:
        negative = self.is_negative != other.is_negative
        if self.is_nan or other.is_nan:
            return self._propagate(other)
        if (self.is_infinite and other.is_infinite) or (self.is_zero and other.is_zero):
            return Float.nan(self.type)
        if self.is_infinite or other.is_zero:
            return Float.infinity(self.type, negative)
        if other.is_infinite:
            return _pack(self.type, negative, 0, 0)
        scale = self._scale() - other._scale()
        return _round(self.type, negative, self._significand(), other._significand(), scale)

    def convert(self, type: Type) -> Float:
        if type is self.type:
            return self
        if self.is_nan:
            shift = type.precision - self.type.precision
            nan = Float.nan(type, _shift(self._fraction(), shift))
            return nan.neg() if self.is_negative else nan
        if self.is_infinite:
            return Float.infinity(type, self.is_negative)
        return _round(type, self.is_negative, self._significand(), 1, self._scale())

    def compare(self, other: Float) -> int | None:
        """Return -1, 0 or 1 as this is less than, equal to or more than `other`; None for NaN."""
        if self.is_nan or other.is_nan:
            return None
        mine, theirs = self._rank(), other._rank()
        return -1 if mine < theirs else 0 if mine == theirs else 1

    def truncate(self) -> int | None:
        """Return the integer part, or None if this is not finite."""
        if not self.is_finite:
            return None
        magnitude = _shift(self._significand(), self._scale())
        return -magnitude if self.is_negative else magnitude

    def as_ratio(self) -> tuple[int, int]:
        """Return a finite number as a numerator, and a denominator that is a power of two."""
        scale = min(self._scale(), 0)
        return self._scaled_to(scale), 1 << -scale

    def to_bytes(self) -> bytes:
        """Return the significant bytes, lowest first: ten of them for F80."""
        return self.bits.to_bytes(self.type.bits >> 3, "little")

    def to_float(self) -> float:
        return read_f64_le(self.convert(types.F64).to_bytes(), 0)

    def __repr__(self) -> str:
        return f"<Float {self.type.name} {self.to_float()!r}>"

    def _exponent_field(self) -> int:
        return self.bits >> _stored_bits(self.type) & _top_exponent(self.type)

    def _fraction(self) -> int:
        return self.bits & ((1 << (self.type.precision - 1)) - 1)

    def _significand(self) -> int:
        """A finite number's magnitude is `significand * 2**scale`."""
        return self._fraction() | (1 << (self.type.precision - 1) if self._exponent_field() else 0)

    def _scale(self) -> int:
        return max(self._exponent_field(), 1) - 1 + _least_scale(self.type)

    def _scaled_to(self, scale: int) -> int:
        magnitude = self._significand() << (self._scale() - scale)
        return -magnitude if self.is_negative else magnitude

    def _rank(self) -> int:
        return -self.neg().bits if self.is_negative else self.bits

    def _propagate(self, other: Float) -> Float:
        nan = self if self.is_nan else other
        return Float(self.type, nan.bits | 1 << (self.type.precision - 2))


def _shift(number: int, count: int) -> int:
    return number << count if count >= 0 else number >> -count


def _check_format(type: Type) -> None:
    if type.kind != types.FLOAT:
        raise Error(f"Float: {type.name} is not a floating-point type")


def _top_exponent(type: Type) -> int:
    return (1 << type.exponent_bits) - 1


def _stored_bits(type: Type) -> int:
    """The x87 format stores the significand's leading one, and the others imply it."""
    return type.bits - 1 - type.exponent_bits


def _least_scale(type: Type) -> int:
    return 3 - (1 << (type.exponent_bits - 1)) - type.precision


def _pack(type: Type, negative: bool, exponent: int, significand: int) -> Float:
    stored = _stored_bits(type)
    head = (1 << type.exponent_bits if negative else 0) | exponent
    return Float(type, head << stored | significand & ((1 << stored) - 1))


def _round(type: Type, negative: bool, numerator: int, denominator: int, scale: int) -> Float:
    """Return the number nearest to `numerator / denominator * 2**scale`."""
    _check_format(type)
    if numerator == 0:
        return _pack(type, negative, 0, 0)
    leading = numerator.bit_length() - denominator.bit_length()
    if _shift(numerator, -leading) < denominator:
        leading -= 1
    unit = max(leading + scale - type.precision + 1, _least_scale(type))
    if unit < scale:
        numerator <<= scale - unit
    else:
        denominator <<= unit - scale
    significand = numerator // denominator
    twice_rest = (numerator - significand * denominator) << 1
    if twice_rest > denominator or (twice_rest == denominator and significand & 1):
        significand += 1
    if significand >> type.precision:
        significand >>= 1
        unit += 1
    exponent = unit - _least_scale(type) + 1 if significand >> (type.precision - 1) else 0
    if exponent >= _top_exponent(type):
        return Float.infinity(type, negative)
    return _pack(type, negative, exponent, significand)
