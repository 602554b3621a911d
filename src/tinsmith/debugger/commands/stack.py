"""The commands that show and select frames, and what is in one."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Final

from tinsmith.debugger.inferior import Frame
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.program import Named, is_declared
from tinsmith.debugger.session import Session
from tinsmith.debugger.variables import register_value

_INNERMOST, _OUTERMOST = 1000, 10  # the frames that are shown of a stack that has more
_REGISTERS: Final = "rax rbx rcx rdx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip eflags"
_FLAGS: Final = {0: "CF", 2: "PF", 4: "AF", 6: "ZF", 7: "SF", 9: "IF", 10: "DF", 11: "OF", 16: "RF"}


def backtrace(session: Session, text: str) -> None:
    """backtrace [full] [COUNT]: Show the calls that led here.

    A negative count is of the outermost. With `full`, their locals are shown too.
    """
    session.selected_frame()
    words = [word for word in text.split() if word.lstrip("-") != "full"]
    count = session.count(" ".join(words)) if words else 0
    limit = min(count, 1 << 31) + 1 if count > 0 else None
    frames = list(enumerate(itertools.islice(session.inferior.frames(), limit)))
    shown = frames[:count] if count > 0 else frames[count:]
    if not count and len(frames) > _INNERMOST + _OUTERMOST:
        shown = frames[:_INNERMOST] + frames[-_OUTERMOST:]
    for index, (level, frame) in enumerate(shown):
        session.inferior.check_interruption()
        if index == _INNERMOST and not count and level > index:
            session.say(f"({level - index} frames are left out. `backtrace COUNT` shows more.)")
        session.say(session.describe(frame, level))
        if len(words) < len(text.split()):
            _show(session, frame, session.program.locals_at(frame.at), "No locals.", " " * 8)
    if 0 < count < len(frames):
        session.say("(More stack frames follow...)")


def frame(session: Session, text: str) -> None:
    """frame [LEVEL]: Select a frame, or show the selected one."""
    session.selected_frame()
    if text:
        level = session.count(text)
        if level < 0 or session.inferior.frame(level) is None:
            raise Problem(f"No frame at level {text}.")
        session.inferior.level = level
    session.show_selected()


def up(session: Session, text: str) -> None:
    """up [COUNT]: Select the frame that called this one."""
    _move(session, session.count(text), "Initial frame selected; you can't go up.")


def down(session: Session, text: str) -> None:
    """down [COUNT]: Select the frame that this one called."""
    _move(session, -session.count(text), "Bottom (innermost) frame selected; you can't go down.")


def _move(session: Session, distance: int, refusal: str) -> None:
    session.selected_frame()
    inferior = session.inferior
    level = max(inferior.level + distance, 0)
    if inferior.frame(level) is None:
        level = len(list(inferior.frames())) - 1
    if distance and level == inferior.level:
        raise Problem(refusal)
    inferior.level = level
    session.show_selected()


def info_frame(session: Session, text: str) -> None:
    frame, level = session.selected_frame(), session.inferior.level
    session.say(f"Stack level {level}, frame at {frame.cfa:#x}:")
    saved = f"; saved rip = {frame.caller.pc:#x}" if frame.caller else ""
    session.say(f" rip = {frame.pc:#x}{session.inferior.label(frame.pc)}{saved}")
    if caller := session.inferior.frame(level + 1):
        session.say(f" called by frame at {caller.cfa:#x}")
    session.say(f" {session.describe(frame)}")


def info_locals(session: Session, text: str) -> None:
    frame = session.selected_frame("No frame selected.")
    _show(session, frame, session.program.locals_at(frame.at), "No locals.")


def info_args(session: Session, text: str) -> None:
    frame = session.selected_frame("No frame selected.")
    parameters = frame.function.children("parameter") if frame.function else []
    _show(session, frame, parameters, "No arguments.")


def _show(
    session: Session, frame: Frame, variables: Iterable[Named], none: str, indent: str = ""
) -> None:
    function = frame.function
    if function is not None and function.is_odin:  # where nothing exists before its declaration
        variables = [
            named
            for named in variables
            if is_declared(named, function, frame.at) and named.entry.get("name") != "context"
        ]
    lines = [
        f"{named.entry['name']} = {session.variable(named, frame, False)}"
        for named in variables
        if "name" in named.entry and "declaration" not in named.entry
    ]
    for line in lines or [none if frame.function else "No symbol table info available."]:
        session.say(indent + line)


def info_registers(session: Session, text: str) -> None:
    frame = session.selected_frame("The program has no registers now.")
    for name in (text.replace("$", "") or _REGISTERS).split():
        value = register_value(frame, name)
        natural = session.formatter().part(value)
        if name == "eflags":
            flags = [flag for bit, flag in _FLAGS.items() if value.integer() >> bit & 1]
            natural = f"[ {' '.join([*flags, ']'])}"
        session.say(f"{name:15}{session.formatter('x').part(value):19} {natural}")
