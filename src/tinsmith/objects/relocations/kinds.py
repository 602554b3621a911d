"""What a relocation computes, and where it puts the result."""

from __future__ import annotations

from typing import Final, final

# What a relocation refers to, before the addend is added.
SYMBOL: Final = 0
CALL: Final = 1  # the symbol, or a stub that jumps to it
GOT_ENTRY: Final = 2  # a word that holds the symbol's address
THREAD_OFFSET: Final = 3  # the symbol's distance from the thread pointer
THREAD_OFFSET_ENTRY: Final = 4  # a word that holds that distance
TLS_INDEX_ENTRY: Final = 5  # the argument of __tls_get_addr for the symbol


@final
class RelocationKind:
    """One row of an architecture's table. `name` and `elf_type` are those of its psABI."""

    def __init__(
        self, name: str, elf_type: int, refers_to: int, size: int, is_relative: bool, signed: bool
    ) -> None:
        self.name = name
        self.elf_type = elf_type
        self.refers_to = refers_to
        self.size = size
        self.is_relative = is_relative
        self.signed = signed

    def __repr__(self) -> str:
        return self.name
