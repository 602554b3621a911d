"""The version line, and how strings and names are written. What we write is ASCII."""

from __future__ import annotations

import re
from typing import Final, final

VERSION: Final = 1
"""Raised only when older releases would misread new text. They refuse unknown words by name."""

LINE_WIDTH: Final = 100

_BARE: Final = re.compile(r"[A-Za-z0-9_.$]+")
_WORD: Final = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_SUFFIX: Final = re.compile(r"(?:\A|\.)[0-9]+\Z")
_ESCAPE: Final = re.compile(r"\\(x[0-9a-fA-F]{2}|.)")
_NAMED_ESCAPES: Final = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}
_ESCAPES: Final = {
    **{byte: f"\\x{byte:02x}" for byte in range(256) if not 32 <= byte < 127},
    **{ord(character): "\\" + name for name, character in _NAMED_ESCAPES.items()},
}


def quote_bytes(data: bytes) -> str:
    return '"' + data.decode("latin-1").translate(_ESCAPES) + '"'


def quote(text: str) -> str:
    try:
        return quote_bytes(text.encode("utf-8", "surrogateescape"))
    except UnicodeEncodeError:
        return quote_bytes(text.encode("utf-8", "surrogatepass"))


def unescape(body: str) -> bytes | None:
    """Return the bytes between a string's quotes, or None if it has an unknown escape."""
    parts = _ESCAPE.split(body)
    for index in range(1, len(parts), 2):
        escape = parts[index]
        if len(escape) == 1 and escape not in _NAMED_ESCAPES:
            return None
        parts[index] = _NAMED_ESCAPES[escape] if len(escape) == 1 else chr(int(escape[1:], 16))
    return "".join(parts).encode("latin-1")


def spell_name(sigil: str, name: str) -> str:
    return sigil + (name if _BARE.fullmatch(name) else quote(name))


def spell_member(name: str) -> str:
    """Spell the name of a field, or of an enum's member."""
    return name if _WORD.fullmatch(name) else quote(name)


def spell_offset(offset: int) -> str:
    return "" if offset == 0 else f" + {offset}" if offset > 0 else f" - {-offset}"


def spell_list(opening: str, items: list[str], closing: str, indent: str) -> str:
    """Put a list on one line if it is short, and otherwise each item on its own."""
    if sum([len(item) + 2 for item in items]) <= LINE_WIDTH - 30:
        return opening + ", ".join(items) + closing
    return opening + "".join([f"\n{indent}  {item}," for item in items]) + f"\n{indent}{closing}"


@final
class Labels:
    """Slots and types need not have names, nor different ones. A number tells them apart."""

    def __init__(self, sigil: str) -> None:
        self._sigil = sigil
        self._taken: set[str] = set()

    def make(self, name: str) -> str:
        if not name:
            name = str(len(self._taken))
        elif name in self._taken or _SUFFIX.search(name):
            name = f"{name}.{len(self._taken)}"
        self._taken.add(name)
        return spell_name(self._sigil, name)


def name_in(label: str) -> str:
    """Undo `Labels.make`."""
    return _SUFFIX.sub("", label)
