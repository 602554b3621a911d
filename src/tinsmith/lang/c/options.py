"""What a caller can ask of the C frontend."""

from __future__ import annotations

from typing import final


@final
class Options:
    def __init__(self) -> None:
        self.standard = 2017  # 1989, 1999, 2011, 2017 or 2023
        self.gnu = True  # -std=gnu17 as opposed to -std=c17
        self.hosted = True
        self.builtins = True  # -fno-builtin: plain names such as `abs` mean nothing special
        self.common = False  # -fcommon
        self.gnu_inline = False  # -fgnu89-inline, which gnu89 and c89 imply
        self.char_is_signed: bool | None = None  # None leaves it to the target
        self.visibility = "default"
        self.quote_folders: list[str] = []  # -iquote
        self.include_folders: list[str] = []  # -I
        self.system_folders: list[str] = []  # -isystem, then ours, then the system's
        self.forced_includes: list[str] = []  # -include
        self.macros: list[tuple[str, str | None]] = []  # -D and, with None, -U, in order
        self.preprocessed = False  # a .i file
