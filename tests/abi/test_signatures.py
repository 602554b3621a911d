import os

import outside
import pytest
from abi import darwin
from abi.signatures import SUPPORT, generate

from tinsmith.base.triples import WASM32_WASI, X86_64_WINDOWS

SEEDS = range(int(os.getenv("SIGNATURE_SEEDS", "3")))


def each_pair(targets):
    pairs = [
        pytest.param(t, n, marks=[] if t.system == "linux" or n == 2 else [pytest.mark.exhaustive])
        for t in targets
        for n in SEEDS
    ]
    return pytest.mark.parametrize(("target", "seed"), pairs, ids=str)


def write_sides(cc, seed):
    caller, callee = generate(seed, 20, cc.target)
    return cc.write("caller.c", caller), cc.write("callee.c", callee)


def compile_sides(cc, seed):
    for side in ("caller", "callee"):
        cc("-w", f"-O{seed % 3}", "-c", f"{side}.c", "-o", f"our_{side}.o")


@each_pair([*outside.LINUX, X86_64_WINDOWS, WASM32_WASI])
def test_generated_signatures_pass_both_ways_against_gcc(cross, seed):
    """Each linker has to take the other compiler's object as well. For WASI, that is clang."""
    cross.gcc("-c", *write_sides(cross, seed), cross.write("support.c", SUPPORT))
    layouts = cross.run_with_gcc("caller.o", "callee.o", "support.o")
    compile_sides(cross, seed)
    assert cross.run("our_caller.o", "callee.o", "support.o") == layouts
    assert cross.run("caller.o", "our_callee.o", "support.o") == layouts
    if cross.target.architecture != "riscv64":  # whose libgcc has no routines for _Float16
        assert cross.run_with_gcc("caller.o", "our_callee.o", "support.o") == layouts


@each_pair(darwin.TRIPLES)
def test_generated_signatures_pass_both_ways_against_apples_clang(cross, seed):
    outside.run(*darwin.clang(cross.target), "-c", *write_sides(cross, seed))
    layouts = darwin.run(cross, "caller.o", "callee.o", support=SUPPORT)
    compile_sides(cross, seed)
    assert darwin.run(cross, "our_caller.o", "callee.o", support=SUPPORT) == layouts
    assert darwin.run(cross, "caller.o", "our_callee.o", support=SUPPORT) == layouts


@outside.each_target(outside.LINUX)
def test_a_struct_that_ends_in_a_flexible_array_passes_both_ways(cross):
    types = """
        typedef struct { float a, b; int rest[]; } Flexible;
        typedef struct { float a; struct { int n; char rest[]; } inner; } Nested;
        typedef struct { double a; int rest[0]; } Closed;
        Flexible sum(Flexible, Nested, Closed);
    """
    callee = "Flexible sum(Flexible f, Nested n, Closed c) { f.b += n.a + c.a; return f; }"
    caller = "int main(void) { return sum((Flexible){8, 1}, (Nested){2}, (Closed){4}).b; }"
    cross.write("a.c", types + caller), cross.write("b.c", types + callee)
    for ours, theirs in ("ab", "ba"):
        cross.gcc("-c", "-Wno-psabi", theirs + ".c")
        cross.run(ours + ".c", theirs + ".o", status=7)
    cross("--emit=c", "b.c", "-o", "emitted.c")
    cross.gcc("-c", "-Wno-psabi", "emitted.c")
    cross.run("a.c", "emitted.o", status=7)
