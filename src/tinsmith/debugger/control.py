"""Makes the program run: to a breakpoint, to another line, or out of a call.

Lines are not stepped an instruction at a time. Traps go wherever the step could end, and the
program runs at full speed in between. When a recursive call runs into one of them, they are all
taken out, and that call's return is diverted instead: it then costs one stop, however deep it goes.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Final

from tinsmith.debugger import process
from tinsmith.debugger.breakpoints import Breakpoint, Breakpoints
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.process import ENDED, INTERRUPTED, SIGNALLED, Process, Stop

_SIGINT: Final = 2
_SIGTRAP: Final = 5
_SIGKILL: Final = 9
_SYSCALL: Final = b"\x0f\x05"
_LONG_JUMPS: Final = ("longjmp", "_longjmp", "siglongjmp", "__longjmp_chk")
# glibc's jmp_buf has these at their offsets, each xored with a thread's guard, and rotated.
_JUMP_SP, _JUMP_PC, _POINTER_GUARD, _ROTATION = 48, 56, 0x30, 17


class Stopped(Exception):
    """Something cut a command short: `breakpoints`, or what the inferior's `stop` says."""

    def __init__(self, breakpoints: Sequence[Breakpoint] = ()) -> None:
        self.breakpoints = breakpoints


class Control:
    """Each method returns once it has done what it says, or raises `Stopped`."""

    def __init__(self, inferior: Inferior, breakpoints: Breakpoints) -> None:
        self._inferior = inferior
        self._breakpoints = breakpoints
        self._long_jumps: set[int] = set()
        self._jump_target = 0
        self._bodies = {f.body for f in inferior.program.functions if not f.is_library}

    def start(self, arguments: Sequence[str], streams: Sequence[int]) -> Process:
        """Leave the program where its libraries are loaded, and none of its own code has run."""
        inferior = self._inferior
        self.kill()
        data = inferior.program.executable.data
        child = inferior.process = Process(data, arguments, streams, inferior.interruption)
        inferior.note(child.wait())
        if inferior.process is None:
            raise Stopped
        if creator := inferior.symbol_named("pthread_create", 1):
            child.write(process.THREAD_CREATOR, creator.address.to_bytes(8, "little"))
        jumps = [inferior.symbol_named(name, 1) for name in _LONG_JUMPS]
        self._long_jumps = {symbol.address for symbol in jumps if symbol}
        self._breakpoints.start_again()
        return child

    def kill(self) -> None:
        if self._inferior.process is not None:
            self._inferior.process.kill()
            self._inferior.note(Stop(ENDED, -_SIGKILL))
            self._breakpoints.forget_process()

    def go(self) -> None:
        while True:
            self._run(())

    def step_instruction(self, enters_calls: bool) -> None:
        inferior, before = self._inferior, self._inferior.top
        if self._has_signal():
            self._run(self._bodies)
        elif inferior.has_bytes(before.pc, _SYSCALL):  # which may wait for another thread
            self._run({before.pc + len(_SYSCALL)})
        else:
            self._resume(process.STEP, [], 0)
        after = inferior.top
        is_call = after.sp == before.sp - 8 and 0 < inferior.word(after.sp) - before.pc < 16
        if is_call and not enters_calls and not 0 < after.pc - before.pc < 3:  # not a push
            self.finish(after)

    def step_line(self, enters_calls: bool, goes_back: bool = True) -> bool:
        """Go to the start of another line. Say whether that is in another frame, as gdb does."""
        inferior = self._inferior
        first = inferior.top.function
        entries = self._bodies if enters_calls else ()
        while True:
            frame = inferior.top
            function, line = frame.function, frame.line
            if function is None or line is None or not (frame.is_own or function is first):
                own = next((outer for outer in frame.outward() if outer.is_own), None)
                self._return_to(own, entries)
            else:
                places = {
                    other.start
                    for other in function.statements
                    if other.start >= (function.body if goes_back else max(function.body, frame.pc))
                    and (other.line != line.line or other.path != line.path)
                    and (function.is_library or not inferior.program.is_library(other.path))
                }
                self._run_within(frame, places, entries)
            here = inferior.top
            there = here.line
            if here.function is None or there is None or here.pc != there.start:
                continue
            is_same_line = line is not None and (there.path, there.line) == (line.path, line.line)
            is_new = not is_same_line or here.pc == here.function.body
            if (
                there in here.function.statements
                and is_new
                and (here.is_own or here.cfa == frame.cfa)
            ):
                return here.cfa != frame.cfa or here.function is not first

    def finish(self, frame: Frame) -> None:
        self._run_within(frame, (), ())

    def until(self, frame: Frame, places: Collection[int]) -> None:
        """Run until a frame ends, or itself reaches one of the places."""
        function = frame.function
        if function is not None and all(function.start <= at < function.end for at in places):
            self._run_within(frame, places, ())
        else:
            self.advance(frame, places)

    def advance(self, frame: Frame, places: Collection[int]) -> None:
        """Run until a frame ends, or any reaches one of the places."""
        thread, traps = self._inferior.stop.thread, {*places, *self._inferior.return_trap(frame)}
        while self._run(traps, 0, frame.cfa, thread).pc not in places:
            if self._has_ended(frame):
                return

    def _return_to(self, outer: Frame | None, entries: Collection[int]) -> None:
        """Run until a frame has the control again, or one of the `entries` is reached."""
        thread = self._inferior.stop.thread
        inner = None if outer is None else self._callee_of(outer)
        if inner is not None and not entries:
            self.finish(inner)
            return
        while True:
            here = self._run({*entries, *([outer.pc] if outer else [])}, thread=thread)
            if here.pc in entries or (outer and here.sp >= outer.sp):
                return

    def _run_within(self, frame: Frame, places: Collection[int], entries: Collection[int]) -> None:
        """Run until a frame ends, reaches one of the `places`, or calls one of the `entries`."""
        thread = self._inferior.stop.thread
        traps = {*places, *entries, *self._inferior.return_trap(frame)}
        while True:
            here = self._run(traps, 0, frame.cfa, thread)
            if self._has_ended(frame) or (here.cfa == frame.cfa and here.pc in places):
                return
            inner = self._callee_of(frame) if places or entries else frame
            if inner is here and here.pc in entries:
                return
            if inner is not None and not inner.is_signal and inner.destination is inner.caller:
                while not self._has_ended(inner):
                    self._run((), inner.cfa - 8, inner.cfa, thread)
                if self._has_ended(frame) or self._inferior.top.pc in places:
                    return

    def _has_ended(self, frame: Frame) -> bool:
        """A handler of signals, or a coroutine, has a stack of its own, which may lie higher."""
        here, caller = self._inferior.top, frame.destination
        if caller is not None and here.pc == caller.pc and here.sp == caller.sp:
            return True
        return here.sp >= frame.cfa and here.pc == self._jump_target

    def _callee_of(self, frame: Frame) -> Frame | None:
        for inner in self._inferior.top.outward():
            caller = inner.caller
            if caller is not None and caller.cfa == frame.cfa and caller.function is frame.function:
                return inner
        return None

    def _run(self, traps: Collection[int], slot: int = 0, floor: int = 0, thread: int = 0) -> Frame:
        """Run until a `thread` is at one of the traps, or returns by the address in `slot`.

        It also ends where a `longjmp` lands, if the stack pointer is at least `floor` there.
        """
        inferior = self._inferior
        self._jump_target = 0
        wanted = {*traps, inferior.word(slot)} if slot else set(traps)
        planted = {*traps, *(self._long_jumps if floor else ())}
        while True:
            addresses = planted | self._breakpoints.addresses()
            how = process.PASS if inferior.top.pc in addresses else process.RUN
            self._resume(how, sorted(addresses), slot)
            here = inferior.top
            if thread and inferior.stop.thread != thread:
                continue
            if here.pc in wanted:
                return here
            if here.pc in self._long_jumps and floor and self._jump_word(_JUMP_SP) >= floor:
                self._jump_target = self._jump_word(_JUMP_PC)
                wanted = planted = {self._jump_target}
                slot = 0

    def _jump_word(self, offset: int) -> int:
        inferior = self._inferior
        word = inferior.word(inferior.top.registers["rdi"] + offset)
        word = (word >> _ROTATION | word << 64 - _ROTATION) % (1 << 64)
        return word ^ inferior.word(inferior.stop.thread_pointer + _POINTER_GUARD)

    def _has_signal(self) -> bool:
        return self._inferior.stop.kind == SIGNALLED and self._inferior.stop.signal != _SIGTRAP

    def _resume(self, how: int, traps: list[int], slot: int) -> None:
        inferior = self._inferior
        child = inferior.running()
        if inferior.interruption.is_set():
            inferior.note(inferior.stop._replace(kind=INTERRUPTED, signal=_SIGINT))
        else:
            delivers = self._has_signal()
            inferior.note(child.resume(process.RUN if delivers else how, traps, slot, delivers))
        if inferior.stop.kind == ENDED:
            raise Stopped
        if inferior.stop.is_signal:
            inferior.interruption.clear()  # it has had its answer
        breakpoints = self._breakpoints.hit(inferior.top, inferior.stop.is_signal)
        if breakpoints or inferior.stop.is_signal:
            raise Stopped(breakpoints)
