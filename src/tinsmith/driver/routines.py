"""Which C file under `runtime/routines` defines which helper routine.

A file may define a name on some targets only. Braces hold choices, as in a shell.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Final, final

from tinsmith.driver.toolchain import runtime_folder
from tinsmith.objects.model import Object

if TYPE_CHECKING:
    from collections.abc import Callable

ROUTINES: Final = {
    "divide128.c": "__{div,udiv,mod,umod}ti3 __{div,udiv}modti4",
    "divide64.c": "__{div,udiv,mod,umod}di3 __{div,udiv}moddi4",
    "double_words.c": "__{ashl,ashr,lshr,mul}{di,ti}3",
    "int128_to_float.c": "__float{ti,unti}{sf,df,xf}",
    "float_to_int128.c": "__fix{,uns}{sf,df,xf}ti",
    "complex_float.c": "__mulsc3 __divsc3",
    "complex_double.c": "__muldc3 __divdc3",
    "complex_long_double.c": "__mulxc3 __divxc3",
    "complex_quad.c": "__multc3 __divtc3",
    "half_float.c": (
        "__extendhf{sf,df,xf,tf}2 __trunc{sf,df,xf,tf}hf2 __{eq,ne}hf2 __fix{,uns}hfti "
        "__float{,un}tihf"
    ),
    "quad_arithmetic.c": "__{add,sub,mul,div}tf3 __{unord,eq,ne,lt,le,gt,ge}tf2",
    "quad_conversions.c": (
        "__extend{sf,df,xf}tf2 __trunctf{sf,df,xf}2 __float{,un}{si,di,ti}tf "
        "__fix{,uns}tf{si,di,ti}"
    ),
    "bits.c": "__{popcount,parity,clrsb,bswap}{si,di}2 __{clz,ctz,ffs}di2 __clz_tab",
    "integer_power.c": "__powi{sf,df,xf,tf}2",
    "overflow128.c": "__muloti4",
    "atomic.c": (
        "__atomic_{load,store,exchange,compare_exchange}{,_16} __atomic_is_lock_free "
        "__atomic_fetch_{add,sub,and,or,xor,nand}_16"
    ),
    "atomic_narrow.c": (
        "__{atomic_fetch,sync_fetch_and}_{add,sub,and,or,xor,nand}_{1,2} "
        "__atomic_{add,sub,and,or,xor,nand}_fetch_{1,2} __atomic_{,compare_}exchange_{1,2} "
        "__sync_{add,sub,and,or,xor,nand}_and_fetch_{1,2} __sync_lock_test_and_set_{1,2} "
        "__sync_{bool,val}_compare_and_swap_{1,2}"
    ),
    "atomic_outlined.c": (
        "__aarch64_{cas,swp,ldadd,ldclr,ldeor,ldset}{1,2,4,8}_{relax,acq,rel,acq_rel,sync} "
        "__aarch64_cas16_{relax,acq,rel,acq_rel,sync}"
    ),
    "atomic_exceptions.c": "__atomic_feraiseexcept __sfp_handle_exceptions",
    "clear_cache.c": "__clear_cache",
    "cpu_features.c": "__cpu_model __cpu_features2 __cpu_indicator_init",
    "unwind.c": (
        "_Unwind_RaiseException _Unwind_ForcedUnwind _Unwind_Resume _Unwind_Resume_or_Rethrow "
        "_Unwind_Backtrace _Unwind_DeleteException _Unwind_GetGR _Unwind_SetGR _Unwind_GetIP "
        "_Unwind_GetIPInfo _Unwind_SetIP _Unwind_GetCFA _Unwind_GetLanguageSpecificData "
        "_Unwind_GetRegionStart _Unwind_GetDataRelBase _Unwind_GetTextRelBase __gcc_personality_v0"
    ),
    "atexit.c": "atexit",
    "at_quick_exit.c": "at_quick_exit",
    "pthread_atfork.c": "pthread_atfork",
    "loader_threads.c": (
        "__tinsmith_start_threads __tinsmith_thread_address{,_eax} __tinsmith_forget_image"
    ),
    "stack_protector.c": "__stack_chk_fail_local",
}
# What glibc has, and the C libraries of Windows and macOS do not.
_OUTSIDE_LINUX: Final = {"quad_arithmetic.c": "sqrtf128 fmaf128"}
_FOR_WASI: Final = {"stack_protector.c": "__stack_chk_{guard,fail}"}  # in `runtime/wasi`


@final
class Routines:
    """Compiles the files that one link needs, each only once. `trace` is told their paths."""

    def __init__(
        self,
        system: str,
        compile_helper: Callable[[str], Object],
        trace: Callable[[str], None] | None,
    ) -> None:
        self._system = system
        self._compile_helper = compile_helper
        self._trace = trace
        self._compiled: set[str] = set()

    def supply(self, name: str) -> Object | None:
        path = routine_path(name, self._system)
        if not path or path in self._compiled:
            return None
        self._compiled.add(path)
        if self._trace is not None:
            self._trace(path)
        return self._compile_helper(path)


def names_in(file: str, table: dict[str, str] = ROUTINES) -> list[str]:
    return [name for pattern in table[file].split() for name in _spell_out(pattern)]


def routine_path(name: str, system: str = "linux") -> str:
    """Return the path of the C file that defines a symbol, or "" if none does."""
    file = file_defining(name, _FOR_WASI) if system == "wasi" else ""
    if file:
        return os.path.join(runtime_folder(), "wasi", file)
    file = file_defining(name, ROUTINES)
    if not file and system != "linux":
        file = file_defining(name, _OUTSIDE_LINUX)
    return file and os.path.join(runtime_folder(), "routines", file)


def file_defining(name: str, table: dict[str, str]) -> str:
    for file, patterns in table.items():
        if name[:1] in patterns and any(_fits(name, pattern) for pattern in patterns.split()):
            return file
    return ""


def _fits(name: str, pattern: str) -> bool:
    head, brace, rest = pattern.partition("{")
    if not brace or not name.startswith(head):
        return name == pattern
    choices, _, tail = rest.partition("}")
    return any(_fits(name[len(head) :], choice + tail) for choice in choices.split(","))


def _spell_out(pattern: str) -> list[str]:
    head, brace, rest = pattern.partition("{")
    if not brace:
        return [pattern]
    choices, _, tail = rest.partition("}")
    return [head + choice + end for choice in choices.split(",") for end in _spell_out(tail)]
