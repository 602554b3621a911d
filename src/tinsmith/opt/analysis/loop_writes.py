"""What each loop may write, summed up in bounded space."""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir import opcodes as op
from tinsmith.ir.loops import Loop
from tinsmith.opt.analysis.aliases import (
    ANY_SIZE,
    Aliases,
    Place,
    has_other_effects,
    is_plain_access,
)
from tinsmith.opt.analysis.effects import Effects
from tinsmith.opt.context import Context

_MOST_PLACES: Final = 48


@final
class Writes:
    def __init__(self) -> None:
        self.places: list[Place] = []  # past the limit, they stand for everything
        self.effects = Effects()  # of its calls and the like

    def may_change(self, place: Place) -> bool:
        """The place's base has to come from outside the loop."""
        if len(self.places) > _MOST_PLACES or place.may_be_written_by(self.effects):
            return True
        for written in self.places:
            if written.may_overlap(place):
                return True
        return False

    def add(self, place: Place) -> None:
        for known in self.places:
            if known.origin is place.origin and (known.size == ANY_SIZE or known.covers(place)):
                return
        if len(self.places) <= _MOST_PLACES:
            self.places.append(place)

    def include(self, inner: Writes) -> None:
        self.effects.include(inner.effects)
        if len(inner.places) > _MOST_PLACES:  # merged with others, they might no longer be too many
            self.places = list(inner.places)
            return
        for place in inner.places:
            self.add(place)


def find_writes(c: Context, aliases: Aliases) -> dict[Loop, Writes]:
    loops = c.loops()
    found: dict[Loop, Writes] = {}
    for loop in loops.all:
        writes = found[loop] = Writes()
        for child in loop.children:
            writes.include(found[child])
        for block in loop.blocks:
            for value in block.values:
                if has_other_effects(value):
                    writes.effects.include(c.program.effects(value))
                elif value.op.has_effect and is_plain_access(value):
                    place = aliases.place(value)
                    if place.base.op.family != op.LEAF and loops.contains(loop, place.base.block):
                        place.size = ANY_SIZE
                    writes.add(place)
    return found
