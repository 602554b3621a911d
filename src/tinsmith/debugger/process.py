"""The program's process, and our end of the talk with `runtime/debugger/agent.c` inside it.

It leads a process group of its own, and holds the reading end of a pipe that nothing writes to.
When our end of that lifeline closes, however we end, the kernel kills the whole group.
"""

from __future__ import annotations

import contextlib
import os
import signal
import socket
import struct
import subprocess
import threading
import time
import weakref
from collections.abc import Sequence
from typing import Final, NamedTuple

from tinsmith.debugger.problems import Problem, Unreadable

with contextlib.suppress(ImportError):  # where it is missing, the debugger refuses to start
    import fcntl

# Why the program stopped. The last is not the agent's.
TRAPPED, STEPPED, SIGNALLED, INTERRUPTED, ENDED = range(5)
_READ, _WRITE, _FLUSH, RUN, RUN_ALONE, PASS, STEP = range(7)
PAGE: Final = 4096
AGENT_PREFIX: Final = "__tinsmith_"  # of the names that the agent keeps to itself
THREAD_CREATOR: Final = 0x2000_0000_0000  # where the agent wants the address of pthread_create
# In the order of the kernel's `struct sigcontext`.
REGISTERS: Final = (
    "r8 r9 r10 r11 r12 r13 r14 r15 rdi rsi rbp rbx rdx rax rcx rsp rip eflags".split()
)

_HALT: Final = 64  # the signal that asks the agent to stop the program
_TRAPS: Final = THREAD_CREATOR + 8
_MAX_TRAPS: Final = 1 << 18
_REQUEST: Final = struct.Struct("4Q")
_REPORT: Final = struct.Struct("31Q")
_POLL_SECONDS: Final = 0.05
_PATIENCE_SECONDS: Final = 5  # for an answer to an interrupt, after which the program is killed


class Stop(NamedTuple):
    """With ENDED, `signal` is the exit status, or minus the signal that killed the program."""

    kind: int
    signal: int
    thread: int = 0
    thread_pointer: int = 0
    errno: int = 0  # this and the next two are addresses
    information: int = 0  # the signal's
    context: int = 0  # the registers that the thread will go on with
    words: tuple[int, ...] = ()  # their values, and last the address of the FXSAVE area

    @property
    def registers(self) -> dict[str, int]:
        return dict(zip(REGISTERS, self.words, strict=False))

    @property
    def is_signal(self) -> bool:
        return self.kind in (SIGNALLED, INTERRUPTED)

    @property
    def floats(self) -> int:
        return self.words[-1]


def signal_name(number: int) -> str:
    name = signal.Signals(number).name if number < 32 else f"SIG{number}"
    meaning = "Arithmetic exception" if number == signal.SIGFPE else signal.strsignal(number)
    return f"{name}, {meaning}"


class Process:
    """`streams` are its standard three. Setting `interruption` stops it, from any thread."""

    def __init__(
        self,
        executable: bytes,
        arguments: Sequence[str],
        streams: Sequence[int],
        interruption: threading.Event,
    ) -> None:
        self._interruption = interruption
        self._pages: dict[int, bytes] = {}
        self._traps: list[int] = []
        self._pc = 0  # at the last stop
        self._suspension = 0  # a signal such as SIGSTOP, which the agent cannot catch
        self._socket, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.settimeout(_POLL_SECONDS)
        lifeline, held = os.pipe()
        with contextlib.ExitStack() as cleanup:
            cleanup.enter_context(theirs)
            cleanup.callback(os.close, lifeline)
            try:
                file = os.memfd_create("tinsmith-dbg")
                cleanup.callback(os.close, file)
                with open(file, "wb", closefd=False) as stream:
                    stream.write(executable)
                self._child = _spawn(arguments, streams, [file, theirs.fileno(), lifeline])
            except (OSError, ValueError) as failure:
                os.close(held)
                self._socket.close()
                raise Problem(f"Cannot start the program from memory: {failure}.") from None
            self.id = self._child.pid
            self.kill = weakref.finalize(self, _end, self._child, self._socket, held, os.getpid())
            with contextlib.suppress(OSError):
                fcntl.fcntl(lifeline, fcntl.F_SETOWN, -self.id)
                fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
                fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def wait(self) -> Stop:
        self._pages.clear()
        report = self._receive(is_running=True)
        if len(report) == _REPORT.size and report[0] < ENDED:
            kind, number, thread, pointer, errno, details, context, *words = _REPORT.unpack(report)
            self._pc = words[REGISTERS.index("rip")]
            return Stop(kind, number, thread, pointer, errno, details, context, tuple(words))
        self.kill()
        return Stop(ENDED, self._child.returncode)

    def resume(self, how: int, traps: list[int], slot: int, delivers: bool) -> Stop:
        """Go on until the next stop. The return whose address is in `slot` stops it too."""
        if len(traps) > _MAX_TRAPS:
            raise Problem(f"There cannot be more than {_MAX_TRAPS} places to stop at.")
        if traps != self._traps:
            self._traps = traps
            with contextlib.suppress(Unreadable):  # it was killed, as `wait` will say
                self.write(_TRAPS, struct.pack(f"{len(traps)}Q", *traps))
        start, self._suspension = self._pc, 0
        self._send(_REQUEST.pack(how, slot, len(traps), delivers))
        while (stop := self.wait()).kind == INTERRUPTED and stop.signal == _HALT:
            if self._interruption.is_set() or self._suspension:
                return stop._replace(signal=self._suspension or signal.SIGINT)
            # It was asked for when the program was stopping anyway.
            how = RUN if how == PASS and self._pc != start else how
            self._send(_REQUEST.pack(how, slot, len(traps), False))
        return stop

    def read(self, address: int, size: int) -> bytes:
        parts = []
        while size > 0:
            offset = address % PAGE
            page = self._pages.get(address - offset)
            if page is None:
                is_sane = 0 <= address < 1 << 64
                page = self._ask(_READ, address - offset, PAGE)[1:] if is_sane else b""
                self._pages[address - offset] = page
            if len(page) != PAGE:
                raise Unreadable(address)
            parts.append(page[offset : offset + size])
            address, size = address + PAGE - offset, size - PAGE + offset
        return b"".join(parts)

    def write(self, address: int, data: bytes) -> None:
        self._pages.clear()
        for start in range(0, len(data), PAGE):
            part = data[start : start + PAGE]
            if self._ask(_WRITE, (address + start) % (1 << 64), len(part), part) != b"\1":
                raise Unreadable(address + start)

    def flush_output(self) -> None:
        self._ask(_FLUSH, 0, 0)
        self._pages.clear()

    def _ask(self, what: int, address: int, count: int, data: bytes = b"") -> bytes:
        self._send(_REQUEST.pack(what, address, count, 0))
        if data:
            self._send(data)
        return self._receive(is_running=False)

    def _send(self, data: bytes) -> None:
        with contextlib.suppress(OSError):  # the answer will be missing
            self._socket.send(data, socket.MSG_NOSIGNAL)

    def _receive(self, is_running: bool) -> bytes:
        """Return a message, or nothing once the process has ended."""
        deadline = 0.0
        while self.kill.alive:
            if self._interruption.is_set():
                if not deadline:
                    deadline = time.monotonic() + _PATIENCE_SECONDS
                    os.kill(self.id, _HALT if is_running else 0)
                elif time.monotonic() > deadline:
                    self.kill()
                    break
            try:
                if message := self._socket.recv(2 * PAGE):
                    return message
                time.sleep(_POLL_SECONDS / 25)  # it is ending, or has become another program
            except (TimeoutError, ConnectionError):
                pass
            if self._has_ended(is_running):
                break
        return b""

    def _has_ended(self, is_running: bool) -> bool:
        """If it is suspended instead, have it stop in the agent, where it can answer."""
        flags = os.WEXITED | os.WSTOPPED | os.WNOHANG | os.WNOWAIT
        try:
            change = os.waitid(os.P_PID, self.id, flags)
        except ChildProcessError:  # where SIGCHLD is ignored
            return True
        if change is None or change.si_code != os.CLD_STOPPED:
            return change is not None
        self._suspension = change.si_status
        os.kill(self.id, _HALT if is_running else 0)
        os.kill(self.id, signal.SIGCONT)
        return False


def _spawn(
    arguments: Sequence[str], streams: Sequence[int], descriptors: list[int]
) -> subprocess.Popen[bytes]:
    # The kernel can also kill it with the thread that started it, which suits only the main one.
    is_tied = threading.current_thread() is threading.main_thread()
    return subprocess.Popen(
        arguments,
        executable=f"/proc/self/fd/{descriptors[0]}",
        stdin=streams[0],
        stdout=streams[1],
        stderr=streams[2],
        pass_fds=descriptors,
        process_group=0,
        env=os.environ | {"TINSMITH_AGENT": " ".join(map(str, [*descriptors, int(is_tied)]))},
    )


def _end(child: subprocess.Popen[bytes], link: socket.socket, lifeline: int, parent: int) -> None:
    if os.getpid() == parent:  # and not a fork of ours
        for kill in (os.killpg, os.kill):  # it is not yet waited for, so the number is still its
            with contextlib.suppress(OSError):
                kill(child.pid, signal.SIGKILL)
        child.wait()
    link.close()
    os.close(lifeline)
