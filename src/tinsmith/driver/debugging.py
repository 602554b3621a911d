"""`tinsmith.Debugger`, and the building of a program for it and for `tinsmith dbg`."""

from __future__ import annotations

import contextlib
import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from tinsmith.base import host
from tinsmith.base.errors import Error, error
from tinsmith.base.files import Files
from tinsmith.base.triples import parse_triple
from tinsmith.debugger import commands
from tinsmith.debugger.modules import Module
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.process import AGENT_PREFIX
from tinsmith.debugger.program import Program
from tinsmith.debugger.python_values import to_python
from tinsmith.debugger.session import Session
from tinsmith.driver import compiling, front_door, languages, linking, toolchain
from tinsmith.driver.front_door import Path
from tinsmith.driver.libraries import AS_NEEDED, InputFiles, Library
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object

with contextlib.suppress(ImportError):  # where it is missing, the debugger refuses to start
    import fcntl

Input = Object | Library | str


@dataclass(frozen=True, slots=True)
class Frame:
    """Where there is no debug information, `path` is empty and `line` is 0."""

    function: str
    path: str
    line: int
    address: int


class Debugger:
    """A program under the debugger. It starts with the command `run`.

    `files` are sources, objects, or the folder of an Odin package. The rest is as for `compile` and
    `link`. Raises `Error` if the program cannot be built, or debugged on this host.
    """

    def __init__(
        self,
        files: Iterable[Path],
        arguments: Iterable[str] = (),
        *,
        defines: Mapping[str, object] | None = None,
        include_dirs: Iterable[Path] = (),
        libraries: Iterable[Path] = (),
    ) -> None:
        check_host()
        paths = with_packages(front_door.paths_in("files", files))
        if not paths:
            raise error("no input files")
        settings = front_door.settings_for("", "c", None, 0, None, defines, include_dirs)
        prepare(settings)
        inputs = [_compile(path, settings) for path in paths]
        inputs += map(front_door.library_input, front_door.listed("libraries", libraries))
        given = front_door.listed("arguments", arguments)
        words = [paths[0], *[_text("an argument", word) for word in given]]
        executable = link(inputs + settings.libraries, LinkOptions(), settings)
        # The program and the debugger append to one file, which keeps what they say in order.
        self._output = open(os.memfd_create("tinsmith-output"), "r+b", buffering=0)
        self._input = open(os.devnull, "rb")
        fcntl.fcntl(self._output, fcntl.F_SETFL, os.O_APPEND)
        streams = [self._input.fileno(), self._output.fileno(), self._output.fileno()]
        self._session = new_session(executable, words, streams, self._output.write)

    def execute(self, command: str) -> str:
        """Carry out a command, and return what it and the program printed, or raise `Error`."""
        with self._asking():
            commands.execute(self._session, _text("command", command))
        self._output.seek(0)
        text = self._output.readall().decode(errors="replace")
        self._output.truncate(0)
        return text

    def evaluate(self, expression: str) -> Any:
        """Return the value of an expression in the selected frame, or raise `Error`."""
        evaluator = self._session.evaluator
        with self._asking(), commands.interruptible(self._session):
            return to_python(evaluator.scope(), evaluator.evaluate(_text("expression", expression)))

    def frames(self) -> list[Frame]:
        """Return the stack, innermost first. It is empty unless the program is stopped."""
        inferior, found = self._session.inferior, []
        with self._asking():
            frames = list(inferior.frames())
        for frame in frames:
            named, line = frame.function or inferior.symbol_at(frame.at), frame.line
            place = (os.path.normpath(line.path), line.line) if line else ("", 0)
            found.append(Frame(named.name if named else "??", *place, frame.pc))
        return found

    @property
    def exit_status(self) -> int | None:
        """As `subprocess` has it: None until the program ends, and negative after a signal."""
        return self._session.inferior.exit_status

    def interrupt(self) -> None:
        """From another thread, do to the command in progress what Ctrl-C does."""
        self._session.inferior.interruption.set()

    def close(self) -> None:
        """End the program."""
        self._session.control.kill()
        self._output.close()
        self._input.close()

    @contextlib.contextmanager
    def _asking(self) -> Iterator[None]:
        if self._output.closed:
            raise Error("The debugger is closed.")
        self._session.inferior.interruption.clear()
        try:
            yield
        except Problem as problem:
            raise Error(str(problem)) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()


def _text(what: str, given: object) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given


def check_host() -> None:
    if host.SYSTEM != "linux" or host.machine() != "x86_64":
        hint = "it needs x86-64 Linux; elsewhere, build with `tinsmith cc -g` and use gdb or lldb"
        raise error(f"the debugger is not supported on {host.machine()} {host.SYSTEM}", hint=hint)


def prepare(settings: compiling.Settings) -> None:
    """Whatever the flags say, every variable is to have its place, and every line its code."""
    settings.opt, settings.code.prefix_map = 0, ()
    settings.code.debug = settings.code.unwind_tables = True


def with_packages(paths: list[str]) -> list[str]:
    """Several Odin files are one package, for which their folder stands."""
    sources = [path for path in paths if path.endswith(".odin")]
    folders = {os.path.dirname(path) or os.curdir for path in sources}
    if len(sources) < 2 or len(folders) > 1:
        return paths
    return list(dict.fromkeys(min(folders) if path in sources else path for path in paths))


def compile_package(folder: str, settings: compiling.Settings) -> Object:
    from tinsmith.driver import odin

    module = settings.new_module(folder, "object")
    try:
        odin.translate(folder, module, settings)
        return module.finish()
    except Error as failure:
        raise compiling.with_earlier(failure, module) from None


def _compile(path: str, settings: compiling.Settings) -> Input:
    language = languages.language_of(path)
    if os.path.isdir(path) or language is None:
        return compile_package(path, settings) if os.path.isdir(path) else path
    source = compiling.read_source(path, settings.files)
    return front_door.translate(source, language, path, settings).finish()


def link(inputs: list[Input], options: LinkOptions, settings: compiling.Settings) -> bytes:
    """Return an executable at a fixed address, which finds its libraries where the link did."""
    options.pie = options.static = options.shared = options.strip = options.strip_debug = False
    inputs = [_located(item, options) for item in inputs]
    shared = [item for item in inputs if isinstance(item, str) and ".so" in os.path.basename(item)]
    folders = options.library_folders + [os.path.dirname(path) for path in shared]
    options.rpaths += dict.fromkeys(os.path.abspath(folder) for folder in folders)
    inputs = [
        os.path.abspath(item) if isinstance(item, str) and item in shared else item
        for item in inputs
    ]
    everything: list[Input] = [*inputs, _agent(), AS_NEEDED, Library("m")]
    return linking.link(everything, parse_triple(None), options, settings.files, _helper).to_bytes()


def _located(item: Input, options: LinkOptions) -> Input:
    """As in `tinsmith run`, a library needs no development files."""
    if not isinstance(item, Library):
        return item
    files = InputFiles(parse_triple(None), options, Files())
    files.add(item)
    if not files.problems:
        return item
    from tinsmith.driver.in_memory import installed_library

    return installed_library(item.name) or item


@functools.cache
def _helper(path: str) -> Object:
    return compiling.compile_helper(path, parse_triple(None))


@functools.cache
def _agent() -> Object:
    """No name that a user types is to find the agent's insides, where a trap would be fatal."""
    agent = _helper(os.path.join(toolchain.runtime_folder(), "debugger", "agent.c"))
    for symbol in agent.symbols:
        if symbol.binding == "local" and symbol.name[:1].isalpha():
            symbol.name = AGENT_PREFIX + symbol.name
    return agent


def new_session(
    executable: bytes,
    arguments: Sequence[str],
    streams: Sequence[int],
    write: Callable[[bytes], object],
) -> Session:
    def decode(code: bytes, address: int) -> Iterable[tuple[int, int, str, int | None]]:
        from tinsmith.dump.architectures import ARCHITECTURES
        from tinsmith.dump.decoding import Decoder

        return Decoder(ARCHITECTURES["x86_64"], []).decode(
            code, address, address, address + len(code)
        )

    libraries = [toolchain.runtime_folder()]
    if root := os.getenv("ODIN_ROOT"):
        libraries += [os.path.abspath(os.path.join(root, name)) for name in ("base", "core")]
    program = Program(Module(arguments[0], executable), libraries)
    return Session(program, arguments, streams, write, decode)
