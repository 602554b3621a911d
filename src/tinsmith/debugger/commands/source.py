"""The commands that show the program's text and its code."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import Final

from tinsmith.debugger.breakpoints import parse_place
from tinsmith.debugger.problems import Problem, Unreadable
from tinsmith.debugger.process import PAGE
from tinsmith.debugger.session import Session
from tinsmith.debugger.type_text import declaration

_LISTED_LINES: Final = 10
_LONGEST_INSTRUCTION: Final = 15


def list_(session: Session, text: str) -> None:
    """list [PLACE|FIRST,LAST|-]: Show the source around a place, or more of it."""
    path, listed = session.path, session.listed
    first_text, comma, last_text = (part.strip() for part in text.partition(","))
    first, last = listed.stop if listed else _above(session.line), None
    if text == "-":
        last = (listed.start if listed else first) - 1
        if last < 1:
            raise Problem(f"Already at the start of {session.program.short_path(path)}.")
    elif first_text:
        path, line = _line_of(session, first_text, path)
        first = line if comma else _above(line)
    if last_text:
        path, last = _line_of(session, last_text, path)
    if last is not None and (text == "-" or not first_text):
        first = last - _LISTED_LINES + 1
    first, count = max(first, 1), len(session.source(path))
    if first > count:
        name = session.program.short_path(path)
        raise Problem(f'Line number {first} out of range; "{name}" has {count} lines.')
    last = first + _LISTED_LINES - 1 if last is None else last
    session.path, session.listed = path, range(first, min(last, count) + 1)
    for number in session.listed:
        session.say(session.source_line(path, number))


def _above(line: int) -> int:
    return line - _LISTED_LINES // 2


def _line_of(session: Session, place: str, path: str) -> tuple[str, int]:
    paths, line, name = parse_place(session.inferior, place, path, session.line)
    if not name:
        return paths[0], line
    for function in session.program.functions_named(name, paths):
        return function.lines[0].path, function.lines[0].line
    raise Problem(f'Function "{name}" not defined.')


def info_line(session: Session, text: str) -> None:
    program = session.program
    if text.startswith("*"):
        addresses = [session.count(text[1:])]
    else:
        path, number = _line_of(session, text or str(session.line), session.path)
        addresses = program.addresses_of([path], number)
    functions = [(program.function_at(address), address) for address in addresses]
    lines = [function.line_at(address) for function, address in functions if function]
    for line in lines:
        start, end = (f"{at:#x}{session.inferior.label(at)}" for at in (line.start, line.end))
        place = f'Line {line.line} of "{program.short_path(line.path)}"'
        session.say(f"{place} starts at address {start} and ends at {end}.")
    if not lines:
        raise Problem("No line number information available.")


def info_source(session: Session, text: str) -> None:
    session.say(f"Current source file is {session.program.short_path(session.path)}")
    session.say(f"Located in {session.path}\nContains {len(session.source(session.path))} lines.")


def info_functions(session: Session, text: str) -> None:
    """List the program's own, or those that a regular expression finds."""
    try:
        pattern = re.compile(text)
    except re.error as failure:
        raise Problem(f"Invalid regular expression: {failure}.") from None
    rows = set()
    for function in session.program.functions:
        if not function.is_library and pattern.search(function.name):
            first, type = function.lines[0], function.unit.describe(function.entry)
            text = function.name if function.is_odin else declaration(type, function.name) + ";"
            rows.add((session.program.short_path(first.path), first.line, text))
    shown = ""
    for path, number, text in sorted(rows):
        if path != shown:
            session.say(f"\nFile {(shown := path)}:")
        session.say(f"{number}:\t{text}")


def disassemble(session: Session, text: str) -> None:
    """disassemble [FUNCTION|START,END]: Show machine code.

    The end may be +LENGTH. With /s, the lines of the source are shown too.
    """
    inferior, has_source = session.inferior, text.startswith(("/s", "/m"))
    first, comma, last = (part.strip() for part in text[2 * has_source :].partition(","))
    functions = session.program.functions_named(first)
    if functions or first:
        start = functions[0].start if functions else session.count(first)
    else:
        start = session.selected_frame("No frame selected.").at
    if comma:
        end = session.count(last) + (start if last.startswith("+") else 0)
        session.say(f"Dump of assembler code from {start:#x} to {end:#x}:")
    else:
        symbol = inferior.symbol_at(start)
        if symbol is None or not symbol.is_code:
            raise Problem("No function contains specified address.")
        start, end = symbol.address, symbol.address + symbol.size
        session.say(f"Dump of assembler code for function {inferior.label(start)[2:-1]}:")
    shown = ""
    for address, _, instruction in _instructions(session, start):
        if address >= end:
            break
        if has_source and (function := session.program.function_at(address)):
            line = function.line_at(address)
            source = session.source_line(line.path, line.line)
            if source != shown:
                session.say(shown := source)
        label = inferior.label(address) if comma else f" <+{address - start}>"
        session.say(f"{_mark(session, address)}{address:#018x}{label}:\t{instruction}")
    session.say("End of assembler dump.")


def show_instructions(session: Session, start: int, count: int) -> int:
    """Return the address after the last."""
    for _, (address, size, text) in zip(range(count), _instructions(session, start), strict=False):
        session.say(
            f"{_mark(session, address)}{address:#x}{session.inferior.label(address)}:\t{text}"
        )
        start = address + size
    return start


def _mark(session: Session, address: int) -> str:
    frame = session.inferior.selected
    return "=> " if frame is not None and frame.pc == address else "   "


def _instructions(session: Session, start: int) -> Iterator[tuple[int, int, str]]:
    inferior = session.inferior
    while True:
        inferior.check_interruption()
        code, size = inferior.read(start, 1), PAGE
        while size:  # as much as can be read
            with contextlib.suppress(Unreadable):
                code += inferior.read(start + len(code), size)
            size //= 2
        limit = start + min(len(code), PAGE - _LONGEST_INSTRUCTION)
        for address, size, text, target in session.decode(code, start):
            if target is not None:
                text = text.replace("{}", f"{target:#x}{inferior.label(target)}")
            yield address, size, text
            start = address + size
            if start >= limit:
                break
