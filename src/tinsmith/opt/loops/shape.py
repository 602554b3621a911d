"""Gives loops the shape that their passes expect, and answers questions about it."""

from __future__ import annotations

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.ir.loops import Loop
from tinsmith.opt import cfg
from tinsmith.opt.analysis.aliases import has_other_effects
from tinsmith.opt.context import Context
from tinsmith.opt.values import sweep


def shaped_loops(c: Context) -> list[Loop]:
    """Return the loops, inner ones first, each with its `blocks` in order.

    Each header then has two predecessors: a preheader that only leads to it, and a latch.
    """
    if not c.has_cycles:
        return []
    for loop in c.loops().all:
        sources = loop.header.predecessors
        if len(sources) > 2 or sources[0].values[-1].op is not op.JUMP:
            _gather_edges(c, loop)
    if c.is_reshaped:
        cfg.normalize(c)
        sweep(c.function)
        c.idle.clear()
    loops = c.loops().all
    for loop in loops:
        if len(loop.blocks) > 2:
            loop.blocks.sort(key=_index)
    return loops


def _gather_edges(c: Context, loop: Loop) -> None:
    header, latches = loop.header, set(loop.latches)
    places = range(len(header.predecessors))
    outside = [place for place in places if header.predecessors[place] not in latches]
    inside = [place for place in places if header.predecessors[place] in latches]
    if len(outside) > 1 or header.predecessors[outside[0]].values[-1].op is not op.JUMP:
        cfg.gather(c, header, outside)
    if len(inside) > 1:
        cfg.gather(c, header, inside)


def _index(block: Block) -> int:
    return block.index


def preheader(loop: Loop) -> Block:
    return loop.header.predecessors[0]


def is_invariant(c: Context, loop: Loop, value: Value) -> bool:
    return value.op.family == op.LEAF or not c.loops().contains(loop, value.block)


def always_run(c: Context, loop: Loop) -> set[Value]:
    """Return the loads, calls and other effects that entering a loop is certain to lead to."""
    found: set[Value] = set()
    for block in loop.blocks:
        is_certain = c.tree().dominates(block, loop.latches[0])
        for value in block.values:
            if is_certain and (value.op.has_effect or value.op is op.LOAD):
                found.add(value)
            if has_other_effects(value) and not c.program.effects(value).always_returns:
                return found
        for successor in block.successors:
            if successor.index <= block.index or c.loops().innermost[successor.index] is not loop:
                return found
    return found
