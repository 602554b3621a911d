"""Editing the control-flow graph.

A pass changes `successors` as it likes. Where an edge is new and its target has phis, it appends a
predecessor and an operand to each phi. It never removes any: `normalize` does, for all at once.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, NO_BLOCKS, Block, Value
from tinsmith.opt.context import Context
from tinsmith.opt.values import phis, same

# More than these are looked up in a table, and none of them may be appended a second time.
FEW_PREDECESSORS: Final = 64
_FEW_SUCCESSORS: Final = 64


def normalize(c: Context) -> None:
    """Drop what cannot be reached, sort the blocks, and bring predecessors and phis up to date."""
    old = c.function.blocks
    order = _reverse_postorder(old)
    for block in old:
        if block.entries == 0:
            block.values, block.index = [], -1
            block.successors = block.predecessors = NO_BLOCKS
            if block.symbol is not None:
                block.values.append(c.make(op.UNREACHABLE, types.VOID, NO_ARGS, block))
                order.append(block)
    known = [block.predecessors for block in order]
    for index, block in enumerate(order):
        block.index, block.predecessors = index, []
        block.entries += int(block.symbol is not None)
    c.has_cycles = False
    for block in order:
        for successor in block.successors:
            found = successor.predecessors
            if not found or found[-1] is not block:
                found.append(block)
                if successor.index <= block.index:
                    c.has_cycles = True
    places = [0] * len(order)
    for block in order:
        if known[block.index] and not _are_same(known[block.index], block.predecessors):
            _reorder_phis(block, known[block.index], places)
    c.function.blocks = order
    c.is_reshaped = False
    c.forget_analyses()


def _reverse_postorder(blocks: list[Block]) -> list[Block]:
    """Count `entries` too. A block's first successor comes first, where there is a choice."""
    for block in blocks:
        block.entries = 0
    order: list[Block] = []
    blocks[0].entries = 1
    path, cursors = [blocks[0]], [len(blocks[0].successors)]
    while path:
        cursor = cursors[-1] - 1
        if cursor < 0:
            order.append(path.pop())
            cursors.pop()
            continue
        cursors[-1] = cursor
        successor = path[-1].successors[cursor]
        successor.entries += 1
        if successor.entries == 1:
            path.append(successor)
            cursors.append(len(successor.successors))
    order.reverse()
    return order


def _are_same(a: list[Block], b: list[Block]) -> bool:
    if len(a) != len(b):
        return False
    index = 0
    while index < len(a) and a[index] is b[index]:
        index += 1
    return index == len(a)


def _reorder_phis(block: Block, known: list[Block], places: list[int]) -> None:
    """If a predecessor was appended a second time, the later entry counts."""
    for place, predecessor in enumerate(known):
        if predecessor.index >= 0:
            places[predecessor.index] = place
    for phi in phis(block):
        phi.args = [phi.args[places[predecessor.index]] for predecessor in block.predecessors]


def place_of(c: Context, predecessor: Block, block: Block) -> int:
    """Return which operand of a block's phis comes from a predecessor."""
    sources = block.predecessors
    place = len(sources) - 1
    if len(sources) > FEW_PREDECESSORS and sources[place] is not predecessor:
        places = c.places.get(block)
        if places is None or predecessor not in places:
            places = c.places[block] = {source: index for index, source in enumerate(sources)}
        return places[predecessor]
    while sources[place] is not predecessor:
        place -= 1
    return place


def redirect(c: Context, block: Block, old: Block, new: Block) -> None:
    """Lead a block's edges to one successor to a new block instead."""
    successors = block.successors
    if len(successors) <= _FEW_SUCCESSORS:
        for index, successor in enumerate(successors):
            if successor is old:
                successors[index] = new
        return
    ways = c.ways.get(block)
    if ways is None:
        ways = c.ways[block] = {}
        for index, successor in enumerate(successors):
            ways.setdefault(successor, []).append(index)
    ways[new] = ways.pop(old, [])
    for index in ways[new]:
        successors[index] = new


def is_header(block: Block) -> bool:
    """Say whether an edge leads back to a block, which holds for some block of every cycle."""
    for predecessor in block.predecessors:
        if predecessor.index >= block.index:
            return True
    return False


def gather(c: Context, block: Block, places: list[int]) -> Block:
    """Lead some of the edges into a block through a new one, and return that."""
    new = c.new_block()
    c.position = block.values[-1].position
    new.predecessors = [block.predecessors[place] for place in places]
    for phi in phis(block):
        phi.args.append(merged(c, new, [phi.args[place] for place in places]))
    for predecessor in new.predecessors:
        redirect(c, predecessor, block, new)
    block.predecessors.append(new)
    c.jump(new, block)
    return new


def merged(c: Context, block: Block, values: list[Value]) -> Value:
    """Return what is one of `values` for each predecessor of a block."""
    for value in values:
        if not same(value, values[0]):
            return c.phi(block, value.type, values)
    return values[0]


def hand_over(c: Context, block: Block, successors: list[Block], heir: Block) -> None:
    """Let another block have the successors that a block had."""
    heir.successors = successors
    for successor in dict.fromkeys(successors):
        successor.predecessors[place_of(c, block, successor)] = heir


def separate_labels(c: Context) -> None:
    """Let nothing else lead where the indirect jump does, since its edges cannot be split."""
    for block in list(c.function.blocks):
        if block.values[-1].op is not op.INDIRECT_JUMP:
            continue
        block.successors = list(dict.fromkeys(block.successors))
        for index, label in enumerate(block.successors):
            if len(label.predecessors) > 1:
                landing = block.successors[index] = c.new_block()
                landing.symbol, label.symbol = label.symbol, None
                label.predecessors[place_of(c, block, label)] = landing
                c.position = label.values[0].position
                c.jump(landing, label)
