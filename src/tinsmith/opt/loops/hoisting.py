"""Compute before a loop what is the same in every round.

    b1: %n = load @size                  b0: %n = load @size
        %m = mul %n, 3            =>         %m = mul %n, 3
        ...                              b1: ...

What could fault moves only if the loop was certain to get to it. A value that is moved holds a
register all through the loop, so a large loop keeps what it runs only on some paths.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, signature_of
from tinsmith.ir.loops import Loop
from tinsmith.opt.analysis.aliases import Aliases
from tinsmith.opt.analysis.loop_writes import Writes, find_writes
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import always_run, is_invariant, preheader, shaped_loops
from tinsmith.opt.values import has_constant, is_pure

_SMALL_LOOP: Final = 120  # values
_MOST_LEVELS: Final = 8  # of loops that one value is taken out of


def hoist_invariants(c: Context) -> bool:
    loops = shaped_loops(c)
    if not loops:
        return False
    hoister = _Hoister(c)
    heights: dict[Loop, int] = {}
    for loop in loops:
        heights[loop] = 1 + max([heights[child] for child in loop.children], default=0)
        if heights[loop] <= _MOST_LEVELS:
            hoister.hoist(loop)
    return hoister.changed


@final
class _Hoister:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._aliases: Aliases | None = None
        self._writes: dict[Loop, Writes] = {}
        self._certain: set[Value] = set()
        self.changed = False
        for loop in c.loops().all:
            if any(_may_read(value) for block in loop.blocks for value in block.values):
                self._aliases = aliases = Aliases(c)
                self._writes = find_writes(c, aliases)
                break

    def hoist(self, loop: Loop) -> None:
        c, outside = self._c, preheader(loop)
        self._certain = always_run(c, loop)
        is_small = sum([len(block.values) for block in loop.blocks]) <= _SMALL_LOOP
        moved: list[Value] = []
        for block in loop.blocks:
            is_hot = is_small or c.tree().dominates(block, loop.latches[0])
            for value in block.values:
                if self._can_move(loop, value) and (is_hot or value.op is op.CALL):
                    moved.append(value)
                    value.block = outside
        if not moved:
            return
        homes = {value: block for block in loop.blocks for value in block.values}
        wanted: set[Value] = set()
        for value in reversed(moved):
            if value in wanted or not _is_free(value):
                wanted.update(value.args)
            else:
                value.block = homes[value]
        c.block = outside
        for value in moved:
            if value.block is outside:
                c.put(value)
                self.changed = True
        for block in loop.blocks:
            block.values = [value for value in block.values if value.block is block]

    def _can_move(self, loop: Loop, value: Value) -> bool:
        for arg in value.args:
            if not is_invariant(self._c, loop, arg):
                return False
        if is_pure(value):
            return True
        if value.op.family == op.INTEGER_BINARY:
            divisor = value.args[1]
            is_safe = divisor.op is op.CONST and divisor.imm > 0 and not value.type.is_exotic
            return is_safe or value in self._certain
        aliases = self._aliases
        if aliases is None or not _may_read(value):
            return False
        writes = self._writes[loop]
        if value.op is op.LOAD:
            place = aliases.place(value)
            return (value in self._certain or place.is_readable()) and not writes.may_change(place)
        effects = self._c.program.effects(value)
        if effects.writes() or any(type.is_aggregate for type in signature_of(value).params):
            return False
        if effects.reads and (writes.places or writes.effects.writes()):
            return False
        is_harmless = len(value.args) == 1 and self._c.program.library_name(value) != ""
        return is_harmless or (effects.always_returns and value in self._certain)


def _may_read(value: Value) -> bool:
    return value.op is op.CALL or (value.op is op.LOAD and value.flags == 0)


def _is_free(value: Value) -> bool:
    """Say whether a value costs nothing where it is, as part of an address or of a branch."""
    opcode = value.op
    if opcode.family == op.INTEGER_COMPARE or opcode.family == op.FLOAT_COMPARE:
        return True
    return opcode is op.TRUNC or has_constant(value, op.PTRADD)
