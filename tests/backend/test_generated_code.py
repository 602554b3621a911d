"""Where the instruction is the point: what selection, allocation and the peepholes achieve."""

import re

import outside
import pytest


def assembly(cc, source, level="-O2"):
    text = cc("-S", level, "-o", "-", cc.write("a.c", source))
    body = text[text.index("\nf:") : text.index(".size\tf,")]
    return [
        line.strip().replace("\t", " ") for line in body.splitlines() if re.match(r"\t\w", line)
    ]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("long f(long a, long b) { return a + b; }", ["leaq (%rdi,%rsi,1), %rax"]),
        ("int f(int *p, long i) { return p[i + 2]; }", ["movl 8(%rdi,%rsi,4), %eax"]),
        ("void f(int *p, int x) { p[1] += x; }", ["addl %esi, 4(%rdi)"]),
        ("int f(void) { return 0; }", ["xorl %eax, %eax"]),
        ("long f(long a) { return a * 9; }", ["leaq (%rdi,%rdi,8), %rax"]),
        ("double f(double a, double b) { return a < b ? a : b; }", ["minsd %xmm1, %xmm0"]),
    ],
)
def test_a_small_function_is_one_instruction_and_no_frame(cc, source, expected):
    assert assembly(cc, source) == [*expected, "ret"]


def test_a_loop_keeps_its_values_in_registers_across_calls(cc):
    source = "int g(int); int f(int n) { int s = 0; while (--n) s += g(n); return s; }"
    code = assembly(cc, source)
    assert not any("(%r" in line for line in code)
    assert "pushq %rbx" in code


def test_a_loop_that_ends_beside_a_return_takes_one_branch_a_round(cc):
    source = "long f(long a, long b) { while (b) { long r = a % b; a = b; b = r; } return a; }"
    jumps = [line.split()[0] for line in assembly(cc, source) if line.startswith("j")]
    assert jumps == ["je", "je", "jmp"]


def test_an_interpreter_loop_dispatches_in_few_instructions(cc):
    cases = "".join(f"case {n}: s = s * {n + 3} ^ *p; break;" for n in range(9))
    loop = f"for (;;) switch (*p++) {{ {cases} default: return s; }}"
    code = assembly(cc, f"int f(unsigned char *p, int s) {{ {loop} }}")
    start = next(n for n, line in enumerate(code) if line.startswith("movzbl"))
    end = next(n for n, line in enumerate(code) if line.startswith("jmp *"))
    assert not any("%rip" in line or "movzbl" in line for line in code[start + 1 : end])


def test_flags_are_reused(cc):
    code = assembly(cc, "void g(void); void f(unsigned n) { do g(); while (n -= 3); }")
    assert not any(line.startswith(("test", "cmp")) for line in code)


def test_level_zero_folds_addresses_and_fuses_compares(cc):
    code = assembly(cc, "int f(int *p, long i) { if (p[i] < 5) return 1; return 2; }", "-O0")
    assert any(re.fullmatch(r"cmpl \$5, \(%r\w+,%r\w+,4\)", line) for line in code)
    assert not any(line.startswith("set") for line in code)


@pytest.mark.parametrize(("step", "has_table"), [(1, True), (1000, False)])
def test_only_a_dense_switch_gets_a_jump_table(cc, step, has_table):
    cases = "".join(f"case {n * step}: return g({n});" for n in range(10))
    code = assembly(cc, f"int g(int); int f(int n) {{ switch (n) {{ {cases} }} return 0; }}", "-O0")
    assert any(line.startswith("jmp *") for line in code) == has_table


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_jumps_are_as_short_as_gnu_as_makes_them(cc, level):
    loops = "".join(f"while (*p > {n}) {{ {'*p -= p[1];' * n} }}" for n in range(1, 30))
    cc("-c", level, cc.write("a.c", f"void f(volatile int *p) {{ {loops} }}"))
    cc("-S", level, "a.c")
    outside.run(outside.tool("as", "binutils"), "a.s", "-o", "theirs.o")
    sizes = [outside.run("nm", "-S", name).split()[1] for name in ("a.o", "theirs.o")]
    assert sizes[0] == sizes[1]


@pytest.mark.parametrize("flags", [[], ["--disable-pass=linear-scan"], ["--disable-pass=layout"]])
def test_more_live_values_than_registers_rotate_through_a_loop(cc, flags):
    names = [f"v{n}" for n in range(40)]
    types = ["long", "double"] * 20
    start = "".join(
        f"{t} {v} = seed + {n};" for n, (t, v) in enumerate(zip(types, names, strict=True))
    )
    rotate = "".join(f"{a} = {b};" for a, b in zip(names, names[2:], strict=False))
    source = f"""
        #include <stdio.h>
        int main(int seed, char **words) {{
            {start}
            for (int i = 0; i < 1000; i++) {{
                long first = v0; double second = v1;
                {rotate} v38 = first; v39 = second;
                if (i % 7 == 0) printf("%ld ", v4 += i >> (v6 & 3));
                for (int j = 0; j < i % 3; j++) v9 += v11 / (v2 + j);
            }}
            printf("%a", {"".join(f"{v} * {n} + " for n, v in enumerate(names))} 0);
        }}
    """
    assert cc.run(cc.write("a.c", source), "-O2", *flags) == cc.run_with_gcc("a.c")


def test_nothing_is_saved_inside_the_call_for_a_thread_local(cc):
    source = """
        int printf(const char *, ...);
        _Thread_local long t = 5;
        __attribute__((noinline)) double f(double a, double b, long x, long y) {
            double s = a * b;
            long k = x * y;
            if (x) k += t;
            return s + k + a + b + x + y;
        }
        int main(void) { printf("%g", f(2, 3, 4, 6)); }
    """
    cc("-O2", "-fPIC", "-c", cc.write("a.c", source))
    assert cc.run("a.o") == cc.run_with_gcc("a.o") == "50"


@pytest.mark.parametrize("level", ["-O1", "-O2"])
def test_a_pointer_may_turn_out_to_lead_to_a_function_that_returns_twice(cc, level):
    source = """
        int printf(const char *, ...), _setjmp(void *);
        static int (*const save)(void *) = _setjmp;
        int main(int count, char **words) {
            long context[64], sum = 7;
            if (count > 1) sum = save(context) + 1;
            if (count < 5) sum += save(context) + 2;
            printf("%ld", sum);
        }
    """
    assert cc.run(level, cc.write("a.c", source)) == "9"
