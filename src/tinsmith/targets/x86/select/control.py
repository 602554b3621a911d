"""Compares, and what consumes their flags: branches, selects and the other terminators."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.instructions import NONE, Memory, at_symbol
from tinsmith.backend.selection import Selector
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.objects.relocations.x86_64 import R_X86_64_PC32
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.select import operands, x87
from tinsmith.targets.x86.select.operands import exact_size, is_immediate, use

_CONDITIONS: Final = {
    op.EQ: table.EQUAL,
    op.NE: table.NOT_EQUAL,
    op.SLT: table.LESS,
    op.SLE: table.LESS_OR_EQUAL,
    op.SGT: table.GREATER,
    op.SGE: table.GREATER_OR_EQUAL,
    op.ULT: table.BELOW,
    op.ULE: table.BELOW_OR_EQUAL,
    op.UGT: table.ABOVE,
    op.UGE: table.ABOVE_OR_EQUAL,
    # A NaN sets the carry, zero and parity flags. Floats are compared the other way round, since
    # "above" is false for it. Equality has to look at the parity flag as well.
    op.OLT: table.ABOVE,
    op.OLE: table.ABOVE_OR_EQUAL,
    op.UNO: table.PARITY,
    op.OEQ: table.EQUAL,
    op.UNE: table.NOT_EQUAL,
}


def select_compare(s: Selector, value: Value) -> None:
    condition, dst = _compare(s, value), s.register(value)
    if value.op is not op.OEQ and value.op is not op.UNE:
        s.emit(table.SETCC[condition], 1, dst)
        return
    zero, parity, is_equality = s.temporary(), s.temporary(), value.op is op.OEQ
    s.emit(table.SETCC[condition], 1, zero)
    s.emit(table.SETCC[table.PARITY ^ int(is_equality)], 1, parity)
    s.emit((table.AND if is_equality else table.OR).to_rm, 1, dst, zero, parity)


def select_choice(s: Selector, value: Value) -> None:
    if_true, if_false = use(s, value.args[1]), use(s, value.args[2])
    condition = value.args[0]
    is_fused = condition.op.family == op.INTEGER_COMPARE and condition.block is s.block
    form = table.CMOVCC[_compare(s, condition) if is_fused else _test(s, condition)]
    s.emit(form, operands.work_size(value.type), s.register(value), if_false, if_true)


def select_terminator(s: Selector, value: Value) -> None:
    successors = s.block.successors
    if value.op is op.JUMP:
        _jump(s, successors[0])
    elif value.op is op.BRANCH:
        _branch(s, value.args[0], successors[0], successors[1])
    elif value.op is op.JUMP_TABLE:
        _jump_through_table(s, value.args[0], successors)
    elif value.op is op.INDIRECT_JUMP:
        s.emit(table.JMP_INDIRECT, 0, NONE, use(s, value.args[0]))
    else:
        s.emit(table.UD2)


def _jump(s: Selector, target: Block) -> None:
    if not s.is_next(target):
        s.emit(table.JMP).imm = s.label(target)


def _branch(s: Selector, condition: Value, if_true: Block, if_false: Block) -> None:
    family = condition.op.family
    if (family == op.INTEGER_COMPARE or family == op.FLOAT_COMPARE) and condition.block is s.block:
        code = _compare(s, condition)
        if condition.op is op.OEQ or condition.op is op.UNE:
            if_nan = if_false if condition.op is op.OEQ else if_true
            s.emit(table.JCC[table.PARITY]).imm = s.label(if_nan)
    else:
        code = _test(s, condition)
    if s.is_next(if_true):
        s.emit(table.JCC[code ^ 1]).imm = s.label(if_false)
    else:
        s.emit(table.JCC[code]).imm = s.label(if_true)
        _jump(s, if_false)


def _jump_through_table(s: Selector, index: Value, targets: list[Block]) -> None:
    start, distance, target = s.temporary(), s.temporary(), s.temporary()
    s.emit(table.LEA, 8, start, memory=at_symbol(s.jump_table(targets), R_X86_64_PC32))
    entry = Memory(start, 0)
    entry.index = use(s, index)
    entry.scale = 4
    s.emit(table.MOVSL, 8, distance, memory=entry)
    s.emit(table.ADD.to_rm, 8, target, distance, start)
    s.emit(table.JMP_INDIRECT, 0, NONE, target)


def _test(s: Selector, condition: Value) -> int:
    register = use(s, condition)
    s.emit(table.TEST, 1, NONE, register, register)
    return table.NOT_EQUAL


def _compare(s: Selector, value: Value) -> int:
    """Set the flags, and return the condition that then says whether the compare holds."""
    a, b = value.args[0], value.args[1]
    size = exact_size(a.type)
    if a.type is types.F80:
        x87.compare(s, b, a)
    elif a.type.kind == types.FLOAT:
        operands.binary(s, table.UCOMIS.of(a.type.bits), 0, NONE, use(s, b), a)
    elif is_immediate(b):
        operands.unary(s, table.CMP.with_immediate(size, b.imm), size, NONE, a).imm = b.imm
    else:
        operands.binary(s, table.CMP.from_rm, size, NONE, use(s, a), b)
    return _CONDITIONS[value.op]
