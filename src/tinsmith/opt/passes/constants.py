"""Find the values that are constant because the code that would change them never runs.

    b1: %x = phi b0: 0, b3: %y
        %c = ne %x, 0
        branch %c, b2, b3            =>      %x and %y are 0, and b2 is never entered
    b2: jump b3
    b3: %y = phi b1: %x, b2: 1

This is conditional constant propagation (Wegman and Zadeck, 1991), by rounds instead of lists of
users. Without a cycle, `simplify` finds all that it would.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.opt.analysis.evaluation import can_fold, fold
from tinsmith.opt.context import Context
from tinsmith.opt.simplify.walk import successor_for
from tinsmith.opt.values import has_constant, phis, replace, same

_ROUNDS: Final = 8  # after which nothing is concluded


def propagate_constants(c: Context) -> bool:
    if not c.has_cycles or not any(_starts_constant(block) for block in c.function.blocks):
        return False
    solver = _Solver(c)
    for _ in range(_ROUNDS):
        if solver.run_round():
            break
    else:
        return False
    changed = False
    for block in c.function.blocks:
        for value in block.values:
            known = solver.known[value.index]
            if known is not None and known is not value:
                replace(value, known)
                changed = True
    return changed


def _starts_constant(block: Block) -> bool:
    """Say whether a loop has a phi that is constant at first, and is not plainly a counter."""
    if len(block.predecessors) < 2 or block.predecessors[-1].index < block.index:
        return False
    for phi in phis(block):
        if phi.args[0].op.family == op.LEAF and not has_constant(phi.args[-1], op.ADD):
            return True
    return False


@final
class _Solver:
    def __init__(self, c: Context) -> None:
        self._c = c
        # For each value: nothing yet, a leaf, or the value itself once it is seen to vary.
        self.known: list[Value | None] = [None] * c.function.value_count
        self._is_reached = [False] * len(c.function.blocks)
        self._is_reached[0] = True
        self._only_exit: list[Block | None] = [None] * len(c.function.blocks)

    def run_round(self) -> bool:
        """Return whether nothing has changed."""
        is_stable = True
        for block in self._c.function.blocks:
            if not self._is_reached[block.index]:
                continue
            for value in block.values:
                old = self.known[value.index]
                if old is not value:
                    new = self._compute(value)
                    if old is None or not same(old, new):
                        self.known[value.index] = new if old is None else value
                        is_stable = False
            end, exit = block.values[-1], None
            if end.op is op.BRANCH or end.op is op.SWITCH:
                exit = successor_for(block, self._operand(end.args[0]))
            self._only_exit[block.index] = exit
            for successor in block.successors:
                if exit is None or successor is exit:
                    self._is_reached[successor.index] = True
        return is_stable

    def _operand(self, value: Value) -> Value:
        known = None if value.op.family == op.LEAF else self.known[value.index]
        return value if known is None else known

    def _compute(self, value: Value) -> Value:
        if can_fold(value):
            a, b = self._operand(value.args[0]), self._operand(value.args[-1])
            folded = fold(self._c, value, a, b)
            return value if folded is None else folded
        if value.op is not op.PHI:
            return value
        common = value
        for place, source in enumerate(value.block.predecessors):
            exit = self._only_exit[source.index]
            if self.known[source.values[-1].index] is not None and exit in (None, value.block):
                arg = self._operand(value.args[place])
                if arg.op.family != op.LEAF or (common is not value and not same(arg, common)):
                    return value
                common = arg
        return common
