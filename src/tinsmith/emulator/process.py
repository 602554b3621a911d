"""Becomes the guest: runs its translations, and does whatever they return to Python for."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Sequence
from mmap import PROT_EXEC
from signal import SIGBUS, SIGILL, SIGSEGV, SIGTRAP
from typing import Final, NoReturn, final

from tinsmith.emulator import layout
from tinsmith.emulator.guests import RISCV64
from tinsmith.emulator.host_functions import HostFunction
from tinsmith.emulator.layout import ATTENTION, FAULT_INFO, PC, PENDING
from tinsmith.emulator.lifter import WORD_MASK
from tinsmith.emulator.loading import Executable, describe, is_below_stack, start_program
from tinsmith.emulator.memory import Memory, Refused
from tinsmith.emulator.native import Native
from tinsmith.emulator.signals import Signals
from tinsmith.emulator.system_calls import SystemCalls
from tinsmith.emulator.threads import Threads
from tinsmith.emulator.translation import HOT_RUNS, Translator

_SEGV_MAPERR, _SEGV_ACCERR = 1, 2
_BUS_ADRALN, _BUS_ADRERR = 1, 2
_SI_KERNEL: Final = 0x80


class Killed(Exception):
    """A signal ends the guest. There is a `message` if it was a fault of the guest's own."""

    def __init__(self, signal: int, message: str = "") -> None:
        self.signal = signal
        self.message = message


@final
class Process:
    """`arguments` starts with the program's name. There can be only one of these."""

    def __init__(
        self,
        program: Executable,
        arguments: Sequence[str],
        sysroot: str,
        warn: Callable[[str], None],
        host_functions: Sequence[HostFunction] = (),
    ) -> None:
        guest, native = program.guest, Native()
        if host_functions:
            from tinsmith.emulator import host_calls

            host_calls.offer(native, host_functions)
        self._native, self._slots, self._warn = native, native.slots, warn
        self._has_short_words = guest is RISCV64
        self._guest = guest
        self._memory = memory = Memory(native)
        self._slots[PC], self._slots[guest.stack] = start_program(
            memory, program, sysroot, arguments
        )
        setting = os.getenv("TINSMITH_HOT_RUNS", "")
        runs = min(int(setting), 1 << 60) if setting.isdecimal() else HOT_RUNS
        self._translator = Translator(native, memory, guest.lifter(), self._has_short_words, runs)
        memory.forget_code = self._translator.forget
        self._signals = Signals(native, memory, guest, self._translator.be_exact)
        self._threads = Threads(native, memory, self._signals, guest)
        self._calls = SystemCalls(
            native,
            memory,
            self._signals,
            self._threads,
            program,
            arguments,
            sysroot,
            self._warn_of_call,
        )

    def run(self) -> NoReturn:
        """Exit as the guest does, or raise `Killed`."""
        # This imports the optimizer. Later the guest may have used up the right to open files.
        self._native.routine("nothing", lambda f: f.ret(0))
        gc.freeze()
        slots, enter, translator = self._slots, self._native.enter, self._translator
        while True:
            reason = enter()
            if reason == layout.SYSTEM_CALL:
                self._calls.make()
            elif reason == layout.MISSING:
                if not translator.translate(slots[PC]):
                    self._wild_jump(slots[PC])
            elif reason == layout.HOT:
                translator.optimize(slots[PC])
            elif reason == layout.STALE:
                translator.forget(slots[PC], slots[PC] + 1)
            elif reason == layout.CALL_CUT_SHORT:
                self._calls.end_interrupted_call()
            elif reason == layout.FAULT:
                self._wild_access()
            elif reason != layout.INTERRUPTED:
                self._trap(slots[PC], reason == layout.BREAKPOINT)
            while slots[ATTENTION]:
                slots[ATTENTION] = 0
                if slots[layout.PREEMPTED]:
                    self._threads.schedule()
                if slots[PENDING]:
                    self._deliver()

    def _deliver(self) -> None:
        try:
            if number := self._signals.deliver():
                raise Killed(number)
        except Refused:
            what = f"the stack has no room for the handler of signal {self._slots[PENDING]}"
            raise Killed(SIGSEGV, f"{what} at {describe(self._memory, self._slots[PC])}") from None

    def _fault(self, number: int, code: int, address: int, explain: Callable[[], str]) -> None:
        if number := self._signals.deliver_fault(number, code, address):
            raise Killed(number, explain())

    def _wild_access(self) -> None:
        slots, memory = self._slots, self._memory
        if not slots[layout.IN_HOST_CALL]:
            slots[PC] = self._translator.last_access()
        elif slots[self._guest.call_number] >= layout.FIRST_HOST_CALL:
            slots[layout.IN_HOST_CALL], slots[PC] = 0, slots[PC] - 4
        else:  # a quick call has met a bad address
            slots[layout.IN_HOST_CALL] = 0
            self._calls.make()
            return
        number, code = slots[FAULT_INFO] & 0xFF, slots[FAULT_INFO + 1] & 0xFF
        address = (slots[FAULT_INFO + 2] - layout.GUEST) & WORD_MASK
        what = f"wild access to address {address:#x}"
        if code == _SI_KERNEL:
            number, code, address = SIGSEGV, _SEGV_MAPERR, 0
            what = "wild access to an address far out of range"
        elif is_below_stack(memory, address):
            what = f"stack overflow: {what}"
        self._fault(number, code, address, lambda: f"{what} at {describe(memory, slots[PC])}")

    def _wild_jump(self, address: int) -> None:
        def explain() -> str:
            place = describe(self._memory, address)
            link = describe(self._memory, self._slots[self._guest.link])
            return f"wild jump to {place}, which holds no code; the return address is {link}"

        is_aligned = address & (1 if self._has_short_words else 3) == 0
        area = self._memory.area_at(address)
        if not is_aligned:
            self._fault(SIGBUS, _BUS_ADRALN, address, explain)
        elif area and area.protection & PROT_EXEC and address + 4 <= area.end:  # past its file
            self._fault(SIGBUS, _BUS_ADRERR, address, explain)
        else:
            self._fault(SIGSEGV, _SEGV_ACCERR if area else _SEGV_MAPERR, address, explain)

    def _trap(self, address: int, is_breakpoint: bool) -> None:
        code = self._memory.fetch(address, 4)[0]
        code = code[:2] if self._has_short_words and code[0] & 3 != 3 else code
        what = "breakpoint" if is_breakpoint else f"unknown instruction 0x{code[::-1].hex()}"
        number = SIGTRAP if is_breakpoint else SIGILL
        self._fault(number, 1, address, lambda: f"{what} at {describe(self._memory, address)}")

    def _warn_of_call(self, message: str) -> None:
        self._warn(f"{message}; it is called at {describe(self._memory, self._slots[PC] - 4)}")
