"""The guest's threads, which take turns on the host's one.

A turn ends at a futex, a sleep or a yield, and after `_TURN` seconds.
"""

from __future__ import annotations

import _thread
import errno
import math
import os
import struct
import time
from typing import Final, final

from tinsmith.emulator import layout
from tinsmith.emulator.guests import Guest
from tinsmith.emulator.layout import CONTEXT_SIZE, PENDING
from tinsmith.emulator.memory import Memory, Refused
from tinsmith.emulator.native import Buffer, Native
from tinsmith.emulator.signals import ALL_SIGNALS, Signals

_TURN: Final = 0.01
_LONGEST_NAP: Final = 1000.0
_FIRST_ID: Final = 1 << 23  # above those of any process
_FUTEX_WAIT, _FUTEX_WAKE, _FUTEX_WAIT_BITSET, _FUTEX_WAKE_BITSET = 0, 1, 9, 10
_FUTEX_CLOCK_REALTIME: Final = 256
_NANOSLEEP, _TKILL = 35, 200  # the host's


@final
class Thread:
    def __init__(self, id: int) -> None:
        self.id = id
        self.context = memoryview(bytearray(8 * CONTEXT_SIZE)).cast("Q")
        self.mask = 0
        self.other_stack = (0, 0)
        self.cleared_word = 0  # the address of one that is zeroed when it ends
        self.deadline = 0.0  # it waits until then
        self.futex = 0
        self.time_left = 0  # the address for what remains of an interrupted sleep
        self.result: int | None = None  # of the call that it waits in
        self.signals: list[int] = []


@final
class Threads:
    def __init__(self, native: Native, memory: Memory, signals: Signals, guest: Guest) -> None:
        self._native, self._memory, self._signals, self._guest = native, memory, signals, guest
        self._slots = native.slots
        self._next_id = _FIRST_ID
        self.be_alone()

    def be_alone(self) -> None:
        """As at the start, and in a new process."""
        self.current = Thread(os.getpid())
        self.all = [self.current]
        self._has_timer = False

    def start(self) -> Thread:
        """Return a copy of the current thread."""
        thread, self._next_id = Thread(self._next_id), self._next_id + 1
        thread.context[:] = self._slots[:CONTEXT_SIZE]
        thread.mask, thread.result = self._signals.mask(), 0
        if not self._has_timer:  # no signal may go to it
            self._has_timer = True
            self._signals.with_whole_mask(
                ALL_SIGNALS, lambda: _thread.start_new_thread(self._end_turns, ())
            )
        self.all.append(thread)
        return thread

    def end(self) -> int:
        """End the current thread, which is not the last."""
        if self.current.cleared_word:
            self._memory.write(self.current.cleared_word, bytes(4))
            self._wake(self.current.cleared_word, 1)
        self.all.remove(self.current)
        return self.give_way()

    def give_way(self) -> int:
        self._slots[layout.PREEMPTED] = self._slots[layout.ATTENTION] = 1
        return 0

    def futex(self, address: int, operation: int, value: int, timeout: int) -> int:
        kind, value = operation & 0x7F, value & 0xFFFF_FFFF
        if kind in (_FUTEX_WAKE, _FUTEX_WAKE_BITSET):
            return self._wake(address, value)
        if kind not in (_FUTEX_WAIT, _FUTEX_WAIT_BITSET):
            raise Refused(errno.ENOSYS)
        if self._memory.unpack("<I", address)[0] != value:
            raise Refused(errno.EAGAIN)
        clock = time.CLOCK_REALTIME if operation & _FUTEX_CLOCK_REALTIME else time.CLOCK_MONOTONIC
        self._wait(clock, kind == _FUTEX_WAIT_BITSET, timeout, -errno.ETIMEDOUT)
        self.current.futex = address
        return 0

    def sleep(self, clock: int, is_absolute: int, request: int, time_left: int) -> int:
        if not request:
            raise Refused(errno.EFAULT)
        self._wait(clock, is_absolute & 1 == 1, request, 0)
        self.current.time_left = 0 if is_absolute else time_left
        return 0

    def send(self, id: int, number: int) -> bool:
        """Have a thread get a signal in its turn. Return False if the id is none of ours."""
        for thread in self.all:
            if thread.id == id:
                thread.signals.append(number)
                if number and thread.deadline:
                    self._interrupt(thread)
                self.give_way()
                return True
        return False

    def schedule(self) -> None:
        """Go on with the next thread that can run, once there is one."""
        self._slots[layout.PREEMPTED] = 0
        if self.current in self.all:
            self.all.remove(self.current)
            self.all.append(self.current)
        while True:
            if self._slots[PENDING]:
                self.all.insert(0, self.all.pop())
                self._interrupt(self.all[0])
            now = time.monotonic()
            for thread in self.all:
                if thread.deadline <= now:
                    self._switch(thread)
                    return
            nap = Buffer(_timespec(min(_LONGEST_NAP, *[t.deadline - now for t in self.all])))
            self._native.guarded_call(nap.address, 0, 0, 0, 0, 0, _NANOSLEEP)

    def _switch(self, new: Thread) -> None:
        old, slots, signals = self.current, self._slots, self._signals
        if new is not old:
            old.context[:], slots[:CONTEXT_SIZE] = slots[:CONTEXT_SIZE], new.context
            old.mask = signals.swap_mask(new.mask)
            old.other_stack, signals.other_stack = signals.other_stack, new.other_stack
            slots[layout.RESERVED_ADDRESS] = 0
        if new.result is not None:
            slots[self._guest.argument] = new.result % (1 << 64)
        self.current, new.result, new.deadline, new.futex, new.time_left = new, None, 0.0, 0, 0
        while new.signals:
            self._native.system_call(_TKILL, os.getpid(), new.signals.pop(0))

    def _wait(self, clock: int, is_absolute: bool, timeout: int, result: int) -> None:
        seconds = math.inf
        if timeout:
            whole, nanoseconds = self._memory.unpack("<2q", timeout)
            if whole < 0 or not 0 <= nanoseconds < 10**9:
                raise Refused(errno.EINVAL)
            seconds = whole + nanoseconds / 1e9 - (time.clock_gettime(clock) if is_absolute else 0)
        self.current.deadline, self.current.result = time.monotonic() + seconds, result
        self.give_way()

    def _wake(self, address: int, count: int) -> int:
        woken = [thread for thread in self.all if thread.futex == address][:count]
        for thread in woken:
            thread.deadline, thread.futex, thread.result = 0.0, 0, 0
        return len(woken)

    def _interrupt(self, thread: Thread) -> None:
        left = thread.deadline - time.monotonic()
        if left > 0:
            thread.deadline, thread.futex, thread.result = 0.0, 0, -errno.EINTR
            try:
                if thread.time_left:
                    self._memory.write(thread.time_left, _timespec(left))
            except Refused as failure:
                thread.result = -failure.number

    def _end_turns(self) -> None:
        while True:
            time.sleep(_TURN)
            if len(self.all) > 1:
                self.give_way()


def _timespec(seconds: float) -> bytes:
    return struct.pack("<2Q", *divmod(int(seconds * 1e9), 10**9))
