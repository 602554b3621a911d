"""Takes apart the objects that cross calls, as the convention's plan says.

Afterwards a call's arguments are its plan's `inputs`, and a return's operands are its `outputs`.
A parameter or a result that is only a piece names its own location.
"""

from __future__ import annotations

from typing import final

from tinsmith.abi import calls, types
from tinsmith.abi.calls import Location, Passing
from tinsmith.abi.types import Type
from tinsmith.backend.legalize import wide
from tinsmith.backend.legalize.rewriter import Rewriter
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import INCOMING, NO_ARGS, OUTGOING, Value, argument_slot, signature_of


@final
class Params:
    """For each parameter: the scalar, the two halves, or the address of the aggregate."""

    def __init__(self, result_address: list[Value]) -> None:
        self.result_address = result_address
        self.values: list[list[Value]] = []


def receive(r: Rewriter) -> Params:
    """Read every location first, because the code that follows may overwrite registers."""
    ir, signature = r.ir, r.function.signature
    plan = r.convention.plan(signature)
    hidden = plan.result.locations if plan.result.mode == calls.BY_ADDRESS else []
    params = Params(_read(r, op.PARAM, hidden))
    pieces = [_read(r, op.PARAM, passing.locations) for passing in plan.arguments]
    for index, passing in enumerate(plan.arguments):
        type, values = signature.params[index], pieces[index]
        if passing.mode == calls.COPIED:
            home = ir.address_of(argument_slot(INCOMING, passing.stack_offset))
            values = [home] if type.is_aggregate else list(wide.load(r, home, 0, 0))
        elif type.is_aggregate:
            size = max(r.target.size_of(type), _reach(r, passing.locations))
            home = r.private(size, r.target.align_of(type))
            _store_pieces(r, home, passing.locations, values)
            values = [home]
        params.values.append(values)
    return params


def split(r: Rewriter, value: Value, params: Params) -> bool:
    if value.op is op.PARAM and value.aux is None:
        _bind(r, value, params.values[value.imm])
    elif value.op is op.CALL and not r.convention.plan(signature_of(value)).is_simple:
        _split_call(r, value)
    elif value.op is op.RET and value.args:
        _split_return(r, value.args[0], params)
    else:
        return False
    return True


def _split_call(r: Rewriter, call: Value) -> None:
    ir, signature = r.ir, signature_of(call)
    plan = r.convention.plan(signature)
    operands = (
        [call.args[0], call.args[-1]] if plan.result.mode == calls.BY_ADDRESS else call.args[:1]
    )
    for index, passing in enumerate(plan.arguments):
        operands.extend(_send(r, call.args[index + 1], signature.params[index], passing))
    if plan.result.mode == calls.WHOLE:
        r.replace(call, ir.call(signature, operands))
        return
    ir.emit(op.CALL, types.VOID, operands, 0, signature)
    if plan.result.mode == calls.BY_ADDRESS:
        return
    pieces = _read(r, op.RESULT, plan.outputs)
    size = r.target.size_of(signature.result)
    if not signature.result.is_aggregate:
        _bind(r, call, pieces)
    elif _reach(r, plan.outputs) <= size:
        _store_pieces(r, call.args[-1], plan.outputs, pieces)
    else:
        _store_pieces(r, r.scratch(), plan.outputs, pieces)
        ir.copy(call.args[-1], r.scratch(), size)


def _split_return(r: Rewriter, value: Value, params: Params) -> None:
    type = r.function.signature.result
    passing = r.convention.plan(r.function.signature).result
    if passing.mode == calls.BY_ADDRESS:
        r.ir.copy(params.result_address[0], value, r.target.size_of(type))
        r.ir.terminate(op.RET, list(params.result_address), [])
    else:
        r.ir.terminate(op.RET, _send(r, value, type, passing), [])


def _send(r: Rewriter, value: Value, type: Type, passing: Passing) -> list[Value]:
    """Return the scalars for a value's locations, or copy it to the stack and return none."""
    ir, size = r.ir, r.target.size_of(type)
    if passing.mode == calls.WHOLE:
        return [value]
    if passing.mode == calls.COPIED:
        to = ir.address_of(argument_slot(OUTGOING, passing.stack_offset))
        if type.is_aggregate:
            ir.copy(to, value, size)
        else:
            wide.store(r, to, value, 0, 0)
        return []
    if not type.is_aggregate:
        return list(r.halves(value))
    if _reach(r, passing.locations) > size:  # the bytes after it may not be there to read
        ir.copy(r.scratch(), value, size)
        value = r.scratch()
    return [ir.load(piece.type, value, piece.start) for piece in passing.locations]


def _read(r: Rewriter, opcode: op.Opcode, locations: list[Location]) -> list[Value]:
    return [r.ir.emit(opcode, piece.type.plain(), NO_ARGS, 0, piece) for piece in locations]


def _bind(r: Rewriter, old: Value, values: list[Value]) -> None:
    if len(values) == 1:
        r.replace(old, values[0])
    else:
        r.set_halves(old, values[0], values[1])


def _store_pieces(r: Rewriter, to: Value, locations: list[Location], pieces: list[Value]) -> None:
    for index, piece in enumerate(pieces):
        r.ir.store(to, piece, locations[index].start)


def _reach(r: Rewriter, locations: list[Location]) -> int:
    """Return where the last piece ends, which may be past the end of its object."""
    return locations[-1].start + r.target.size_of(locations[-1].type) if locations else 0
