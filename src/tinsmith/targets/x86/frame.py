"""The frame: rbp points at the caller's rbp, with the return address and the arguments above."""

from __future__ import annotations

from typing import Final

from tinsmith.backend.frames import FRAME_ALIGN
from tinsmith.backend.instructions import NONE, Instruction, MachineFunction
from tinsmith.ir.function import INCOMING, OUTGOING, Slot
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.registers import RBP, RSP

_SAVED_WORDS_SIZE: Final = 16


def slot_base(slot: Slot) -> int:
    return RSP if slot.kind == OUTGOING else RBP


def slot_offset(slot: Slot) -> int:
    return slot.offset + _SAVED_WORDS_SIZE if slot.kind == INCOMING else slot.offset


def add_prologue(function: MachineFunction) -> None:
    prologue = [
        Instruction(table.PUSH, 8, NONE, RBP, NONE, None),
        Instruction(table.COPY, 8, RBP, RSP, NONE, None),
    ]
    if function.frame_size:
        prologue.append(_adjust_stack(table.SUB, function.frame_size))
    if function.stack_align > FRAME_ALIGN:
        prologue.append(_adjust_stack(table.AND, -function.stack_align))
    function.code = prologue + function.code


def _adjust_stack(operation: table.Arithmetic, number: int) -> Instruction:
    instruction = Instruction(operation.with_immediate(8, number), 8, RSP, RSP, NONE, None)
    instruction.imm = number
    return instruction
