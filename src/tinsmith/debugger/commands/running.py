"""The commands that make the program run, and what they say when it stops."""

from __future__ import annotations

import contextlib
import itertools
import shlex
from collections.abc import Callable, Collection, Sequence
from typing import Final

from tinsmith.debugger.breakpoints import Breakpoint, Watchpoint
from tinsmith.debugger.commands import breaking, data
from tinsmith.debugger.control import Stopped
from tinsmith.debugger.inferior import Frame
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.process import ENDED, INTERRUPTED, signal_name
from tinsmith.debugger.program import RESULT
from tinsmith.debugger.session import JOINED, Session, is_at_line_start, split_arguments
from tinsmith.debugger.terminal import Terminal
from tinsmith.debugger.variables import returned_value, value_of

_MAX_LIBRARY_DEPTH: Final = 1000  # frames, under which the program's own is looked for


def run(session: Session, text: str) -> None:
    """run [ARGUMENTS] [<IN] [>OUT]: Start the program, or start it again.

    It keeps its arguments from one run to the next.
    """
    words, redirections = session.arguments, session.redirections
    if text:
        words, redirections = split_arguments(text)
    streams = list(session.streams)
    with contextlib.ExitStack() as files:
        for stream, path, mode in redirections:
            try:
                file = None if mode == JOINED else files.enter_context(open(path, mode))
                streams[stream] = streams[1] if file is None else file.fileno()
            except (OSError, ValueError) as failure:
                raise Problem(f"{path}: {getattr(failure, 'strerror', failure)}.") from None
        session.arguments, session.redirections = words, redirections
        arguments = [session.name, *words]
        session.say(f"Starting program: {shlex.join(arguments)}")
        try:
            child = session.control.start(arguments, streams)
        except Stopped:
            status = session.inferior.exit_status
            raise Problem(f"During startup program exited with code {status}.") from None
    session.terminal = Terminal(session.streams[0], child.id)
    _attempt(session, session.control.go)


def start(session: Session, text: str) -> None:
    """start [ARGUMENTS]: Run the program as far as `main`."""
    breaking.tbreak(session, "main")
    run(session, text)


def continue_(session: Session, text: str) -> None:
    """continue [COUNT]: Go on until a breakpoint, a crash or the end.

    With a count, stop at this breakpoint only when it has been reached so many times.
    """
    pc = session.inferior.top.pc
    for breakpoint in session.breakpoints if text else ():
        if pc in breakpoint.addresses:
            breakpoint.hits_to_ignore = max(session.count(text) - 1, 0)
    session.say("Continuing.")
    _attempt(session, session.control.go)


def step(session: Session, text: str) -> None:
    """step [COUNT]: Go to another line, into calls."""
    _step_lines(session, text, True)


def next_(session: Session, text: str) -> None:
    """next [COUNT]: Go to another line, over calls."""
    _step_lines(session, text, False)


def until(session: Session, text: str) -> None:
    """until [PLACE]: Go to a later line, as out of a loop, or to a place in this frame."""
    if text:
        _run_to(session, text, session.control.until)
    else:
        _step_lines(session, "", False, False)


def advance(session: Session, text: str) -> None:
    """advance PLACE: Run to a place, or until the selected frame returns."""
    if not text:
        raise Problem("Argument required (a location).")
    _run_to(session, text, session.control.advance)


def _run_to(session: Session, text: str, go: Callable[[Frame, Collection[int]], None]) -> None:
    frame = session.selected_frame("The program is not being run.")
    places = breaking.addresses_of(session, text)[0]
    if _attempt(session, lambda: go(frame, places)):
        _show_stop(session, "")


def _step_lines(session: Session, text: str, enters_calls: bool, goes_back: bool = True) -> None:
    is_elsewhere = False

    def step_once() -> None:
        nonlocal is_elsewhere
        is_elsewhere = session.control.step_line(enters_calls, goes_back)

    for _ in range(session.count(text)):
        if not _attempt(session, step_once):
            break
        _show_stop(session, "" if is_elsewhere else None)


def stepi(session: Session, text: str) -> None:
    """stepi [COUNT]: Run one instruction."""
    _step_instructions(session, text, True)


def nexti(session: Session, text: str) -> None:
    """nexti [COUNT]: Run one instruction, or one whole call."""
    _step_instructions(session, text, False)


def _step_instructions(session: Session, text: str, enters_calls: bool) -> None:
    for _ in range(session.count(text)):
        before = session.inferior.top
        if not _attempt(session, lambda: session.control.step_instruction(enters_calls)):
            break
        after = session.inferior.top
        _show_stop(session, None if after.function and after.cfa == before.cfa else "")


def finish(session: Session, text: str) -> None:
    """finish: Run until the selected frame returns, and show its value."""
    inferior = session.inferior
    frame = session.selected_frame("The program is not being run.")
    if inferior.frame(inferior.level + 1) is None:
        raise Problem('"finish" not meaningful in the outermost frame.')
    function, caller, result = frame.function, frame.caller, None
    if function is not None and frame.at >= function.body:
        for named in function.children("variable"):
            if named.entry.get("name") == RESULT:
                result = value_of(inferior, named, frame)
    session.say(f"Run till exit from {session.describe(frame, inferior.level)}")
    if not _attempt(session, lambda: session.control.finish(frame)):
        return
    _show_stop(session, "")
    if function is not None and caller is not None and inferior.top.pc == caller.pc:
        if type := function.unit.type_of(function.entry):
            result = returned_value(inferior, inferior.stop, type)
        if result is not None:
            session.say(f"Value returned is {session.remember(result)}")


def kill(session: Session, text: str) -> None:
    """kill: End the program."""
    number = session.inferior.running().id
    session.control.kill()
    session.say(f"[Inferior 1 (process {number}) killed]")


def _attempt(session: Session, action: Callable[[], None]) -> bool:
    """Let the program run. Say whether it got where it was to go, or else report what happened."""
    inferior = session.inferior
    child, thread, stopped = inferior.running(), inferior.stop.thread, None
    session.breakpoints.note_values()
    try:
        with session.terminal.lent():
            action()
    except Stopped as reason:
        stopped = reason
        inferior.interruption.clear()
    stop = inferior.stop
    if stop.kind == ENDED:
        session.breakpoints.forget_process()
        if stop.signal < 0:
            session.say(f"\nProgram terminated with signal {signal_name(-stop.signal)}.")
            session.say("The program no longer exists.")
        else:
            how = f"with code 0{stop.signal:o}" if stop.signal else "normally"
            session.say(f"[Inferior 1 (process {child.id}) exited {how}]")
        return False
    if inferior.top.function or stop.kind != INTERRUPTED:  # else it may be in the midst of printing
        child.flush_output()
    if stopped is None:
        return True
    if stop.thread != thread:
        session.say(f"[Switching to thread {stop.thread}]")
    _show_reasons(session, stopped.breakpoints)
    return False


def _show_reasons(session: Session, points: Sequence[Breakpoint]) -> None:
    lead, stop = "", session.inferior.stop
    for point in points:
        title = f"\n{breaking.title(point)}"
        if not isinstance(point, Watchpoint):
            lead = lead or f"{title}, "
        elif point.has_ended:
            session.say(f"{title} deleted because the program has left the block in")
            session.say("which its expression is valid.")
        else:
            session.say(f"{title}: {point.text}\n")
            session.say(f"Old value = {point.old.text}\nNew value = {point.new.text}")
    if stop.is_signal:
        session.say(f"\nProgram received signal {signal_name(stop.signal)}.")
    if lead:
        _show_stop(session, lead)
    else:
        _show_own_frame(session)


def _show_own_frame(session: Session) -> None:
    """If the program is in a library, select the line that called that."""
    inferior = session.inferior
    frames = itertools.islice(inferior.frames(), _MAX_LIBRARY_DEPTH)
    level = next((level for level, frame in enumerate(frames) if frame.is_own), 0)
    if not level:
        _show_stop(session, "")
        return
    session.say(session.describe(inferior.top))
    inferior.level = level
    session.show_selected()
    data.show_displays(session)


def _show_stop(session: Session, lead: str | None) -> None:
    """Show the line, and the frame too if there is a `lead` to put before it."""
    frame = session.inferior.top
    if lead is not None:
        session.say(lead + session.describe(frame))
    has_address = lead is None and not is_at_line_start(frame)
    session.show_line(frame, f"{frame.pc:#018x}\t" if has_address else "")
    data.show_displays(session)
