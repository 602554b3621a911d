"""Machine instructions, in one shape for every target.

Registers are numbers. Those below `FIRST_VIRTUAL` are the machine's: integer registers from 0, and
float registers from `FIRST_FLOAT`. A virtual register's lowest bit is its class.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir.function import OUTGOING, Slot, Symbol, argument_slot
from tinsmith.objects.relocations.kinds import RelocationKind

NONE: Final = -1
FIRST_FLOAT: Final = 32
FIRST_VIRTUAL: Final = 64

INTEGER_CLASS: Final = 0
FLOAT_CLASS: Final = 1


class Form:
    """A row of a target's instruction table, as far as the shared passes care.

    `reads` and `writes` are masks of the registers that it uses without naming them. A tied form
    needs `dst` and `src` in one register.
    """

    def __init__(self, mnemonic: str, reads: int = 0, writes: int = 0) -> None:
        self.mnemonic = mnemonic
        self.reads = reads
        self.writes = writes
        self.is_tied = False
        self.is_move = False


LABEL: Final = Form("label")


@final
class Memory:
    """`base + index * scale + offset`, where a slot or a symbol may stand for the base."""

    def __init__(self, base: int, offset: int) -> None:
        self.base = base
        self.offset = offset
        self.index = NONE
        self.scale = 1
        self.slot: Slot | None = None
        self.symbol: Symbol | None = None
        self.relocation: RelocationKind | None = None  # how the symbol is reached
        self.segment = 0

    def plus(self, count: int) -> Memory:
        """Return a copy further on. Each instruction needs its own, as allocation rewrites it."""
        memory = Memory(self.base, self.offset + count)
        memory.index = self.index
        memory.scale = self.scale
        memory.slot = self.slot
        memory.symbol = self.symbol
        memory.relocation = self.relocation
        memory.segment = self.segment
        return memory


def in_slot(slot: Slot, offset: int = 0) -> Memory:
    memory = Memory(NONE, offset)
    memory.slot = slot
    return memory


def at_symbol(symbol: Symbol, relocation: RelocationKind, offset: int = 0) -> Memory:
    memory = Memory(NONE, offset)
    memory.symbol = symbol
    memory.relocation = relocation
    return memory


@final
class Instruction:
    """It reads `src`, `src2` and the registers of `memory`, and then writes `dst`."""

    def __init__(
        self, form: Form, size: int, dst: int, src: int, src2: int, memory: Memory | None
    ) -> None:
        self.form = form
        self.size = size  # of its operands in bytes, for the forms that have several
        self.dst = dst
        self.src = src
        self.src2 = src2
        self.memory = memory
        self.imm = 0  # an immediate, or the number of a label
        self.reads = form.reads


@final
class JumpTable:
    """Read-only data: for each label, its distance from the table in four bytes."""

    def __init__(self, symbol: Symbol, labels: list[int]) -> None:
        self.symbol = symbol
        self.labels = labels


@final
class MachineFunction:
    """`code` is one flat list. Labels are numbered as the blocks of the IR are."""

    def __init__(self, symbol: Symbol, slots: list[Slot], label_count: int) -> None:
        self.symbol = symbol
        self.code: list[Instruction] = []
        self.is_target = [False] * label_count
        self.named_labels: list[tuple[int, Symbol]] = []
        self.tables: list[JumpTable] = []
        self.register_limit = FIRST_VIRTUAL
        self.shared_registers: list[int] = []  # the virtual ones that live across blocks
        self.slots = slots
        self.spill_count = 0
        self.outgoing_size = 0
        self.stack_align = max(symbol.stack_align, 16)
        self.shares_spill_slots = True
        self.dynamic_area = argument_slot(OUTGOING, 0)  # the latest alloca lies above the arguments
        self.stack_aligners: list[Instruction] = []  # whose immediate is to be `-stack_align`
        self.frame_size = 0
