"""Characters and strings as text, with gdb's escapes."""

from __future__ import annotations

import itertools
from typing import Final

REPEATS: Final = 10  # a run that is longer is shown once
_ESCAPES: Final = dict(zip("\a\b\f\n\r\t\v\\", "abfnrtv\\", strict=True))


def decoded(data: bytes, width: int = 1) -> str:
    """Bytes that are not UTF-8 become surrogates. Wider units are each a character."""
    if width == 1:
        return data.decode(errors="surrogateescape")
    units = (int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width))
    return "".join(chr(unit) if unit < 0x110000 else "\ufffd" for unit in units)


def quoted(text: str, quote: str) -> str:
    def spell(letter: str) -> str:
        if letter == quote or letter in _ESCAPES:
            return "\\" + _ESCAPES.get(letter, letter)
        if letter.isprintable():
            return letter
        errors = "surrogateescape" if "\udc80" <= letter <= "\udcff" else "surrogatepass"
        return "".join(f"\\{byte:03o}" for byte in letter.encode(errors=errors))

    return quote + "".join(map(spell, text)) + quote


def character(number: int) -> str:
    return f"{number} " + quoted(decoded(bytes([number % 256])), "'")


def string(whole: str, limit: int, has_more: bool) -> str:
    """Show at most `limit` characters, and long runs of one by their length."""
    parts, text, shown = [], "", 0
    for letter, group in itertools.groupby(whole):
        if shown >= limit:
            has_more = True
            break
        run = len(list(group))
        if run > REPEATS:
            parts += [quoted(text, '"')] if text else []
            parts.append(quoted(letter, "'") + f" <repeats {run} times>")
            text, shown = "", shown + REPEATS
        else:
            text, shown = text + letter * run, shown + run
    parts += [quoted(text, '"')] if text or not parts else []
    return ", ".join(parts) + "..." * has_more
