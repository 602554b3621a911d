"""Times the JIT beside llvmlite, ctypes and cffi. They take turns, and medians are shown.

Run it with the Python that has the compiled build installed, and llvmlite, cffi and setuptools.
The clock runs from the first builder call until every function can be called. Both sides build the
same code, with parameters in stack slots and one loop, and optimize only where the title says so.
"""

import argparse
import ctypes
import gc
import importlib.util
import itertools
import os
import statistics
import tempfile
import time
import timeit
from collections.abc import Callable

import cffi
from llvmlite import binding, ir

import tinsmith
from tinsmith import cg

GCD = "long gcd(long a, long b) { while (b) { long rest = a % b; a = b; b = rest; } return a; }"
PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)
SERIAL = itertools.count()

# The functions, and all that they were made from, which is freed after the clock has stopped.
Built = tuple[list[Callable[[int, int], int]], object]


def with_tinsmith(names: list[str], level: int = 0, result: cg.Type = cg.I64) -> Built:
    module = cg.Module("benchmark", opt=level)
    for name in names:
        with module.function(name, result, {"a": cg.I64, "b": cg.I64}) as f:
            a, b = f.params
            with f.loop() as loop:
                loop.break_if(f.eq(f.load(b), f.const(cg.I64, 0)))
                rest = f.urem(f.load(a), f.load(b))
                f.store(a, f.load(b))
                f.store(b, rest)
            f.ret(f.load(a))
    library = tinsmith.jit(module)
    return [library[name] for name in names], (library, module)


def with_new_wrapper(names: list[str]) -> Built:
    """Wrappers are shared by signature, and a type of a new name makes this one new."""
    return with_tinsmith(names, result=cg.Enum(cg.I64, {}, f"type{next(SERIAL)}"))


def with_llvmlite(names: list[str], level: int = 0) -> Built:
    i64 = ir.IntType(64)
    module = ir.Module("benchmark")
    for name in names:
        function = ir.Function(module, ir.FunctionType(i64, [i64, i64]), name)
        entry, test, body, end = (function.append_basic_block() for _ in range(4))
        builder = ir.IRBuilder(entry)
        a, b = builder.alloca(i64), builder.alloca(i64)
        builder.store(function.args[0], a)
        builder.store(function.args[1], b)
        builder.branch(test)
        builder.position_at_end(test)
        builder.cbranch(builder.icmp_unsigned("==", builder.load(b), i64(0)), end, body)
        builder.position_at_end(body)
        rest = builder.urem(builder.load(a), builder.load(b))
        builder.store(builder.load(b), a)
        builder.store(rest, b)
        builder.branch(test)
        builder.position_at_end(end)
        builder.ret(builder.load(a))
    # An engine takes its target machine for its own, so each needs a new one.
    machine = binding.Target.from_default_triple().create_target_machine(opt=level)
    parsed = binding.parse_assembly(str(module))
    if level:
        passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(level))
        passes.getModulePassManager().run(parsed, passes)
    engine = binding.create_mcjit_compiler(parsed, machine)
    engine.finalize_object()
    return [PROTOTYPE(engine.get_function_address(name)) for name in names], (engine, module)


def c_with_tinsmith() -> Built:
    return [tinsmith.jit(GCD).gcd], None


def c_with_cffi() -> Built:
    name, builder = f"_gcd{next(SERIAL)}", cffi.FFI()
    builder.cdef("long gcd(long, long);")
    builder.set_source(name, GCD, extra_compile_args=["-O0"])
    with tempfile.TemporaryDirectory() as folder:
        specification = importlib.util.spec_from_file_location(name, builder.compile(folder))
        module = importlib.util.module_from_spec(specification)
    return [module.lib.gcd], module


def time_builds(builds: dict[str, Callable[[], Built]], turns: int, runs: int) -> dict[str, float]:
    """Each has `runs` builds a turn. The first turn only warms up."""
    seconds: dict[str, list[float]] = {name: [] for name in builds}
    for _ in range(turns + 1):
        for name, build in builds.items():
            gc.collect()
            for _ in range(runs):
                start = time.perf_counter()
                functions, owner = build()
                seconds[name].append(time.perf_counter() - start)
                assert all(function(12, 18) == 6 for function in functions)
                del functions, owner
    return {name: statistics.median(times[runs:]) for name, times in seconds.items()}


def and_free(build: Callable[[], Built]) -> Callable[[], Built]:
    def build_and_free() -> Built:
        build()
        gc.collect()
        return [], None

    return build_and_free


def time_calls(turns: int) -> dict[str, float]:
    add = tinsmith.jit("long add(long a, long b) { return a + b; }").add
    functions = {
        "tinsmith": add,
        "ctypes": PROTOTYPE(add.address),
        "cffi": cffi.FFI().cast("long (*)(long, long)", add.address),
    }
    seconds: dict[str, list[float]] = {name: [] for name in functions}
    for _ in range(turns):
        for name, function in functions.items():
            assert function(2, 3) == 5
            total = timeit.timeit("add(2, 3)", globals={"add": function}, number=100_000)
            seconds[name].append(total / 100_000)
    return {name: statistics.median(times) for name, times in seconds.items()}


def show(title: str, seconds: dict[str, float], peers: list[str]) -> None:
    print(title)
    for name, taken in seconds.items():
        ratios = [f"{seconds[peer] / taken:.1f} times as fast as {peer}" for peer in peers]
        remark = "" if name in peers else ", ".join(ratios)
        print(f"  {name:<24} {taken * 1e6:12.3f} us   {remark}".rstrip())


def resident_megabytes() -> float:
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def show_growth(rounds: int) -> None:
    c_with_tinsmith()
    before = resident_megabytes()
    for number in range(rounds):
        with tinsmith.jit(f"long add(long a) {{ return a + {number}; }}") as library:
            assert library.add(1) == number + 1
    growth = resident_megabytes() - before
    print(f"{rounds:,} rounds of compile, call and close grow the process by {growth:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=7)
    turns = parser.parse_args().turns
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    show_growth(5000)

    one, many = ["gcd"], [f"gcd{number}" for number in range(1000)]
    builds = {
        "tinsmith": lambda: with_tinsmith(one),
        "with a new signature": lambda: with_new_wrapper(one),
        "llvmlite": lambda: with_llvmlite(one),
    }
    show("One small function", time_builds(builds, turns, 30), ["llvmlite"])
    builds = {"tinsmith": lambda: with_tinsmith(many), "llvmlite": lambda: with_llvmlite(many)}
    show("1,000 functions", time_builds(builds, turns, 1), ["llvmlite"])
    builds = {name: and_free(build) for name, build in builds.items()}
    show("The same, and freeing it all", time_builds(builds, turns, 1), ["llvmlite"])
    builds = {
        "tinsmith": lambda: with_tinsmith(many, 2),
        "llvmlite": lambda: with_llvmlite(many, 2),
    }
    show("1,000 functions at level 2", time_builds(builds, turns, 1), ["llvmlite"])
    show("A call with two integers", time_calls(turns), ["ctypes", "cffi"])
    builds = {"tinsmith": c_with_tinsmith, "cffi": c_with_cffi}
    show("C source to a callable", time_builds(builds, min(turns, 3), 1), ["cffi"])


if __name__ == "__main__":
    main()
