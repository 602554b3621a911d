"""Decodes the spellings of numbers, characters and strings (C17 6.4.4 and 6.4.5).

Choosing a type is left to the caller. A bad spelling is reported and still gives a value.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.cg import Diagnostics

_DECIMAL_DIGITS: Final = "0123456789"
_HEX_DIGITS: Final = "0123456789abcdefABCDEF"
_LONG_SUFFIXES: Final = {"": 0, "l": 1, "L": 1, "ll": 2, "LL": 2}
_FLOATING_SUFFIXES: Final = ("", "f", "l", "q", "w", "f16", "f32", "f64", "f128", "f32x", "f64x")
_SIMPLE_ESCAPES: Final = {
    "a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13, "e": 27, "E": 27,
    '"': 34, "'": 39, "?": 63, "\\": 92, "(": 40, "[": 91, "{": 123, "%": 37,
}  # fmt: skip

# No more digits than these can decide how a 128-bit float rounds.
_SIGNIFICANT_DIGITS: Final = 12_000
# Beyond these powers, every floating type has overflowed or underflowed.
_DECIMAL_RANGE: Final = 5_100
_BINARY_RANGE: Final = 17_000


@final
class Integer:
    """`value` is below 2**64. `long_count` is 0, 1 for `l` and 2 for `ll`."""

    def __init__(
        self, value: int, base: int, is_unsigned: bool, long_count: int, is_imaginary: bool
    ) -> None:
        self.value = value
        self.base = base
        self.is_unsigned = is_unsigned
        self.long_count = long_count
        self.is_imaginary = is_imaginary


@final
class Floating:
    """The number `mantissa * base**exponent`, where `base` is 2 or 10.

    It rounds as the spelling does in every floating type, and is always cheap to work out.
    `suffix` is "", "f", "l", "q", "w", "f16", "f32", "f64", "f128", "f32x" or "f64x".
    """

    def __init__(
        self, mantissa: int, base: int, exponent: int, suffix: str, is_imaginary: bool
    ) -> None:
        self.mantissa = mantissa
        self.base = base
        self.exponent = exponent
        self.suffix = suffix
        self.is_imaginary = is_imaginary


def decode_number(text: str, position: int, diagnostics: Diagnostics) -> Integer | Floating:
    """Decode the text of a NUMBER token."""
    value = _small_decimal(text)
    if value >= 0:
        return Integer(value, 10 if value else 8, False, 0, False)
    base = _base_of(text)
    digits = _HEX_DIGITS if base == 16 else _DECIMAL_DIGITS
    if "'" in text:
        text = _without_separators(text, digits, position, diagnostics)
    start = 2 if base in (2, 16) else 0
    end = _span(text, start, digits)
    if end < len(text) and base != 2 and text[end] in (".pP" if base == 16 else ".eE"):
        return _floating(text[start:], base == 16, position, diagnostics)
    return _integer(text[start:end], text[end:], base, position, diagnostics)


def prefix_of(text: str) -> str:
    """Return "", "L", "u", "U" or "u8" for the text of a CHARACTER or STRING token."""
    return text[: text.index(text[-1])]


def decode_bytes(text: str, position: int, diagnostics: Diagnostics) -> bytes:
    """Return the contents of a narrow string, without the closing zero."""
    if "\\" in text:
        return bytes(decode_units(text, 1, position, diagnostics))
    return text[text.index(text[-1]) + 1 : -1].encode("utf-8", "surrogateescape")


def decode_units(text: str, width: int, position: int, diagnostics: Diagnostics) -> list[int]:
    """Return a string's contents as unsigned units of 1, 2 or 4 bytes: UTF-8, -16 or -32.

    The text's own prefix is ignored, since a neighbouring string may have widened it.
    """
    units: list[int] = []
    index = text.index(text[-1]) + 1
    end = len(text) - 1
    while index < end:
        code = ord(text[index])
        if code == 0x5C:
            index = _escape(text, index + 1, width, units, position, diagnostics)
            continue
        index += 1
        if not 0xDC80 <= code <= 0xDCFF:
            _encode(code, width, units)
        elif width == 1:
            units.append(code - 0xDC00)
        else:
            diagnostics.error(position, "a wide literal has a byte that is not valid UTF-8")
            return [0]
    return units


def decode_character(
    text: str, width: int, is_signed: bool, position: int, diagnostics: Diagnostics
) -> int:
    """Return the value of a character constant whose units have this width and sign.

    As in gcc, several plain characters make up an `int`, with the first in the highest byte.
    """
    units = decode_units(text, width, position, diagnostics)
    if not units:
        diagnostics.error(position, "empty character constant")
        return 0
    prefix = prefix_of(text)
    if len(units) > (1 if prefix else 4):
        if prefix == "u8":
            diagnostics.error(position, "character constant too long for its type")
        else:
            diagnostics.warning(position, "", "character constant too long for its type")
    elif len(units) > 1:
        diagnostics.warning(position, "multichar", "multi-character character constant")
    if prefix or len(units) == 1:
        return _signed(units[-1], 8 * width) if is_signed else units[-1]
    return _signed(int.from_bytes(bytes(units[-4:]), "big"), 32)


def _signed(value: int, bits: int) -> int:
    return value - (1 << bits) if value >> (bits - 1) else value


def _small_decimal(text: str) -> int:
    """Return the value of the commonest kind of number, or -1 for any other kind."""
    length = len(text)
    if length > 9 or (length > 1 and ord(text[0]) == 0x30):
        return -1
    value = 0
    for index in range(length):
        digit = ord(text[index]) - 0x30
        if digit < 0 or digit > 9:
            return -1
        value = value * 10 + digit
    return value


def _base_of(text: str) -> int:
    if text[0] != "0":
        return 10
    if len(text) > 2:
        if text[1] in "xX" and (text[2] in _HEX_DIGITS or text[2] == "."):
            return 16
        if text[1] in "bB" and text[2] in "01":
            return 2
    return 8


def _span(text: str, index: int, digits: str) -> int:
    while index < len(text) and text[index] in digits:
        index += 1
    return index


def _without_separators(text: str, digits: str, position: int, diagnostics: Diagnostics) -> str:
    groups = text.split("'")
    for index in range(1, len(groups)):
        before, after = groups[index - 1], groups[index]
        if not before or not after or before[-1] not in digits or after[0] not in digits:
            diagnostics.error(position, "digit separator outside digit sequence")
            break
    return "".join(groups)


def _strip_either_end(suffix: str, letters: str) -> str:
    if suffix and suffix[0] in letters:
        return suffix[1:]
    return suffix[:-1] if suffix and suffix[-1] in letters else suffix


def _integer(
    digits: str, suffix: str, base: int, position: int, diagnostics: Diagnostics
) -> Integer:
    if base < 10 and int(max(digits)) >= base:
        kind = "octal" if base == 8 else "binary"
        diagnostics.error(position, f'invalid digit "{max(digits)}" in {kind} constant')
        digits = "0"
    # In an even base, only the last 64 digits reach the low 64 bits.
    value = int(digits[-64:], base)
    if value >> 64 or digits[:-64].strip("0"):
        diagnostics.warning(position, "", "integer constant is too large for its type")
        value &= (1 << 64) - 1
    if not suffix:
        return Integer(value, base, False, 0, False)
    lower = suffix.lower()
    unsigned_count = lower.count("u")
    imaginary_count = lower.count("i") + lower.count("j")
    longs = suffix.strip("uUiIjJ")
    long_count = _LONG_SUFFIXES.get(longs, -1)
    if long_count < 0 or unsigned_count > 1 or imaginary_count > 1:
        diagnostics.error(position, f'invalid suffix "{suffix}" on integer constant')
        return Integer(value, base, False, 0, False)
    return Integer(value, base, unsigned_count > 0, long_count, imaginary_count > 0)


def _floating(text: str, is_hex: bool, position: int, diagnostics: Diagnostics) -> Floating:
    alphabet = _HEX_DIGITS if is_hex else _DECIMAL_DIGITS
    end = _span(text, 0, alphabet)
    whole, fraction = text[:end], ""
    if text.startswith(".", end):
        end = _span(text, end + 1, alphabet)
        fraction = text[len(whole) + 1 : end]
    problem, exponent = "", 0
    if end < len(text) and text[end] in ("pP" if is_hex else "eE"):
        sign = text[end + 1 : end + 2]
        start = end + (2 if sign in ("+", "-") else 1)
        end = _span(text, start, _DECIMAL_DIGITS)
        exponent = int(text[start:end].lstrip("0")[:15] or "0") * (-1 if sign == "-" else 1)
        if start == end:
            problem = "exponent has no digits"
    elif is_hex:
        problem = "hexadecimal floating constants require an exponent"
    written = text[end:]
    real = _strip_either_end(written, "iIjJ")
    suffix = "" if real in ("d", "D") else real[:1].lower() + real[1:]
    if written.startswith("."):
        problem = "too many decimal points in number"
    elif not whole and not fraction:
        problem = "no digits in hexadecimal floating constant"
    elif written in ("df", "dd", "dl", "DF", "DD", "DL"):
        problem = "decimal floating constants are not supported"
    elif suffix not in _FLOATING_SUFFIXES and not problem:
        problem = f'invalid suffix "{written}" on floating constant'
    if problem:
        diagnostics.error(position, problem)
        return Floating(0, 10, 0, "", False)
    mantissa, exponent = _scale(whole + fraction, len(fraction), exponent, is_hex)
    return Floating(mantissa, 2 if is_hex else 10, exponent, suffix, real != written)


def _scale(digits: str, places: int, exponent: int, is_hex: bool) -> tuple[int, int]:
    """Return a mantissa and an exponent, cut down where that cannot change the rounding."""
    digits = digits.lstrip("0")
    if not digits:
        return 0, 0
    if len(digits) > _SIGNIFICANT_DIGITS:
        places -= len(digits) - _SIGNIFICANT_DIGITS - 1
        sticky = "1" if digits[_SIGNIFICANT_DIGITS:].strip("0") else "0"
        digits = digits[:_SIGNIFICANT_DIGITS] + sticky
    if is_hex:
        least = -_BINARY_RANGE - 4 * len(digits)
        return int(digits, 16), max(least, min(exponent - 4 * places, _BINARY_RANGE))
    mantissa = 0
    for start in range(0, len(digits), 600):  # Python refuses to convert very long numerals
        chunk = digits[start : start + 600]
        mantissa = mantissa * 10 ** len(chunk) + int(chunk) if start else int(chunk)
    least = -_DECIMAL_RANGE - len(digits)
    return mantissa, max(least, min(exponent - places, _DECIMAL_RANGE))


def _escape(
    text: str, index: int, width: int, units: list[int], position: int, diagnostics: Diagnostics
) -> int:
    """Decode the escape whose letter is at `index`, and return where the text goes on."""
    letter = text[index]
    simple = _SIMPLE_ESCAPES.get(letter)
    if simple is not None:
        units.append(simple)
        return index + 1
    if letter in "uU":
        return _universal_character(text, index, width, units, position, diagnostics)
    if letter == "x":
        end = _span(text, index + 1, _HEX_DIGITS)
        if end == index + 1:
            diagnostics.error(position, "\\x used with no following hex digits")
        kind, value = "hex", int("0" + text[index + 1 : end], 16)
    elif "0" <= letter <= "7":
        end = index + _span(text[index : index + 3], 0, "01234567")
        kind, value = "octal", int(text[index:end], 8)
    else:
        diagnostics.warning(position, "", f"unknown escape sequence: '\\{letter}'")
        return index
    if value >> (8 * width):
        diagnostics.warning(position, "", f"{kind} escape sequence out of range")
        value &= (1 << (8 * width)) - 1
    units.append(value)
    return end


def _universal_character(
    text: str, index: int, width: int, units: list[int], position: int, diagnostics: Diagnostics
) -> int:
    length = 4 if text[index] == "u" else 8
    count = _span(text[index + 1 : index + 1 + length], 0, _HEX_DIGITS)
    end = index + 1 + count
    spelling = text[index - 1 : end]
    code = int("0" + spelling[2:], 16)
    if count < length:
        diagnostics.error(position, f"incomplete universal character name {spelling}")
    elif (code < 0xA0 and chr(code) not in "$@`") or 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
        diagnostics.error(position, f"{spelling} is not a valid universal character")
    else:
        _encode(code, width, units)
        return end
    units.append(0)
    return end


def _encode(code: int, width: int, units: list[int]) -> None:
    if width == 1 and code >= 0x80:
        units.extend(chr(code).encode())
    elif width == 2 and code >= 0x10000:
        units.append(0xD800 + ((code - 0x10000) >> 10))
        units.append(0xDC00 + (code & 0x3FF))
    else:
        units.append(code)
