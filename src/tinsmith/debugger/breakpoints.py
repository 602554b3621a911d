"""Breakpoints and watchpoints, and the words that name a place: `main`, `file.c:12` or `+2`."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from tinsmith.debugger import calls, odin_values
from tinsmith.debugger.expressions import Evaluator, Expression
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.problems import Problem, Unreadable
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.values import Value


class Breakpoint:
    """One on a `library_function` has an address only while the program runs."""

    def __init__(self, addresses: list[int], library_function: str, is_temporary: bool) -> None:
        self.number = 0
        self.addresses = addresses
        self.library_function = library_function
        self.is_temporary = is_temporary
        self.is_enabled = True
        self.condition = ""
        self.hits = 0
        self.hits_to_ignore = 0
        self._tests: dict[int, Expression] = {}  # the condition, as it reads at each address

    def set_condition(self, evaluator: Evaluator, text: str) -> None:
        scopes = [Scope(evaluator.inferior, at) for at in self.addresses or [0]] if text else []
        self._tests = {scope.pc: evaluator.parse(text, scope) for scope in scopes}
        self.condition = text

    def is_reached(self, top: Frame) -> bool:
        return top.pc in self.addresses

    def holds(self, top: Frame) -> bool:
        return not self._tests or self._tests[top.pc](top).number() != 0


class Sight(NamedTuple):
    """What a watchpoint saw. It has the text too, since what a slice held is later gone."""

    data: tuple[bytes, ...]
    text: str


_UNREADABLE: Final = Sight((), "<unreadable>")


class Watchpoint(Breakpoint):
    """Its expression is looked at whenever a line starts, at a signal, and at `exit`.

    If that names locals, it lasts as long as their `frame`.
    """

    def __init__(
        self, text: str, expression: Expression, scope: Scope, show: Callable[[Value], str]
    ) -> None:
        super().__init__([], "", False)
        self.text = text
        self.frame: Frame | None = None
        self.ends_with_process = False
        self.has_ended = False
        self.old = self.new = _UNREADABLE
        self._inferior = scope.inferior
        self._expression = expression
        self._scope = scope
        self._show = show
        self._test: Expression | None = None
        self._thread = 0
        self._seen: dict[int, Sight] = {}  # by thread, if each has a value of its own
        self._bind(scope)
        with contextlib.suppress(Unreadable):  # as `*p` may be, for now
            self._sight(_UNREADABLE)  # so that any other mistake is reported at once

    def set_condition(self, evaluator: Evaluator, text: str) -> None:
        scope = Scope(self._inferior, self.frame.at) if self.frame else evaluator.scope()
        self._test, self.condition = evaluator.parse(text, scope) if text else None, text
        self._bind(scope)

    def _bind(self, scope: Scope) -> None:
        if scope.locals and self.frame is None:
            self.frame, self._thread = self._inferior.selected, self._inferior.stop.thread
            self.ends_with_process = True

    def look(self) -> None:
        thread = self._inferior.stop.thread if self._scope.is_per_thread else 0
        try:
            self.new = self._sight(self._seen.get(thread, _UNREADABLE))
        except Problem:
            if self._inferior.interruption.is_set():  # the stop that follows has another look
                self.old = self.new
                return
            self.new = _UNREADABLE
        self.old, self._seen[thread] = self._seen.get(thread, self.new), self.new

    def _sight(self, last: Sight) -> Sight:
        value = self._expression(self.frame or self._inferior.frame(0))
        data: tuple[bytes, ...] = (value.data(),)
        if self._scope.is_odin:
            data += tuple(odin_values.contents(value, self._inferior))
        return last if data == last.data else Sight(data, self._show(value))

    def is_reached(self, top: Frame) -> bool:
        self.look()
        return self.old.data != self.new.data

    def holds(self, top: Frame) -> bool:
        return self._test is None or self._test(self.frame or top).number() != 0

    def is_out_of_scope(self, top: Frame) -> bool:
        is_same_thread = self._inferior.stop.thread == self._thread
        return self.frame is not None and is_same_thread and top.sp >= self.frame.cfa


class Breakpoints:
    def __init__(
        self, inferior: Inferior, evaluator: Evaluator, say: Callable[[str], None]
    ) -> None:
        self._inferior = inferior
        self._evaluator = evaluator
        self._say = say
        self._all: dict[int, Breakpoint] = {}
        self._count = 0
        self._exit: set[int] = set()  # where watchpoints have their last look

    def __iter__(self) -> Iterator[Breakpoint]:
        return iter(list(self._all.values()))

    def watchpoints(self) -> list[Watchpoint]:
        return [point for point in self if isinstance(point, Watchpoint)]

    def numbered(self, word: str) -> Breakpoint:
        if not re.fullmatch("[0-9]{1,9}", word) or int(word) not in self._all:
            raise Problem(f"No breakpoint number {word}.")
        return self._all[int(word)]

    def add(self, breakpoint: Breakpoint, condition: str) -> None:
        breakpoint.set_condition(self._evaluator, condition)
        self._count = breakpoint.number = self._count + 1
        self._all[breakpoint.number] = breakpoint

    def delete(self, breakpoint: Breakpoint) -> None:
        del self._all[breakpoint.number]

    def addresses(self) -> set[int]:
        found = {address for point in self if point.is_enabled for address in point.addresses}
        for point in self.watchpoints():
            if point.is_enabled:
                found.update(self._inferior.program.own_statements, self._exit)
            if point.frame is not None:
                found.update(self._inferior.return_trap(point.frame))
        return found

    def start_again(self) -> None:
        """A new process has its libraries at other addresses, and none of the old frames."""
        inferior = self._inferior
        symbol = inferior.symbol_named("exit", 1)
        self._exit = {symbol.address} if symbol else set()
        for point in self:
            point.hits = 0
            if point.library_function:
                symbol = inferior.symbol_named(point.library_function)
                point.addresses = []
                if symbol is not None and symbol.is_code:
                    point.addresses.append(calls.address_of(inferior, symbol))
                point.set_condition(self._evaluator, point.condition)
        self.forget_process()

    def forget_process(self) -> None:
        for point in self.watchpoints():
            if point.ends_with_process:
                self.delete(point)

    def note_values(self) -> None:
        """What was changed while the program was stopped, it did not change."""
        for point in self.watchpoints():
            point.look()

    def hit(self, top: Frame, is_signal: bool) -> list[Breakpoint]:
        """Count a stop, and return those that it concerns. A signal concerns only watchpoints."""
        stopping: list[Breakpoint] = []
        for point in self.watchpoints() if is_signal else self:
            if isinstance(point, Watchpoint) and not is_signal and point.is_out_of_scope(top):
                point.has_ended = True
                self.delete(point)
                stopping += [point] if point.is_enabled else []
            elif point.is_enabled and self._is_hit(point, top):
                point.hits += 1
                if point.hits_to_ignore:
                    point.hits_to_ignore -= 1
                    continue
                stopping.append(point)
                if point.is_temporary:
                    self.delete(point)
        return stopping

    def _is_hit(self, point: Breakpoint, top: Frame) -> bool:
        try:
            return point.is_reached(top) and point.holds(top)
        except Problem as failure:
            self._say(f"Error in testing condition for breakpoint {point.number}:\n{failure}")
            return True


def parse_place(inferior: Inferior, text: str, path: str, line: int) -> tuple[list[str], int, str]:
    """Return the paths that a place may be in, and its line or function. It counts from a line."""
    file, _, rest = (part.strip(" \t'\"") for part in text.rpartition(":"))
    paths = inferior.program.paths_named(file) if file else []
    if re.fullmatch("[-+]?[0-9]{1,9}", rest):
        return paths or [path], int(rest) + (line if rest[0] in "-+" else 0), ""
    if not rest:
        raise Problem("A line or a function must follow the colon.")
    return paths, 0, rest
