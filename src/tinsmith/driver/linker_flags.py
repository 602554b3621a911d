"""The words of `-Wl,` and `-Xlinker`, as GNU ld spells them. A long one takes one dash or two."""

from __future__ import annotations

from typing import Final

from tinsmith.base.errors import Error, error
from tinsmith.driver import libraries
from tinsmith.driver.libraries import Library
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object

_POSITIONAL: Final = {
    "as-needed": libraries.AS_NEEDED,
    "no-as-needed": libraries.NO_AS_NEEDED,
    "whole-archive": libraries.WHOLE_ARCHIVE,
    "no-whole-archive": libraries.NO_WHOLE_ARCHIVE,
    "Bstatic": libraries.STATIC,
    "Bdynamic": libraries.DYNAMIC,
    "push-state": libraries.PUSH_STATE,
    "pop-state": libraries.POP_STATE,
}

# These ask for what every link does anyway, or for nothing that an executable could show.
_WITHOUT_EFFECT: Final = (
    "start-group end-group ( ) no-undefined eh-frame-hdr no-gc-sections "
    "sort-common relax warn-common fatal-warnings no-copy-dt-needed-entries Bsymbolic "
    "Bsymbolic-functions build-id=none hash-style=gnu hash-style=both O0 O1 O2 O3"
)
_KEYWORDS_WITHOUT_EFFECT: Final = ("defs", "text", "separate-code", "combreloc", "origin")

_LONG_WITH_VALUE: Final = ("rpath", "rpath-link", "entry", "undefined", "dynamic-linker")
_SHORT_WITH_VALUE: Final = ("z", "L", "l", "R", "e", "u")


def apply_linker_flags(
    options: LinkOptions, inputs: list[Object | Library | str], words: list[str]
) -> None:
    """Change `options`, and append to `inputs` what belongs at this place among them.

    The value of the last flag may come in the next call, as in `-Wl,-rpath -Wl,lib`.
    """
    for word in words:
        flag, options.unfinished_flag = options.unfinished_flag, ""
        if flag:
            _apply_value(options, inputs, flag.lstrip("-"), word)
        elif word.startswith("-"):
            _apply_flag(options, inputs, word)
        elif word:
            inputs.append(word)


def _apply_flag(options: LinkOptions, inputs: list[Object | Library | str], word: str) -> None:
    flag = word[2:] if word.startswith("--") else word[1:]
    name, equals, value = flag.partition("=")
    if flag in _POSITIONAL:
        inputs.append(_POSITIONAL[flag])
    elif flag in _LONG_WITH_VALUE or flag in _SHORT_WITH_VALUE:
        options.unfinished_flag = word
    elif equals and name in _LONG_WITH_VALUE:
        _apply_value(options, inputs, name, value)
    elif _apply_switch(options, flag) or flag in _WITHOUT_EFFECT.split():
        return
    # Not -e or -u, which cannot be told from the long flags that start with those letters.
    elif word[:2] in ("-z", "-L", "-l", "-R"):
        _apply_value(options, inputs, word[1], word[2:])
    else:
        raise _unsupported(word)


def _apply_switch(options: LinkOptions, flag: str) -> bool:
    if flag in ("E", "export-dynamic", "no-export-dynamic"):
        options.export_dynamic = flag != "no-export-dynamic"
    elif flag in ("allow-shlib-undefined", "no-allow-shlib-undefined"):
        options.check_libraries = flag != "allow-shlib-undefined"
    elif flag in ("pie", "no-pie"):
        options.pie = flag == "pie"
    elif flag in ("enable-new-dtags", "disable-new-dtags"):
        options.use_runpath = flag == "enable-new-dtags"
    elif flag in ("s", "strip-all"):
        options.strip = True
    elif flag in ("S", "strip-debug"):
        options.strip_debug = True
    else:
        return False
    return True


def _apply_value(
    options: LinkOptions, inputs: list[Object | Library | str], flag: str, value: str
) -> None:
    """`-rpath-link` has no effect, because the libraries of libraries are left to the loader."""
    if flag in ("rpath", "R"):
        options.rpaths.append(value)
    elif flag in ("entry", "e"):
        options.entry = value
    elif flag in ("undefined", "u"):
        options.required_symbols.append(value)
    elif flag == "dynamic-linker":
        options.dynamic_linker = value
    elif flag == "L":
        options.library_folders.append(value)
    elif flag == "l":
        inputs.append(Library(value))
    elif flag == "z":
        _apply_keyword(options, value)


def _apply_keyword(options: LinkOptions, keyword: str) -> None:
    if keyword in ("now", "lazy"):
        options.bind_now = keyword == "now"
    elif keyword in ("relro", "norelro"):
        options.relro = keyword == "relro"
    elif keyword in ("execstack", "noexecstack"):
        options.executable_stack = keyword == "execstack"
    elif keyword not in _KEYWORDS_WITHOUT_EFFECT:
        raise _unsupported("-z " + keyword)


def _unsupported(flag: str) -> Error:
    return error(f"the linker flag '{flag}' is not supported")
