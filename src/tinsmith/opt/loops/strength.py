"""Step a product along with the counter that it is a multiple of.

    b1: %i = phi b0: 0, b1: %j           b1: %i = phi b0: 0, b1: %j
        %m = mul %i, %n           =>         %a = phi b0: %k, b1: %b
        %a = add %m, %k                      %j = add %i, 1
        %j = add %i, 1                       %b = add %a, %n

Both forms wrap alike, so nothing has to be proved.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.ir.loops import Loop
from tinsmith.opt.analysis.conditions import step_of
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import is_invariant, preheader, shaped_loops
from tinsmith.opt.values import has_constant, phis, replace

_MOST_COUNTERS: Final = 3  # that one loop gains
_LONGEST: Final = 6  # steps from a counter
_LARGEST_LOOP: Final = 100  # values


def reduce_strength(c: Context) -> bool:
    changed = False
    for loop in shaped_loops(c):
        if not loop.children and sum([len(b.values) for b in loop.blocks]) <= _LARGEST_LOOP:
            changed |= _reduce(c, loop)
            for block in loop.blocks:
                changed |= _split_addresses(c, loop, block)
    return changed


def _split_addresses(c: Context, loop: Loop, block: Block) -> bool:
    """Turn `base[i + k]` into `(base + k)[i]`, where only `i` changes."""
    changed = False
    for value in c.rewrite(block):
        if value.op is op.PTRADD and is_invariant(c, loop, value.args[0]):
            count = value.args[1]
            index = count.args[0] if has_constant(count, op.SHL) else count
            moving = _linear_source(c, loop, index) if index.op is op.ADD else None
            if moving is not None and not is_invariant(c, loop, moving):
                c.position = value.position
                fixed = index.args[1 if index.args[0] is moving else 0]
                if count is not index:
                    fixed = c.binary(op.SHL, fixed, count.args[1])
                    moving = c.binary(op.SHL, moving, count.args[1])
                value.args = [c.binary(op.PTRADD, value.args[0], fixed), moving]
                changed = True
        block.values.append(value)
    return changed


def _reduce(c: Context, loop: Loop) -> bool:
    paths: dict[Value, list[Value]] = {}  # from a counter to each value that is linear in it
    for phi in phis(loop.header):
        step = step_of(phi, phi.args[1])
        if step is not None and is_invariant(c, loop, step) and not phi.type.is_exotic:
            paths[phi] = [phi]
    uses: dict[Value, int] = {}  # by other such values
    for block in loop.blocks:
        if paths and c.tree().dominates(block, loop.latches[0]):
            for value in block.values:
                source = _linear_source(c, loop, value)
                if source is not None and source in paths and len(paths[source]) < _LONGEST:
                    paths[value] = [*paths[source], value]
                    uses[source] = uses.get(source, 0) + 1
    ends = [path for value, path in paths.items() if value.uses > uses.get(value, 0)]
    ends = [path for path in ends if any(_is_costly(value) for value in path)]
    if len(ends) > _MOST_COUNTERS:
        return False
    counters = [_make_counter(c, loop, path) for path in ends]
    for index, path in enumerate(ends):
        replace(path[-1], counters[index])
    return len(ends) > 0


def _linear_source(c: Context, loop: Loop, value: Value) -> Value | None:
    opcode = value.op
    if opcode is op.TRUNC:
        return None if value.type is types.I1 else value.args[0]
    if has_constant(value, op.SHL):
        return value.args[0]
    if opcode is op.ADD or opcode is op.MUL or opcode is op.PTRADD:
        if is_invariant(c, loop, value.args[0]):
            return value.args[1]
        if is_invariant(c, loop, value.args[1]) and not has_constant(value, op.PTRADD):
            return value.args[0]
    return None


def _is_costly(value: Value) -> bool:
    return value.op is op.MUL or (value.op is op.SHL and value.args[1].imm > 3)


def _make_counter(c: Context, loop: Loop, path: list[Value]) -> Value:
    phi, end = path[0], path[-1]
    start, step = phi.args[0], step_of(phi, phi.args[1])
    assert step is not None
    c.at_end(preheader(loop), end)
    for index in range(1, len(path)):
        value, source = path[index], path[index - 1]
        start = c.emit(value.op, value.type, [start if a is source else a for a in value.args])
        if value.op is not op.ADD and value.op is not op.PTRADD:
            step = c.emit(value.op, value.type, [step if a is source else a for a in value.args])
    counter = c.phi(loop.header, end.type, [start])
    c.at_end(loop.latches[0], end)
    counter.args.append(c.binary(op.PTRADD if end.type is types.PTR else op.ADD, counter, step))
    return counter
