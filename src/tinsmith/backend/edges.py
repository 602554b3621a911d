"""Prepares a function's edges to carry the copies of phis, and the allocator's moves."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.ir import graph
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Block, Function, Value, private_slot
from tinsmith.ir.opcodes import Opcode


def has_phis(block: Block) -> bool:
    return block.values[0].op is op.PHI


def demote_phis(function: Function, target: Target, only: Type | None = None) -> None:
    """Turn phis into slots: each predecessor stores, and the phi becomes a load."""
    changed = False
    for block in function.blocks:
        phis = (
            [value for value in block.values if value.op is op.PHI] if has_phis(block) else NO_ARGS
        )
        for phi in phis:
            if only is None or phi.type is only:
                slot = _new_slot(function, target.size_of(phi.type))
                for index, predecessor in enumerate(block.predecessors):
                    _before_end(
                        function, predecessor, op.STORE, types.VOID, [slot, phi.args[index]]
                    )
                phi.op, phi.args, changed = op.LOAD, [slot], True
        if changed and phis and only is not None:
            block.values[: len(phis)] = sorted(phis, key=lambda value: value.op is not op.PHI)
    if changed:
        graph.count_uses(function)


def join_indirect_jumps(function: Function, target: Target) -> None:
    """Send every computed goto through one, so that there is only one edge to each label.

    The jumps to it are turned back into copies of it once registers have been given out.
    """
    sources = [block for block in function.blocks if block.values[-1].op is op.INDIRECT_JUMP]
    if len(sources) < 2:
        return
    demote_phis(function, target)
    slot, hub = _new_slot(function, target.pointer_size), _jump_block(function, sources[0])
    jump = hub.values[0]
    jump.op, jump.args = op.INDIRECT_JUMP, [_before_end(function, hub, op.LOAD, types.PTR, [slot])]
    hub.successors = list(sources[0].successors)
    for block in sources:
        jump = block.values[-1]
        _before_end(function, block, op.STORE, types.VOID, [slot, jump.args[0]])
        jump.op, jump.args, block.successors = op.JUMP, NO_ARGS, [hub]
    graph.count_uses(function)
    graph.prune(function)
    graph.find_predecessors(function)


def split_critical_edges(function: Function) -> None:
    """Leave every edge either ending a plain jump, or alone in leading to a block without phis."""
    detours: dict[tuple[int, int], Block] = {}
    for block in list(function.blocks):
        if len(block.predecessors) < 2 and not has_phis(block):
            continue
        for index, source in enumerate(block.predecessors):
            end = source.values[-1]
            if end.op is not op.JUMP:
                detour = detours[source.index, block.index] = _jump_block(function, block)
                detour.values[0].position = end.position
                detour.predecessors = [source]
                block.predecessors[index] = detour
                if end.op is op.INDIRECT_JUMP:
                    detour.symbol, block.symbol = block.symbol, None
    if detours:
        for block in function.blocks:
            if block.values[-1].op is not op.JUMP:
                block.successors = [
                    detours.get((block.index, s.index), s) for s in block.successors
                ]


def _new_slot(function: Function, size: int) -> Value:
    slot = private_slot(size, min(size & -size, 16))
    function.slots.append(slot)
    return Value(op.SLOT, types.PTR, NO_ARGS, 0, slot, function.blocks[0])


def _new_value(
    function: Function, block: Block, opcode: Opcode, type: Type, args: list[Value]
) -> Value:
    value = Value(opcode, type, args, 0, None, block)
    value.index = function.value_count
    function.value_count += 1
    return value


def _before_end(
    function: Function, block: Block, opcode: Opcode, type: Type, args: list[Value]
) -> Value:
    value = _new_value(function, block, opcode, type, args)
    value.position = block.values[-1].position
    block.values.insert(len(block.values) - 1, value)
    return value


def _jump_block(function: Function, target: Block) -> Block:
    block = Block(function)
    block.index, block.entries, block.successors = len(function.blocks), 1, [target]
    block.values.append(_new_value(function, block, op.JUMP, types.VOID, NO_ARGS))
    function.blocks.append(block)
    return block
