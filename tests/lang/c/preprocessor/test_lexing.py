import random

import pytest

from tinsmith.lang.c import tokens

PUNCTUATORS = """( ) [ ] { } , ; : ? . -> ... ++ -- ~ ! # ## * / % + - << >> & ^ | < > <= >= == !=
&& || *= /= %= += -= <<= >>= &= ^= |= =""".split()


def test_each_punctuator_has_its_kind(run):
    kinds = [*range(tokens.LEFT_PAREN, tokens.HASH_HASH + 1)]
    kinds += [
        *range(tokens.STAR, tokens.PIPE_PIPE + 1),
        *range(tokens.STAR_EQUAL, tokens.EQUAL + 1),
    ]
    found = run(" ".join(PUNCTUATORS)).tokens()
    assert [(t.kind, t.name.text) for t in found] == list(zip(kinds, PUNCTUATORS, strict=True))


def test_digraphs_are_the_usual_kinds_and_keep_their_spelling(run):
    kinds = [[t.kind for t in run(text).tokens()] for text in ("<: :> <% %>", "[ ] { }")]
    assert kinds[0] == kinds[1]
    assert run("%:define s(x, y) %:x a %:%: y\ns(<:, b)").words() == '"<:" ab'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a+++++b..c>>>=d", "a ++ ++ + b . . c >> >= d"),
        ("1+2 1e+2 0xe+1 .5f 1..2 1p-x,3", "1 + 2 1e+2 0xe+1 .5f 1..2 1p-x , 3"),
        ('L"a" u8"b" U\'c\' x"d" "\\"" \'\\\\\'', 'L"a" u8"b" U\'c\' x "d" "\\"" \'\\\\\''),
        ("a/**/b/*/ */c//d\ne", "a b c e"),
        ("$a b$ café caf\\u00e9 \\U000000e9t", "$a b$ café café ét"),
        ("1'000'000 0xff'ff 1.5'5e1'0", "1'000'000 0xff'ff 1.5'5e1'0"),
        ("1'a'", "1 'a'"),
        ("#define m(x) 0\nm(1'2) + (3'4) m(1'000)", "0 0"),
        ("a // b \\\n c\nd", "a d"),
        ("a\\\n", "a"),
        ("", ""),
        (b"\xef\xbb\xbf#define a \\\r\n b\r\na /* \xe9 */ '\xe9'", "b '\udce9'"),
    ],
)
def test_text_is_cut_into_the_longest_tokens(run, text, expected):
    assert run(text).words() == expected


def test_in_c23_an_apostrophe_in_an_argument_is_a_separator(run):
    assert run("#define m(x, y) y\nm(1'2, 3'4)", standard=2023).words() == "3'4"


def test_a_splice_may_come_anywhere(run):
    text = (
        "#define f(x) #x 1.5e+3 /* c */\n#if 0\n/*\n#endif */\n#else\n"
        'f(a "\\\\\\"") >>= ... L\'\\n\''
        " %:%: é \\u00e9 1'0 // d\n#endif\n#include <h.h>\n"
    )
    settings = {"files": {"i/h.h": "end"}, "include_folders": ["i"]}
    expected = run(text, **settings).words()
    for index in range(len(text) + 1):
        assert run(text[:index] + "\\\n" + text[index:], **settings).words() == expected, index
    assert run("\\\n".join(text), **settings).words() == expected
    chance = random.Random(1)
    for _ in range(50):
        spliced = "".join(c + "\\\n" * chance.choice([0, 0, 1, 2]) for c in text)
        assert run(spliced, **settings).words() == expected


def test_lines_are_counted_through_splices_and_comments(run):
    assert run("a\\\nb+\\\n__LINE__ /*\n*/ __LINE__\n__LINE__").words() == "ab + 3 4 5"


def test_trigraphs_count_only_in_strict_modes(run):
    text = '??=define a ??(??)??!??! ??/\n"??/""\na'
    assert run(text, gnu=False).words() == '[ ] || "\\""'
    assert run("??(").words() == run("??(", gnu=False, standard=2023).words() == "? ? ("


def test_bytes_that_begin_no_token_are_stray(run):
    found = run("@ \\ ` “ \u0300".encode() + b" \xff").tokens()
    assert [t.kind for t in found] == [tokens.STRAY] * 6
    assert found[3].name.text == "“"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("a\n /* b", "2:2: error: unterminated comment"),
        ("#define a /* b", "1:11: error: unterminated comment"),
        ('a "b\nc', '1:3: warning: missing terminating " character'),
        ("abcd\0\0 b\0", "1:5: warning: null character(s) ignored"),
        ("a \\ \nb", "1:3: warning: backslash and newline separated by space"),
    ],
)
def test_bad_text_is_located(run, text, problem):
    assert run(text).problems() == ["main.c:" + problem]


def test_one_spelling_has_one_name_however_many_there_are(run):
    words = [f"n{index}" for index in range(20_000)] + ["é", "+="]
    running = run(" ".join(words))
    found = running.tokens()
    assert [t.name.text for t in found] == words
    assert all(t.name is running.preprocessor.intern(t.name.text) for t in found)


def test_a_long_table_of_numbers_keeps_its_spellings(run):
    text = " ".join(f"{index} {index}.5" for index in range(30_000))
    assert run(text).words() == text
