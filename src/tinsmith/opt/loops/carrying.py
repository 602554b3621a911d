"""Carry in a value, around a loop, a place in memory that the loop both loads and stores.

    b1: %a = load @sum                   b0: %s = load @sum
        %b = add %a, %x           =>     b1: %a = phi b0: %s, b1: %b
        store @sum, %b                       %b = add %a, %x
        branch %c, b1, b2                    branch %c, b1, b2
                                         b2: store @sum, %b

Nothing else in the loop may write the place. The stores stay where they are if something else may
read it, or if the loop might have ended without one: another thread could tell the difference.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Block, Value
from tinsmith.ir.loops import Loop
from tinsmith.opt import cfg, slots, ssa
from tinsmith.opt.analysis.aliases import (
    LOCAL,
    Aliases,
    Place,
    has_other_effects,
    is_plain_access,
)
from tinsmith.opt.analysis.effects import Effects
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import always_run, is_invariant, preheader, shaped_loops
from tinsmith.opt.values import READ, WRITE, accessed_type

_MOST_BLOCKS: Final = 200  # in a loop and those inside it
_MOST_ACCESSES: Final = 300
_MOST_CARRIED: Final = 8
_MOST_EXITS: Final = 8


@final
class _Access:
    def __init__(self, value: Value, place: Place, writes: bool) -> None:
        self.value = value
        self.place = place
        self.writes = writes


@final
class _Body:
    """All that a loop and those inside it do to memory."""

    def __init__(self, c: Context, aliases: Aliases, loop: Loop, blocks: list[Block]) -> None:
        self.loop = loop
        self.accesses: list[_Access] = []
        self.effects = Effects()
        self.exits: list[tuple[Block, Block]] = []
        self.certain = always_run(c, loop)
        for block in blocks:
            for value in block.values:
                if has_other_effects(value):
                    self.effects.include(c.program.effects(value))
                elif is_plain_access(value):
                    self.accesses.append(_Access(value, aliases.place(value), value.op.has_effect))
                    if value.op is op.MEMCPY or value.op is op.MEMMOVE:
                        self.accesses.append(_Access(value, aliases.place(value, 1), False))
            for successor in dict.fromkeys(block.successors):
                if not c.loops().contains(loop, successor):
                    self.exits.append((block, successor))


@final
class _Carrier:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._kept: dict[Value, int] = {}  # stores that stay, each with its variable
        self._late: dict[tuple[Block, Block], list[tuple[Place, int, Value]]] = {}

    def carry(self, body: _Body) -> None:
        seen: list[Place] = []
        count = 0
        for access in body.accesses:
            place = access.place
            if access.value.op is not op.STORE or not is_invariant(self._c, body.loop, place.base):
                continue
            if count < _MOST_CARRIED and not any(place.equals(other) for other in seen):
                seen.append(place)
                count += int(self._try(body, place, access.value))

    def _try(self, body: _Body, place: Place, store: Value) -> bool:
        c, type = self._c, accessed_type(store)
        if type.is_exotic or store in self._kept or place.may_be_written_by(body.effects):
            return False
        own: list[Value] = []
        is_watched = place.may_be_read_by(body.effects) or not body.effects.always_returns
        for access in body.accesses:
            value = access.value
            if value.op is READ or value.op is WRITE or not access.place.may_overlap(place):
                continue
            is_scalar = (value.op is op.LOAD or value.op is op.STORE) and value.flags == 0
            if is_scalar and access.place.equals(place) and accessed_type(value) is type:
                own.append(value)
            elif access.writes:
                return False
            else:
                is_watched = True
        if not (place.is_readable() or any(value in body.certain for value in own)):
            return False
        sinks = not is_watched and self._can_sink(body, place, own)
        if not sinks and all(value.op is op.STORE for value in own):
            return False
        variable = c.variable(type)
        c.at_end(preheader(body.loop), store)
        c.write(variable, c.emit(op.LOAD, type, [place.base], place.offset))
        for exit in body.exits if sinks else []:
            self._late.setdefault(exit, []).append((place, variable, store))
        for value in own:
            if value.op is op.LOAD:
                value.op, value.args, value.imm = READ, NO_ARGS, variable
            elif sinks:
                value.op, value.args, value.imm = WRITE, [value.args[1]], variable
            else:
                self._kept[value] = variable
        return True

    def _can_sink(self, body: _Body, place: Place, own: list[Value]) -> bool:
        """A slot whose life ends in the loop may have given its space to another by the exit."""
        if not 0 < len(body.exits) <= _MOST_EXITS:
            return False
        if any(target.symbol is not None for _, target in body.exits):
            return False
        if not any(value.op is op.STORE and value in body.certain for value in own):
            return False
        return place.origin.kind != LOCAL or slots.can_chain(self._c.function.slots)

    def finish(self) -> None:
        c = self._c
        for block in dict.fromkeys([store.block for store in self._kept]):
            for value in c.rewrite(block):
                if value in self._kept:
                    c.write(self._kept[value], value.args[1])
                block.values.append(value)
        for (source, target), stores in self._late.items():
            landing = cfg.gather(c, target, [cfg.place_of(c, source, target)])
            for place, variable, store in stores:
                c.at_end(landing, store)
                c.emit(op.STORE, types.VOID, [place.base, c.read(variable)], place.offset)
                if place.origin.kind == LOCAL:
                    slots.chain(c.function.slots)


def carry_memory(c: Context) -> bool:
    loops = shaped_loops(c)
    if not any(_stores_to_one_place(c, loop) for loop in loops) or not ssa.is_affordable(c):
        return False
    nests: dict[Loop, list[Block]] = {}
    for loop in loops:
        if all(child in nests for child in loop.children):
            blocks = loop.blocks + [block for child in loop.children for block in nests[child]]
            if len(blocks) <= _MOST_BLOCKS:
                nests[loop] = blocks
    aliases, carrier = Aliases(c), _Carrier(c)
    for loop in reversed(loops):
        if loop in nests:
            body = _Body(c, aliases, loop, nests[loop])
            if len(body.accesses) <= _MOST_ACCESSES:
                carrier.carry(body)
    carrier.finish()
    return len(c.variables) > 0


def _stores_to_one_place(c: Context, loop: Loop) -> bool:
    for block in loop.blocks:
        for value in block.values:
            if value.op is op.STORE and is_invariant(c, loop, value.args[0]):
                return True
    return False
