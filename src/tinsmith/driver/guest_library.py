"""The C library of a program that `tinsmith run` emulates, where the target's is not installed.

A function is C in `runtime/guest`, a bare system call, or a call to the host. Only what a link
asks for is made. A program may define any of its names. As in glibc, the library itself goes on
using its own definition, which has a second name for that.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Final, final

from tinsmith import cg
from tinsmith.base.triples import Triple
from tinsmith.driver import toolchain
from tinsmith.emulator import host_calls
from tinsmith.emulator.call_table import calls_by_number
from tinsmith.emulator.host_functions import HostFunction, host_functions
from tinsmith.emulator.layout import GUEST
from tinsmith.objects.model import Object, Symbol

# The functions that are just a system call. Some have another name than the kernel's.
_SYSTEM_CALLS: Final = """
    read write close lseek dup dup3 pipe2 fcntl ioctl flock fsync fdatasync sync
    truncate ftruncate fstat statx statfs fstatfs umask chdir fchdir fchmod fchown fchownat openat
    mkdirat unlinkat symlinkat linkat readlinkat renameat2 utimensat getdents64 sendfile
    pread=pread64 pwrite=pwrite64 fstatat=newfstatat eventfd=eventfd2 memfd_create
    munmap msync mlock munlock getrandom uname sysinfo
    clock_gettime clock_getres gettimeofday nanosleep getitimer setitimer times getrusage
    getrlimit getpid getppid gettid getuid geteuid getgid getegid getpgid setpgid getsid
    setsid execve wait4 kill sigaltstack sched_yield
    socket socketpair bind listen accept accept4 connect getsockname getpeername sendto recvfrom
    getsockopt setsockopt shutdown
"""
_LEAST_ERROR: Final = -4095
_OWN: Final = "__own_"  # starts the second name
_REPLACEABLE: Final = "malloc calloc realloc free optarg optind opterr optopt".split()
# A definition starts its line, unlike a statement. A declaration of a function ends with `;`.
_DEFINITION: Final = re.compile(
    r"^(?!static|typedef|extern| )[\w *]+[ *](?:\(\*)?(\w+)(?:\((?![^{\n]*;$)|\)\(| =|;)"
    r"|^ALSO_NAMED\((\w+)|\.weak ([\w, ]+)",
    re.MULTILINE,
)


def source_files() -> dict[str, str]:
    """Return the path of the C file that defines each name."""
    folder = os.path.join(toolchain.runtime_folder(), "guest")
    paths: dict[str, str] = {}
    for file in sorted(os.listdir(folder)):
        if file.endswith(".c"):
            with open(os.path.join(folder, file), encoding="ascii") as source:
                for found in _DEFINITION.findall(source.read()):
                    paths |= dict.fromkeys("".join(found).split(", "), source.name)
    return paths


@final
class GuestLibrary:
    """After the link, `host_functions` has those that the emulator must offer."""

    def __init__(self, triple: Triple, compile_helper: Callable[[str], Object]) -> None:
        self.host_functions: list[HostFunction] = []
        self._triple = triple
        self._compile_helper = compile_helper
        self._paths = source_files()
        self._offered = host_functions()
        self._numbers = {call.name: number for number, call in calls_by_number().items()}
        self._kernel_names = {
            word.partition("=")[0]: word.rpartition("=")[2] for word in _SYSTEM_CALLS.split()
        }

    def supply(self, name: str) -> Object | None:
        path = self._paths.get(name.removeprefix(_OWN).removeprefix("__isoc99_"))
        obj = _with_own_names(self._compile_helper(path)) if path else self._make(name)
        for symbol in obj.symbols if obj else []:
            if symbol.binding == "global" and symbol.section:
                symbol.binding = "weak"
        return obj

    def _make(self, name: str) -> Object | None:
        module = cg.Module("<the C library>", self._triple.name, stream="object")
        function = self._offered.get(name.removeprefix(_OWN).removeprefix("__host_"))
        kernel_name = name[6:] if name.startswith("__sys_") else self._kernel_names.get(name)
        if function:
            host_calls.define_stub(module, name, function, len(self.host_functions))
            self.host_functions.append(function)
        elif kernel_name in self._numbers:
            _define_system_call(module, name, self._numbers[kernel_name])
        elif name == "syscall":
            _define_system_call(module, name, None)
        elif name.endswith("64") and (name[:-2] in self._paths or name[:-2] in self._kernel_names):
            _define_as(module, name, name[:-2])  # for large files, which all are here
        elif name == "__host_offset":
            module.data(name, cg.I64, GUEST, constant=True)
        else:
            return None
        return module.finish()


def _with_own_names(obj: Object) -> Object:
    for symbol in list(obj.symbols):
        if symbol.binding != "local" and symbol.name[0] != "_" and symbol.name not in _REPLACEABLE:
            if symbol.section:
                public = Symbol(symbol.name, symbol.binding, symbol.kind)
                public.section = symbol.section
                public.value, public.size = symbol.value, symbol.size
                obj.symbols.append(public)
            symbol.name = _OWN + symbol.name
    return obj


def _define_as(module: cg.Module, name: str, other: str) -> None:
    callee = module.declare_function(other, cg.Signature(cg.I64, [cg.I64] * 6))
    with module.function(name, cg.I64, dict.fromkeys("abcdef", cg.I64)) as f:
        f.ret(f.call(callee, [f.load(param) for param in f.params]))


def _define_system_call(module: cg.Module, name: str, number: int | None) -> None:
    """Without a number, that is the first argument. Variable arguments travel as fixed ones do."""
    params = dict.fromkeys("nabcdef" if number is None else "abcdef", cg.I64)
    with module.function(name, cg.I64, params) as f:
        first = [] if number is None else [f.const(cg.I64, number)]
        result = f.intrinsic("syscall", *first, *map(f.load, f.params))
        with f.if_(f.uge(result, _LEAST_ERROR)):
            host_calls.set_errno(f, f.neg(result))
            f.ret(f.const(cg.I64, -1))
        f.ret(result)
