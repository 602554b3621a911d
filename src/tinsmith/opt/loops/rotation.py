"""Test at the bottom of a loop, and once before it, so that a round takes one branch.

    b1: %i = phi b0: 0, b2: %j           b0: %d = slt 0, %n
        %c = slt %i, %n                      branch %d, b2, b3
        branch %c, b2, b3         =>     b2: %i = phi b0: 0, b2: %j
    b2: %j = add %i, 1                       %j = add %i, 1
        jump b1                              %c = slt %j, %n
                                             branch %c, b2, b3

The body is then certain to run when the loop is entered, which lets loads be moved out of it.
"""

from __future__ import annotations

from typing import Final

from tinsmith.ir import opcodes as op
from tinsmith.ir.loops import Loop
from tinsmith.opt import cfg, copying, ssa
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import preheader, shaped_loops

_LARGEST_HEADER: Final = 20
_LARGEST_FOR_SIZE: Final = 2


def rotate_loops(c: Context) -> bool:
    loops = [loop for loop in shaped_loops(c) if _tests_at_top(c, loop)]
    if not loops or not ssa.is_affordable(c):
        return False
    tops = {
        loop: successor
        for loop in loops
        for successor in loop.header.successors
        if c.loops().contains(loop, successor)
    }
    copying.isolate(c, [[loop.header] for loop in loops])
    for loop in loops:
        guard = copying.copy_for_edge(c, preheader(loop), loop.header)
        cfg.gather(c, tops[loop], [cfg.place_of(c, guard, tops[loop])])  # the new preheader
    return True


def _tests_at_top(c: Context, loop: Loop) -> bool:
    header, latch, loops = loop.header, loop.latches[0], c.loops()
    if header.values[-1].op is not op.BRANCH or not copying.can_copy(header):
        return False
    if all(loops.contains(loop, successor) for successor in header.successors):
        return False
    if latch is header or (len(latch.values) == 1 and header in latch.predecessors):
        return False
    if len(latch.successors) > 1:
        return False
    return copying.size_of([header]) <= (_LARGEST_FOR_SIZE if c.for_size else _LARGEST_HEADER)
