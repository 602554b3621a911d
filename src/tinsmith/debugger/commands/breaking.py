"""The commands that set, change and list breakpoints."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tinsmith.debugger import calls
from tinsmith.debugger.breakpoints import Breakpoint, Watchpoint, parse_place
from tinsmith.debugger.commands import data
from tinsmith.debugger.formatting import Formatter
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.process import AGENT_PREFIX
from tinsmith.debugger.session import Session
from tinsmith.debugger.values import Value


def break_(session: Session, text: str) -> None:
    """break [PLACE] [if CONDITION]: Stop at a function or a line.

    A place is FUNCTION, LINE, FILE:LINE, FILE:FUNCTION, +LINES or *ADDRESS, or by default, here.
    """
    _add(session, text, False)


def tbreak(session: Session, text: str) -> None:
    """tbreak [PLACE] [if CONDITION]: Stop there once."""
    _add(session, text, True)


def watch(session: Session, text: str) -> None:
    """watch [-l] EXPRESSION [if CONDITION]: Stop when a value has changed.

    It is looked at whenever a line starts, which is slow. With -l, it is the memory that the
    expression stands for now, wherever the program goes.
    """

    def show(value: Value) -> str:
        return Formatter(inferior, session.style, "", scope.is_odin).whole(value)

    text, test = _split_condition(text)
    rest = re.sub(r"^-l(ocation)?\s+", "", text)
    inferior, scope = session.inferior, session.evaluator.scope()
    if not text:
        raise Problem("Argument required (expression to compute).")
    if re.fullmatch(r"\d\w*", text):
        raise Problem(f"Cannot watch constant value `{text}'.")
    if rest == text:
        point = Watchpoint(text, session.evaluator.parse(text, scope), scope, show)
    else:
        place = session.evaluator.evaluate(rest)
        if not place.in_memory:
            raise Problem("Attempt to take address of value not located in memory.")
        live = Value(place.type, inferior.read, place.address)
        live.bits, live.shift = place.bits, place.shift
        point = Watchpoint(f"-location {rest}", lambda _: live, scope, show)
        # The stack, the heap and the libraries are elsewhere in the next run.
        point.ends_with_process = place.address not in session.program.executable.addresses
    session.breakpoints.add(point, test)
    session.say(f"{title(point)}: {point.text}")


def _split_condition(text: str) -> tuple[str, str]:
    subject, *test = (part.strip() for part in re.split(r"(?:^|\s)if\b", text, maxsplit=1))
    if test == [""]:
        raise Problem("Argument required (boolean expression).")
    return subject, "".join(test)


def _add(session: Session, text: str, is_temporary: bool) -> None:
    place, test = _split_condition(text)
    breakpoint = Breakpoint(*addresses_of(session, place), is_temporary)
    session.breakpoints.add(breakpoint, test)
    addresses, head = breakpoint.addresses, title(breakpoint)
    if not addresses:
        session.say(f"{head} ({place}) pending.")
    elif len(addresses) > 1:
        session.say(f"{head} at {addresses[0]:#x}: {place}. ({len(addresses)} locations)")
    elif function := session.program.function_at(addresses[0]):
        line = function.line_at(addresses[0])
        path = session.program.short_path(line.path)
        session.say(f"{head} at {addresses[0]:#x}: file {path}, line {line.line}.")
    else:
        session.say(f"{head} at {addresses[0]:#x}")


def title(breakpoint: Breakpoint) -> str:
    kind = "Temporary breakpoint" if breakpoint.is_temporary else "Breakpoint"
    return f"{'Watchpoint' if isinstance(breakpoint, Watchpoint) else kind} {breakpoint.number}"


def addresses_of(session: Session, place: str) -> tuple[list[int], str]:
    """Return where a place is, and its name if it is a function of a shared library."""
    inferior, program = session.inferior, session.program
    if not place:
        return [session.selected_frame("No default breakpoint location now selected.").pc], ""
    if place.startswith("*"):
        address = session.evaluator.evaluate(place[1:]).integer()
        if not inferior.has_code_at(address) or AGENT_PREFIX in inferior.label(address):
            raise Problem(f"There is no code at {address:#x}.")
        return [address], ""
    paths, line, name = parse_place(inferior, place, session.path, session.line)
    if not name:
        if addresses := program.addresses_of(paths, line):
            return addresses, ""
        raise Problem(f'No line {line} in file "{program.short_path(paths[0])}".')
    if functions := program.functions_named(name, paths):
        return [function.body for function in functions], ""
    symbol = inferior.symbol_named(name)
    if symbol is not None and symbol.is_code and not paths and not name.startswith(AGENT_PREFIX):
        return [calls.address_of(inferior, symbol)], name
    if not paths and f"\0{name}\0".encode() in program.executable.section(".dynstr").data:
        return [], name
    raise Problem(f'Function "{name}" not defined.')


def condition(session: Session, text: str) -> None:
    """condition NUMBER [CONDITION]: Change when a breakpoint stops."""
    breakpoint, rest = _numbered(session, text)
    breakpoint.set_condition(session.evaluator, rest)
    if not rest:
        session.say(f"Breakpoint {breakpoint.number} now unconditional.")


def ignore(session: Session, text: str) -> None:
    """ignore NUMBER COUNT: Let the program pass a breakpoint so many times."""
    breakpoint, rest = _numbered(session, text)
    if not rest:
        raise Problem("Second argument (specified ignore-count) is missing.")
    count = breakpoint.hits_to_ignore = max(session.count(rest), 0)
    session.say(f"Will ignore next {count} crossings of breakpoint {breakpoint.number}.")


def _numbered(session: Session, text: str) -> tuple[Breakpoint, str]:
    if not text:
        raise Problem("Argument required (breakpoint number).")
    number, *rest = text.split(None, 1)
    return session.breakpoints.numbered(number), "".join(rest)


def _chosen(session: Session, text: str) -> list[Breakpoint]:
    """Return those that numbers and ranges such as `2-4` stand for, or with none, all."""
    words, found = re.sub(r"^br[a-z]*", "", text).split(), []
    for word in words:
        if ends := re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", word):
            found += [b for b in session.breakpoints if int(ends[1]) <= b.number <= int(ends[2])]
        else:
            found.append(session.breakpoints.numbered(word))
    return list(dict.fromkeys(found) if words else session.breakpoints)


def delete(session: Session, text: str) -> None:
    """delete [NUMBER...]: Delete some breakpoints, or all."""
    if text.startswith("display"):
        data.undisplay(session, text.removeprefix("display"))
        return
    for breakpoint in _chosen(session, text):
        session.breakpoints.delete(breakpoint)


def clear(session: Session, text: str) -> None:
    """clear [PLACE]: Delete the breakpoints at a place."""
    addresses, name = addresses_of(session, text)
    found = [
        point
        for point in session.breakpoints
        if set(addresses) & set(point.addresses) or (name and point.library_function == name)
    ]
    if not found:
        raise Problem(f"No breakpoint at {text or 'this line'}.")
    for point in found:
        session.breakpoints.delete(point)
    numbers = " ".join(str(point.number) for point in found)
    session.say(f"Deleted breakpoint{'s' * (len(found) > 1)} {numbers}")


def disable(session: Session, text: str) -> None:
    """disable [NUMBER...]: Turn breakpoints off."""
    for breakpoint in _chosen(session, text):
        breakpoint.is_enabled = False


def enable(session: Session, text: str) -> None:
    """enable [NUMBER...]: Turn breakpoints on again."""
    for breakpoint in _chosen(session, text):
        breakpoint.is_enabled = True


def info_breakpoints(session: Session, text: str) -> None:
    _list(session, _chosen(session, text), "No breakpoints or watchpoints.")


def info_watchpoints(session: Session, text: str) -> None:
    points = [point for point in _chosen(session, text) if isinstance(point, Watchpoint)]
    _list(session, points, "No watchpoints.")


def _list(session: Session, breakpoints: Sequence[Breakpoint], none: str) -> None:
    if not breakpoints:
        session.say(none)
        return
    session.say("Num     Type           Disp Enb Address            What")
    for breakpoint in breakpoints:
        keep, is_on = "del" if breakpoint.is_temporary else "keep", "ny"[breakpoint.is_enabled]
        kind, places = "breakpoint", [_place(session, at) for at in breakpoint.addresses]
        if isinstance(breakpoint, Watchpoint):
            kind, places = "watchpoint", [f"{'':19}{breakpoint.text}"]
        head = f"{breakpoint.number:<8}{kind:15}{keep:5}{is_on:4}"
        for place in places or [f"{'<PENDING>':19}{breakpoint.library_function}"]:
            session.say(head + place)
            head = " " * len(head)
        if breakpoint.condition:
            session.say(f"\tstop only if {breakpoint.condition}")
        if breakpoint.hits:
            session.say(
                f"\tbreakpoint already hit {breakpoint.hits} time{'s' * (breakpoint.hits > 1)}"
            )
        if breakpoint.hits_to_ignore:
            session.say(f"\tignore next {breakpoint.hits_to_ignore} hits")


def _place(session: Session, address: int) -> str:
    function = session.program.function_at(address)
    if function is None:
        return f"{address:#018x}{session.inferior.label(address)}"
    line = function.line_at(address)
    return (
        f"{address:#018x} in {function.name} at {session.program.short_path(line.path)}:{line.line}"
    )
