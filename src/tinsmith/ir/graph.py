"""Walks over a function's control-flow graph. None of them recurses."""

from __future__ import annotations

from tinsmith.ir.function import VOLATILE, Block, Function, Value
from tinsmith.ir.opcodes import LEAF


def prune(function: Function) -> None:
    """Drop unreachable blocks and unused values, number the blocks and count their entries."""
    count_entries(function)
    blocks: list[Block] = []
    lost_far_use = False
    for block in function.blocks:
        if block.entries:
            block.index = len(blocks)
            blocks.append(block)
        else:
            for value in block.values:
                lost_far_use |= _forget(value)
            block.values.clear()
            block.successors = []
    function.blocks = blocks
    for block in reversed(blocks):
        lost_far_use |= _drop_unused(block)
    if lost_far_use:
        count_uses(function)


def count_entries(function: Function) -> None:
    """The way into the function counts as an entry, and so does having one's address taken."""
    waiting: list[Block] = []
    for block in function.blocks:
        block.entries = 0
        if block.symbol is not None or not waiting:
            block.entries = 1
            waiting.append(block)
    while waiting:
        for successor in waiting.pop().successors:
            successor.entries += 1
            if successor.entries == 1:
                waiting.append(successor)


def _drop_unused(block: Block) -> bool:
    dropped = lost_far_use = False
    for value in reversed(block.values):
        if _is_unused(value):
            lost_far_use |= _forget(value)
            dropped = True
    if dropped:
        block.values = [value for value in block.values if not _is_unused(value)]
    return lost_far_use


def _is_unused(value: Value) -> bool:
    return value.uses == 0 and not value.op.has_effect and not value.flags & VOLATILE


def _forget(value: Value) -> bool:
    """Say whether an operand is from another block, and so may no longer cross blocks."""
    is_far = False
    for arg in value.args:
        arg.uses -= 1
        is_far |= arg.block is not value.block and arg.op.family != LEAF
    return is_far


def count_uses(function: Function) -> None:
    """Bring `uses` and `crosses_blocks` up to date after operands were changed."""
    for block in function.blocks:
        for value in block.values:
            value.uses = 0
            value.crosses_blocks = False
    for block in function.blocks:
        for value in block.values:
            for arg in value.args:
                arg.uses += 1
                if arg.block is not block:
                    arg.crosses_blocks = True


def reverse_postorder(function: Function) -> list[Block]:
    """Return every block, each after those that dominate it."""
    order: list[Block] = []
    visited = [False] * len(function.blocks)
    for root in function.blocks:
        if visited[root.index] or (root.index and root.symbol is None):
            continue
        visited[root.index] = True
        finished = []
        path, cursors = [root], [0]
        while path:
            successors, cursor = path[-1].successors, cursors[-1]
            if cursor == len(successors):
                finished.append(path.pop())
                cursors.pop()
                continue
            cursors[-1] = cursor + 1
            successor = successors[cursor]
            if not visited[successor.index]:
                visited[successor.index] = True
                path.append(successor)
                cursors.append(0)
        finished.reverse()
        order.extend(finished)
    return order


def find_predecessors(function: Function) -> None:
    """Give every block its predecessors, in a function that has no phis yet."""
    for block in function.blocks:
        block.predecessors = []
    for block in function.blocks:
        for successor in block.successors:
            known = successor.predecessors
            if not known or known[-1] is not block:
                known.append(block)
