"""What Linux does differently on the two machines. They share their system calls' numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple

from tinsmith.base.triples import AARCH64_LINUX, RISCV64_LINUX, Triple
from tinsmith.emulator.layout import THREAD_POINTER
from tinsmith.emulator.lifter import Lifter


class Context(NamedTuple):
    """A `ucontext_t`, in words of 64 bits: its size, and where the registers are."""

    size: int
    registers: int
    pc: int  # on RISC-V, in the place of x0
    floats: int
    float_count: int


class Guest(NamedTuple):
    """A register is named by its slot."""

    triple: Triple
    capabilities: int  # AT_HWCAP
    stack: int
    link: int
    thread_pointer: int
    argument: int  # the first of six, and the result
    call_number: int
    context: Context
    signal_return: tuple[int, int]  # the instructions that call rt_sigreturn
    open_flags: tuple[tuple[int, int], ...]  # its bit and the host's, where they differ

    def lifter(self) -> Callable[[Lifter, int], None]:
        if self is RISCV64:
            from tinsmith.emulator.riscv import integers

            return integers.lift
        from tinsmith.emulator.arm64 import decoding

        return decoding.lift


AARCH64: Final = Guest(
    triple=AARCH64_LINUX,
    capabilities=3,  # FP and ASIMD: plain Armv8.0
    stack=31,
    link=30,
    thread_pointer=THREAD_POINTER,
    argument=0,
    call_number=8,
    context=Context(size=570, registers=23, pc=55, floats=60, float_count=64),
    signal_return=(0xD2801168, 0xD4000001),
    # O_DIRECTORY, O_NOFOLLOW, O_DIRECT and O_LARGEFILE
    open_flags=((1 << 14, 1 << 16), (1 << 15, 1 << 17), (1 << 16, 1 << 14), (1 << 17, 1 << 15)),
)
RISCV64: Final = Guest(
    triple=RISCV64_LINUX,
    capabilities=sum(1 << ord(letter) - ord("a") for letter in "imafdc"),
    stack=2,
    link=1,
    thread_pointer=4,
    argument=10,
    call_number=17,
    context=Context(size=120, registers=22, pc=22, floats=54, float_count=32),
    signal_return=(0x08B00893, 0x00000073),
    open_flags=(),
)


def guest_for(triple: Triple) -> Guest | None:
    return AARCH64 if triple is AARCH64_LINUX else RISCV64 if triple is RISCV64_LINUX else None
