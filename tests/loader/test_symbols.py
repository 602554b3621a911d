"""Where the names that code uses come from, and which names a library has."""

import array
import ctypes
import math
import os
import zlib

import pytest
from workbench import Workbench

import tinsmith
from tinsmith import cg

USES_VALUE = "int value(void); int f(void) { return value(); }"


@pytest.fixture
def bench(tmp_path):
    return Workbench(tmp_path)


def test_the_process_with_its_mathematics_and_variables():
    lib = tinsmith.jit("""
        #include <errno.h>
        #include <math.h>
        #include <stdio.h>
        #include <unistd.h>
        double (*table[])(double) = {sin, cos};
        double wave(int n, double x) { return table[n](x) + tgamma(3); }
        int same(void) { return table[1] == cos; }
        int out(void) { return fileno(stdout); }
        int failure(void) { close(-1); return errno; }""")
    assert (lib.wave(1, 0.5), lib.same()) == (math.cos(0.5) + 2, 1)
    assert (lib.out(), os.strerror(lib.failure())) == (1, "Bad file descriptor")


def test_helper_routines():
    lib = tinsmith.jit("__int128 divide(__int128 a, __int128 b) { return a / b; }")
    assert lib.divide(10**30, -7) == -(10**30 // 7)


def test_given_symbols_of_every_kind():
    other = tinsmith.jit("int value(void) { return 1; }")
    foreign = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 2)
    given = [other.value, other.value.address, foreign, ctypes.CDLL(None).getpid, lambda: 3]
    libs = [tinsmith.jit(USES_VALUE, symbols={"value": v, "unused": print}) for v in given]
    other.close()  # the first keeps it in memory
    del given, foreign
    assert [lib.f() for lib in libs] == [1, 1, 2, os.getpid(), 3]


def test_given_data_near_or_far():
    table = array.array("i", [1, 2, 3])
    lib = tinsmith.jit(
        """extern int table[]; extern char far[], weak[] __attribute__((weak));
        int *second = &table[1];
        char *at(int n) { table[2] += *second; return n ? far + 1 : weak; }""",
        symbols={"table": table, "far": 2**63},
    )
    assert (lib.at(1), lib.at(0), table[2]) == (2**63 + 1, None, 7)


def test_a_weak_reference_is_bound_if_it_can_be():
    source = "int getpid(void) __attribute__((weak)); int f(void) { return getpid(); }"
    assert tinsmith.jit(source).f() == os.getpid()
    assert tinsmith.jit(source, symbols={"getpid": lambda: -4}).f() == -4


def test_the_order_of_search(bench):
    library = bench.shared("first", "int getppid(void) { return -2; }")
    uses = "int getppid(void); int f(void) { return getppid(); }"
    defines = uses + "int getppid(void) { return -4; }"
    everything = {"libraries": [library], "symbols": {"getppid": lambda: -3}}
    assert tinsmith.jit(uses, libraries=[library]).f() == -2
    assert tinsmith.jit(uses, **everything).f() == -3
    assert tinsmith.jit(defines, **everything).f() == -4
    assert tinsmith.jit(uses).f() == os.getppid()


@pytest.mark.parametrize("name", ["z", "libz.so.1"])
def test_libraries_by_name(name):
    source = """
        unsigned long crc32(unsigned long, const char *, unsigned);
        unsigned long f(void) { return crc32(0, "abc", 3); }"""
    assert tinsmith.jit(source, libraries=[name, "m", "pthread"]).f() == zlib.crc32(b"abc")


def test_a_library_without_its_development_files(bench, monkeypatch):
    path = bench.shared("only", "int value(void) { return 6; }")
    os.rename(path, path + ".3")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(bench.folder))
    assert tinsmith.jit(USES_VALUE, libraries=["only"]).f() == 6


def test_archives_and_objects_of_another_compiler(bench):
    archive = bench.archive("parts", {"a.c": "int value(void) { return 8; }", "b.c": "int f;"})
    assert tinsmith.jit(USES_VALUE, libraries=[archive]).f() == 8
    source = """
        static __thread int a = 4, b = 5;
        static int chosen(void) { return a++ + b++; }
        static void *choose(void) { return chosen; }
        int value(void) __attribute__((ifunc("choose")));"""
    obj = bench.compile("indirect.c", source, "-fPIC", "-O1")
    f = tinsmith.jit(USES_VALUE, libraries=[bench.folder / obj]).f
    assert (f(), f()) == (9, 11)


@pytest.mark.parametrize(
    "source",
    [
        "extern int optind; int value(void) { return optind; }",
        "__thread int n; value() {return n;}",
    ],
)
def test_an_object_that_is_only_fit_for_an_executable(bench, source):
    with pytest.raises(tinsmith.Error, match="compile it with -fPIC"):
        tinsmith.jit(USES_VALUE, libraries=[bench.compile("fixed.c", source, "-fPIE")])


def test_what_is_missing_is_named():
    with pytest.raises(
        tinsmith.Error, match=r"(?s)undefined symbol 'value', used by 'f'.*symbols="
    ):
        tinsmith.jit(USES_VALUE)
    for library in ("no_such_library", "/no/such/library.so"):
        with pytest.raises(tinsmith.Error, match="no.such.library"):
            tinsmith.jit(USES_VALUE, libraries=[library])
    with pytest.raises(tinsmith.Error, match="cannot share a thread-local"):
        tinsmith.jit("extern __thread int n; int f(void) { return n; }", symbols={"n": 8})


def test_wrong_options():
    with pytest.raises(TypeError, match="the symbol 'value' must be an address"):
        tinsmith.jit(USES_VALUE, symbols={"value": "text"})
    with pytest.raises(OverflowError, match="the symbol 'value'"):
        tinsmith.jit(USES_VALUE, symbols={"value": -1})
    with pytest.raises(TypeError, match="symbols must be a dictionary"):
        tinsmith.jit(USES_VALUE, symbols=[print])
    with pytest.raises(TypeError, match="libraries must be a list"):
        tinsmith.jit(USES_VALUE, libraries="m")
    with pytest.raises(TypeError, match="must be str or bytes"):
        tinsmith.jit(None)
    with pytest.raises(tinsmith.Error, match="are for source text"):
        tinsmith.jit(cg.Module(), defines={"N": 1})


def test_close_is_the_only_name_that_a_library_keeps():
    names = ["name", "address", "symbols", "_state", "get", "keys"]
    source = "".join(f"int {name}(void) {{ return {n}; }}" for n, name in enumerate(names))
    lib = tinsmith.jit(source + "int close(void) { return 9; } static int hidden;")
    assert [getattr(lib, name)() for name in names] == list(range(len(names)))
    assert lib["get"] is lib.get and lib["close"]() == 9
    assert dir(lib) == sorted(lib) == sorted([*names, "close"])
    assert not hasattr(lib, "hidden") and "hidden" not in lib
    with pytest.raises(KeyError, match="no public function or variable 'hidden'"):
        lib["hidden"]
    assert lib.close() is None


def test_aliases_large_alignments_and_nothing_at_all():
    lib = tinsmith.jit("""
        int first(const int *p) { return *p; }
        int other(const int *) __attribute__((alias("first")));
        _Alignas(65536) char aligned[4] = "abc";
        char *where(void) { return aligned; }""")
    assert lib.other(array.array("i", [3])) == 3
    assert lib.where() % 65536 == 0 and bytes(lib.aligned) == b"abc\0"
    assert list(tinsmith.jit("")) == list(tinsmith.jit(cg.Module())) == []
