import array
import ctypes
import sys

import pytest

import tinsmith
from tinsmith import cg

THREE_TIMES = "int step(int); int total(void) { return step(1) + step(2) + step(3); }"
IN_A_THREAD = """
#include <pthread.h>
long step(long);
static void *start(void *x) { return (void *)step((long)x); }
long in_thread(long x) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, 0, start, (void *)x);
    pthread_join(thread, &result);
    return (long)result;
}"""


@pytest.mark.parametrize("release_gil", [False, True])
def test_values_cross_in_both_directions(release_gil):
    seen = []

    def mix(*values):
        seen.append(values)
        return 7, [1.5, 2.5]

    source = """
        struct s { char tag; double parts[2]; };
        struct s mix(unsigned char, long, float, const char *, void *, struct s, long double);
        double f(void) {
            struct s s = mix(200, -5, 0.5f, "hi", 0, (struct s){1, {2, 3}}, 4.25L);
            return s.tag + s.parts[0] * s.parts[1];
        }"""
    lib = tinsmith.jit(source, symbols={"mix": mix}, release_gil=release_gil)
    assert lib.f() == 10.75
    [(*numbers, text, null, record, wide)] = seen
    assert (numbers, ctypes.string_at(text)) == ([200, -5, 0.5], b"hi")
    assert (null, record, wide) == (None, (1, (2, 3)), 4.25)


def test_several_results():
    module = cg.Module()
    divide = module.declare_function("divide", cg.Signature((cg.I64, cg.I64), [cg.I64, cg.I64]))
    with module.function("f", cg.I64) as f:
        quotient, rest = f.call_many(divide, [47, 10])
        f.ret(f.sub(rest, quotient))
    assert tinsmith.jit(module, symbols={"divide": divmod}).f() == 3


def test_the_c_library_can_call_one():
    source = """
        #include <stdlib.h>
        int order(const void *, const void *);
        void sort(int *items, int count) { qsort(items, count, sizeof *items, order); }"""
    read = ctypes.c_int.from_address
    lib = tinsmith.jit(source, symbols={"order": lambda a, b: read(b).value - read(a).value})
    items = array.array("i", [3, 9, 1, 5])
    lib.sort(items, 4)
    assert items.tolist() == [9, 5, 3, 1]


@pytest.mark.parametrize("release_gil", [False, True])
def test_the_first_exception_is_raised_by_the_outer_call(release_gil):
    steps = []

    def step(n):
        steps.append(lib.plain(n))
        raise ValueError(n)

    source = THREE_TIMES + "int plain(int n) { return n; }"
    lib = tinsmith.jit(source, symbols={"step": step}, release_gil=release_gil)
    with pytest.raises(ValueError) as caught:
        lib.total()
    assert sorted(steps) == [1, 2, 3] and caught.value.args == (steps[0],)
    assert caught.traceback[-1].name == "step"
    assert lib.plain(4) == 4


@pytest.mark.parametrize("result, kind", [(None, TypeError), (2**31, OverflowError)])
def test_a_wrong_result(result, kind):
    with pytest.raises(kind, match="the result of the callback 'step'"):
        tinsmith.jit(THREE_TIMES, symbols={"step": lambda n: result}).total()


def test_a_buffer_cannot_be_a_result_because_it_would_not_last():
    source = "const char *get(void); int f(void) { return !get(); }"
    with pytest.raises(TypeError, match="callback 'get' must be an address"):
        tinsmith.jit(source, symbols={"get": lambda: b"text"}).f()


def test_in_a_thread_of_the_native_code(monkeypatch):
    unraisable = []
    monkeypatch.setattr(sys, "unraisablehook", lambda what: unraisable.append(what.exc_type))
    lib = tinsmith.jit(IN_A_THREAD, symbols={"step": lambda n: 12 // n}, release_gil=True)
    assert (lib.in_thread(4), lib.in_thread(0)) == (3, 0)
    assert unraisable == [ZeroDivisionError]


def test_endless_recursion_is_an_exception():
    source = "int step(int); int f(int n) { return step(n); }"
    lib = tinsmith.jit(source, symbols={"step": lambda n: lib.f(n + 1)})
    with pytest.raises(RecursionError):
        lib.f(0)


def test_an_exception_in_a_constructor_comes_out_of_jit():
    source = "void start(void); __attribute__((constructor)) static void f(void) { start(); }"
    with pytest.raises(ZeroDivisionError):
        tinsmith.jit(source, symbols={"start": lambda: 1 / 0})


def test_one_may_have_the_name_of_something_that_thunks_use():
    source = "int Py_IncRef(int); int f(void) { return Py_IncRef(2); }"
    assert tinsmith.jit(source, symbols={"Py_IncRef": lambda n: n + 1}).f() == 3


@pytest.mark.parametrize(
    "source, reason",
    [
        ("int cb(int, ...); int f(void) { return cb(1, 2); }", "does not list all its parameters"),
        ("extern int cb; int f(void) { return cb; }", "does not declare it as a function"),
    ],
)
def test_what_cannot_be_one(source, reason):
    with pytest.raises(tinsmith.Error, match=f"'cb' cannot be a Python callback: .*{reason}"):
        tinsmith.jit(source, symbols={"cb": print})


def test_no_references_leak():
    result = 2**20 + len(THREE_TIMES)
    total = tinsmith.jit(THREE_TIMES, symbols={"step": lambda n: result}).total
    before = sys.getrefcount(result), sys.getallocatedblocks()
    assert all(total() == 3 * result for _ in range(2000))
    assert sys.getrefcount(result) == before[0] and sys.getallocatedblocks() - before[1] < 500
