"""The debugger's commands, by gdb's names. A command's docstring is its help."""

from __future__ import annotations

import contextlib
import inspect
import re
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Final

from tinsmith.debugger.commands import breaking, data, running, scripting, source, stack
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.session import Session

Command = Callable[[Session, str], None]


def info(session: Session, text: str) -> None:
    """info TOPIC: Show locals, args, registers or breakpoints.

    The other topics are display, frame, functions, line, source, stack and watchpoints.
    """
    word, rest = _first_word(text)
    if not word:
        raise Problem(f'"info" must be followed by one of: {", ".join(TOPICS)}.')
    TOPICS[_full_name(word, TOPICS, "info ")](session, rest)


def help_(session: Session, text: str) -> None:
    """help [COMMAND]: List the commands, or describe one."""
    if text:
        session.say(inspect.getdoc(COMMANDS[_full_name(_first_word(text)[0], COMMANDS)]) or "")
        return
    for command in dict.fromkeys(COMMANDS.values()):
        usage, _, summary = (command.__doc__ or "").partition("\n")[0].partition(": ")
        session.say(f"{usage:40}{summary}")
    session.say("A name may be cut short. On a terminal, an empty line repeats a step.")


def quit_(session: Session, text: str) -> None:
    """quit: End the program and the debugger."""
    session.control.kill()
    session.has_quit = True


COMMANDS: Final[dict[str, Command]] = {
    "break": breaking.break_,
    "tbreak": breaking.tbreak,
    "watch": breaking.watch,
    "condition": breaking.condition,
    "ignore": breaking.ignore,
    "delete": breaking.delete,
    "clear": breaking.clear,
    "disable": breaking.disable,
    "enable": breaking.enable,
    "run": running.run,
    "start": running.start,
    "continue": running.continue_,
    "step": running.step,
    "next": running.next_,
    "stepi": running.stepi,
    "nexti": running.nexti,
    "until": running.until,
    "advance": running.advance,
    "finish": running.finish,
    "kill": running.kill,
    "backtrace": stack.backtrace,
    "where": stack.backtrace,
    "frame": stack.frame,
    "up": stack.up,
    "down": stack.down,
    "print": data.print_,
    "call": data.call,
    "display": data.display,
    "undisplay": data.undisplay,
    "set": scripting.set_,
    "printf": scripting.printf,
    "echo": scripting.echo,
    "whatis": data.whatis,
    "ptype": data.ptype,
    "x": data.examine,
    "info": info,
    "list": source.list_,
    "disassemble": source.disassemble,
    "help": help_,
    "quit": quit_,
    "exit": quit_,
}
TOPICS: Final[dict[str, Command]] = {
    "locals": stack.info_locals,
    "args": stack.info_args,
    "registers": stack.info_registers,
    "breakpoints": breaking.info_breakpoints,
    "watchpoints": breaking.info_watchpoints,
    "display": data.info_display,
    "frame": stack.info_frame,
    "functions": source.info_functions,
    "line": source.info_line,
    "source": source.info_source,
    "stack": stack.backtrace,
}
# What gdb takes for a name though others start with it.
_SHORT_NAMES: Final = {
    "bt": "backtrace", "b": "break", "c": "continue", "d": "delete", "dis": "disable", "f": "frame",
    "i": "info", "ni": "nexti", "p": "print", "s": "step", "st": "step", "si": "stepi",
    "u": "until", "info f": "frame", "info l": "locals", "info s": "stack",
}  # fmt: skip
_UNSUPPORTED: Final = """attach awatch catch checkpoint commands define detach dprintf file handle
    jump layout output rbreak record return rwatch shell show signal skip source starti target
    thread tui address all-registers program scope sharedlibrary signals symbol threads types
    variables""".split()
# What an empty line repeats: a whole command, or only its name.
_REPEATED: Final = "continue step next stepi nexti until finish up down print".split()
_CONTINUED: Final = ("list", "x")


def execute(session: Session, line: str) -> None:
    """Carry out a command, or raise `Problem`."""
    word, rest = _first_word(line)
    if not line.strip() or line.lstrip().startswith("#"):
        return
    session.repeated = ""
    if re.search("[\ud800-\udc7f\udd00-\udfff]", line):  # the others stand for bytes
        raise Problem("The command has a lone surrogate, which is not a character.")
    name = _full_name(word or line.split()[0], COMMANDS)
    session.repeated = line if name in _REPEATED else name if name in _CONTINUED else ""
    with interruptible(session):
        COMMANDS[name](session, rest)


@contextlib.contextmanager
def interruptible(session: Session) -> Iterator[None]:
    """Meanwhile Ctrl-C interrupts the program or the debugger's work, and not Python."""
    interruption, handler = session.inferior.interruption, None
    interruption.clear()
    is_main = threading.current_thread() is threading.main_thread()
    if is_main and signal.getsignal(signal.SIGINT) is not None:  # None could not be put back
        handler = signal.signal(signal.SIGINT, lambda *_: interruption.set())
    try:
        yield
    except RecursionError:
        raise Problem("The expression or its type is nested too deeply.") from None
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)
        interruption.clear()


def _first_word(text: str) -> tuple[str, str]:
    word, rest = re.split(r"(?![\w-])", text.strip(), maxsplit=1)
    return word, rest.strip()


def _full_name(word: str, table: dict[str, Command], prefix: str = "") -> str:
    if word in table or prefix + word in _SHORT_NAMES:
        return _SHORT_NAMES.get(prefix + word, word)
    if word in _UNSUPPORTED:
        raise Problem(f'"{prefix}{word}" is not supported.')
    found = sorted(name for name in table if name.startswith(word))
    if found and not found[-1].startswith(found[0]):  # `ne` is `next`, in spite of `nexti`
        raise Problem(f'Ambiguous {prefix}command "{word}": {", ".join(found)}.')
    if not found:
        raise Problem(f'Undefined {prefix}command: "{word}".  Try "help".')
    return found[0]
