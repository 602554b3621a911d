"""Gives out registers in one backward walk, with no analysis before it.

Going backward, a value takes a register at its last use and frees it at its definition, so one
that is bound for an argument register is computed right there. When a value has to give up its
register (to a call, to a label, or for lack of them) it is reloaded after that point, and its
definition, reached later, stores it. Only labels that something jumps to end a block.

A machine that lets it have callee-saved registers has to find out which ones the code now writes.
"""

from __future__ import annotations

from typing import final

from tinsmith.backend.instructions import (
    FIRST_VIRTUAL,
    LABEL,
    NONE,
    Instruction,
    MachineFunction,
    is_float,
)
from tinsmith.backend.machine import Machine
from tinsmith.ir.function import Slot, private_slot


@final
class _Allocator:
    def __init__(self, function: MachineFunction, machine: Machine) -> None:
        self.needing_bytes = machine.prepare(function)
        self.function = function
        self.machine = machine
        self.choices = function.unreserved(machine.local_registers)
        self.byte_choices = function.unreserved([machine.byte_registers])[0]
        self.has_bytes = len(self.needing_bytes) > 0
        self.reversed_code: list[Instruction] = []
        self.holders = [NONE] * FIRST_VIRTUAL  # the virtual register in each real one
        self.occupied = 0  # the mask of those that hold one
        self.reserved = 0  # and of those that an instruction further on reads by name
        self.victim = 0
        self.assigned = [NONE] * function.register_limit
        self.homes: dict[int, Slot] = {}
        self.free_homes: list[list[Slot]] = [[], []]
        self.shared = set(function.shared_registers)
        for virtual in function.shared_registers:
            self.home(virtual)

    def home(self, virtual: int) -> Slot:
        slot = self.homes.get(virtual)
        if slot is None:
            if self.free_homes[virtual & 1]:
                slot = self.free_homes[virtual & 1].pop()
            else:
                size = 16 if virtual & 1 else self.machine.target.pointer_size
                slot = private_slot(size, size)
                self.function.slots.append(slot)
            self.homes[virtual] = slot
        return slot

    def assign(self, virtual: int, register: int) -> None:
        self.assigned[virtual] = register
        self.holders[register] = virtual
        self.occupied |= 1 << register

    def release(self, register: int) -> None:
        self.assigned[self.holders[register]] = NONE
        self.occupied &= ~(1 << register)

    def evict(self, mask: int) -> None:
        """Empty some registers, by having their values reloaded after this instruction."""
        mask &= self.occupied
        register = 0
        while mask:
            if mask & 1:
                slot = self.home(self.holders[register])
                self.reversed_code.append(self.machine.reload(register, slot))
                self.release(register)
            mask >>= 1
            register += 1

    def find(self, virtual: int, hint: int, blocked: int) -> int:
        """Return an empty register that is not in `blocked`."""
        blocked |= self.reserved
        taken = blocked | self.occupied
        choices = self.choices[virtual & 1]
        if self.has_bytes and virtual in self.needing_bytes:
            choices = self.byte_choices
        if hint != NONE and not taken >> hint & 1:
            if any(register == hint for register in choices):  # `in` would compare objects
                return hint
        for register in choices:
            if not taken >> register & 1:
                return register
        for _ in choices:
            self.victim += 1
            register = choices[self.victim % len(choices)]
            if not blocked >> register & 1:
                self.evict(1 << register)
                return register
        raise AssertionError("an instruction needs more registers than there are")

    def use(self, virtual: int, hint: int, blocked: int) -> int:
        if virtual < FIRST_VIRTUAL:
            return virtual
        register = self.assigned[virtual]
        if register == NONE:
            register = self.find(virtual, hint, blocked)
            self.assign(virtual, register)
        return register


def allocate(function: MachineFunction, machine: Machine) -> None:
    a = _Allocator(function, machine)
    for instruction in reversed(function.code):
        if instruction.form is not LABEL:
            _allocate_instruction(a, instruction)
        elif function.is_target[instruction.imm]:
            a.evict(a.occupied)
            a.reversed_code.append(instruction)
    assert not a.occupied, "a value is used before its definition"
    a.reversed_code.reverse()
    function.code = a.reversed_code


def _allocate_instruction(a: _Allocator, instruction: Instruction) -> None:
    form = instruction.form
    virtual = dst = instruction.dst
    src = instruction.src
    writes, reads = form.writes, instruction.reads
    is_tied = form.is_tied and dst != NONE
    if is_tied and reads:  # the destination is filled beforehand, so it cannot be one of those
        a.evict(reads)
    if dst >= FIRST_VIRTUAL:
        dst = a.assigned[virtual]
        if dst == NONE:
            dst = a.find(virtual, src if src < FIRST_VIRTUAL else NONE, writes | reads)
        else:
            a.release(dst)
        instruction.dst = dst
    elif dst != NONE:
        writes |= 1 << dst
    if NONE < src < FIRST_VIRTUAL:
        reads |= 1 << src
    if writes | reads:
        a.evict(writes | reads)
        a.reserved = a.reserved & ~writes | reads

    # A tied source that lives on elsewhere is copied into the destination, which no other
    # operand may then use.
    blocked = 0
    if src != NONE:
        src = a.use(src, dst if is_float(src) == is_float(dst) else NONE, 0)
        instruction.src = dst if is_tied else src
        blocked = 1 << src | 1 << instruction.src
    if instruction.src2 != NONE:
        instruction.src2 = a.use(instruction.src2, NONE, blocked)
        blocked |= 1 << instruction.src2
    memory = instruction.memory
    if memory is not None:
        if memory.base != NONE:
            memory.base = a.use(memory.base, NONE, blocked)
            blocked |= 1 << memory.base
        if memory.index != NONE:
            memory.index = a.use(memory.index, NONE, blocked)

    if virtual >= FIRST_VIRTUAL and a.homes:
        _store_if_spilled(a, virtual, dst)
    if not (form.is_move and src == dst):
        a.reversed_code.append(instruction)
    if is_tied and src != dst:
        a.reversed_code.append(a.machine.move(dst, src))


def _store_if_spilled(a: _Allocator, virtual: int, register: int) -> None:
    slot = a.homes.get(virtual)
    if slot is None:
        return
    a.reversed_code.append(a.machine.spill(slot, register))
    a.function.spill_count += 1
    if a.function.shares_spill_slots and virtual not in a.shared:
        del a.homes[virtual]
        a.free_homes[virtual & 1].append(slot)
