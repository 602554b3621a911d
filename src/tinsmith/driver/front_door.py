"""`tinsmith.compile` and `tinsmith.link`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Final

from tinsmith.base import host
from tinsmith.base.errors import Error
from tinsmith.base.files import Files
from tinsmith.base.triples import parse_triple
from tinsmith.cg.module import Module
from tinsmith.driver import compiling, linking
from tinsmith.driver.libraries import AS_NEEDED, Library
from tinsmith.linker.image import Image
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object

Path = str | os.PathLike[str]
Text = str | bytes

_HEADERS: Final = "<headers>"
_LIBRARY_SUFFIXES: Final = (".so", ".a", ".o", ".dll", ".lib", ".def", ".obj", ".dylib", ".tbd")


def compile(
    source: Text,
    language: str = "c",
    *,
    target: str | None = None,
    opt: int | str = 0,
    headers: Mapping[str, Text] | None = None,
    defines: Mapping[str, object] | None = None,
    include_dirs: Iterable[Path] = (),
    name: str = "<source>",
    debug: bool = False,
    pic: str = "pie",
) -> Object:
    """Compile source text, or raise `Error`. Nothing is printed: the Object has the `warnings`.

    `headers` gives files by the names that `#include` uses. They come before `include_dirs`, which
    come before the system's. A macro in `defines` whose value is None is defined as 1.
    """
    settings = settings_for(name, language, target, opt, headers, defines, include_dirs)
    settings.code.debug, settings.pic = debug, pic
    module = translate(source, language, name, settings)
    try:
        result = module.finish()
    except Error as failure:
        if module.diagnostics.refusal_count and not module.diagnostics.has_source_errors():
            failure.text = _assembly_regardless(source, language, name, settings)
        raise
    result.warnings = module.diagnostics.messages
    return result


def link(
    inputs: Iterable[Object | bytes | Path],
    *,
    libraries: Iterable[Path] = (),
    library_dirs: Iterable[Path] = (),
    target: str | None = None,
    shared: bool = False,
    static: bool = False,
    soname: str = "",
) -> Image:
    """Link Objects and files, as bytes or paths, into a program or a library, or raise `Error`.

    A library is a path, or a name as `-l` takes it. The C library is always there, and so is its
    mathematics if the program uses any.
    """
    if shared and static:
        raise ValueError("link: the result cannot be both shared and static")
    items: list[Object | Library | str] = []
    in_memory: dict[str, bytes] = {}
    for index, item in enumerate(listed("inputs", inputs)):
        if isinstance(item, (bytes, bytearray)):
            data, item = bytes(item), f"<inputs[{index}]>"
            in_memory[item] = data
        items.append(item if isinstance(item, Object) else _file(item))
    objects = [item for item in items if isinstance(item, Object)]
    triple = objects[0].triple if objects and target is None else parse_triple(target)
    items += [library_input(library) for library in listed("libraries", libraries)]
    items += [AS_NEEDED, Library("m")]
    options = LinkOptions(library_folders=paths_in("library_dirs", library_dirs))
    options.shared, options.soname = shared, soname
    options.static, options.pie = static, not static
    return linking.link(
        items,
        triple,
        options,
        Files(in_memory),
        lambda path: compiling.compile_helper(path, triple),
    )


def settings_for(
    name: str,
    language: str,
    target: str | None,
    opt: int | str,
    headers: Mapping[str, Text] | None,
    defines: Mapping[str, object] | None,
    include_dirs: Iterable[Path],
) -> compiling.Settings:
    settings = compiling.Settings()
    settings.target = target
    settings.opt = opt
    if headers:
        files = {}
        for path, text in named("headers", headers):
            # A name in quotes is first looked for beside the source, where the disk may have it.
            beside = os.path.join(os.path.dirname(name), path)
            files[beside] = files[os.path.join(_HEADERS, path)] = _bytes(f"'{path}'", text)
        settings.files = Files(files)
        settings.c.include_folders.append(_HEADERS)
    settings.c.include_folders += paths_in("include_dirs", include_dirs)
    for macro, value in named("defines", defines or {}):
        body = value
        if isinstance(value, bool):
            body = str(value).lower() if language == "odin" else int(value)
        settings.c.macros.append((macro, "1" if body is None else str(body)))
    settings.add_system_headers(parse_triple(target))
    return settings


def _assembly_regardless(
    source: Text, language: str, name: str, settings: compiling.Settings
) -> str:
    """Compile again, for the text of the functions that can be generated."""
    try:
        return translate(source, language, name, settings, "assembly").to_assembly()
    except Error as failure:
        return failure.text


def translate(
    source: Text, language: str, name: str, settings: compiling.Settings, stream: str = "object"
) -> Module:
    module = settings.new_module(name, stream)
    compiling.translate(module, _bytes("the source", source), settings, language)
    return module


def library_input(library: object) -> Library | str:
    """A string names a library to search for, unless it has a folder or is a file's name."""
    if not isinstance(library, str) or host.has_folder(library):
        return _file(library)
    if library.endswith(_LIBRARY_SUFFIXES) or ".so." in library:
        return _file(library) if os.path.isfile(library) else Library(":" + library)
    return Library(library)


def listed(what: str, items: Iterable[object]) -> list[object]:
    """One string would be taken apart into its letters."""
    if isinstance(items, (str, bytes, os.PathLike, Object)):
        raise TypeError(f"{what} must be a list, not {type(items).__name__}")
    return list(items)


def named(what: str, items: Mapping[str, object]) -> list[tuple[str, object]]:
    if not isinstance(items, Mapping) or not all(isinstance(name, str) for name in items):
        raise TypeError(f"{what} must be a dictionary whose keys are str")
    return list(items.items())


def paths_in(what: str, paths: Iterable[Path]) -> list[str]:
    return [_file(path) for path in listed(what, paths)]


def _file(path: object) -> str:
    """Return a path that cannot be taken for a linker's flag."""
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"expected a path, not {type(path).__name__}")
    text: str = os.fsdecode(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


def _bytes(what: str, text: object) -> bytes:
    if isinstance(text, str):
        return text.encode("utf-8", "surrogatepass")
    if not isinstance(text, (bytes, bytearray)):
        raise TypeError(f"{what} must be str or bytes, not {type(text).__name__}")
    return bytes(text)
