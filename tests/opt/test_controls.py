"""What a user can ask of the optimizer, and what it leaves alone."""

import pytest

import tinsmith
from tinsmith import cg

CALLER = "static int twice(int x) { return x * 2; }\nint f(int x) { return twice(x); }"


def assembly(cc, source, *flags):
    return cc("-S", "-o", "-", *flags, cc.write("a.c", source))


def test_a_pass_can_be_listed_dumped_timed_and_disabled(cc):
    assert "inline          -O1" in cc("--list-passes")
    assert "twice" not in assembly(cc, CALLER, "-O2", "--dump-pass=inline", "--stats")
    assert "; after inline\nfunction @f(" in cc.errors
    assert "\n  promote " in cc.errors
    assert "twice" in assembly(cc, CALLER, "-O2", "--disable-pass=inline")


@pytest.mark.parametrize("flag", ["--dump-pass=vectorize", "--disable-pass=vectorize"])
def test_an_unknown_pass_is_refused(cc, flag):
    assert "there is no pass 'vectorize'" in cc.refuses("-c", flag, cc.write("a.c", CALLER))


def test_an_unknown_level_is_refused():
    with pytest.raises(tinsmith.Error, match="no optimization level 'z'"):
        cg.Module(opt="z")


def test_what_another_object_may_replace_is_not_inlined_or_folded(cc):
    source = "const int k = 1234; int g(void) { return 1; } int f(void) { return g() + k; }"
    assert "$1235" in assembly(cc, source, "-O2")
    shared = assembly(cc, source, "-O2", "-fPIC")
    assert "g@PLT" in shared
    assert "k@GOTPCREL" in shared


@pytest.mark.parametrize("flag", ["-fno-builtin", "-ffreestanding"])
def test_library_functions_can_be_left_alone(cc, flag):
    source = "int abs(int); int f(int x) { return abs(x); }"
    assert "abs" not in assembly(cc, source, "-O2")
    assert "abs" in assembly(cc, source, "-O2", flag)


def test_a_c99_inline_definition_is_inlined_and_defines_nothing(cc):
    source = "inline int square(int x) { return x * x; } int f(int x) { return square(x); }"
    assert "square" not in assembly(cc, source, "-O2")


def test_a_used_function_stays_and_an_unused_one_goes(cc):
    source = "__attribute__((used)) static void kept(void) {} static void gone(void) {}"
    text = assembly(cc, source, "-O1")
    assert "kept:" in text
    assert "gone" not in text


def test_for_size_a_division_stays_one(cc):
    source = "int f(int x) { return x / 7; }"
    assert "idiv" in assembly(cc, source, "-Os")
    assert "idiv" not in assembly(cc, source, "-O2")


@pytest.mark.parametrize(("flags", "is_exact"), [((), True), (("arcp",), False)])
def test_a_reciprocal_needs_permission(flags, is_exact):
    module = cg.Module(opt=2)
    with module.function("f", cg.F64, {"x": cg.F64}) as f, f.assuming(*flags):
        f.ret(f.fdiv(f.load(f.params[0]), f.const(cg.F64, 10.0)))
    with tinsmith.jit(module) as library:
        assert library.f(3.0) == (3.0 / 10.0 if is_exact else 3.0 * 0.1)
