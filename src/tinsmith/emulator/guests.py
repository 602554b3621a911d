"""What Linux does differently on the two machines. They share their system calls' numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple

from tinsmith.base.triples import AARCH64_LINUX, RISCV64_LINUX, Triple
from tinsmith.emulator.layout import PC, THREAD_POINTER
from tinsmith.emulator.lifter import Lifter


class Guest(NamedTuple):
    """A register is named by its slot."""

    triple: Triple
    capabilities: int  # AT_HWCAP
    stack: int
    link: int
    thread_pointer: int
    argument: int  # the first of six, and the result
    call_number: int
    context: tuple[int, ...]  # the registers at the start of an `mcontext_t`
    context_offset: int  # of those, in a `ucontext_t`
    float_offset: int  # of the floating-point registers, likewise
    float_slots: int
    context_size: int  # of a `ucontext_t`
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
    context=(*range(32), PC),
    context_offset=184,
    float_offset=480,
    float_slots=64,
    context_size=4560,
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
    context=(PC, *range(1, 32)),
    context_offset=176,
    float_offset=432,
    float_slots=32,
    context_size=960,
    signal_return=(0x08B00893, 0x00000073),
    open_flags=(),
)


def guest_for(triple: Triple) -> Guest | None:
    return AARCH64 if triple is AARCH64_LINUX else RISCV64 if triple is RISCV64_LINUX else None
