"""What a caller can ask of the optimizer and of the passes after it."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from tinsmith.base.errors import error
from tinsmith.ir.function import Function

Listener = Callable[[str, list[tuple[str, int]]], None]
"""Is given a function's name, and each line of its assembly with its position."""


@final
class Options:
    def __init__(self, opt: int | str = 0) -> None:
        self.level = 0  # 0, 1 or 2
        self.for_size = False
        self.set_level(opt)
        self.is_interposable = False  # another object may replace symbols of default visibility
        self.disabled: set[str] = set()  # the names of passes
        self.checks = False  # verify after every pass, and check every register allocation
        self.verifier: Callable[[Function], str] | None = None  # says what is wrong, or ""
        self.knows_library = True  # the C library's functions mean what the standard says
        self.observer: Callable[[str, Function], None] | None = None  # is shown each pass's result
        self.listing: Listener | None = None

    def set_level(self, opt: int | str) -> None:
        if opt not in (0, 1, 2, 3, "s"):
            raise error(f"there is no optimization level {opt!r}", hint='opt is 0 to 3, or "s"')
        self.level = min(opt, 2) if isinstance(opt, int) else 2
        self.for_size = opt == "s"
