"""Finds the halves of 64-bit operations, which legalising has spelled out, and uses the carry flag.

    %low = add %a, %b                        add %b, %a
    %carry = zext (ult %low, %a)     =>      adc %d, %c
    %high = add (add %c, %d), %carry

Ordered compares become `cmp` and `sbb`, shifts `shld` or `shrd`, and products one `mul`.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.instructions import NONE, Instruction
from tinsmith.backend.selection import Selector
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, constant
from tinsmith.ir.opcodes import Opcode
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.registers import RAX, RCX
from tinsmith.targets.x86.select import control, integers, operands
from tinsmith.targets.x86.select.control import is_same
from tinsmith.targets.x86.select.operands import use

_REACH: Final = 8  # values, back from the high half to the low one
_LESS: Final = (op.ULT, op.ULE, op.SLT, op.SLE)


def select(s: Selector, value: Value) -> bool:
    """Return False, with nothing emitted, if a value is not such a half."""
    opcode, args = value.op, value.args
    if opcode is op.BRANCH and _is_wide_compare(args[0]) and s.is_beside(args[0]):
        control.branch_on(s, _compare(s, args[0]), s.block.successors[0], s.block.successors[1])
    elif opcode is op.SELECT and _is_wide_compare(value):
        s.emit(table.SETCC[_compare(s, value)], 1, s.register(value))
    elif value.type is not types.I32:
        return False
    elif opcode is op.ADD or opcode is op.SUB:
        return _with_carry(s, value, args[0], args[1]) or (
            opcode is op.ADD and _with_carry(s, value, args[1], args[0])
        )
    elif opcode is op.OR:
        return _shift(s, value, args[0], args[1]) or _shift(s, value, args[1], args[0])
    elif opcode is op.UMULH or opcode is op.SMULH:
        integers.select_binary(s, value)
        low = _earlier(s, op.MUL, args[0], args[1])
        if low is None:
            low = _earlier(s, op.MUL, args[1], args[0])
        if low is not None:
            operands.copy(s, _take_over(s, low), RAX, types.I32)
    else:
        return False
    return True


def _is_own(s: Selector, value: Value, opcode: Opcode) -> bool:
    return value.op is opcode and value.uses == 1 and value.block is s.block


def _earlier(s: Selector, opcode: Opcode, a: Value, b: Value) -> Value | None:
    for value in s.block.values[max(s.cursor - _REACH, 0) : s.cursor]:
        if value.op is opcode and is_same(value.args[0], a) and is_same(value.args[1], b):
            return value
    return None


def _take_over(s: Selector, earlier: Value) -> int:
    """Compute a value here for all who come later. If others need it sooner, it is done twice."""
    earlier.is_needed = False
    if earlier.crosses_blocks:
        s.result.shared_registers.append(s.register(earlier))
    return s.register(earlier)


def _operation(s: Selector, kind: table.Arithmetic, dst: int, a: Value, b: Value) -> Instruction:
    """Emit the operands alone, so that nothing changes the flags between two of these."""
    if b.op is op.CONST:
        instruction = Instruction(kind.with_immediate(4, b.imm), 4, dst, use(s, a), NONE, None)
        instruction.imm = b.imm
        return instruction
    if s.can_fold_load(b):
        return Instruction(kind.from_rm, 4, dst, use(s, a), NONE, operands.loaded(s, b))
    return Instruction(kind.to_rm, 4, dst, use(s, a), use(s, b), None)


def _with_carry(s: Selector, value: Value, rest: Value, carry: Value) -> bool:
    if not (_is_own(s, carry, op.ZEXT) and _is_own(s, carry.args[0], op.ULT)):
        return False
    a, b = carry.args[0].args[0], carry.args[0].args[1]
    if a.type is not types.I32:
        return False
    difference = _earlier(s, op.SUB, a, b)
    if a.op is op.ADD and a.block is s.block and (is_same(a.args[0], b) or is_same(a.args[1], b)):
        low = _operation(s, table.ADD, _take_over(s, a), a.args[0], a.args[1])
    elif difference is not None:
        low = _operation(s, table.SUB, _take_over(s, difference), a, b)
    else:
        low = _operation(s, table.CMP, NONE, a, b)
    pair = rest.args if _is_own(s, rest, value.op) else [rest, constant(types.I32, 0)]
    kind = table.ADC if value.op is op.ADD else table.SBB
    high = _operation(s, kind, s.register(value), pair[0], pair[1])
    s.add(low)
    s.add(high)
    return True


def _is_wide_compare(value: Value) -> bool:
    """Say whether it compares the low halves if the high ones are equal, and else those."""
    if value.op is not op.SELECT or value.args[0].op is not op.EQ:
        return False
    equal, low, high = value.args[0], value.args[1], value.args[2]
    for half in (low, high):
        if half.op.family != op.INTEGER_COMPARE or half.op is op.EQ or half.op is op.NE:
            return False
        if half.args[0].type is not types.I32:
            return False
    if op.is_signed_compare(low.op) or (low.op in _LESS) != (high.op in _LESS):
        return False
    return is_same(equal.args[0], high.args[0]) and is_same(equal.args[1], high.args[1])


def _compare(s: Selector, value: Value) -> int:
    """A subtraction with borrow tells "less" from the rest, but not "equal" from "greater"."""
    low, high = value.args[1], value.args[2]
    a = int(low.op is op.UGT or low.op is op.ULE)
    first = _operation(s, table.CMP, NONE, low.args[a], low.args[1 - a])
    second = _operation(s, table.SBB, s.temporary(), high.args[a], high.args[1 - a])
    s.add(first)
    s.add(second)
    less = table.LESS if op.is_signed_compare(high.op) else table.BELOW
    return less ^ int(low.op is op.UGE or low.op is op.ULE)


def _shift(s: Selector, value: Value, moved: Value, crossing: Value) -> bool:
    is_left = moved.op is op.SHL
    forward, backward = (op.SHL, op.LSHR) if is_left else (op.LSHR, op.SHL)
    if not (_is_own(s, moved, forward) and _is_own(s, crossing, backward)):
        return False
    count, source, rest = moved.args[1], crossing.args[0], crossing.args[1]
    forms, dst = table.SHLD if is_left else table.SHRD, s.register(value)
    if count.op is op.CONST and rest.op is op.CONST and (count.imm & 31) + (rest.imm & 31) == 32:
        s.emit(forms[0], 4, dst, use(s, moved.args[0]), use(s, source)).imm = count.imm & 31
        return True
    if rest.op is not op.NOT or rest.args[0] is not count or source.op is not backward:
        return False
    if source.args[1].constant != 1:
        return False
    sink, filler = use(s, moved.args[0]), use(s, source.args[0])
    operands.move_into(s, RCX, count)
    s.emit(forms[1], 4, dst, sink, filler)
    return True
