"""The words of an expression, and the values of its literals."""

from __future__ import annotations

import re
from typing import Final, NoReturn

from tinsmith.debugger import values
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.values import Value
from tinsmith.ir.floats import Float

_COMMON: Final = (
    r"""0[xX]\w+|(?:\d+\.?|\.\d)\d*(?:[eE][-+]?\d+)?\w*|\$\$?\w*|\w+|'(?:\\.|[^'\\])+'"""
    r"""|"(?:\\.|[^"\\])*"|->|::|&&|\|\||(?:<<|>>|[-+*/%&|<>=!])=?|\S"""
)
_C_TOKEN: Final = re.compile(r"\+\+|--|\^=|" + _COMMON)
_ODIN_TOKEN: Final = re.compile("%%|&~|~=|" + _COMMON)
_DECIMAL: Final = re.compile(r"(\d*)\.?(\d*)(?:e([-+]?\d+))?([fl]?)")
_FLOAT_TYPES: Final = {"": values.DOUBLE, "f": values.FLOAT, "l": values.LONG_DOUBLE}
_MAX_TOKENS: Final = 200  # since both parsing and evaluation recurse


class Tokens:
    """To go back, set `position`."""

    def __init__(self, text: str, is_odin: bool) -> None:
        self.position = 0
        self._words: list[str] = (_ODIN_TOKEN if is_odin else _C_TOKEN).findall(text)
        if len(self._words) > _MAX_TOKENS:
            raise Problem(f"An expression cannot have more than {_MAX_TOKENS} parts.")

    def peek(self, distance: int = 0) -> str:
        index = self.position + distance
        return self._words[index] if index < len(self._words) else ""

    def pop(self) -> str:
        self.position += 1
        return self.peek(-1)

    def take(self, *wanted: str) -> str:
        return self.pop() if self.peek() in wanted else ""

    def expect(self, wanted: str) -> None:
        if self.peek() != wanted:
            self.fail()
        self.pop()

    def name(self) -> str:
        return self.pop() if self.peek().isidentifier() else self.fail()

    def fail(self) -> NoReturn:
        rest = " ".join(self._words[self.position :])
        raise Problem(f"A syntax error in expression, near `{rest}'.")


def is_literal(token: str) -> bool:
    return re.match(r"""\.?\d|['"].""", token) is not None


def literal(token: str, is_odin: bool) -> Value:
    try:
        if token[0] in "'\"":
            return _text(unescaped(token[1:-1]), token[0])
        text = token.lower().replace("_", "")
        if not text.startswith("0x") and ("." in text or "e" in text):
            return _float(text, is_odin)
        if not is_odin:
            return _integer(text)
        number = int(text, 10 if text.isdigit() else 0)
    except (ValueError, TypeError):
        raise Problem(f"Invalid literal {token}.") from None
    if number >> 127:
        raise Problem("Numeric constant too large.")
    return Value.of(values.UNTYPED_INTEGER, number)


def unescaped(text: str) -> bytes:
    """Return the bytes that the inside of a string literal stands for."""

    def replace(found: re.Match[bytes]) -> bytes:
        octal, hexadecimal, letter = found.groups()
        if letter is None:
            return bytes([(int(octal, 8) if octal else int(hexadecimal, 16)) % 256])
        index = b"abefnrtv".find(letter)
        return letter if index < 0 else b"\a\b\x1b\f\n\r\t\v"[index : index + 1]

    data = text.encode(errors="surrogateescape")
    return re.sub(rb"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))", replace, data)


def _text(data: bytes, quote: str) -> Value:
    if quote == '"':
        return Value.of_bytes(values.array_of(values.CHAR, len(data) + 1), data)
    if len(data) == 1:
        return Value.of(values.CHAR, data[0])
    return Value.of(values.INT, ord(data.decode()))


def _float(text: str, is_odin: bool) -> Value:
    found = _DECIMAL.fullmatch(text)
    if found is None:
        raise ValueError(text)
    whole, fraction, exponent, suffix = found.groups()
    type = values.UNTYPED_FLOAT if is_odin else _FLOAT_TYPES[suffix]
    scale = int(exponent or 0) - len(fraction)
    return Value.of(
        type, Float.from_scaled(values.format_of(type), int(whole + fraction), 10, scale)
    )


def _integer(text: str) -> Value:
    digits = text.rstrip("ul")
    number = int(digits, 8 if digits.startswith("0") and digits.isdigit() else 0)
    for type in (values.INT, values.UNSIGNED, values.LONG, values.UNSIGNED_LONG):
        is_signed = type.kind == "signed"
        is_barred = ("u" in text and is_signed) or ("l" in text and type.size < 8)
        is_barred |= type is values.UNSIGNED and text.isdigit() and text[0] != "0"
        if not is_barred and number >> 8 * type.size - is_signed == 0:
            return Value.of(type, number)
    raise Problem("Numeric constant too large.")
