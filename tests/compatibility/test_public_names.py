"""docs/api.md lists what is public. A line there may be added or extended, but never taken back."""

import functools
import inspect
import re
from pathlib import Path

import pytest

import tinsmith
from tinsmith import cg
from tinsmith.cg import debug
from tinsmith.cli.terminal import version_text
from tinsmith.driver.debugging import Frame

PAGE = Path(__file__).parents[2] / "docs/api.md"
MODULES = {"tinsmith": tinsmith, "cg": cg, "debug": debug}
LINE = re.compile(r"(?P<names>[^(]*?)(?P<arguments>\(.*\))?(?P<is_shared> \+)?")


def read_page():
    """Return the lines of each heading, itself first."""
    blocks = re.findall(r"^```api\n(.*?)^```", PAGE.read_text(), re.MULTILINE | re.DOTALL)
    text = re.sub(r"\n {8}", " ", "".join(blocks)).strip()
    entries = [entry.split("\n    ") for entry in re.split(r"\n(?! )", text)]
    return {LINE.fullmatch(lines[0])["names"]: [*map(LINE.fullmatch, lines)] for lines in entries}


LISTED = read_page()


@functools.cache
def samples():
    """Return an object for each heading."""
    module = cg.Module(code=cg.CodeOptions(debug=True))
    text, field = module.string("text"), cg.Field("x", cg.I8)
    with module.function("main", cg.PTR) as f:
        place, value = f.local(cg.I8), f.const(cg.I32, 0)
        with f.block() as scope, f.for_range(value, 1) as loop, f.switch(value) as switch:
            pass
        f.ret(f.address_of(text))
    obj, listing, view = module.finish(), module.to_nasm(), module.functions[0]
    relocation = next(each for section in obj.sections for each in section.relocations)
    layout, error = module.target.layout(cg.Record([field])), tinsmith.Error("wrong")
    instances = [
        *(error, obj, tinsmith.link([obj]), tinsmith.jit(""), cg.Files()),
        *(cg.I8, field, cg.Param(cg.I8), view.signature, module.target, layout, layout.fields[0]),
        *(cg.Float.of(cg.F32, 1), module, text, cg.Address(0, text), module.code),
        *(f, value, place, scope, scope.end, loop, switch, cg.AsmOperand("r", 0), cg.Stack(f)),
        *(module.source("a", ""), module.diagnostics, error.diagnostics[0], cg.WarningPolicy()),
        *(module.debug, debug.Type("pointer"), debug.Member("x")),
    ]
    by_class = {type(instance): instance for instance in instances}
    classes = {heading: exported(heading) for heading in LISTED if "." in heading}
    return {
        **MODULES,
        **{heading: by_class[each] for heading, each in classes.items() if each in by_class},
        "tinsmith.Function": tinsmith.jit(module).main,
        "tinsmith.Debugger": tinsmith.Debugger,
        "a Debugger's frame": Frame,
        "an Object's section": obj.sections[0],
        "an Object's symbol": obj.symbols[0],
        "a relocation": relocation,
        "a relocation's kind": relocation.kind,
        "a triple": obj.triple,
        "a view of a function": view,
        "a view of a block": view.blocks[0],
        "a view of a value": view.blocks[0].instructions[0],
        "an interpreted pointer": module.interpret("main"),
        "a NASM listing": listing,
        "a function in a listing": listing.functions[0],
    }


def exported(heading):
    home, _, name = heading.partition(".")
    return getattr(MODULES[home], name)


def arguments_of(function):
    signature = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(inspect.Signature([p for p in parameters if p.name != "self"]))
    return text.replace("'", '"').replace("=void", "=VOID").replace(repr(print), "print")


@pytest.mark.parametrize("heading", LISTED)
def test_the_listed_names_are_there_and_no_others(heading):
    (first, *lines), sample = LISTED[heading], samples()[heading]
    listed = {name for line in lines for name in line["names"].split()}
    found = set(sample.__all__ if sample is debug else dir(sample))
    assert {name for name in listed - found if not hasattr(sample, name)} == set()
    if not first["is_shared"]:
        inherited = dir(Exception) if heading == "tinsmith.Error" else ()
        assert {name for name in found - listed if name[0] != "_"}.difference(inherited) == set()


@pytest.mark.parametrize("heading", LISTED)
def test_the_arguments_are_as_listed(heading):
    (first, *lines), sample = LISTED[heading], samples()[heading]
    functions = [(exported(heading), first["arguments"])] if first["arguments"] else []
    for line in lines:
        if line["arguments"]:
            functions += [(getattr(sample, n), line["arguments"]) for n in line["names"].split()]
    for function, arguments in functions:
        assert callable(function)
        if "interpreted" in version_text():  # compiled functions do not keep every default
            assert arguments_of(function) == arguments, function


def test_each_exported_class_has_a_heading():
    headed = {exported(heading) for heading in LISTED if "." in heading}
    values = [getattr(module, name) for module in MODULES.values() for name in module.__all__]
    assert [value for value in values if inspect.isclass(value) and value not in headed] == []
