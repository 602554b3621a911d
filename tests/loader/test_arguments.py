"""Numbers and aggregates, on their way from Python to native code and back."""

import ctypes
import math
import struct
import sys

import pytest

import tinsmith
from tinsmith import cg

INTEGERS = [getattr(cg, f"{sign}{bits}") for sign in "IU" for bits in (8, 16, 32, 64, 128)]


def identity(type):
    module = cg.Module()
    with module.function("same", type, {"x": type}) as f:
        f.ret(f.params[0] if type.is_aggregate else f.load(f.params[0]))
    return tinsmith.jit(module).same


class Index:
    def __init__(self, number):
        self.number = number

    def __index__(self):
        return self.number


@pytest.mark.parametrize("type", INTEGERS, ids=repr)
def test_integers_pass_up_to_their_limits_and_no_further(type):
    same = identity(type)
    least = 0 if type.is_unsigned else -(2 ** (type.bits - 1))
    greatest = least + 2**type.bits - 1
    for number in (least, least + 1, 0, 1, greatest // 2, greatest // 2 + 1, greatest, -1, 2**63):
        if least <= number <= greatest:
            assert same(number) == same(Index(number)) == number
    assert same(True) == 1
    for number in (least - 1, greatest + 1, 2**64 + greatest, -(10**5000)):
        with pytest.raises(OverflowError, match=rf"same\(\) argument 1 is out of range for {type}"):
            same(number)
    for wrong in (1.0, "1", None, b"1", (1,)):
        with pytest.raises(TypeError, match=r"same\(\) argument 1 must be an integer"):
            same(wrong)


def test_truth_values_are_bools():
    for same in identity(cg.I1), tinsmith.jit("_Bool same(_Bool x) { return x; }").same:
        assert same(True) is True and same(0) is False
        with pytest.raises(OverflowError):
            same(2)


@pytest.mark.parametrize(
    "type, letter", [(cg.F16, "e"), (cg.F32, "f"), (cg.F64, "d"), (cg.F80, "d"), (cg.F128, "d")]
)
def test_floats_are_rounded_to_their_type(type, letter):
    same = identity(type)
    for number in (0.1, -1.0, 3, True, math.inf, 6e-8):
        assert same(number) == struct.unpack(letter, struct.pack(letter, number))[0]
    assert math.isnan(same(math.nan)) and math.copysign(1, same(-0.0)) == -1
    for wrong in ("1", None, 1j, b"1"):
        with pytest.raises(TypeError, match=r"same\(\) argument 1 must be a real number"):
            same(wrong)
    with pytest.raises(OverflowError, match=r"same\(\) argument 1 is too large"):
        same(10**400)


def test_more_arguments_than_registers():
    params = ", ".join(f"{'double' if n % 2 else 'short'} a{n}" for n in range(24))
    total = " + ".join(f"a{n} * {n + 1}" for n in range(24))
    weigh = tinsmith.jit(f"double weigh({params}) {{ return {total}; }}").weigh
    values = [n + 0.5 if n % 2 else -n for n in range(24)]
    assert weigh(*values) == sum(value * (n + 1) for n, value in enumerate(values))
    with pytest.raises(TypeError, match="argument 23 must be an integer, not float"):
        weigh(*values[:22], 0.5, 0.5)


def test_the_count_of_arguments_is_checked():
    lib = tinsmith.jit("int one(int a) { return a; } void none(void) {}")
    assert lib.none() is None and lib.one(*[3], **{}) == 3 and lib.one.__call__(4) == 4
    with pytest.raises(TypeError, match=r"one\(\) takes 1 argument \(2 given\)"):
        lib.one(1, 2)
    with pytest.raises(TypeError, match=r"none\(\) takes 0 arguments \(1 given\)"):
        lib.none(1)
    with pytest.raises(TypeError, match=r"one\(\) takes no keyword arguments"):
        lib.one(1, function=1)


def test_functions_that_share_a_wrapper_keep_their_own_names_and_code():
    lib = tinsmith.jit("int up(int a) { return a + 1; } int down(int a) { return a - 1; }")
    assert (lib.up(5), lib.down(5)) == (6, 4)
    with pytest.raises(TypeError, match=r"^down\(\)"):
        lib.down("")
    assert ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(lib.down.address)(9) == 8


def test_an_exception_from_index_is_not_hidden():
    class Broken:
        def __index__(self):
            raise KeyError("broken")

    with pytest.raises(KeyError):
        identity(cg.I32)(Broken())


RECORDS = """
struct point { float x, y; };
struct shape {
    struct point corners[2];
    unsigned char name[4];
    int low : 3, : 2, : 0;
    unsigned high : 5;
    long double weight;
};
struct point flip(struct point p) { return (struct point){p.y, p.x}; }
struct shape grow(struct shape s) {
    s.corners[1].y += 1, s.name[3] = '!', s.low--, s.high++, s.weight *= 2;
    return s;
}
union word { float f; unsigned u; };
union word negate(union word w) { w.f = -w.f; return w; }
double _Complex square(double _Complex z) { return z * z; }
float _Complex half(float _Complex z) { return z / 2; }
"""


def test_structs_are_tuples():
    lib = tinsmith.jit(RECORDS)
    assert lib.flip((1, 2.5)) == lib.flip([1, 2.5]) == (2.5, 1.0)
    grown = lib.grow((((1, 2), [3, 4]), b"ab", -3, 30, 1.25))
    assert grown == (((1, 2), (3, 5)), (97, 98, 0, 33), -4, 31, 2.5)
    assert lib.negate(struct.pack("f", 2)) == struct.pack("f", -2)
    assert (lib.square(1 + 2j), lib.square(3), lib.square((0, 1))) == (-3 + 4j, 9, -1)
    assert lib.half(3 - 1j) == 1.5 - 0.5j


@pytest.mark.parametrize(
    "index, value, kind, message",
    [
        (0, ((1, 2),), TypeError, "field 'corners' must have 2 items"),
        (0, ((1, 2), (3, "")), TypeError, "field 'corners', an element, field 'y' must be a real"),
        (0, ((1, 2), 3), TypeError, "an element must be a tuple of 2 for struct point, not int"),
        (1, b"abcde", TypeError, "field 'name' must have 4 items"),
        (1, "abcd", TypeError, "field 'name' must be a tuple of 4"),
        (2, 4, OverflowError, "field 'low' is out of range for i32: 4 is not from -4 to 3"),
        (3, 32, OverflowError, "field 'high' is out of range"),
    ],
)
def test_a_wrong_part_is_named(index, value, kind, message):
    shape = [((1, 2), (3, 4)), b"", 0, 0, 0]
    shape[index] = value
    with pytest.raises(kind, match=rf"grow\(\) argument 1, .*{message}"):
        tinsmith.jit(RECORDS).grow(shape)


def test_records_that_differ_only_in_layout_do_not_share_a_wrapper():
    source = "struct {} s {{ char a; long b; }}; long b(struct s s) {{ return s.b; }}"
    for attribute in ("", "__attribute__((packed))", "__attribute__((aligned(32)))"):
        assert tinsmith.jit(source.format(attribute)).b((1, 2**40)) == 2**40


def test_vectors_and_several_results_are_tuples():
    assert identity(cg.Vector(cg.F32, 4))([1, 2, 3, 4.5]) == (1, 2, 3, 4.5)
    assert identity(cg.Vector(cg.U8, 16))(range(240, 256)) == tuple(range(240, 256))
    assert identity(cg.Vector(cg.I64, 4))((1, -2, 3, -4)) == (1, -2, 3, -4)
    module = cg.Module()
    with module.function("split", (cg.U8, cg.F64, cg.I64), {"x": cg.I64}) as f:
        x = f.load(f.params[0])
        f.ret(f.trunc(x, cg.I8), f.sitofp(x, cg.F64), x)
    assert tinsmith.jit(module).split(-1) == (255, -1.0, -1)


def test_extra_arguments_are_promoted():
    show = tinsmith.jit("""
        #include <stdarg.h>
        #include <stdio.h>
        int show(char *out, const char *format, ...) {
            va_list rest;
            va_start(rest, format);
            return vsprintf(out, format, rest);
        }""").show
    out = bytearray(80)
    count = show(out, b"%d %lu %.1f %s %p", -3, 2**64 - 1, 2.5, b"text", None)
    assert out[:count] == b"-3 18446744073709551615 2.5 text (nil)"
    assert show(out, b"plain") == 5
    with pytest.raises(TypeError, match="takes at least 2 arguments"):
        show(out)
    with pytest.raises(TypeError, match="argument 3 must be a buffer"):
        show(out, b"%s", "text")


def test_what_cannot_be_wrapped_says_so_and_still_has_an_address():
    lib = tinsmith.jit("struct big { char a[1 << 20]; }; int f(struct big b) { return b.a[0]; }")
    assert lib.f.address
    with pytest.raises(tinsmith.Error, match=r"f\(\) cannot be called from Python: .* by value"):
        lib.f((b"",))
    doubling = cg.Record([])
    for _ in range(60):
        doubling = cg.Record([cg.Field("a", doubling), cg.Field("b", doubling)])
    with pytest.raises(tinsmith.Error, match="more than 4096 parts"):
        identity(doubling)(())


def test_calls_leak_no_references():
    lib = tinsmith.jit(RECORDS + "void take(const char *a, long b, void *c) {}")
    text, number, point = b"some text", 2**40, [1.5, 2.5]
    watched = (text, number, point, point[0], lib.take, lib.flip)
    before = [sys.getrefcount(item) for item in watched], sys.getallocatedblocks()
    for _ in range(2000):
        lib.take(text, number, lib.flip)
        lib.flip(point)
        for wrong in ((text, number, text), (text, point, None), (text,)):
            try:
                lib.take(*wrong)
            except TypeError:
                pass
    del wrong
    assert [sys.getrefcount(item) for item in watched] == before[0]
    assert sys.getallocatedblocks() - before[1] < 1500
