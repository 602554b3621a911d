"""Put a copy of a function's body in place of a call to it.

    %r = call @twice(%x)      =>      %r = add %x, %x

Callees are optimized before their callers, so their sizes are those of finished code. A call is
inlined if it costs about as much as the body; if it is the only one to a private function; or if
the body is within a limit that `inline`, a loop around the call and constant arguments all raise.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.cloning import clone
from tinsmith.ir.function import (
    CALL_HINTS,
    NO_ARGS,
    Function,
    Slot,
    Value,
    constant,
    signature_of,
    slot_of,
)
from tinsmith.opt import cfg, copying, slots
from tinsmith.opt.analysis.program import Routine
from tinsmith.opt.context import Context
from tinsmith.opt.values import delete, replace

# Sizes are in the units of `copying.cost`.
_SMALL: Final = 20
_DECLARED_INLINE: Final = 80
_IN_A_LOOP: Final = 40
_FOR_A_CONSTANT: Final = 5
_FOR_AN_ADDRESS: Final = 25  # of a slot, which may then be promoted, or of a function
_CALLED_ONCE: Final = 1000
_LARGE_CALLER: Final = 2000  # takes in nothing more but tiny and `always_inline` functions
_HUGE_CALLER: Final = 200_000  # takes in nothing at all
_RECURSIVE: Final = 60  # the size of a function, times the count of its calls to itself
_DEEPEST: Final = 6  # levels of functions that are called once, each optimized again in the next
_LARGEST_FRAME: Final = 512  # bytes

_ALWAYS: Final = CALL_HINTS["always_inline"]
_NEVER: Final = CALL_HINTS["noinline"]
_COLD: Final = CALL_HINTS["cold"]


def inline_calls(c: Context) -> bool:
    chosen: dict[Value, Function] = {}
    size = -1
    for block in c.function.blocks:
        for value in block.values:
            callee = c.program.callee(value) if value.op is op.CALL else None
            if callee is None or not callee.can_inline or not _is_possible(c, value, callee):
                continue
            size = copying.size_of(c.function.blocks) if size < 0 else size
            if size < _HUGE_CALLER and _is_worthwhile(c, value, callee, size):
                chosen[value] = callee.function
                size += callee.size
                own = c.program.routines[c.function.symbol]
                own.depth = max(own.depth, callee.depth + 1) if callee.size > _SMALL else own.depth
    return _inline_all(c, chosen)


def inline_recursion(c: Context) -> bool:
    """Inline a small function into itself, once."""
    function = c.function
    if function.symbol not in c.program.routines[function.symbol].mentions:
        return False
    calls: list[Value] = []
    for block in function.blocks:
        for value in block.values:
            callee = c.program.callee(value) if value.op is op.CALL else None
            if callee is not None and callee.function is function:
                if not _is_possible(c, value, callee):
                    return False
                calls.append(value)
    if not calls or c.for_size or function.slots or not can_be_copied(function):
        return False
    if copying.size_of(function.blocks) * len(calls) > _RECURSIVE or has_allocas(function):
        return False
    body = clone(function)
    for block in function.blocks:
        body.blocks[block.index].predecessors = [body.blocks[p.index] for p in block.predecessors]
    return _inline_all(c, dict.fromkeys(calls, body))


def can_be_copied(function: Function) -> bool:
    """Say whether a body would mean the same in another function's frame."""
    if function.signature.variadic:
        return False
    for block in function.blocks:
        if not copying.can_copy(block) or block.values[-1].op is op.TAIL_CALL:
            return False
        for value in block.values:
            if value.op is op.FRAME_ADDRESS or value.op is op.RETURN_ADDRESS:
                return False
    return True


def has_allocas(function: Function) -> bool:
    return any(value.op is op.ALLOCA for block in function.blocks for value in block.values)


def signatures_agree(c: Context, call: Signature, definition: Signature) -> bool:
    if len(call.params) != len(definition.params) or call.nest_index() != definition.nest_index():
        return False
    for index, type in enumerate(call.params):
        if not _types_agree(c, type, definition.params[index]):
            return False
    return _types_agree(c, call.result, definition.result)


def _types_agree(c: Context, a: Type, b: Type) -> bool:
    if a.is_aggregate and b.is_aggregate:
        return c.target.size_of(a) == c.target.size_of(b)
    return a.plain() is b.plain()


def _is_possible(c: Context, call: Value, callee: Routine) -> bool:
    symbol, own = callee.function.symbol, c.function.symbol
    if call.flags & _NEVER or "noinline" in symbol.attributes:
        return False
    if symbol.stack_align > own.stack_align or any(f not in own.features for f in symbol.features):
        return False
    if symbol.reserved != own.reserved:
        return False
    return signatures_agree(c, signature_of(call), callee.function.signature)


def _is_worthwhile(c: Context, call: Value, callee: Routine, caller_size: int) -> bool:
    function = callee.function
    attributes = function.symbol.attributes
    if call.flags & _ALWAYS or "always_inline" in attributes:
        return True
    if callee.has_allocas or slots.extent(function.slots) > _LARGEST_FRAME:
        return False
    if function.slots and not slots.can_chain(c.function.slots):
        return False
    if function.symbol.section != c.function.symbol.section:
        return False
    if callee.size <= copying.cost(call) + 2:
        return True
    if c.program.options.level < 2 or caller_size > _LARGE_CALLER:
        return False
    if callee.has_loops and any(p.noalias for p in function.signature.attributes.values()):
        return False  # the promise would be lost
    if call.flags & _COLD or "cold" in attributes or call.block.values[-1].op is op.UNREACHABLE:
        return False
    if callee.references == 1 and not callee.is_root and callee.size <= _CALLED_ONCE:
        if callee.depth < _DEEPEST and not _is_slow_path(c, call, caller_size):
            return True
    return not c.for_size and callee.size <= _limit(c, call, callee)


def _is_slow_path(c: Context, call: Value, caller_size: int) -> bool:
    """A small caller that makes the call only sometimes is better inlined itself."""
    own = c.program.routines[c.function.symbol]
    if c.for_size or own.references < 2 or caller_size > _SMALL + _IN_A_LOOP:
        return False
    return call.block.index > 0 and not (c.has_cycles and c.loops().depth(call.block))


def _limit(c: Context, call: Value, callee: Routine) -> int:
    limit = _DECLARED_INLINE if "inline" in callee.function.symbol.attributes else _SMALL
    if c.has_cycles and c.loops().depth(call.block):
        limit += _IN_A_LOOP // 2 if callee.has_loops else _IN_A_LOOP
    elif c.function.symbol.name == "main" and not callee.has_loops:
        return 0  # it runs once
    bonus = 0
    for arg in call.args[1:]:
        if arg.op is op.CONST:
            bonus += _FOR_A_CONSTANT
        elif arg.op is op.SLOT or (arg.op is op.SYMBOL and arg.aux in c.program.routines):
            bonus += _FOR_AN_ADDRESS
    return limit + min(bonus, 2 * _FOR_AN_ADDRESS)


def _inline_all(c: Context, chosen: dict[Value, Function]) -> bool:
    """The callees' slots go below all the caller's, where they share space with each other."""
    if not chosen:
        return False
    root: Slot | None = None
    for function in chosen.values():
        if function.slots or any(type.is_aggregate for type in function.signature.params):
            root = slots.chain(c.function.slots)
            break
    for block in dict.fromkeys([call.block for call in chosen]):
        successors = block.successors
        for value in c.rewrite(block):
            if value.op is op.CALL and value in chosen:
                _inline(c, value, chosen[value], root)
            else:
                c.put(value)
        cfg.hand_over(c, block, successors, c.block)
    return True


def _inline(c: Context, call: Value, callee: Function, root: Slot | None) -> None:
    """End the current block with the callee's body, and go on in a new one."""
    c.position = call.position
    values: dict[Value, Value] = {}
    for param in callee.blocks[0].values:
        if param.op is not op.PARAM:
            break
        type, values[param] = callee.signature.params[param.imm], call.args[param.imm + 1]
        if type.is_aggregate:
            size, align = c.target.size_of(type), c.target.align_of(type)
            values[param] = slots.add(c.function, size, align, root, "")
            root = slot_of(values[param])
            _copy_aggregate(c, values[param], call.args[param.imm + 1], type)
    if callee.slots:
        addresses = slots.copy_into(c.function, callee.slots, root)
        for block in callee.blocks:
            for value in block.values:
                for arg in value.args:
                    if arg.op is op.SLOT:
                        values[arg] = addresses[slot_of(arg)]
    mark = c.emit(op.STACK_SAVE, types.PTR, NO_ARGS) if has_allocas(callee) else None
    before = c.block
    copies = copying.copy_blocks(c, callee.blocks, values)
    if c.program.debug is not None:
        from tinsmith.debuginfo.inlining import mark_inlined

        mark_inlined(c.program.debug, callee.symbol, call.position, list(copies.values()))
    c.jump(before, copies[callee.blocks[0]])
    after = c.new_block()
    results: list[Value] = []
    for block in copies.values():
        end = block.values[-1]
        if end.op is op.RET:
            c.at_end(block, end)
            if callee.signature.result.is_aggregate:
                _copy_aggregate(c, call.args[-1], end.args[0], callee.signature.result)
            results.extend(end.args)
            after.predecessors.append(block)
            c.jump(block, after)
    c.at_end(after, call)
    if call.type is types.VOID:
        delete(call)
    else:
        replace(call, cfg.merged(c, after, results) if results else constant(call.type, 0))
    if mark is not None:
        c.emit(op.STACK_RESTORE, types.VOID, [mark])


def _copy_aggregate(c: Context, to: Value, source: Value, type: Type) -> None:
    c.emit(op.MEMCPY, types.VOID, [to, source, c.integer(c.word, c.target.size_of(type))])
