"""What is particular to C on WebAssembly."""

from pathlib import Path

import outside
import pytest

import tinsmith
from tinsmith import cg

LEVELS = pytest.mark.parametrize("level", ["-O0", "-O2"])


@pytest.mark.parametrize(
    ("main", "status"),
    [
        ("int main(void) { return 3; }", 3),
        ("int main() { return 4; }", 4),
        ("int main(int count, char **words) { return count + (words[count] == 0); }", 2),
        ("int main(int count) { return count; }", 1),
        ("void main(void) {}", 0),
        ("long long main(long long count) { return count + 5; }", 6),
        ("extern char **environ; main(int n, char **a, char **e) { return e && e == environ; }", 1),
    ],
)
def test_wasm_ld_and_the_c_library_find_main(wasi, main, status):
    wasi("-w", "-c", wasi.write("a.c", main))
    wasi.gcc("a.o", "-o", "program")
    wasi.execute("program", status=status)


@LEVELS
def test_calls_at_another_type(wasi, level):
    caller = """
        int elsewhere(), later(), fewer(), abs(int), printf(const char *, ...);
        int (*pointer)() = elsewhere, seen;
        __attribute__((noinline)) void quiet(int x) { seen = x; }
        int main(void) {
            ((int (*)(int))quiet)(9);
            ((void (*)(int))later)(1);
            printf("%d %d %d ", elsewhere(1, 2.0), pointer(3, 4.0), ((int (*)())abs)(-5, 1));
            printf("%d %d %d\\n", later(6, 7), fewer(8), seen);
        }
        __attribute__((noinline)) int later(a) { return a + 1; }
        __attribute__((noinline)) int fewer(a, b) { return a; }
    """
    wasi("-w", level, "-c", wasi.write("a.c", caller))
    wasi.gcc("-c", wasi.write("b.c", "int elsewhere(int a, double b) { return a + b; }"))
    assert wasi.run("a.o", "b.o") == "3 7 5 7 8 9\n"
    assert wasi.run_with_gcc("a.o", "b.o", "-Wl,--fatal-warnings") == "3 7 5 7 8 9\n"


def test_transparent_unions_and_flexible_arrays_are_passed_as_clang_does(wasi):
    types = """
        typedef union { int *p; char *q; } Either __attribute__((transparent_union));
        typedef struct { int n, rest[]; } Flexible;
        typedef struct { int n, rest[0]; } Closed;
        Either same(Either), unstated(); Flexible sum(Flexible, Closed);
    """
    callee = """
        Either same(Either e) { Either copy = e; return copy; }
        Either unstated(e) Either e; { return e; }
        Flexible sum(Flexible a, Closed b) { a.n += b.n; return a; }
    """
    caller = """int main(void) {
        int one = 1;
        return *unstated(same(&one)).p + sum((Flexible){2}, (Closed){4}).n;
    }"""
    wasi.write("a.c", types + caller), wasi.write("b.c", types + callee)
    for ours, theirs in ("ab", "ba"):
        wasi.gcc("-c", theirs + ".c")
        wasi.run(ours + ".c", theirs + ".o", "-Wl,--fatal-warnings", status=7)


SMASHING = """
    __attribute__((export_name("fill"), noinline)) int fill(int count) {
        volatile char row[16];
        static int n;
        for (n = count; n--;) row[n] = 1;
        return row[0];
    }
"""


@LEVELS
def test_the_stack_protector_traps_at_an_overrun(wasi, level):
    main = """
        extern unsigned long __stack_chk_guard;
        int printf(const char *, ...);
        int main(int count, char **words) {
            printf("%lx", __stack_chk_guard);
            return fill(count > 1 ? 20 : 16);
        }
    """
    wasi(level, "-fstack-protector", wasi.write("a.c", SMASHING + main), "-o", "program")
    guards = {outside.wasmtime("program", status=1) for _ in range(3)}
    assert len(guards) > 1
    outside.wasmtime("program", "more", status=outside.TRAPPED)


def test_the_stack_protector_needs_no_c_library(wasi):
    wasi("-fstack-protector", "-nostdlib", wasi.write("a.c", SMASHING))
    text = outside.run(outside.tool("wasm2wat", "wabt"), "a.out")
    assert "call $__stack_chk_fail" in text
    assert "(import" not in text


def test_intermediate_files_can_be_kept(wasi):
    wasi.run("-save-temps", wasi.write("a.c", "int main(void) { return 5; }"), status=5)
    assert {path.suffix for path in wasi.folder.glob("a.[ios]")} == {".i", ".o"}


def test_a_call_whose_arguments_have_other_types_traps(wasi):
    source = "int f(double x) { return 0; } int main(void) { return ((int (*)(int))f)(1); }"
    wasi.run("-w", wasi.write("a.c", source), status=outside.TRAPPED)


@LEVELS
def test_the_stack_in_memory(wasi, load, level):
    source = """
        #include <stdarg.h>
        #define KEPT __attribute__((noinline))
        KEPT int sum(int n, ...) {
            va_list list; va_start(list, n);
            int total = 0;
            while (n--) total += va_arg(list, int);
            return total;
        }
        KEPT int misalignment(void *p, int align) { return (unsigned long)p % align; }
        KEPT long depth(void) { return (long)__builtin_frame_address(0); }
        KEPT int dynamic(int n) {
            _Alignas(256) char aligned[3];
            int wrong = misalignment(aligned, 256);
            for (int round = 0; round < 1000; round++) {
                char row[n];
                row[n - 1] = round;
                wrong += misalignment(row, 16) + sum(2, row[n - 1], -(char)round);
            }
            return wrong + misalignment(__builtin_alloca_with_align(n, 512), 64);
        }
        int nested(int x) { return sum(3, x, sum(2, 10, sum(1, 100)), 1000); }
        int balanced(int n) { long before = depth(); return dynamic(n) + (depth() != before); }
    """
    call = load(wasi(level, "-S", wasi.write("a.c", source), "-o", "-"))
    assert (call("nested", 1), call("balanced", 1001)) == (1111, 0)


@LEVELS
def test_an_index_and_an_offset_may_wrap(wasi, load, level):
    source = """
        int row[4] = {1, 2, 3, 4};
        __attribute__((noinline)) int far(int *p, int i) { return p[i + 1000000]; }
        int f(int i) { return far(row, i) + row[i + 1000001]; }
    """
    assert load(wasi(level, "-S", wasi.write("a.c", source), "-o", "-"))("f", -999999) == 5


@LEVELS
def test_labels_memory_and_empty_assembly(wasi, load, level):
    source = """
        int jump(int which) {
            static const int steps[] = {&&one - &&one, &&two - &&one};
            goto *(&&one + steps[which]);
            one: return 1;
            two: return 2;
        }
        int grow(int pages) {
            unsigned long before = __builtin_wasm_memory_size(0);
            if (__builtin_wasm_memory_grow(0, pages) != before) return -1;
            return __builtin_wasm_memory_size(0) - before;
        }
        _Thread_local int counter = 5;
        int hide(int x) {
            long long y;
            __asm__ volatile("" : "=r"(y), "+r"(counter) : "0"(x) : "memory");
            return y + __atomic_fetch_add(&counter, 1, __ATOMIC_SEQ_CST);
        }
    """
    call = load(wasi(level, "-S", wasi.write("a.c", source), "-o", "-"))
    assert [call("jump", 0), call("jump", 1), call("grow", 3), call("grow", 70000)] == [1, 2, 3, -1]
    assert [call("hide", 10), call("hide", 10)] == [15, 16]


def test_macros_and_types_are_those_of_clang(wasi):
    names = """__wasm__ __wasm32__ __wasi__ __ILP32__ __linux__ __ELF__ __PIC__ __CHAR_UNSIGNED__
        __SIZEOF_INT128__ __SIZEOF_LONG_DOUBLE__ __LDBL_MANT_DIG__ __BIGGEST_ALIGNMENT__
        __has_attribute(import_name) __has_builtin(__builtin_wasm_memory_grow)"""
    wasi.write("names.c", names)
    assert wasi("-E", "-P", "names.c").split() == wasi.gcc("-E", "-P", "names.c").split()
    source = """
        #include <stdint.h>
        #include <stdio.h>
        #include <wchar.h>
        #define SHOW(x) printf("%d", _Generic(x, int: 0, unsigned: 1, long: 2, \\
            unsigned long: 3, long long: 4, void *: 5, default: 6));
        int main(void) {
            SHOW(sizeof 0) SHOW((size_t)0) SHOW("" - "") SHOW((intptr_t)0) SHOW((int64_t)0)
            SHOW(L'a') SHOW((wint_t)0) SHOW((__builtin_va_list)0) SHOW((__INT_FAST16_TYPE__)0)
        }
    """
    assert wasi.run(wasi.write("a.c", source)) == wasi.run_with_gcc("a.c")


@LEVELS
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('void f(void) { __asm__("nop"); }', "inline assembly is not supported on wasm32-wasi"),
        ('__asm__("nop");', "assembly is not supported on wasm32-wasi"),
        ("int setjmp(void *); int f(void *p) { return setjmp(p); }", "'setjmp', which returns"),
        ("int f(void **p) { return __builtin_setjmp(p); }", "not supported on wasm32-wasi"),
        ("void *f(void) { return __builtin_return_address(0); }", "'return_address' is not"),
        ("void *f(void) { return __builtin_frame_address(1); }", "a caller's frame is not"),
        ("void *f(void) { return __builtin_thread_pointer(); }", "is not supported"),
        ("__attribute__((naked)) void f(void) {}", "'naked' is not supported"),
        ('void *g(void) { return 0; } void f(void) __attribute__((ifunc("g")));', "not supported"),
        ("void f(void); char *p = (char *)f + 1;", "an offset from the function 'f' is not"),
        ("int f(void) { return __builtin_wasm_memory_size(1); }", "must be 0"),
        ('void g(void) __attribute__((error("5% \\"{"))); void f(void) { g(); }', 'error: 5% "{'),
        ('register int r __asm__("r9"); int f(void) { return r; }', "not supported"),
    ],
)
def test_what_cannot_be_expressed_is_a_located_error(wasi, line, message, level):
    errors = wasi.refuses(level, "-c", wasi.write("a.c", f"\n{line}\n"))
    assert errors.startswith("a.c:2:")
    assert message in errors


@pytest.mark.parametrize(
    "source", ["#include <setjmp.h>", "void longjmp(void *, int); int main() { longjmp(0, 1); }"]
)
def test_the_library_is_said_to_lack_setjmp(wasi, source):
    assert "setjmp is not supported on wasm32-wasi" in wasi.refuses(wasi.write("a.c", source))


@pytest.mark.parametrize(
    "line",
    [
        '__attribute__((export_name("g"))) void f(void) {}',
        "int f(void) { return __builtin_wasm_memory_size(0); }",
    ],
)
def test_c_output_refuses_what_only_a_module_has(wasi, line):
    errors = wasi.refuses("--emit=c", wasi.write("a.c", f"\n{line}\n"))
    assert errors.startswith("a.c:2:")
    assert "is not supported in C output" in errors


def test_the_capabilities_say_so_beforehand():
    known = cg.capabilities("wasm32-wasi")
    assert not any(known[name] for name in ("inline_asm", "setjmp", "coro_switch", "tail_calls"))
    assert all(known[name] for name in ("computed_goto", "alloca", "host_names", "memory_grow"))
    with cg.Module(target="wasm32-wasi").function("f") as f:
        with pytest.raises(tinsmith.Error, match="tail calls are not supported"):
            f.tail_call(f.symbol)


@pytest.mark.parametrize(
    "line", ["setjmp null", "cycles", "syscall 1", "fadd f80 %x, %x", "store f80 null, %x"]
)
def test_ir_is_refused_at_its_line(line):
    code = f"%r = {line}\nstore f80 null, %r" if "fadd" in line else line
    given = "%x = load f80 null" if "f80" in line else "nop"
    text = f"tinsmith ir 1\nfunction @f() {{\n{given}\n{code}\nret\n}}"
    with pytest.raises(tinsmith.Error, match=r"a.ir:[345]:.* is not supported on wasm32-wasi"):
        cg.parse_ir(text, "a.ir", 0, "wasm32-wasi").finish()


def test_the_hosts_names_are_kept_in_ir_text_and_refused_elsewhere(wasi):
    source = """
        __attribute__((import_module("m"), import_name("n"))) void f(void);
        __attribute__((export_name("e"))) void g(void) { f(); }
    """
    text = wasi("--emit=ir", wasi.write("a.c", source), "-o", "-")
    obj = cg.parse_ir(text).finish()
    assert (list(obj.imports.values()), list(obj.exports.values())) == ([("m", "n")], ["e"])
    with pytest.raises(tinsmith.Error, match="only WebAssembly's functions"):
        cg.parse_ir(text.replace("wasm32-wasi", "x86_64-linux-gnu"))


def test_the_toy_language_and_debug_flags_work_too(wasi):
    example = Path(__file__).parents[3] / "examples/primes.toy"
    found = [wasi.run(example, "-g", level) for level in ("-O0", "-O2")]
    wasi.target = None
    assert found == [wasi.run(example)] * 2
    assert found[0]
