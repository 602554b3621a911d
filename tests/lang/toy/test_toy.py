from pathlib import Path

import pytest

import tinsmith


def evaluate(expression):
    return tinsmith.jit(f"fn f(a, b) {{ return {expression}; }}", language="toy").f(7, -2)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + a * 3 - b - 1", 23),
        ("(1 + a) * 3", 24),
        ("a / b * 10 + a % b", -29),
        ("-a < b == 1", 1),
        ("!a + !!b + !0", 2),
        ("a >= 7 && b <= -2", 1),
        ("0 && a / 0 || b != b", 0),
        ("a || a / 0", 1),
        ("a * (b > 0 || a > 0)", 7),
        ("9223372036854775807 + 1", -(2**63)),
    ],
)
def test_expressions(expression, value):
    assert evaluate(expression) == value


def test_statements_and_calls_before_definitions():
    source = """
        extern fn labs(n);
        fn f(n) {
            let total = 0;
            while 1 {
                n = n - 1;
                if n < 0 { break; } else if is_odd(n) { continue; } else { let total = 99; }
                total = total - n;
            }
            return labs(total);
        }
        fn is_odd(n) { return n % 2; }
    """
    assert tinsmith.jit(source, language="toy").f(10) == 20


def test_the_example_builds(cc):
    example = Path(__file__).parents[3] / "examples/primes.toy"
    assert cc.run(example).split() == "2 3 5 7 11 13 17 19 23 29".split()


def test_long_chains_are_loops():
    assert evaluate("+".join(["a"] * 5000)) == 35000
    chain = " else ".join(f"if n == {case} {{ return {-case}; }}" for case in range(1000))
    assert tinsmith.jit(f"fn f(n) {{ {chain} }}", language="toy").f(999) == -999


@pytest.mark.parametrize(
    ("source", "messages"),
    [
        ("fn f() { x = y; break; g(); }", ["1:10", "1:14", "1:17", "1:24"]),
        ("fn f(a) { return f(); }", ["1:18: error: 'f' has 0 arguments here"]),
        ("fn f() {} fn f() {}", ["1:14: error: 'f' is defined already"]),
        ("fn f() { return 1 }", ["1:19: error: expected ';' before '}'"]),
        ("fn f() { return é; }", ["1:17: error: expected an expression"]),
        ("fn f() { return 99999999999999999999; }", ["1:17: error: the number does not fit"]),
        ("fn f() {", ["before 'end of file'"]),
        pytest.param("fn f() { return " + "(" * 500_000, ["deeper than 512"], id="deep"),
    ],
)
def test_errors_have_their_places(source, messages):
    with pytest.raises(tinsmith.Error) as caught:
        tinsmith.compile(source, language="toy")
    found = [str(diagnostic) for diagnostic in caught.value.diagnostics]
    assert all(message in text for message, text in zip(messages, found, strict=True))
