"""The command line of `tinsmith odin`, which is that of the `odin` command."""

from __future__ import annotations

import os
from typing import Final, final

from tinsmith.base.errors import Error, error
from tinsmith.base.triples import parse_triple
from tinsmith.driver import odin

ACTIONS: Final = ("build", "run", "check", "test")
_BUILD_MODES: Final = {
    "exe": "exe",
    "test": "test",
    "dll": "dll",
    "shared": "dll",
    "dynamic": "dll",
    "lib": "static",
    "static": "static",
    "obj": "obj",
    "object": "obj",
    "asm": "asm",
    "assembly": "asm",
    "assembler": "asm",
}
_TARGETS: Final = """linux_amd64 linux_i386 linux_arm64 linux_riscv64 windows_amd64 darwin_amd64
    darwin_arm64"""
_PIC_MODES: Final = {"default": "pie", "pic": "pic", "static": "none", "dynamic-no-pic": "none"}
_WITH_VALUES: Final = """out o target define collection build-mode thread-count extra-linker-flags
    custom-attribute reloc-mode""".split()
# These ask for more warnings, another layout of messages, or another way to the same program.
_HARMLESS: Final = """vet strict-style disallow-do terse-errors error-pos-style max-error-count
    use-separate-modules use-single-module no-threaded-checker linker lld microarch lto
    min-link-libs ignore-unused-defineables show-system-calls no-rpath""".split()


@final
class Command:
    def __init__(self, action: str) -> None:
        self.action = action
        self.job = odin.Build()
        self.output = ""
        self.arguments: list[str] = []  # the program's
        self.shows_timings = False
        self.keeps_executable = False


def parse(action: str, words: list[str]) -> Command:
    command = Command(action)
    job = command.job
    for index, word in enumerate(words):
        if word == "--":
            command.arguments = words[index + 1 :]
            break
        if word.startswith("-"):
            _apply(command, word)
        elif job.path:
            raise error(f"'{word}' is a second package", hint="a program's arguments follow '--'")
        else:
            job.path = word
    if action == "run" or action == "test":
        if job.options.build_mode not in ("exe", "test"):
            raise error(f"'odin {action}' needs an executable, so it takes no other -build-mode")
    elif command.arguments:
        raise error(f"'odin {action}' runs no program, so it takes no arguments after '--'")
    if action == "test":
        job.options.build_mode = "test"
    job.options.is_checking = action == "check"
    _check_path(job, action)
    return command


def _check_path(job: odin.Build, action: str) -> None:
    if not job.path:
        raise error("no package was named", hint=f"`tinsmith odin {action} .` takes this folder")
    if job.is_file or os.path.isdir(job.path):
        return
    if not os.path.exists(job.path):
        raise error("no such file or folder", job.path)
    hint = f"for one file, write `tinsmith odin {action} {job.path} -file`"
    raise error("this is a file, but a package is a folder", job.path, hint)


def _apply(command: Command, word: str) -> None:
    name, colon, value = word[1:].partition(":")
    if name in _WITH_VALUES:
        if not value:
            raise error(f"'-{name}' needs a value", hint=f"write -{name}:VALUE")
        _apply_value(command, name, value)
    elif name in _HARMLESS or name.startswith("vet-"):
        return
    elif not _apply_switch(command, name):
        hint = "`tinsmith odin --help` lists the flags"
        raise error(f"the flag '{word}' is not supported", hint=hint)
    elif colon:
        raise error(f"'-{name}' takes no value")


def _apply_switch(command: Command, name: str) -> bool:
    job = command.job
    options = job.options
    if name == "file":
        job.is_file = True
    elif name == "debug":
        options.debug = True
    elif name == "no-bounds-check":
        options.bounds_checks = False
    elif name == "no-type-assert":
        options.type_assertions = False
    elif name == "disable-assert":
        options.assertions = False
    elif name == "no-entry-point":
        options.has_entry_point = False
    elif name == "all-packages":
        options.tests_all_packages = True
    elif name == "ignore-unknown-attributes":
        options.ignores_unknown_attributes = True
    elif name == "dynamic-literals":
        options.features.append(name)
    elif name == "warnings-as-errors":
        job.settings.warnings.all_are_errors = True
    elif name == "ignore-warnings":
        job.settings.warnings.silent = True
    elif name == "show-timings" or name == "show-more-timings":
        command.shows_timings = True
    elif name == "keep-executable":
        command.keeps_executable = True
    else:
        return False
    return True


def _apply_value(command: Command, name: str, value: str) -> None:
    job = command.job
    options = job.options
    if name == "out":
        command.output = value
    elif name == "o":
        options.optimization = _one_of(name, value, list(odin.LEVELS))
    elif name == "build-mode":
        options.build_mode = _BUILD_MODES[_one_of(name, value, list(_BUILD_MODES))]
    elif name == "reloc-mode":
        job.settings.pic = _PIC_MODES[_one_of(name, value, list(_PIC_MODES))]
        job.link_options.pie = job.settings.pic != "none"
    elif name == "target":
        job.settings.target = _triple_name(value)
    elif name == "define":
        key, text = _pair(name, value)
        options.defines[key] = odin.defined_value(text)
    elif name == "collection":
        key, folder = _pair(name, value)
        if not os.path.isdir(folder):
            raise error(f"the collection '{key}' must be a folder", folder)
        options.collections[key] = os.path.abspath(folder)
    elif name == "thread-count":
        if not value.isdecimal() or len(value) > 4 or int(value) == 0:
            raise error(f"'-thread-count' needs a number from 1 to 9999, not '{value}'")
        job.process_count = int(value)
    elif name == "custom-attribute":
        options.custom_attributes += value.split(",")
    else:
        _add_linker_flags(job, value)


def _one_of(name: str, value: str, choices: list[str]) -> str:
    if value not in choices:
        raise error(f"'-{name}:{value}' is not supported", hint=f"it takes: {', '.join(choices)}")
    return value


def _pair(name: str, value: str) -> tuple[str, str]:
    key, _, text = value.partition("=")
    if not key.isidentifier() or not text:
        raise error(f"'-{name}:{value}' is not of the form -{name}:NAME=VALUE")
    return key, text


def _triple_name(name: str) -> str:
    """Odin's `linux_amd64` is our `amd64-linux`."""
    system, _, architecture = name.lower().partition("_")
    spelled = name
    if system in ("linux", "windows", "darwin", "wasi") and "-" not in name:
        spelled = f"{architecture}-{system}"
    try:
        return parse_triple(spelled).name
    except Error:
        hint = f"the targets are: {', '.join(_TARGETS.split())}"
        raise error(f"the target '{name}' is not supported", hint=hint) from None


def _add_linker_flags(job: odin.Build, text: str) -> None:
    """They are written for a C compiler's command, which is how `odin` links."""
    import shlex

    from tinsmith.driver.linker_flags import apply_linker_flags

    try:
        words = shlex.split(text)
    except ValueError:
        raise error("a quote in '-extra-linker-flags' is never closed") from None
    for word in words:
        if word == "-static":
            job.link_options.static, job.link_options.pie = True, False
        elif word != "-Xlinker":
            parts = word.split(",")[1:] if word.startswith("-Wl,") else [word]
            apply_linker_flags(job.link_options, job.link_inputs, parts)
