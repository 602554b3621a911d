"""Reads the linker scripts that stand in for libraries, as `libc.so` does.

    OUTPUT_FORMAT(elf64-x86-64)
    GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( ld-linux-x86-64.so.2 ) )

Any command but those that name inputs or the format is refused.
"""

from __future__ import annotations

from typing import Final

from tinsmith.base.errors import Error, error
from tinsmith.objects.fields import decode_name

_INPUT_COMMANDS: Final = ("GROUP", "INPUT")
_FORMAT_COMMANDS: Final = ("OUTPUT_FORMAT", "OUTPUT_ARCH", "TARGET")
_OTHER_COMMANDS: Final = ("SECTIONS", "MEMORY", "PHDRS", "VERSION", "ENTRY", "EXTERN", "SEARCH_DIR")
_SEPARATORS: Final = " \t\r\n\f\v,;"
_PUNCTUATION: Final = "(){}"


def read_script(path: str, data: bytes) -> list[tuple[str, bool]]:
    """Return each path or `-lNAME` that the script names, and whether it is only "as needed"."""
    if b"\0" in data:
        raise _unrecognized(path)
    words = _split(path, decode_name(data))
    if not words:
        raise _unrecognized(path)
    inputs: list[tuple[str, bool]] = []
    position = 0
    while position < len(words):
        command = words[position]
        if command not in _INPUT_COMMANDS and command not in _FORMAT_COMMANDS:
            if not position and command not in _OTHER_COMMANDS:
                raise _unrecognized(path)
            raise error(f"the linker script command '{command}' is not supported", path)
        found: list[tuple[str, bool]] = []
        position = _read_list(path, words, position + 1, found)
        if command in _INPUT_COMMANDS:
            inputs.extend(found)
    return inputs


def _read_list(path: str, words: list[str], start: int, found: list[tuple[str, bool]]) -> int:
    """Read `( NAME ... AS_NEEDED ( NAME ... ) ... )`, and return the position after it."""
    if words[start : start + 1] != ["("]:
        raise error(f"expected '(' after '{words[start - 1]}' in the linker script", path)
    depth = 0
    for position in range(start, len(words)):
        word = words[position]
        if word == "(":
            if depth and words[position - 1] != "AS_NEEDED":
                raise error(
                    f"unexpected '(' after '{words[position - 1]}' in the linker script", path
                )
            depth += 1
        elif word == ")":
            depth -= 1
            if not depth:
                return position + 1
        elif word != "AS_NEEDED":
            found.append((word, depth > 1))
    raise error(f"'{words[start - 1]}' has no closing ')' in the linker script", path)


def _split(path: str, text: str) -> list[str]:
    words: list[str] = []
    position = 0
    while position < len(text):
        character = text[position]
        end = position + 1
        if character == "/" and text[end : end + 1] == "*":
            end = _find_closing(path, text, "*/", position + 2)
        elif character == '"':
            end = _find_closing(path, text, '"', end)
            words.append(text[position + 1 : end - 1])
        elif character in _PUNCTUATION:
            words.append(character)
        elif character not in _SEPARATORS:
            while (
                end < len(text) and text[end] not in _SEPARATORS and text[end] not in _PUNCTUATION
            ):
                end += 1
            words.append(text[position:end])
        position = end
    return words


def _find_closing(path: str, text: str, closing: str, start: int) -> int:
    position = text.find(closing, start)
    if position < 0:
        raise _unrecognized(path)
    return position + len(closing)


def _unrecognized(path: str) -> Error:
    return error("the file is not an object, archive, shared library or linker script", path)
