"""`tinsmith TOOL ...`: picks the tool, and turns its outcome into an exit status."""

from __future__ import annotations

import gc
import os
import sys
from typing import Final, NoReturn

from tinsmith.base.errors import Error, InternalError, error, internal_error
from tinsmith.cli import terminal

_BAD_INPUT: Final = 1
_OUR_FAULT: Final = 70
_INTERRUPTED: Final = 130

# The file in this package that has each tool's `run_TOOL`.
_HOMES: Final = {
    "cpp": "cpp",
    "as": "as_",
    "ld": "ld",
    "ar": "ar",
    "ranlib": "ar",
    "objdump": "objdump",
    "explore": "explore",
    "odin": "odin",
    "dbg": "dbg",
    "emu": "emu",
}
_USAGE: Final = """\
usage: tinsmith TOOL [ARGUMENTS]

  cc       compile and link C, assembly, IR and other sources
  cpp      preprocess C
  as       assemble GNU assembly
  ld       link objects and libraries
  ar       make and read archives
  ranlib   index an archive
  objdump  show and disassemble objects
  odin     build, run, check and test Odin programs
  run      compile a program into memory, and run it
  dbg      compile a program into memory, and debug it
  emu      run an AArch64 or RISC-V Linux program
  explore  write a web page that shows each pass's work on a source

`tinsmith TOOL --help` describes a tool, and `tinsmith --version` says which build this is.
"""


def main() -> NoReturn:
    _exit_with(sys.argv[1:])


def cc() -> NoReturn:
    _exit_with(["cc", *sys.argv[1:]])


def as_() -> NoReturn:
    _exit_with(["as", *sys.argv[1:]])


def ld() -> NoReturn:
    _exit_with(["ld", *sys.argv[1:]])


def ar() -> NoReturn:
    _exit_with(["ar", *sys.argv[1:]])


def ranlib() -> NoReturn:
    _exit_with(["ranlib", *sys.argv[1:]])


def run(arguments: list[str]) -> int:
    """Run a command line, less the program's name, and return its exit status."""
    try:
        return _dispatch(arguments)
    except Error as failure:
        terminal.report(failure.diagnostics)
        return _OUR_FAULT if isinstance(failure, InternalError) else _BAD_INPUT
    except MemoryError:
        terminal.report(error("out of memory").diagnostics)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as cause:
        if os.getenv("TINSMITH_TRACEBACK"):
            raise
        terminal.report(internal_error(" ".join(arguments[:1]), "", cause).diagnostics)
        return _OUR_FAULT


def _dispatch(arguments: list[str]) -> int:
    tool = arguments[0] if arguments else ""
    takes_files = tool == "cc" or (tool in _HOMES and tool != "emu" and tool != "dbg")
    if takes_files and any([word.startswith("@") for word in arguments]):
        from tinsmith.cli.response_files import expand

        arguments = expand(arguments)
    if tool == "cc":
        from tinsmith.cli.cc import run_cc

        return run_cc(arguments[1:])
    if tool.split()[:1] == ["run"]:  # a `#!` line passes all its words as one
        from tinsmith.cli.run import run_program

        return run_program(tool.split()[1:] + arguments[1:])
    if tool in _HOMES:
        from importlib import import_module

        home = import_module(f"tinsmith.cli.{_HOMES[tool]}")
        status: int = getattr(home, f"run_{tool}")(arguments[1:])
        return status
    if tool == "help" and len(arguments) == 2:
        return _dispatch([arguments[1], "--help"])
    if tool in ("--help", "-h", "help"):
        terminal.write_output(_USAGE.encode())
    elif tool == "--version":
        terminal.write_output(terminal.version_text().encode())
    else:
        problem = f"there is no tool '{tool}'" if tool else "no tool was named"
        hint = "`tinsmith --help` lists the tools"
        if os.path.isfile(tool):
            hint = f"`tinsmith cc {tool}` compiles it, and `tinsmith run {tool}` runs it"
        raise error(problem, hint=hint)
    return 0


def _exit_with(arguments: list[str]) -> NoReturn:
    """The collector would rescan the growing IR, and tearing the heap down would only take time."""
    gc.disable()
    status = run(arguments)
    terminal.flush()
    os._exit(status)
