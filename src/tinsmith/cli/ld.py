"""`tinsmith ld`: links just what its command line names, as GNU ld does."""

from __future__ import annotations

import os
from collections.abc import Sequence

from tinsmith.base.errors import error
from tinsmith.base.files import Files
from tinsmith.base.triples import Triple, parse_triple
from tinsmith.cli import terminal
from tinsmith.driver.libraries import Library
from tinsmith.driver.linker_flags import apply_linker_flags
from tinsmith.driver.linking import LinkOptions, link
from tinsmith.objects import formats
from tinsmith.objects.fields import encode_name
from tinsmith.objects.model import Object


def run_ld(words: list[str]) -> int:
    options = LinkOptions(pie=False, no_start_files=True, no_default_libraries=True)
    options.bind_now = options.needs_entry = False
    targets = [word for word in words if word.startswith("--target=")]
    inputs: list[Object | Library | str] = []
    words = [word for word in words if word not in targets]
    named = parse_triple(targets[-1].partition("=")[2]) if targets else None
    guessed = named or _target_of(words)
    if guessed.system == "macos" or "-arch" in words:
        from tinsmith.driver.macos_flags import apply_flags

        apply_flags(options, inputs, words)
    else:
        apply_linker_flags(options, inputs, words)
    triple = named or options.target or _target_of(inputs)
    if triple.system == "windows":
        options.output = options.output or "a.exe"
    has_inputs = any(not isinstance(item, str) or item[0] != "-" for item in inputs)
    if options.answer:
        terminal.write_output(options.answer.encode())
        if options.is_only_asking or not has_inputs:
            return 0
    if not has_inputs and not options.scripts and not options.unfinished_flag:
        raise error("no input files", hint="`tinsmith ld --help` lists the flags")
    output = options.output or "a.out"
    for path in [*inputs, *options.scripts] if os.path.isfile(output) else []:
        if isinstance(path, str) and os.path.isfile(path) and os.path.samefile(path, output):
            raise error("the output would overwrite this input", path)

    def compile_helper(path: str) -> Object:
        from tinsmith.driver import compiling

        return compiling.compile_helper(path, triple)

    image = link(inputs, triple, options, Files(), compile_helper)
    terminal.report(image.warnings)
    if image.report:
        terminal.write_output(encode_name(image.report))
    image.write(options.output or "a.out")
    return 0


def _target_of(inputs: Sequence[Object | Library | str]) -> Triple:
    """Return the target of the first object, or else this machine."""
    for index, path in enumerate(inputs):
        is_output = index and inputs[index - 1] in ("-o", "--output")
        if isinstance(path, str) and os.path.isfile(path) and not is_output:
            try:
                with open(path, "rb") as file:
                    triple = formats.target_of(file.read(4096))
            except OSError:
                continue
            if triple is not None:
                return triple
    return parse_triple(None)
