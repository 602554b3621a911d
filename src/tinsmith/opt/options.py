"""What a caller can ask of the optimizer and of the passes after it."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from tinsmith.ir.function import Function

Listener = Callable[[str, list[tuple[str, int]]], None]
"""Is given a function's name, and each line of its assembly with its position."""


@final
class Options:
    def __init__(self, level: int = 0, for_size: bool = False) -> None:
        self.level = level  # 0, 1 or 2
        self.for_size = for_size
        self.is_interposable = False  # another object may replace symbols of default visibility
        self.disabled: set[str] = set()  # the names of passes
        self.checks = False  # verify after every pass, and check every register allocation
        self.verifier: Callable[[Function], str] | None = None  # says what is wrong, or ""
        self.knows_library = True  # the C library's functions mean what the standard says
        self.observer: Callable[[str, Function], None] | None = None  # is shown each pass's result
        self.listing: Listener | None = None
