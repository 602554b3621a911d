"""Join a block to the one jump that leads to it, and go around blocks that do nothing.

b0: branch %c, b1, b2            b0: branch %c, b3, b2
b1: jump b3               =>     b2: call @f()
b2: call @f()                        call @g()
    jump b4                          jump b3
b4: call @g()
    jump b3
"""

from __future__ import annotations

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_BLOCKS, Block, Value
from tinsmith.opt import cfg
from tinsmith.opt.context import Context
from tinsmith.opt.values import phis, replace, resolved, same


def clean_up_blocks(c: Context) -> bool:
    if len(c.function.blocks) > 1:
        _merge_chains(c)
        _bypass_empty_blocks(c)
    return c.is_reshaped


def _merge_chains(c: Context) -> None:
    blocks = c.function.blocks
    homes = list(blocks)
    for block in blocks:
        while block.successors and block.values[-1].op is op.JUMP:
            follower = block.successors[0]
            if len(follower.predecessors) != 1 or follower.symbol is not None:
                break
            block.values.pop()
            for value in follower.values:
                if value.op is op.PHI:
                    replace(value, value.args[0])
                else:
                    value.block = block
                    block.values.append(value)
            block.successors, follower.successors = follower.successors, NO_BLOCKS
            follower.predecessors = NO_BLOCKS
            homes[follower.index] = block
            c.is_reshaped = True
    if c.is_reshaped:
        for block in blocks:
            block.predecessors = [homes[predecessor.index] for predecessor in block.predecessors]


def _bypass_empty_blocks(c: Context) -> None:
    blocks = c.function.blocks
    targets = list(blocks)  # where an edge to each block goes instead
    changed = False
    for block in reversed(blocks):
        if targets[block.index] is block:
            for predecessor in block.predecessors:
                if _is_empty(predecessor):
                    changed |= _absorb_predecessors(block, targets)
                    break
    if not changed:
        return
    c.is_reshaped = True
    for block in blocks:
        successors = block.successors
        for index in range(len(successors)):
            while targets[successors[index].index] is not successors[index]:
                successors[index] = targets[successors[index].index]


def _is_empty(block: Block) -> bool:
    values = block.values
    if values[-1].op is not op.JUMP or block.index == 0 or block.symbol is not None:
        return False
    return len(values) == 1 or values[-2].op is op.PHI


def _absorb_predecessors(block: Block, targets: list[Block]) -> bool:
    """An empty predecessor's phis have no other users than this block's, unless it dominates it.

    That takes a label that has an address, and so was not joined to it, or else a loop, whose
    single ways in and back are worth keeping anyway.
    """
    predecessors, own_phis = block.predecessors, phis(block)
    places = {predecessor: place for place, predecessor in enumerate(predecessors)}
    is_loop, changed = cfg.is_header(block), False
    place = -1
    while place + 1 < len(predecessors):
        place += 1
        empty = predecessors[place]
        if targets[empty.index] is not empty or not _is_empty(empty) or cfg.is_header(empty):
            continue
        is_preheader = empty.index < block.index and len(empty.predecessors[0].successors) > 1
        if is_loop and (is_preheader or len(empty.predecessors) > 1):
            continue
        if len(empty.values) > 1 and (is_loop or block.symbol is not None):
            continue
        if _conflicts(empty, place, own_phis, places):
            continue
        for index, source in enumerate(empty.predecessors):
            if source not in places:
                places[source] = len(predecessors)
                predecessors.append(source)
                for phi in own_phis:
                    phi.args.append(_through(phi.args[place], empty, index))
        targets[empty.index] = block
        changed = True
    return changed


def _conflicts(empty: Block, place: int, own_phis: list[Value], places: dict[Block, int]) -> bool:
    """Two edges from one block cannot bring different values."""
    for index, source in enumerate(empty.predecessors):
        other = places.get(source, -1)
        if other >= 0:
            for phi in own_phis:
                if not same(resolved(phi.args[other]), _through(phi.args[place], empty, index)):
                    return True
    return False


def _through(value: Value, block: Block, place: int) -> Value:
    value = resolved(value)
    return resolved(value.args[place]) if value.op is op.PHI and value.block is block else value
