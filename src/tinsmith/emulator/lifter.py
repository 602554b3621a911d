"""What the instructions of either guest are lifted with: registers, memory and jumps.

Within a block a register is a value, and those that changed are stored at its end. The state is
a `noalias` parameter, so the optimizer takes those loads and stores out of loops. The guest's own
accesses are volatile: its compiler has already dropped those that it could.

For a guest that handles its faults, a translation is exact instead: at each access, the state has
the registers as they were before that instruction.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from tinsmith import cg
from tinsmith.cg import I1, I8, I16, I32, I64, PTR, FunctionBuilder, Label, Place, Type, Value
from tinsmith.emulator import layout
from tinsmith.emulator.cells import Cells
from tinsmith.emulator.layout import REGISTER_COUNT, RESERVED_ADDRESS, RESERVED_VALUE
from tinsmith.emulator.native import Native

WORD_MASK: Final = (1 << 64) - 1
INTEGERS: Final[list[Type]] = [I8, I16, I32, I64]  # by the logarithm of their size
TRANSLATION: Final[cg.Signature] = cg.Signature(I32, [cg.Param(PTR, noalias=True), I64])
_ROUTINES: Final[list[cg.Signature]] = [cg.Signature(I64, [I64] * count) for count in range(8)]


class Unknown(Exception):
    """The word is no instruction that we know. It has to be raised before any effect."""


def require(holds: bool) -> None:
    if not holds:
        raise Unknown()


def signed(number: int, bits: int) -> int:
    """Return a number's low bits, with the last of them as the sign."""
    sign = 1 << (bits - 1)
    return (number & (sign - 1)) - (number & sign)


def call_routine(f: FunctionBuilder, address: int, args: list[Value]) -> Value:
    return f.call(f.const(PTR, address), args, _ROUTINES[len(args)])


def shared_slot(f: FunctionBuilder, slot: int) -> Place:
    """Return a slot that is no register, and that routines and signal handlers may use too."""
    return f.deref(f.const(PTR, layout.STATE), I64, 8 * slot, True)


@final
class Lifter:
    """Builds one translation. `labels` has the blocks in it, if it is optimized."""

    def __init__(
        self, f: FunctionBuilder, native: Native, cells: Cells, sites: list[int], is_exact: bool
    ) -> None:
        self.f = f
        self.native = native
        self.pc = 0
        self.next_pc = 0
        self.is_open = True  # the block goes on
        self.successors: list[int] = []  # of the block, other than by calls
        self.labels: dict[int, Label] = {}
        self._ways_on: dict[int, Label] = {}  # those of them that this block is known to lead to
        self.flag_origins: dict[Value, tuple[Value, int, int]] = {}  # see arm64/flags.py
        self.values: list[Value | None] = [None] * REGISTER_COUNT
        self._changed: list[int] = []
        self._cells = cells
        self._sites = sites
        self._site = -1
        self._is_exact = is_exact
        self._state = f.load(f.params[0])
        self._guest = f.const(PTR, layout.GUEST)

    def start_block(
        self, address: int, before: list[Value | None] | None, successors: list[int]
    ) -> None:
        """`before` has the values that the only block that leads here ended with.

        With those, an indirect jump may turn out direct. It is none of `successors`, which is all
        that the other blocks reckon with, so it goes through its target's cell.
        """
        self.f.place(self.labels[address])
        self._ways_on = {each: self.labels[each] for each in successors if each in self.labels}
        self.values = [None] * REGISTER_COUNT if before is None else list(before)
        self.is_open, self._site = True, -1

    # Registers

    def get(self, slot: int) -> Value:
        value = self.values[slot]
        if value is None:
            value = self.values[slot] = self.f.load(self._slot(slot))
        return value

    def set(self, slot: int, value: Value) -> None:
        self.values[slot] = value
        if slot not in self._changed:
            self._changed.append(slot)

    def _slot(self, slot: int) -> Place:
        return self.f.deref(self._state, I64, 8 * slot)

    def _store_registers(self) -> None:
        f = self.f
        for slot in self._changed:
            f.store(f.deref(self._state, I64, 8 * slot, self._is_exact), self.get(slot))

    def _close(self) -> None:
        self._store_registers()
        self._changed = []
        self.is_open = False

    # Integers

    def const(self, number: int) -> Value:
        return self.f.const(I64, number)

    def narrow(self, value: Value, type: Type) -> Value:
        return value if value.type is type else self.f.trunc(value, type)

    def widen(self, value: Value, is_signed: bool = False) -> Value:
        if value.type is I64:
            return value
        return self.f.sext(value, I64) if is_signed else self.f.zext(value, I64)

    def divide(self, a: Value, b: Value, is_signed: bool) -> Value:
        """Never trap: the least integer by -1 wraps. The caller deals with a zero divisor."""
        f = self.f
        if not is_signed:
            return f.udiv(a, f.select(f.eq(b, 0), 1, b))
        quotient = f.sdiv(a, f.select(f.ule(f.add(b, 1), 1), 1, b))
        return f.select(f.eq(b, -1), f.neg(a), quotient)

    # Memory

    def memory(self, type: Type, address: Value, offset: int = 0) -> Place:
        f = self.f
        if self._site != self.pc:
            self._site = self.pc
            f.store(f.deref(self._state, I32, 8 * layout.SITE, True), len(self._sites))
            self._sites.append(self.pc)
            if self._is_exact:
                self._store_registers()
                self._changed = []
        return f.deref(f.ptradd(self._guest, address), type, offset, True)

    def load(self, type: Type, address: Value, offset: int = 0, is_signed: bool = False) -> Value:
        return self.widen(self.f.load(self.memory(type, address, offset)), is_signed)

    def store(self, type: Type, address: Value, offset: int, value: Value) -> None:
        self.f.store(self.memory(type, address, offset), self.narrow(value, type))

    def fence(self) -> None:
        """Threads take turns on one processor, so only another process can tell."""
        f = self.f
        with f.if_(f.ne(f.load(self._slot(layout.SHARES_MEMORY)), 0)):
            f.fence()

    def load_reserved(self, type: Type, address: Value, is_signed: bool) -> Value:
        value = self.load(type, address, 0, is_signed)
        self.set(RESERVED_ADDRESS, address)
        self.set(RESERVED_VALUE, value)
        return value

    def store_conditional(self, type: Type, address: Value, value: Value) -> Value:
        """Return 1 if it fails, which it does unless the memory holds what was loaded."""
        f, place = self.f, self.memory(type, address)
        expected = self.narrow(self.get(RESERVED_VALUE), type)
        with f.if_(f.eq(address, self.get(RESERVED_ADDRESS)), I1) as stored:
            stored.break_(f.cmpxchg(place, expected, self.narrow(value, type))[1])
        with f.else_():
            stored.break_(0)
        self.set(RESERVED_ADDRESS, self.const(0))
        return self.widen(f.not_(stored.result))

    def update(self, operation: str, type: Type, address: Value, value: Value) -> Value:
        """Return the old value. `operation` is `atomic_rmw`'s, or the compare that keeps it."""
        f, place, operand = self.f, self.memory(type, address), self.narrow(value, type)
        if operation not in ("slt", "sgt", "ult", "ugt"):
            return f.atomic_rmw(operation, place, operand)
        compare: Callable[[Value, Value], Value] = getattr(f, operation)
        with f.loop(type) as retry:
            old = f.load(place)
            new = f.select(compare(old, operand), old, operand)
            retry.break_if(f.cmpxchg(place, old, new)[1], old)
        return retry.result

    # The ends of a block

    def jump(self, target: int) -> None:
        self._close()
        self.successors.append(target)
        self._go(target)

    def call(self, target: int) -> None:
        """A jump that an optimized translation does not follow."""
        self._close()
        self._chain(self.const(self._cells.of(target)))

    def branch(self, condition: Value, target: int) -> None:
        f, rest = self.f, self.next_pc
        self._close()
        self.successors += [rest, target]
        if not self.labels:
            taken = self.const(self._cells.of(target))
            self._chain(f.select(condition, taken, self._cells.of(rest)))
            return
        ways = [self._ways_on.get(address) or f.label() for address in (target, rest)]
        f.branch(condition, ways[0], ways[1])
        for address, label in zip([target, rest], ways, strict=True):
            if address not in self._ways_on:
                f.place(label)
                self._go(address)

    def jump_to(self, target: Value) -> None:
        f = self.f
        self._close()
        if self.labels:  # try the first cell of the chain here, where its jump is easier to predict
            bucket = f.ptradd(self._state, f.and_(target, 2 * layout.BUCKET_COUNT - 2), 4)
            cell = f.load(f.deref(bucket, I64, 8 * layout.BUCKETS))
            with f.if_(f.eq(f.load(self._field(cell, I64, layout.CELL_ADDRESS)), target)):
                self._chain(cell)
        self._tail_call(f.const(PTR, self.native.stubs["look_up"]), target)

    def leave(self, reason: int, address: int) -> None:
        """Return to Python."""
        self._close()
        self._return(reason, address)

    def refuse_if(self, condition: Value) -> None:
        """Have the instruction count as unknown, in a case that shows only when it runs."""
        with self.f.if_(condition):
            self._store_registers()
            self._return(layout.UNKNOWN, self.pc)

    def relative(self, offset: int) -> int:
        address = self.pc + offset
        return address if address >= 0 else address & WORD_MASK

    # Checks at the start of a block

    def poll(self, address: int) -> None:
        f = self.f
        with f.if_(f.ne(f.load(f.deref(self._state, I32, 8 * layout.ATTENTION, True)), 0)):
            self._return(layout.INTERRUPTED, address)

    def check_code(self, address: int, code: bytes) -> None:
        """Leave unless the guest's memory still holds these bytes."""
        f, changes, at = self.f, self.const(0), 0
        while at < len(code):
            size = 8 if at + 8 <= len(code) else 2
            place = f.deref(self._guest, I64 if size == 8 else I16, address + at, True)
            expected = int.from_bytes(code[at : at + size], "little")
            changes = f.or_(changes, self.widen(f.xor(f.load(place), expected)))
            at += size
        with f.if_(f.ne(changes, 0)):
            self._return(layout.STALE, address)

    def _return(self, reason: int, address: int) -> None:
        self.f.store(self._slot(layout.PC), address)
        self.f.ret(reason)

    def _go(self, target: int) -> None:
        if target in self._ways_on:
            self.f.jump(self._ways_on[target])
        else:
            self._chain(self.const(self._cells.of(target)))

    def _field(self, cell: Value, type: Type, slot: int) -> Place:
        return self.f.deref(self.f.ptradd(self._state, cell), type, 8 * slot)

    def _chain(self, cell: Value) -> None:
        self._tail_call(self.f.load(self._field(cell, PTR, layout.CELL_CODE)), cell)

    def _tail_call(self, code: Value, argument: Value) -> None:
        # To pass on the parameter itself would let it escape, and so alias the guest's memory.
        self.f.tail_call(code, [self.f.const(PTR, layout.STATE), argument], TRANSLATION)
