"""The conversions of `printf`, as C17 7.21.6.1 has them. Python's `%` differs in the corners."""

from __future__ import annotations

import decimal
import re
from typing import Final

from tinsmith.debugger import arithmetic, odin_values, quoting, values
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.values import Value
from tinsmith.ir.floats import Float

_CONVERSION: Final = re.compile(
    r"%([-+ #0]*)(\d{0,4})(?:\.(\d{0,4}))?(hh|h|ll|[ljztL]?)(.?)", re.DOTALL
)
_LETTERS: Final = "diuoxXfeEgGcsp"
_BITS: Final = {"hh": 8, "h": 16, "": 32}
_EXACT: Final = decimal.Context(20_000)  # more digits than any float has
_WIDE: Final = 4  # the size of a wchar_t
_MAX_TEXT: Final = 1 << 20


class _Conversion:
    """A `precision` that is not given is -1."""

    def __init__(self, found: re.Match[str]) -> None:
        self.flags: str = found[1]
        self.width = int(found[2] or 0)
        self.precision = -1 if found[3] is None else int(found[3] or 0)
        self.size: str = found[4]
        self.letter: str = found[5]
        if not self.letter or self.letter not in _LETTERS:
            spelling = quoting.quoted(found[0], "'")
            raise Problem(f"The conversion {spelling} is not supported.")

    def sign(self, is_negative: bool) -> str:
        return "-" if is_negative else "+" if "+" in self.flags else " " * (" " in self.flags)

    def padded(self, head: str, body: str, takes_zeros: bool = False) -> str:
        if "-" in self.flags:
            return (head + body).ljust(self.width)
        if takes_zeros and "0" in self.flags:
            return head + body.rjust(self.width - len(head), "0")
        return (head + body).rjust(self.width)


def formatted(scope: Scope, template: bytes, arguments: list[Value]) -> bytes:
    """Widths count bytes, so throughout each byte is a character of Latin-1."""
    text = template.partition(b"\0")[0].decode("latin-1")
    wanted = [_Conversion(found) for found in _CONVERSION.finditer(text) if found[0] != "%%"]
    if len(wanted) != len(arguments):
        raise Problem("Wrong number of arguments for specified format-string")
    parts = iter([_converted(scope, *pair) for pair in zip(wanted, arguments, strict=True)])
    return _CONVERSION.sub(lambda m: "%" if m[0] == "%%" else next(parts), text).encode("latin-1")


def _converted(scope: Scope, conversion: _Conversion, value: Value) -> str:
    letter, is_wide = conversion.letter, conversion.size == "l"
    if letter == "s":
        limit = _MAX_TEXT if conversion.precision < 0 else conversion.precision
        data = _string(scope, value, is_wide, limit)
        return conversion.padded("", data[:limit].decode("latin-1"))
    if letter in "feEgG":
        is_float = value.plain.kind == "float"
        number = value if is_float else Value.of(values.LONG_DOUBLE, value.integer())
        return _float(conversion, number.exact_float())
    whole = Value.of(values.UNSIGNED_LONG, value.exact()).integer()
    if letter == "c":
        data = whole.to_bytes(8, "little")
        return conversion.padded(
            "", (_narrowed(data[:4]) if is_wide else data[:1]).decode("latin-1")
        )
    if letter == "p":
        return conversion.padded("", f"{whole:#x}" if whole else "(nil)")
    return _integer(conversion, whole)


def _string(scope: Scope, value: Value, is_wide: bool, limit: int) -> bytes:
    width = _WIDE if is_wide else 1
    if odin_values.is_string(value.plain):
        return arithmetic.text_of(scope, value)
    if value.plain.kind == "array" and value.plain.count > 0:  # it need not have a terminator
        data = value.read(value.address, min(values.size_of(value.type), limit * width))
    elif value.integer():
        data = b"".join(scope.inferior.characters(value.integer(), width, limit))
    else:
        return b"(null)"
    return (_narrowed(data) if is_wide else data).partition(b"\0")[0]


def _narrowed(wide: bytes) -> bytes:
    return quoting.decoded(wide, _WIDE).encode(errors="replace")


def _integer(conversion: _Conversion, number: int) -> str:
    letter, bits, head = conversion.letter, _BITS.get(conversion.size, 64), ""
    number %= 1 << bits
    if letter in "di":
        number -= number >> bits - 1 << bits
        head = conversion.sign(number < 0)
    digits = format(abs(number), letter if letter in "oxX" else "d").lstrip("0")
    digits = digits.zfill(1 if conversion.precision < 0 else conversion.precision)
    if "#" in conversion.flags and letter == "o" and not digits.startswith("0"):
        digits = "0" + digits
    if "#" in conversion.flags and letter in "xX" and number:
        head = "0" + letter
    return conversion.padded(head, digits, conversion.precision < 0)


def _float(conversion: _Conversion, number: Float) -> str:
    if number.is_finite:
        with decimal.localcontext(_EXACT):
            text = _digits(conversion, _EXACT.divide(*number.abs().as_ratio()))
    else:
        text = "nan" if number.is_nan else "inf"
    text = text.upper() if conversion.letter.isupper() else text
    return conversion.padded(conversion.sign(number.is_negative), text, number.is_finite)


def _digits(conversion: _Conversion, number: decimal.Decimal) -> str:
    letter, keeps_point = conversion.letter.lower(), "#" in conversion.flags
    places = 6 if conversion.precision < 0 else conversion.precision
    if letter == "g":
        places = max(places - 1, 0)
    digits, _, power = f"{number:.{places}e}".partition("e")
    exponent = int(power) if number else 0
    suffix = f"e{exponent:+03}"
    if letter == "f" or (letter == "g" and -4 <= exponent <= places):
        digits, suffix = f"{number:.{places - exponent if letter == 'g' else places}f}", ""
    whole, _, fraction = digits.partition(".")
    if letter == "g" and not keeps_point:
        fraction = fraction.rstrip("0")
    return whole + "." * (keeps_point or fraction != "") + fraction + suffix
