"""Checks that a value is computed on every path to each of its uses.

Later jumps only add paths, so a path that avoids the definition now is a mistake for good. Those
are reported at the call. The rest can be known only when the function is finished.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir.dominators import DominatorTree
from tinsmith.ir.function import Block, Function, Value

_MAX_STEPS: Final = 64  # up the tree at one call; what lies further waits for the end


@final
class Use:
    def __init__(self, operation: str, value: Value, block: Block, position: int) -> None:
        self.operation = operation
        self.value = value
        self.block = block
        self.position = position


@final
class Dominance:
    def __init__(self, function: Function) -> None:
        self._function = function
        self._uses: list[Use] = []
        # Dominators along the forward jumps of the first `_known` blocks. A block that is its
        # own dominator here is the entry, or too deep to follow.
        self._parents: dict[Block, Block] = {}
        self._known = 0

    def admits(self, use: Use) -> bool:
        """Note a use outside its value's block, and return False if it is wrong already."""
        self._uses.append(use)
        self._follow_jumps(use.block.index)
        home, block = use.value.block, use.block
        for _ in range(_MAX_STEPS):
            parent = self._parents.get(block, block)
            if block.index <= home.index or parent is block:
                break
            block = parent
        return block.index > home.index or block is home

    def first_wrong_use(self) -> Use | None:
        """For when the function is finished and pruned."""
        tree = DominatorTree(self._function) if self._uses else None
        for use in self._uses:
            home = use.value.block
            if tree is not None and use.block.entries and use.block.index:
                if not (home.entries and tree.dominates(home, use.block)):
                    return use
        return None

    def _follow_jumps(self, end: int) -> None:
        parents = self._parents
        for index in range(self._known, end):
            block = self._function.blocks[index]
            if index == 0 or block in parents:
                for successor in block.successors:
                    if not 0 <= successor.index <= index:
                        other = parents.get(successor, block)
                        parents[successor] = self._common(block, other) or successor
        self._known = max(self._known, end)

    def _common(self, a: Block, b: Block) -> Block | None:
        for _ in range(_MAX_STEPS):
            if a is b:
                return a
            if a.index < b.index:
                a, b = b, a
            a = self._parents.get(a, a)
        return None
