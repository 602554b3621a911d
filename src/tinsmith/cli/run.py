"""`tinsmith run`: compiles a program into this process, and becomes it."""

from __future__ import annotations

import locale
import os
from typing import Final, NoReturn

from tinsmith.base.errors import error
from tinsmith.base.files import Files
from tinsmith.base.host import check_can_load_code
from tinsmith.base.triples import AARCH64_LINUX, RISCV64_LINUX, parse_triple
from tinsmith.cli import cc, cc_command, emu, terminal
from tinsmith.driver import compiling
from tinsmith.driver.in_memory import load_program
from tinsmith.loader import host
from tinsmith.objects.model import Object

_HELP: Final = """\
usage: tinsmith run [FLAGS] FILE... [-- ARGUMENTS]

Compiles the files into memory and runs `main` with the arguments. Its exit status is ours.

The files and flags are those of `tinsmith cc`, less -c, -S, -E and -o. The mathematics of the
C library needs no -lm. With --target=aarch64-linux-gnu or riscv64-linux-gnu, the program runs as
under `tinsmith emu`. If the first file starts with a line such as

  #!/usr/bin/env -S tinsmith run

it is a script: that line is skipped, and all the words after the file are its arguments.
"""


def run_program(words: list[str]) -> int:
    """Return only if there is no program to run."""
    words, arguments, script = _split(words)
    command = cc_command.parse(words)
    if command.query == "--help":
        terminal.write_output(_HELP.encode())
        return 0
    if command.query:
        return cc.run_cc([command.query])
    check_can_load_code()
    if command.stage != "link" or command.output is not None:
        flag = "-o" if command.stage == "link" else command.stage
        raise error(f"'{flag}' is for `tinsmith cc`: `tinsmith run` writes no file")
    if command.triple.format == "wasm":
        hint = "build it with `tinsmith cc`, and run the module with wasmtime or Node"
        raise error("WebAssembly cannot run in this process", hint=hint)
    is_foreign = command.triple is not parse_triple(None)
    if is_foreign and command.triple not in (AARCH64_LINUX, RISCV64_LINUX):
        hint = "build it with `tinsmith cc`; only AArch64 and RISC-V 64 Linux are emulated"
        raise error(f"code for {command.settings.target} cannot run in this process", hint=hint)
    paths = [path for path, _ in command.files()]
    if not paths:
        raise error("no input files", hint="`tinsmith run --help` shows how to use it")
    if script:
        _take_script(command, script)
    _check_files(paths)
    if not is_foreign:
        command.settings.pic = "memory"
    objects = cc.compile_sources(command)
    if objects is None:
        return 1
    if is_foreign:
        _emulate(command, objects, [paths[0], *arguments])
    inputs, options = cc.link_inputs(command, objects)
    _leave_python()
    load_program(inputs, options, [paths[0], *arguments]).run_main()


def _check_files(paths: list[str]) -> None:
    """Two slips are common enough to deserve a hint."""
    for index, path in enumerate(paths):
        if os.path.isdir(path):
            hint = f"for a package of Odin, use `tinsmith odin run {path}`"
            raise error("this is a folder, not a file", path, hint)
        if index and path != "-" and not os.path.exists(path):
            raise error("no such file", path, "the program's own arguments go after `--`")


def _emulate(command: cc_command.Command, objects: dict[int, Object], words: list[str]) -> NoReturn:
    from tinsmith.driver.guest_linking import link_guest
    from tinsmith.emulator.loading import Executable

    def compile_helper(path: str) -> Object:
        return compiling.compile_helper(path, command.triple, 2 if command.settings.opt else 0)

    inputs, options = cc.link_inputs(command, objects)
    files = command.settings.files
    image, host_functions = link_guest(inputs, command.triple, options, files, compile_helper)
    terminal.report(image.warnings, command.color)
    emu.emulate(Executable(words[0], image.to_bytes()), words, command.sysroot, host_functions)


def _split(words: list[str]) -> tuple[list[str], list[str], str]:
    """Return our own words, the program's, and the path of the script if it is one."""
    end = words.index("--") if "--" in words else len(words)
    first = cc_command.first_file(words[:end])
    if first < end and _is_script(words[first]):
        rest = words[first + 1 :]
        return words[: first + 1], rest[1:] if end == first + 1 else rest, words[first]
    return words[:end], words[end + 1 :], ""


def _is_script(path: str) -> bool:
    try:
        if os.path.isfile(path):  # a pipe could not be read again
            with open(path, "rb") as file:
                return file.read(2) == b"#!"
    except OSError:
        pass  # compiling it will say why
    return False


def _take_script(command: cc_command.Command, path: str) -> None:
    """Its first line becomes empty, so the others keep their numbers. By default it is C."""
    text = command.settings.files.read(path) or b""
    command.settings.files = Files({path: b"\n" + text.partition(b"\n")[2]})
    if command.inputs[-1] == (path, cc_command.LINKED):
        command.inputs[-1] = (path, cc_command.C)


def _leave_python() -> None:
    """Undo what Python changed when it started, so that the program starts as any other does."""
    terminal.flush()
    host.buffer_streams()
    emu.restore_signals()
    locale.setlocale(locale.LC_ALL, "C")
