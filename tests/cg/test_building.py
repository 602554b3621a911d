"""What cg composes from the IR's opcodes, run through the JIT. The opcodes have `.ir` tests."""

import ctypes
import itertools
import math
import struct

import pytest

import tinsmith
from tinsmith import cg

EDGES = [-128, -127, -65, -64, -2, -1, 0, 1, 2, 3, 7, 63, 64, 126, 127]


def function(result, params, body):
    """Return a callable whose result is `body(f, *values)`."""
    module = cg.Module()
    with module.function("f", result, {f"p{n}": type for n, type in enumerate(params)}) as f:
        returned = body(f, *map(f.load, f.params))
        f.ret(*returned if isinstance(returned, tuple) else [returned])
    return tinsmith.jit(module).f


def true_result(name, a, b):
    operation = {
        "add": lambda: a + b,
        "sub": lambda: a - b,
        "mul": lambda: a * b,
        "shl": lambda: a << b % 8,
        "div": lambda: math.trunc(a / b),
    }
    return operation[name[1:]]()


@pytest.mark.parametrize("name", "sadd uadd ssub usub smul umul sshl ushl sdiv".split())
def test_overflow_is_reported_and_saturates(name):
    type, low, high = (cg.I8, -128, 127) if name[0] == "s" else (cg.U8, 0, 255)
    report = function((type, cg.I1), [type] * 2, lambda f, a, b: f.overflowing(name, a, b))
    saturate = function(type, [type] * 2, lambda f, a, b: f.saturating(name, a, b))
    lanes = cg.Vector(type, 2)
    in_lanes = function(lanes, [lanes] * 2, lambda f, a, b: f.saturating(name, a, b))
    for a, b in itertools.product([edge % 256 if low == 0 else edge for edge in EDGES], repeat=2):
        if b or name != "sdiv":
            true = true_result(name, a, b)
            assert report(a, b) == ((true - low) % 256 + low, not low <= true <= high)
            assert saturate(a, b) == max(low, min(true, high))
            assert in_lanes((a, a), (b, b)) == (saturate(a, b),) * 2


def test_wide_products_and_carries():
    top = 2**64 - 1
    assert function((cg.U64,) * 2, [cg.U64] * 2, lambda f, a, b: f.umul_wide(a, b))(top, top) == (
        1,
        top - 1,
    )
    assert function((cg.I64,) * 2, [cg.I64] * 2, lambda f, a, b: f.smul_wide(a, b))(-2, 3) == (
        -6,
        -1,
    )
    add = function((cg.U64, cg.I1), [cg.U64, cg.U64, cg.I1], lambda f, *args: f.add_carry(*args))
    sub = function((cg.U64, cg.I1), [cg.U64, cg.U64, cg.I1], lambda f, *args: f.sub_borrow(*args))
    for a, b, carry in itertools.product([0, 1, top], [0, 1, top], [False, True]):
        assert add(a, b, carry) == ((a + b + carry) & top, a + b + carry > top)
        assert sub(a, b, carry) == ((a - b - carry) & top, a - b - carry < 0)


@pytest.mark.parametrize("name", "oeq one olt ole ogt oge ord ueq une ult ule ugt uge uno".split())
def test_float_compares(name):
    compare = function(cg.I1, [cg.F64] * 2, lambda f, a, b: getattr(f, name)(a, b))
    for a, b in itertools.product([-1.0, 0.0, -0.0, math.inf, math.nan], repeat=2):
        holds = {"eq": a == b, "ne": a != b, "lt": a < b, "le": a <= b, "gt": a > b, "ge": a >= b}
        ordered = holds.get(name[1:], name == "ord")
        assert compare(a, b) == (name[0] == "u" if math.isnan(a) or math.isnan(b) else ordered)


@pytest.mark.parametrize(
    ("rounding", "whole"),
    [("nearest", round), ("zero", math.trunc), ("down", math.floor), ("up", math.ceil)],
)
def test_conversions_round_as_asked(rounding, whole):
    to_integer = function(cg.I64, [cg.F64], lambda f, x: f.fptosi(x, cg.I64, rounding))
    for number in [0.0, 0.5, 1.5, 2.5, -0.5, -2.5, -2.75, 2.0**52 + 1, 2.0**51 + 0.5]:
        assert to_integer(number) == whole(number)
    signed = function(cg.F32, [cg.I32], lambda f, x: f.sitofp(x, cg.F32, rounding))
    for number in [2**25 + 1, 2**25 + 2, 2**25 + 6, 2**25 + 7, 2**26 - 1, 2**25]:
        assert (signed(number), signed(-number)) == (whole(number / 4) * 4, whole(-number / 4) * 4)
    assert (signed(0), signed(-7), signed(-(2**31))) == (0, -7, -(2**31))
    half = function(cg.F16, [cg.U64], lambda f, x: f.uitofp(x, cg.F16, rounding))
    assert half(2**64 - 1) == (65504 if rounding in ("zero", "down") else math.inf)


def test_loops_break_and_continue():
    def body(f, limit):
        total = f.local(cg.I32)
        f.store(total, 0)
        with f.block(result=cg.I32) as outer:
            with f.for_range(limit, 0, -1) as loop:
                loop.continue_if(f.eq(f.and_(loop.index, 1), 0))
                f.store(total, f.add(f.load(total), loop.index))
                outer.break_if(f.sgt(f.load(total), 100), -1)
            outer.break_(f.load(total))
        return outer.result

    odd_sum = function(cg.I32, [cg.I32], body)
    assert [odd_sum(n) for n in (-3, 0, 1, 6, 19, 21)] == [0, 0, 1, 9, 100, -1]


def test_else_goes_with_the_if_that_just_closed():
    def body(f, a, b):
        result = f.local(cg.I32)
        f.store(result, 0)
        with f.if_(a):
            with f.if_(b):
                f.store(result, 1)
        with f.else_():
            with f.if_(b):
                f.ret(2)
            with f.else_():
                f.store(result, 3)
        return f.load(result)

    choose = function(cg.I32, [cg.I1] * 2, body)
    assert [choose(a, b) for a in (True, False) for b in (True, False)] == [1, 0, 2, 3]


def test_a_switch_on_unsigned_ranges():
    def body(f, key):
        with f.switch(key) as switch:
            with switch.case(range(100, 200), 255):
                f.ret(1)
            for number in range(6):
                with switch.case(number):
                    f.ret(10 + number)
        return 0

    pick = function(cg.I32, [cg.U8], body)
    assert [pick(n) for n in range(256)] == [*range(10, 16), *[0] * 94, *[1] * 100, *[0] * 55, 1]


def test_lanes_chosen_at_run_time():
    def body(f, x, lane):
        vector = f.insert(f.vector(cg.Vector(cg.I32, 3), [1, x, 3]), lane, 9)
        return vector, f.extract(f.shl(vector, x), f.add(lane, 1))

    run = function((cg.Vector(cg.I32, 3), cg.I32), [cg.I32] * 2, body)
    assert [run(2, 0), run(4, 2), run(2, 4)] == [((9, 2, 3), 8), ((1, 4, 9), 16), ((1, 9, 3), 12)]


def test_typed_data_has_cs_bytes():
    colour = cg.Enum(cg.U8, {"red": 1, "blue": 200})
    fields = [
        cg.Field("c", colour),
        cg.Field("low", cg.I16, bits=3),
        cg.Field(None, cg.I16, bits=2),
    ]
    fields += [
        cg.Field("high", cg.U16, bits=9),
        cg.Field("x", cg.F32),
        cg.Field("s", cg.Array(cg.U8, 4)),
    ]
    module = cg.Module()
    module.data("items", cg.Array(cg.Record(fields), 3), [("blue", -1, 300, 1.5, "ab"), {"x": 2}])
    [section] = module.finish().sections
    expected = struct.pack("<BBHf4s", 200, 7, 300, 1.5, b"ab") + struct.pack("<4xf16x", 2)
    assert section.data == expected


def test_packed_bit_fields_leave_their_neighbours_alone():
    fields = [cg.Field("a", cg.U8, bits=5), cg.Field("b", cg.I64, bits=63), cg.Field("c", cg.U8)]
    record = cg.Record(fields, packed=True)

    def body(f, pointer, number):
        place = f.field(f.deref(pointer, record), "b")
        f.store(place, number)
        return f.load(place)

    memory = bytearray(b"\xff" * 10)
    assert function(cg.I64, [cg.PTR, cg.I64], body)(memory, 2**62) == -(2**62)
    assert memory == b"\x1f" + bytes(7) + b"\xf8\xff"


def test_each_unit_has_its_own_internal_names():
    module = cg.Module()
    for name, number in [("first", 1), ("second", 2)]:
        secret = module.data("secret", cg.I32, number, linkage="internal")
        with module.function(name, cg.I32) as f:
            f.ret(f.load(f.variable(secret)))
        module.next_unit()
    module.data("secret", cg.I32, 3)
    library = tinsmith.jit(module)
    assert (library.first(), library.second(), library.secret) == (1, 2, 3)


def test_a_tail_call_that_is_only_allowed_becomes_a_call():
    module = cg.Module()
    with module.function("last", cg.I64, {f"p{n}": cg.I64 for n in range(9)}) as last:
        last.ret(last.load(last.params[8]))
    with module.function("f", cg.I64) as f:
        with pytest.raises(tinsmith.Error, match="24 bytes of stack arguments"):
            f.tail_call(last.symbol, range(9))
        f.tail_call(last.symbol, range(9), required=False)
    assert tinsmith.jit(module).f() == 8


def test_locals_of_ended_scopes_share_their_space():
    module = cg.Module()
    with module.function("f") as f:
        for _ in range(100):
            mark = f.mark_locals()
            f.zero(f.local(cg.Array(cg.U8, 1024)))
            f.release_locals(mark)
    module.finish()
    assert module._statistics.functions[0].frame_size == 1024


def test_the_stack_is_aligned_as_asked():
    module = cg.Module()
    with module.function("frame", cg.U64) as inner:
        inner.ret(inner.ptrtoint(inner.frame_address(), cg.I64))
    with module.function("f", cg.U64, {"size": cg.I64}) as f:
        f.symbol.stack_align = 256
        f.alloca(f.load(f.params[0]))
        f.ret(f.call(inner.symbol))
    library = tinsmith.jit(module)
    assert {(library.f(size) + 16) % 256 for size in (0, 16, 100, 1000)} == {0}


def test_a_module_lowers_to_the_same_bytes_again_and_when_it_streams():
    def build(stream):
        module = cg.Module(stream=stream)
        with module.function("f", cg.I128, {"x": cg.I128}) as f:
            f.ret(
                f.mul(
                    f.load(f.params[0]),
                    f.zext(f.popcount(f.trunc(f.load(f.params[0]), cg.I32)), cg.I128),
                )
            )
        return module

    kept = build(None)
    assert (
        kept.finish().to_bytes() == kept.finish().to_bytes() == build("object").finish().to_bytes()
    )


def test_the_stack_form_shuffles_calls_and_returns():
    module = cg.Module()
    with module.function("divide", (cg.I32, cg.I32), {"a": cg.I32, "b": cg.I32}) as divide:
        s = cg.Stack(divide)
        for param in divide.params:
            s.push(param)
            s.load()
        s.dup2()
        s.sdiv()
        s.rot()
        s.rot()
        s.srem()
        s.ret()
    with module.function("f", cg.I32) as f:
        s = cg.Stack(f)
        s.address_of(divide.symbol)
        s.const(cg.I32, 47)
        s.const(cg.I32, 5)
        s.dup()
        s.add()
        assert s.top_constant() == 10
        s.call(cg.Signature((cg.I32, cg.I32), [cg.I32, cg.I32]))
        s.swap()
        s.saturating("ssub")
        s.ret()
        assert len(s) == 0
    assert tinsmith.jit(module).f() == 7 - 4


def test_a_complex_number_goes_to_c_by_value():
    module, type = cg.Module(), cg.Complex(cg.F64)
    root = module.declare_function("csqrt", cg.Signature(type, [type]))
    with module.function("f", cg.F64, {"out": cg.PTR}) as f:
        number = f.local(type)
        f.zero(number)
        f.store(f.field(number, "real"), -9)
        f.call(root, [number], into=f.deref(f.load(f.params[0]), type))
        f.ret(f.load(f.field(number, "real")))
    out = (ctypes.c_double * 2)()
    assert (tinsmith.jit(module).f(out), list(out)) == (-9, [0, 3])


def test_a_definition_gives_its_linkage_to_a_declared_symbol():
    module = cg.Module()
    module.declare_function("f", cg.Signature(cg.VOID, []))
    module.declare_data("d")
    module.declare_data("kept", "internal")
    module.function("f", linkage="internal").finish()
    module.data("d", cg.I32, 1, "weak")
    module.data("kept", cg.I32, 1)
    bindings = {symbol.name: symbol.binding for symbol in module.finish().symbols}
    assert bindings == {"f": "local", "d": "weak", "kept": "local"}


@pytest.mark.parametrize("opt", [0, 2])
@pytest.mark.parametrize("is_known", [True, False])
@pytest.mark.parametrize(
    "bounds", [(100, 127, 10), (-100, -128, -20), (-128, 127, 200), (120, 127, 2), (9, 0, -3)]
)
def test_for_range_stops_where_a_step_would_wrap(bounds, is_known, opt):
    start, stop, step = bounds
    module = cg.Module(opt=opt)
    with module.function("count", cg.I32, {"stop": cg.I8}) as f:
        rounds = f.local(cg.I32)
        f.store(rounds, 0)
        last = f.const(cg.I8, stop) if is_known else f.load(f.params[0])
        with f.for_range(start, last, step) as loop:
            f.store(rounds, f.add(f.load(rounds), 1))
            loop.break_if(f.sgt(f.load(rounds), 999))
        f.ret(f.load(rounds))
    assert tinsmith.jit(module).count(stop) == len(range(*bounds))


def test_a_type_that_contradicts_itself_is_refused():
    assert len(cg.Record((cg.Field(None, cg.I8), cg.Field(None, cg.I8))).fields) == 2
    with pytest.raises(tinsmith.Error, match="two fields are named 'x'"):
        cg.Record([cg.Field("x", cg.I8), cg.Field("x", cg.I32)])
    with pytest.raises(tinsmith.Error, match="'big' is 256, which does not fit in u8"):
        cg.Enum(cg.U8, {"big": 256})
