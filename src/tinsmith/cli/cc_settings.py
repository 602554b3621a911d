"""Turns the flags of `cc` into the settings of the frontend and of the code generator."""

from __future__ import annotations

import os
from typing import Final

from tinsmith.backend.options import CodeOptions
from tinsmith.base.diagnostics import WarningPolicy
from tinsmith.base.errors import error
from tinsmith.base.limits import MAX_PATCHABLE_NOPS
from tinsmith.base.triples import parse_triple
from tinsmith.cli.cc_flags import Flags
from tinsmith.driver import toolchain
from tinsmith.driver.compiling import Settings
from tinsmith.lang.c.options import Options

_STANDARDS: Final = {
    **dict.fromkeys(["89", "90", "9899:1990", "9899:199409"], 1989),
    **dict.fromkeys(["99", "9x", "9899:1999"], 1999),
    **dict.fromkeys(["11", "1x", "9899:2011"], 2011),
    **dict.fromkeys(["17", "18", "9899:2017", "9899:2018"], 2017),
    **dict.fromkeys(["23", "2x"], 2023),
}
_LEVELS: Final[dict[str, int | str]] = {"": 1, "0": 0, "1": 1, "g": 1, "s": "s", "z": "s"}
_PROTECTORS: Final = {"": "none", "-fno-stack-protector": "none", "-fstack-protector": "basic"}


def settings_from(flags: Flags) -> Settings:
    settings = Settings()
    settings.target = flags.value("target") if flags.has("target") else None
    _choose_code(flags, settings.code)
    if flags.has("arch"):
        from tinsmith.cli import system_flags

        settings.target = system_flags.target_for(flags, settings.target)
    if flags.has("machine"):
        from tinsmith.cli import machine_flags

        words = ["-m" + value for value in flags.values("machine")]
        settings.target = machine_flags.target_for(words, settings.target)
        machine_flags.choose_machine(words, settings)
    triple = parse_triple(settings.target)
    is_named = flags.has("windows") or flags.has("macos") or flags.has("macos-linker")
    if triple.system != "linux" or is_named or "-gcodeview" in flags.names("debug"):
        from tinsmith.cli import system_flags

        system_flags.choose_system(flags, settings, triple)
    settings.opt = _level(flags.value("level", "0"))
    settings.disabled_passes = [n for v in flags.values("disable-pass") for n in v.split(",")]
    _choose_language(flags, settings.c)
    if triple.system == "wasi" and not flags.has("visibility"):
        settings.c.visibility = "hidden"  # as with clang, so that `--export-dynamic` can choose
    _choose_preprocessing(flags, settings.c)
    _choose_folders(flags, settings)
    _choose_warnings(flags, settings)
    settings.pic = _pic(flags, settings.code)
    return settings


def _prefix_maps(flags: Flags, use: str) -> list[tuple[str, str]]:
    """Return each OLD and NEW of the prefix maps for "macro" or "debug" names."""
    maps: list[tuple[str, str]] = []
    for flag in flags.about("prefix-map"):
        old, equals, new = flag.value.rpartition("=")
        if not equals:
            raise error(f"'{flag.name}' needs OLD=NEW, not '{flag.value}'")
        if flag.name.startswith(("-ffile", "-f" + use)):
            maps.append((old, new))
    return maps


def _level(text: str) -> int | str:
    if text not in _LEVELS and text != "fast" and not text.isdecimal():
        raise error(f"there is no level '-O{text}'", hint="the levels are 0, 1, 2, 3 and s")
    return _LEVELS.get(text, 2)


def _pic(flags: Flags, code: CodeOptions) -> str:
    if flags.has("pic"):
        return flags.last("pic")[2:].lower() if flags.is_on("pic", True) else "none"
    is_fixed = code.code_model == "kernel" or code.real_mode
    return "none" if is_fixed else "pic" if flags.has("shared") else "pie"


def _choose_language(flags: Flags, c: Options) -> None:
    name = flags.value("standard", "gnu17") if flags.last("standard") != "-ansi" else "c89"
    year = name.removeprefix("gnu").removeprefix("c").removeprefix("iso")
    if year == name or year not in _STANDARDS:
        hint = "the standards are c89, c99, c11, c17 and c23, and the same with gnu for c"
        raise error(f"the standard '{name}' is not supported", hint=hint)
    c.standard = _STANDARDS[year]
    c.gnu = name.startswith("gnu")
    c.gnu_inline = flags.is_on("gnu-inline", False) or c.standard == 1989
    if flags.has("ms-extensions"):
        c.ms_extensions = flags.is_on("ms-extensions", False)
    c.common = flags.is_on("common", False)
    c.builtins = flags.is_on("builtins", True)
    c.hosted = flags.last("hosted") not in ("-ffreestanding", "-fno-hosted")
    if flags.has("char"):
        c.char_is_signed = flags.last("char") in ("-fsigned-char", "-fno-unsigned-char")
    c.visibility = flags.value("visibility", "default").replace("internal", "hidden")
    if c.visibility not in ("default", "hidden", "protected"):
        raise error(f"there is no visibility '{c.visibility}'")


def _choose_preprocessing(flags: Flags, c: Options) -> None:
    if flags.has("threads"):
        c.macros.append(("_REENTRANT", "1"))
    for flag in flags.about("macro"):
        name, equals, body = flag.value.partition("=")
        c.macros.append((name, None if flag.name == "-U" else body if equals else "1"))
    c.forced_includes = flags.values("forced")
    c.macro_files = flags.values("macros-of")
    c.predefines = not flags.has("undefine")
    c.trigraphs = flags.has("trigraphs")
    c.prefix_maps = _prefix_maps(flags, "macro")
    c.allows_missing_headers = flags.has("rule-missing")
    if c.allows_missing_headers and flags.last("rule") not in ("-M", "-MM"):
        raise error("-MG is only for -M and -MM")


def _choose_folders(flags: Flags, settings: Settings) -> None:
    c = settings.c
    root = flags.value("header-root", sysroot_from(flags, settings))
    c.quote_folders = _rooted(root, flags.values("quote"))
    c.include_folders = _rooted(root, flags.values("include")) + _listed_in("CPATH")
    beside_tools = [os.path.join(folder, "include") for folder in flags.values("tool-folder")]
    c.system_folders = [folder for folder in beside_tools if os.path.isdir(folder)]
    c.system_folders += _rooted(root, flags.values("system")) + _listed_in("C_INCLUDE_PATH")
    if not flags.has("no-headers"):
        settings.add_system_headers(parse_triple(settings.target), root)
    c.system_folders += _rooted(root, flags.values("after"))


def sysroot_from(flags: Flags, settings: Settings) -> str:
    """Apple's compiler has two more ways to name the SDK."""
    if flags.has("sysroot") or parse_triple(settings.target).system != "macos":
        return flags.value("sysroot")
    return flags.value("header-root", os.getenv("SDKROOT", ""))


def _rooted(root: str, folders: list[str]) -> list[str]:
    """A leading `=` stands for the sysroot."""
    return [toolchain.in_sysroot(root, f[1:]) if f.startswith("=") else f for f in folders]


def _listed_in(variable: str) -> list[str]:
    text = os.getenv(variable)
    return [folder or os.curdir for folder in text.split(os.pathsep)] if text else []


def _choose_warnings(flags: Flags, settings: Settings) -> None:
    policy = settings.warnings
    policy.silent = flags.last("rule") in ("-M", "-MM")
    settings.flags_for_cxx = flags.names("for-c++")
    for flag in flags.about("warning"):
        if flag.name == "-w":
            policy.silent = True
        elif flag.name != "-W":
            _choose_warning(policy, "error=pedantic" if "errors" in flag.name else "pedantic")
        elif not _choose_warning(policy, flag.value or "extra"):
            settings.flags_for_cxx.append("-W" + flag.value)


def _choose_warning(policy: WarningPolicy, text: str) -> bool:
    """Carry out `-Wtext`, and say whether it is for C. As in gcc, any `-Wno-NAME` is accepted."""
    is_on = not text.startswith("no-")
    name = text if is_on else text[3:]
    if name == "error":
        policy.all_are_errors = is_on
        return True
    is_about_error = name.startswith(("error=", "error-"))
    name, _, level = (name[6:] if is_about_error else name).partition("=")
    if is_about_error:
        for member in policy.members(name):
            policy.is_error[member] = is_on
    if is_on or not is_about_error:
        policy.choose(name, is_on and level != "0")
    if not is_on or name in ("all", "extra", "pedantic"):
        return True
    from tinsmith.cli.gcc_names import is_warning_for_c

    return is_warning_for_c(name, "-W" + text)


def _choose_code(flags: Flags, code: CodeOptions) -> None:
    code.debug = flags.has("debug") and not flags.last("debug").endswith("0")
    code.prefix_map = tuple(_prefix_maps(flags, "debug"))
    code.unwind_tables = flags.is_on("unwind", True)
    code.frame_pointer = not flags.is_on("omit-frame", True)
    code.function_sections = flags.is_on("code-sections", False)
    code.data_sections = flags.is_on("data-sections", False)
    code.jump_tables = flags.is_on("jump-tables", True)
    protector = flags.last("protector")
    code.stack_protector = _PROTECTORS.get(protector, protector.rpartition("-")[2])
    protection = flags.value("landing-pads", "none")
    if protection not in ("", "full", "branch", "return", "none"):
        raise error(f"the flag '{flags.last('landing-pads')}' is not supported")
    code.landing_pads = protection in ("", "full", "branch")
    code.patchable_entry = _patchable_entry(flags.value("patchable", "0"))


def _patchable_entry(text: str) -> tuple[int, int]:
    total, _, before = text.partition(",")
    if total.isdecimal() and (before or "0").isdecimal() and len(text) < 20:
        if int(before or "0") <= int(total) <= MAX_PATCHABLE_NOPS:
            return int(total), int(before or "0")
    limit = f"M <= N <= {MAX_PATCHABLE_NOPS}"
    raise error(f"-fpatchable-function-entry needs N or N,M with {limit}, not '{text}'")
