"""Write out the rounds of a small loop that runs a known, small number of times.

    b1: %i = phi b0: 0, b1: %j           call @f(0)
        call @f(%i)               =>     call @f(1)
        %j = add %i, 1
        %c = slt %j, 2
        branch %c, b1, b2

The count is found by running the loop's test on constants.
"""

from __future__ import annotations

from typing import Final

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.ir.loops import Loop
from tinsmith.opt import copying, ssa
from tinsmith.opt.analysis.evaluation import evaluate
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import preheader, shaped_loops
from tinsmith.opt.simplify.walk import successor_for
from tinsmith.opt.values import phis

_MOST_ROUNDS: Final = 16
_LARGEST: Final = 160  # instructions, in all the rounds
_LARGEST_WITH_BRANCHES: Final = 80
_GROWTH: Final = 4000  # in one function
_DEPTH: Final = 5


def unroll_loops(c: Context) -> bool:
    counts: dict[Loop, int] = {}
    growth = 0
    for loop in shaped_loops(c):
        if loop.children or not all(copying.can_copy(block) for block in loop.blocks):
            continue
        size = max(copying.size_of(loop.blocks) - 3, 1)  # the counting goes away
        limit = _LARGEST if len(loop.blocks) == 1 else _LARGEST_WITH_BRANCHES
        count = _count_rounds(c, loop, 1 if c.for_size else min(limit // size, _MOST_ROUNDS))
        if count and growth < _GROWTH:
            counts[loop] = count
            growth += size * count
    if not counts or not ssa.is_affordable(c):
        return False
    copying.isolate(c, [loop.blocks for loop in counts])
    for loop, count in counts.items():
        _write_out(c, loop, count)
    return True


def _count_rounds(c: Context, loop: Loop, limit: int) -> int:
    """Return 0 if the latch is not known to leave the loop within the limit."""
    header, latch = loop.header, loop.latches[0]
    if latch.values[-1].op is not op.BRANCH:
        return 0
    known = {phi: phi.args[0] for phi in phis(header) if phi.args[0].op is op.CONST}
    for count in range(1, limit + 1):
        target = successor_for(latch, evaluate(c, latch.values[-1].args[0], known, _DEPTH))
        if target is None:
            break
        if target is not header:
            return 0 if c.loops().contains(loop, target) else count
        following = {phi: evaluate(c, phi.args[1], known, _DEPTH) for phi in known}
        known = {phi: value for phi, value in following.items() if value.op is op.CONST}
    return 0


def _write_out(c: Context, loop: Loop, count: int) -> None:
    header, latch, previous = loop.header, loop.latches[0], preheader(loop)
    exit = latch.successors[1 if latch.successors[0] is header else 0]
    incoming: dict[Value, Value] = {phi: phi.args[0] for phi in phis(header)}
    for _ in range(count):
        values = dict(incoming)
        copies = copying.copy_blocks(c, loop.blocks, values)
        copies[header].predecessors = [previous]
        c.jump(previous, copies[header])
        previous = copies[latch]
        incoming = {phi: values.get(phi.args[1], phi.args[1]) for phi in incoming}
    c.jump(previous, exit)
