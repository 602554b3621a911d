"""The emulator's side of the host: its memory, the code that it has made, and all of ctypes."""

from __future__ import annotations

import ctypes
import mmap
import os
from collections.abc import Callable
from ctypes import c_int, c_long, c_uint64
from functools import cache
from typing import Any, Final, final

from tinsmith import cg
from tinsmith.base import host
from tinsmith.base.errors import error
from tinsmith.emulator import layout
from tinsmith.emulator.layout import CODE, CODE_SIZE, GUEST, GUEST_SIZE, SLOT_COUNT, STATE
from tinsmith.emulator.stubs import ASSEMBLY
from tinsmith.objects.fields import align_up
from tinsmith.objects.model import Section

MAP_NORESERVE: Final = 0x4000
MAP_FIXED_NOREPLACE: Final = 0x100000
_NEEDED_FLAGS: Final = ("sse4_1", "popcnt")
_FEATURES: Final = ("sse4.1", "popcnt")
_OPTIONS: Final = cg.CodeOptions(unwind_tables=False, features=_FEATURES)


@final
class Native:
    """There is one in a process. `slots` is the state, and `guest` all of the guest's addresses."""

    def __init__(self) -> None:
        _check_host()
        readable = mmap.PROT_READ | mmap.PROT_WRITE
        self.slots = _reserve(STATE, 8 * SLOT_COUNT, readable).cast("Q")
        self.slots[layout.MXCSR] = layout.DEFAULT_MXCSR
        self.guest = _view(GUEST, GUEST_SIZE)
        self._code = _reserve(CODE, CODE_SIZE, readable | mmap.PROT_EXEC)
        self._used = 0
        self._callbacks: list[object] = []

        module = self.module(0)
        module.asm(ASSEMBLY.format_map(vars(layout)))
        self.stubs = self.install(module)
        self.routines: dict[str, int] = {}
        self._kept_size = self._used
        self.enter: Callable[[], int] = ctypes.CFUNCTYPE(c_int)(self.stubs["enter"])
        prototype = ctypes.CFUNCTYPE(c_long, *[c_long] * 7)
        self.guarded_call: Callable[..., int] = prototype(self.stubs["guarded_call"])
        self._plain_call: Callable[..., int] = prototype(self.stubs["plain_call"])

    def system_call(self, number: int, *args: int) -> int:
        """Make one for the emulator's own purposes. It gives an error's number negated."""
        return self._plain_call(*args, *(0,) * (6 - len(args)), number)

    def module(self, opt: int) -> cg.Module:
        return cg.Module("guest", opt=opt, stream="object", code=_OPTIONS)

    def install(self, module: cg.Module) -> dict[str, int]:
        """Add a module's code, and return the addresses of its symbols.

        It refers to nothing else by name, so this is all of linking that it needs.
        """
        obj = module.finish()
        starts: dict[Section | None, int] = {}
        for section in obj.sections:
            start = starts[section] = align_up(self._used, max(section.align, 16))
            self._used = start + len(section.data)
            self._code[start : self._used] = section.data
        for section in obj.sections:
            for relocation in section.relocations:
                assert relocation.kind.is_relative, relocation
                at, symbol = starts[section] + relocation.offset, relocation.symbol
                distance = starts[symbol.section] + symbol.value + relocation.addend - at
                self._code[at : at + 4] = distance.to_bytes(4, "little", signed=True)
        return {each.name: CODE + starts[each.section] + each.value for each in obj.symbols}

    def routine(self, name: str, build: Callable[[cg.FunctionBuilder], None]) -> int:
        """Return the address of a function from three words to one, which is built only once."""
        if name not in self.routines:
            module = self.module(1)
            with module.function("routine", cg.I64, dict.fromkeys("abc", cg.I64)) as f:
                build(f)
            self.routines[name] = self.install(module)["routine"]
        return self.routines[name]

    def callback(self, function: Callable[[int, int, int, int], int]) -> int:
        self._callbacks.append(ctypes.CFUNCTYPE(*[c_uint64] * 5)(function))
        return _address_of_function(self._callbacks[-1])

    def is_nearly_full(self) -> bool:
        return self._used > CODE_SIZE // 8 * 7

    def keep_code(self) -> None:
        """Let all so far outlive `drop_code`."""
        self._kept_size = self._used

    def drop_code(self) -> None:
        self._used = self._kept_size
        self.routines.clear()
        self._callbacks.clear()
        for slot in range(layout.QUICK_CALLS, layout.QUICK_CALLS + layout.CALL_COUNT):
            if self.slots[slot] >= CODE:
                self.slots[slot] = 0


@final
class Buffer:
    """Bytes of the host's, for a system call to read or write."""

    def __init__(self, content: bytes) -> None:
        self._array = ctypes.create_string_buffer(content)
        self.address = ctypes.addressof(self._array)

    def read(self) -> bytes:
        return self._array.raw[:-1]


def host_function(name: str) -> int:
    """Return the address of one in the host's glibc."""
    try:
        return _address_of_function(_glibc()[name])
    except (OSError, AttributeError):
        raise error(f"the emulator needs glibc's '{name}', which this machine lacks") from None


def errno_address() -> int:
    return int(ctypes.CFUNCTYPE(c_uint64)(host_function("__errno_location"))())


@cache
def _glibc() -> ctypes.CDLL:
    return ctypes.CDLL("libm.so.6")  # its search goes on in libc.so.6


def _address_of_function(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def _check_host() -> None:
    if host.SYSTEM != "linux" or host.machine() != "x86_64":
        raise error(f"the emulator is not supported on {host.machine()} {host.SYSTEM}")
    flags = host.processor_flags()
    if flags and not all(flag in flags for flag in _NEEDED_FLAGS):
        raise error("the emulator needs a processor with SSE4.1 and POPCNT")


def _view(address: int, size: int) -> memoryview:
    return memoryview((ctypes.c_char * size).from_address(address)).cast("B")


def _reserve(address: int, size: int, protection: int) -> memoryview:
    call = ctypes.CFUNCTYPE(*[c_long] * 7, use_errno=True)(("mmap", ctypes.CDLL(None)))
    flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE
    if call(address, size, protection, flags, -1, 0) != address:
        raise error(f"cannot get the emulator's memory: {os.strerror(ctypes.get_errno())}")
    return _view(address, size)
