"""Links for WebAssembly: with wasi-libc and its start code, or with nothing but the inputs."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import cached_property

from tinsmith.base.errors import Error, error
from tinsmith.base.files import Files, missing_file
from tinsmith.base.triples import Triple
from tinsmith.driver.libraries import InputFiles, Library, LibraryForms
from tinsmith.driver.routines import Routines
from tinsmith.linker.context import Input, WholeArchive
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.linker.wasm.context import Settings
from tinsmith.linker.wasm.steps import link_for_wasm
from tinsmith.objects.archive import Archive
from tinsmith.objects.fields import decode_name
from tinsmith.objects.formats import format_of
from tinsmith.objects.libraries import SharedLibrary
from tinsmith.objects.model import Object
from tinsmith.objects.wasm.constants import MAGIC
from tinsmith.objects.wasm.glue import with_destructors_registered

_NO_LIBC_HINT = "install wasi-libc, name its folder with --sysroot, or link with -nostdlib"
_PARTS_OF_LIBC = ("m", "pthread", "dl", "rt")
_EMULATIONS = ("signal", "mman", "process-clocks", "getpid")
_MAIN_NAMES = {"main", "__main_void", "__main_argc_argv"}
# wasi-libc's own printf, scanf and strtold abort at a long double. Those in this library work.
_LONG_DOUBLE_LIBRARY = "libc-printscan-long-double.a"
_LONG_DOUBLE_FORMAT = re.compile(rb"%[-+ #'0-9.*$]{0,32}L[aAeEfFgG]")
_LONG_DOUBLE_FUNCTIONS = ("strtold", "strtold_l", "wcstold")
# The fields of `LinkOptions` that ask for what a module cannot be, and their flags.
_REFUSED = {
    "shared": "a shared library (-shared)",
    "relocatable": "a partial link (-r)",
    "scripts": "a linker script",
    "assignments": "--defsym",
    "version_scripts": "--version-script",
    "dynamic_lists": "--dynamic-list",
    "section_addresses": "an address for a section",
    "base": "--image-base",
    "is_raw_binary": "--oformat=binary",
}


def link(
    inputs: list[Object | Library | str],
    triple: Triple,
    options: LinkOptions,
    files: Files,
    compile_helper: Callable[[str], Object],
) -> tuple[Image, list[str]]:
    """Return the image, and the paths of the files that went into it."""
    for field, feature in _REFUSED.items():
        if getattr(options, field):
            hint = "a module with no `main` is linked with -Wl,--no-entry" * (field == "shared")
            raise error(f"{feature} is not supported for WebAssembly", hint=hint)
    settings = _settings_of(options, files)
    forms = LibraryForms(["lib{}.a"], ["lib{}.a"], _refuse_other_files, _built_in)
    input_files = InputFiles(triple, options, files, forms)
    for item in inputs:
        input_files.add(item)
    if input_files.problems:
        raise Error(input_files.problems)
    if not options.no_start_files:
        _add_start_file(input_files, options, settings)
    if not options.no_default_libraries and input_files.find("libc.a"):
        _add_c_library(input_files)
    if input_files.problems:
        raise Error(input_files.problems)
    opened = [
        with_destructors_registered(item) if isinstance(item, Object) else item
        for item in input_files.opened
    ]
    routines = Routines(triple.system, compile_helper, options.trace)
    hints = _Hints(input_files, options, files)
    image = link_for_wasm(opened, options, settings, routines.supply, hints.suggest)
    return image, input_files.paths


def _settings_of(options: LinkOptions, files: Files) -> Settings:
    settings = Settings(allow_undefined=bool(options.allow_undefined))
    for flag, value in options.wasm_flags:
        field = flag.replace("-", "_")
        if flag == "allow-undefined-file":
            names = files.read(value)
            if names is None:
                raise missing_file(value)
            settings.allowed_undefined += decode_name(names).split()
        elif isinstance(getattr(settings, field), list):
            getattr(settings, field).append(value)
        else:
            setattr(settings, field, int(value) if value else True)
    return settings


def _refuse_other_files(path: str, data: bytes) -> SharedLibrary | None:
    if format_of(data) or data.startswith(b"BC\xc0\xde"):
        return None
    fault = "the file is truncated" if MAGIC.startswith(data) else ""
    fault = fault or "not a WebAssembly object or an archive"
    raise error(fault if data else "the file is empty", path)


def _built_in(name: str) -> list[SharedLibrary] | None:
    return [] if name in _PARTS_OF_LIBC else None


def _add_start_file(input_files: InputFiles, options: LinkOptions, settings: Settings) -> None:
    """Objects that have exports and no `main` are a library, as with `--no-entry`."""
    opened = input_files.opened
    has_exports = any(isinstance(item, Object) and item.exports for item in opened)
    if has_exports and not options.entry and not any(map(_may_define_main, opened)):
        settings.no_entry = True
    if settings.no_entry:
        return
    name = "crt1-reactor.o" if options.entry == "_initialize" else "crt1-command.o"
    path = input_files.find(name)
    for needed in (name, *["libc.a"] * (not options.no_default_libraries)):
        if not input_files.find(needed):
            message = f"a program for WASI needs wasi-libc, and no library folder has {needed}"
            raise error(message, hint=_NO_LIBC_HINT)
    input_files.add(path)


def _may_define_main(item: Input) -> bool:
    if isinstance(item, Object):
        return any(symbol.name in _MAIN_NAMES and symbol.is_defined for symbol in item.symbols)
    archive = item.archive if isinstance(item, WholeArchive) else item
    if not isinstance(archive, Archive) or archive.index is None:
        return False
    return "main" in archive.index


def _add_c_library(input_files: InputFiles) -> None:
    opened, count = input_files.opened, len(input_files.opened)
    objects = [item for item in opened if isinstance(item, Object)]
    if any(map(_converts_long_doubles, objects)) and input_files.find(_LONG_DOUBLE_LIBRARY):
        input_files.add(Library(":" + _LONG_DOUBLE_LIBRARY))
        at = min([n for n, item in enumerate(opened) if _is_c_library(item)], default=count)
        opened[at:] = opened[count:] + opened[at:count]  # before an -lc among the inputs
    input_files.add_default_library("c")


def _is_c_library(item: Input) -> bool:
    return isinstance(item, Archive) and os.path.basename(item.name) == "libc.a"


def _converts_long_doubles(obj: Object) -> bool:
    texts = [section.data for section in obj.sections if section.kind != "code"]
    names = [symbol.name for symbol in obj.symbols if symbol.name in _LONG_DOUBLE_FUNCTIONS]
    return bool(names) or any(map(_LONG_DOUBLE_FORMAT.search, texts))


class _Hints:
    """Says where an undefined symbol might be found."""

    def __init__(self, input_files: InputFiles, options: LinkOptions, files: Files) -> None:
        self._find = input_files.find
        self._options = options
        self._files = files

    @cached_property
    def _libraries(self) -> dict[str, str]:
        """The part of wasi-libc that has each name."""
        found: dict[str, str] = {}
        for library in [*["wasi-emulated-" + each for each in _EMULATIONS], "c"]:
            path = self._find(f"lib{library}.a")
            data = self._files.read(path) if path else None
            if data:
                found |= dict.fromkeys(Archive(path, data, self._files).index or {}, library)
        return found

    def suggest(self, name: str) -> str:
        if name in _MAIN_NAMES:
            return "a program needs a 'main' function; for a library, link with -Wl,--no-entry"
        if name.endswith(("setjmp", "longjmp")):
            return "setjmp is not supported on wasm32-wasi"
        if name in self._libraries:
            return f"'{name}' is in wasi-libc: link with -l{self._libraries[name]}"
        if not self._options.no_default_libraries and not self._libraries:
            return "no library folder has libc.a: " + _NO_LIBC_HINT
        return "if the host supplies it, give it an import_name, or link with -Wl,--allow-undefined"
