"""`tinsmith emu`: becomes a program for another machine."""

from __future__ import annotations

import os
import signal
from typing import TYPE_CHECKING, Final, NoReturn

from tinsmith.base.errors import Diagnostic, error
from tinsmith.base.host import check_can_load_code
from tinsmith.cli import terminal

if TYPE_CHECKING:
    from collections.abc import Sequence

    from tinsmith.emulator.host_functions import HostFunction
    from tinsmith.emulator.loading import Executable

_HELP: Final = """\
usage: tinsmith emu [-L SYSROOT] [-0 NAME] PROGRAM [ARGUMENTS]

Runs an AArch64 or RISC-V 64 Linux program by translating it. Its exit status is ours.
This is not a sandbox: the program can do all that you can.

  -L SYSROOT  read absolute paths, such as the dynamic loader's, from this folder first;
              by default /usr/TRIPLE, if this machine has no such loader of its own
  -0 NAME     the program's argv[0]
"""


def run_emu(words: list[str]) -> int:
    """Return only if there is no program to run."""
    options: dict[str, str] = {}
    while words and words[0].startswith("-"):
        flag, words = words[0], words[1:]
        if flag == "--":
            break
        if flag in ("-h", "--help"):
            terminal.write_output(_HELP.encode())
            return 0
        if flag == "--version":
            terminal.write_output(terminal.version_text().encode())
            return 0
        if flag[:2] not in ("-L", "-0"):
            raise error(f"unknown option '{flag}'", hint="`tinsmith emu --help` lists the options")
        if not flag[2:] and not words:
            raise error(f"'{flag}' needs a value")
        options[flag[:2]], words = (flag[2:], words) if flag[2:] else (words[0], words[1:])
    if not words:
        raise error("no program was named", hint="`tinsmith emu --help` shows how to use it")
    check_can_load_code()
    from tinsmith.emulator.loading import Executable, read_program

    program = Executable(words[0], read_program(words[0]))
    emulate(program, [options.get("-0", words[0]), *words[1:]], options.get("-L", ""))


def emulate(
    program: Executable,
    arguments: list[str],
    sysroot: str,
    host_functions: Sequence[HostFunction] = (),
) -> NoReturn:
    from tinsmith.emulator.process import Killed, Process

    if sysroot and not os.path.isdir(sysroot):
        fault = "is not a folder" if os.path.exists(sysroot) else "does not exist"
        raise error(f"the sysroot '{sysroot}' {fault}")
    if not sysroot and program.interpreter() and not os.path.exists(program.interpreter()):
        sysroot = f"/usr/{program.guest.triple}"

    def warn(message: str) -> None:
        _report(Diagnostic("warning", message, program.path))

    process = Process(
        program, arguments, sysroot and os.path.abspath(sysroot), warn, host_functions
    )
    terminal.flush()
    restore_signals()
    try:
        process.run()
    except Killed as end:
        if end.message:
            _report(Diagnostic("error", end.message, program.path))
        _die_of(end.signal)


def restore_signals() -> None:
    """Undo what Python did to them when it started."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


def _report(diagnostic: Diagnostic) -> None:
    try:
        terminal.report([diagnostic])
        terminal.flush()
    except OSError:
        pass  # the guest has closed standard error


def _die_of(number: int) -> NoReturn:
    signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
    signal.raise_signal(number)
    os._exit(128 + number)
