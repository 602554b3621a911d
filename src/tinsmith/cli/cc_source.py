"""Takes one source of `cc` as far as the command asks. Only messages leave here: no file does."""

from __future__ import annotations

import os
from typing import Final, final

from tinsmith.base.errors import Diagnostic, Error, InternalError, error
from tinsmith.base.sources import SourceFile
from tinsmith.cg.module import Module
from tinsmith.cli import terminal
from tinsmith.cli.cc_command import (
    ASSEMBLY,
    ASSEMBLY_WITH_CPP,
    HEADER,
    PREPROCESSED,
    C,
    Command,
)
from tinsmith.cli.cc_flags import Flags
from tinsmith.driver import compiling
from tinsmith.lang.c.options import Printing
from tinsmith.objects.model import Object

_SUFFIXES: Final = {"--emit=ir": ".ir", "--emit=c": ".out.c", "-S": ".s", "-c": ".o"}


@final
class Products:
    """The files to write, where `-` is standard output, and the object to link."""

    def __init__(self) -> None:
        self.files: list[tuple[str, bytes]] = []
        self.object: Object | None = None


@final
class Source:
    def __init__(self, command: Command, path: str, kind: str) -> None:
        settings = command.settings
        self.path = path
        self.kind = kind
        self.language = C if kind == HEADER or kind == PREPROCESSED else kind
        self.data = (
            terminal.read_input() if path == "-" else compiling.read_source(path, settings.files)
        )
        self.name = "<stdin>" if path == "-" else path
        if kind == PREPROCESSED:
            self.name = _first_marked_name(self.data) or self.name
        self.files_read: list[SourceFile] = []
        settings.c.preprocessed = kind == PREPROCESSED
        settings.c.assembly = kind == ASSEMBLY_WITH_CPP


def attempt(command: Command, index: int) -> Products | None:
    """Return None after errors, which do not stop the other sources."""
    path, kind = command.inputs[index]
    made = Products()
    try:
        source = Source(command, path, kind)
        _make(command, source, made)
        if command.flags.has("rule") or command.flags.has("header-tree"):
            from tinsmith.cli import dependencies

            made.files += dependencies.describe(command, source.path, source.files_read)
    except InternalError:
        raise
    except Error as failure:
        terminal.report(failure.diagnostics, command.color)
        return None
    return made


def _make(command: Command, source: Source, made: Products) -> None:
    stage, flags = command.stage, command.flags
    if source.kind == ASSEMBLY and stage in ("-E", "-S"):
        unused = Diagnostic("warning", "unused, because nothing is assembled", source.name)
        terminal.report([unused], command.color)
    elif stage == "-E" or (stage == "-S" and source.kind == ASSEMBLY_WITH_CPP):
        if source.language != C and source.kind != ASSEMBLY_WITH_CPP:
            raise error("-E is only for C", source.name)
        printing = Printing(not flags.has("no-markers"), flags.has("comments"), flags.last("dump"))
        text = _preprocess(command, source, printing, True)
        if flags.last("rule") not in ("-M", "-MM"):
            made.files.append(("-" if command.output is None else command.output, text))
    elif source.kind == ASSEMBLY or source.kind == ASSEMBLY_WITH_CPP:
        if stage.startswith("--emit"):
            raise error("assembly has no IR", source.name)
        text = source.data
        if source.kind == ASSEMBLY_WITH_CPP:
            text = _preprocess(command, source, Printing(), True)
            _save(command, source, ".s", text, made)
        _assemble(command, source, text, made)
    else:
        _compile(command, source, made)


def _preprocess(command: Command, source: Source, printing: Printing, warns: bool) -> bytes:
    module = command.settings.new_module(source.name, None)
    text = compiling.preprocess(module, source.data, command.settings, printing)
    source.files_read = module.diagnostics.sources.files
    if warns:
        terminal.report(module.diagnostics.messages, command.color)
    return text


def _compile(command: Command, source: Source, made: Products) -> None:
    stage, flags = command.stage, command.flags
    if flags.has("temporaries") and source.kind == C:
        _save(command, source, ".i", _preprocess(command, source, Printing(), False), made)
    stream = "assembly" if stage == "-S" or _needs_assembler(command) else "object"
    form = "nasm" if stage == "-S" and flags.last("syntax") == "-masm=nasm" else stage
    keeps_ir = form == "nasm" or stage.startswith("--emit")
    module = command.settings.new_module(source.name, None if keeps_ir else stream)
    _translate(command, source, module)
    result = module.finish() if stream == "object" and not keeps_ir else None
    text = _text(module, form, flags).encode("utf-8", "surrogateescape") if result is None else b""
    terminal.report(module.diagnostics.messages, command.color)
    if result is not None:
        _take(command, source, result, made)
    elif keeps_ir or stage == "-S":
        made.files.append((output_of(command, source.path, source.kind), text))
    else:
        _save(command, source, ".s", text, made)
        _assemble(command, source, text, made)
    if flags.has("statistics"):
        from tinsmith.cli.cc_queries import show_statistics

        show_statistics(source.name, module._statistics)


def _text(module: Module, form: str, flags: Flags) -> str:
    if form == "nasm":
        return module.to_nasm(verbose=flags.is_on("remarks", False)).text
    if form == "--emit=c":
        return module.to_c()
    return module.to_ir() if form == "--emit=ir" else module.to_assembly()


def _needs_assembler(command: Command) -> bool:
    """Machine code is encoded directly, unless a flag is about the assembler or its text."""
    flags, reads_text = command.flags, command.triple.format != "wasm"
    if (flags.has("temporaries") and reads_text) or not flags.is_on("own-assembler", True):
        return True
    return any([value != "--noexecstack" for value in flags.values("assembler")])


def _translate(command: Command, source: Source, module: Module) -> None:
    if command.flags.has("statistics"):
        module._statistics.start_timing()
    for names in command.flags.values("dump-pass"):
        for name in names.split(","):
            module.dump_pass(name, terminal.say)
    compiling.translate(module, source.data, command.settings, source.language)
    source.files_read = module.diagnostics.sources.files


def _assemble(command: Command, source: Source, text: bytes, made: Products) -> None:
    from tinsmith.cli.cc_assembly import assemble

    is_written = source.kind == ASSEMBLY or source.kind == ASSEMBLY_WITH_CPP
    result = assemble(command, source.name, text, is_written)
    if isinstance(result, Object):
        _take(command, source, result, made)
    elif command.stage == "-c":
        made.files.append((output_of(command, source.path, source.kind), result))
    else:
        from tinsmith.objects.formats import read_object

        _take(command, source, read_object(source.name, result), made)


def _take(command: Command, source: Source, result: Object, made: Products) -> None:
    result.macos_version = command.settings.c.macos_version
    if command.stage == "-c":
        made.files.append((output_of(command, source.path, source.kind), result.to_bytes()))
    elif command.stage == "link":
        made.object = result
        if command.flags.has("temporaries"):
            _save(command, source, ".o", result.to_bytes(), made)


def _save(command: Command, source: Source, suffix: str, data: bytes, made: Products) -> None:
    """Keep an intermediate file for `-save-temps`, beside the output."""
    if not command.flags.has("temporaries"):
        return
    output = command.output or ""
    stem = os.path.splitext(os.path.basename(source.path))[0]
    if output and command.stage != "link":
        stem = os.path.splitext(os.path.basename(output))[0]
    folder = "" if command.flags.last("temporaries").endswith("=cwd") else os.path.dirname(output)
    made.files.append((os.path.join(folder, stem + suffix), data))


def output_of(command: Command, path: str, kind: str) -> str:
    if command.output is not None:
        return command.output
    if kind == HEADER and command.stage == "-c":
        return path + ".gch"  # which builds expect, though it is the header itself that gets read
    return os.path.splitext(os.path.basename(path))[0] + _SUFFIXES[command.stage]


def _first_marked_name(data: bytes) -> str:
    """Preprocessed text opens by naming its source, which debug information should name too."""
    parts = data[:4096].partition(b"\n")[0].split(b'"')
    is_marker = len(parts) == 3 and parts[0] in (b"# 0 ", b"# 1 ") and b"\\" not in parts[1]
    return os.fsdecode(parts[1]) if is_marker else ""
