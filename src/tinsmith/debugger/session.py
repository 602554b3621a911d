"""What the commands share: the program, the breakpoints, where `list` is, and how to speak."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterable, Sequence
from typing import Final, NamedTuple

from tinsmith.base.errors import Error
from tinsmith.base.files import Files
from tinsmith.debugger.breakpoints import Breakpoints
from tinsmith.debugger.control import Control
from tinsmith.debugger.expressions import Evaluator, Expression
from tinsmith.debugger.formatting import Formatter, Style
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.problems import OptimizedOut, Problem
from tinsmith.debugger.program import Named, Program
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.terminal import Terminal
from tinsmith.debugger.values import Value
from tinsmith.debugger.variables import value_of

_REDIRECTIONS: Final = {
    "<": (0, "rb"), ">": (1, "wb"), ">>": (1, "ab"), "2>": (2, "wb"), "2>>": (2, "ab"),
}  # fmt: skip
JOINED: Final = "2>&1"
_WORD: Final = re.compile(
    r"""2>&1|\d?[<>]+&?|[|&;]|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s<>|&;])+"""
)

# A stream, a path and a mode. With the mode JOINED, it goes where standard output does by then.
Redirection = tuple[int, str, str]
# From bytes and their address to each instruction's address, size and text, and the address that
# belongs at the `{}` in that text.
Decode = Callable[[bytes, int], Iterable[tuple[int, int, str, int | None]]]


class Display(NamedTuple):
    """Its names keep the meanings that they had in its `scope`. `text` includes the format."""

    text: str
    expression: Expression
    scope: Scope


class Session:
    """`arguments` start with the program's name, and `streams` are its standard three."""

    def __init__(
        self,
        program: Program,
        arguments: Sequence[str],
        streams: Sequence[int],
        write: Callable[[bytes], object],
        decode: Decode,
    ) -> None:
        self.program = program
        self.name, *self.arguments = arguments
        self.redirections: list[Redirection] = []
        self.streams = streams
        self.write = write
        self.decode = decode
        self.inferior = Inferior(program)
        self.evaluator = Evaluator(self.inferior)
        self.breakpoints = Breakpoints(self.inferior, self.evaluator, self.say)
        self.control = Control(self.inferior, self.breakpoints)
        self.terminal = Terminal(-1, 0)
        self.style = Style()
        self.has_quit = False
        self.repeated = ""  # what an empty line does
        self.displays: dict[int, Display] = {}
        self.display_count = 0
        self.examined = (0, "x", 4)  # the address, format and size with which `x` goes on
        self.path, self.line = "", 1  # the line that was last shown
        self.listed = range(0)  # and those that `list` has shown since
        self._sources: dict[str, list[str]] = {}
        for function in [program.main] if program.main else program.functions[:1]:
            first = function.line_at(function.body)
            self.path, self.line = first.path, first.line
        for path in {f.lines[0].path for f in program.functions if not f.is_library}:
            self.source(path)  # as it was compiled, whatever is done to the file from now on

    @property
    def is_odin(self) -> bool:
        return self.evaluator.scope().is_odin

    def say(self, line: str) -> None:
        self.write(line.encode(errors="surrogateescape") + b"\n")

    def formatter(self, letter: str = "") -> Formatter:
        return Formatter(self.inferior, self.style, letter, self.is_odin)

    def remember(self, value: Value, letter: str = "") -> str:
        """Add a value to the history, and return the line that shows it."""
        value = value.snapshot()
        text = self.formatter(letter).whole(value)
        self.evaluator.history.append(value)
        return f"${len(self.evaluator.history)} = {text}"

    def count(self, text: str) -> int:
        return self.evaluator.evaluate(text).integer() if text else 1

    def selected_frame(self, otherwise: str = "No stack.") -> Frame:
        frame = self.inferior.selected
        if frame is None:
            raise Problem(otherwise)
        return frame

    def source(self, path: str) -> list[str]:
        if path not in self._sources:
            try:
                data = Files().read(path) or b""
            except Error:
                data = b""
            lines = [line.decode(errors="replace") for line in data.splitlines()]
            self._sources[path] = lines
        return self._sources[path]

    def source_line(self, path: str, number: int) -> str:
        lines = self.source(path)
        if not 0 < number <= len(lines):
            return f"{number}\tin {self.program.short_path(path)}"
        text = "".join(c if c == "\t" or c.isprintable() else "?" for c in lines[number - 1])
        return f"{number}\t{text}"

    def variable(self, named: Named, frame: Frame, is_brief: bool) -> str:
        is_odin = frame.function is not None and frame.function.is_odin
        formatter = Formatter(self.inferior, self.style, "", is_odin)
        try:
            value = value_of(self.inferior, named, frame)
            return formatter.brief(value) if is_brief else formatter.part(value)
        except OptimizedOut:
            return "<optimized out>"
        except Problem as failure:
            self.inferior.check_interruption()
            return f"<error: {failure}>"

    def describe(self, frame: Frame, level: int | None = None) -> str:
        """Return the line that a backtrace has for a frame, or with no level, that a stop has."""
        number = "" if level is None else f"#{level:<2} "
        function, line = frame.function, frame.line
        if frame.is_signal:
            return f"{number}<signal handler called>"
        address = "" if is_at_line_start(frame) else f"{frame.pc:#018x} in "
        if function is None or line is None:
            symbol, module = self.inferior.symbol_at(frame.at), self.inferior.module_at(frame.at)
            origin = f" from {module.path}" if module and module.bias else ""
            return f"{number}{address}{symbol.name if symbol else '??'} (){origin}"
        arguments = ", ".join(
            f"{named.entry['name']}={self.variable(named, frame, True)}"
            for named in function.children("parameter")
            if "name" in named.entry
        )
        place = f"{self.program.short_path(line.path)}:{line.line}"
        return f"{number}{address}{function.name} ({arguments}) at {place}"

    def show_line(self, frame: Frame, prefix: str = "") -> None:
        if line := frame.line:
            self.path, self.line, self.listed = line.path, line.line, range(0)
            self.say(prefix + self.source_line(line.path, line.line))

    def show_selected(self) -> None:
        frame = self.selected_frame()
        self.say(self.describe(frame, self.inferior.level))
        self.show_line(frame)


def is_at_line_start(frame: Frame) -> bool:
    return frame.is_interrupted and frame.line is not None and frame.line.start == frame.pc


def split_arguments(text: str) -> tuple[list[str], list[Redirection]]:
    """Return the words of a command line, and its redirections."""
    arguments, redirections, words = [], [], iter(_WORD.findall(text))
    try:
        for word in words:
            if word == JOINED:
                redirections.append((2, "", JOINED))
            elif word in _REDIRECTIONS:
                stream, mode = _REDIRECTIONS[word]
                redirections.append((stream, "".join(shlex.split(next(words, ""))), mode))
            elif re.fullmatch(r"\d?[<>|&;]+", word):
                raise Problem(f'"{word}" is not supported: the program is not run by a shell.')
            else:
                arguments += shlex.split(word)
    except ValueError as failure:
        raise Problem(f"{failure}.") from None
    return arguments, redirections
