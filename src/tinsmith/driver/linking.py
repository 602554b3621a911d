"""Links as `cc` does: with start code, the C library and the helper routines it needs."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Final, final

from tinsmith.base.errors import Error, error
from tinsmith.base.files import Files, write_file
from tinsmith.base.triples import Triple
from tinsmith.driver.libraries import InputFiles, Library
from tinsmith.driver.routines import Routines
from tinsmith.linker.architectures.registry import architecture_of
from tinsmith.linker.architectures.start_code import make_library_end_code, make_start_code
from tinsmith.linker.context import SharedInput
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.linker.scripts.scanner import Scanner
from tinsmith.linker.steps import link_for_file
from tinsmith.objects.fields import encode_name
from tinsmith.objects.libraries import SharedLibrary
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from collections.abc import Callable

__all__ = ["Image", "Library", "LinkOptions", "link"]

# The parts of the C library that a link has to ask for. Since glibc 2.34 only the first matters.
_OPTIONAL_LIBRARIES: Final = ("m", "pthread", "dl", "rt")


def link(
    inputs: list[Object | Library | str],
    triple: Triple,
    options: LinkOptions,
    files: Files,
    compile_helper: Callable[[str], Object],
    c_library: Callable[[str], Object | None] | None = None,
) -> Image:
    """Link, or raise `Error` with every problem found.

    A string is the path of an object, archive, shared library or linker script, or a word that
    `apply_linker_flags` put there. `compile_helper` compiles the C file at a path in `runtime/`.
    For Linux, `c_library` may stand in for the system's: it is asked for each name that is missing.
    """
    if options.unfinished_flag:
        raise error(f"the linker flag '{options.unfinished_flag}' needs a value")
    if options.target is not None and options.target is not triple:
        raise error(f"the linker's flags are for {options.target}, but the link is for {triple}")
    if options.windows_flags and triple.system != "windows":
        raise error(f"the linker flag '--{next(iter(options.windows_flags))}' is only for Windows")
    if options.wasm_flags and triple.format != "wasm":
        raise error(f"the linker flag '--{options.wasm_flags[0][0]}' is only for WebAssembly")
    if triple.system == "windows":
        from tinsmith.driver import windows_linking

        image, paths = windows_linking.link(inputs, triple, options, files, compile_helper)
    elif triple.system == "macos":
        from tinsmith.driver import macos_linking

        image, paths = macos_linking.link(inputs, triple, options, files, compile_helper)
    elif triple.format == "wasm":
        from tinsmith.driver import wasm_linking

        image, paths = wasm_linking.link(inputs, triple, options, files, compile_helper)
    else:
        image, paths = _link_for_linux(inputs, triple, options, files, compile_helper, c_library)
    _write_reports(image, options, paths)
    return image


def _link_for_linux(
    inputs: list[Object | Library | str],
    triple: Triple,
    options: LinkOptions,
    files: Files,
    compile_helper: Callable[[str], Object],
    c_library: Callable[[str], Object | None] | None,
) -> tuple[Image, list[str]]:
    """Return the image, and the paths of the files that went into it."""
    input_files = InputFiles(triple, options, files)
    _read_scripts(input_files, options)
    closing_files = _add_start_files(input_files, triple, options)
    for item in inputs:
        input_files.add(item)
    if not options.no_default_libraries and not options.relocatable and c_library is None:
        input_files.add_default_library("c")
    for path in closing_files:
        input_files.add(path)
    if input_files.problems:
        raise Error(input_files.problems)
    if not options.shared or options.check_libraries:
        input_files.add_dependencies()
    script = input_files.script
    options.output = options.output or script.output
    is_static = not options.shared and not any(
        isinstance(i, SharedInput) for i in input_files.opened
    )
    missing = _MissingSymbols(triple, options, files, compile_helper, is_static, c_library)
    image = link_for_file(
        input_files.opened, script, triple, options, missing.supply, missing.suggest
    )
    return image, input_files.paths


def _read_scripts(input_files: InputFiles, options: LinkOptions) -> None:
    for assignment in options.assignments:
        input_files.add_script(Scanner("--defsym", assignment + ";"))
    for path in options.scripts:
        input_files.add_script(input_files.open_script(path))
    script = input_files.script
    if options.version_scripts or options.dynamic_lists or options.exported_symbols:
        from tinsmith.linker.scripts import version_scripts

        for path in options.version_scripts:
            version_scripts.read_version_script(script, input_files.open_script(path))
        for path in options.dynamic_lists:
            version_scripts.read_dynamic_list(script, input_files.open_script(path))
        script.dynamic_list += [version_scripts.pattern_of(n) for n in options.exported_symbols]
    if options.symbol_lists:
        script.listed_symbols = set(input_files.open_script(options.symbol_lists[-1]).text.split())


def _add_start_files(input_files: InputFiles, triple: Triple, options: LinkOptions) -> list[str]:
    """Return the files that have to come last.

    A static C library sets much up before `main`, in ways that only its own start files know.
    """
    if options.no_start_files or options.shared or options.relocatable:
        return []
    if not options.static:
        input_files.add(make_start_code(architecture_of(triple), triple))
        return []
    library = input_files.find("libc.a")
    if not library:
        hint = "install the C library's development files (libc6-dev), or link without -static"
        raise error("a static link needs libc.a, which no library folder has", hint=hint)
    folder = os.path.dirname(library)
    start = os.path.join(folder, "rcrt1.o" if options.pie else "crt1.o")
    if options.pie and not os.path.exists(start):
        message = f"the C library in {folder} cannot be position-independent: it has no rcrt1.o"
        raise error(message, hint="link with -static")
    input_files.add(start)
    input_files.add(os.path.join(folder, "crti.o"))
    return [os.path.join(folder, "crtn.o")]


def _write_reports(image: Image, options: LinkOptions, paths: list[str]) -> None:
    if options.list_inputs:
        image.report = "".join([path + "\n" for path in paths]) + image.report
    if options.map_path == "-":
        image.report += image.map
    elif options.map_path:
        write_file(options.map_path, encode_name(image.map))
    if options.dependency_path:
        names = [_for_make(path) for path in dict.fromkeys(paths)]
        rule = " \\\n  ".join([_for_make(options.output or "a.out") + ":", *names])
        text = "\n\n".join([rule, *[name + ":" for name in names]]) + "\n"
        write_file(options.dependency_path, encode_name(text))


def _for_make(path: str) -> str:
    return path.replace("$", "$$").replace(" ", "\\ ").replace("#", "\\#")


@final
class _MissingSymbols:
    """What we can do about a symbol that no input defines."""

    def __init__(
        self,
        triple: Triple,
        options: LinkOptions,
        files: Files,
        compile_helper: Callable[[str], Object],
        is_static: bool,
        c_library: Callable[[str], Object | None] | None,
    ) -> None:
        self._is_static = is_static
        self._c_library = c_library
        self._triple = triple
        self._options = options
        self._files = files
        self._routines = Routines(triple.system, compile_helper, options.trace)
        self._optional: dict[str, list[SharedLibrary]] = {}

    def supply(self, name: str) -> Object | SharedInput | None:
        if self._options.relocatable:
            return None
        if name == "__dso_handle" and self._options.shared:
            return make_library_end_code(architecture_of(self._triple), self._triple)
        # A process needs one unwinder, and the shared C library loads the system's.
        if (
            name.startswith(
                ("_Unwind_", "__gcc_personality", "__register_frame", "__deregister_frame")
            )
            and not self._is_static
        ):
            for library in self._open(":libgcc_s.so.1"):
                return SharedInput(library, True)
        routine = self._routines.supply(name)
        return routine if routine is not None or self._c_library is None else self._c_library(name)

    def suggest(self, name: str) -> str:
        if name == "main":
            return "a program needs a 'main' function; to compile without linking, use -c"
        for option in _OPTIONAL_LIBRARIES if self._c_library is None else ("c", "m"):
            for library in self._open(option):
                if library.find(name) is None:
                    continue
                if self._c_library is None:
                    return f"'{name}' is in {library.soname}: link with -l{option}"
                return f"tinsmith's own C library lacks it: install glibc for {self._triple}"
        return ""

    def _open(self, name: str) -> list[SharedLibrary]:
        if name not in self._optional:
            found = InputFiles(
                self._triple, LinkOptions(sysroot=self._options.sysroot), self._files
            )
            found.add(Library(name))
            shared = [item.library for item in found.opened if isinstance(item, SharedInput)]
            self._optional[name] = shared
        return self._optional[name]
