import ctypes
import gc
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import outside
import pytest

import tinsmith
from tinsmith import cg

ANSWER = "int answer(void) { return 42; }"
NOTED = """
#include <stdlib.h>
void note(int);
static void handler(void) { note(3); }
__attribute__((constructor(200))) static void second(void) { note(2); atexit(handler); }
__attribute__((constructor(101))) static void first(void) { note(1); }
__attribute__((destructor(101))) static void last(void) { note(5); }
__attribute__((destructor(200))) static void next_to_last(void) { note(4); }
int call(int n) { note(n); return n + 1; }
"""


def mappings():
    for line in Path("/proc/self/maps").read_text().splitlines():
        span, permissions = line.split()[:2]
        yield *(int(end, 16) for end in span.split("-")), permissions


def permissions_at(address):
    return next((how[:3] for start, end, how in mappings() if start <= address < end), None)


def is_code(address):
    return permissions_at(address) == "r-x"


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


def python(script, status=0):
    return outside.run(sys.executable, "-c", "import tinsmith\n" + script, status=status)


def test_each_part_has_the_least_permissions():
    before = [mapping for mapping in mappings() if "wx" in mapping[2]]
    lib = tinsmith.jit("""
        int variable = 1; const int constant = 2; int *const relocated = &variable;
        const void *at(int n) { return (const void *[]){at, &variable, &constant, &relocated}[n]; }
    """)
    assert [permissions_at(lib.at(n)) for n in range(4)] == ["r-x", "rw-", "r--", "r--"]
    assert [mapping for mapping in mappings() if "wx" in mapping[2]] == before


def test_close_releases_the_memory_and_later_uses_raise(no_collector):
    with tinsmith.jit(ANSWER + "int n; void unused(void) {}") as lib:
        answer, address = lib.answer, lib.answer.address
        assert is_code(address)
    assert not is_code(address)
    uses = (answer, lambda: answer.address, lambda: lib.n, lambda: setattr(lib, "n", 1))
    for use in (*uses, lambda: lib.unused()):
        with pytest.raises(tinsmith.Error, match="its library is closed"):
            use()
    lib.close()


def test_the_last_function_keeps_the_memory(no_collector):
    lib = tinsmith.jit(ANSWER + "int (*own)(void);")
    answer, address = lib.answer, lib.answer.address
    lib.own = answer
    del lib
    assert answer() == 42
    del answer
    assert not is_code(address)


@pytest.mark.parametrize("end", [lambda libs: libs[0].close(), list.clear])
def test_constructors_exit_handlers_and_destructors_run_in_order(no_collector, end):
    notes = []
    libs = [tinsmith.jit(NOTED, symbols={"note": notes.append})]
    assert notes == [1, 2]
    end(libs)
    assert notes == [1, 2, 3, 4, 5]


def test_a_cycle_through_a_callback_is_collected():
    notes = []

    def make():
        lib = tinsmith.jit(NOTED, symbols={"note": lambda n: notes.append(n if n != 9 else lib)})

    make()
    gc.collect()
    assert notes == [1, 2, 3, 4, 5]


def test_a_callback_may_close_the_library_that_calls_it():
    notes = []

    def note(n):
        if n == 9:
            lib.close()
        notes.append(n)

    lib = tinsmith.jit(NOTED, symbols={"note": note})
    address = lib.call.address
    assert lib.call(9) == 10
    assert notes == [1, 2, 9, 3, 4, 5] and not is_code(address)


def test_even_when_the_call_came_through_the_bare_address():
    source = "void stop(void); int f(void) { stop(); return 5; }"
    lib = tinsmith.jit(source, symbols={"stop": lambda: lib.close()})
    assert ctypes.CFUNCTYPE(ctypes.c_int)(lib.f.address)() == 5


def test_closing_waits_for_a_call_in_another_thread():
    source = """
        #include <unistd.h>
        int relay(int started, int go) { char c; write(started, "", 1); read(go, &c, 1); return c; }
    """
    lib, started, go = tinsmith.jit(source, release_gil=True), os.pipe(), os.pipe()
    address = lib.relay.address
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(lib.relay, started[1], go[0])
        os.read(started[0], 1)
        lib.close()
        was_kept = is_code(address)
        os.write(go[1], b"A")
        assert call.result() == 65
    assert was_kept and not is_code(address)
    for descriptor in (*started, *go):
        os.close(descriptor)


def test_a_function_passed_as_a_pointer_outlasts_the_call():
    other = tinsmith.jit(ANSWER)
    source = "void stop(void); int apply(int f(void)) { stop(); return f(); }"
    assert tinsmith.jit(source, symbols={"stop": other.close}).apply(other.answer) == 42


def test_exit_handlers_run_once_and_never_dangle():
    source = """
        #include <pthread.h>
        #include <stdio.h>
        #include <stdlib.h>
        static void bye(void) { printf("bye %d\\n", N); fflush(stdout); }
        static void forking(void) { printf("fork %d\\n", N); fflush(stdout); }
        __attribute__((destructor)) static void end(void) { printf("end %d\\n", N); }
        void arm(void) { atexit(bye); pthread_atfork(forking, 0, 0); }"""
    printed = python(f"""
import ctypes, os
libs = [tinsmith.jit({source!r}, defines={{"N": n}}) for n in range(3)]
for lib in libs:
    lib.arm()
libs[0].close()
ctypes.pythonapi.Py_IncRef(ctypes.py_object(libs[2]))  # never dropped
os.fork() or os._exit(0)
""")
    expected = "bye 0, end 0, fork 2, fork 1, bye 1, end 1, bye 2, end 2"
    assert printed.splitlines() == expected.split(", ")


def test_python_may_exit_while_code_runs_or_has_callbacks_to_make():
    source = """
        #include <pthread.h>
        #include <stdlib.h>
        void note(void);
        static void *spin(void *unused) { for (;;); }
        void start(void) { pthread_t thread; pthread_create(&thread, 0, spin, 0); atexit(note); }"""
    printed = python(f"""
import ctypes, os
note = {{"note": lambda write=os.write: write(1, b"noted")}}
dropped, kept = [tinsmith.jit({source!r}, symbols=note) for _ in range(2)]
dropped.start(), kept.start()
ctypes.pythonapi.Py_IncRef(ctypes.py_object(kept))
""")
    assert printed in ("", "noted")


def adder(number, opt=0):
    module = cg.Module(opt=opt)
    with module.function("add", cg.I64, {"x": cg.I64}) as f:
        f.ret(f.add(f.load(f.params[0]), number))
    return module


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")


def test_5000_rounds_do_not_grow_the_process():
    tinsmith.jit(adder(0)).add(0)
    before = resident_bytes(), len(list(mappings()))
    for number in range(5000):
        with tinsmith.jit(adder(number)) as lib:
            assert lib.add(1) == number + 1
    assert resident_bytes() - before[0] < 10e6 and len(list(mappings())) - before[1] < 50


def test_four_threads_compile_at_once():
    together, shared = threading.Barrier(4), adder(5)

    def work(thread):
        together.wait()
        assert all(tinsmith.jit(shared, opt=n % 3).add(n) == n + 5 for n in range(50))
        for n in range(thread * 100, thread * 100 + 10):
            source = f"""
                struct s{n} {{ long a, b; }};
                _Thread_local long own = {n};
                long f(struct s{n} s) {{ return (__int128)s.a / s.b + own; }}"""
            assert tinsmith.jit(source).f((10, 3)) == tinsmith.jit(adder(n)).add(3) == n + 3
        return thread

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(4))) == [0, 1, 2, 3]
    finally:
        sys.setswitchinterval(interval)


def test_four_threads_may_be_the_first_to_import():
    script = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
together = threading.Barrier(4)
def start(name):
    together.wait()
    getattr(tinsmith, name)
    return tinsmith.jit("int f(void) { return 1; }").f()
print(sum(ThreadPoolExecutor(4).map(start, ["jit", "cg", "compile", "cg"])))"""
    assert python(script) == "4\n"


def code_of(function):
    return ctypes.string_at(function.address, 16)


def test_a_module_has_its_own_level_unless_one_is_given():
    plain, given = tinsmith.jit(adder(1)).add, tinsmith.jit(adder(1), opt=2).add
    own = tinsmith.jit(adder(1, opt=2)).add
    assert code_of(plain) != code_of(given) == code_of(own) and given(2) == 3


@pytest.mark.parametrize("opt", [None, 2])
def test_a_module_stays_usable(opt):
    module = adder(1)
    before = module.finish().to_bytes()
    first = tinsmith.jit(module, opt=opt)
    assert module.finish().to_bytes() == before
    with module.function("later", cg.I32) as f:
        f.ret(7)
    assert tinsmith.jit(module).later() == 7 and first.add(1) == 2 and "later" not in first
