"""Joins spliced lines and replaces trigraphs (C17 5.1.1.2, phases 1 and 2), keeping offsets.

Whatever these phases delete becomes a gap: a run of carriage returns, a byte that no source has.
A gap inside a token is moved to the token's end, so the lexer meets gaps only between tokens and
in comments and quotes, and every newline left ends a line. With `~` for a gap:

    fo\\              foo~~(x)
    o(x)       =>
"""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c.preprocessor.names import IS_WORD

GAP: Final = 0x0D

_TRIGRAPHS: Final = ("=#", "([", "/\\", ")]", "'^", "<{", "!|", ">}", "-~")
_OPERATOR_BYTES: Final = b"+-*/%&|^<>=!:#."


def join_lines(data: bytes, trigraphs: bool) -> bytes:
    """Return text of the same length that still ends in a newline."""
    joined = _replace_trigraphs(data) if trigraphs and b"??" in data else data
    joined = _replace_splices(joined)
    if joined is data:
        return data
    return _move_gaps(joined[:-1] + b"\n")


def _replace_trigraphs(data: bytes) -> bytes:
    for last, meaning in [(pair[0], pair[1]) for pair in _TRIGRAPHS]:
        data = data.replace(f"??{last}".encode(), f"{meaning}\r\r".encode())
    return data


def _replace_splices(data: bytes) -> bytes:
    """As in gcc, blanks may come between the backslash and the newline."""
    parts: list[bytes] = []
    copied = 0
    start = data.find(b"\\")
    while start >= 0:
        end = start + 1
        while data[end] == 0x20 or data[end] == 0x09 or data[end] == GAP:
            end += 1
        if data[end] == 0x0A:
            parts.append(data[copied:start])
            copied = end + 1
            parts.append(b"\r" * (copied - start))
        start = data.find(b"\\", end)
    if not parts:
        return data
    parts.append(data[copied:])
    return b"".join(parts)


def _move_gaps(data: bytes) -> bytes:
    parts: list[bytes] = []
    copied = 0
    start = data.find(b"\r")
    while start >= 0:
        end = after = _skip_gap(data, start)
        earlier = data[start - 2] if start > 1 else 0
        before = data[start - 1] if start else 0
        while _may_join(earlier, before, data[end]):
            earlier, before = before, data[end]
            end = _skip_gap(data, end + 1)
        if end > after:
            parts.append(data[copied:start])
            parts.append(data[after:end].replace(b"\r", b"").ljust(end - start, b"\r"))
            copied = end
        start = data.find(b"\r", end)
    if not parts:
        return data
    parts.append(data[copied:])
    return b"".join(parts)


def _skip_gap(data: bytes, index: int) -> int:
    while data[index] == GAP:
        index += 1
    return index


def _may_join(earlier: int, before: int, after: int) -> bool:
    """Say whether the last two of three bytes could be in one token, escape or comment mark."""
    if _is_wordlike(before):
        return _is_wordlike(after) or after == 0x22 or _is_exponent(before, after)
    if before in b"+-" and earlier in b"eEpP" and _is_wordlike(after):
        return True
    return before in _OPERATOR_BYTES and after in _OPERATOR_BYTES


def _is_exponent(before: int, after: int) -> bool:
    return before in b"eEpP" and after in b"+-"


def _is_wordlike(byte: int) -> bool:
    return IS_WORD[byte] != 0 or byte >= 0x80 or byte in b".'\\"
