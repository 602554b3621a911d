"""Puts the file together: fixed types, helpers, declarations, data, and functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final

from tinsmith.abi.target import Target
from tinsmith.backend.machine import Refusal
from tinsmith.base.diagnostics import Diagnostics
from tinsmith.ir.function import Function, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.targets.csource import spelling
from tinsmith.targets.csource.source import Source
from tinsmith.targets.csource.statements import FunctionPrinter
from tinsmith.targets.csource.symbols import Symbols

LACKS: Final = frozenset(
    """
    tail_calls address_difference naked inline_asm syscall cycles coro_init coro_switch
    wait_for_interrupt wait_for_event send_event irq_disable irq_enable irq_save irq_restore
    instruction_barrier icache_invalidate dcache_flush space:fs space:gs
    memory_size memory_grow host_names
    """.split()
)
"""The capabilities that a target loses on the way through C."""

_DEFAULT_PRIORITY: Final = 65535
_START: Final = """\
/* Made by tinsmith, with the sizes and the C library of {triple}. */

#include <float.h>
#include <stdarg.h>
#include <stdint.h>

typedef uint8_t u8; typedef uint16_t u16; typedef uint32_t u32; typedef uint64_t u64;
typedef int8_t i8; typedef int16_t i16; typedef int32_t i32; typedef int64_t i64;
typedef float f32; typedef double f64; typedef void *ptr; typedef uintptr_t word;

_Static_assert(sizeof(ptr) == {size} && sizeof(int) == 4, "the sizes are not the target's");
#if defined __BYTE_ORDER__ && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "this file is for a little-endian machine"
#endif

#ifdef __GNUC__
#define COPY __builtin_memmove
#define TRAP __builtin_trap
#else
static void COPY(void *to, const void *from, word n) {{
    for (word i = 0; i < n; i++) {{
        word k = (word)to < (word)from ? i : n - 1 - i;
        ((u8 *)to)[k] = ((const u8 *)from)[k];
    }}
}}
static void TRAP(void) {{ void abort(void); abort(); }}
#endif

/* Each product is rounded, and the library's functions are declared with plain pointers. */
#if defined __clang__
#pragma STDC FP_CONTRACT OFF
#pragma clang diagnostic ignored "-Wincompatible-library-redeclaration"
#pragma clang diagnostic ignored "-Wbuiltin-requires-header"
#elif defined __GNUC__ && !defined __tinsmith__
#pragma GCC optimize "fp-contract=off"
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"
#endif"""


def print_unit(unit: Unit, target: Target, diagnostics: Diagnostics) -> str:
    """What C cannot express is left out, and reported to `diagnostics`."""
    source = Source(target)
    symbols = Symbols(source, unit)

    def attempt(symbol: Symbol, make: Callable[[], str]) -> str:
        try:
            return make()
        except Refusal as refusal:
            diagnostics.error(refusal.position or symbol.position, refusal.problem, refusal.hint)
            return ""

    def print_function(function: Function) -> str:
        return FunctionPrinter(source, symbols, function).text()

    for _, position in unit.assembly:
        refusal = spelling.refuse("inline assembly")
        diagnostics.error(position, refusal.problem, refusal.hint)
    functions = [attempt(each.symbol, partial(print_function, each)) for each in unit.functions]
    functions += _hooks(source, symbols, "constructor", unit.constructors)
    functions += _hooks(source, symbols, "destructor", unit.destructors)
    data = [attempt(symbol, partial(symbols.definition, symbol)) for symbol in unit.data]
    aliases = [symbol for symbol in unit.symbols.values() if symbol.alias_of is not None]
    declared = dict.fromkeys([*symbols.used, *aliases])
    declarations = [attempt(symbol, partial(symbols.declaration, symbol)) for symbol in declared]
    start = _START.format(triple=target.triple.name, size=target.pointer_size)
    parts = [start, *map("\n".join, (source.prelude, declarations, source.late, data)), *functions]
    return "\n\n".join(filter(None, parts)) + "\n"


def _hooks(
    source: Source, symbols: Symbols, kind: str, hooks: list[tuple[Symbol, int]]
) -> list[str]:
    """Each gets a function of its own, since those of one priority run in the file's order."""
    texts = []
    for symbol, priority in hooks:
        assert symbol.signature is not None
        params = [f"argument{n + 1}" for n in range(len(symbol.signature.params))]
        typed = [
            f"{spelling.passed(source, t)} {p}"
            for t, p in zip(symbol.signature.params, params, strict=True)
        ]
        trait = kind if priority == _DEFAULT_PRIORITY else f"{kind}({priority})"
        head = f"static void {source.names.fresh(kind)}({', '.join(typed) or 'void'})"
        body = f"{symbols.name(symbol)}({', '.join(params)});"
        texts.append(f"__attribute__(({trait})) {head} {{ {body} }}")
    return texts
