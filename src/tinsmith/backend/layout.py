"""Guesses how often each block runs, and puts the blocks in order.

A block follows those that dominate it, each loop stays in one piece, the likelier way out of a
branch falls through, and what leads only to a trap or a cold call goes last.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.backend.instructions import BlockPlan, LoopSpan
from tinsmith.ir import graph
from tinsmith.ir import opcodes as op
from tinsmith.ir.dominators import DominatorTree
from tinsmith.ir.function import CALL_HINTS, Block, Function, symbol_of
from tinsmith.ir.loops import Loop, Loops

_ROUNDS: Final = 8.0  # that a loop is taken to run
_MAX_WEIGHT: Final = 1e9
_RAREST: Final = 1 / 64  # of its loop's rounds, for a block that is not cold
_COLD: Final = 1 / 1024
_COLD_CALL: Final = CALL_HINTS["cold"]


@final
class _Flow:
    """The lists go by block index."""

    def __init__(self, function: Function) -> None:
        self.tree = DominatorTree(function)
        self.loops = Loops(function, self.tree)
        self.order = graph.reverse_postorder(function)
        self.ranks = [0] * len(self.order)
        for rank, block in enumerate(self.order):
            self.ranks[block.index] = rank
        self.is_cold = [False] * len(self.order)
        self.weights = [0.0] * len(self.order)

    def goes_forward(self, source: Block, target: Block) -> bool:
        return self.ranks[source.index] < self.ranks[target.index]


def arrange(function: Function, reorder: bool) -> list[BlockPlan]:
    """Order and number the blocks, and return what the later passes should know about each."""
    if len(function.blocks) == 1:
        return [BlockPlan([], [], 1.0)]
    flow = _Flow(function)
    _find_cold_blocks(flow)
    _estimate_weights(flow)
    order = _place_blocks(flow) if reorder else flow.order
    old_indexes = [block.index for block in order]
    old_blocks, function.blocks = function.blocks, order
    for index, block in enumerate(order):
        block.index = index

    plans: list[BlockPlan] = []
    spans: dict[Loop | None, LoopSpan] = {}
    for block in order:
        old = old_indexes[block.index]
        successors, predecessors = _indexes(block.successors), _indexes(block.predecessors)
        plan = BlockPlan(successors, predecessors, flow.weights[old])
        plans.append(plan)
        loop = flow.loops.innermost[old]
        if loop is None or flow.is_cold[old] or not reorder:
            continue
        if block is loop.header:
            entry = old_blocks[flow.tree.parents[old]].index
            spans[loop] = LoopSpan(block.index, entry, spans.get(loop.parent))
            plan.starts_inner_loop = not loop.children
        plan.loop = spans.get(loop)
        if plan.loop is not None:
            plan.loop.last = block.index
    for plan in plans:
        for way, source in enumerate(plan.predecessors):
            plans[source].way_in = way
    for span in reversed(list(spans.values())):
        if span.parent is not None:
            span.parent.last = max(span.parent.last, span.last)
    return plans


def _indexes(blocks: list[Block]) -> list[int]:
    return [block.index for block in blocks]


def _find_cold_blocks(flow: _Flow) -> None:
    is_cold = flow.is_cold
    for block in reversed(flow.order):
        end = block.values[-1].op
        is_doomed = end is op.UNREACHABLE or end is op.TRAP or len(block.successors) > 0
        for successor in block.successors:
            is_doomed = is_doomed and is_cold[successor.index]
        is_cold[block.index] = is_doomed or _calls_cold_function(block)
    if is_cold[0]:  # as in a `main` that ends with `exit`
        flow.is_cold = [False] * len(is_cold)
        return
    for block in flow.order:
        if block.predecessors and not is_cold[block.index]:
            is_cold[block.index] = True
            for source in block.predecessors:
                if flow.goes_forward(source, block) and not is_cold[source.index]:
                    is_cold[block.index] = False


def _calls_cold_function(block: Block) -> bool:
    for value in block.values:
        if value.op is op.CALL and block.index:
            callee = value.args[0]
            attributes = symbol_of(callee).attributes if callee.op is op.SYMBOL else ()
            if value.flags & _COLD_CALL or "cold" in attributes or "noreturn" in attributes:
                return True
    return False


def _estimate_weights(flow: _Flow) -> None:
    weights = flow.weights
    weights[0] = 1.0
    for block in flow.order:
        loop = flow.loops.innermost[block.index]
        is_header = loop is not None and block is loop.header
        outer = loop.parent if loop is not None and is_header else loop
        most = 1.0 if outer is None else weights[outer.header.index]
        least = most * (_COLD if flow.is_cold[block.index] else _RAREST)
        weight = max(min(weights[block.index], most), least)
        weights[block.index] = weight = min(weight * _ROUNDS, _MAX_WEIGHT) if is_header else weight
        total = 0.0
        for way in range(len(block.successors)):
            total += _share(flow, block, way)
        for way, successor in enumerate(block.successors):
            if flow.goes_forward(block, successor):
                weights[successor.index] += weight * _share(flow, block, way) / total


def _share(flow: _Flow, block: Block, way: int) -> float:
    """Return how likely one way out of a block is, beside the others."""
    target, loop, end = block.successors[way], flow.loops.innermost[block.index], block.values[-1]
    if flow.is_cold[target.index]:
        return _COLD
    if loop is not None and not flow.loops.contains(loop, target):
        return 1 / (_ROUNDS - 1)
    if end.op is op.BRANCH:
        test = end.args[0]
        if test.op is (op.EQ if way == 0 else op.NE):
            return 0.4 if test.args[0].type is types.PTR else 0.7
    return 1.0


def _place_blocks(flow: _Flow) -> list[Block]:
    """Place a block once all that jump forward to it are placed, the latest and likeliest first."""
    waits = [0] * len(flow.order)
    for block in flow.order:
        for successor in block.successors:
            waits[successor.index] += int(flow.goes_forward(block, successor))
    ready: dict[Loop | None, list[Block]] = {loop: [] for loop in flow.loops.all}
    ready[None] = [block for block in reversed(flow.order) if not waits[block.index]]
    hot: list[Block] = []
    cold: list[Block] = []
    loop: Loop | None = None
    while loop is not None or ready[None]:
        if loop is not None and not ready[loop]:
            loop = loop.parent
            continue
        block = ready[loop].pop()
        (cold if flow.is_cold[block.index] else hot).append(block)
        loop = flow.loops.innermost[block.index]
        for successor in _unlikeliest_first(flow, block):
            if flow.goes_forward(block, successor):
                waits[successor.index] -= 1
                if not waits[successor.index]:
                    home = flow.loops.innermost[successor.index]
                    if home is not None and home.header is successor:
                        home = home.parent
                    ready[home].append(successor)
    return hot + cold


def _unlikeliest_first(flow: _Flow, block: Block) -> list[Block]:
    successors = block.successors
    if len(successors) < 2:
        return successors
    if len(successors) > 2:
        return successors[::-1]
    first, second = _share(flow, block, 0), _share(flow, block, 1)
    prefers_first = first > second or (
        first == second and successors[0].index < successors[1].index
    )
    return successors[::-1] if prefers_first else successors
