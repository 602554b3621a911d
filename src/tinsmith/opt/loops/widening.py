"""Count in a word where an index is extended in every round, if the counter cannot wrap.

    b1: %i = phi i32 b0: 0, b2: %j           b1: %w = phi i64 b0: 0, b2: %x
        %c = slt %i, %n                          %i = trunc %w to i32
        branch %c, b2, b3             =>         %c = slt %i, %n
    b2: %w = sext %i to i64                      branch %c, b2, b3
        %j = add %i, 1                       b2: %x = add %w, 1

Overflow is never assumed away. The proof comes from the branches: here, %i < %n leaves room for 1.
An extension also moves inside arithmetic that cannot wrap, so `a[i]` and `a[i + 1]` share a base.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.opt.analysis.conditions import Conditions, Guard, fits, is_arithmetic, step_of
from tinsmith.opt.context import Context
from tinsmith.opt.loops.shape import is_invariant, shaped_loops
from tinsmith.opt.values import phis, replace

_DEPTH: Final = 3


@final
class _Widener:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._conditions = Conditions(c)
        self._counters: set[Value] = set()
        self._wide: dict[Value, Value] = {}
        for loop in c.loops().all:
            for phi in phis(loop.header):
                step = step_of(phi, phi.args[1])
                if phi.type is types.I32 and step is not None and is_invariant(c, loop, step):
                    low, high = self._conditions.induction(phi, _DEPTH)
                    if fits(phi, low, high):
                        self._counters.add(phi)

    def widened(self, extension: Value) -> Value | None:
        narrow, guard = extension.args[0], self._conditions.at(extension.block)
        if not self._can_widen(narrow, guard, _DEPTH):
            return None
        if extension.op is op.ZEXT and self._conditions.bounds(narrow, guard, _DEPTH)[0] < 0:
            return None
        return self._widen(narrow, guard, _DEPTH)

    def _can_widen(self, value: Value, guard: Guard | None, depth: int) -> bool:
        if value in self._counters:
            return True
        if depth == 0 or not is_arithmetic(value):
            return False
        b = value.args[1]
        if value.op is op.SHL and b.op is not op.CONST:
            return False
        if not (value.op is op.ADD and b.op is op.CONST):
            loop = self._c.loops().innermost[value.block.index]
            for arg in value.args:
                is_fixed = loop is not None and is_invariant(self._c, loop, arg)
                if not is_fixed and not self._can_widen(arg, guard, depth - 1):
                    return False
        low, high = self._conditions.arithmetic(value, guard, _DEPTH)
        return fits(value, low, high)

    def _widen(self, value: Value, guard: Guard | None, depth: int) -> Value:
        c = self._c
        if value in self._counters:
            if value not in self._wide:
                self._wide[value] = c.make(op.PHI, c.word, [], value.block)
            return self._wide[value]
        if not self._can_widen(value, guard, depth):
            return c.convert(op.SEXT, value, c.word)
        a = self._widen(value.args[0], guard, depth - 1)
        return c.binary(value.op, a, self._widen(value.args[1], guard, depth - 1))

    def replace_counters(self) -> None:
        c = self._c
        narrowed: dict[Value, Value] = {}
        steps: dict[Value, Value] = {}  # each next value's counter
        for phi, wide in self._wide.items():
            c.at_end(phi.block.predecessors[0], phi)
            wide.args.append(c.convert(op.SEXT, phi.args[0], c.word))
            steps[phi.args[1]] = phi
        for block in dict.fromkeys([following.block for following in steps]):
            for value in c.rewrite(block):
                counter = steps.get(value)
                step = None if counter is None else step_of(counter, value)
                if counter is None or step is None:
                    block.values.append(value)
                    continue
                c.position, wide = value.position, self._wide[counter]
                wide.args.append(c.binary(op.ADD, wide, c.convert(op.SEXT, step, c.word)))
                narrowed[value] = c.convert(op.TRUNC, wide.args[1], value.type)
        for block in dict.fromkeys([phi.block for phi in self._wide]):
            own = phis(block)
            rest = block.values[len(own) :]
            block.values = [self._wide.get(phi, phi) for phi in own]
            for phi in own:
                if phi in self._wide:
                    c.at_end(block, phi)
                    narrowed[phi] = c.convert(op.TRUNC, self._wide[phi], phi.type)
            block.values.extend(rest)
        for value, new in narrowed.items():
            replace(value, new)


def widen_counters(c: Context) -> bool:
    loops = shaped_loops(c)
    blocks = [
        block
        for loop in loops
        for block in loop.blocks
        if any(_is_extension(c, value) for value in block.values)
    ]
    if not blocks:
        return False
    widener = _Widener(c)
    changed = False
    for block in blocks:
        values = c.rewrite(block)
        block.values.append(values.pop())  # the proofs look at terminators
        for value in values:
            c.position = value.position
            new = widener.widened(value) if _is_extension(c, value) else None
            if new is None:
                c.put(value)
            else:
                replace(value, new)
                changed = True
    widener.replace_counters()
    return changed


def _is_extension(c: Context, value: Value) -> bool:
    is_extension = value.op is op.SEXT or value.op is op.ZEXT
    return is_extension and value.type is c.word and value.args[0].type is types.I32
