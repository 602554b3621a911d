"""Arithmetic and conversions on 32-bit and 64-bit floats, in SSE registers."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.instructions import FLOAT_CLASS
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
    operands.binary(s, form, 0, s.register(value), use(s, value.args[0]), value.args[1])


def select_unary(s: Selector, value: Value) -> None:
    bits, dst = value.type.bits, s.register(value)
    if value.op is op.SQRT:
        operands.unary(s, table.SQRTS.of(bits), 0, dst, value.args[0])
        return
    if value.op in ROUNDING_MODES:
        operands.unary(s, table.ROUNDS[bits], 0, dst, value.args[0]).imm = ROUNDING_MODES[value.op]
        return
    sign, mask = 1 << (bits - 1), s.temporary(FLOAT_CLASS)
    operands.load_float(s, mask, bits, sign if value.op is op.FNEG else sign - 1)
    s.emit(table.XORPS if value.op is op.FNEG else table.ANDPS, 0, dst, use(s, value.args[0]), mask)


def select_conversion(s: Selector, value: Value) -> None:
    opcode, source, dst = value.op, value.args[0], s.register(value)
    if opcode is op.FPEXT or opcode is op.FPTRUNC:
        operands.unary(s, table.CVTSS2SD if opcode is op.FPEXT else table.CVTSD2SS, 0, dst, source)
    elif opcode is op.FPTOSI:
        operands.unary(s, table.CVTTS2SI.of(source.type.bits), work_size(value.type), dst, source)
    else:  # it merges into its destination, and would wait for whatever wrote that last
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
