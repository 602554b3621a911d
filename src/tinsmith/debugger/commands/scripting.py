"""The commands that scripts use: settings, assignments and output of their own."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.debugger import arithmetic, values
from tinsmith.debugger.formatting import MOST_ELEMENTS
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.session import Session, split_arguments
from tinsmith.debugger.tokens import unescaped
from tinsmith.debugger.values import Value

_SWITCHES: Final = {"": True, "on": True, "1": True, "off": False, "0": False}
# Nothing is ever paged, wrapped or confirmed, but scripts begin by turning these off.
_IGNORED: Final = ("pagination", "confirm", "width", "height")
_CONVERSION: Final = re.compile(rb"%([-+ #0]*\d{0,4}(?:\.\d{0,4})?)(hh|h|ll|[ljztL]?)(.?)")
_BITS: Final = {b"hh": 8, b"h": 16, b"": 32}


def set_(session: Session, text: str) -> None:
    """set var PLACE = EXPRESSION: Change a variable.

    `set args ARGUMENTS` gives those of the next `run`. `set print pretty on` puts each member on a
    line, and `set print elements COUNT` shows more of an array.
    """
    words = text.split()
    if re.match(r"args(\s+(?![-+*/]?=)|$)", text):
        session.arguments, session.redirections = split_arguments(text[4:])
    elif re.search(r"=|\+\+|--", text):
        session.evaluator.evaluate(re.sub(r"^var(iable)?\s+(?!=)", "", text))
    elif words[:2] == ["print", "pretty"] and "".join(words[2:]) in _SWITCHES:
        session.style.is_pretty = _SWITCHES["".join(words[2:])]
    elif words[:2] == ["print", "elements"] and words[2:]:
        count = 0 if words[2] == "unlimited" else session.count(" ".join(words[2:]))
        session.style.elements = count if 0 < count < MOST_ELEMENTS else MOST_ELEMENTS
    elif not words or words[0] not in _IGNORED:
        raise Problem(f'"set {text}" is not supported.  Try "help set".')


def echo(session: Session, text: str) -> None:
    """echo TEXT: Show a text. It has C's escapes, and no newline of its own."""
    session.write(unescaped(text))


def printf(session: Session, text: str) -> None:
    """printf "FORMAT", EXPRESSION...: Show values as C does."""
    if not text.startswith('"'):
        raise Problem("Bad format string")
    template, *arguments = session.evaluator.evaluate_each(text)
    if not template.is_text_literal:
        raise Problem("Bad format string")
    conversions = [found for found in _CONVERSION.findall(template.data()) if found[2] != b"%"]
    if len(conversions) != len(arguments):
        raise Problem("Wrong number of arguments for specified format-string")

    def replace(found: re.Match[bytes]) -> bytes:
        return b"%" if found[3] == b"%" else _converted(session, arguments.pop(0), *found.groups())

    session.write(_CONVERSION.sub(replace, template.data()[:-1]))


def _converted(session: Session, value: Value, flags: bytes, size: bytes, letter: bytes) -> bytes:
    if letter == b"s":
        return (b"%" + flags + b"s") % arithmetic.text_of(session.evaluator.scope(), value)
    if letter and letter in b"feEgG":
        return (b"%" + flags + letter) % value.number()
    if not letter or letter not in b"diuxXocp":
        raise Problem(f"The conversion '%{letter.decode(errors='replace')}' is not supported.")
    number = Value.of(values.LONG, value.exact()).integer()
    if letter == b"p":
        return (b"%" + flags + b"s") % (b"%#x" % (number % (1 << 64)) if number else b"(nil)")
    bits = 8 if letter == b"c" else _BITS.get(size, 64)
    number %= 1 << bits
    if letter in b"di":
        number -= number >> bits - 1 << bits
    return (b"%" + flags + letter) % number
