"""Each mistake in building raises Error, naming the operation, and as early as it can be known."""

import pytest

import tinsmith
from tinsmith import cg


@pytest.fixture
def f():
    params = {"i": cg.I32, "l": cg.I64, "x": cg.F64, "c": cg.I1}
    return cg.Module().function("f", cg.I32, params)


def values(f):
    return map(f.load, f.params)


def refused(pattern):
    return pytest.raises(tinsmith.Error, match=pattern)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda f, i, n, x, c: f.add(i, n), "add: .* i32 and i64"),
        (lambda f, i, n, x, c: f.add(x, x), "add: expected integers .* f64"),
        (lambda f, i, n, x, c: f.fmul(i, i), "fmul: expected floats, but got i32"),
        (lambda f, i, n, x, c: f.eq(x, x), "eq: expected integers or pointers, but got f64"),
        (lambda f, i, n, x, c: f.add(f.params[0], i), "add: .* a place of type i32(?s:.*)load it"),
        (lambda f, i, n, x, c: f.add(i, 2**32), "add: 4294967296 does not fit in i32"),
        (lambda f, i, n, x, c: f.add(i, 1.5), "add: 1.5 is not a constant of type i32"),
        (lambda f, i, n, x, c: f.load(i), "load: expected a place, but got a value of type i32"),
        (lambda f, i, n, x, c: f.load(f.local(cg.Array(cg.I8, 2))), "load: .* no single value"),
        (lambda f, i, n, x, c: f.store(f.params[0], n), "store: expected i32, but got i64"),
        (lambda f, i, n, x, c: f.trunc(i, cg.I64), "trunc: cannot convert i32 to i64"),
        (lambda f, i, n, x, c: f.bitcast(x, cg.I32), "bitcast: cannot convert f64 to i32"),
        (lambda f, i, n, x, c: f.if_(i), "if_: expected i1, but got i32"),
        (lambda f, i, n, x, c: f.if_(i == 0), "if_: the condition is Python's False"),
        (lambda f, i, n, x, c: f.loop().break_if(i != 0), "break_if: .* Python's True"),
        (lambda f, i, n, x, c: f.select(i == n, i, i), "select: .* Python's False"),
        (lambda f, i, n, x, c: f.branch(i == 0, f.label(), f.label()), "branch: .* Python's"),
        (lambda f, i, n, x, c: f.else_(), "else_: it must come right after"),
        (lambda f, i, n, x, c: f.ret(), "ret: the function returns i32"),
        (lambda f, i, n, x, c: f.ret(x), "ret: expected i32, but got f64"),
        (lambda f, i, n, x, c: f.call(f.symbol, [i]), r"call: 1 arguments .*\(i32, i64"),
        (lambda f, i, n, x, c: f.call(f.symbol, [i, i, x, c]), "call: expected i64, but got i32"),
        (lambda f, i, n, x, c: f.call(f.inttoptr(n)), "call: the callee's signature is not known"),
        (lambda f, i, n, x, c: f.field(f.params[0], 0), "field: expected a record"),
        (lambda f, i, n, x, c: f.extract(f.splat(i, 4), 4), "extract: there is no lane 4"),
        (lambda f, i, n, x, c: f.atomic_load(f.params[2]), "atomic_load: .* f64 is not supported"),
        (lambda f, i, n, x, c: f.fence("strict"), "fence: there is no order 'strict'"),
        (lambda f, i, n, x, c: f.intrinsic("teleport"), "teleport: there is no such intrinsic"),
        (lambda f, i, n, x, c: f.va_start(f.params[0]), "va_start: the function is not variadic"),
        (
            lambda f, i, n, x, c: f.block(cg.I8).break_(),
            "break_: the block has a result of type i8",
        ),
        (
            lambda f, i, n, x, c: f.dispatch(i, [(1, 5, f.label()), (5, f.label())], f.label()),
            "two",
        ),
        (lambda f, i, n, x, c: cg.Stack(f).add(), "add: it needs 2 entries"),
        (lambda f, i, n, x, c: f.module.function("f", cg.I8), "function: 'f' is"),
        (lambda f, i, n, x, c: f.module.data("d", cg.U8, 256), "256 is not a value of type u8"),
        (lambda f, i, n, x, c: f.module.finish(), "'f' was never finished"),
    ],
)
def test_a_mistake_is_raised_at_its_call(f, mistake, message):
    with refused(message):
        mistake(f, *values(f))


def test_what_belongs_elsewhere(f):
    other = f.module.function("other", cg.VOID, {"n": cg.I32})
    with refused("neg: the i32 operand belongs to another function"):
        f.neg(other.load(other.params[0]))
    with refused("load: .* belongs to another function"):
        f.load(other.params[0])
    with refused("jump: the label belongs to another function"):
        f.jump(other.label())
    with refused("address_of: .* belongs to another module"):
        f.address_of(cg.Module().string("text"))
    other.finish()
    with refused("load: the function is finished"):
        other.load(other.params[0])


def test_a_value_from_one_arm_is_refused_after_it(f):
    i, _, _, c = values(f)
    with f.if_(c):
        inside = f.neg(i)
    with refused("add: the i32 from neg does not dominate its use"):
        f.add(inside, 1)


def test_a_later_jump_past_a_value_is_found_at_the_end(f):
    i, _, _, c = values(f)
    first, middle, detour = f.label(), f.label(), f.label()
    f.branch(c, first, detour)
    f.place(first)
    negated = f.neg(i)
    f.place(middle)
    f.ret(negated)
    f.place(detour)
    f.jump(middle)
    with refused("ret: the i32 from neg does not dominate its use"):
        f.finish()


def test_a_missing_return(f):
    with f.if_(f.load(f.params[3])):
        f.ret(1)
    with refused("the end is reached without returning i32"):
        f.finish()


def test_a_missing_result(f):
    with f.if_(f.load(f.params[3]), result=cg.I32) as choice:
        choice.break_(1)
    f.ret(choice.result)
    with refused("if_: the end is reached without a result of type i32"):
        f.finish()


def test_an_unplaced_label_is_reported_at_its_jump(f):
    source = f.module.source("story.txt", "once\nupon a time\n")
    f.at(source.position(2, 6))
    f.jump(f.label())
    f.at(source.position(1))
    with refused(r"story.txt:2:6: error: jump: the label was never placed(?s:.*)upon a time"):
        f.finish()


def test_building_goes_on_after_a_mistake(f):
    i, n, _, _ = values(f)
    with refused("add"):
        f.add(i, n)
    f.ret(f.add(i, f.trunc(n, cg.I32)))
    f.finish()
    assert tinsmith.jit(f.module).f(2, 3, 0.0, False) == 5


@pytest.mark.parametrize("name", [".Ltable.f.0", ".LBB1_1", "tinsmith.context.save"])
def test_the_compilers_own_names_are_refused(name):
    module = cg.Module()
    module.data(name, cg.I32)
    with refused("keeps for itself"):
        module.finish()


@pytest.mark.parametrize("is_code", [True, False])
def test_writable_data_shares_no_section_with_code_or_thread_data(is_code):
    module = cg.Module()
    if is_code:
        with module.function("other") as other:
            other.symbol.section = "mixed"
    else:
        module.data("other", cg.I32, thread_local=True).section = "mixed"
    module.data("counter", cg.I32).section = "mixed"
    with refused("'counter' cannot share a section with 'other'"):
        module.finish()


def test_aliases_may_form_a_long_chain_but_not_a_circle():
    module = cg.Module()
    symbols = [module.declare_data(f"a{n}") for n in range(20_000)] + [module.data("z", cg.I8, 5)]
    for alias, target in zip(symbols, symbols[1:], strict=False):
        module.alias(alias, target)
    assert {symbol.section.name for symbol in module.finish().symbols} == {".data"}
    module.alias(module.declare_data("x"), module.declare_data("y"))
    module.alias(module.declare_data("y"), module.declare_data("x"))
    with refused("'x' is an alias of something that is not defined"):
        module.finish()


def foreign():
    return cg.Module().declare_function("other", cg.Signature(cg.VOID, []))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m, f, d: m.add_constructor(d), "add_constructor: 'd' is not a function"),
        (lambda m, f, d: m.add_destructor(foreign()), "add_destructor: .* another module"),
        (lambda m, f, d: m.add_constructor(f, -1), "priority -1 is not from 0 to 65535"),
        (lambda m, f, d: m.add_destructor(f, 65536), "priority 65536"),
        (lambda m, f, d: m.data("x", cg.VOID), "data: 'x' cannot have type void"),
        (lambda m, f, d: m.data("x", cg.PTR, cg.Address(0, d, minus=foreign())), "another module"),
        (lambda m, f, d: m.data("x", cg.PTR, m.data("t", cg.I8, thread_local=True)), "local 't'"),
        (lambda m, f, d: setattr(f, "linkage", "common"), "'f' is code, so it cannot be common"),
        (lambda m, f, d: setattr(d, "section", "a\0b"), "'d' cannot be in the section"),
        (lambda m, f, d: cg.Float.of(cg.I32, 1), "Float: i32 is not a floating-point type"),
        (lambda m, f, d: cg.Float.nan(cg.I32), "Float: i32 is not a floating-point type"),
    ],
)
def test_mistakes_in_a_modules_symbols(mistake, message):
    module = cg.Module()
    with module.function("f") as f:
        pass
    with refused(message):
        mistake(module, f.symbol, module.data("d", cg.I32))
        module.finish()


@pytest.mark.parametrize("wrong", [{"params": [cg.I32]}, {"attributes": "cold"}])
def test_a_collection_of_the_wrong_class_is_a_type_error(wrong):
    with pytest.raises(TypeError, match=f"function: {min(wrong)}"):
        cg.Module().function("f", **wrong)


def test_data_that_was_refused_can_be_defined_again():
    module = cg.Module()
    with refused("cannot hold an address"):
        module.data("z", cg.I128, module.string("text"))
    module.data("z", cg.Complex(cg.F64), 1 - 2j)
    assert tinsmith.jit(module).z == 1 - 2j


def test_a_closed_scope_takes_no_continue_and_no_case(f):
    i, _, _, c = values(f)
    with f.loop() as loop:
        loop.break_if(c)
    with f.switch(i) as switch:
        pass
    f.ret(0)
    for late in (loop.continue_, lambda: loop.continue_if(c), lambda: loop.continue_unless(c)):
        with refused("continue_.*: the loop is closed"):
            late()
    with refused("case: the switch is closed"):
        switch.case(1)


@pytest.mark.parametrize(
    ("target", "name", "value"),
    [
        ("x86_64-linux-gnu", "stack_protector", "yes"),
        ("x86_64-linux-gnu", "code_model", "large"),
        ("aarch64-linux-gnu", "code_model", "kernel"),
        ("x86_64-linux-gnu", "register_parameters", 1),
        ("i686-linux-gnu", "register_parameters", 4),
        ("x86_64-linux-gnu", "real_mode", True),
        ("x86_64-linux-gnu", "patchable_entry", (1, 2)),
    ],
)
def test_code_options_that_the_target_cannot_obey(target, name, value):
    with refused(f"CodeOptions: {name}=.* is not supported on {target}"):
        cg.Module(target=target, code=cg.CodeOptions(**{name: value}))


def test_pythons_own_if_is_refused():
    f = cg.Module().function("f", cg.VOID, {"a": cg.I32})
    with pytest.raises(TypeError, match=r"use `with f\.if_"):
        bool(f.eq(f.load(f.params[0]), 0))
