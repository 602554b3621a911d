"""Programs for WASI: linked with wasi-libc, by us and by wasm-ld, from our objects and clang's."""

import os
import subprocess
import sys

import outside
import pytest

import tinsmith

MAIN = r"""
#include <stdio.h>
#include <stdlib.h>
extern int counts[], (*chosen)(int), absent __attribute__((weak));
extern const char *const names[];
int twice(int), overridden(void), missing(int) __attribute__((weak));
int overridden(void) { return 2; }
static void at_exit(void) { puts("atexit"); }
__attribute__((constructor(200))) static void second(void) { puts("second"); }
__attribute__((destructor(200))) static void sooner(void) { puts("sooner"); }
int main(int count, char **words) {
    atexit(at_exit);
    printf("%d %d %s %d %d %d %d %.2f", count, counts[2], names[1], chosen(4), chosen == twice,
           overridden(), !missing + !&absent, strtod("2.5", 0));
    puts("");
}
"""
OTHER = r"""
int puts(const char *);
int counts[3] = {1, 2, 3};
const char *const names[] = {"zero", "one"};
int twice(int n) { return 2 * n; }
int (*chosen)(int) = twice;
__attribute__((weak)) int overridden(void) { return 1; }
__attribute__((constructor(101))) static void first(void) { puts("first"); }
__attribute__((constructor)) static void third(void) { puts("third"); }
__attribute__((destructor(101))) static void later(void) { puts("later"); }
"""
OUTPUT = "first\nsecond\nthird\n1 3 one 8 1 2 2 2.50\natexit\nsooner\nlater\n"


@pytest.fixture
def sources(wasi):
    return wasi.write("main.c", MAIN), wasi.write("other.c", OTHER)


def test_our_sources(wasi, sources):
    assert wasi.run(*sources) == OUTPUT


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_our_objects_and_clangs_with_either_linker(wasi, sources, level):
    wasi.gcc("-c", "-g", level, "main.c")
    wasi("-c", level, "other.c")
    outside.run(outside.tool("wasm-validate", "wabt"), "other.o")
    assert wasi.run("main.o", "other.o") == OUTPUT
    assert wasi.run_with_gcc("main.o", "other.o") == OUTPUT


@pytest.mark.parametrize("flags", ["rcs", "rcS"])
def test_only_the_wanted_members_of_an_archive_are_linked(wasi, sources, flags):
    wasi("-c", *sources, wasi.write("unused.c", "int overridden(void) { return 9; }"))
    outside.run(sys.executable, "-m", "tinsmith", "ar", flags, "libo.a", "unused.o", "other.o")
    assert wasi.run("main.o", "-L.", "-lo") == OUTPUT
    if flags == "rcs":
        assert wasi.run_with_gcc("main.o", "-L.", "-lo") == OUTPUT


def test_ld_takes_the_target_from_its_objects_and_repeats_itself(wasi, sources):
    wasi("-c", *sources)
    start = os.path.join(outside.wasi_libc(), "crt1-command.o")
    for seed in "12":
        words = ["ld", start, "main.o", "other.o", "-lc", "-o", seed]
        outside.run(sys.executable, "-m", "tinsmith", *words, env={"PYTHONHASHSEED": seed})
    assert (wasi.folder / "1").read_bytes() == (wasi.folder / "2").read_bytes()
    assert wasi.execute("1") == OUTPUT


def test_the_python_interface(wasi):
    objects = [tinsmith.compile(source, target=outside.WASI) for source in (MAIN, OTHER)]
    tinsmith.link(objects).write("first")
    assert tinsmith.link(objects).to_bytes() == (wasi.folder / "first").read_bytes()
    assert wasi.execute("first") == OUTPUT


def test_the_stack_is_large_and_overflows_into_a_trap(wasi):
    source = """
        char data[1 << 20] = {1};
        int main(void) { volatile char big[900000]; big[0] = big[899999] = 3; return big[0]; }
    """
    wasi.run(wasi.write("big.c", source), status=3)
    wasi.run("big.c", "-Wl,-z,stack-size=65536", status=outside.TRAPPED)


@pytest.mark.parametrize("stage", [[], ["-c"]])
def test_the_largest_common_wins(wasi, stage):
    small = "int shared[1], after = 4; int fill(void); int main(void) { return fill() + after; }"
    large = "int shared[99999]; int fill(void) { return shared[99998] = 1; }"
    names = [wasi.write("small.c", small), wasi.write("large.c", large)]
    if stage:
        wasi("-fcommon", "-c", *names)
        names = ["small.o", "large.o"]
    wasi.run("-fcommon", *names, status=5)


def test_one_copy_of_a_comdat_is_kept_with_its_constructor(wasi):
    shared = """
        extern "C" int runs; inline int value = ++runs;
        inline int next() { static int n; return ++n; }
    """
    first = 'extern "C" { int runs; } int other(); int main() { return other() + next() + runs; }'
    wasi.write("a.cc", shared + first)
    wasi.write("b.cc", shared + "int other() { return 10 * next() * value; }")
    wasi.gcc("-c", "-std=c++17", "a.cc", "b.cc")
    wasi.run("a.o", "b.o", status=13)


def test_a_call_of_another_type_warns_and_traps(wasi):
    wasi.write("f.c", "int f(double x) { return x; }")
    wasi.write("main.c", "int f(int); int main(int n, char **v) { return n > 1 ? f(1) : 7; }")
    wasi("main.c", "f.c", "-o", "program")
    assert "'f' is called as (i32) -> i32, but is (f64) -> i32 in f.c" in wasi.errors
    wasi.execute("program", status=7)
    outside.wasmtime("program", "call", status=outside.TRAPPED)
    assert "mismatch" in wasi.refuses("main.c", "f.c", "-Wl,--fatal-warnings")


def test_a_call_that_only_ignores_or_invents_a_result_is_made(wasi):
    wasi.write(
        "f.c", "int total; void add(int n) { total += n; } int again(void) { return ++total; }"
    )
    main = "extern int total; int add(int); void again(void);"
    wasi.write("main.c", main + "int main(void) { add(4); again(); return total; }")
    wasi.run("main.c", "f.c", status=5)


def test_calling_an_undefined_weak_function_traps(wasi):
    source = "int f(void) __attribute__((weak)); int main(void) { return f(); }"
    wasi.run(wasi.write("a.c", source), status=outside.TRAPPED)


def test_a_section_has_its_bounds(wasi):
    entry = '__attribute__((section("plugins"))) int plugin%d = 5;'
    main = """extern int __start_plugins[], __stop_plugins[];
        int main(void) { return __stop_plugins - __start_plugins + __start_plugins[1]; }"""
    wasi.run(wasi.write("a.c", entry % 1 + main), wasi.write("b.c", entry % 2), status=7)


def test_wrap(wasi):
    wasi.write("f.c", "int f(void) { return 1; }")
    source = "int f(void), __real_f(void); int __wrap_f(void) { return __real_f() + 2; }"
    wasi.write("main.c", source + "int main(void) { return f(); }")
    wasi.run("main.c", "f.c", "-Wl,--wrap=f", status=3)


@pytest.mark.parametrize("libraries", [[], ["-lc"]])
def test_a_long_double_is_printed(wasi, libraries):
    source = '#include <stdio.h>\nint main(void) { printf("%.20Lf", 1 / 3.0L); }'
    assert wasi.run(wasi.write("a.c", source), *libraries) == "0.33333333333333333333"


def test_a_trap_names_its_function_unless_stripped(wasi):
    source = "static void culprit(void) { __builtin_trap(); } int main(void) { culprit(); }"
    for flags, is_named in (([], True), (["-s"], False)):
        wasi(wasi.write("a.c", source), *flags)
        done = subprocess.run([*outside.emulator(outside.WASI), "a.out"], capture_output=True)
        assert (done.returncode, b"culprit" in done.stderr) == (outside.TRAPPED, is_named)
