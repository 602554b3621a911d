"""Turns the reads and writes of variables into values and phis.

Any pass that needs phis placed says what it means with variables, and leaves the rest to this. A
phi may go wherever the iterated dominance frontier of the writes is (Cytron et al., 1991), but is
made only when some read turns out to reach it.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir.function import Block, Value, constant
from tinsmith.opt.context import Context
from tinsmith.opt.values import READ, WRITE, delete, replace

_FRONTIER_BUDGET: Final = 2_000_000  # entries; a ladder of n gotos has n * n / 2
_NONE: Final[list[int]] = []


def is_affordable(c: Context) -> bool:
    """A pass asks this before it makes any variable."""
    count = len(c.function.blocks)
    return count * count <= _FRONTIER_BUDGET or bool(_frontiers(c, _FRONTIER_BUDGET))


def construct(c: Context) -> None:
    """A variable that is read before it is written holds zero."""
    reads: list[list[Value]] = [[] for _ in c.variables]  # of what an earlier block wrote
    writes: list[list[Value]] = [[] for _ in c.variables]  # the last in each block
    every_write: list[Value] = []
    for block in c.function.blocks:
        for value in block.values:
            if value.op is WRITE:
                every_write.append(value)
                known = writes[value.imm]
                if known and known[-1].block is block:
                    known[-1] = value
                else:
                    known.append(value)
            elif value.op is READ:
                known = writes[value.imm]
                if known and known[-1].block is block:
                    replace(value, known[-1].args[0])
                else:
                    reads[value.imm].append(value)
    placer: _Placer | None = None
    for variable in range(len(reads)):
        if reads[variable]:
            placer = placer or _Placer(c)
            placer.connect(variable, writes[variable], reads[variable])
    for value in every_write:
        delete(value)
    c.variables = []


def _frontiers(c: Context, budget: int) -> list[list[int]]:
    """Return nothing if there are more entries than a budget other than 0."""
    parents = c.tree().parents
    frontiers = [_NONE] * len(parents)
    for block in c.function.blocks:
        if len(block.predecessors) < 2:
            continue
        for predecessor in block.predecessors:
            runner = predecessor.index
            while runner != parents[block.index]:
                if frontiers[runner] is _NONE:
                    frontiers[runner] = []
                elif frontiers[runner][-1] == block.index:
                    break
                frontiers[runner].append(block.index)
                runner = parents[runner]
                budget -= 1
                if budget == 0:
                    return []
    return frontiers


@final
class _Site:
    """What is known of one block. Each fact holds for the variable whose number is beside it."""

    def __init__(self, block: Block, frontier: list[int], filler: Value) -> None:
        self.block = block
        self.frontier = frontier
        self.merges = -1
        self.writes = -1
        self.written = filler
        self.receives = -1
        self.received = filler


@final
class _Placer:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._parents = c.tree().parents
        frontiers = _frontiers(c, 0)
        self._sites = [_Site(b, frontiers[b.index], b.values[-1]) for b in c.function.blocks]
        self._unfilled: list[Value] = []

    def connect(self, variable: int, writes: list[Value], reads: list[Value]) -> None:
        waiting: list[_Site] = []
        for write in writes:
            site = self._sites[write.block.index]
            site.writes, site.written = variable, write.args[0]
            waiting.append(site)
        while waiting:
            for index in waiting.pop().frontier:
                site = self._sites[index]
                if site.merges != variable:
                    site.merges = variable
                    waiting.append(site)
        for read in reads:
            self._c.position = read.position
            replace(read, self._at_start(variable, read.block.index))
        while self._unfilled:
            phi = self._unfilled.pop()
            for predecessor in phi.block.predecessors:
                site = self._sites[predecessor.index]
                if site.writes == variable:
                    phi.args.append(site.written)
                else:
                    phi.args.append(self._at_start(variable, predecessor.index))

    def _at_start(self, variable: int, start: int) -> Value:
        """Climb the dominator tree to a write or a phi, and note the answer along the way."""
        index = start
        while True:
            site = self._sites[index]
            if site.receives == variable:
                value = site.received
                break
            if site.merges == variable:
                value = self._c.phi(site.block, self._c.variables[variable], [])
                self._unfilled.append(value)
                break
            if index == 0:
                value = constant(self._c.variables[variable], 0)
                break
            above = self._sites[self._parents[index]]
            if above.writes == variable:
                value = above.written
                break
            index = self._parents[index]
        while True:
            site = self._sites[start]
            site.receives, site.received = variable, value
            if start == index:
                return value
            start = self._parents[start]
