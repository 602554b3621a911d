"""Every piece of text in a page, stored once and made safe to look at."""

from __future__ import annotations

import re
from typing import Final, final

MAX_LINE_LENGTH: Final = 400

# Controls other than the tab, what has no width or reorders its neighbours, and lone surrogates.
_INVISIBLE: Final = re.compile(
    "[\0-\b\n-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff]"
)


def visible(text: str) -> str:
    """Cut a long line, and spell out the characters that a browser would hide or obey."""
    if len(text) > MAX_LINE_LENGTH:
        text = text[:MAX_LINE_LENGTH] + "…"
    return _INVISIBLE.sub(lambda match: f"⟨U+{ord(match[0]):04X}⟩", text)


@final
class Texts:
    """Numbers texts. A pass leaves most lines as they were, so most have a number already."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def number(self, text: str) -> int:
        return self._numbers.setdefault(text, len(self._numbers))

    def in_order(self) -> list[str]:
        return [visible(text) for text in self._numbers]
