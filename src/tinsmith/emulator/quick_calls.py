"""The system calls that translated code makes without returning to Python, which is slow.

The assembly of `stubs` makes those whose addresses only have to be moved. One that needs more gets
a routine once it is hot. That takes the usual cases, and leaves the others to `system_calls`, by
giving RESTART or by a fault, before it has had any effect that cannot be repeated.
"""

from __future__ import annotations

import errno
import os
from collections import Counter
from collections.abc import Callable, Container
from typing import Final, final

from tinsmith import cg
from tinsmith.cg import I8, I32, I64, PTR, Array, FunctionBuilder, Place, Value
from tinsmith.emulator import call_table, layout
from tinsmith.emulator.call_table import Call
from tinsmith.emulator.guests import Guest
from tinsmith.emulator.layout import GUEST, GUEST_SIZE, PAGE, QUICK_CALLS, RESTART
from tinsmith.emulator.lifter import call_routine, shared_slot
from tinsmith.emulator.memory import RT_SIGPROCMASK
from tinsmith.emulator.native import Native, host_function
from tinsmith.emulator.signals import MASK_WORD, SIG_SETMASK, SIG_UNBLOCK, UCONTEXT, places_of_slots

_HOT_CALLS: Final = 50
_WITHOUT_THREADS: Final = "gettid tkill tgkill futex sched_yield nanosleep clock_nanosleep".split()
_CLOCKS: Final = ("clock_gettime", "gettimeofday")
_MOST_SPARE_HEAP: Final = 1 << 20
_PATH_MAX: Final = 4096
_LSTAT: Final = 6  # the host's


@final
class QuickCalls:
    """`handled` names the calls that need more than their addresses moved."""

    def __init__(
        self,
        native: Native,
        guest: Guest,
        sysroot: str,
        calls: dict[int, Call],
        handled: Container[str],
    ) -> None:
        self._native, self._guest, self._sysroot, self._calls = native, guest, sysroot, calls
        self._counts: Counter[int] = Counter()
        native.slots[layout.CALL_NUMBER_SLOT] = guest.call_number
        native.slots[layout.FIRST_ARGUMENT_SLOT] = guest.argument
        for number, (name, host_number, kinds) in calls.items():
            is_plain = name not in handled and name not in _CLOCKS and "s" not in kinds
            if is_plain or name in _WITHOUT_THREADS:
                addresses = sum(1 << index for index, kind in enumerate(kinds) if kind == "p")
                native.slots[QUICK_CALLS + number] = host_number << 8 | 128 | addresses

    def allow_for_threads(self) -> None:
        for number, call in self._calls.items():
            if call.name in _WITHOUT_THREADS:
                self._native.slots[QUICK_CALLS + number] = 0

    def count(self, number: int, call: Call) -> None:
        """Note that Python has had to make the call."""
        build = _BUILDERS.get(call.name) or (_Routine.plain if "s" in call.kinds else None)
        if build is None or self._native.slots[QUICK_CALLS + number]:
            return
        self._counts[number] += 1
        if self._counts[number] >= _HOT_CALLS:
            self._native.slots[QUICK_CALLS + number] = self._native.routine(
                call.name,
                lambda f: f.ret(build(_Routine(f, self._native, self._guest, self._sysroot, call))),
            )


@final
class _Routine:
    """Builds the routine of one call. Each public method gives the call's result."""

    def __init__(
        self, f: FunctionBuilder, native: Native, guest: Guest, sysroot: str, call: Call
    ) -> None:
        self._f, self._native, self._guest, self._call = f, native, guest, call
        self._args = [f.load(shared_slot(f, guest.argument + index)) for index in range(6)]
        for index, kind in enumerate(call.kinds):
            if kind == "s":
                self._args[index] = self._path(self._args[index], sysroot)
            elif kind == "p":
                self._args[index] = self._on_host(self._args[index])

    def plain(self) -> Value:
        number = self._f.const(I64, self._call.host_number)
        return call_routine(self._f, self._native.stubs["guarded_call"], [*self._args, number])

    def open(self) -> Value:
        self._args[2] = self._flags(self._args[2], 0)
        return self.plain()

    def fcntl(self) -> Value:
        f, (_, command, value) = self._f, self._args[:3]
        value = f.select(self._is_in(command, [call_table.F_SETFL]), self._flags(value, 0), value)
        self._args[2] = value
        self._move_if(self._is_in(command, call_table.FCNTL_RECORDS), 2)
        result = self.plain()
        has_flags = f.and_(self._is_in(command, [call_table.F_GETFL]), f.sgt(result, 0))
        return f.select(has_flags, self._flags(result, 1), result)

    def ioctl(self) -> Value:
        self._decline_if(self._f.not_(self._is_in(self._args[1], call_table.IOCTL_RECORDS)))
        return self.plain()

    def select(self) -> Value:
        self._decline_if(self._f.ne(self._args[5], 0))
        return self.plain()

    def stat(self) -> Value:
        f, index = self._f, 1 if self._call.name == "fstat" else 2
        theirs = self._place(Array(I8, call_table.GUEST_STAT_SIZE), self._args[index])
        ours = f.local(Array(I64, call_table.HOST_STAT_SIZE // 8))
        self._args[index] = f.ptrtoint(f.address_of(ours), I64)
        result = self.plain()
        with f.if_(f.eq(result, 0)):
            f.zero(theirs)
            for to, source, size in call_table.STAT_FIELDS:
                f.copy(theirs.at(to, Array(I8, size)), ours.at(source, Array(I8, size)))
        return result

    def transfer(self) -> Value:
        f, count, type = self._f, self._args[2], Array(Array(I64, 2), call_table.MOST_BUFFERS)
        self._decline_if(f.ugt(count, call_table.MOST_BUFFERS))
        theirs, ours = self._place(type, self._args[1]), f.local(type)
        with f.for_range(f.const(I64, 0), count) as each:
            piece = f.element(ours, each.index)
            f.copy(piece, f.element(theirs, each.index))
            f.store(piece.at(0, I64), self._on_host(f.load(piece.at(0, I64))))
        self._args[1] = f.ptrtoint(f.address_of(ours), I64)
        return self.plain()

    def clock(self) -> Value:
        """The host's C library reads most clocks without the kernel."""
        f, args = self._f, self._args[:2]
        if self._call.name == "clock_gettime":
            self._decline_if(f.eq(args[1], 0))
        result = call_routine(f, host_function(self._call.name), args)
        self._decline_if(f.ne(f.trunc(result, I32), 0))
        return f.const(I64, 0)

    def move_break(self) -> Value:
        """Stay near the end of the pages that the heap has, and neither add nor drop any."""
        f, wanted = self._f, self._args[0]
        current, end = shared_slot(f, layout.BREAK), f.load(shared_slot(f, layout.HEAP_END))
        self._decline_if(f.ugt(f.sub(end, wanted), _MOST_SPARE_HEAP))
        self._decline_if(f.ult(wanted, f.load(shared_slot(f, layout.HEAP_START))))
        old, new = (f.and_(f.add(at, PAGE - 1), -PAGE) for at in (f.load(current), wanted))
        with f.if_(f.ugt(new, old)):
            clearing = [f.add(old, GUEST), f.const(I64, 0), f.sub(new, old)]
            call_routine(f, host_function("memset"), clearing)
        f.store(current, wanted)
        return wanted

    def change_mask(self) -> Value:
        """Keep the faults out of the host's mask, as `Signals` does."""
        f, (how, new, old) = self._f, self._args[:3]
        self._decline_if(f.ugt(how, SIG_SETMASK))
        blocked, word = shared_slot(f, layout.BLOCKED_FAULTS), f.local(I64)
        before, theirs = f.load(blocked), f.deref(f.inttoptr(old), I64, 0, True)
        with f.if_(f.ne(old, 0)):
            f.store(theirs, f.load(theirs))  # any fault comes now
        with f.if_(f.ne(new, 0)):
            mask = f.load(f.deref(f.inttoptr(new), I64))
            faults, unblocks = f.and_(mask, layout.FAULTS), f.eq(how, SIG_UNBLOCK)
            kept = f.select(f.eq(how, SIG_SETMASK), 0, before)
            f.store(blocked, f.select(unblocks, f.and_(kept, f.not_(faults)), f.or_(kept, faults)))
            f.store(word, f.select(unblocks, mask, f.xor(mask, faults)))
        self._args[1] = f.select(f.eq(new, 0), new, f.ptrtoint(f.address_of(word), I64))
        result = self.plain()
        with f.if_(f.ne(result, 0)):
            f.store(blocked, before)
            f.ret(result)
        with f.if_(f.ne(old, 0)):
            f.store(theirs, f.or_(f.and_(f.load(theirs), ~layout.FAULTS), before))
        return result

    def resume(self) -> Value:
        """Return from a signal's handler, as `Signals` does."""
        f, guest, stubs = self._f, self._guest, self._native.stubs
        address = f.add(f.load(shared_slot(f, guest.stack)), UCONTEXT)
        words = self._place(Array(I64, guest.context.size), address)
        saved = f.local(Array(I64, layout.CONTEXT_SIZE))
        for ours, theirs in places_of_slots(guest.context):
            run = Array(I64, ours.stop - ours.start)
            f.copy(saved.at(8 * ours.start, run), words.at(8 * theirs.start, run))
        result = f.load(f.element(saved, guest.argument))
        self._decline_if(self._is_in(result, [RESTART, -errno.EINTR]))  # `stubs` acts on these

        mask, word = f.load(f.element(words, MASK_WORD)), f.local(I64)
        blocked = shared_slot(f, layout.BLOCKED_FAULTS)
        before = f.load(blocked)
        f.store(blocked, f.and_(mask, layout.FAULTS))
        f.store(word, f.and_(mask, ~layout.FAULTS))
        args = [f.const(I64, n) for n in (SIG_SETMASK, 0, 0, 8, 0, 0, RT_SIGPROCMASK)]
        args[1] = f.ptrtoint(f.address_of(word), I64)
        with f.if_(f.ne(call_routine(f, stubs["guarded_call"], args), 0)):
            f.store(blocked, before)
            f.ret(RESTART)

        for ours, _ in places_of_slots(guest.context):
            run, at = Array(I64, ours.stop - ours.start), 8 * ours.start
            f.copy(f.deref(f.const(PTR, layout.STATE), run, at), saved.at(at, run))
        f.store(shared_slot(f, layout.RESERVED_ADDRESS), 0)
        control = f.and_(f.load(f.element(saved, layout.MXCSR)), 0xFFFF)
        call_routine(f, stubs["write_mxcsr"], [control])
        return result

    def _decline_if(self, condition: Value) -> None:
        with self._f.if_(condition):
            self._f.ret(RESTART)

    def _is_in(self, word: Value, numbers: list[int]) -> Value:
        f, found = self._f, self._f.const(cg.I1, 0)
        for number in numbers:
            found = f.or_(found, f.eq(f.trunc(word, I32), number))
        return found

    def _on_host(self, address: Value) -> Value:
        self._decline_if(self._f.uge(address, GUEST_SIZE))
        return self._f.select(self._f.eq(address, 0), address, self._f.add(address, GUEST))

    def _move_if(self, is_address: Value, index: int) -> None:
        f, value = self._f, self._args[index]
        self._args[index] = f.select(
            is_address, self._on_host(f.select(is_address, value, 0)), value
        )

    def _place(self, type: cg.Type, address: Value) -> Place:
        self._decline_if(self._f.uge(address, GUEST_SIZE))
        return self._f.deref(self._f.ptradd(self._f.const(PTR, GUEST), address), type)

    def _flags(self, flags: Value, side: int) -> Value:
        f, pairs = self._f, self._guest.open_flags
        result = f.and_(flags, ~sum(pair[side] for pair in pairs))
        for pair in pairs:
            is_set = f.ne(f.and_(flags, pair[side]), 0)
            result = f.select(is_set, f.or_(result, pair[1 - side]), result)
        return result

    def _path(self, address: Value, sysroot: str) -> Value:
        """Do as `loading.in_sysroot` does, but decline what may be in /proc, or the root itself."""
        f, path, chosen = self._f, self._place(Array(I8, _PATH_MAX), address), self._f.local(I64)
        f.store(chosen, self._on_host(address))
        with f.if_(f.eq(f.load(f.element(path, 0)), ord("/"))):
            letter = f.zext(f.load(f.element(path, 1)), I64)
            self._decline_if(self._is_in(letter, list(b"p/.")))
            looks = self._is_in(letter, _first_letters(sysroot))
            if self._call.name == "openat":
                looks = f.and_(looks, f.eq(f.and_(self._args[2], call_table.WRITING), 0))
            with f.if_(looks):
                joined = self._join(os.fsencode(sysroot), path)
                with f.if_(self._exists(joined)):
                    f.store(chosen, joined)
        return f.load(chosen)

    def _join(self, start: bytes, path: Place) -> Value:
        f, joined = self._f, self._f.local(Array(I8, len(start) + _PATH_MAX))
        for index, byte in enumerate(start):
            f.store(f.element(joined, index), byte)
        copied = f.label()
        with f.for_range(f.const(I64, 0), _PATH_MAX) as each:
            letter = f.load(f.element(path, each.index))
            f.store(f.element(joined, f.add(each.index, len(start))), letter)
            with f.if_(f.eq(letter, 0)):
                f.jump(copied)
        f.ret(RESTART)
        f.place(copied)
        return f.ptrtoint(f.address_of(joined), I64)

    def _exists(self, path: Value) -> Value:
        f, status = self._f, self._f.local(Array(I64, call_table.HOST_STAT_SIZE // 8))
        args = [path, f.ptrtoint(f.address_of(status), I64)]
        args += [f.const(I64, n) for n in (0, 0, 0, 0, _LSTAT)]
        return f.eq(call_routine(f, self._native.stubs["plain_call"], args), 0)


def _first_letters(sysroot: str) -> list[int]:
    try:
        names = os.listdir(os.fsencode(sysroot)) if sysroot else []
    except OSError:
        return list(range(1, 256))
    return sorted({name[0] for name in names})


_BUILDERS: Final[dict[str, Callable[[_Routine], Value]]] = {
    "openat": _Routine.open,
    "fcntl": _Routine.fcntl,
    "ioctl": _Routine.ioctl,
    "pselect6": _Routine.select,
    "rt_sigprocmask": _Routine.change_mask,
    "rt_sigreturn": _Routine.resume,
    "brk": _Routine.move_break,
    **dict.fromkeys(["fstat", "newfstatat"], _Routine.stat),
    **dict.fromkeys(call_table.TRANSFERS, _Routine.transfer),
    **dict.fromkeys(_CLOCKS, _Routine.clock),
}
