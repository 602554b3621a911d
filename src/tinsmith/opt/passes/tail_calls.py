"""Let a call whose result is returned reuse the frame: as a loop, if a function calls itself.

    %m = sub %n, 1                       b1: %n = phi b0: %0, b2: %m
    %r = call @f(%m)              =>         %a = phi b0: 1, b2: %p
    %p = mul %r, %n                      b2: %m = sub %n, 1
    ret %p                                   %p = mul %a, %n
                                             jump b1

Sums and products of integers can be taken in any order, so they are accumulated on the way down.
No address in the frame may be known to anything else.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Signature
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Block, Value, constant, signature_of
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt import cfg, ssa
from tinsmith.opt.analysis.aliases import LOCAL, Aliases
from tinsmith.opt.context import Context
from tinsmith.opt.passes.inlining import signatures_agree
from tinsmith.opt.values import READ, is_pure, replace

_MOST_ARGUMENTS: Final = 6  # that a 64-bit target passes without the stack, but for Windows
_MOST_RETURNS: Final = 256  # that meet in one block


def make_tail_calls(c: Context) -> bool:
    own = c.function.signature
    calls: list[Value] = []
    for block in c.function.blocks:
        call = block.values[-2] if len(block.values) > 1 else block.values[0]
        if call.op is op.CALL and _can_replace_frame(c, own, signature_of(call)):
            end = _returned(c, block)
            if end is call or (end is not None and own.result is types.VOID):
                calls.append(call)
    if not calls or _frame_is_known(c):
        return False
    for call in calls:
        if own.result is types.VOID and call.type is not types.VOID:
            old = signature_of(call)
            call.aux = signature = Signature(types.VOID, old.params, old.variadic, old.convention)
            signature.fixed_count, signature.attributes = old.fixed_count, old.attributes
        call.op, call.type = op.TAIL_CALL, types.VOID
        call.block.values.pop()
        call.block.successors = []
    c.is_reshaped = True
    return True


def _can_replace_frame(c: Context, own: Signature, callee: Signature) -> bool:
    most = 4 if c.target.convention == "win64" else _MOST_ARGUMENTS
    if callee.variadic and c.target.triple.name == "aarch64-macos":  # the rest go on the stack
        most = min(most, callee.fixed_count)
    if c.word.bits < 64 or len(callee.params) > most or c.function.symbol.stack_align:
        return False
    if own.convention != "c" or callee.convention != "c":
        return False
    if any(type.is_aggregate or type.is_exotic for type in [callee.result, *callee.params]):
        return False
    a, b = own.result, callee.result
    if a is types.VOID:
        return True
    return a.plain() is b.plain() and (a.is_unsigned == b.is_unsigned or a.bits >= 32)


def _returned(c: Context, block: Block) -> Value | None:
    """Return what the function returns straight after a block: the `ret`, if that is nothing."""
    end = block.values[-1]
    if end.op is op.JUMP:
        follower = block.successors[0]
        end = follower.values[-1]
        if end.op is not op.RET or len(follower.values) > 2:
            return None
        first = follower.values[0]
        if first is not end:
            if first.op is not op.PHI or len(first.args) > _MOST_RETURNS:
                return None
            return first.args[cfg.place_of(c, block, follower)]
    if end.op is not op.RET:
        return None
    return end.args[0] if end.args else end


def _frame_is_known(c: Context) -> bool:
    signature = c.function.signature
    if signature.variadic or any(type.is_aggregate for type in signature.params):
        return True
    for block in c.function.blocks:
        for value in block.values:
            if value.op is op.ALLOCA or value.op is op.FRAME_ADDRESS:
                return True
    if not c.function.slots:
        return False
    return any(origin.kind == LOCAL and origin.escapes for origin in Aliases(c).objects.values())


def loop_recursion(c: Context) -> bool:
    signature = c.function.signature
    calls: list[Value] = []
    combine: Opcode | None = None
    for block in c.function.blocks:
        call = _last_own_call(c, block)
        end = None if call is None else _returned(c, block)
        if call is None or end is None or signature.result.is_aggregate:
            continue
        if end is call or signature.result is types.VOID:
            calls.append(call)
        elif _accumulates(call, end) and (combine is None or combine is end.op):
            combine = end.op
            calls.append(call)
    if not calls or _frame_is_known(c) or not ssa.is_affordable(c):
        return False
    if combine is not None and any(b.values[-1].op is op.TAIL_CALL for b in c.function.blocks):
        return False
    _make_loop(c, calls, combine)
    return True


def _last_own_call(c: Context, block: Block) -> Value | None:
    index = len(block.values) - 2
    while index >= 0 and is_pure(block.values[index]):
        index -= 1
    if index < 0 or block.values[index].op is not op.CALL:
        return None
    call = block.values[index]
    callee = c.program.callee(call)
    if callee is None or callee.function is not c.function:
        return None
    return call if signatures_agree(c, signature_of(call), c.function.signature) else None


def _accumulates(call: Value, end: Value) -> bool:
    """Say whether a call's result goes only into a chain of sums, or of products, to `end`."""
    if (end.op is not op.ADD and end.op is not op.MUL) or end.type.kind != types.INTEGER:
        return False
    link = call
    for value in call.block.values:
        if value.index > call.index and link is not end and any(a is link for a in value.args):
            if link.uses != 1 or value.op is not end.op:
                return False
            link = value
    return link is end


def _make_loop(c: Context, calls: list[Value], combine: Opcode | None) -> None:
    entry, type = c.function.blocks[0], c.function.signature.result.plain()
    results = [_returned(c, call.block) for call in calls]
    body = c.new_block()
    body.values = c.rewrite(entry)
    cfg.hand_over(c, entry, entry.successors, body)
    variables: dict[int, int] = {}  # by the parameter's index
    params: list[Value] = []
    for value in body.values:
        value.block = body
        if value.op is op.PARAM:
            c.position = value.position
            params.append(c.emit(op.PARAM, value.type, NO_ARGS, value.imm))
            variables[value.imm] = c.variable(value.type)
            value.op, value.imm = READ, variables[value.imm]
    for param in params:
        c.write(variables[param.imm], param)
    total = -1
    if combine is not None:
        total = c.variable(type)
        c.write(total, c.integer(type, int(combine is op.MUL)))
    c.jump(entry, body)
    for index, call in enumerate(calls):
        c.at_end(call.block, call)
        for place, variable in variables.items():
            c.write(variable, call.args[place + 1])
        c.jump(call.block, body)
        result = results[index]
        if combine is None or result is None:
            replace(call, constant(call.type, 0))  # nothing uses it any more
        else:
            call.op, call.args, call.imm, call.aux, call.flags = READ, NO_ARGS, total, None, 0
            c.write(total, result)
    for block in c.function.blocks:
        end = block.values[-1]
        if combine is not None and end.op is op.RET:
            c.at_end(block, end)
            end.args[0] = c.binary(combine, end.args[0], c.read(total))
