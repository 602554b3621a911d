"""The program being debugged, as it is now: its memory, its modules and its stack."""

from __future__ import annotations

import contextlib
import functools
import re
import struct
import threading
from collections.abc import Iterator
from typing import Final

from tinsmith.debugger.call_frames import AT_ENTRY, RETURN_ADDRESS, STACK_POINTER, Rule
from tinsmith.debugger.modules import Module, Symbol, loaded_libraries
from tinsmith.debugger.problems import Problem, Unreadable
from tinsmith.debugger.process import AGENT_PREFIX, ENDED, REGISTERS, Process, Stop
from tinsmith.debugger.program import Program
from tinsmith.debuginfo.line_reader import Line

# By DWARF's numbers.
_COLUMNS: Final = "rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip".split()
_SIGNAL_RETURN: Final = bytes.fromhex("48c7c00f0000000f05")  # mov $15, %rax; syscall
_SIGNAL_CONTEXT: Final = struct.Struct(f"40x{len(REGISTERS)}Q")
# Those of the agent's functions that call the program's.
_AGENT_CALLERS: Final = [AGENT_PREFIX + name for name in ("on_signal", "deliver", "start_thread")]


class Frame:
    """One call. Unless it `is_interrupted`, `pc` follows a call, and may be on the next line."""

    def __init__(self, inferior: Inferior, registers: dict[str, int], is_interrupted: bool) -> None:
        self.inferior = inferior
        self.registers = registers
        self.is_interrupted = is_interrupted
        self.pc, self.sp = registers["rip"], registers["rsp"]
        self.at = self.pc if is_interrupted else self.pc - 1
        self.function = inferior.program.function_at(self.at)
        self.is_own = self.function is not None and not self.function.is_library
        self.is_signal = self.function is None and inferior.has_bytes(self.pc, _SIGNAL_RETURN)
        self._rule = inferior.rule_at(self.at) or (AT_ENTRY if is_interrupted else None)
        self.cfa = self.sp  # the stack pointer that its caller will have
        if self._rule is not None and self._rule.register < len(_COLUMNS):
            self.cfa = registers[_COLUMNS[self._rule.register]] + self._rule.offset

    @property
    def line(self) -> Line | None:
        return None if self.function is None else self.function.line_at(self.at)

    @functools.cached_property
    def caller(self) -> Frame | None:
        inferior, rule = self.inferior, self._rule
        with contextlib.suppress(Unreadable):
            if self.is_signal:
                words = _SIGNAL_CONTEXT.unpack(inferior.read(self.sp, _SIGNAL_CONTEXT.size))
                return Frame(inferior, dict(zip(REGISTERS, words, strict=True)), True)
            if rule is not None and RETURN_ADDRESS in rule.saved and self.cfa > self.sp:
                registers = self.registers | {_COLUMNS[STACK_POINTER]: self.cfa}
                for column, offset in rule.saved.items():
                    if column < len(_COLUMNS):
                        registers[_COLUMNS[column]] = inferior.word(self.cfa + offset)
                return Frame(inferior, registers, False)
        return None

    @functools.cached_property
    def destination(self) -> Frame | None:
        """Its caller, or what its signal interrupted, since no trap may lie in between."""
        frame = self.caller
        while frame is not None and (frame.is_signal or frame.is_agent()):
            frame = frame.caller
        return frame

    def is_agent(self) -> bool:
        executable = self.inferior.program.executable
        symbol = None if self.function else executable.symbol_at(self.at)
        return symbol is not None and symbol.name in _AGENT_CALLERS

    def outward(self) -> Iterator[Frame]:
        frame: Frame | None = self
        while frame is not None:
            yield frame
            frame = frame.caller


class Inferior:
    """With no `process`, memory is as the executable has it. `level` is the selected frame's."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.interruption = threading.Event()
        self.process: Process | None = None
        self.stop = Stop(ENDED, 0)
        self.exit_status: int | None = None
        self.level = 0
        self.is_pretending = False
        self.rule_at = functools.cache(self._rule_at)
        self._modules = [program.executable]
        self._has_all_modules = True
        self._frames: list[Frame] = []
        self._unlisted: Iterator[Frame] = iter(())

    def note(self, stop: Stop) -> None:
        """Forget what held before a stop."""
        self.stop, self.level, self._frames, self._unlisted = stop, 0, [], iter(())
        self._has_all_modules = stop.kind == ENDED
        self.exit_status = stop.signal if stop.kind == ENDED else None
        if stop.kind == ENDED:
            self.process, self._modules = None, self._modules[:1]
            self.rule_at.cache_clear()
        else:
            top = Frame(self, stop.registers, True)
            self._frames, self._unlisted = [top], self._callers_to_show(top)

    def running(self) -> Process:
        if self.process is None:
            raise Problem("The program is not being run.")
        return self.process

    def read(self, address: int, size: int) -> bytes:
        try:
            return (self.process or self.program.executable).read(address, size)
        except Unreadable:
            if self.is_pretending:
                return bytes(size)
            raise

    def characters(self, address: int, width: int, limit: int) -> Iterator[bytes]:
        """Yield those of a C string."""
        for index in range(limit):
            unit = self.read(address + index * width, width)
            if not any(unit):
                return
            yield unit

    def word(self, address: int) -> int:
        return int.from_bytes(self.read(address, 8), "little")

    def has_bytes(self, address: int, data: bytes) -> bool:
        try:
            return self.read(address, len(data)) == data
        except Unreadable:
            return False

    def write(self, address: int, data: bytes) -> None:
        if not self.is_pretending:
            self.running().write(address, data)

    def errno_address(self) -> int:
        self.running()
        return self.stop.errno

    @contextlib.contextmanager
    def pretending(self) -> Iterator[None]:
        """Where only an expression's type is wanted, no read fails, and nothing changes."""
        before, self.is_pretending = self.is_pretending, True
        try:
            yield
        finally:
            self.is_pretending = before

    def check_interruption(self) -> None:
        if self.interruption.is_set():
            raise Problem("Quit")

    @property
    def top(self) -> Frame:
        self.running()
        return self._frames[0]

    @property
    def selected(self) -> Frame | None:
        return self.frame(self.level)

    def frame(self, level: int) -> Frame | None:
        while len(self._frames) <= level and (frame := next(self._unlisted, None)):
            self._frames.append(frame)
            self.check_interruption()
        return self._frames[level] if level < len(self._frames) else None

    def frames(self) -> Iterator[Frame]:
        level = 0
        while frame := self.frame(level):
            yield frame
            level += 1

    def _callers_to_show(self, frame: Frame) -> Iterator[Frame]:
        """What called `main` is left out."""
        while caller := frame.caller:
            if frame.is_own and frame.function and frame.function.name == "main":
                if not caller.is_own:
                    return
            frame = caller
            if not frame.is_agent():
                yield frame

    def modules(self) -> list[Module]:
        if self.process is not None and not self._has_all_modules:
            self._has_all_modules = True
            self._modules += loaded_libraries(self.process.id, self.read, self._modules)
        return self._modules

    def module_at(self, address: int) -> Module | None:
        is_known = any(address in module.addresses for module in self._modules)
        modules = self._modules if is_known else self.modules()
        return next((module for module in modules if address in module.addresses), None)

    def symbol_at(self, address: int) -> Symbol | None:
        module = self.module_at(address)
        return None if module is None else module.symbol_at(address)

    def symbol_named(self, name: str, first: int = 0) -> Symbol | None:
        """With a `first` of 1, look in the libraries only."""
        return next((m.named[name] for m in self.modules()[first:] if name in m.named), None)

    def label(self, address: int) -> str:
        """Return the likes of " <main+4>", or nothing."""
        function, symbol = self.program.function_at(address), self.symbol_at(address)
        if symbol is None:
            return ""
        name = function.name if function else re.sub(r"\.\d+$", "", symbol.name)  # a static's
        offset = address - symbol.address
        return f" <{name}+{offset}>" if offset else f" <{name}>"

    def has_code_at(self, address: int) -> bool:
        module = self.module_at(address)
        return module is not None and module.has_code_at(address)

    def return_trap(self, frame: Frame) -> list[int]:
        """Return where a frame goes when it ends, if a trap can be put there."""
        caller = frame.destination
        return [caller.pc] if caller is not None and self.has_code_at(caller.pc) else []

    def _rule_at(self, pc: int) -> Rule | None:
        module = self.module_at(pc)
        return None if module is None else module.call_frames.rule_at(pc)
