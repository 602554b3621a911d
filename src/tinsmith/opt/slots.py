"""Keeps a function's tree of slots right as slots come and go."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import LOCAL, NO_ARGS, Function, Slot, Value, slot_of

_AFFORDABLE_LOSS: Final = 512  # bytes
_MOST_CHAINED: Final = 200


def add(function: Function, size: int, align: int, parent: Slot | None, name: str) -> Value:
    slot = Slot(size, align, parent, name)
    function.slots.append(slot)
    return Value(op.SLOT, types.PTR, NO_ARGS, 0, slot, function.blocks[0])


def copy_into(function: Function, slots: list[Slot], root: Slot | None) -> dict[Slot, Value]:
    """Give a function a copy of a tree of slots, and return each copy's address."""
    addresses: dict[Slot, Value] = {}
    for slot in slots:
        parent = root if slot.parent is None else slot_of(addresses[slot.parent])
        address = addresses[slot] = add(function, slot.size, slot.align, parent, slot.name)
        slot_of(address).kind = slot.kind
    return addresses


def make_own(function: Function) -> None:
    """Stop sharing slots with the module's IR. Each slot then has a single leaf."""
    shared, function.slots = function.slots, []
    addresses = copy_into(function, shared, None)
    for block in function.blocks:
        for value in block.values:
            args = value.args
            for index in range(len(args)):
                if args[index].op is op.SLOT:
                    args[index] = addresses.get(slot_of(args[index]), args[index])


def drop_unused(function: Function) -> None:
    if not function.slots:
        return
    used: set[Slot] = set()
    for block in function.blocks:
        for value in block.values:
            for arg in value.args:
                if arg.op is op.SLOT:
                    used.add(slot_of(arg))
    keep_only(function, used)


def keep_only(function: Function, kept: set[Slot]) -> None:
    for slot in function.slots:
        if slot.parent is not None and slot.parent not in kept:
            slot.parent = slot.parent.parent
    function.slots = [slot for slot in function.slots if slot in kept]


def chain(slots: list[Slot]) -> Slot | None:
    """Let no two of some slots share space. Return the last, whose children overlap none."""
    last: Slot | None = None
    for slot in slots:
        if slot.kind == LOCAL:
            slot.parent = last
            last = slot
    return last


def can_chain(slots: list[Slot]) -> bool:
    """Say whether little space is lost if no two of some slots share any."""
    if len(slots) > _MOST_CHAINED:
        return False
    return sum([slot.size for slot in slots]) - extent(slots) <= _AFFORDABLE_LOSS


def extent(slots: list[Slot]) -> int:
    """Return about how many bytes some slots need, given that they share."""
    depths: dict[Slot, int] = {}
    deepest = 0
    for slot in slots:
        depth = depths[slot] = slot.size + (0 if slot.parent is None else depths[slot.parent])
        deepest = max(deepest, depth)
    return deepest
