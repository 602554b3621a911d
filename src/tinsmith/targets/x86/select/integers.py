"""Integer arithmetic. An i1 is 0 or 1 in the low byte of its register."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.instructions import NONE, Memory
from tinsmith.backend.selection import Selector
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.registers import RAX, RCX, RDX
from tinsmith.targets.x86.select import operands
from tinsmith.targets.x86.select.operands import exact_size, is_immediate, use, work_size

_ZERO_EXTENSIONS: Final = {0xFF: table.MOVZB, 0xFFFF: table.MOVZW, 0xFFFF_FFFF: table.MOV}


def select_binary(s: Selector, value: Value) -> None:
    opcode = value.op
    if opcode is op.ADD:
        _arithmetic(s, table.ADD, value)
    elif opcode is op.SUB:
        _arithmetic(s, table.SUB, value)
    elif opcode is op.AND:
        _arithmetic(s, table.AND, value)
    elif opcode is op.OR or opcode is op.XOR:
        _arithmetic(s, table.OR if opcode is op.OR else table.XOR, value)
    elif opcode is op.MUL:
        _multiply(s, value)
    elif opcode is op.SHL or opcode is op.ASHR or opcode is op.LSHR:
        _shift(
            s,
            table.SHL if opcode is op.SHL else table.SAR if opcode is op.ASHR else table.SHR,
            value,
        )
    elif opcode is op.ROTL or opcode is op.ROTR:
        _shift(s, table.ROL if opcode is op.ROTL else table.ROR, value)
    elif opcode is op.SMULH or opcode is op.UMULH:
        _multiply_high(s, value)
    else:
        _divide(s, value)


def _arithmetic(s: Selector, operation: table.Arithmetic, value: Value) -> None:
    size, dst = work_size(value.type), s.register(value)
    a, b = operands.in_order(s, value) if value.op.commutes else (value.args[0], value.args[1])
    if value.op is op.AND and b.op is op.CONST and b.imm in _ZERO_EXTENSIONS:
        s.emit(_ZERO_EXTENSIONS[b.imm], 4, dst, use(s, a))
    elif value.op is op.ADD and s.optimizes and (_scale(s, a) > 1 or _scale(s, b) > 1):
        s.emit(table.LEA, size, dst, memory=_scaled_sum(s, a, b))
    elif is_immediate(b):
        operands.with_immediate(s, operation, size, dst, use(s, a), b.imm)
    elif value.type.bits >= 32 and s.can_fold_load(b):
        s.emit(operation.from_rm, size, dst, use(s, a), memory=operands.loaded(s, b))
    else:
        s.emit(operation.to_rm, size, dst, use(s, a), use(s, b))


def _scale(s: Selector, value: Value) -> int:
    """Return the factor that an address could apply in place of a shift, or 1."""
    if value.op is not op.SHL or value.uses > 1 or value.block is not s.block:
        return 1
    count = value.args[1]
    return 1 << count.imm if count.op is op.CONST and 1 <= count.imm <= 3 else 1


def _scaled_sum(s: Selector, a: Value, b: Value) -> Memory:
    if _scale(s, b) == 1:
        a, b = b, a
    memory = Memory(NONE, a.imm) if is_immediate(a) else Memory(use(s, a), 0)
    memory.index, memory.scale = use(s, b.args[0]), _scale(s, b)
    return memory


def _multiply(s: Selector, value: Value) -> None:
    size, dst = work_size(value.type), s.register(value)
    a, b = operands.in_order(s, value)
    if b.op is op.CONST and (b.imm == 3 or b.imm == 5 or b.imm == 9):
        memory = Memory(use(s, a), 0)
        memory.index, memory.scale = memory.base, b.imm - 1
        s.emit(table.LEA, size, dst, memory=memory)
    elif is_immediate(b):
        s.emit(table.IMUL_IMMEDIATE, size, dst, use(s, a)).imm = b.imm
    elif value.type.bits >= 32:
        operands.binary(s, table.IMUL, size, dst, use(s, a), b)
    else:
        s.emit(table.IMUL, size, dst, use(s, a), use(s, b))


def _multiply_high(s: Selector, value: Value) -> None:
    factor = use(s, value.args[1])
    operands.move_into(s, RAX, value.args[0])
    form = table.IMUL_WIDE if value.op is op.SMULH else table.MUL_WIDE
    s.emit(form, work_size(value.type), NONE, factor)
    operands.copy(s, s.register(value), RDX, value.type)


def _divide(s: Selector, value: Value) -> None:
    size, signed = work_size(value.type), value.op is op.SDIV or value.op is op.SREM
    divisor = s.temporary()
    operands.extend(s, divisor, size, value.args[1], signed)
    operands.extend(s, RAX, size, value.args[0], signed)
    if signed:
        s.emit(table.CLTD if size == 4 else table.CQTO)
    else:
        operands.load_integer(s, RDX, 4, 0)
    s.emit(table.IDIV if signed else table.DIV, size, NONE, divisor)
    is_quotient = value.op is op.SDIV or value.op is op.UDIV
    operands.copy(s, s.register(value), RAX if is_quotient else RDX, value.type)


def _shift(s: Selector, operation: table.Shift, value: Value) -> None:
    size, bits, count = exact_size(value.type), value.type.bits, value.args[1]
    source = use(s, value.args[0])
    if count.op is op.CONST:
        s.emit(operation.immediate, size, s.register(value), source).imm = count.imm & (bits - 1)
        return
    amount = use(s, count)
    if bits < 32:  # the machine takes the count modulo 32 at least
        amount, unmasked = s.temporary(), amount
        operands.with_immediate(s, table.AND, 4, amount, unmasked, bits - 1)
    operands.copy(s, RCX, amount, count.type)
    s.emit(operation.by_cl, size, s.register(value), source)


def select_unary(s: Selector, value: Value) -> None:
    opcode, size, dst = value.op, work_size(value.type), s.register(value)
    source = use(s, value.args[0])
    if opcode is op.NOT and value.type is types.I1:
        operands.with_immediate(s, table.XOR, 4, dst, source, 1)
    elif opcode is op.POPCOUNT:
        s.emit(table.POPCNT, size, dst, source)
    elif opcode is op.CLZ or opcode is op.CTZ:
        _count_zeros(s, dst, source, size, opcode is op.CLZ)
    else:
        form = table.NOT if opcode is op.NOT else table.NEG if opcode is op.NEG else table.BSWAP
        s.emit(form, size, dst, source)


def _count_zeros(s: Selector, dst: int, source: int, size: int, leading: bool) -> None:
    """The scans give a bit's index, and leave their result undefined for zero."""
    if ("lzcnt" if leading else "bmi") in s.function.symbol.features:
        s.emit(table.LZCNT if leading else table.TZCNT, size, dst, source)
        return
    bits = size * 8
    for_zero, found, index = s.temporary(), s.temporary(), s.temporary() if leading else dst
    operands.load_integer(s, for_zero, 4, 2 * bits - 1 if leading else bits)
    s.emit(table.BSR if leading else table.BSF, size, found, source)
    s.emit(table.CMOVCC[table.EQUAL], size, index, found, for_zero)
    if leading:
        operands.with_immediate(s, table.XOR, size, dst, index, bits - 1)


def select_resize(s: Selector, value: Value) -> None:
    source, dst, size = value.args[0], s.register(value), work_size(value.type)
    if value.op is op.TRUNC:
        if value.type is types.I1:
            operands.with_immediate(s, table.AND, 4, dst, use(s, source), 1)
        else:
            operands.move_into(s, dst, source)
    elif value.op is op.SEXT and source.type is types.I1:
        bit = s.temporary()
        operands.extend(s, bit, size, source, False)
        s.emit(table.NEG, size, dst, bit)
    else:
        operands.extend(s, dst, size, source, value.op is op.SEXT)
