"""Arithmetic and conversions on 32-bit and 64-bit floats, in SSE registers."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.instructions import FLOAT_CLASS, Form
from tinsmith.backend.selection import Selector
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.select import operands
from tinsmith.targets.x86.select.operands import use, work_size

# The immediates of SSE4.1's rounding, with the inexact exception masked.
ROUNDING_MODES: Final = {op.ROUNDEVEN: 8, op.FLOOR: 9, op.CEIL: 10, op.FTRUNC: 11}


def select_binary(s: Selector, value: Value) -> None:
    if value.op is op.FADD or value.op is op.FSUB:
        operation = table.ADDS if value.op is op.FADD else table.SUBS
    else:
        operation = table.MULS if value.op is op.FMUL else table.DIVS
    form = operation.of(value.type.bits)
    commutes = value.op is op.FADD or value.op is op.FMUL
    a, b = operands.in_order(s, value) if commutes else (value.args[0], value.args[1])
    operands.binary(s, form, 0, s.register(value), use(s, a), b)


def select_unary(s: Selector, value: Value) -> None:
    bits, dst = value.type.bits, s.register(value)
    if value.op is op.SQRT:
        _in_place(s, table.SQRTS.of(bits), dst, value.args[0])
        return
    if value.op in ROUNDING_MODES:
        operands.unary(s, table.ROUNDS[bits], 0, dst, value.args[0]).imm = ROUNDING_MODES[value.op]
        return
    sign = 1 << (bits - 1)
    form, mask = (table.XORPS, sign) if value.op is op.FNEG else (table.ANDPS, sign - 1)
    s.emit(form, 0, dst, use(s, value.args[0]), memory=operands.literal(s, 128, mask))


def _in_place(s: Selector, form: Form, dst: int, operand: Value) -> None:
    """These keep the rest of their destination, and so would wait for whatever wrote it last."""
    register = use(s, operand)
    s.emit(form, 0, dst, register, register)


def select_conversion(s: Selector, value: Value) -> None:
    opcode, source, dst = value.op, value.args[0], s.register(value)
    if opcode is op.FPEXT or opcode is op.FPTRUNC:
        _in_place(s, table.CVTSS2SD if opcode is op.FPEXT else table.CVTSD2SS, dst, source)
    elif opcode is op.FPTOSI:
        operands.unary(s, table.CVTTS2SI.of(source.type.bits), work_size(value.type), dst, source)
    else:  # a cleared destination has nothing to wait for
        cleared = s.temporary(FLOAT_CLASS)
        s.emit(table.CLEAR_XMM, 0, cleared)
        form = table.CVTSI2S.of(value.type.bits)
        operands.binary(s, form, work_size(source.type), dst, cleared, source)


def select_bitcast(s: Selector, value: Value) -> None:
    source, dst = value.args[0], s.register(value)
    to_float = value.type.kind >= types.FLOAT
    if to_float == (source.type.kind >= types.FLOAT):
        operands.move_into(s, dst, source)
    else:
        form = table.MOVD_TO_XMM if to_float else table.MOVD_FROM_XMM
        s.emit(form, work_size(value.type), dst, use(s, source))
