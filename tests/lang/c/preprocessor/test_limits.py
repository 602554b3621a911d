import pytest

from tinsmith.lang.c.preprocessor.substitution import MAX_EXPANSION_WORK

DEEP = 500_000
LONG = "x" * 2_000


def doubling(first, count=60):
    lines = [f"#define a0 {first}"] + [f"#define a{n + 1} a{n} a{n}" for n in range(count)]
    return "\n".join([*lines, f"a{count}"])


REFUSED = {
    "parentheses in #if": ("#if " + "(" * DEEP, "1:517", "nested more than 512 deep"),
    "conditionals in #if": ("#if " + "1?" * DEEP, "1:1029", "nested more than 512 deep"),
    "parentheses in an argument": ("#define f(x)\nf(" + "(" * DEEP, "2:515", "more than 512 deep"),
    "calls": ("#define f(x) x\n" + "f(" * DEEP + ")" * DEEP, "2:1028", "more than 512 deep"),
    "queries": ("#if " + "__has_builtin(" * DEEP, "1:7173", "nested more than 512 deep"),
    "a chain of calls": (
        "#define f(x) x\n" + "".join(f"#define a{n + 1} f(a{n})\n" for n in range(600)) + "a600",
        "602:1",
        "nested more than 512 deep",
    ),
    "doubling bodies": (doubling(LONG), "62:1", 'macro "a60" is too large'),
    "doubling pragmas": (doubling(f'_Pragma("{LONG}")'), "62:1", 'macro "a60" is too large'),
    "doubling arguments": (f"#define f(x) x x\n{'f(' * 60}{LONG}{')' * 60}", "2:1", "too large"),
    "doubling a paste": (
        "#define c(x) x ## x\n#define f(x) c(x)\n" + "f(" * 60 + "a" + ")" * 60,
        "3:1",
        "too large",
    ),
    "doubling a quote": (
        "#define q(x) #x\n#define f(x) q(x)\n" + "f(" * 60 + ")" * 60,
        "3:1",
        "large",
    ),
    "a file including itself": ("#include __FILE__\n" * 2, "1:10", "exceeds maximum of 200"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_input_past_a_limit_gets_one_located_error(run, name):
    text, place, ending = REFUSED[name]
    (problem,) = run(text, {"main.c": text}).problems()
    assert problem.startswith(f"main.c:{place}: error: ") and problem.endswith(ending)


def test_what_is_merely_long_is_accepted(run):
    chain = "".join(f"#define a{n + 1} a{n}\n" for n in range(5_000))
    assert run(chain + "a5000").words() == "a0"
    assert run("#if 1\n" * 5_000 + "x\n" + "#endif\n" * 5_000).words() == "x"
    assert run("#define f(x) x\n" + "f(" * 500 + "1" + ")" * 500).words() == "1"


def test_the_limit_on_expansion_is_for_each_use(run):
    uses = 2 * MAX_EXPANSION_WORK // (100 * len(LONG) // 16)
    assert len(run(f"#define a {(LONG + ' ') * 100}\n" + "a " * uses).tokens()) == 100 * uses
