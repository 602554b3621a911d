"""The one error type, and the messages that it carries."""

from __future__ import annotations

from typing import Final, final

_BOLD: Final = "\x1b[1m"
_GREEN: Final = "\x1b[1;32m"
_PLAIN: Final = "\x1b[0m"
_COLORS: Final = {"error": "\x1b[1;31m", "warning": "\x1b[1;35m", "note": "\x1b[1;36m"}
_EXCERPT_WIDTH: Final = 160


@final
class Diagnostic:
    """One message. `line` and `column` count from 1, and are 0 where there is no such place."""

    def __init__(
        self,
        severity: str,
        message: str,
        path: str = "",
        line: int = 0,
        column: int = 0,
        source_line: str = "",
        hint: str = "",
        notes: list[Diagnostic] | None = None,
    ) -> None:
        self.severity = severity
        self.message = message
        self.path = path
        self.line = line
        self.column = column
        self.source_line = source_line
        self.hint = hint
        self.notes = notes or []

    def render(self, color: bool = False) -> str:
        """Return the message as gcc lays it out: place, text, source line, caret and hint."""
        place = self.path or "tinsmith"
        if self.line:
            place += f":{self.line}:{self.column}"
        severity = _paint(self.severity + ":", _COLORS.get(self.severity, _BOLD), color)
        lines = [f"{_paint(place + ':', _BOLD, color)} {severity} {_printable(self.message)}"]
        if self.source_line:
            text, indent = _excerpt(self.source_line, self.column - 1)
            lines.append(f"{self.line:5} | {text}")
            lines.append(f"{' ' * len(f'{self.line:5}')} | {indent}{_paint('^', _GREEN, color)}")
        if self.hint:
            lines.append(f"      {_paint('hint:', _GREEN, color)} {_printable(self.hint)}")
        lines.extend([note.render(color) for note in self.notes])
        return "\n".join(lines)

    def __reduce__(self) -> tuple[object, ...]:
        """A compiled class cannot be pickled otherwise, and errors have to cross processes."""
        place = (self.path, self.line, self.column, self.source_line)
        return Diagnostic, (self.severity, self.message, *place, self.hint, self.notes)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Diagnostic {self.render().splitlines()[0]}>"


class Error(Exception):
    """Bad input, or a mistake in using the library. `diagnostics` holds every message."""

    def __init__(self, problem: str | list[Diagnostic]) -> None:
        super().__init__(problem)
        self.diagnostics = [Diagnostic("error", problem)] if isinstance(problem, str) else problem
        self.text = ""  # the assembly of the functions that could be generated, if others could not

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.diagnostics,), {"text": self.text}

    def __str__(self) -> str:
        return "\n".join([diagnostic.render() for diagnostic in self.diagnostics])


class InternalError(Error):
    """A fault in tinsmith itself."""


def error(message: str, path: str = "", hint: str = "") -> Error:
    """Return an error that belongs to a whole file, or to no place at all."""
    return Error([Diagnostic("error", message, path, hint=hint)])


def internal_error(stage: str, function: str, cause: BaseException) -> InternalError:
    place = f" on function '{function}'" if function else ""
    message = f"internal error in {stage}{place}: {type(cause).__name__}: {cause}"
    hint = "this is a fault in tinsmith; please report it with the input"
    return InternalError([Diagnostic("error", message, hint=hint)])


def _paint(text: str, code: str, color: bool) -> str:
    return code + text + _PLAIN if color else text


def _printable(text: str) -> str:
    """Keep control characters in the user's text away from the terminal."""
    return "".join([c if c == "\t" or c.isprintable() else "?" for c in text])


def _excerpt(line: str, column: int) -> tuple[str, str]:
    """Return the part of a line around a column, and the indent that puts a caret under it."""
    start = max(0, column - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    lead = "..." if start else ""
    tail = "..." if start + _EXCERPT_WIDTH < len(line) else ""
    text = lead + line[start : start + _EXCERPT_WIDTH] + tail
    before = text[: len(lead) + column - start]
    return _printable(text), "".join([c if c == "\t" else " " for c in before])
