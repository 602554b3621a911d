"""A module to and from text, and through the verifier. It is loaded only when one is asked for."""

from __future__ import annotations

from collections.abc import Callable

from tinsmith.base.diagnostics import Diagnostics
from tinsmith.base.errors import Error, error
from tinsmith.base.limits import MAX_ERRORS
from tinsmith.base.sources import SourceFile
from tinsmith.cg.module import Module
from tinsmith.cg.support import attribute_problem
from tinsmith.ir.function import Function
from tinsmith.ir.text.parser import Header, parse_header, parse_unit
from tinsmith.ir.text.printer import print_function, print_unit
from tinsmith.ir.text.reader import Reader
from tinsmith.ir.verifier.checks import find_problems
from tinsmith.ir.verifier.functions import function_problems
from tinsmith.ir.verifier.rules import Rules
from tinsmith.opt.pipeline import BACKEND_PASSES, check_pass_name


def parse(data: bytes, path: str, opt: int | str, target: str | None) -> Module:
    diagnostics = Diagnostics()
    reader = Reader(diagnostics.sources.add(path, data), diagnostics)
    header = parse_header(reader)
    if target is None and header.triple is not None:
        target = header.triple.name
    module = Module(path, target, opt, diagnostics=diagnostics)
    _fill(module, reader, header)
    return module


def translate(source: SourceFile, module: Module) -> None:
    """Read text into an empty module, as a frontend would."""
    reader = Reader(source, module.diagnostics)
    _fill(module, reader, parse_header(reader))


def _fill(module: Module, reader: Reader, header: Header) -> None:
    """The text's `pic` replaces the default mode, but not one that was asked for."""
    unit, triple = module._unit, module.target.triple
    if header.triple is not None and header.triple is not triple:
        message = f"this IR is for {header.triple.name}, not for {triple.name}"
        module.diagnostics.fatal(header.position, message, "choose its target with --target")
    if header.name is not None:
        module.name = unit.name = header.name
    if header.pic is not None and header.pic != "pie" and module.pic == "pie":
        module._set_pic(header.pic)
    parse_unit(reader, unit, _rules(module))
    functions, unit.functions = unit.functions, []
    for function in functions:
        module._add(function)


def to_text(module: Module) -> str:
    unit = module._kept_unit("to_ir")
    module.diagnostics.check()
    module._check_symbols()
    return print_unit(unit, module.target, module.pic, module._machine.address_spaces)


def verify(module: Module) -> None:
    problems = find_problems(module._kept_unit("verify"), _rules(module))[:MAX_ERRORS]
    if problems:
        raise Error([module.diagnostics.describe("error", p.position, p.message) for p in problems])


def dump_pass(module: Module, name: str, write: Callable[[str], object]) -> None:
    check_pass_name(name)
    if name in BACKEND_PASSES:
        raise error(f"the pass '{name}' works on machine code, and has no IR to dump")
    earlier = module._options.observer

    def observe(finished: str, function: Function) -> None:
        if earlier is not None:
            earlier(finished, function)
        if finished == name:
            write(f"; after {name}\n{print_function(function, module._machine.address_spaces)}")

    module._options.observer = observe


def function_verifier(module: Module) -> Callable[[Function], str]:
    """Return what tells the optimizer the first thing that is wrong with a function."""
    rules = _rules(module)

    def first_problem(function: Function) -> str:
        problems = function_problems(function, module._unit, rules)
        return problems[0].message if problems else ""

    return first_problem


def _rules(module: Module) -> Rules:
    machine = module._machine
    return Rules(
        machine.convention,
        machine.address_spaces,
        lambda symbol: attribute_problem(symbol, machine),
    )
