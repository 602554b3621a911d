"""Send an edge straight on, when it settles the branch of the small block that it leads to.

    b1: jump b3                          b1: jump b4
    b2: jump b3                          b2: jump b5
    b3: %x = phi b1: 1, b2: 0     =>
        %c = ne %x, 0
        branch %c, b4, b5

The header of a loop is left alone, since going around it would give the loop a second entry.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value, constant
from tinsmith.opt import cfg, copying, ssa
from tinsmith.opt.analysis.conditions import UNDECIDED, Conditions, known_truth
from tinsmith.opt.analysis.evaluation import evaluate
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.compares import is_never_null
from tinsmith.opt.simplify.walk import successor_for
from tinsmith.opt.values import is_number, phis

_LARGEST: Final = 10  # instructions that are copied, for each way out
_LARGEST_FOR_SIZE: Final = 2
_MOST_VALUES: Final = 40
_MOST_SUCCESSORS: Final = 64
_DEPTH: Final = 4


def thread_jumps(c: Context) -> bool:
    candidates = [block for block in c.function.blocks if _is_candidate(c, block)]
    if not candidates:
        return False
    conditions = Conditions(c)
    plans: dict[Block, dict[Block, list[int]]] = {}
    for block in candidates:
        own_phis = phis(block)
        for place in range(len(block.predecessors)):
            target = successor_for(block, _key_from(c, conditions, block, own_phis, place))
            if target is not None:
                plans.setdefault(block, {}).setdefault(target, []).append(place)
    if not plans or not ssa.is_affordable(c):
        return False
    copying.isolate(c, [[block] for block in plans])
    for block, plan in plans.items():
        for target, places in plan.items():
            c.jump(copying.copy_for_edge(c, cfg.gather(c, block, places), block), target)
    return True


def _is_candidate(c: Context, block: Block) -> bool:
    end = block.values[-1]
    if len(block.predecessors) < 2 or (end.op is not op.BRANCH and end.op is not op.SWITCH):
        return False
    if len(block.successors) > _MOST_SUCCESSORS:
        return False
    if len(block.values) > _MOST_VALUES or cfg.is_header(block) or not copying.can_copy(block):
        return False
    size = copying.size_of([block]) - copying.cost(end)
    return size <= (_LARGEST_FOR_SIZE if c.for_size else _LARGEST)


def _key_from(
    c: Context, conditions: Conditions, block: Block, own_phis: list[Value], place: int
) -> Value:
    """Return what a block's terminator tests, as a constant if one edge into it says which."""
    known = {phi: phi.args[place] for phi in own_phis}
    key = evaluate(c, block.values[-1].args[0], known, _DEPTH)
    if key.op is op.CONST or key.type is not types.I1:
        return key
    guard = conditions.on_edge(block.predecessors[place], block)
    truth = known_truth(key, guard)
    if truth == UNDECIDED and key.op.family == op.INTEGER_COMPARE:
        a, b = known.get(key.args[0], key.args[0]), known.get(key.args[1], key.args[1])
        if is_number(b, 0) and is_never_null(a) and (key.op is op.EQ or key.op is op.NE):
            truth = int(key.op is op.NE)
        else:
            truth = conditions.decide(key.op, a, b, guard)
    return key if truth == UNDECIDED else constant(types.I1, truth)
