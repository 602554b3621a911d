"""Parameters, calls, returns and variable arguments."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.cg import places
from tinsmith.cg.context import Context, Operand, Place
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Symbol, Value


def receive_params(c: Context, names: list[str]) -> list[Place]:
    """Give every parameter a place. An aggregate arrives as the address of a private copy."""
    received = []
    for index, type in enumerate(c.function.signature.params):
        value = c.ir.emit(
            op.PARAM, types.PTR if type.is_aggregate else type.plain(), NO_ARGS, index
        )
        if type.is_aggregate:
            received.append(Place(type, value, 0, False))
        else:
            place = places.local(c, type, names[index] if names else "", 0, False)
            c.ir.store(place._base, value)
            received.append(place)
    return received


def call(
    c: Context,
    callee: Symbol | Value,
    args: list[Operand],
    signature: Signature | None,
    into: Place | None,
) -> Value:
    if isinstance(callee, Symbol):
        operands = [c.value("call", callee.value)]
        signature = signature or callee.signature
    else:
        operands = [c.typed("call", callee, types.PTR)]
    if signature is None:
        c.fail("call", "the callee's signature is not known", "pass signature=")
    count = len(signature.params)
    if len(args) < count or (len(args) > count and not signature.variadic):
        c.fail("call", f"{len(args)} arguments do not fit the signature {signature!r}")
    if len(args) > count:
        signature = signature.with_extra([_type_of(c, arg) for arg in args[count:]])
    for index, arg in enumerate(args):
        operands.append(_passed(c, "call", arg, signature.params[index]))
    if signature.result.is_aggregate != (into is not None):
        hint = "into= takes the place for a result that is a record or an array"
        c.fail("call", f"the callee returns {signature.result.name}", hint)
    if into is not None:
        operands.append(_passed(c, "call", into, signature.result))
    return c.ir.call(signature, operands)


def _type_of(c: Context, operand: Operand) -> Type:
    if isinstance(operand, Place) and operand.type.is_aggregate:
        return operand.type
    type = c.value("call", operand).type
    if type is types.VOID:
        c.fail("call", "an argument cannot have type void")
    return type


def _passed(c: Context, operation: str, operand: Operand, type: Type) -> Value:
    """Return a scalar's value or an aggregate's address."""
    if not type.is_aggregate:
        return c.typed(operation, operand, type)
    place = c.place(operation, operand)
    if place.type is not type and c.target.size_of(place.type) != c.target.size_of(type):
        c.fail(operation, f"expected {type.name}, but got {place.type.name}")
    return places.address(c, operation, place)


def ret(c: Context, operand: Operand | None) -> None:
    c.check_open("ret")
    result = c.function.signature.result
    if (operand is None) != (result is types.VOID):
        c.fail("ret", f"the function returns {result.name}")
    c.ir.terminate(op.RET, NO_ARGS if operand is None else [_passed(c, "ret", operand, result)], [])


def va_start(c: Context, arguments: Operand) -> None:
    if not c.function.signature.variadic:
        c.fail("va_start", "the function is not variadic")
    c.ir.emit(op.VA_START, types.VOID, [places.address(c, "va_start", arguments)])


def va_arg(c: Context, arguments: Operand, type: Type, into: Place | None) -> Value:
    args = [places.address(c, "va_arg", arguments)]
    if type is types.VOID or type.is_aggregate != (into is not None):
        c.fail(
            "va_arg", f"cannot take {type.name}", "into= is for records and arrays, and only them"
        )
    if into is not None:
        args.append(_passed(c, "va_arg", into, type))
    return c.ir.emit(op.VA_ARG, type.plain() if into is None else types.VOID, args, 0, type)
