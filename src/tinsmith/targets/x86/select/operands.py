"""Gets operands into registers, immediates and addressing modes."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.backend.frames import FRAME_ALIGN
from tinsmith.backend.instructions import (
    FLOAT_CLASS,
    INTEGER_CLASS,
    NONE,
    Form,
    Instruction,
    Memory,
    at_symbol,
    in_slot,
)
from tinsmith.backend.selection import Selector
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Slot, Value, slot_of, symbol_of
from tinsmith.objects.relocations.x86_64 import R_X86_64_PC32, R_X86_64_REX_GOTPCRELX
from tinsmith.targets.x86 import table

_MAX_OFFSET: Final = 1 << 24  # leaves the rest of a displacement's range to frames and symbols
_MAX_ADDRESS_STEPS: Final = 4


def exact_size(type: Type) -> int:
    return (type.bits + 7) >> 3 or 8


def work_size(type: Type) -> int:
    """Narrow integers are computed in 32 bits, and the bits above their own mean nothing."""
    return 4 if 0 < type.bits <= 32 else 8


def is_immediate(value: Value) -> bool:
    return value.op is op.CONST and -0x8000_0000 <= value.imm <= 0x7FFF_FFFF


def use(s: Selector, value: Value) -> int:
    """Return a register that holds a value."""
    if value.op.family != op.LEAF:
        return s.need(value)
    register = s.temporary(FLOAT_CLASS if value.type.kind >= types.FLOAT else INTEGER_CLASS)
    move_into(s, register, value)
    return register


def move_into(s: Selector, register: int, value: Value) -> None:
    if value.op is op.CONST:
        if value.type.kind >= types.FLOAT:
            load_float(s, register, value.type.bits, value.imm)
        else:
            load_integer(s, register, work_size(value.type), value.imm)
    elif value.op is op.SLOT:
        slot_address(s, register, slot_of(value), slot_of(value).align)
    elif value.op is op.SYMBOL:
        symbol = symbol_of(value)
        if symbol.linkage == "internal":
            s.emit(table.LEA, 8, register, memory=at_symbol(symbol, R_X86_64_PC32))
        else:  # the linker makes this a `lea` if the symbol turns out to be near
            s.emit(table.MOV, 8, register, memory=at_symbol(symbol, R_X86_64_REX_GOTPCRELX))
    else:
        copy(s, register, s.need(value), value.type)


def copy(s: Selector, dst: int, src: int, type: Type) -> None:
    s.emit(table.COPY_XMM if type.kind >= types.FLOAT else table.COPY, 8, dst, src)


def load_integer(s: Selector, register: int, size: int, number: int) -> None:
    """Never `xor`, which would change the flags."""
    if size == 4 or 0 <= number <= 0xFFFF_FFFF:
        s.emit(table.MOV_SHORT, 4, register).imm = folding.wrap(32, number)
    elif -0x8000_0000 <= number < 0:
        s.emit(table.MOV_IMMEDIATE, 8, register).imm = number
    else:
        s.emit(table.MOVABS, 8, register).imm = folding.wrap(64, number)


def load_float(s: Selector, register: int, bits: int, pattern: int) -> None:
    if pattern == 0:
        s.emit(table.CLEAR_XMM, 0, register)
    elif bits <= 64:
        integer = s.temporary()
        load_integer(s, integer, max(bits >> 3, 4), pattern)
        s.emit(table.MOVD_TO_XMM, max(bits >> 3, 4), register, integer)
    else:
        s.emit(table.MOVUPS, 0, register, memory=in_scratch(s, pattern))


def in_scratch(s: Selector, pattern: int) -> Memory:
    """Put a constant of up to 16 bytes in memory."""
    for offset in (0, 8):
        integer = s.temporary()
        load_integer(s, integer, 8, folding.wrap(64, pattern >> (8 * offset)))
        s.emit(table.MOV_TO_RM, 8, NONE, integer, memory=in_slot(s.scratch(), offset))
    return in_slot(s.scratch())


def slot_address(s: Selector, register: int, slot: Slot, align: int) -> None:
    if align <= FRAME_ALIGN:
        s.emit(table.LEA, 8, register, memory=in_slot(slot))
    else:
        rough, rounded = s.temporary(), s.temporary()
        s.emit(table.LEA, 8, rough, memory=in_slot(slot, align - FRAME_ALIGN))
        with_immediate(s, table.AND, 8, rounded, rough, -align)
        copy(s, register, rounded, types.PTR)


def with_immediate(
    s: Selector, operation: table.Arithmetic, size: int, dst: int, src: int, number: int
) -> Instruction:
    instruction = s.emit(operation.with_immediate(size, number), size, dst, src)
    instruction.imm = number
    return instruction


def unary(s: Selector, form: Form, size: int, dst: int, operand: Value) -> Instruction:
    """Emit a form whose one source is a register or memory, which it reads at its exact size."""
    if s.can_fold_load(operand):
        return s.emit(form, size, dst, memory=loaded(s, operand))
    return s.emit(form, size, dst, use(s, operand))


def binary(s: Selector, form: Form, size: int, dst: int, src: int, operand: Value) -> None:
    """The same for a form that has a register source before it."""
    if s.can_fold_load(operand):
        s.emit(form, size, dst, src, memory=loaded(s, operand))
    else:
        s.emit(form, size, dst, src, use(s, operand))


def extend(s: Selector, dst: int, size: int, value: Value, signed: bool) -> None:
    """Widen an integer to 4 or 8 bytes."""
    bits = value.type.bits
    if value.op is op.CONST:
        load_integer(s, dst, size, value.imm if signed else folding.unsigned(bits, value.imm))
    elif bits >= size * 8 or bits == 0:
        move_into(s, dst, value)
    elif signed:
        form = table.MOVSB if bits == 8 else table.MOVSW if bits == 16 else table.MOVSL
        unary(s, form, size, dst, value)
    else:
        unary(
            s, table.MOVZB if bits <= 8 else table.MOVZW if bits == 16 else table.MOV, 4, dst, value
        )


def loaded(s: Selector, load: Value) -> Memory:
    return address(s, load.args[0], load.imm)


def address(s: Selector, pointer: Value, offset: int = 0) -> Memory:
    """Return the addressing mode for `pointer + offset`, with what additions it can take in."""
    memory = Memory(NONE, offset)
    if not -_MAX_OFFSET < offset < _MAX_OFFSET:
        memory.offset = 0
        memory.index = s.temporary()
        load_integer(s, memory.index, 8, offset)
    steps = 0
    while pointer.op is op.PTRADD and pointer.block is s.block and steps < _MAX_ADDRESS_STEPS:
        if not _absorb(s, memory, pointer.args[1]):
            break
        pointer = pointer.args[0]
        steps += 1
    if pointer.op is op.SLOT and slot_of(pointer).align <= FRAME_ALIGN:
        memory.slot = slot_of(pointer)
    elif (
        pointer.op is op.SYMBOL
        and memory.index == NONE
        and symbol_of(pointer).linkage == "internal"
    ):
        memory.symbol = symbol_of(pointer)
        memory.relocation = R_X86_64_PC32
    else:
        memory.base = use(s, pointer)
    return memory


def _absorb(s: Selector, memory: Memory, count: Value) -> bool:
    if count.op is op.CONST and -_MAX_OFFSET < memory.offset + count.imm < _MAX_OFFSET:
        memory.offset += count.imm
        return True
    if memory.index != NONE:
        return False
    if count.op is op.SHL and count.block is s.block:
        shift = count.args[1]
        if shift.op is op.CONST and 1 <= shift.imm <= 3:
            memory.scale = 1 << shift.imm
            count = count.args[0]
    memory.index = use(s, count)
    return True
