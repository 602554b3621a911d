"""Encodes instructions from their rows, after Intel's manual, volume 2, chapter 2."""

from __future__ import annotations

from typing import Final

from librt.strings import BytesWriter, write_i16_le, write_i32_le, write_i64_le

from tinsmith.backend.instructions import NONE, Instruction, Memory
from tinsmith.backend.section_writer import SectionWriter
from tinsmith.targets.x86.forms import HAS_BYTE, SIZED, X86Form
from tinsmith.targets.x86.registers import RBP, RSP

_REX: Final = 0x40
_REX_W: Final = 0x48
_REX_R: Final = 0x44
_REX_X: Final = 0x42
_REX_B: Final = 0x41
_OPERAND_SIZE_PREFIX: Final = 0x66
_USES_SIB: Final = 4  # as ModRM's r/m field; as SIB's index, it means none
_NO_BASE: Final = 5  # with mod 0: rip as ModRM's r/m field, and nothing as SIB's base


def encode_instruction(section: SectionWriter, form: X86Form, instruction: Instruction) -> None:
    out, size, memory = section.bytes, instruction.size, instruction.memory
    if form.is_relative and memory is not None:
        out.append(form.opcode)
        _displacement(section, memory, -4)
        return
    reg = form.reg.register(instruction)
    rm = form.rm.register(instruction)
    rex = 0
    if memory is not None:
        if memory.segment:
            out.append(memory.segment)
        rex = (_REX_B if memory.base >= 8 else 0) | (_REX_X if memory.index >= 8 else 0)
    elif rm != NONE:
        rex = _extension(rm, form.rm.size or size, _REX_B)
    if reg != NONE:
        rex |= _extension(reg, form.reg.size or size, _REX_R)

    opcode = form.opcode
    if form.traits & SIZED:
        if size == 8:
            rex |= _REX_W
        elif size == 2:
            out.append(_OPERAND_SIZE_PREFIX)
        elif size == 1 and form.traits & HAS_BYTE:
            opcode -= 1
    if form.prefix:
        out.append(form.prefix)
    if rex:
        out.append(rex)
    if len(form.escape):
        out.write(form.escape)
    out.append(opcode if form.has_modrm or rm == NONE else opcode + (rm & 7))

    immediate_size = form.immediate_size or min(size, 4)
    if form.has_modrm:
        middle = (form.extension if reg == NONE else reg & 7) << 3
        if memory is None:
            out.append(0xC0 | middle | rm & 7)
        else:
            _memory_operand(section, middle, memory, max(immediate_size, 0))
    if immediate_size > 0:
        _immediate(out, immediate_size, instruction.imm)


def _extension(register: int, size: int, bit: int) -> int:
    """Without a REX prefix, byte registers 4 to 7 would be ah, ch, dh and bh."""
    if register & 8:
        return bit
    return _REX if size == 1 and 4 <= register < 8 else 0


def _immediate(out: BytesWriter, size: int, number: int) -> None:
    if size == 1:
        out.append(number & 0xFF)
    elif size == 2:
        write_i16_le(out, number)
    elif size == 4:
        write_i32_le(out, number)
    else:
        write_i64_le(out, number)


def _memory_operand(section: SectionWriter, middle: int, memory: Memory, after: int) -> None:
    """`after` counts the bytes of the instruction that follow the operand."""
    out, base, offset = section.bytes, memory.base, memory.offset
    if base == NONE and memory.symbol is not None:
        out.append(middle | _NO_BASE)
        _displacement(section, memory, -4 - after)
        return
    if base == NONE or (offset == 0 and base & 7 != RBP and memory.symbol is None):
        mod = 0x00
    else:
        mod = 0x40 if -128 <= offset < 128 and memory.symbol is None else 0x80
    if memory.index != NONE or base == NONE or base & 7 == RSP:
        index = _USES_SIB if memory.index == NONE else memory.index & 7
        out.append(mod | middle | _USES_SIB)
        scale = memory.scale.bit_length() - 1
        out.append(scale << 6 | index << 3 | (_NO_BASE if base == NONE else base & 7))
    else:
        out.append(mod | middle | base & 7)
    if memory.symbol is not None:
        _displacement(section, memory, 0)
    elif mod == 0x40:
        out.append(offset & 0xFF)
    elif mod == 0x80 or base == NONE:
        write_i32_le(out, offset)


def _displacement(section: SectionWriter, memory: Memory, bias: int) -> None:
    assert memory.symbol is not None and memory.relocation is not None
    section.relocate(len(section.bytes), memory.relocation, memory.symbol, memory.offset + bias)
    write_i32_le(section.bytes, 0)
