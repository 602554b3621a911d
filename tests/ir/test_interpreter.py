"""Calling the interpreter from Python. What each opcode means is tested by the files in cases/."""

import array
import tracemalloc

import pytest

from tinsmith import cg
from tinsmith.driver import compiling


def from_c(source):
    settings = compiling.Settings()
    module = settings.new_module("x.c", None)
    compiling.translate(module, source.encode(), settings)
    return module


def identity(type, definitions=""):
    text = f"tinsmith ir 1\n{definitions}\nfunction @f({type} %x) -> {type} {{\nret %x\n}}"
    return lambda value: cg.parse_ir(text).interpret("f", value)


def test_scalars_and_vectors_come_and_go():
    assert identity("i8")(255) == -1
    assert identity("u128")(2**128 - 1) == 2**128 - 1
    assert identity("i1")(True) is True
    assert identity("f16")(0.1) == 0.0999755859375
    assert identity("f80")(3) == 3.0
    assert identity("ptr")(None) is None
    assert identity("<3 x u8>")([1, 2, 255]) == (1, 2, 255)


def test_aggregates_are_tuples():
    record = "type $u = union(i16, i8)\n"
    record += "type $r = record(a: i8 bits=3, i8 bits=2, b: u8 bits=3, c: [2 x f32], d: $u)"
    value = (-4, 7, (0.5, -2.0), b"\x01\x02")
    assert identity("$r", record)(value) == value
    assert identity("(i32, f64)")((-1, 2.5)) == (-1, 2.5)


@pytest.mark.parametrize(
    ("type", "value", "failure"),
    [
        ("i8", 256, OverflowError),
        ("u8", -1, OverflowError),
        ("i32", 1.5, TypeError),
        ("f64", "1", TypeError),
        ("ptr", "text", TypeError),
        ("[2 x i8]", (1,), TypeError),
    ],
)
def test_a_wrong_argument_is_refused(type, value, failure):
    with pytest.raises(failure):
        identity(type)(value)


def test_the_function_and_its_count_of_arguments_are_checked():
    module = from_c("int data; int f(int x) { return x; }")
    with pytest.raises(TypeError, match="'f' takes 1 arguments, but got 0"):
        module.interpret("f")
    for name in ("data", "absent"):
        with pytest.raises(cg.Error, match=f"defines no function '{name}'"):
            module.interpret(name)


def test_buffers_are_copied_in_and_out():
    module = from_c("void twice(int *p, int n) { while (n--) p[n] *= 2; }")
    numbers = array.array("i", [1, -2, 3])
    module.interpret("twice", numbers, 3)
    assert list(numbers) == [2, -4, 6]
    with pytest.raises(cg.Error, match=r"x.c:1:\d+: error: load: .* offset 12 of a buffer"):
        module.interpret("twice", numbers, 4)
    with pytest.raises(cg.Error, match="a write to a buffer, which is constant"):
        module.interpret("twice", bytes(4), 1)


def test_host_functions_get_and_give_python_values():
    module = from_c("""
        struct pair { int a; double b; };
        int report(const char *, ...); struct pair fill(char *);
        int f(void) { char text[3]; struct pair p = fill(text); return report(text, p.a, p.b, p); }
    """)
    seen = []

    def fill(text):
        text.write(b"hi\0")
        return 4, 0.5

    def report(text, *rest):
        seen.append((text.string(), *rest))
        return -7

    assert module.interpret("f", host={"fill": fill, "report": report}) == -7
    assert seen == [(b"hi", 4, 0.5, (4, 0.5))]
    with pytest.raises(
        cg.Error, match="write: an access to 4 bytes at offset 0 of the slot 'text'"
    ):
        module.interpret("f", host={"fill": lambda text: text.write(b"four")})


def test_each_call_is_a_fresh_program():
    module = from_c("""
        int n; void note(int);
        __attribute__((constructor)) static void before(void) { n += 10; }
        __attribute__((destructor(200))) static void last(void) { note(-n); }
        __attribute__((destructor)) static void after(void) { note(n); }
        int f(void) { return ++n; }
    """)
    notes = []
    assert [module.interpret("f", host={"note": notes.append}) for _ in range(2)] == [11, 11]
    assert notes == [11, -11, 11, -11]


COUNT_DOWN = """tinsmith ir 1
function @f(i32 %n) -> i32 {
  slot &copy size=4
  store i32 &copy, %n
  %is_zero = eq i32 %n, 0
  branch %is_zero, done, again
done:
  ret 5
again:
  %less = sub i32 %n, 1
  CALL
}
"""


def test_calls_go_deeper_than_python_does_and_then_stop(monkeypatch):
    module = cg.parse_ir(COUNT_DOWN.replace("CALL", "%r = call @f(i32 %less) -> i32\nret %r"))
    assert module.interpret("f", 20_000) == 5
    monkeypatch.setattr("tinsmith.ir.interpreter.state.MAX_CALL_DEPTH", 100)
    with pytest.raises(cg.Error, match="calls are nested more than 100 deep"):
        module.interpret("f", -1)


def test_tail_calls_take_constant_space():
    module = cg.parse_ir(COUNT_DOWN.replace("CALL", "tail_call @f(i32 %less) -> i32"))
    module.interpret("f", 1)
    tracemalloc.start()
    try:
        assert module.interpret("f", 3000) == 5
        assert tracemalloc.get_traced_memory()[1] < 30_000
    finally:
        tracemalloc.stop()


def test_huge_data_costs_nothing_until_it_is_touched():
    module = from_c("char huge[1L << 40]; int f(int touch) { return touch ? huge[0] : 3; }")
    assert module.interpret("f", 0) == 3
    with pytest.raises(cg.Error, match="'huge' takes the memory in use past"):
        module.interpret("f", 1)
