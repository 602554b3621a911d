"""Dominators and loops of random graphs, against their definitions."""

import random

import pytest

from tinsmith import cg
from tinsmith.ir import graph
from tinsmith.ir.dominators import DominatorTree
from tinsmith.ir.function import Block, Function
from tinsmith.ir.loops import Loops


def random_function(seed):
    chance = random.Random(seed)
    function = Function(cg.Module().string(""), cg.Signature(cg.VOID, []))
    function.blocks = [Block(function) for _ in range(chance.randint(2, 14))]
    for index, block in enumerate(function.blocks):
        block.index = index
        block.successors = chance.choices(function.blocks[1:], k=chance.choice([0, 1, 2, 2, 2, 3]))
    graph.find_predecessors(function)
    return function


def reached(starts, neighbours, avoiding):
    found, waiting = set(), list(starts)
    while waiting:
        block = waiting.pop()
        if block is not avoiding and block not in found:
            found.add(block)
            waiting += getattr(block, neighbours)
    return found


@pytest.mark.parametrize("first_seed", range(0, 1000, 250))
def test_dominators_and_loops_are_as_defined(first_seed):
    for seed in range(first_seed, first_seed + 250):
        function = random_function(seed)
        blocks, tree = function.blocks, DominatorTree(function)
        live = reached(blocks[:1], "successors", None)
        bodies = {}
        for a in live:
            dominated = live - reached(blocks[:1], "successors", a)
            assert {b for b in live if tree.dominates(a, b)} == dominated
            if latches := dominated & set(a.predecessors):
                bodies[a] = {a} | reached(latches, "predecessors", a) & live
        loops = Loops(function, tree)
        assert {x.header: {b for b in blocks if loops.contains(x, b)} for x in loops.all} == bodies
        for block in live:
            assert loops.depth(block) == sum(block in body for body in bodies.values())
