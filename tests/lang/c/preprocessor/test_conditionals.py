import random

import outside
import pytest

TRUE = [
    "1 + 2 * 3 == 7 && 8 - 2 - 1 == 5 && (1 | 2 ^ 3 & 4) == 3",
    "-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4 && 8 << -1 == 4",
    "-1 > 0u && (1 ? -1 : 0u) > 0 && ~0u == 0xffffffffffffffff && -1 < (0u < 1)",
    "!(0 && 1 / 0) && (1 || 1 % 0) && (0 ? 1 / 0 : 1 ? 2 : 1 / 0) == 2",
    "'a' == 97 && '\\377' < 0 && L'\\377' == 255 && u'a' - 98 > 0 && 0b11 == 03",
    "unknown == 0 && true == 0 && (0, 1)",
    "defined ONE && defined(ONE) && !defined TWO && HAS_ONE && defined __has_include",
    "__has_attribute(packed) && !__has_attribute(other) && __has_attribute(gnu::packed)",
    "__has_c_attribute(nodiscard) == 202003 && __has_builtin(__builtin_trap)",
    "__has_feature(c_atomic) && __has_extension(__c_alignas__) && !__has_feature(blocks)",
    pytest.param("1" + " + 1" * 40_000 + " == 40001", id="a long sum"),
    pytest.param("0 ? 0 : " * 3_000 + "!" * 3_000 + "1", id="long chains"),
    pytest.param("(" * 500 + "1" + ")" * 500, id="deep parentheses"),
]


@pytest.mark.parametrize("condition", TRUE)
def test_conditions_hold(run, condition):
    text = f"#define ONE 1\n#define HAS_ONE defined(ONE)\n#if {condition}\nyes\n#endif"
    assert run(text).words() == "yes"


def test_true_is_one_in_c23(run):
    assert run("#if true && !false\nyes\n#endif", standard=2023).words() == "yes"


def test_random_conditions_agree_with_gcc(run):
    chance = random.Random(2)
    leaves = "0 1 2 7 63 64 1u 0u 0x7fffffffffffffff 0xffffffffffffffff 'a'".split()
    operators = "+ - * << >> & | ^ < > <= >= == != && ||".split()

    def expression(depth):
        if depth == 0:
            return chance.choice(["", "", "-", "~", "!"]) + chance.choice(leaves)
        a, b, c = (expression(chance.randrange(depth)) for _ in range(3))
        forms = [f"{a} {chance.choice(operators)} {b}"] * 4 + [f"({a} ? {b} : {c})", f"({a})"]
        return chance.choice(forms + [f"{a} {chance.choice('/%')} (({b}) | 1)"])

    conditions = [f"({expression(5)}) {test}" for test in ("< 0", "& 1", "> 9") * 200]
    text = "".join(f"#if {condition}\n{n}\n#endif\n" for n, condition in enumerate(conditions))
    expected = outside.run(outside.tool("gcc"), "-E", "-P", "-w", "-", input=text.encode())
    assert [token.name.text for token in run(text).tokens()] == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#if 0\na\n#elif 1\nb\n#elif 1 / 0\nc\n#else\nd\n#endif", "b"),
        ("#ifdef x\na\n#elifdef x\nb\n#elifndef x\nc\n#endif", "c"),
        ("#if 0\n#if (\n#else\na\n#endif\n#bad 'x\n#else\nb\n#endif", "b"),
        ('#if 0\n"/*" don\'t /*\n#else\na\n#endif', "a"),
        ("#if 0\n1'000 /*\n#else\n*/ // \\\n#else\n/**/ # /**/ else\na\n#endif", "a"),
        ("#if 0\nx #else\n%:else\na\n#\n#endif", "a"),
    ],
)
def test_groups_are_chosen_and_skipped(run, text, expected):
    assert run(text).words() == expected


@pytest.mark.parametrize(
    ("condition", "problem"),
    [
        ("", "5: error: #if with no expression"),
        ("1 +", "8: error: operator '+' has no right operand"),
        ("* 1", "5: error: operator '*' has no left operand"),
        ("(1", "7: error: missing ')' in expression"),
        ("1)", "6: error: missing '(' in expression"),
        ("()", "6: error: missing expression between '(' and ')'"),
        ("f(1)", '6: error: missing binary operator before token "("'),
        ("1 ? 2", "10: error: '?' without following ':'"),
        ("a = 1", '7: error: token "=" is not valid in preprocessor expressions'),
        ("1.0", "5: error: floating constant in preprocessor expression"),
        ("1 / 0", "7: error: division by zero in #if"),
        ("defined", '12: error: operator "defined" requires an identifier'),
        ("1 << 63", "7: warning: integer overflow in preprocessor expression"),
    ],
)
def test_bad_conditions_are_located(run, condition, problem):
    assert run(f"#if {condition}\n#endif").problems() == ["main.c:1:" + problem]


def test_misplaced_directives_are_all_reported(run):
    text = "#endif\n#else\n#if 1\n#else\n#elif 1\n#endif x\n#ifdef\n#if 0\n"
    assert run(text).problems() == [
        "main.c:1:2: error: #endif without #if",
        "main.c:2:2: error: #else without #if",
        "main.c:5:2: error: #elif after #else",
        "main.c:6:8: warning: extra tokens at end of #endif directive [-Wendif-labels]",
        "main.c:7:7: error: no macro name given in #ifdef directive",
        "main.c:8:2: error: unterminated #if",
        "main.c:7:2: error: unterminated #ifdef",
    ]
