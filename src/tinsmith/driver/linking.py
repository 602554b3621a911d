"""Links a program as `cc` does: with start code, the C library and the helper routines it needs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from tinsmith.base.errors import Error, error
from tinsmith.base.files import Files
from tinsmith.base.triples import Triple
from tinsmith.driver.libraries import InputFiles, Library
from tinsmith.driver.linker_flags import apply_linker_flags
from tinsmith.driver.routines import routine_path
from tinsmith.linker.architectures.registry import architecture_of
from tinsmith.linker.context import SharedInput
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.linker.steps import link_executable
from tinsmith.objects.elf.shared_library import SharedLibrary
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from collections.abc import Callable

__all__ = ["Image", "Library", "LinkOptions", "apply_linker_flags", "link"]

# The parts of the C library that a link has to ask for. Since glibc 2.34 only the first matters.
_OPTIONAL_LIBRARIES: Final = ("m", "pthread", "dl", "rt")


def link(
    inputs: list[Object | Library | str],
    triple: Triple,
    options: LinkOptions,
    files: Files,
    compile_helper: Callable[[str], Object],
) -> Image:
    """Link an executable, or raise `Error` with every problem found.

    A string is the path of an object, archive, shared library or linker script, or a word that
    `apply_linker_flags` put there. `compile_helper` compiles the C file at a path in `runtime/`.
    """
    if options.unfinished_flag:
        raise error(f"the linker flag '{options.unfinished_flag}' needs a value")
    input_files = InputFiles(triple, options, files)
    if not options.no_start_files:
        input_files.add(architecture_of(triple).start_code(triple))
    for item in inputs:
        input_files.add(item)
    if not options.no_default_libraries:
        input_files.add_default_library("c")
    if input_files.problems:
        raise Error(input_files.problems)
    missing = _MissingSymbols(triple, options, files, compile_helper)
    return link_executable(input_files.opened, triple, options, missing.supply, missing.suggest)


@final
class _MissingSymbols:
    """What we can do about a symbol that no input defines."""

    def __init__(
        self,
        triple: Triple,
        options: LinkOptions,
        files: Files,
        compile_helper: Callable[[str], Object],
    ) -> None:
        self._triple = triple
        self._options = options
        self._files = files
        self._compile_helper = compile_helper
        self._compiled: set[str] = set()
        self._optional: dict[str, list[SharedLibrary]] = {}

    def supply(self, name: str) -> Object | None:
        path = routine_path(name)
        if not path or path in self._compiled:
            return None
        self._compiled.add(path)
        if self._options.trace is not None:
            self._options.trace(path)
        return self._compile_helper(path)

    def suggest(self, name: str) -> str:
        if name == "main":
            return "a program needs a 'main' function; to compile without linking, use -c"
        for option in _OPTIONAL_LIBRARIES:
            for library in self._open(option):
                if library.find(name) is not None:
                    return f"'{name}' is in {library.soname}: link with -l{option}"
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
