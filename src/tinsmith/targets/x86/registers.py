"""The x86-64 registers, numbered by their encodings."""

from __future__ import annotations

from typing import Final

RAX: Final = 0
RCX: Final = 1
RDX: Final = 2
RBX: Final = 3
RSP: Final = 4
RBP: Final = 5
RSI: Final = 6
RDI: Final = 7
R8: Final = 8
R9: Final = 9
R10: Final = 10
R11: Final = 11
XMM0: Final = 32
ST0: Final = 48

# A segment goes by its prefix byte, which is also the number of its address space.
FS: Final = 0x64
GS: Final = 0x65

# Division and shifts want rdx and rcx, so other values get them last.
SCRATCH_INTEGERS: Final = [RAX, RSI, RDI, R8, R9, R10, R11, RDX, RCX]
SCRATCH_FLOATS: Final = list(range(XMM0, XMM0 + 16))
CALLEE_SAVED: Final = [RBX, RBP, 12, 13, 14, 15]

_STEMS: Final = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"]


def mask(*registers: int) -> int:
    return sum([1 << register for register in registers])


def name(register: int, size: int) -> str:
    if register >= XMM0:
        return f"xmm{register - XMM0}"
    if register >= R8:
        return f"r{register}" + (
            "b" if size == 1 else "w" if size == 2 else "d" if size == 4 else ""
        )
    stem = _STEMS[register]
    if size == 1:
        return stem.rstrip("x") + "l"
    return stem if size == 2 else ("e" if size == 4 else "r") + stem
