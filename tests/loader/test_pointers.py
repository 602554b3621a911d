import array
import ctypes
import mmap

import pytest

import tinsmith
from tinsmith import cg

np = pytest.importorskip("numpy")

SOURCE = """
#include <string.h>
struct pair { int a; double b; };
struct point { double x, y; };
struct span { const double *items; int count; };
double sum(const double *p, int n) { double s = 0; while (n--) s += *p++; return s; }
double sum_span(struct span s) { return sum(s.items, s.count); }
void count(int *p, int n) { while (n--) p[n] = n; }
long length(const char *text) { return strlen(text); }
void shout(char *text) { text[0] = '!'; }
void *any(void *p) { return p; }
const void *any_const(const void *p) { return p; }
double second(const struct pair *p) { return p->b; }
double y(const struct point *p) { return p->y; }
double corner(const double rows[][2]) { return rows[1][1]; }
double real(const double _Complex *z) { return __real__ z[1]; }
int twice(int x) { return 2 * x; }
int apply(int (*f)(int), int x) { return f ? f(x) : -1; }
"""


@pytest.fixture(scope="module")
def lib():
    return tinsmith.jit(SOURCE)


def test_buffers_of_the_right_items(lib):
    doubles = (ctypes.c_double * 3)(1, 2, 3)
    for buffer in (np.array([1.0, 2, 3]), array.array("d", [1, 2, 3]), doubles):
        assert lib.sum(buffer, 3) == lib.sum(memoryview(buffer), 3) == 6
        assert lib.sum_span((buffer, 3)) == 6
    assert lib.sum(np.empty(0), 0) == lib.sum(None, 0) == 0
    assert lib.corner(np.array([[1.0, 2], [3, 4]])) == 4
    assert lib.sum(np.array([[1.0, 2], [3, 4]]).T, 2) == 3  # as it lies in memory
    assert lib.real(np.array([1j, 2 + 3j])) == 2
    assert lib.length(b"four") == lib.length(bytearray(b"four\0")) == 4
    numbers, number = np.ones((2, 2), np.int32), ctypes.c_int(7)
    lib.count(numbers, 4)
    lib.count(number, 1)
    assert numbers.tolist() == [[0, 1], [2, 3]] and number.value == 0


@pytest.mark.parametrize(
    "buffer",
    [np.zeros(4, name) for name in ("i8", "u4", "f4", ">i4", "i2", "S4", "i2,i2", "U1")]
    + [bytearray(16), array.array("f", [0]), (ctypes.c_float * 4)()],
)
def test_other_items_are_refused(lib, buffer):
    with pytest.raises(TypeError, match=r"count\(\) argument 1 must be a buffer for i32\*"):
        lib.count(buffer, 0)


def test_a_pointer_in_a_struct_is_checked_too(lib):
    with pytest.raises(TypeError, match="argument 1, field 'items' must be a buffer for const f64"):
        lib.sum_span((np.zeros(2, "f4"), 0))


def test_gaps_are_refused(lib):
    for function in (lambda buffer: lib.sum(buffer, 0), lib.any):
        with pytest.raises(TypeError, match="argument 1 must be a contiguous buffer"):
            function(np.zeros(6)[::2])


def test_only_const_takes_what_is_read_only(lib):
    frozen = np.zeros(2, np.int32)
    frozen.flags.writeable = False
    pages = mmap.mmap(-1, 16, prot=mmap.PROT_READ)
    for call in (lambda: lib.count(frozen, 2), lambda: lib.shout(b"a"), lambda: lib.any(pages)):
        with pytest.raises(TypeError, match="argument 1 must be a writable buffer"):
            call()
    assert lib.any_const(frozen) == frozen.ctypes.data


def test_pointers_to_records(lib):
    pairs = np.array([(1, 2.5)], np.dtype("i4,f8", align=True))
    assert lib.second(pairs) == lib.second(pairs.tobytes()) == 2.5
    assert lib.y(np.array([1.0, 2.0])) == 2
    for wrong in (np.zeros(4, "i4,f8"), np.zeros(4)):
        with pytest.raises(TypeError, match=r"must be a buffer for const struct pair\*"):
            lib.second(wrong)
    for short in (b"short", np.zeros(1)):
        with pytest.raises(TypeError, match="must have at least 16 bytes"):
            lib.y(short)


def test_addresses(lib):
    assert lib.any(None) is None and lib.any(0) is None
    for address in (1, 2**63, 2**64 - 1):
        assert lib.any(address) == lib.any(np.uint64(address)) == address
        assert lib.any(ctypes.c_void_p(address)) == address
    number = ctypes.c_int(5)
    assert lib.any(ctypes.pointer(number)) == lib.any(number) == ctypes.addressof(number)
    for address in (-1, 2**64):
        with pytest.raises(OverflowError, match=r"any\(\) argument 1 is out of range"):
            lib.any(address)
    for wrong in ("text", 1.5, [1], True, len):
        with pytest.raises(TypeError, match=r"any\(\) argument 1 must be a buffer, an address"):
            lib.any(wrong)


def test_function_pointers(lib):
    other = tinsmith.jit("int negate(int x) { return -x; }")
    negate = other.negate
    foreign = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(lambda x: x + 1)
    results = [lib.apply(f, 4) for f in (lib.twice, lib.twice.address, negate, foreign, None)]
    assert results == [8, 8, -4, 5, -1]
    with pytest.raises(TypeError, match="argument 1"):
        lib.apply(b"not code", 4)
    other.close()
    with pytest.raises(tinsmith.Error, match="'negate' cannot be used: its library is closed"):
        lib.apply(negate, 4)


def test_a_buffer_is_held_for_the_call_and_no_longer():
    buffer = bytearray(b"abc")
    source = "void grow(void); void f(char *p, int n) { if (n) grow(); }"
    f = tinsmith.jit(source, symbols={"grow": lambda: buffer.extend(bytes(10_000))}).f
    with pytest.raises(BufferError):
        f(buffer, 1)
    with pytest.raises(TypeError):
        f(buffer, "wrong")
    f(buffer, 0)
    buffer.extend(b"d")
    assert buffer == b"abcd"


def taking(param):
    module = cg.Module()
    with module.function("f", cg.PTR, {"p": param}) as f:
        f.ret(f.load(f.params[0]))
    return tinsmith.jit(module).f


def test_a_plain_pointer_takes_any_buffer_where_it_is():
    text, floats = b"text", np.zeros(3, "f4")
    assert ctypes.string_at(taking(cg.PTR)(text)) == text
    assert taking(cg.PTR)(floats) == floats.ctypes.data


@pytest.mark.parametrize(
    "promise, right, wrong, message",
    [
        ({"nonnull": True}, 8, None, "must not be null"),
        ({"align": 16}, 32, 8, "must be aligned to 16 bytes"),
        ({"dereferenceable": 4}, b"four", b"two", "must have at least 4 bytes"),
        ({"writeonly": True}, bytearray(1), b"a", "must be a writable buffer"),
    ],
)
def test_the_promises_of_a_parameter_are_kept(promise, right, wrong, message):
    f = taking(cg.Param(cg.PTR, **promise))
    assert f(right)
    with pytest.raises(TypeError, match=message):
        f(wrong)


def test_a_python_callable_is_told_how_to_become_a_pointer():
    lib = tinsmith.jit("int call(int (*f)(void)) { return f(); }")
    with pytest.raises(TypeError, match="argument 1 .* a Python callable goes in symbols"):
        lib.call(lambda: 1)
