"""`tinsmith cc`: compiles each source, and links the results unless a flag stops it sooner."""

from __future__ import annotations

import gc
import os
from time import perf_counter
from typing import TYPE_CHECKING, Final

from tinsmith.base.errors import Diagnostic, Error, InternalError, error
from tinsmith.base.files import write_file
from tinsmith.base.statistics import Statistics
from tinsmith.base.triples import Triple, parse_triple
from tinsmith.cli import cc_flags, terminal
from tinsmith.cli.cc_flags import LINKED, LINKER_WORD, PREPROCESSED, C, Command
from tinsmith.driver import compiling
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.model import Object
from tinsmith.opt.pipeline import describe_passes

if TYPE_CHECKING:
    from tinsmith.driver.libraries import Library

_HELP: Final = """\
usage: tinsmith cc [FLAGS] FILE...

Compiles C (.c, .i, or - for standard input), .toy, .ir and the languages that other packages
add, and links them with objects and libraries.

  -c, -S, -E            stop at an object, at assembly, or after preprocessing
  --emit=ir             stop at the IR, as text
  -fsyntax-only         check the source and write nothing
  -o FILE               name the output; - is standard output
  -x LANGUAGE           that of the files that follow: c, cpp-output, toy, ir or none
  -std=c17, gnu17, ...  the standard, from c89 to c23
  -I, -isystem, -iquote, -idirafter FOLDER
                        where to look for headers
  -include FILE         read a header first
  -D NAME[=VALUE], -U NAME
                        define or undefine a macro
  -L FOLDER, -l NAME    where to look for libraries, and which to link
  -Wl,FLAGS             flags for the linker
  -pthread              compile and link for threads
  -fPIC, -no-pie        code fit for a shared library; an executable at a fixed address
  -w, -W[no-]NAME, -Werror[=NAME]
                        hide warnings, choose them, or make them errors
  -O0, -O1, -O2, -Os    do not optimize; optimize quickly, for speed, or for size
  --list-passes, --dump-pass=NAME, --disable-pass=NAME
                        name the optimizer's passes; show the IR after one; leave one out
  -g                    accepted; it does not change the output
  --target=TRIPLE, --sysroot=FOLDER
                        the machine to compile for, and where its files are
  --stats               show the time of each phase and the size of each function
  -v, --version, --help
"""
_SUFFIXES: Final = {"--emit=ir": ".ir", "-S": ".s", "-c": ".o"}
_LARGEST_SHOWN: Final = 10


def run_cc(arguments: list[str]) -> int:
    command = cc_flags.parse(arguments)
    if command.query in ("--help", "--version"):
        text = _HELP if command.query == "--help" else terminal.version_text()
        terminal.write_output(text.encode())
        return 0
    if command.query == "--list-passes":
        terminal.write_output(describe_passes().encode())
        return 0
    triple = parse_triple(command.settings.target)
    if command.query:
        terminal.write_output(f"{triple.name}\n".encode())
        return 0
    add_header_folders(command, triple)
    if command.verbose:
        _describe_search(command, triple)
    if all([kind == LINKER_WORD and word.startswith("-") for word, kind in command.inputs]):
        if command.verbose:
            return 0
        raise error("no input files", hint="`tinsmith cc --help` shows how to use it")
    _check_output(command)

    objects = compile_sources(command)
    if objects is None:
        return 1
    if command.stage == "link":
        _link(command, triple, objects)
    return 0


def add_header_folders(command: Command, triple: Triple) -> None:
    if command.standard_headers:
        command.settings.add_system_headers(triple, command.sysroot)
    command.settings.c.system_folders.extend(command.last_folders)


def compile_sources(command: Command) -> dict[int, Object] | None:
    """Return the objects by their sources' places among the inputs, or None after errors."""
    objects: dict[int, Object] = {}
    succeeded = [_attempt(command, index, objects) for index in range(len(command.inputs))]
    return objects if all(succeeded) else None


def _attempt(command: Command, index: int, objects: dict[int, Object]) -> bool:
    """Compile an input if it is a source. Its errors do not stop the others."""
    path, kind = command.inputs[index]
    if kind == LINKED and command.stage != "link":
        compiling.read_source(path, command.settings.files)
        unused = Diagnostic("warning", "unused, because nothing is linked", path)
        terminal.report([unused], command.color)
    if kind == LINKED or kind == LINKER_WORD:
        return True
    if index:
        gc.collect(0)  # the collector is off, so the last source's cycles are all still young
    try:
        command.settings.c.preprocessed = kind == PREPROCESSED
        result = _compile(command, path, C if kind == PREPROCESSED else kind)
    except InternalError:
        raise
    except Error as failure:
        terminal.report(failure.diagnostics, command.color)
        return False
    if result is not None:
        objects[index] = result
    return True


def _compile(command: Command, path: str, language: str) -> Object | None:
    """Return the object, or write the output if there is to be no link."""
    settings, stage = command.settings, command.stage
    data = terminal.read_input() if path == "-" else compiling.read_source(path, settings.files)
    name = "<stdin>" if path == "-" else path
    stream = None if stage == "--emit=ir" else "assembly" if stage == "-S" else "object"
    module = settings.new_module(name, stream)
    if command.statistics:
        module._statistics.start_timing()
    for dumped in command.dumped_passes:
        module.dump_pass(dumped, terminal.say)
    result: Object | None = None
    output = b""
    if stage == "-E" and language != C:
        raise error("-E is only for C", name)
    if stage == "-E":
        output = compiling.preprocess(module, data, settings, command.line_markers)
    else:
        compiling.translate(module, data, settings, language)
        if stage == "-S":
            output = module.to_assembly().encode("utf-8", "surrogateescape")
        elif stage == "--emit=ir":
            output = module.to_ir().encode()
        elif stage == "-c":
            output = module.finish().to_bytes()
        else:
            result = module.finish()
    terminal.report(module.diagnostics.messages, command.color)
    if stage == "-E" or stage in _SUFFIXES:
        deliver(_output_of(command, path), output, False)
    if command.statistics:
        _show_statistics(name, module._statistics)
    return result


def link_inputs(
    command: Command, objects: dict[int, Object]
) -> tuple[list[Object | Library | str], LinkOptions]:
    from tinsmith.driver.linker_flags import apply_linker_flags

    options = LinkOptions(sysroot=command.sysroot)
    options.no_start_files = not command.start_files
    options.no_default_libraries = not command.default_libraries
    options.trace = terminal.say if command.verbose else None
    inputs: list[Object | Library | str] = []
    for index, (word, kind) in enumerate(command.inputs):
        if kind == LINKER_WORD:
            apply_linker_flags(options, inputs, [word])
        else:
            inputs.append(objects.get(index, word))
    return inputs, options


def _link(command: Command, triple: Triple, objects: dict[int, Object]) -> None:
    from tinsmith.driver.linking import link

    start = perf_counter()
    inputs, options = link_inputs(command, objects)
    files = command.settings.files
    image = link(inputs, triple, options, files, lambda p: compiling.compile_helper(p, triple))
    deliver(command.output or "a.out", image.to_bytes(), True)
    if command.statistics:
        terminal.say(f"link: {(perf_counter() - start) * 1000:.1f} ms")


def _output_of(command: Command, path: str) -> str:
    if command.output is not None:
        return command.output
    if command.stage == "-E":
        return "-"
    return os.path.splitext(os.path.basename(path))[0] + _SUFFIXES[command.stage]


def _check_output(command: Command) -> None:
    output = command.output
    sources = [path for path, kind in command.inputs if kind != LINKED and kind != LINKER_WORD]
    if output is None:
        for path in sources if command.stage == "--emit=ir" else []:
            check_spared(command, _output_of(command, path))
        return
    if len(sources) > 1 and (command.stage == "-E" or command.stage in _SUFFIXES):
        raise error(f"-o names one file, but {command.stage} makes one for each source")
    check_spared(command, output)


def check_spared(command: Command, output: str) -> None:
    if os.path.isfile(output):
        for path, kind in command.inputs:
            if kind != LINKER_WORD and os.path.isfile(path) and os.path.samefile(path, output):
                raise error("the output would overwrite this input", path)


def deliver(path: str, data: bytes, executable: bool) -> None:
    if path == "-":
        terminal.write_output(data)
    else:
        write_file(path, data, executable)


def _describe_search(command: Command, triple: Triple) -> None:
    options = command.settings.c
    terminal.say(f"{terminal.version_text()}Target: {triple.name}")
    terminal.say('#include "..." search starts here:')
    for folder in options.quote_folders:
        terminal.say(" " + folder)
    terminal.say("#include <...> search starts here:")
    for folder in options.include_folders + options.system_folders:
        terminal.say(" " + folder)
    terminal.say("End of search list.")


def _show_statistics(name: str, statistics: Statistics) -> None:
    statistics.enter("")
    functions = sorted(statistics.functions, key=lambda f: -f.machine_instructions)
    rows = [
        (f.name, f.ir_instructions, f.machine_instructions, f.spills, f.frame_size)
        for f in functions
    ]
    total = (
        f"all {len(rows)} functions",
        sum([row[1] for row in rows]),
        sum([row[2] for row in rows]),
        sum([row[3] for row in rows]),
        sum([row[4] for row in rows]),
    )
    terminal.say(f"{name}:")
    for phase, seconds in statistics.seconds.items():
        terminal.say(f"  {phase:<32} {seconds * 1000:8.1f} ms")
    terminal.say(f"  {'':<32} {'IR':>8} {'machine':>8} {'spills':>8} {'frame':>8}")
    for label, ir, machine, spills, frame in [total, *rows[:_LARGEST_SHOWN]]:
        terminal.say(f"  {label:<32} {ir:8} {machine:8} {spills:8} {frame:8}")
