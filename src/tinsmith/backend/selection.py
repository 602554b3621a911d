"""Turns IR into machine instructions on virtual registers.

Each block is walked backward, so a value is reached after its users. A user that takes an operand
into its own instruction (a load, an address, a compare) never asks for its register, and a value
that nothing has asked for is skipped.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.calls import CallPlan
from tinsmith.backend.instructions import (
    FIRST_VIRTUAL,
    LABEL,
    NONE,
    Form,
    Instruction,
    JumpTable,
    MachineFunction,
    Memory,
)
from tinsmith.backend.machine import Machine
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import (
    NOWHERE,
    VOLATILE,
    Block,
    Function,
    Slot,
    Symbol,
    Value,
    private_slot,
    symbol_of,
)

_FOLDING_REACH: Final = 8


@final
class Selector:
    def __init__(self, function: Function, machine: Machine) -> None:
        self.machine = machine
        self.function = function
        self.plan = machine.convention.plan(function.signature)
        self.result = MachineFunction(function.symbol, list(function.slots), len(function.blocks))
        self.result.register_limit = FIRST_VIRTUAL + 2 * function.value_count
        self.code = self.result.code
        self.block = function.blocks[0]
        self.cursor = 0
        self._homes: dict[Value, Slot] = {}
        self._free_homes: list[Slot] = []
        self._scratch: Slot | None = None

    def register(self, value: Value) -> int:
        """Return the virtual register that an instruction's result goes to."""
        return FIRST_VIRTUAL + 2 * value.index + (1 if value.type.kind >= types.FLOAT else 0)

    def need(self, value: Value) -> int:
        """Return the register of an operand that is not a leaf."""
        value.is_needed = True
        return self.register(value)

    def temporary(self, register_class: int = 0) -> int:
        self.result.register_limit += 2
        return self.result.register_limit - 2 + register_class

    def emit(
        self,
        form: Form,
        size: int = 0,
        dst: int = NONE,
        src: int = NONE,
        src2: int = NONE,
        memory: Memory | None = None,
    ) -> Instruction:
        instruction = Instruction(form, size, dst, src, src2, memory)
        self.code.append(instruction)
        return instruction

    def label(self, block: Block) -> int:
        self.result.is_target[block.index] = True
        return block.index

    def is_next(self, block: Block) -> bool:
        return block.index == self.block.index + 1

    def can_fold_load(self, value: Value) -> bool:
        """Say whether a value is a load that could as well happen in the current instruction."""
        if value.op is not op.LOAD or value.uses != 1 or value.flags:
            return False
        values = self.block.values
        index = self.cursor - 1
        while index >= 0 and index >= self.cursor - _FOLDING_REACH:
            between = values[index]
            if between is value:
                return True
            if between.op.has_effect:
                break
            index -= 1
        return False

    def prepare_call(self, callee: Value, plan: CallPlan) -> None:
        """Make room for a call's arguments, and protect what a second return would need."""
        if callee.op is op.SYMBOL and symbol_of(callee).returns_twice():
            self.result.shares_spill_slots = False
        self.result.outgoing_size = max(self.result.outgoing_size, plan.stack_size)
        self.result.stack_align = max(self.result.stack_align, plan.stack_align)

    def jump_table(self, targets: list[Block]) -> Symbol:
        name = f".Ltable.{self.function.symbol.name}.{len(self.result.tables)}"
        symbol = Symbol(name, "internal", NOWHERE)
        self.result.tables.append(JumpTable(symbol, [self.label(block) for block in targets]))
        return symbol

    def home(self, value: Value) -> Slot:
        """Return the slot of a value whose type has no registers to live in."""
        value.is_needed = True
        slot = self._homes.get(value)
        if slot is None:
            reuse = self._free_homes and not value.crosses_blocks
            slot = self._homes[value] = self._free_homes.pop() if reuse else self._new_slot()
        return slot

    def define_home(self, value: Value) -> Slot:
        """The same for the instruction that computes it, before which the slot is free."""
        slot = self.home(value)
        if not value.crosses_blocks:
            self._free_homes.append(self._homes.pop(value))
        return slot

    def scratch(self) -> Slot:
        """Return 16 bytes that serve within the code of one IR instruction."""
        if self._scratch is None:
            self._scratch = self._new_slot()
        return self._scratch

    def _new_slot(self) -> Slot:
        slot = private_slot(16, 16)
        self.result.slots.append(slot)
        return slot


def select(function: Function, machine: Machine) -> MachineFunction:
    s = Selector(function, machine)
    for block in reversed(function.blocks):
        _select_block(s, block)
        s.emit(LABEL).imm = block.index
        if block.symbol is not None:
            s.result.named_labels.append((s.label(block), block.symbol))
    s.code.reverse()
    return s.result


def _select_block(s: Selector, block: Block) -> None:
    s.block = block
    values, code = block.values, s.code
    for cursor in range(len(values) - 1, -1, -1):
        value = values[cursor]
        if value.crosses_blocks:
            s.result.shared_registers.append(s.register(value))
        elif not (value.is_needed or value.op.has_effect or value.flags & VOLATILE):
            continue
        s.cursor = cursor
        first = len(code)
        s.machine.select(s, value)
        value.is_needed = False
        last = len(code) - 1
        while first < last:
            code[first], code[last] = code[last], code[first]
            first += 1
            last -= 1
