"""The guest's signals. Their numbers, masks and `siginfo_t` are the host's, which queues them.

Where the guest has a handler, the host's is `catch`. That notes one signal and blocks the rest,
until `deliver` has put a frame on the guest's stack. A fault takes a way of its own.

Linux kills a process whose fault is blocked, so the host's mask leaves out SIGBUS and SIGSEGV. If
one is sent while the guest blocks it, `catch` blocks it after all, and sends it again.
"""

from __future__ import annotations

import errno
import struct
from collections.abc import Callable
from mmap import PROT_EXEC, PROT_READ
from signal import SIGBUS, SIGCHLD, SIGCONT, SIGSEGV, SIGURG, SIGWINCH
from typing import Final, NamedTuple, final

from tinsmith.emulator import layout
from tinsmith.emulator.guests import AARCH64, Context, Guest
from tinsmith.emulator.layout import (
    BLOCKED_FAULTS,
    FAULTS,
    FLOATS,
    MASKS,
    PAGE,
    PC,
    PENDING,
    RESTART,
    SIGNAL_INFO,
    SIGNAL_MASK,
)
from tinsmith.emulator.memory import RT_SIGPROCMASK, Memory, Refused
from tinsmith.emulator.native import Buffer, Native

SIG_BLOCK: Final = 0
SIG_UNBLOCK: Final = 1
SIG_SETMASK: Final = 2
ALL_SIGNALS: Final = (1 << 64) - 1
_DEFAULT, _IGNORE = 0, 1
_HARMLESS: Final = (SIGCHLD, SIGCONT, SIGURG, SIGWINCH)
_SA_FOR_CHILDREN: Final = 3  # SA_NOCLDSTOP and SA_NOCLDWAIT
_SA_SIGINFO: Final = 4
_SA_RESTORER: Final = 0x0400_0000
_SA_ONSTACK: Final = 0x0800_0000
_SA_RESTART: Final = 0x1000_0000
_SA_NODEFER: Final = 0x4000_0000
_SA_RESETHAND: Final = 0x8000_0000
_SS_ONSTACK, _SS_DISABLE = 1, 2
_SS_AUTODISARM: Final = 1 << 31
_RT_SIGACTION: Final = 13  # the host's
_NEW_MASK: Final = layout.STATE + 8 * MASKS
_OLD_MASK: Final = _NEW_MASK + 8

# A frame has a `siginfo_t` and a `ucontext_t`, and is no larger than Linux's, since other stacks
# are small. The slots that have no place in it lie in the unused space after the registers.
UCONTEXT: Final = 128
_STACK_WORD: Final = 2  # of that
MASK_WORD: Final = 5
_GAP: Final = 4  # of zeros before those slots, which end AArch64's list of records
_FPSIMD_HEADER: Final = 528 << 32 | 0x46508001  # the size and the name of its first record


class Action(NamedTuple):
    handler: int = _DEFAULT
    flags: int = 0
    restorer: int = 0
    mask: int = 0


_NO_ACTION: Final = Action()


@final
class Signals:
    """`expect_faults` is called when the guest sets a handler for wild accesses."""

    def __init__(
        self, native: Native, memory: Memory, guest: Guest, expect_faults: Callable[[], None]
    ) -> None:
        self._expect_faults = expect_faults
        self._saved = places_of_slots(guest.context)
        self._frame_size = UCONTEXT + 8 * guest.context.size
        self._native, self._slots, self._memory, self._guest = native, native.slots, memory, guest
        self._actions: dict[int, Action] = {}
        self._host_actions: dict[int, tuple[int, int]] = {}  # a handler and its flags
        self.other_stack = (0, 0)  # its address and size
        self.mask_of_call: int | None = None  # that a call waited with, when the signal came
        self._return_address = memory.map(0, PAGE)
        memory.write(self._return_address, struct.pack("<2I", *guest.signal_return))
        memory.protect(self._return_address, PAGE, PROT_READ | PROT_EXEC)
        for number in (SIGSEGV, SIGBUS):
            self._set_action(number, Action(self._handler_on_host(number)))
        self.swap_mask(self._block_on_host(0))

    def swap_mask(self, mask: int) -> int:
        """Set the guest's mask, which waits if a signal is pending, and return the old one."""
        old = self._try_mask(SIG_SETMASK, mask)
        if old == RESTART:
            slots, old = self._slots, self._mask_before_pending()
            slots[SIGNAL_MASK], slots[BLOCKED_FAULTS] = mask, mask & FAULTS
        return old

    def with_whole_mask(self, mask: int, start: Callable[[], int]) -> int:
        """Start a thread or a program of the host's, which inherits even the mask's faults."""
        old = self.swap_mask(mask)
        self._block_on_host(mask & FAULTS)
        result = start()
        self.swap_mask(old)
        return result

    def mask(self) -> int:
        mask = self._try_mask(SIG_BLOCK, 0)
        return self._mask_before_pending() if mask == RESTART else mask

    def restarts_call(self, may_restart: bool) -> bool:
        """Say whether an interrupted call is made again. It always is if no handler is to run."""
        action = self._actions.get(self._slots[PENDING], _NO_ACTION)
        return action.handler <= _IGNORE or (may_restart and action.flags & _SA_RESTART != 0)

    def deliver(self) -> int:
        """Start the pending signal's handler. Return a signal that ends the program, or 0."""
        slots = self._slots
        number, mask = slots[PENDING], self._mask_before_pending()
        handler = self._actions.get(number, _NO_ACTION).handler
        if handler == _DEFAULT and number not in _HARMLESS:
            return number
        if handler > _IGNORE:
            blocked = self._start_handler(number, slots[SIGNAL_INFO : SIGNAL_INFO + 16], mask)
            mask = blocked | (mask if self.mask_of_call is None else self.mask_of_call)
        slots[PENDING], self.mask_of_call = 0, None
        self.swap_mask(mask)
        return 0

    def deliver_fault(self, number: int, code: int, address: int) -> int:
        """Do the same for the instruction at `PC`. A signal that is pending comes after it."""
        mask = self.swap_mask(ALL_SIGNALS)
        if self._actions.get(number, _NO_ACTION).handler <= _IGNORE or mask >> (number - 1) & 1:
            return number
        try:
            info = memoryview(struct.pack("<3Q104x", number, code, address))
            self.swap_mask(mask | self._start_handler(number, info, mask))
        except Refused:
            return SIGSEGV
        return 0

    def resume(self) -> None:
        """Return from a handler."""
        slots, guest = self._slots, self._guest
        frame = self._memory.read(slots[guest.stack], self._frame_size)
        words = memoryview(frame)[UCONTEXT:].cast("Q")
        for ours, theirs in self._saved:
            slots[ours] = words[theirs]
        slots[layout.MXCSR] &= 0xFFFF  # the host refuses more, and the frame may be damaged
        slots[layout.RESERVED_ADDRESS] = 0
        self.swap_mask(words[MASK_WORD])

    def change_mask(self, how: int, new: int, old: int, mask_size: int) -> int:
        """rt_sigprocmask."""
        how, mask = (how & 0xFFFF_FFFF, self._memory.unpack("<Q", new)[0]) if new else (0, 0)
        if mask_size != 8 or how > SIG_SETMASK:
            raise Refused(errno.EINVAL)
        before = self._try_mask(how, mask)
        if before == RESTART:
            return RESTART
        if old:
            self._memory.write(old, struct.pack("<Q", before))
        return 0

    def change_action(self, number: int, new: int, old: int, mask_size: int) -> int:
        """rt_sigaction. RISC-V's record has no restorer."""
        has_restorer, number = self._guest is AARCH64, number & 0xFFFF_FFFF
        form = "<4Q" if has_restorer else "<3Q"
        if mask_size != 8:
            raise Refused(errno.EINVAL)
        before = self._actions.get(number) or Action(self._handler_on_host(number))
        if new:
            values = self._memory.unpack(form, new)
            self._set_action(
                number, Action(values[0], values[1], values[2] * has_restorer, values[-1])
            )
        if old:
            fields = before if has_restorer else (before.handler, before.flags, before.mask)
            self._memory.write(old, struct.pack(form, *fields))
        return 0

    def change_stack(self, new: int, old: int) -> int:
        """sigaltstack."""
        before = self._describe_stack()
        if new:
            if self._is_on_other_stack():
                raise Refused(errno.EPERM)
            start, flags, size = self._memory.unpack("<QI4xQ", new)
            if flags & ~_SS_AUTODISARM > _SS_DISABLE:
                raise Refused(errno.EINVAL)
            if size < self._frame_size and not flags & _SS_DISABLE:
                raise Refused(errno.ENOMEM)
            self.other_stack = (0, 0) if flags & _SS_DISABLE else (start, size)
        if old:
            self._memory.write(old, before)
        return 0

    def _try_mask(self, how: int, mask: int) -> int:
        """Change the guest's mask and return the old one, or RESTART if a signal is pending."""
        slots = self._slots
        before, faults = slots[BLOCKED_FAULTS], mask & FAULTS
        if how == SIG_UNBLOCK:
            slots[MASKS], slots[BLOCKED_FAULTS] = mask, before & ~faults
        else:
            slots[MASKS] = mask ^ faults
            slots[BLOCKED_FAULTS] = before | faults if how == SIG_BLOCK else faults
        if self._native.guarded_call(how, _NEW_MASK, _OLD_MASK, 8, 0, 0, RT_SIGPROCMASK):
            slots[BLOCKED_FAULTS] = before
            return RESTART
        return slots[MASKS + 1] & ~FAULTS | before

    def _mask_before_pending(self) -> int:
        return self._slots[SIGNAL_MASK] & ~FAULTS | self._slots[BLOCKED_FAULTS]

    def _block_on_host(self, mask: int) -> int:
        """Return the host's old mask."""
        self._slots[MASKS] = mask
        self._native.system_call(RT_SIGPROCMASK, SIG_BLOCK, _NEW_MASK, _OLD_MASK, 8)
        return self._slots[MASKS + 1]

    def _handler_on_host(self, number: int) -> int:
        """Return the one that the guest has inherited."""
        record = Buffer(bytes(32))
        if self._native.system_call(_RT_SIGACTION, number, 0, record.address, 8):
            raise Refused(errno.EINVAL)
        return _IGNORE if struct.unpack_from("<Q", record.read())[0] == _IGNORE else _DEFAULT

    def _is_on_other_stack(self) -> bool:
        return 0 < self._slots[self._guest.stack] - self.other_stack[0] <= self.other_stack[1]

    def _describe_stack(self) -> bytes:
        start, size = self.other_stack
        flags = _SS_ONSTACK * self._is_on_other_stack() if size else _SS_DISABLE
        return struct.pack("<3Q", start, flags, size)

    def _start_handler(self, number: int, info: memoryview, mask: int) -> int:
        """Return the signals that it blocks. `mask` is the one to go back to."""
        slots, guest, action = self._slots, self._guest, self._actions[number]
        top = slots[guest.stack]
        if action.flags & _SA_ONSTACK and self.other_stack[1] and not self._is_on_other_stack():
            top = sum(self.other_stack)
        frame = (top - self._frame_size) & -16
        self._memory.write(frame, info.tobytes() + self._context(mask))
        slots[guest.stack], slots[PC] = frame, action.handler
        for index, value in enumerate([number, frame, frame + UCONTEXT], guest.argument):
            slots[index] = value
        has_restorer = guest is AARCH64 and action.flags & _SA_RESTORER
        slots[guest.link] = action.restorer if has_restorer else self._return_address
        if action.flags & _SA_RESETHAND:
            self._set_action(number, _NO_ACTION)
        return action.mask | (0 if action.flags & _SA_NODEFER else 1 << (number - 1))

    def _context(self, mask: int) -> bytearray:
        slots, form = self._slots, self._guest.context
        context = bytearray(8 * form.size)
        words = memoryview(context).cast("Q")
        context[8 * _STACK_WORD : 8 * MASK_WORD], words[MASK_WORD] = self._describe_stack(), mask
        for ours, theirs in self._saved:
            words[theirs] = slots[ours]
        if self._guest is AARCH64:
            words[form.floats - 2] = _FPSIMD_HEADER
            words[form.floats - 1] = (slots[layout.FLOAT_CONTROL] & 0xFFFF_FFFF) << 32
        return context

    def _set_action(self, number: int, action: Action) -> None:
        stubs = self._native.stubs
        catches = action.handler > _IGNORE or number in (SIGSEGV, SIGBUS)
        handler = stubs["catch"] if catches else action.handler
        flags = action.flags & _SA_FOR_CHILDREN | _SA_SIGINFO | _SA_RESTORER
        if not catches or self._host_actions.get(number) != (handler, flags):
            record = Buffer(struct.pack("<4Q", handler, flags, stubs["restore"], ALL_SIGNALS))
            if self._native.system_call(_RT_SIGACTION, number, record.address, 0, 8):
                raise Refused(errno.EINVAL)
        self._actions[number], self._host_actions[number] = action, (handler, flags)
        if action.handler > _IGNORE and number in (SIGSEGV, SIGBUS):
            self._expect_faults()


def places_of_slots(form: Context) -> list[tuple[slice, slice]]:
    """Pair the runs of a thread's slots with the words of a `ucontext_t` that keep them."""
    runs = [
        (0, 32, form.registers),
        (PC, 1, form.pc),
        (FLOATS, form.float_count, form.floats),
        (layout.FLAG_KIND, PC - layout.FLAG_KIND, form.floats + form.float_count + _GAP),
    ]
    return [(slice(slot, slot + count), slice(word, word + count)) for slot, count, word in runs]
