"""Compute nothing twice: reuse a value that dominates, and what memory is known to hold.

    %a = add %x, 1                   %a = add %x, 1
    store %p, %a                     store %p, %a
    %b = load %p             =>      %d = mul %a, %a
    %c = add %x, 1
    %d = mul %b, %c

A compare that the branches before it have settled becomes a constant.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value, constant, signature_of
from tinsmith.opt.analysis.aliases import has_other_effects, is_plain_access
from tinsmith.opt.analysis.conditions import UNDECIDED, Conditions, known_truth
from tinsmith.opt.available import Available
from tinsmith.opt.context import Context
from tinsmith.opt.values import is_pure, replace, resolve_operands, resolved, same

_PRIME: Final = 1_000_000_007
_MULTIPLIER: Final = 1_000_003
_WIDEST_PHI: Final = 4


def number_values(c: Context) -> bool:
    numbering = _Numbering(c)
    blocks, children = c.function.blocks, c.tree().children
    waiting = [0]
    while waiting:  # in this order, a block follows its dominators and its forward predecessors
        index = waiting.pop()
        numbering.visit(blocks[index])
        for child in reversed(children[index]):
            waiting.append(child)
    return numbering.changed


@final
class _Numbering:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._tree = c.tree()
        self._conditions = Conditions(c)
        self._memory = Available(c) if _has_loads(c) else None
        self._table: dict[int, Value] = {}  # the latest value with each hash
        self._names: dict[object, int] = {}  # of opcodes, symbols and slots
        self.changed = False

    def visit(self, block: Block) -> None:
        c = self._c
        if self._memory is not None:
            self._memory.enter(block)
        values = c.rewrite(block)
        end = values[-1]
        block.values.append(end)  # `Conditions` looks at terminators
        for value in values:
            resolve_operands(value)
            c.position = value.position
            new = self._replacement(value)
            if new is not None:
                replace(value, new)
                self.changed = True
            elif value is not end:
                c.put(value)

    def _replacement(self, value: Value) -> Value | None:
        opcode, memory = value.op, self._memory
        if opcode is op.LOAD and value.flags == 0:
            return None if memory is None else memory.load(value)
        if is_pure(value):
            settled = self._settled(value)
            return self._earlier(value) if settled is None else settled
        if opcode.family == op.INTEGER_BINARY:
            return self._division(value)
        if opcode is op.PHI:
            return self._earlier(value) if len(value.args) <= _WIDEST_PHI else None
        if opcode is op.BRANCH:
            truth = known_truth(value.args[0], self._conditions.at(value.block))
            if truth != UNDECIDED:
                value.args[0], self.changed = constant(types.I1, truth), True
        elif has_other_effects(value):
            effects = self._c.program.effects(value)
            if not effects.reads and not effects.writes() and _takes_scalars(value):
                return self._earlier(value)
            if memory is not None:
                memory.apply(effects)
        elif memory is not None and opcode.has_effect and is_plain_access(value):
            memory.write(value)
        return None

    def _settled(self, value: Value) -> Value | None:
        if value.op.family != op.INTEGER_COMPARE or value.type is not types.I1:
            return None
        guard = self._conditions.at(value.block)
        truth = self._conditions.decide(value.op, value.args[0], value.args[1], guard)
        return None if truth == UNDECIDED else constant(types.I1, truth)

    def _division(self, value: Value) -> Value | None:
        """Dividing without a sign is cheaper, and a quotient gives the remainder."""
        c, a, b = self._c, value.args[0], value.args[1]
        if value.type.kind != types.INTEGER:
            return None
        if (value.op is op.SDIV or value.op is op.SREM) and b.op is op.CONST and b.imm > 0:
            if self._conditions.bounds(a, self._conditions.at(value.block), 2)[0] >= 0:
                value.op, self.changed = op.UDIV if value.op is op.SDIV else op.UREM, True
        if b.op is op.CONST or value.op is op.SDIV or value.op is op.UDIV:
            return self._earlier(value)
        quotient = c.make(op.SDIV if value.op is op.SREM else op.UDIV, a.type, [a, b], c.block)
        known = self._table.get(self._hash(quotient))
        if known is None or not self._can_stand_for(known, quotient):
            return self._earlier(value)
        return c.binary(op.SUB, a, c.binary(op.MUL, known, b))

    def _earlier(self, value: Value) -> Value | None:
        key = self._hash(value)
        known = self._table.get(key)
        if known is not None and self._can_stand_for(known, value):
            return known
        self._table[key] = value
        return None

    def _can_stand_for(self, known: Value, value: Value) -> bool:
        if known.op is not value.op or known.type is not value.type or known.imm != value.imm:
            return False
        if len(known.args) != len(value.args) or known.flags != value.flags:
            return False
        if value.op is op.PHI and known.block is not value.block:
            return False
        if value.op is op.SHUFFLE and known.aux != value.aux:
            return False
        if not self._tree.dominates(known.block, value.block):
            return False
        if value.op.commutes and known.args[0] is value.args[1]:
            return same(known.args[1], value.args[0])
        for index, arg in enumerate(value.args):
            if not same(resolved(known.args[index]), arg):
                return False
        return True

    def _hash(self, value: Value) -> int:
        key = 0
        for arg in value.args:
            if arg.op is op.CONST:
                number = arg.imm % _PRIME * 3
            elif arg.op.family == op.LEAF:
                number = self._name(arg.aux) * 3 + 1
            else:
                number = arg.index * 3 + 2
            if value.op.commutes:
                key += number * (number % _MULTIPLIER + _MULTIPLIER) % _PRIME
            else:
                key = (key * _MULTIPLIER + number) % _PRIME
        return (key * 256 + self._name(value.op)) * 256 + value.type.bits + value.imm

    def _name(self, thing: object) -> int:
        name = self._names.get(thing)
        if name is None:
            name = self._names[thing] = len(self._names)
        return name


def _has_loads(c: Context) -> bool:
    return any(value.op is op.LOAD for block in c.function.blocks for value in block.values)


def _takes_scalars(call: Value) -> bool:
    return not any(type.is_aggregate for type in signature_of(call).params)
