"""`tinsmith dbg`: builds a program in memory, and takes commands for debugging it."""

from __future__ import annotations

import contextlib
import gc
import os
import sys
from collections.abc import Callable
from typing import Final

from tinsmith.base.errors import Error, error, internal_error
from tinsmith.base.triples import parse_triple
from tinsmith.cli import cc, cc_command, terminal
from tinsmith.debugger import commands
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.session import Session
from tinsmith.driver import debugging

_PROMPT: Final = "(dbg) "
_HELP: Final = """\
usage: tinsmith dbg [FLAGS] FILE... [-- ARGUMENTS]

Compiles C or Odin into memory, and reads gdb's commands from standard input: break, run, next,
step, print, backtrace and so on. The command `help` lists them.

The files and flags are those of `tinsmith run`, and a folder is an Odin package. The code is never
optimized. When the commands are a script, the program's input is empty but for `run < FILE`.
"""


def run_dbg(words: list[str]) -> int:
    end = words.index("--") if "--" in words else len(words)
    command = cc_command.parse(words[:end])
    if command.query == "--help":
        terminal.write_output(_HELP.encode())
        return 0
    if command.query:
        return cc.run_cc([command.query])
    debugging.check_host()
    executable = _build(command)
    if executable is None:
        return 1
    gc.enable()  # a session may be long
    is_interactive = os.isatty(0)
    with open(os.devnull, "rb") as nothing:
        streams = [0 if is_interactive else nothing.fileno(), 1, 2]
        arguments = [command.files()[0][0], *words[end + 1 :]]
        session = debugging.new_session(executable, arguments, streams, terminal.write_output)
        try:
            _converse(session, _line_editor(session) if is_interactive else _script_line)
        finally:
            session.control.kill()
    return 0


def _build(command: cc_command.Command) -> bytes | None:
    """Return None once the sources' errors have been reported."""
    if command.stage != "link" or command.output is not None:
        flag = "-o" if command.stage == "link" else command.stage
        raise error(f"'{flag}' is for `tinsmith cc`: `tinsmith dbg` writes no file")
    if command.triple is not parse_triple(None):
        raise error(f"code for {command.settings.target} cannot be debugged on this machine")
    paths = [path for path, _ in command.files()]
    if not paths or "-" in paths:
        problem = "standard input is for commands, not a source" if paths else "no input files"
        raise error(problem, hint="`tinsmith dbg --help` shows how to use it")
    settings, kept = command.settings, debugging.with_packages(paths)
    debugging.prepare(settings)
    command.inputs = [item for item in command.inputs if item[0] in kept or item[0] not in paths]
    command.inputs += [(folder, cc_command.LINKED) for folder in kept if folder not in paths]
    objects = cc.compile_sources(command)
    if objects is None:
        return None
    for index, (path, kind) in enumerate(command.inputs):
        if kind == cc_command.LINKED and os.path.isdir(path):
            objects[index] = debugging.compile_package(path, settings)
    return debugging.link(*cc.link_inputs(command, objects), settings)


def _converse(session: Session, read_line: Callable[[], str]) -> None:
    while not session.has_quit:
        line = ""
        try:
            line = read_line()
            commands.execute(session, line)
        except EOFError:
            return
        except KeyboardInterrupt:
            terminal.say("Quit")
        except Problem as problem:
            terminal.say("".join(c if c.isprintable() or c == "\n" else "?" for c in str(problem)))
        except Error as failure:
            if not failure.diagnostics:  # nothing reads our output any more
                raise
            terminal.report(failure.diagnostics)
        except Exception as cause:  # a fault of ours need not cost the user the session
            if os.getenv("TINSMITH_TRACEBACK") or not line:
                raise
            terminal.report(internal_error("dbg", "", cause).diagnostics)


def _script_line() -> str:
    line = sys.stdin.buffer.readline() if sys.stdin else b""
    if not line:
        raise EOFError
    return os.fsdecode(line)


def _line_editor(session: Session) -> Callable[[], str]:
    def complete(text: str, index: int) -> str | None:
        before = readline.get_line_buffer()[: readline.get_begidx()].split()
        frame = session.inferior.selected
        if before in ([], ["info"], ["i"]):
            words = list(commands.TOPICS if before else commands.COMMANDS)
        else:
            words = session.program.names_at(frame.at if frame else 0)
        found = sorted({word for word in words if word.startswith(text)})
        return found[index] if index < len(found) else None

    def read_line() -> str:
        try:
            return input(_PROMPT).strip() or session.repeated
        except EOFError:
            session.say("quit")
            raise

    with contextlib.suppress(ImportError):  # the terminal then does what editing it can
        import readline

        readline.set_completer(complete)
        is_libedit = "libedit" in (readline.__doc__ or "")
        readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    return read_line
