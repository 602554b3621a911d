"""Passes over text without making tokens: comments, quotes, lines and skipped groups.

The data ends in a newline, and no function here goes past that last newline.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from tinsmith.lang.c.preprocessor.names import IS_WORD
from tinsmith.lang.c.preprocessor.splices import GAP

if TYPE_CHECKING:
    from mypy_extensions import i64

NEWLINE: Final = 0x0A
QUOTE: Final = 0x22
HASH: Final = 0x23
PERCENT: Final = 0x25
APOSTROPHE: Final = 0x27
STAR: Final = 0x2A
SLASH: Final = 0x2F
COLON: Final = 0x3A
BACKSLASH: Final = 0x5C


def is_blank(byte: i64) -> bool:
    """Say whether a byte is white space within a line."""
    return byte == 0x20 or (0x09 <= byte <= GAP and byte != NEWLINE)


def is_digit(byte: i64) -> bool:
    return 0x30 <= byte <= 0x39


def comment_end(data: bytes, start: i64) -> i64:
    """Return the offset after the comment at `start`, or -1 if it is never closed."""
    if data[start + 1] == SLASH:
        return data.find(b"\n", start)
    index: i64 = data.find(b"/", start + 3)
    while index >= 0 and data[index - 1] != STAR:
        index = data.find(b"/", index + 1)
    return index + 1 if index >= 0 else -1


def quote_end(data: bytes, start: i64) -> i64:
    """Return the offset of the quote that matches the one at `start`, or of the line's end."""
    quote: i64 = data[start]
    index = start + 1
    while True:
        byte: i64 = data[index]
        if byte == quote or byte == NEWLINE:
            return index
        index += 2 if byte == BACKSLASH and data[index + 1] != NEWLINE else 1


def skip_blanks(data: bytes, index: i64) -> i64:
    """Pass white space and closed comments within a line."""
    while True:
        byte: i64 = data[index]
        if is_blank(byte):
            index += 1
        elif byte == SLASH and (data[index + 1] == STAR or data[index + 1] == SLASH):
            end = comment_end(data, index)
            if end < 0:
                return index
            index = end
        else:
            return index


def skip_blank_lines(data: bytes, index: int) -> int:
    """Return the offset of the next token, or of the last newline."""
    index = skip_blanks(data, index)
    while data[index] == NEWLINE and index + 1 < len(data):
        index = skip_blanks(data, index + 1)
    return index


def line_end(data: bytes, index: i64) -> i64:
    """Return the offset of the newline that ends the line, or of a comment never closed."""
    while True:
        byte: i64 = data[index]
        if byte > SLASH:
            index += 1
        elif byte == NEWLINE:
            return index
        elif byte == SLASH and (data[index + 1] == STAR or data[index + 1] == SLASH):
            end = comment_end(data, index)
            if end < 0:
                return index
            index = end
        elif byte == APOSTROPHE and _ends_number(data, index):
            while IS_WORD[data[index]] or data[index] == APOSTROPHE:
                index += 1
        elif byte == QUOTE or byte == APOSTROPHE:
            index = quote_end(data, index)
            if data[index] != NEWLINE:
                index += 1
        else:
            index += 1


def next_directive(data: bytes, index: i64) -> i64:
    """Return the offset after the `#` of the next directive on a later line.

    Without one, return the complement of where the text ends or an unclosed comment begins.
    """
    last: i64 = len(data) - 1
    while True:
        index = line_end(data, index)
        if index == last or data[index] != NEWLINE:
            return ~index
        index = skip_blanks(data, index + 1)
        if data[index] == HASH:
            return index + 1
        if data[index] == PERCENT and data[index + 1] == COLON:
            return index + 2


def _ends_number(data: bytes, index: i64) -> bool:
    """Say whether the apostrophe at `index` is a digit separator."""
    start = index
    while start > 0 and IS_WORD[data[start - 1]]:
        start -= 1
    return is_digit(data[start]) and IS_WORD[data[index + 1]] != 0
