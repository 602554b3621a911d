"""Replace a branch over a little arithmetic with selects, and two tests of a range with one.

    b0: branch %c, b1, b2
    b1: %y = neg %x                      %y = neg %x
        jump b2                   =>     %z = select %c, %y, %x
    b2: %z = phi b0: %x, b1: %y

Floats are selected only as a minimum or a maximum, which machines have instructions for.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.opt import cfg, copying
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.compares import can_combine
from tinsmith.opt.values import is_pure, phis, same

_MOST_WORK: Final = 5  # instructions that always run afterwards, the selects included
_MOST_SELECTS: Final = 2


def make_selects(c: Context) -> bool:
    changed = False
    for block in reversed(c.function.blocks):
        if block.values[-1].op is op.BRANCH and block.successors[0] is not block.successors[1]:
            changed |= _join_tests(c, block, 0) or _join_tests(c, block, 1) or _convert(c, block)
    return changed


def _join_tests(c: Context, block: Block, side: int) -> bool:
    """The successor on one side only tests the same value, and may go to the other successor."""
    second, shared = block.successors[side], block.successors[1 - side]
    if len(second.values) != 2 or len(second.predecessors) != 1 or second.symbol is not None:
        return False
    branch, test, end = block.values[-1], second.values[0], second.values[1]
    if end.op is not op.BRANCH or end.args[0] is not test or not can_combine(branch.args[0], test):
        return False
    if shared not in second.successors or len(shared.predecessors) > cfg.FEW_PREDECESSORS:
        return False
    here, there = cfg.place_of(c, block, shared), cfg.place_of(c, second, shared)
    if not all(same(phi.args[here], phi.args[there]) for phi in phis(shared)):
        return False
    c.at_end(block, test)
    first = c.unary(op.NOT, branch.args[0]) if side else branch.args[0]
    opcode = op.negated(test.op) if second.successors[0] is shared else test.op
    branch.args[0] = c.binary(op.AND, first, c.binary(opcode, test.args[0], test.args[1]))
    block.successors = [second, shared]
    c.jump(second, second.successors[1 if second.successors[0] is shared else 0])
    return True


def _is_arm(block: Block) -> bool:
    if len(block.predecessors) != 1 or block.symbol is not None:
        return False
    return block.values[-1].op is op.JUMP and len(block.values) <= _MOST_WORK + 3


def _convert(c: Context, block: Block) -> bool:
    arms = [successor for successor in block.successors if _is_arm(successor)]
    if len(arms) == 2 and arms[0].successors[0] is not arms[1].successors[0]:
        return False
    if not arms:
        return False
    join = arms[0].successors[0]
    if len(arms) == 1 and join not in block.successors:
        return False
    if len(join.predecessors) > cfg.FEW_PREDECESSORS:
        return False
    condition = block.values[-1].args[0]
    places = [cfg.place_of(c, block if way is join else way, join) for way in block.successors]
    if not _pays(condition, arms, phis(join), places):
        return False
    c.at_end(block, block.values[-1])
    for arm in arms:
        for value in arm.values[:-1]:
            c.put(value)
        del arm.values[:-1]
    join.predecessors.append(block)
    for phi in phis(join):
        a, b = phi.args[places[0]], phi.args[places[1]]
        phi.args.append(a if same(a, b) else c.emit(op.SELECT, phi.type, [condition, a, b]))
    c.jump(block, join)
    return True


def _pays(condition: Value, arms: list[Block], join_phis: list[Value], places: list[int]) -> bool:
    selects = 0
    for phi in join_phis:
        a, b = phi.args[places[0]], phi.args[places[1]]
        if same(a, b):
            continue
        selects += 1
        if phi.type.is_exotic or (
            phi.type.kind == types.FLOAT and not _is_extreme(condition, a, b)
        ):
            return False
    work = selects
    for arm in arms:
        for value in arm.values[:-1]:
            if not is_pure(value) or value.type.kind >= types.FLOAT or value.type.is_exotic:
                return False
            if value.op.is_rare and value.op is not op.SELECT:
                return False
            if any(arg.type.kind >= types.FLOAT for arg in value.args):
                return False
            work += 3 if value.op is op.MUL else copying.cost(value)
    return selects <= _MOST_SELECTS and work <= _MOST_WORK


def _is_extreme(condition: Value, a: Value, b: Value) -> bool:
    if condition.op is not op.OLT:
        return False
    x, y = condition.args[0], condition.args[1]
    return (same(x, a) and same(y, b)) or (same(x, b) and same(y, a))
