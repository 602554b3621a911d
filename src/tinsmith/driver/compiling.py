"""Runs one source file through its frontend."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from tinsmith.backend.options import CodeOptions
from tinsmith.base.diagnostics import Diagnostics, WarningPolicy
from tinsmith.base.errors import Error
from tinsmith.base.files import Files, missing_file
from tinsmith.base.triples import Triple
from tinsmith.cg.module import Module
from tinsmith.driver import languages
from tinsmith.driver.toolchain import own_include_folders, system_include_folders
from tinsmith.lang.c.options import Options, Printing
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from tinsmith.driver.libraries import Library


@final
class Settings:
    """What all the sources of one command have in common."""

    def __init__(self) -> None:
        self.target: str | None = None
        self.opt: int | str = 0
        self.disabled_passes: list[str] = []
        self.pic = "pie"
        self.code = CodeOptions()
        self.warnings = WarningPolicy()
        self.flags_for_cxx: list[str] = []  # given in vain
        self.c = Options()
        self.files = Files()
        self.is_for_python = False  # which calls procedures by name, and needs no start code
        self.libraries: list[Object | Library | str] = []  # those that the sources ask for

    def add_system_headers(self, triple: Triple, sysroot: str = "") -> None:
        self.c.system_folders.extend(system_include_folders(triple, sysroot))

    def new_module(self, name: str, stream: str | None) -> Module:
        diagnostics = Diagnostics(self.warnings)
        module = Module(
            name,
            self.target,
            self.opt,
            pic=self.pic,
            diagnostics=diagnostics,
            stream=stream,
            code=self.code,
        )
        module._options.knows_library = self.c.hosted and self.c.builtins
        for disabled in self.disabled_passes:
            module.disable_pass(disabled)
        return module


def read_source(path: str, files: Files) -> bytes:
    data = files.read(path)
    if data is None:
        raise missing_file(path)
    return data


def translate(module: Module, data: bytes, settings: Settings, language: str = "c") -> None:
    """Add a source's functions and data to the module that is named after it."""
    source = module.diagnostics.sources.add(module.name, data)
    try:
        languages.translate(language, source, module, settings)
        if module.diagnostics.has_source_errors():
            module.diagnostics.check()
    except Error as failure:
        raise with_earlier(failure, module) from failure.__cause__


def preprocess(module: Module, data: bytes, settings: Settings, printing: Printing) -> bytes:
    from tinsmith.lang.c import frontend

    source = module.diagnostics.sources.add(module.name, data)
    try:
        return frontend.preprocess(source, module, settings.c, settings.files, printing)
    except Error as failure:
        raise with_earlier(failure, module) from failure.__cause__


def compile_helper(path: str, triple: Triple, opt: int = 0, register_parameters: int = 0) -> Object:
    """Compile one of the routines in `runtime/`. Few of the user's flags have a say in that."""
    settings = Settings()
    settings.opt = opt
    settings.code.register_parameters = register_parameters
    settings.target = triple.name
    settings.pic = "pic"  # it may go into a shared library
    settings.c.system_folders = own_include_folders(triple)
    module = settings.new_module(path, "object")
    translate(module, read_source(path, settings.files), settings)
    result = module.finish()
    if triple.system == "windows":  # a file has many functions, and a program may define some
        for symbol in result.symbols:
            if symbol.binding == "global" and symbol.kind == "function" and symbol.section:
                symbol.binding = "weak"
    return result


def with_earlier(failure: Error, module: Module) -> Error:
    """An error that did not come through the module's diagnostics must not hide those that did."""
    if failure.diagnostics is not module.diagnostics.messages:
        failure.diagnostics = module.diagnostics.messages + failure.diagnostics
    return failure
