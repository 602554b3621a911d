"""Trees are compared in a short form: `(Binary a + b)` is a node with what it holds, in order."""

import random

import pytest

from tinsmith import cg
from tinsmith.lang.odin.syntax import declarations, nodes, statement_nodes, tokens
from tinsmith.lang.odin.syntax.cursor import Parser
from tinsmith.lang.odin.syntax.lexer import Lexicon

SHOWN = """label is_using names initial bindings callee operand left operator keyword right
    condition then otherwise fallback name key value values targets low high index arguments count
    type parameters results where element elements fields variants branches step source subject
    cases statement statements expression body""".split()


def parse(text, skips_bodies=False):
    cg.allow_nesting()
    diagnostics = cg.Diagnostics()
    data = text if isinstance(text, bytes) else text.encode()
    p = Parser(diagnostics.sources.add("a.odin", data), Lexicon(diagnostics))
    p.skips_bodies = skips_bodies
    declarations.file_tags(p)
    found = declarations.package_clause(p) and declarations.file_scope(p)
    diagnostics.check()
    return found


def statements(text):
    return parse(f"package p\nf :: proc() {{\n{text}\n}}")[0].values[0].body.statements


def value(text):
    return statements(f"_ = {text}")[0].values[0]


def errors(text):
    with pytest.raises(cg.Error) as caught:
        parse(text)
    return [(each.line, each.column, each.message) for each in caught.value.diagnostics]


def short(node):
    if isinstance(node, list):
        return "[" + " ".join(map(short, node)) + "]"
    if isinstance(node, nodes.Name):
        return node.text
    if isinstance(node, nodes.IntegerLiteral):
        return str(node.value)
    if isinstance(node, statement_nodes.ExpressionStatement):
        return short(node.expression)
    if isinstance(node, statement_nodes.Block) and node.label is None:
        return short(node.statements)
    parts = [type(node).__name__]
    for name in SHOWN:
        part = getattr(node, name, None)
        if part and name in ("operator", "keyword"):
            parts.append(tokens.SPELLINGS[part])
        elif part:
            parts.append(name if part is True else part if isinstance(part, str) else short(part))
    return f"({' '.join(parts)})"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a + b * c", "(Binary a + (Binary b * c))"),
        ("a - b - c", "(Binary (Binary a - b) - c)"),
        ("a | b << c == d", "(Binary (Binary a | (Binary b << c)) == d)"),
        ("a || b && c in d", "(Binary a || (Binary b && (Binary c in d)))"),
        ("a &~ b %% c", "(Binary (Binary a &~ b) %% c)"),
        ("-a^.b", "(Unary (Selector (Dereference a) b) -)"),
        ("cast(T)a + b", "(Binary (Cast a cast T) + b)"),
        ("a if b else c ? d : e", "(Ternary b a (Ternary c d e))"),
        ("a or_else b + c", "(OrElse a (Binary b + c))"),
        ("f() or_return + 1", "(Binary (OrBranch (Call f) or_return) + 1)"),
        ("f() or_break outer", "(OrBranch outer (Call f) or_break)"),
        ("a.? + a.(T)", "(Binary (TypeAssertion a) + (TypeAssertion a T))"),
        ("a[c ? 1 : 2]", "(Index a (Ternary c 1 2))"),
        ("a[:2][1:]", "(Slice (Slice a 2) 1)"),
        ("f(..a, b = c)", "(Call f [(Spread a) (Keyed b c)])"),
        ("[]T{1..<2 = a}", "(CompoundLiteral (SliceType T) [(Keyed (Range 1 2) a)])"),
        ("(a\n+ b)", "(Parenthesized (Binary a + b))"),
        ("a + // why\n b", "(Binary a + b)"),
        ("a \\\n + b", "(Binary a + b)"),
        ("f(a,\nb\n)", "(Call f [a b])"),
        ("proc(A, B)", "(ProcedureType [(Field A) (Field B)])"),
        ("proc(a, b: T) -> R", "(ProcedureType [(Field [a b] T)] [(Field R)])"),
        ("struct{using a: T}", "(StructType [(Field is_using [a] T)])"),
    ],
)
def test_expressions(text, tree):
    assert short(value(text)) == tree


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a\n-b", "a (Unary b -)"),
        ("a /* one /* nested */ comment */\nb", "a b"),
        ("return\na", "(Return) a"),
        ("a <<= 1", "(Assignment << [1] [a])"),
        ("if a {b}", "(If [(Branch a [b])])"),
        ("if a\n{b}\nelse if c do d\nelse {e}", "(If [e] [(Branch a [b]) (Branch c [d])])"),
        ("if a == {} {}", "(If [(Branch (Binary a == (CompoundLiteral)) [])])"),
        ("if f(T{}) {}", "(If [(Branch (Call f [(CompoundLiteral T)]) [])])"),
        ("for a {}", "(For a [])"),
        ("for ;; {}", "(For [])"),
        ("l: for a, &b in c {}", "(ForIn l [(Binding a) (Binding b)] c [])"),
        ("for a; b in c {}", "(ForIn a [(Binding b)] c [])"),
        ("switch a in b {case T: c}", "(TypeSwitch b [(Case [T] [c])])"),
        ("switch a; {case:}", "(Switch a [(Case)])"),
        ("T :: proc()\n\n{a}", "(ValueDeclaration [T] [(ProcedureType)]) [a]"),
        ("f :: proc()\n{a}", "(ValueDeclaration [f] [(ProcedureLiteral (ProcedureType) [a])])"),
    ],
)
def test_statements_and_the_ends_of_lines(text, tree):
    assert short(statements(text)) == f"[{tree}]"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1_000", 1000),
        ("012", 12),
        ("0b101", 5),
        ("0o17", 15),
        ("0z1b", 23),
        ("0xFFFF_FFFF_FFFF_FFFF_F", 2**68 - 1),
        ("1.5e3", 1500.0),
        (".25", 0.25),
        ("0h3c00", 1.0),
        ("0hc020_0000", -2.5),
        ("2.5j", 2.5),
        ("'é'", 0xE9),
        (r"'\U0001F600'", 0x1F600),
        (r"'\''", 39),
        (r'"\e\101\xff\u00e9\""', b'\x1bA\xff\xc3\xa9"'),
        ("`a\\n\r\nb`", b"a\\n\nb"),
        ('"""\n\t\ta\\t"\n\n\t\t b\n\t\t"""', b'a\t"\n\n b'),
        ("```\n  `a\\t`\n  ```", b"`a\\t`"),
    ],
)
def test_literals(text, expected):
    assert value(text).value == expected


def test_a_whole_number_with_an_exponent_is_exact():
    assert (value("1e30").whole, value("1.0e30").whole) == (10**30, None)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("a :: 0b12", 6, "'0b12' is not a valid number"),
        ("a :: 1.5f", 6, "'1.5f' is not a valid number"),
        ("a :: 0h123", 6, "4, 8 or 16"),
        ("a :: " + "9" * 5000, 6, "at most 4000 digits"),
        ("a :: 'ab'", 6, "exactly one character"),
        (r'a :: "\q"', 6, r"'\q' is not a valid escape"),
        (r'a :: "\ud800"', 6, "not a valid escape"),
        ('a :: "b', 6, "never closed"),
        ("a :: /* b", 6, "never closed"),
        ("a :: b\0", 7, "stray byte 0x00"),
        ("a :: b→", 7, "U+2192"),
        ("a :: #relative(i16) ^int", 6, "relative pointers"),
        ("a: *int", 4, "expected a type"),
        ("a :: struct {b: int = 1}", 21, "default value"),
        ("a :: proc() {b++}", 15, "no '++'"),
        ("a :: proc() {for b in 0..1 {}}", 24, "'..' does not make a range"),
        ("a :: proc() {if b = c {}}", 23, "expected ';' and a condition"),
        ('when true {import "b"}', 12, "an import cannot stand"),
        ("a = 1", 1, "only declarations"),
        ("}", 1, "no place at file scope"),
    ],
)
def test_one_mistake_gets_one_located_error(text, column, message):
    ((*place, found),) = errors(f"package p\n{text}")
    assert place == [2, column] and message in found


def test_several_errors_are_reported_in_one_run():
    text = """package p
        f :: proc() {
            a := (1 + )
            for i := 0; i < ; i += 1 { fine() }
            b := T{1 2}
        }
        g :: struct { x int }
    """
    assert [line for line, _, _ in errors(text)] == [3, 4, 5, 7]


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_marks_line_ends_and_stray_bytes_are_taken_as_in_c(end):
    text = b'\xef\xbb\xbfpackage p\n// \xff\n\xc3\xa9 :: "\xfe"\nb :: 1'.replace(b"\n", end)
    first, second = parse(text)
    assert (first.names[0].text, first.values[0].value, second.values[0].value) == ("é", b"\xfe", 1)


@pytest.mark.parametrize(
    ("before", "after"),
    [("(", ")"), ("f(", ")"), ("- ", ""), ("^", ""), ("", ".b"), ("{", "}"), ("a ? b : ", "")]
    + [("proc() {_ = ", "}"), ("struct {b: ", "}"), ("a or_else ", ""), ("a[", "]")],
)
def test_nesting_has_a_limit(before, after):
    assert parse(f"package p\na :: {before * 500}a{after * 500}")
    ((_, _, message),) = errors(f"package p\na :: {before * 5000}a{after * 5000}")
    assert "nested more than 512" in message


def test_selections_count_towards_the_depth_of_what_they_select_from():
    text = "a"
    for _ in range(30):
        text = f"({text}{'.b' * 30})"
    assert "nested more than" in errors(f"package p\na :: {text}")[0][2]


def test_what_is_only_long_has_no_limit():
    total, chain = statements(f"_ = a{' + b.c * 2' * 5000}\nif a {{}}{' else if a {}' * 3000}")
    assert len(chain.branches) == 3001 and short(total.values[0].right).endswith("* 2)")


def test_a_skipped_body_ends_at_its_own_brace():
    text = """package p
        f :: proc() { "}\\"}"; '}'; `}\\`; /* } /* } */ } */ {} // }
            not even valid }
        g :: 1
    """
    first, second = parse(text, skips_bodies=True)
    assert first.values[0].body is None and second.names[0].text == "g"


def test_any_run_of_tokens_is_parsed_or_refused():
    chance = random.Random(1)
    words = tokens.SPELLINGS[tokens.SEMICOLON :] + "a 1 '\\n' \" ` #partial #soa #unroll".split()
    words += ["\n", "a", "{", "}", "(", ")", ":"] * 6
    refused = 0
    for _ in range(1500):
        text = " ".join(chance.choices(words, k=chance.randrange(1, 14)))
        try:
            parse("package p\nf :: proc() {" + text + chance.choice(["}", ""]))
        except cg.Error as failure:
            refused += all(each.line for each in failure.diagnostics)
    assert 1400 < refused < 1500
