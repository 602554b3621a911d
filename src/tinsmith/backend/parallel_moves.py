"""Orders moves that are meant to happen at once."""

from __future__ import annotations

from typing import Final

SPARE: Final = -2
"""Stands for one more place, which a cycle goes through."""


def sequence(moves: dict[int, int]) -> list[tuple[int, int]]:
    """Take each destination's source, and return `(destination, source)` pairs in a safe order."""
    if len(moves) < 2 or not any(source in moves for source in moves.values()):
        return [(destination, source) for destination, source in moves.items()]
    pending = dict(moves)
    readers: dict[int, int] = {}
    for source in moves.values():
        readers[source] = readers.get(source, 0) + 1
    ordered: list[tuple[int, int]] = []
    for destination in moves:
        while destination in pending and not readers.get(destination):
            source = pending.pop(destination)
            ordered.append((destination, source))
            readers[source] -= 1
            destination = source
    for first in moves:
        if first in pending:
            ordered.append((SPARE, first))
            destination = first
            while destination in pending:
                source = pending.pop(destination)
                ordered.append((destination, SPARE if source == first else source))
                destination = source
    return ordered
