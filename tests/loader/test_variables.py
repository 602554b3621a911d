import array
import ctypes
import gc
from concurrent.futures import ThreadPoolExecutor

import pytest

import tinsmith
from tinsmith import cg

SOURCE = """
int counter = 5; unsigned char small; double ratio = 0.5; _Bool flag;
const int limit = 9; const short primes[] = {2, 3, 5};
int table[3] = {1, 2, 3}; double grid[2][2]; char text[8] = "abc";
struct point { int x, y; } origin = {1, 2}, path[2];
const char *name = "name"; const double *samples;
int next(void) { return ++counter; }
int total(void) { return table[0] + table[1] + table[2] + grid[1][0] + origin.y + path[1].x; }
double sample(void) { return samples[1]; }
"""


@pytest.fixture
def lib():
    return tinsmith.jit(SOURCE)


def test_scalars(lib):
    assert (lib.counter, lib.next(), lib["counter"], lib.ratio) == (5, 6, 6, 0.5)
    lib.counter, lib["small"], lib.flag = 40, 255, True
    assert (lib.next(), lib.small, lib.flag) == (41, 255, True)
    with pytest.raises(OverflowError, match="the variable 'small' is out of range"):
        lib.small = 256
    with pytest.raises(TypeError, match="the variable 'ratio' must be a real number"):
        lib.ratio = None


def test_arrays_of_numbers_are_live_views(lib):
    assert (list(lib.table), bytes(lib.text)) == ([1, 2, 3], b"abc\0\0\0\0\0")
    lib.table[0] = 10
    lib.grid[1, 0] = 100
    assert lib.total() == 117
    lib.table, lib.grid, lib.text = range(3), [[1, 2], [3, 4]], b"z"
    assert (lib.total(), lib.grid.tolist(), lib.text[:2].tolist()) == (
        8,
        [[1, 2], [3, 4]],
        [122, 0],
    )


def test_a_view_outlives_its_library(lib):
    table = lib.table
    lib.close()
    gc.collect()
    assert table.tolist() == [1, 2, 3]


def test_records_are_tuples_and_change_whole_or_not_at_all(lib):
    lib.origin, lib.path = (3, 4), [(5, 6), (7, 8)]
    assert (lib.origin, lib.path, lib.total()) == ((3, 4), ((5, 6), (7, 8)), 17)
    with pytest.raises(TypeError, match="the variable 'origin', field 'y' must be an integer"):
        lib.origin = (0, "")
    assert lib.origin == (3, 4)


def test_a_pointer_keeps_its_buffer(lib):
    assert (ctypes.string_at(lib.name), lib.samples) == (b"name", None)
    samples = array.array("d", [1, 2.5])
    lib.samples = samples
    with pytest.raises(BufferError):
        samples.append(0)
    assert lib.sample() == 2.5
    lib.samples = None
    samples.append(0)


def test_what_cannot_be_written(lib):
    assert (lib.limit, list(lib.primes)) == (9, [2, 3, 5])
    for name, reason in [("limit", "constant"), ("next", "a function"), ("countr", "defines no")]:
        with pytest.raises(AttributeError, match=reason):
            setattr(lib, name, 1)
    with pytest.raises(TypeError, match="read-only"):
        lib.primes[0] = 7


def test_data_of_a_module():
    module = cg.Module()
    module.data("typed", cg.U16, 65535)
    module.data("shared", cg.I32, linkage="common")
    module.define_data(module.declare_data("raw"), 4, 1, b"ab")
    lib = tinsmith.jit(module)
    assert (lib.typed, lib.shared, bytes(lib.raw)) == (65535, 0, b"ab\0\0")


THREAD_LOCALS = """
_Thread_local int count = 10;
_Thread_local long pair[2];
static _Thread_local _Alignas(256) char zeros[1000];
static const char word[] = "w";
static _Thread_local const char *relocated = word;
int next(void) { return (long)zeros % 256 || zeros[999] || *relocated != 'w' ? -1 : ++count; }
"""


def test_each_thread_has_its_own_variables_even_if_it_is_older():
    with ThreadPoolExecutor(1) as older, ThreadPoolExecutor(1) as newer:
        older.submit(int).result()
        lib = tinsmith.jit(THREAD_LOCALS)
        lib.count, lib.pair = 20, (1, 2)
        assert [pool.submit(lib.next).result() for pool in (older, newer, older)] == [11, 11, 12]
        assert older.submit(lambda: (lib.count, lib.pair)).result() == (12, (0, 0))
        assert (lib.next(), lib.count, lib.pair) == (21, 21, (1, 2))
        lib.close()
        assert older.submit(tinsmith.jit(THREAD_LOCALS).next).result() == 11


def counter(start, model):
    module = cg.Module()
    symbol = module.data("count", cg.I64, start, thread_local=True)
    symbol.tls_model = model
    with module.function("get", cg.I64) as f:
        f.ret(f.load(f.deref(f.address_of(symbol), cg.I64)))
    return tinsmith.jit(module)


def test_more_libraries_than_there_are_keys_in_every_model():
    models = ["auto", "local-exec", "initial-exec", "local-dynamic", "general-dynamic"]
    libs = [counter(n, models[n % 5]) for n in range(1100)]
    assert [lib.get() for lib in libs] == list(range(1100))


def test_blocks_are_freed_with_their_thread_or_library():
    source = """
        #include <malloc.h>
        #include <pthread.h>
        static _Thread_local char block[1 << 16];
        void *touch(void *unused) { return block; }
        void in_thread(void) { pthread_t t; pthread_create(&t, 0, touch, 0); pthread_join(t, 0); }
        long in_use(void) { return mallinfo2().uordblks; }"""
    lib = tinsmith.jit(source)
    module = cg.Module()
    module.data("large", cg.Array(cg.I8, 1 << 16), thread_local=True)
    module.data("small", cg.I8, thread_local=True)
    before = lib.in_use()
    for _ in range(200):
        lib.in_thread()
        assert tinsmith.jit(module).small == 0
    gc.collect()
    assert lib.in_use() - before < 4e6


def test_destructors_of_keys_still_see_the_variables():
    source = """
        #include <pthread.h>
        static _Thread_local int own;
        static pthread_key_t key;
        static void end(void *seen) { *(int *)seen = own; }
        static void *start(void *seen) { own = 7; pthread_setspecific(key, seen); return 0; }
        int run(void) {
            int seen = 0;
            pthread_t thread;
            pthread_key_create(&key, end);
            pthread_create(&thread, 0, start, &seen);
            pthread_join(thread, 0);
            pthread_key_delete(key);
            return seen;
        }"""
    assert tinsmith.jit(source).run() == 7
