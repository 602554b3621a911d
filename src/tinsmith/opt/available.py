"""Tracks what memory is known to hold, along a walk that visits predecessors first."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.opt import cfg
from tinsmith.opt.analysis.aliases import Aliases, Place
from tinsmith.opt.analysis.effects import Effects
from tinsmith.opt.analysis.loop_writes import find_writes
from tinsmith.opt.context import Context
from tinsmith.opt.values import resolved

_MOST_FACTS: Final = 32  # at one point; the oldest is forgotten
_DEEPEST_MERGE: Final = 4
_MOST_PREDECESSORS: Final = 8  # of a block that merges different values


@final
class _Fact:
    """Either a value is at hand, or each predecessor of `block` has a fact to make a phi from."""

    def __init__(self, place: Place, type: Type, value: Value | None, block: Block) -> None:
        self.place = place
        self.type = type
        self.value = value
        self.block = block
        self.sources = _NO_FACTS
        self.depth = 0


_NO_FACTS: Final[list[_Fact]] = []


@final
class Available:
    def __init__(self, c: Context) -> None:
        self._c = c
        self.aliases = Aliases(c)
        self._writes = find_writes(c, self.aliases) if c.has_cycles else {}
        self._at_end = [_NO_FACTS] * len(c.function.blocks)
        self._facts: list[_Fact] = []

    def enter(self, block: Block) -> None:
        sources = [source for source in block.predecessors if source.index < block.index]
        facts: list[_Fact] = []
        if len(sources) == 1:
            facts = list(self._at_end[sources[0].index])
        elif sources:
            facts = self._merge(block, sources)
        if facts and len(sources) < len(block.predecessors):
            loop = self._c.loops().innermost[block.index]
            if loop is None or loop.header is not block:
                facts = []
            elif len(sources) + len(loop.latches) < len(block.predecessors):
                facts = []
            else:
                writes = self._writes[loop]
                facts = [fact for fact in facts if not writes.may_change(fact.place)]
        self._facts = self._at_end[block.index] = facts

    def load(self, load: Value) -> Value | None:
        """Return what a load would give, or else remember it. This may emit conversions."""
        place = self.aliases.place(load)
        for fact in reversed(self._facts):
            if fact.place.covers(place):
                if fact.type is load.type:
                    return self._value_of(fact)
                if _is_plain(fact.type) and _is_plain(load.type):
                    return self._part_of(fact, place, load.type)
        self._add(_Fact(place, load.type, load, load.block))
        return None

    def write(self, access: Value) -> None:
        place, facts = self.aliases.place(access), self._facts
        kept = 0
        for fact in facts:
            if not fact.place.may_overlap(place):
                facts[kept] = fact
                kept += 1
        del facts[kept:]
        if access.op is op.STORE and access.flags == 0:
            self._add(_Fact(place, access.args[1].type, access.args[1], access.block))

    def apply(self, effects: Effects) -> None:
        if self._facts and effects.writes():
            self._facts[:] = [f for f in self._facts if not f.place.may_be_written_by(effects)]

    def _add(self, fact: _Fact) -> None:
        if len(self._facts) == _MOST_FACTS:
            self._facts.pop(0)
        self._facts.append(fact)

    def _merge(self, block: Block, sources: list[Block]) -> list[_Fact]:
        can_merge = len(sources) == len(block.predecessors) <= _MOST_PREDECESSORS
        facts: list[_Fact] = []
        for first in self._at_end[sources[0].index]:
            found: list[_Fact] = []
            differs, depth = False, 0
            for source in sources:
                match = _find(self._at_end[source.index], first)
                if match is None:
                    break
                found.append(match)
                differs, depth = differs or match is not first, max(depth, match.depth)
            if len(found) < len(sources):
                continue
            if not differs:
                facts.append(first)
            elif can_merge and depth < _DEEPEST_MERGE and not first.type.is_exotic:
                fact = _Fact(first.place, first.type, None, block)
                fact.sources, fact.depth = found, depth + 1
                facts.append(fact)
        return facts

    def _value_of(self, fact: _Fact) -> Value:
        value = fact.value
        if value is None:
            values = [self._value_of(source) for source in fact.sources]
            value = fact.value = cfg.merged(self._c, fact.block, values)
            fact.depth = 0
        return resolved(value)

    def _part_of(self, fact: _Fact, place: Place, type: Type) -> Value:
        c = self._c
        whole = c.convert(op.BITCAST, self._value_of(fact), types.integer_type(fact.place.size))
        shifted = c.binary_with(op.LSHR, whole, 8 * (place.offset - fact.place.offset))
        part = c.convert(op.TRUNC, shifted, types.integer_type(place.size))
        return c.convert(op.BITCAST, part, type)


def _find(facts: list[_Fact], wanted: _Fact) -> _Fact | None:
    for fact in facts:
        if fact.type is wanted.type and fact.place.equals(wanted.place):
            return fact
    return None


def _is_plain(type: Type) -> bool:
    return not type.is_exotic and type is not types.I1
