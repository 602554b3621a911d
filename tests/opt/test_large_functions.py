"""Functions that are deeper than Python's stack, or past a budget, still compile and run."""

import pytest

import tinsmith

COUNT = 2200  # enough for a ladder to pass the budget of dominance frontiers


@pytest.fixture(autouse=True)
def without_checks(monkeypatch):
    monkeypatch.delenv("TINSMITH_CHECKS")


def test_a_long_chain_of_branches():
    steps = "".join(f"if (x == {n}) return s; s += x;" for n in range(1200))
    with tinsmith.jit(f"int f(int x) {{ int s = 0; {steps} return -1; }}", opt=2) as library:
        assert library.f(1000) == 1000 * 1000


def test_a_ladder_of_gotos():
    jumps = "".join(f"if (x == {n}) goto l{n};" for n in range(COUNT))
    labels = "".join(f"l{n}: s++;" for n in range(COUNT))
    with tinsmith.jit(
        f"int f(int x) {{ int s = 0; {jumps} {labels} return s; }}", opt=2
    ) as library:
        assert library.f(200) == COUNT - 200


def test_many_threaded_and_inlined_ways_into_one_block():
    step = "k = 0; if (x % 211 == N) k = 1; if (k) { r = half(x + N); goto out; } r += N;"
    steps = "".join(step.replace("N", str(n)) for n in range(100))
    source = f"""
        static int half(int x) {{ return x & 1 ? x : x / 2; }}
        int f(int x) {{ int k, r = 0; {steps} out: return r * 3; }}
    """
    with tinsmith.jit(source, opt=2) as library:
        assert [library.f(x) for x in (7, 211 + 40, 99, 100)] == [21, 873, 297, 14850]


def test_many_cases_that_are_threaded():
    case = "case 2 * N: case 2 * N + 1: if (k) r += N; k = 1; if (x % 3 == N % 3) break;"
    cases = "".join(case.replace("N", str(n)) for n in range(50))
    source = f"int f(int x) {{ int k = 0, r = 0; switch (x) {{ {cases} }} return r; }}"
    with tinsmith.jit(source, opt=2) as library:
        assert [library.f(x) for x in (0, 20, 21, 64, 100)] == [0, 11, 23, 67, 0]


def test_a_long_chain_of_calls():
    chain = "".join(f"static int f{n + 1}(int x) {{ return f{n}(x) + 1; }}" for n in range(1200))
    source = f"static int f0(int x) {{ return x; }} {chain} int f(int x) {{ return f1200(x); }}"
    with tinsmith.jit(source, opt=2) as library:
        assert library.f(5) == 1205
