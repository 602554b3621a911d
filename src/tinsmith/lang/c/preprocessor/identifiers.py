"""The characters beyond ASCII that an identifier may have, in UTF-8 or as `\\u` escapes."""

from __future__ import annotations

from typing import Final

# C17 annex D.1, within the basic plane: the first and last of each range.
_RANGES: Final = (
    (0xA8, 0xA8), (0xAA, 0xAA), (0xAD, 0xAD), (0xAF, 0xAF), (0xB2, 0xB5), (0xB7, 0xBA),
    (0xBC, 0xBE), (0xC0, 0xD6), (0xD8, 0xF6), (0xF8, 0x167F), (0x1681, 0x180D), (0x180F, 0x1FFF),
    (0x200B, 0x200D), (0x202A, 0x202E), (0x203F, 0x2040), (0x2054, 0x2054), (0x2060, 0x218F),
    (0x2460, 0x24FF), (0x2776, 0x2793), (0x2C00, 0x2DFF), (0x2E80, 0x2FFF), (0x3004, 0x3007),
    (0x3021, 0x302F), (0x3031, 0xD7FF), (0xF900, 0xFD3D), (0xFD40, 0xFDCF), (0xFDF0, 0xFE44),
    (0xFE47, 0xFFFD),
)  # fmt: skip
# Annex D.2: these may not come first.
_COMBINING: Final = ((0x300, 0x36F), (0x1DC0, 0x1DFF), (0x20D0, 0x20FF), (0xFE20, 0xFE2F))


def character_at(data: bytes, index: int) -> str:
    """Return the UTF-8 character at `index`, or its first byte as a surrogate escape."""
    return data[index : index + 4].decode("utf-8", "surrogateescape")[0]


def extended_letter(data: bytes, index: int) -> tuple[str, int]:
    """Return the letter at `index` and how many bytes spell it, or 0 bytes if there is none."""
    if data[index] >= 0x80:
        letter = character_at(data, index)
        return (letter, len(letter.encode())) if _is_allowed(ord(letter)) else ("", 0)
    if data[index] != 0x5C or data[index + 1] not in b"uU":
        return "", 0
    length = 6 if data[index + 1] == 0x75 else 10
    digits = data[index + 2 : index + length]
    if not digits or digits.strip(b"0123456789abcdefABCDEF"):
        return "", 0
    code = int(digits, 16)
    return (chr(code), length) if _is_allowed(code) else ("", 0)


def is_combining(letter: str) -> bool:
    return any([first <= ord(letter) <= last for first, last in _COMBINING])


def _is_allowed(code: int) -> bool:
    if code > 0xFFFF:
        return code < 0xF0000 and (code & 0xFFFF) <= 0xFFFD
    return any([first <= code <= last for first, last in _RANGES])
