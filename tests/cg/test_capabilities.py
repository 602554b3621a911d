"""Runs a program for each capability that the target claims, and is refused each that it does not.

A check builds the body of `main`, and returns an i1 that holds if all went well.
"""

import re
import signal
import subprocess
from pathlib import Path

import pytest

import tinsmith
from tinsmith import cg

CHECKS = {}
EXIT_STATUSES = {}  # of those that end in a signal
CONTEXT = cg.Array(cg.U8, cg.CONTEXT_SIZE)
PRIVILEGED = ["irq_disable", "irq_enable", "irq_save", "wait_for_interrupt"]
PRESENT = [name for name, holds in cg.capabilities().items() if holds]


def check(*names, status=0):
    def register(body):
        CHECKS.update(dict.fromkeys(names, body))
        EXIT_STATUSES.update(dict.fromkeys(names, status))

    return register


def opaque(f, type, number):
    """Return a constant that the builder cannot fold."""
    place = f.local(type, volatile=True)
    f.store(place, number)
    return f.load(place)


def returning(module, name, number, **options):
    with module.function(name, cg.I32, **options) as f:
        f.ret(number)
    return f.symbol


@check("i128")
def _(f, name):
    return f.eq(f.udiv(opaque(f, cg.I128, 3**70), 3**30), 3**40)


@check("f16", "f80", "f128")
def _(f, name):
    type = getattr(cg, name.upper())
    large = opaque(f, type, 2**type.precision)
    return f.and_(f.oeq(f.fadd(large, 1), large), f.olt(f.fsub(large, 1), large))


@check("simd")
def _(f, name):
    vector = f.splat(opaque(f, cg.F32, 3), 4)
    return f.oeq(f.extract(f.fmul(vector, f.vector(vector.type, [1, 2, 3, 4])), 3), 12)


@check("tail_calls")
def _(f, name):
    with f.module.function("count", cg.I64, {f"p{n}": cg.I64 for n in range(8)}) as g:
        left, *rest, total = map(g.load, g.params)
        with g.if_(g.eq(left, 0)):
            g.ret(total)
        g.tail_call(g.symbol, [g.sub(left, 1), *rest, g.add(total, 2)])
    return f.eq(f.call(g.symbol, [10**7, *[0] * 7]), 2 * 10**7)


@check("computed_goto", "address_difference")
def _(f, name):
    first, second = f.label(), f.label()
    base, other = f.label_symbol(first), f.label_symbol(second)
    distance = f.module.data("distance", cg.I32, cg.Address(0, other, minus=base))
    f.computed_goto(f.ptradd(f.address_of(base), f.load(f.variable(distance))))
    f.place(first)
    f.ret(1)
    f.place(second)
    return f.const(cg.I1, 1)


@check("alloca")
def _(f, name):
    mark = f.stack_save()
    first = f.alloca(opaque(f, cg.I32, 100), 64)
    f.stack_restore(mark)
    return f.and_(f.eq(first, f.alloca(100, 64)), f.eq(f.and_(f.ptrtoint(first, cg.I8), 63), 0))


@check("varargs")
def _(f, name):
    with f.module.function("second", cg.F64, {"n": cg.I32}, variadic=True) as g:
        arguments = g.local(g.module.target.va_list)
        g.va_start(arguments)
        g.va_arg(arguments, cg.F64)
        g.ret(g.va_arg(arguments, cg.F64))
    return f.oeq(f.call(g.symbol, [2, f.const(cg.F64, 1), f.const(cg.F64, 2.5)]), 2.5)


@check("frame_address")
def _(f, name):
    with f.module.function("caller_frame", cg.PTR) as g:
        g.ret(g.frame_address(1))
    return f.eq(f.call(g.symbol), f.frame_address())


@check("nest")
def _(f, name):
    with f.module.function("first", cg.I32, {"env": cg.Param(cg.PTR, nest=True), "n": cg.I32}) as g:
        g.ret(g.load(g.params[1]))
    as_plain = f.call(g.symbol, [7], cg.Signature(cg.I32, [cg.I32]))
    return f.and_(f.eq(as_plain, 7), f.eq(f.call(g.symbol, [0, 8]), 8))


@check("atomic_8", "atomic_16", "atomic_32", "atomic_64", "atomic_128")
def _(f, name):
    place = f.local(getattr(cg, "I" + name[7:]))
    f.atomic_store(place, 12)
    f.atomic_rmw("xor", place, 5)
    return f.and_(f.cmpxchg(place, 9, 1)[1], f.eq(f.atomic_load(place, "acquire"), 1))


@check("weak")
def _(f, name):
    return f.eq(f.address_of(f.module.declare_data("absent", linkage="weak")), 0)


@check("common")
def _(f, name):
    place = f.variable(f.module.data("shared", cg.I64, linkage="common"))
    f.store(place, f.add(f.load(place), 4))
    return f.eq(f.load(place), 4)


@check("ifunc")
def _(f, name):
    chosen = f.module.declare_function("chosen", cg.Signature(cg.I32, []))
    with f.module.function("resolver", cg.PTR, linkage="internal") as resolver:
        resolver.ret(resolver.address_of(returning(f.module, "real", 5)))
    f.module.ifunc(chosen, resolver.symbol)
    return f.eq(f.call(chosen), 5)


@check("inline_asm", "naked")
def _(f, name):
    with f.module.function("bare", cg.I32, attributes=["naked"]) as bare:
        bare.asm("mov %0, %%eax; ret", inputs=[cg.AsmOperand("i", 6)])
        bare.unreachable()
    return f.eq(f.call(bare.symbol), 6)


@check("alias", "protected_visibility")
def _(f, name):
    other = f.module.declare_function("other", cg.Signature(cg.I32, []))
    other.visibility = "protected"
    f.module.alias(other, returning(f.module, "real", 5))
    return f.eq(f.call(other), 5)


@check("sections")
def _(f, name):
    f.module.data("item", cg.I32, 6).section = "items"
    return f.eq(f.load(f.variable(f.module.declare_data("__start_items", type=cg.I32))), 6)


@check("constructor_priority")
def _(f, name):
    digits = f.module.data("digits", cg.I32)
    for digit in (2, 3, 1):
        with f.module.function(f"append{digit}") as g:
            g.store(g.variable(digits), g.add(g.mul(g.load(g.variable(digits)), 10), digit))
        f.module.add_constructor(g.symbol, 200 + digit)
    return f.eq(f.load(f.variable(digits)), 123)


@check("tls:local-exec", "tls:initial-exec", "tls:local-dynamic", "tls:general-dynamic")
def _(f, name):
    symbol = f.module.data("own", cg.I32, 7, thread_local=True)
    symbol.tls_model = name[4:]
    return f.eq(f.load(f.variable(symbol)), 7)


@check(*[name for name in cg.capabilities() if name.startswith("convention:")])
def _(f, name):
    symbol = f.module.declare_function("less", cg.Signature(cg.I64, [cg.I64], convention=name[11:]))
    with f.module.define(symbol) as less:
        less.ret(less.neg(less.load(less.params[0])))
    return f.eq(f.call(symbol, [-3]), 3)


@check("space:fs", "space:gs")
def _(f, name):
    if name == "space:fs":  # the thread's block starts with its own address
        pointer = f.load(f.deref(0, cg.PTR, space="fs"))
        return f.eq(f.load(f.deref(pointer, cg.PTR)), pointer)
    numbers = f.address_of(f.module.data("numbers", cg.Array(cg.I32, 2), [4, 5]))
    f.intrinsic("syscall", 158, 0x1001, numbers)  # arch_prctl(ARCH_SET_GS)
    return f.eq(f.load(f.deref(4, cg.I32, space="gs")), 5)


@check("feature:popcnt", "feature:lzcnt", "feature:bmi", "feature:sse4.1")
def _(f, name):
    f.symbol.features = (name[8:],)
    bits, down = opaque(f, cg.I32, 0b101000), f.floor(opaque(f, cg.F64, -1.5))
    counts = f.add(f.add(f.popcount(bits), f.clz(bits)), f.ctz(bits))
    return f.and_(f.eq(counts, 2 + 26 + 3), f.oeq(down, -2))


@check("unaligned_memory")
def _(f, name):
    place = f.deref(f.address_of(f.module.string("0123456789")), cg.I64, 1)
    return f.eq(f.load(place), int.from_bytes(b"12345678", "little"))


@check("coherent_icache", "icache_invalidate", "instruction_barrier", "syscall")
def _(f, name):
    page = f.inttoptr(f.intrinsic("syscall", 9, 0, 4096, 3, 0x22, -1, 0))  # mmap
    f.memcpy(page, f.address_of(f.module.constant_data(b"\xb8\x2a\0\0\0\xc3")), 6)
    f.intrinsic("syscall", 10, page, 4096, 5)  # mprotect
    if name != "coherent_icache":
        f.intrinsic("icache_invalidate", page, 6)
        f.intrinsic("instruction_barrier")
    return f.eq(f.call(page, [], cg.Signature(cg.I32, [])), 42)


@check("cycles")
def _(f, name):
    return f.ult(f.intrinsic("cycles"), f.intrinsic("cycles"))


@check("nop", "pause", "memory_barrier", "prefetch", "dcache_flush", "wait_for_event", "send_event")
def _(f, name):
    place = f.local(cg.Array(cg.I32, 50))
    f.store(f.element(place, 49), 3)
    pointer = f.address_of(place)
    f.intrinsic(name, *{"prefetch": [pointer, 3], "dcache_flush": [pointer, 200]}.get(name, []))
    return f.eq(f.load(f.element(place, 49)), 3)


@check("expect", "assume_aligned")
def _(f, name):
    pointer = f.address_of(f.local(cg.I64))
    return f.eq(f.intrinsic(name, pointer, 8), pointer)


@check("debug_trap", status=-signal.SIGTRAP)
def _(f, name):
    f.intrinsic(name)
    return f.const(cg.I1, 1)


@check(*PRIVILEGED, status=-signal.SIGSEGV)
def _(f, name):
    f.intrinsic(name)
    return f.const(cg.I1, 1)


@check("irq_restore")
def _(f, name):
    f.intrinsic(name, 0x202)  # outside the kernel, the interrupt flag is left as it is
    return f.const(cg.I1, 1)


@check("setjmp", "longjmp")
def _(f, name):
    context = f.address_of(f.local(CONTEXT, align=16))
    with f.module.function("escape", cg.VOID, {"context": cg.PTR}) as g:
        g.intrinsic("longjmp", g.load(g.params[0]), 0)
    result = f.intrinsic("setjmp", context)
    with f.if_(f.eq(result, 0)):
        f.call(g.symbol, [context])
    return f.eq(result, 1)


@check("coro_init", "coro_switch")
def _(f, name):
    ours, theirs = (f.module.data(name, cg.Vector(cg.U8, cg.CONTEXT_SIZE)) for name in "ab")
    with f.module.function("accumulate", cg.VOID, {"total": cg.I64}) as g, g.loop():
        total = g.load(g.params[0])
        more = g.intrinsic("coro_switch", g.address_of(theirs), g.address_of(ours), total)
        g.store(g.params[0], g.add(total, more))
    top = f.ptradd(f.address_of(f.local(cg.Array(cg.U8, 4096))), 4096)
    f.intrinsic("coro_init", f.address_of(theirs), top, f.address_of(g.symbol))
    for number in (1, 20, 300):
        total = f.intrinsic("coro_switch", f.address_of(ours), f.address_of(theirs), number)
    return f.eq(total, 321)


@check("comdat", "merge_sections", "dllimport", "dllexport")
def _(f, name):
    return f.eq(f.call(returning(f.module, "marked", 1, attributes=[name])), 1)


def build(name):
    module = cg.Module()
    with module.function("main", cg.I32) as f:
        f.ret(f.select(CHECKS[name](f, name), f.const(cg.I32, 0), 1))
    return module


@pytest.mark.parametrize("name", PRESENT)
def test_what_is_claimed_runs(name, tmp_path):
    tinsmith.link([build(name).finish()]).write(str(tmp_path / "program"))
    assert subprocess.run([tmp_path / "program"], timeout=20).returncode == EXIT_STATUSES[name]


@pytest.mark.parametrize("name", [name for name in CHECKS if name not in PRESENT])
def test_what_is_not_claimed_is_refused(name):
    assert not cg.Module().supports(name)
    with pytest.raises(tinsmith.Error, match="not supported"):
        build(name).finish()


@pytest.mark.parametrize(
    ("feature", "mnemonic"),
    [("popcnt", "popcnt"), ("lzcnt", "lzcnt"), ("bmi", "tzcnt"), ("sse4.1", "roundsd")],
)
def test_a_feature_is_used_only_where_it_is_asked_for(feature, mnemonic):
    other = "bmi" if feature == "popcnt" else "popcnt"
    assert mnemonic in build(f"feature:{feature}").to_assembly()
    assert mnemonic not in build(f"feature:{other}").to_assembly()


@pytest.mark.parametrize(("number", "status"), [(126, 127), (127, -signal.SIGILL)])
def test_trapping_arithmetic_stops_the_program(number, status, tmp_path):
    module = cg.Module()
    with module.function("main", cg.U8) as f:
        f.ret(f.trapping("sadd", opaque(f, cg.I8, number), 1))
    tinsmith.link([module.finish()]).write(str(tmp_path / "program"))
    assert subprocess.run([tmp_path / "program"]).returncode == status


def test_the_docs_tell_the_truth():
    page = (Path(__file__).parents[2] / "docs/cg.md").read_text()
    intrinsics = page[page.index("### Intrinsics") : page.index("## The value stack")]
    first_cells = re.findall(r"^\| (`.*?) \|", intrinsics, re.MULTILINE)
    listed = dict.fromkeys(re.findall("`(.*?)`", " ".join(first_cells)), True)
    for names, answer in re.findall(r"^\| (`.*`) \| (yes|no) \|", page, re.MULTILINE):
        listed |= dict.fromkeys(re.findall("`(.*?)`", names), answer == "yes")
    assert listed == cg.capabilities()


def test_an_unknown_name_is_an_error():
    with pytest.raises(tinsmith.Error, match="no capability 'smid'"):
        cg.Module().supports("smid")
