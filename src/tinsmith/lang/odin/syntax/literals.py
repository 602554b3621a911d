"""The values of numbers, runes and strings. Each function reads the lexer's current token."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from tinsmith.lang.odin.syntax import scanning
from tinsmith.lang.odin.syntax.lexer import Lexer
from tinsmith.lang.odin.syntax.nodes import FloatLiteral, ImaginaryLiteral

if TYPE_CHECKING:
    from mypy_extensions import i64

_MAX_DIGITS: Final = 4000
_BASES: Final = {"0b": 2, "0o": 8, "0d": 10, "0z": 12, "0x": 16}
_FLOAT_FORMATS: Final = {4: ">e", 8: ">f", 16: ">d"}
_ESCAPES: Final = b"abefnrtv\\'\""
_ESCAPED: Final = b"\a\b\x1b\f\n\r\t\v\\'\""
_HEX_ESCAPE_LENGTHS: Final = {b"x": 2, b"u": 4, b"U": 8}


def integer(lexer: Lexer) -> int:
    data = lexer.data
    if lexer.end - lexer.start < 18:
        value: i64 = 0
        index = lexer.start
        while index < lexer.end and data[index] <= 0x39:
            digit: i64 = data[index]
            value = value * 10 + digit - 0x30
            index += 1
        if index == lexer.end:
            return value
    text = _number_text(lexer)
    base = _BASES.get(text[:2], 0)
    number = _in_base(text[2:], base) if base else _in_base(text, 10)
    return number if number >= 0 else _bad_number(lexer)


def floating(lexer: Lexer) -> FloatLiteral:
    text = _number_text(lexer)
    position = lexer.base + lexer.start
    if text.startswith("0h"):
        return FloatLiteral(position, _from_bits(lexer, text[2:]), None)
    value = _decimal(lexer, text)
    digits, _, exponent = text.lower().partition("e")
    is_whole = value != 0.0 and "." not in text and "-" not in text
    return FloatLiteral(position, value, int(digits) * 10 ** int(exponent) if is_whole else None)


def imaginary(lexer: Lexer) -> ImaginaryLiteral:
    text = _number_text(lexer)
    return ImaginaryLiteral(lexer.base + lexer.start, _decimal(lexer, text[:-1]), text[-1])


def _number_text(lexer: Lexer) -> str:
    if lexer.end - lexer.start > _MAX_DIGITS:
        _report(lexer, f"a number may have at most {_MAX_DIGITS} digits")
        return "0"
    return lexer.data[lexer.start : lexer.end].decode("ascii", "replace").replace("_", "")


def _in_base(digits: str, base: int) -> int:
    """Return -1 unless there are digits, and nothing else."""
    if not digits or digits.lower().strip("0123456789abcdef"[:base]):
        return -1
    return int(digits, base)


def _decimal(lexer: Lexer, text: str) -> float:
    """One that is too large is infinity, which programs write as `1e5000`."""
    try:
        return float(text)
    except ValueError:
        return float(_bad_number(lexer))


def _from_bits(lexer: Lexer, digits: str) -> float:
    import struct

    if len(digits) not in _FLOAT_FORMATS or _in_base(digits, 16) < 0:
        _report(lexer, "'0h' must be followed by 4, 8 or 16 hexadecimal digits")
        return 0.0
    return float(struct.unpack(_FLOAT_FORMATS[len(digits)], bytes.fromhex(digits))[0])


def _bad_number(lexer: Lexer) -> int:
    text = lexer.data[lexer.start : lexer.end].decode("utf-8", "replace")
    _report(lexer, f"'{text}' is not a valid number")
    return 0


def rune(lexer: Lexer) -> int:
    text = lexer.data[lexer.start + 1 : lexer.end - 1]
    if text.startswith(b"\\"):
        value, end = _escape(lexer, text, 0)
        if end >= len(text):
            return value
    else:
        letters = text.decode("utf-8", "replace")
        if len(letters) == 1 and letters.encode() == text:
            return ord(letters)
    _report(lexer, "a rune literal must hold exactly one character", "a string has double quotes")
    return 0


def string(lexer: Lexer) -> bytes:
    data, start = lexer.data, lexer.start
    if scanning.is_tripled(data, start):
        text = _without_margin(lexer, data[start + 3 : lexer.end - 3])
    else:
        text = data[start + 1 : lexer.end - 1]
    index = text.find(b"\\")
    if index < 0 or data[start] == scanning.BACKQUOTE:
        return text
    pieces: list[bytes] = []
    end = 0
    while index >= 0:
        pieces.append(text[end:index])
        value, end = _escape(lexer, text, index)
        is_character = text[index + 1 : index + 2] in (b"u", b"U")
        pieces.append(chr(value).encode() if is_character else bytes([value]))
        index = text.find(b"\\", end)
    pieces.append(text[end:])
    return b"".join(pieces)


def _without_margin(lexer: Lexer, text: bytes) -> bytes:
    """Between triple quotes, the lines lose the indentation of the closing ones."""
    lines = text.split(b"\n")
    if len(lines) == 1:
        return text
    margin = lines[-1]
    if lines[0].strip() or margin.strip():
        _report(lexer, "the text of a multi-line string must be on lines of its own")
    kept: list[bytes] = []
    for line in lines[1:-1]:
        if line.strip() and not line.startswith(margin):
            _report(lexer, "a line of this string is indented less than its closing quotes")
        kept.append(line[len(margin) :])
    return b"\n".join(kept)


def _escape(lexer: Lexer, text: bytes, index: int) -> tuple[int, int]:
    """Return the value of the escape whose backslash is at `index`, and where it ends."""
    letter = text[index + 1 : index + 2]
    if letter and letter in _ESCAPES:
        return _ESCAPED[_ESCAPES.find(letter)], index + 2
    length = _HEX_ESCAPE_LENGTHS.get(letter, 0)
    end = index + 2 + length if length else index + 4
    digits = text[end - (length or 3) : end].decode("ascii", "replace")
    value = _in_base(digits, 16 if length else 8) if end <= len(text) else -1
    if value < 0 or value > (0x10FFFF if length else 0xFF) or 0xD800 <= value < 0xE000:
        spelling = text[index : end if length or letter.isdigit() else index + 2]
        _report(lexer, f"'{spelling.decode('utf-8', 'replace')}' is not a valid escape sequence")
        return 0, len(text)
    return value, end


def _report(lexer: Lexer, message: str, hint: str = "") -> None:
    lexer.report(lexer.base + lexer.start, message, hint)
