"""What is merely long compiles, and what is nested too deeply gets a located error."""

import threading

import outside
import pytest

from tinsmith import cg


def chain(count, link, separator=""):
    return separator.join(link.format(n=n) for n in range(count))


LONG = {
    "sum": f"int a = 1; return {chain(40_000, 'a', '+')} != 40000;",
    "constant sum": f"static int a = {chain(3_000, '1', '+')}; return a != 3000;",
    "sum of const objects": (
        f"static const int a = 1; static int b = {chain(3_000, 'a', '+')}; return b != 3000;"
    ),
    "complex sum": f"_Complex double z = 1i; return {chain(3_000, 'z', '+')} != 3000i;",
    "compares": f"long a = 1; return !({chain(3_000, 'a', '==')});",
    "and": f"int a = 1; return !({chain(3_000, 'a', '&&')});",
    "commas": f"int a = 0; return {chain(3_000, 'a++', ',')}, a != 3000;",
    "else if": f"int a = 2999; {chain(3_000, 'if (a == {n}) return 2999 - {n};', ' else ')}",
    "conditionals": f"int a = 2999; return {chain(3_000, 'a == {n} ? 2999 - {n} : ')} 1;",
    "case labels": f"switch (9999) {chain(10_000, 'case {n}:')} return 0; return 1;",
    "arrows": f"struct n {{ struct n *p; }} a = {{&a}}; return a.p{chain(3_000, '->p')} != &a;",
    "pointer steps": f"char a[3000]; return a{chain(3_000, '+1')} != a + sizeof a;",
    "initializer": f"static int a[] = {{{chain(20_000, '{n},')}}}; return a[19999] != 19999;",
    "range": "static int a[] = {[0 ... 999999] = 7}; return a[999999] != 7;",
    "sparse table": "static char a[1 << 29] = {[1 << 28] = 0}; return a[5];",
}


@pytest.mark.parametrize("name", LONG)
def test_a_long_construct_compiles_and_runs(name, build):
    outside.run(build(f"int main(void) {{ {LONG[name]} }}"))


def nested(depth):
    def around(opening, middle, closing=""):
        return opening * depth + middle + closing * depth

    return {
        "parentheses": f"int f(int a) {{ return {around('(a + ', 'a', ')')}; }}",
        "precedences": f"int f(int a) {{ return {around('(a || a && a | a < a + ', 'a', ')')}; }}",
        "blocks": f"void f(void) {around('{', '', '}')}",
        "ifs": f"void f(int a) {{ {around('if (a) ', 'a++;')} }}",
        "negations": f"int f(int a) {{ return {around('!', 'a')}; }}",
        "casts": f"int f(int a) {{ return {around('(char)', 'a')}; }}",
        "sizeof": f"int a = {around('sizeof ', '0')};",
        "assignments": f"void f(int a) {{ {around('a = ', '1')}; }}",
        "conditionals": f"int f(int a) {{ return {around('a ? ', '1', ' : 0')}; }}",
        "calls": f"int f(int a) {{ return {around('f(', 'a', ')')}; }}",
        "statement expressions": f"int f(void) {{ return {around('({', '1', ';})')}; }}",
        "declarators": f"int {around('(', 'a', ')')};",
        "pointers": f"int {around('*', 'a')};",
        "arrays": f"int a{around('[1]', '')} = {around('{', '1', '}')};",
        "parameters": f"void f({around('int(', 'int', ')')});",
        "structs": around("struct { ", "int a;", "} a;"),
        "typeof": f"{around('typeof(', 'int', ')')} a;",
        "typedefs": "typedef int t0;" + "".join(f"typedef t{n} *t{n + 1};" for n in range(depth)),
    }


@pytest.mark.parametrize("name", nested(0))
def test_deep_nesting_compiles_below_the_limit_even_in_a_thread(name, diagnose):
    levels_each = {"parameters": 2, "precedences": 2}.get(name, 1)
    depth = cg.MAX_NESTING // levels_each - 4
    results = []
    thread = threading.Thread(target=lambda: results.append(diagnose(nested(depth)[name])))
    thread.start()
    thread.join()
    assert results == [[]]


@pytest.mark.parametrize("name", nested(0))
def test_deeper_nesting_is_one_located_error(name, diagnose):
    (message,) = diagnose(nested(5_000)[name])
    assert message.message == f"nested more than {cg.MAX_NESTING} levels deep"
    assert message.line == 1 and message.column > 1


def test_types_that_share_their_parts_are_compared_and_shown_quickly(diagnose):
    def family(name):
        steps = [f"typedef void (*{name}{n + 1})({name}{n}, {name}{n});" for n in range(60)]
        return f"typedef int {name}0;" + "".join(steps)

    messages = diagnose(f"{family('a')} {family('b')} extern a60 v; b60 v; double d = v;")
    assert [message.message[:18] for message in messages] == ["incompatible types"]


def test_an_initializer_that_is_too_large_is_refused(diagnose):
    (message,) = diagnose("char a[] = {[0 ... 1L << 40] = 1};")
    assert "an initializer covers more than" in message.message
