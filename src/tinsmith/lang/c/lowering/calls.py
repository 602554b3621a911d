"""Function calls."""

from __future__ import annotations

from tinsmith import cg
from tinsmith.lang.c.lowering import places, values
from tinsmith.lang.c.lowering.body import Body
from tinsmith.lang.c.lowering.symbols import signature_of
from tinsmith.lang.c.tree.entities import Global
from tinsmith.lang.c.tree.expressions import Call
from tinsmith.lang.c.tree.types import passed_machine


def call(b: Body, node: Call, into: cg.Place | None) -> cg.Value:
    """`into` takes a result that is a record or a complex number."""
    f, target = b.f, node.target()
    callee: cg.Symbol | cg.Value
    callee = values.value(b, node.callee) if target is None else b.symbols.callee(target)
    arguments: list[cg.Operand] = []
    for argument in node.arguments:
        if argument.type.machine.is_aggregate:
            arguments.append(places.contents(b, argument))
        else:
            arguments.append(values.value(b, argument))
    f.at(node.position)
    if target is not None and target.traits.call_error is not None:
        _forbid(
            b,
            f"call to '{target.text()}' declared with attribute error: {target.traits.call_error}",
        )
    result = f.call(callee, arguments, _signature(b, node), into)
    if target is not None:
        _after_call(b, node, target)
    return result


def _signature(b: Body, node: Call) -> cg.Signature:
    function = node.callee.type.base
    prototype = function.parameters()
    if not prototype.is_declared:
        passed = [passed_machine(argument.type) for argument in node.arguments]
        # The callee may be variadic, but on i686 and WebAssembly to say so changes the convention.
        conventions = b.symbols.module.target.conventions
        may_vary = "stdcall" not in conventions and "wasm" not in conventions
        return cg.Signature(node.type.machine, passed, may_vary, prototype.convention)
    if prototype.signature is None:
        prototype.signature = signature_of(function)
    return prototype.signature


def _forbid(b: Body, message: str) -> None:
    """The assembler reports it, and so only if this code turns out to be needed."""
    escaped = "".join([f"\\{ord(ch):03o}" if ch in '"\\' or ch < " " else ch for ch in message])
    b.f.asm(f'.error "{escaped}"', basic=True)


def _after_call(b: Body, node: Call, target: Global) -> None:
    traits = target.traits
    if "noreturn" in traits.marks:
        b.f.unreachable()
    if traits.call_warning is not None:
        message = f"call to '{target.text()}' declared with attribute warning"
        b.diagnostics.warning(
            node.position, "attribute-warning", f"{message}: {traits.call_warning}"
        )
