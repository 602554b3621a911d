"""Finds the natural loops of a function, and how they nest, in close to linear time."""

from __future__ import annotations

from typing import final

from tinsmith.ir.dominators import DominatorTree
from tinsmith.ir.function import Block, Function


@final
class Loop:
    """`blocks` are its own, header first, and leave out those of the loops inside it."""

    def __init__(self, header: Block, latches: list[Block]) -> None:
        self.header = header
        self.latches = latches
        self.blocks = [header]
        self.children: list[Loop] = []
        self.parent: Loop | None = None
        self.depth = 1
        self._first = 0  # with `_count`, its run in a preorder of the nest
        self._count = 1
        self._outermost: Loop | None = None  # a shortcut, while the nest is being found

    def encloses(self, other: Loop | None) -> bool:
        """Say whether a loop is this one, or inside it."""
        return other is not None and self._first <= other._first < self._first + self._count


@final
class Loops:
    """Needs `predecessors`. A cycle with several entries is not a loop. Inner loops come first."""

    def __init__(self, function: Function, tree: DominatorTree) -> None:
        self.all: list[Loop] = []
        self.innermost: list[Loop | None] = [None] * len(function.blocks)  # by block index
        for index in reversed(tree.preorder):
            header = function.blocks[index]
            latches = [
                block
                for block in header.predecessors
                if tree.reaches(block) and tree.dominates(header, block)
            ]
            if latches:
                self._collect(Loop(header, latches), tree)
        self._number()

    def contains(self, loop: Loop, block: Block) -> bool:
        return loop.encloses(self.innermost[block.index])

    def depth(self, block: Block) -> int:
        loop = self.innermost[block.index]
        return 0 if loop is None else loop.depth

    def _collect(self, loop: Loop, tree: DominatorTree) -> None:
        self.all.append(loop)
        self.innermost[loop.header.index] = loop
        waiting = list(loop.latches)
        while waiting:
            block = waiting.pop()
            inner = self.innermost[block.index]
            if inner is not None:
                inner = _outermost(inner)
                if inner is not loop:
                    inner.parent = inner._outermost = loop
                    loop.children.append(inner)
                    loop._count += inner._count
                    waiting.extend(inner.header.predecessors)
            elif tree.reaches(block):
                self.innermost[block.index] = loop
                loop.blocks.append(block)
                waiting.extend(block.predecessors)

    def _number(self) -> None:
        top = 0
        for loop in reversed(self.all):
            loop._outermost = None
            if loop.parent is None:
                loop._first = top
                top += loop._count
            first = loop._first + 1
            for child in loop.children:
                child._first, child.depth = first, loop.depth + 1
                first += child._count


def _outermost(loop: Loop) -> Loop:
    root = loop
    while root._outermost is not None:
        root = root._outermost
    while loop._outermost is not None:
        outer = loop._outermost
        loop._outermost = root
        loop = outer
    return root
