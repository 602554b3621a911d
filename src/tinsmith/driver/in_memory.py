"""`tinsmith.jit`, and the loading that it shares with `tinsmith run`."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping, Sequence

from tinsmith.base import host
from tinsmith.base.errors import Error, error
from tinsmith.base.files import Files
from tinsmith.base.triples import parse_triple
from tinsmith.cg.module import Module
from tinsmith.driver import compiling, front_door, toolchain
from tinsmith.driver.front_door import Path, Text
from tinsmith.driver.libraries import InputFiles, Library
from tinsmith.driver.routines import routine_path
from tinsmith.linker.context import Input, SharedInput
from tinsmith.linker.options import LinkOptions
from tinsmith.loader import library, observers
from tinsmith.loader.given import given_symbols
from tinsmith.loader.process import Process
from tinsmith.loader.program import Program
from tinsmith.loader.threads import Threads
from tinsmith.objects.model import Object


def jit(
    source: Module | Text,
    language: str = "c",
    *,
    opt: int | str | None = None,
    headers: Mapping[str, Text] | None = None,
    defines: Mapping[str, object] | None = None,
    include_dirs: Iterable[Path] = (),
    name: str = "<source>",
    symbols: Mapping[str, object] | None = None,
    libraries: Iterable[Path] = (),
    release_gil: bool = False,
    debug: bool = False,
) -> library.Library:
    """Compile source text or a Module into this process, or raise `Error`.

    What it uses and does not define comes from `symbols`, then `libraries`, then the process. With
    `release_gil`, other Python threads run during calls. A Module is compiled at its own level
    unless `opt` is given. With `debug`, a debugger sees lines and variables. The rest is as
    for `compile`.
    """
    host.check_can_load_code()
    unwinds = debug or bool(libraries) or observers.has_debugger() or _may_unwind(source)
    needed: list[Object | Library | str] = []
    if isinstance(source, Module):
        if debug and source.debug is None:
            raise error("jit: for debug information, make the Module with CodeOptions(debug=True)")
        if headers or defines or include_dirs:
            raise error("jit: headers, defines and include_dirs are for source text, not a Module")
        module = source
    else:
        settings = front_door.settings_for(
            name, language, None, opt or 0, headers, defines, include_dirs
        )
        settings.pic, settings.is_for_python = "memory", True
        settings.code.debug, settings.code.unwind_tables = debug, unwinds
        module = front_door.translate(source, language, name, settings)
        needed = settings.libraries
    process, threads = _host()
    obj = module._finish_for_memory(opt, unwinds or module.debug is not None)
    program = Program(process)
    inputs: list[Input] = [obj, threads.symbols]
    if symbols:
        inputs.append(given_symbols(program, obj, module, front_door.named("symbols", symbols)))
    if libraries or needed:
        given = front_door.listed("libraries", libraries)
        inputs += _open([front_door.library_input(item) for item in given] + needed, LinkOptions())
    hint = "define it, or give it in symbols={...} or libraries=[...]"
    image, announcement = process.link_announced(inputs, hint, module.debug is not None, unwinds)
    program.load(image, threads, (), announcement)
    return library.Library(program, module, release_gil, language == "odin")


def _may_unwind(source: object) -> bool:
    if isinstance(source, Module):
        return not source._unit.symbols.keys().isdisjoint(observers.UNWINDERS)
    if isinstance(source, str):
        return any(name in source for name in observers.UNWINDERS)
    return isinstance(source, bytes) and any(n.encode() in source for n in observers.UNWINDERS)


def load_program(
    inputs: list[Object | Library | str], options: LinkOptions, arguments: Sequence[str]
) -> Program:
    """Load what a command line names, and run its constructors."""
    if options.unfinished_flag:
        raise error(f"the linker flag '{options.unfinished_flag}' needs a value")
    process, threads = _host()
    hint = "define it, or name its library with -l"
    opened = [threads.symbols, *_open(inputs, options)]
    objects = [item for item in opened if isinstance(item, Object)]
    has_debug_info = any(s.name == ".debug_info" for obj in objects for s in obj.sections)
    image, announcement = process.link_announced(opened, hint, has_debug_info, True)
    main = image.global_symbols.get("main")
    if main is None or main.section is None or main.section.kind != "code":
        raise error("the program has no 'main' function")
    program = Program(process)
    program.load(image, threads, arguments, announcement)
    return program


def _open(items: Sequence[Object | Library | str], options: LinkOptions) -> list[Input]:
    """Find files as a link does, and have the system load those that are shared libraries."""
    process = _host()[0]
    files = InputFiles(process.triple, options, Files())
    for item in items:
        count = len(files.problems)
        files.add(item)
        if isinstance(item, Library) and len(files.problems) > count:
            path = installed_library(item.name)
            if path:
                del files.problems[count:]
                files.add(path)
    if files.problems:
        raise Error(files.problems)
    return [
        process.open_library(os.path.abspath(item.library.name))
        if isinstance(item, SharedInput)
        else item
        for item in files.opened
    ]


def installed_library(name: str) -> str:
    """Look where programs find libraries. Without development files, there is only `.so.N`."""
    file = name[1:] if name.startswith(":") else f"lib{name}.so"
    folders = [folder for folder in os.getenv("LD_LIBRARY_PATH", "").split(os.pathsep) if folder]
    folders += toolchain.library_folders(parse_triple(None))
    for folder in folders + toolchain.last_resort_library_folders():
        path = os.path.join(folder, file)
        versions = [found[len(path) + 1 :] for found in toolchain.matching_paths(path + ".*")]
        numbers = [int(version) for version in versions if version.isdecimal()]
        if os.path.isfile(path):
            return path
        if numbers:
            return f"{path}.{max(numbers)}"
    return ""


# Code in memory belongs to the process, so unlike the compiler, the loader has state that lasts.
@functools.cache
def _host() -> tuple[Process, Threads]:
    process = Process(_find_routine)
    return process, Threads(process)


def _find_routine(name: str) -> Object | None:
    path = routine_path(name)
    return _routine(path) if path else None


@functools.cache
def _routine(path: str) -> Object:
    return compiling.compile_helper(path, parse_triple(None))
