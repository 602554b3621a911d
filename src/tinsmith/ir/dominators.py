"""Dominators, by the semi-NCA algorithm of Georgiadis and Tarjan. Nothing here recurses."""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir.function import Block, Function

UNREACHED: Final = -1
_FEW_BLOCKS: Final = 1000


def immediate_dominators(function: Function) -> list[int]:
    """Return the index of each block's nearest dominator.

    The entry has its own index, and a block that the entry does not lead to has UNREACHED.
    """
    order, parents, predecessors = _search(function)
    count = len(order)
    semi, best, ancestors = list(range(count)), list(range(count)), list(parents)
    for node in range(count - 1, 0, -1):
        for predecessor in predecessors[node]:
            if predecessor > node:
                _compress(predecessor, node, ancestors, best, semi)
                predecessor = semi[best[predecessor]]
            semi[node] = min(semi[node], predecessor)
    result = [UNREACHED] * len(function.blocks)
    for node in range(count):
        while parents[node] > semi[node]:
            parents[node] = parents[parents[node]]
        result[order[node]] = order[parents[node]]
    return result


def _search(function: Function) -> tuple[list[int], list[int], list[list[int]]]:
    """Number the blocks depth first. Return each number's block, parent and predecessors."""
    numbers = [UNREACHED] * len(function.blocks)
    order: list[int] = []
    parents: list[int] = []
    predecessors: list[list[int]] = []
    waiting, sources = [function.blocks[0]], [0]
    while waiting:
        block, source = waiting.pop(), sources.pop()
        if numbers[block.index] == UNREACHED:
            numbers[block.index] = len(order)
            for successor in block.successors:
                waiting.append(successor)
                sources.append(len(order))
            order.append(block.index)
            parents.append(source)
            predecessors.append([])
        predecessors[numbers[block.index]].append(source)
    return order, parents, predecessors


def _compress(node: int, done: int, ancestors: list[int], best: list[int], semi: list[int]) -> None:
    """Shorten a path through the nodes after `done`, keeping the one with the least `semi`."""
    path = []
    while ancestors[node] > done:
        path.append(node)
        node = ancestors[node]
    for node in reversed(path):
        ancestor = ancestors[node]
        if semi[best[ancestor]] < semi[best[node]]:
            best[node] = best[ancestor]
        ancestors[node] = ancestors[ancestor]


def _by_iterating(blocks: list[Block]) -> list[int]:
    """The algorithm of Cooper, Harvey and Kennedy is quicker, but may be quadratic."""
    parents = [UNREACHED] * len(blocks)
    parents[0] = 0
    changed = True
    while changed:
        changed = False
        for block in blocks:
            common = UNREACHED
            for predecessor in block.predecessors:
                other = predecessor.index
                if parents[other] == UNREACHED:
                    continue
                while common != UNREACHED and common != other:
                    if common > other:
                        common = parents[common]
                    else:
                        other = parents[other]
                common = other
            if common != UNREACHED and common != parents[block.index]:
                parents[block.index], changed = common, True
    return parents


@final
class DominatorTree:
    """`is_sorted` promises blocks in reverse postorder, each with its `predecessors`."""

    def __init__(self, function: Function, is_sorted: bool = False) -> None:
        if is_sorted and len(function.blocks) <= _FEW_BLOCKS:
            self.parents = _by_iterating(function.blocks)
        else:
            self.parents = immediate_dominators(function)
        self.children: list[list[int]] = [[] for _ in self.parents]
        for index, parent in enumerate(self.parents):
            if index and parent != UNREACHED:
                self.children[parent].append(index)
        # In preorder, a block's descendants are the run that follows it.
        self._first = [UNREACHED] * len(self.parents)
        self._sizes = [1] * len(self.parents)
        self.preorder: list[int] = []
        waiting = [0]
        while waiting:
            index = waiting.pop()
            self._first[index] = len(self.preorder)
            self.preorder.append(index)
            for child in self.children[index]:
                waiting.append(child)
        for place in range(len(self.preorder) - 1, 0, -1):
            index = self.preorder[place]
            self._sizes[self.parents[index]] += self._sizes[index]

    def reaches(self, block: Block) -> bool:
        return self._first[block.index] != UNREACHED

    def dominates(self, a: Block, b: Block) -> bool:
        """Say whether every path to `b` passes `a`, which is true if there is no such path."""
        first, inner = self._first[a.index], self._first[b.index]
        if inner == UNREACHED:
            return True
        return first != UNREACHED and first <= inner < first + self._sizes[a.index]
