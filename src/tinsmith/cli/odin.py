"""`tinsmith odin`: builds, runs, checks and tests Odin packages."""

from __future__ import annotations

import os
import sys
from time import perf_counter
from typing import Final

from tinsmith.base.errors import error
from tinsmith.base.files import write_file
from tinsmith.base.triples import (
    AARCH64_LINUX,
    RISCV64_LINUX,
    X86_64_LINUX,
    host_triple,
    parse_triple,
)
from tinsmith.cli import odin_flags, terminal
from tinsmith.cli.odin_flags import Command
from tinsmith.driver import odin
from tinsmith.lang.odin import packages
from tinsmith.lang.odin.options import ODIN_VERSION

_HELP: Final = """\
usage: tinsmith odin build|run|check|test PATH [FLAGS] [-- ARGUMENTS]

PATH is a folder that holds a package, or with -file, one file. `run` builds the program and runs
it, `test` does so with its @(test) procedures, and `check` only looks for errors.

  -file                     PATH is one file
  -out:PATH                 where the output goes
  -debug                    add debug information, and set ODIN_DEBUG
  -o:LEVEL                  none, minimal (the default), size, speed or aggressive
  -target:NAME              linux_amd64, linux_i386, linux_arm64, linux_riscv64, windows_amd64,
                            darwin_amd64, darwin_arm64, or a triple
  -build-mode:MODE          exe, test, dll, static, obj or asm
  -define:NAME=VALUE        a value for #config
  -collection:NAME=FOLDER   where imports that start with NAME: are found
  -no-bounds-check, -no-type-assert, -disable-assert
                            leave such checks out
  -no-entry-point           the package needs no `main`
  -all-packages             test the imported packages too
  -extra-linker-flags:TEXT  such as "-L/opt/lib -lz"
  -keep-executable          `run` and `test` leave the program where `build` would
  -thread-count:N           generate code in N processes
  -show-timings             print the time of each stage

Flags that only ask for stricter checks, such as -vet, are accepted and do nothing. With ODIN_ROOT
set, `base`, `core` and `vendor` come from that folder, and not from the bundled library.
"""
# By build mode: for Linux, Windows and macOS.
_SUFFIXES: Final = {
    "exe": ("", ".exe", ""),
    "test": ("", ".exe", ""),
    "dll": (".so", ".dll", ".dylib"),
    "static": (".a", ".lib", ".a"),
    "obj": (".o", ".obj", ".o"),
    "asm": (".S", ".S", ".S"),
}


def run_odin(words: list[str]) -> int:
    action = words[0] if words else ""
    ours = words[: words.index("--")] if "--" in words else words
    if action == "help" or "--help" in ours or "-help" in ours:
        terminal.write_output(_HELP.encode())
    elif action == "version" or action == "--version":
        terminal.write_output(f"odin version {ODIN_VERSION}, {terminal.version_text()}".encode())
    elif action == "root":
        terminal.write_output(
            os.fsencode(os.getenv("ODIN_ROOT") or packages.bundled_root()) + b"\n"
        )
    elif action in odin_flags.ACTIONS:
        return _carry_out(odin_flags.parse(action, words[1:]))
    else:
        problem = f"'odin {action}' is not supported" if action else "no command was named"
        raise error(problem, hint="the commands are: build, run, check, test, version, root")
    return 0


def _carry_out(command: Command) -> int:
    job = command.job
    start = perf_counter()
    output = job.link_options.output = command.output or _default_output(job)
    data = odin.build(job)
    terminal.report(job.warnings)
    if command.shows_timings:
        _show_timings(job.seconds, perf_counter() - start)
    if command.action == "check":
        return 0
    if command.action == "build" or command.output or command.keeps_executable:
        _check_spared(job, output)
        write_file(output, data, job.options.build_mode in ("exe", "test", "dll"))
        return 0 if command.action == "build" else _run(os.path.abspath(output), command)
    import tempfile

    with tempfile.TemporaryDirectory(prefix="tinsmith-") as folder:
        write_file(os.path.join(folder, output), data, True)
        return _run(os.path.join(folder, output), command)


def _default_output(job: odin.Build) -> str:
    name = os.path.basename(os.path.abspath(job.path))
    system = parse_triple(job.settings.target).system
    suffix = _SUFFIXES[job.options.build_mode][{"windows": 1, "macos": 2}.get(system, 0)]
    output = (name.removesuffix(".odin") or "out") + suffix
    return output + ".bin" if os.path.isdir(output) or output == name and job.is_file else output


def _check_spared(job: odin.Build, output: str) -> None:
    if os.path.isfile(output):
        status = os.stat(output)
        for source in job.sources:
            if os.path.isfile(source.path) and os.path.samestat(os.stat(source.path), status):
                raise error("the output would overwrite this input", source.path)


def _show_timings(seconds: dict[str, float], total: float) -> None:
    for stage, time in [*seconds.items(), ("Total Time", total)]:
        terminal.say(f"{stage:20} {time * 1000:10.3f} ms {time / total * 100:7.2f}%")


def _run(program: str, command: Command) -> int:
    """Return the status as a shell would."""
    import signal
    import subprocess

    target = parse_triple(command.job.settings.target)
    is_emulated = target in (AARCH64_LINUX, RISCV64_LINUX) and host_triple() is X86_64_LINUX
    emulator = [sys.executable, "-P", "-m", "tinsmith", "emu"] if is_emulated else []
    terminal.flush()
    try:
        status = subprocess.call([*emulator, program, *command.arguments])
    except OSError as failure:
        hint = "`tinsmith odin build` writes it, to be run elsewhere"
        raise error(f"cannot run a program for {target}: {failure.strerror}", hint=hint) from None
    if status >= 0:
        return status
    if -status not in (signal.SIGINT, signal.SIGPIPE):
        terminal.say(f"tinsmith: the program was stopped: {signal.strsignal(-status)}")
    return 128 - status
