"""Links a program that is to run in the emulator at once: with the target's C library, or ours."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Final

from tinsmith.base.files import Files
from tinsmith.base.triples import Triple
from tinsmith.driver import toolchain
from tinsmith.driver.linking import Image, Library, LinkOptions, link
from tinsmith.emulator.host_functions import HostFunction
from tinsmith.objects.model import Object

_PARTS_OF_LIBC: Final = ("c", "m", "pthread", "dl", "rt", "util")


def link_guest(
    inputs: list[Object | Library | str],
    triple: Triple,
    options: LinkOptions,
    files: Files,
    compile_helper: Callable[[str], Object],
) -> tuple[Image, list[HostFunction]]:
    """Return the program, and the functions that the emulator must offer it."""
    folders = toolchain.library_folders(triple, options.sysroot)

    def is_installed(*names: str) -> bool:
        return any(os.path.exists(f"{folder}/{name}") for folder in folders for name in names)

    if options.no_default_libraries or is_installed("libc.so.6", "libc.so", "libc.a"):
        has_math = not options.no_default_libraries and is_installed("libm.so", "libm.so.6")
        inputs = [*inputs, Library("m")] if has_math else inputs
        return link(inputs, triple, options, files, compile_helper), []

    from tinsmith.driver.guest_library import GuestLibrary

    library = GuestLibrary(triple, compile_helper)
    inputs = [i for i in inputs if not (isinstance(i, Library) and i.name in _PARTS_OF_LIBC)]
    options.pie = options.static = False  # with no shared library it is static all the same
    image = link(inputs, triple, options, files, compile_helper, library.supply)
    return image, library.host_functions
