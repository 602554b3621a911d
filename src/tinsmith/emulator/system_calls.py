"""Makes the guest's system calls: those of `call_table`, by the host or by the methods here."""

from __future__ import annotations

import errno
import os
import resource
import struct
import sys
from collections.abc import Callable, Sequence
from mmap import MAP_ANONYMOUS
from typing import Final, final

from tinsmith.base.errors import Error
from tinsmith.emulator import call_table
from tinsmith.emulator.call_table import Call, calls_by_number
from tinsmith.emulator.guests import Guest
from tinsmith.emulator.layout import GUEST, GUEST_SIZE, PC, PENDING, RESTART
from tinsmith.emulator.lifter import WORD_MASK, signed
from tinsmith.emulator.loading import Executable, grow_stack, in_sysroot, read_program
from tinsmith.emulator.memory import Memory, Refused
from tinsmith.emulator.native import Buffer, Native
from tinsmith.emulator.quick_calls import QuickCalls
from tinsmith.emulator.signals import Signals
from tinsmith.emulator.threads import Threads

_NOWHERE: Final = 1  # an address that the host refuses
_OWN_LIMITS: Final = (resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_STACK)
_AT_SYMLINK_NOFOLLOW: Final = 0x100
_CLONE_VM: Final = 0x100
_CLONE_VFORK: Final = 0x4000
_CLONE_THREAD: Final = 0x1_0000
_CLONE_SETTLS: Final = 0x8_0000
_CLONE_PARENT_SETTID: Final = 0x10_0000
_CLONE_CHILD_CLEARTID: Final = 0x20_0000
_CLONE_CHILD_SETTID: Final = 0x100_0000

Handler = Callable[[Call, list[int]], int]


@final
class SystemCalls:
    def __init__(
        self,
        native: Native,
        memory: Memory,
        signals: Signals,
        threads: Threads,
        program: Executable,
        arguments: Sequence[str],
        sysroot: str,
        warn: Callable[[str], None],
    ) -> None:
        self._native, self._memory, self._signals, self._threads = native, memory, signals, threads
        self._slots = native.slots
        self._guest: Guest = program.guest
        self._program_path = os.fsencode(os.path.realpath(program.path))
        self._own_files: dict[bytes, Callable[[], str]] = {
            b"maps": lambda: memory.listing(os.fsdecode(self._program_path)),
            b"cmdline": lambda: "".join(f"{word}\0" for word in arguments),
        }
        self._limits = {kind: resource.getrlimit(kind) for kind in _OWN_LIMITS}
        self._sysroot = sysroot
        self._warn = warn
        self._warned: set[str] = set()
        self._buffers: list[Buffer] = []  # that the current call uses
        self._calls = calls_by_number()
        self._handlers: dict[str, Handler] = {
            "brk": lambda _, args: memory.move_break(args[0]),
            "munmap": lambda _, args: memory.unmap(*args[:2]),
            "mprotect": lambda _, args: memory.protect(*args[:3]),
            "madvise": lambda _, args: memory.advise(*args[:3]),
            "mremap": lambda _, args: memory.remap(*args[:5]),
            "riscv_flush_icache": lambda _, args: 0,  # code that can change checks itself
            "rt_sigaction": lambda _, args: signals.change_action(*args[:4]),
            "rt_sigprocmask": lambda _, args: signals.change_mask(*args[:4]),
            "sigaltstack": lambda _, args: signals.change_stack(*args[:2]),
            "gettid": lambda _, args: threads.current.id,
            "exit_group": lambda _, args: os._exit(args[0] & 0xFF),
            "mmap": self._mmap,
            "openat": self._open,
            "pipe2": lambda call, args: self._pass(
                call, [args[0], self._flags(args[1], 0), *args[2:]]
            ),
            "fcntl": self._fcntl,
            "ioctl": self._ioctl,
            "pselect6": self._select,
            "readlinkat": self._readlink,
            "uname": self._uname,
            "rt_sigreturn": self._return_from_handler,
            "set_tid_address": self._set_tid_address,
            "clone": self._clone,
            "execve": self._execute,
            **dict.fromkeys(["fstat", "newfstatat"], self._stat),
            **dict.fromkeys(call_table.TRANSFERS, self._transfer),
            **dict.fromkeys(["getrlimit", "setrlimit", "prlimit64"], self._limit),
            **dict.fromkeys(["tkill", "tgkill"], self._signal_thread),
            **dict.fromkeys(["sched_getparam", "sched_setparam"], self._schedule),
            **dict.fromkeys(["sched_getscheduler", "sched_setscheduler"], self._schedule),
            **dict.fromkeys(["exit", "futex", "sched_yield"], self._among_threads),
            **dict.fromkeys(["nanosleep", "clock_nanosleep"], self._among_threads),
            **dict.fromkeys(["set_robust_list", "riscv_hwprobe", "rseq", "clone3"], _decline),
        }
        self._quick = QuickCalls(native, self._guest, sysroot, self._calls, self._handlers)

    def end_interrupted_call(self) -> None:
        self._finish(self._after_interruption(self._calls[self._slots[self._guest.call_number]]))

    def make(self) -> None:
        """Make the call that the registers ask for. `PC` is past its instruction."""
        slots, first = self._slots, self._guest.argument
        number = slots[self._guest.call_number]
        call = self._calls.get(number)
        try:
            if slots[PENDING]:  # its handler runs first
                raise Refused(-RESTART)
            if call is None:
                raise self._unsupported(f"system call {number}", errno.ENOSYS)
            self._quick.count(number, call)
            result = self._handlers.get(call.name, self._pass)(
                call, slots[first : first + 6].tolist()
            )
        except Refused as failure:
            result = -failure.number
        self._buffers.clear()
        self._finish(result)

    def _finish(self, result: int) -> None:
        if result == RESTART:
            self._slots[PC] -= 4
        else:
            self._slots[self._guest.argument] = result & WORD_MASK

    def _after_interruption(self, call: Call) -> int:
        if self._signals.restarts_call("!" in call.kinds):
            return RESTART
        index = call_table.MASK_ARGUMENTS.get(call.name)
        address = 0 if index is None else self._slots[self._guest.argument + index]
        if address and call.name == "pselect6":
            address = self._memory.unpack("<Q", address)[0]
        if address:
            self._signals.mask_of_call = self._memory.unpack("<Q", address)[0]
        return -errno.EINTR

    def _unsupported(self, what: str, number: int) -> Refused:
        if what not in self._warned:
            self._warned.add(what)
            self._warn(f"{what} is not supported, and gives {errno.errorcode[number]}")
        return Refused(number)

    def _pass(self, call: Call, args: list[int]) -> int:
        for index, kind in enumerate(call.kinds):
            if kind == "p":
                args[index] = _on_host(args[index])
            elif kind == "s":
                args[index] = self._keep(self._path(args[index])).address
        result = self._native.guarded_call(*args, call.host_number)
        return self._after_interruption(call) if result == -errno.EINTR else result

    def _keep(self, content: bytes) -> Buffer:
        self._buffers.append(Buffer(content))
        return self._buffers[-1]

    def _path(self, address: int, follows_link: bool = True) -> bytes:
        path = self._memory.string(address)
        if _own_name(path) == b"exe" and follows_link:
            return self._program_path
        return os.fsencode(in_sysroot(self._sysroot, os.fsdecode(path)))

    # Files

    def _flags(self, flags: int, side: int) -> int:
        """Convert those of `open`: from the guest's if `side` is 0, and from the host's if 1."""
        pairs = self._guest.open_flags
        moved = sum(pair[1 - side] for pair in pairs if flags & pair[side])
        return flags & ~sum(pair[side] for pair in pairs) | moved

    def _open(self, call: Call, args: list[int]) -> int:
        content = self._own_files.get(_own_name(self._memory.string(args[1])))
        if content:
            return _file_holding(content())
        args[2] = self._flags(args[2], 0)
        writes = args[2] & call_table.WRITING
        return self._pass(call._replace(kinds=".p!") if writes else call, args)

    def _fcntl(self, call: Call, args: list[int]) -> int:
        command = args[1] & 0xFFFF_FFFF
        if command == call_table.F_SETFL:
            args[2] = self._flags(args[2], 0)
        elif command in call_table.FCNTL_RECORDS:
            args[2] = _on_host(args[2])
        result = self._pass(call, args)
        return self._flags(result, 1) if command == call_table.F_GETFL and result > 0 else result

    def _ioctl(self, call: Call, args: list[int]) -> int:
        request = args[1] & 0xFFFF_FFFF
        if request not in call_table.IOCTL_RECORDS + call_table.IOCTL_NUMBERS:
            raise self._unsupported(f"ioctl {request:#x}", errno.ENOTTY)
        return self._pass(
            call if request in call_table.IOCTL_RECORDS else call._replace(kinds="!"), args
        )

    def _stat(self, call: Call, args: list[int]) -> int:
        index = 1 if call.name == "fstat" else 2
        record = self._keep(bytes(call_table.HOST_STAT_SIZE))
        address, args[index] = args[index], record.address
        if index == 2 and args[1]:
            path = self._path(args[1], not args[3] & _AT_SYMLINK_NOFOLLOW)
            args[1] = self._keep(path).address
        call = call._replace(kinds="")
        result = self._pass(call, args)
        if result == 0:
            ours, theirs = record.read(), bytearray(call_table.GUEST_STAT_SIZE)
            for to, source, size in call_table.STAT_FIELDS:
                theirs[to : to + size] = ours[source : source + size]
            self._memory.write(address, bytes(theirs))
        return result

    def _transfer(self, call: Call, args: list[int]) -> int:
        if args[2] > call_table.MOST_BUFFERS:
            raise Refused(errno.EINVAL)
        form = f"<{2 * args[2]}Q"
        words = list(self._memory.unpack(form, args[1]))
        words[::2] = map(_on_host, words[::2])
        args[1] = self._keep(struct.pack(form, *words)).address
        return self._pass(call, args)

    def _select(self, call: Call, args: list[int]) -> int:
        if args[5]:
            mask, size = self._memory.unpack("<2Q", args[5])
            args[5] = self._keep(struct.pack("<2Q", _on_host(mask), size)).address
        return self._pass(call, args)

    def _readlink(self, call: Call, args: list[int]) -> int:
        if _own_name(self._memory.string(args[1])) != b"exe" or signed(args[3], 32) <= 0:
            return self._pass(call, args)
        target = self._program_path[: args[3]]
        self._memory.write(args[2], target)
        return len(target)

    def _mmap(self, call: Call, args: list[int]) -> int:
        address, size, protection, flags, descriptor, offset = args
        try:
            path = "" if flags & MAP_ANONYMOUS else os.readlink(f"/proc/self/fd/{descriptor}")
        except OSError:
            path = ""
        return self._memory.map(address, size, protection, flags, descriptor, offset, path)

    # The process

    def _uname(self, call: Call, args: list[int]) -> int:
        result = self._pass(call, list(args))
        if result == 0:
            machine = self._guest.triple.architecture.encode()
            self._memory.write(args[0] + 4 * 65, machine.ljust(65, b"\0"))
        return result

    def _limit(self, call: Call, args: list[int]) -> int:
        """Limits on memory would bind the emulator too, so they are only remembered."""
        process, kind, new, old = args[:4]
        if call.name != "prlimit64":
            process, kind = 0, args[0]
            new, old = (args[1], 0) if call.name == "setrlimit" else (0, args[1])
        before = self._limits.get(kind)
        if before is None or process not in (0, os.getpid()):
            return self._pass(call, args)
        if new:
            soft, hard = self._memory.unpack("<2q", new)
            if soft & WORD_MASK > hard & WORD_MASK:
                raise Refused(errno.EINVAL)
            if kind == resource.RLIMIT_STACK:
                grow_stack(self._memory, soft)
            self._limits[kind] = (soft, hard)
        if old:
            self._memory.write(old, struct.pack("<2q", *before))
        return 0

    def _return_from_handler(self, call: Call, args: list[int]) -> int:
        self._signals.resume()
        return self._slots[self._guest.argument]

    def _clone(self, call: Call, args: list[int]) -> int:
        """`vfork` is a plain `fork`."""
        flags, stack, parent_word, thread_pointer, child_word = args[:5]
        threads, context = self._threads, self._slots
        if flags & _CLONE_THREAD:
            self._quick.allow_for_threads()
            thread = threads.start()
            id, context = thread.id, thread.context
        elif flags & _CLONE_VM and not flags & _CLONE_VFORK:
            raise self._unsupported("a process that shares memory", errno.EINVAL)
        else:
            id = _fork()
            if not id:
                threads.be_alone()
            thread = threads.current
        if id and flags & _CLONE_PARENT_SETTID:
            self._memory.write(parent_word, struct.pack("<I", id))
        if id == 0 or flags & _CLONE_THREAD:
            context[self._guest.stack] = stack or context[self._guest.stack]
            if flags & _CLONE_SETTLS:
                context[self._guest.thread_pointer] = thread_pointer
            if flags & _CLONE_CHILD_SETTID:
                self._memory.write(child_word, struct.pack("<I", thread.id))
            thread.cleared_word = child_word if flags & _CLONE_CHILD_CLEARTID else 0
        return id

    def _execute(self, call: Call, args: list[int]) -> int:
        """A foreign program gets an emulator of its own. The host runs any other."""
        path, words = self._memory.string(args[0]), self._strings(args[1])
        path = self._program_path if _own_name(path) == b"exe" else path
        if _is_foreign(os.fsdecode(path)):
            options = ["-L", self._sysroot] if self._sysroot else []
            command = [sys.executable, "-P", "-m", "tinsmith", "emu", *options, "-0"]
            words = [
                *map(os.fsencode, command),
                words[0] if words else b"",
                b"--",
                path,
                *words[1:],
            ]
            path = words[0]
        args[0] = self._keep(path).address
        for index, texts in ((1, words), (2, self._strings(args[2]))):
            addresses = [self._keep(text).address for text in texts]
            args[index] = self._keep(struct.pack(f"<{len(texts)}Q8x", *addresses)).address
        return self._signals.with_whole_mask(self._signals.mask(), lambda: self._pass(call, args))

    def _strings(self, array: int) -> list[bytes]:
        texts: list[bytes] = []
        while array and (address := self._memory.unpack("<Q", array + 8 * len(texts))[0]):
            texts.append(self._memory.string(address))
        return texts

    # Threads

    def _set_tid_address(self, call: Call, args: list[int]) -> int:
        self._threads.current.cleared_word = args[0]
        return self._threads.current.id

    def _signal_thread(self, call: Call, args: list[int]) -> int:
        index = int(call.name == "tgkill")
        if args[index] == self._threads.current.id:
            args[index] = os.getpid()
        elif self._threads.send(*args[index : index + 2]):
            return 0
        return self._pass(call, args)

    def _schedule(self, call: Call, args: list[int]) -> int:
        """The guest's threads are one thread of the host, which knows nothing of their ids."""
        if any(thread.id == args[0] for thread in self._threads.all):
            args[0] = 0
        return self._pass(call, args)

    def _among_threads(self, call: Call, args: list[int]) -> int:
        """A thread that is alone can leave its waiting to the host."""
        threads, name = self._threads, call.name
        if len(threads.all) == 1:
            return os._exit(args[0] & 0xFF) if name == "exit" else self._pass(call, args)
        if name == "futex":
            return threads.futex(*args[:4])
        if name.endswith("sleep"):
            return (
                threads.sleep(*args[:4]) if name != "nanosleep" else threads.sleep(0, 0, *args[:2])
            )
        return threads.end() if name == "exit" else threads.give_way()


def _decline(call: Call, args: list[int]) -> int:
    return -errno.ENOSYS


def _on_host(address: int) -> int:
    return address and (GUEST + address if address < GUEST_SIZE else _NOWHERE)


def _own_name(path: bytes) -> bytes:
    """Return the name of a file in this process's folder of /proc, and nothing for any other."""
    folder, _, name = path.rpartition(b"/")
    is_own = folder in (b"/proc/self", b"/proc/thread-self", b"/proc/%d" % os.getpid())
    return name if is_own else b""


def _file_holding(text: str) -> int:
    try:
        descriptor = os.memfd_create("guest")
        os.pwrite(descriptor, os.fsencode(text), 0)
    except OSError as failure:
        raise Refused(failure.errno or errno.EIO) from None
    return descriptor


def _is_foreign(path: str) -> bool:
    try:
        if not (os.path.isfile(path) and os.access(path, os.X_OK)):
            return False
        Executable(path, read_program(path))
    except Error:
        return False
    return True


def _fork() -> int:
    try:
        return os.fork()
    except OSError as failure:
        raise Refused(failure.errno or errno.EAGAIN) from None
