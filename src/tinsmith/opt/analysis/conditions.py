"""What the branches that lead to a block say about values there."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt.analysis.bits import possible_bits, signed_width
from tinsmith.opt.context import Context
from tinsmith.opt.values import resolved, same

UNDECIDED: Final = -1
_REACH: Final = 12  # guards that are consulted

# The outcomes that each compare accepts: 1 for less, 2 for equal and 4 for greater.
_OUTCOMES: Final = {
    **{op.EQ: 2, op.NE: 5, op.SLT: 1, op.SLE: 3, op.SGT: 4, op.SGE: 6},
    **{op.ULT: 1, op.ULE: 3, op.UGT: 4, op.UGE: 6},
}


@final
class Guard:
    """A condition that is known to have gone one way, and the guard outside it."""

    def __init__(self, condition: Value, holds: bool, outer: Guard | None) -> None:
        self.condition = condition
        self.holds = holds
        self.outer = outer

    def relation(self, value: Value) -> Opcode | None:
        """Return the compare that holds between a value and `other(value)`, if there is one."""
        condition = resolved(self.condition)
        if condition.op.family != op.INTEGER_COMPARE:
            return None
        if resolved(condition.args[0]) is value:
            opcode = condition.op
        elif resolved(condition.args[1]) is value:
            opcode = op.swapped(condition.op)
        else:
            return None
        return opcode if self.holds else op.negated(opcode)

    def other(self, value: Value) -> Value:
        args = resolved(self.condition).args
        return resolved(args[1] if resolved(args[0]) is value else args[0])


@final
class Conditions:
    def __init__(self, c: Context) -> None:
        parents = c.tree().parents
        self._guards: list[Guard | None] = [None] * len(parents)
        for block in c.function.blocks:
            if len(block.predecessors) == 1:
                self._guards[block.index] = self.on_edge(block.predecessors[0], block)
            elif block.predecessors:
                self._guards[block.index] = self._guards[parents[block.index]]

    def at(self, block: Block) -> Guard | None:
        return self._guards[block.index]

    def on_edge(self, source: Block, target: Block) -> Guard | None:
        outer, end, successors = self._guards[source.index], source.values[-1], source.successors
        if end.op is not op.BRANCH or successors[0] is successors[1]:
            return outer
        return Guard(end.args[0], successors[0] is target, outer)

    def bounds(self, value: Value, guard: Guard | None, depth: int) -> tuple[int, int]:
        """Return the least and the most that an integer of 8 bits or more can be, with a sign."""
        value = resolved(value)
        if value.op is op.CONST:
            return value.imm, value.imm
        low, high = 0, possible_bits(value)
        if high < 0:
            low = -1 << (signed_width(value) - 1)
            high = ~low
        if depth:
            least, most = self._from_operands(value, guard, depth - 1)
            if fits(value, least, most):
                low, high = max(low, least), min(high, most)
        return self._guarded(value, guard, low, high, depth)

    def arithmetic(self, value: Value, guard: Guard | None, depth: int) -> tuple[int, int]:
        """Return the bounds that an `add`, `sub`, `mul` or `shl` would have if it did not wrap."""
        a, b = self.bounds(value.args[0], guard, depth)
        x, y = self.bounds(value.args[1], guard, depth)
        if value.op is op.ADD:
            return a + x, b + y
        if value.op is op.SUB:
            return a - y, b - x
        if value.op is op.SHL:
            x, y = (1 << x, 1 << y) if 0 <= x <= y < value.type.bits else (1, 1 << value.type.bits)
        return min(min(a * x, a * y), min(b * x, b * y)), max(max(a * x, a * y), max(b * x, b * y))

    def induction(self, phi: Value, depth: int) -> tuple[int, int]:
        """Return the bounds of a counter that moves one way. If it may wrap, they do not `fit`."""
        block, unknown = phi.block, 1 << phi.type.bits
        if len(phi.args) != 2 or block.predecessors[1].index < block.index:
            return 0, unknown
        following = resolved(phi.args[1])
        step = step_of(phi, following)
        if step is None:
            return 0, unknown
        entry = self.on_edge(block.predecessors[0], block)
        back = self.on_edge(block.predecessors[1], block)
        least_step, most_step = self.bounds(step, back, depth)
        low, high = self.bounds(phi.args[0], entry, depth)
        top = (unknown >> 1) - 1
        before = self._guarded(phi, back, ~top, top, depth)
        after = self._guarded(following, back, ~top, top, depth)
        if least_step >= 0:
            most = min(before[1], max(high, after[1])) + most_step
            return (0, unknown) if most > top else (low, max(high, min(most, after[1])))
        if most_step <= 0:
            least = max(before[0], min(low, after[0])) + least_step
            return (0, unknown) if least < ~top else (min(low, max(least, after[0])), high)
        return 0, unknown

    def decide(self, opcode: Opcode, a: Value, b: Value, guard: Guard | None) -> int:
        """Return 1 if a compare holds, 0 if it does not, or else UNDECIDED."""
        outer, is_mentioned = guard, False
        for _ in range(_REACH):
            if outer is None:
                break
            known = outer.relation(a)
            if known is not None:
                is_mentioned = True
                if same(outer.other(a), b) and _are_comparable(known, opcode):
                    if _OUTCOMES[known] & ~_OUTCOMES[opcode] == 0:
                        return 1
                    if _OUTCOMES[known] & _OUTCOMES[opcode] == 0:
                        return 0
            outer = outer.outer
        if not is_mentioned or b.op is not op.CONST or a.type.kind != types.INTEGER:
            return UNDECIDED
        bits = a.type.bits
        low, high = (0, 1) if bits == 1 else self.bounds(a, guard, 0)
        if opcode is op.EQ or opcode is op.NE:
            if low < high and low <= b.imm <= high:
                return UNDECIDED
        elif low < 0 <= high and not op.is_signed_compare(opcode):
            return UNDECIDED
        holds = folding.integer_compare(opcode, bits, low, b.imm)
        return int(holds) if holds == folding.integer_compare(opcode, bits, high, b.imm) else -1

    def _from_operands(self, value: Value, guard: Guard | None, depth: int) -> tuple[int, int]:
        if is_arithmetic(value):
            return self.arithmetic(value, guard, depth)
        if value.op is op.PHI:
            return self.induction(value, depth)
        is_resize = value.op is op.SEXT or value.op is op.TRUNC
        if is_resize and value.args[0].type.bits > 1:
            return self.bounds(value.args[0], guard, depth)
        return 0, 1 << value.type.bits

    def _guarded(
        self, value: Value, guard: Guard | None, low: int, high: int, depth: int
    ) -> tuple[int, int]:
        for _ in range(_REACH):
            if guard is None:
                break
            known = guard.relation(value)
            if known is not None and known is not op.NE:
                other = guard.other(value)
                top = (1 << (value.type.bits - 1)) - 1
                least, most = ~top, top
                if depth or other.op is op.CONST:
                    least, most = self.bounds(other, guard.outer, max(depth - 1, 0))
                outcomes = _OUTCOMES[known]
                if known is op.EQ or op.is_signed_compare(known):
                    if not outcomes & 4:
                        high = min(high, most if outcomes & 2 else most - 1)
                    if not outcomes & 1:
                        low = max(low, least if outcomes & 2 else least + 1)
                elif least >= 0 and not outcomes & 4:
                    low, high = max(low, 0), min(high, most if outcomes & 2 else most - 1)
            guard = guard.outer
        return low, high


def known_truth(condition: Value, guard: Guard | None) -> int:
    """Return which way a branch on this very value has gone, or UNDECIDED."""
    for _ in range(_REACH):
        if guard is None:
            break
        if resolved(guard.condition) is condition:
            return int(guard.holds)
        guard = guard.outer
    return UNDECIDED


def fits(value: Value, low: int, high: int) -> bool:
    half = 1 << (value.type.bits - 1)
    return -half <= low <= high < half


def is_arithmetic(value: Value) -> bool:
    opcode = value.op
    return opcode is op.ADD or opcode is op.SUB or opcode is op.MUL or opcode is op.SHL


def step_of(phi: Value, following: Value) -> Value | None:
    """Return what is added to a phi to give its next value."""
    if following.op is op.ADD:
        a, b = resolved(following.args[0]), resolved(following.args[1])
        return b if a is phi else a if b is phi else None
    return None


def _are_comparable(a: Opcode, b: Opcode) -> bool:
    if a is op.EQ or a is op.NE or b is op.EQ or b is op.NE:
        return True
    return op.is_signed_compare(a) == op.is_signed_compare(b)
