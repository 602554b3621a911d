from fractions import Fraction

import pytest

from tinsmith import cg
from tinsmith.lang.c import literals


def decoded(function, text, *settings):
    """Return the value, and what was reported."""
    diagnostics = cg.Diagnostics()
    value = function(text, *settings, 0, diagnostics)
    return value, [f"{message.severity}: {message.message}" for message in diagnostics.messages]


def clean(function, text, *settings):
    value, problems = decoded(function, text, *settings)
    assert problems == []
    return value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0", (0, 8, False, 0, False)),
        ("42", (42, 10, False, 0, False)),
        ("017u", (15, 8, True, 0, False)),
        ("0XfeLL", (254, 16, False, 2, False)),
        ("0b1'01lu", (5, 2, True, 1, False)),
        ("18'446'744'073'709'551'615Ull", (2**64 - 1, 10, True, 2, False)),
        ("3i", (3, 10, False, 0, True)),
    ],
)
def test_integers(text, expected):
    n = clean(literals.decode_number, text)
    assert (n.value, n.base, n.is_unsigned, n.long_count, n.is_imaginary) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5", (Fraction(3, 2), "", False)),
        (".1F", (Fraction(1, 10), "f", False)),
        ("09e-1L", (Fraction(9, 10), "l", False)),
        ("0x.8p+2f128", (2, "f128", False)),
        ("0x1e.p-1q", (15, "q", False)),
        ("1'0.fi", (10, "f", True)),
        ("0e999999999999999999999iL", (0, "l", True)),
        pytest.param("0." + "3" * 6000, (Fraction(10**6000 // 3, 10**6000), "", False), id="long"),
    ],
)
def test_floating_numbers_are_exact(text, expected):
    n = clean(literals.decode_number, text)
    assert (n.mantissa * Fraction(n.base) ** n.exponent, n.suffix, n.is_imaginary) == expected


def test_absurd_floating_numbers_stay_cheap_and_round_the_same():
    assert 4933 < clean(literals.decode_number, "1e" + "9" * 5000).exponent < 20_000
    assert -20_000 < clean(literals.decode_number, "0x1p-99999999999").exponent < -16_500
    n = clean(literals.decode_number, "1." + "0" * 100_000 + "1")
    assert 1 < n.mantissa * Fraction(10) ** n.exponent < 1 + Fraction(1, 10**11_600)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("089", 'error: invalid digit "9" in octal constant'),
        ("0b12", 'error: invalid digit "2" in binary constant'),
        ("0x", 'error: invalid suffix "x" on integer constant'),
        ("1lL", 'error: invalid suffix "lL" on integer constant'),
        ("1lul", 'error: invalid suffix "lul" on integer constant'),
        ("0xe+1", 'error: invalid suffix "+1" on integer constant'),
        ("0x'1", "error: digit separator outside digit sequence"),
        ("1.0ff", 'error: invalid suffix "ff" on floating constant'),
        ("1e+", "error: exponent has no digits"),
        ("1.2.3", "error: too many decimal points in number"),
        ("0x1.8", "error: hexadecimal floating constants require an exponent"),
        ("1.0dd", "error: decimal floating constants are not supported"),
        pytest.param("9" * 5000, "warning: integer constant is too large for its type", id="long"),
    ],
)
def test_bad_numbers(text, problem):
    assert decoded(literals.decode_number, text)[1][0] == problem


def test_strings_are_encoded_for_their_width():
    text = r'L"a\n\1011\x7fé\u00e9\U0001F600"'
    assert literals.prefix_of(text) == "L"
    value = "a\nA1\x7féé😀"
    assert clean(literals.decode_bytes, text) == value.encode()
    assert clean(literals.decode_units, text, 4) == [ord(c) for c in value]
    assert clean(literals.decode_units, text, 2)[-3:] == [0xE9, 0xD83D, 0xDE00]


def test_bytes_that_are_not_utf8_are_kept_in_narrow_strings():
    assert clean(literals.decode_bytes, '"\udce9"') == b"\xe9"
    assert clean(literals.decode_bytes, '"\udce9\\0"') == b"\xe9\0"
    assert "not valid UTF-8" in decoded(literals.decode_units, 'L"\udce9"', 4)[1][0]


@pytest.mark.parametrize(
    ("text", "width", "is_signed", "value", "problem"),
    [
        (r"'\377'", 1, True, -1, ""),
        (r"'\377'", 1, False, 255, ""),
        (r"L'\xffffffff'", 4, True, -1, ""),
        ("u'é'", 2, False, 0xE9, ""),
        ("'ab'", 1, True, 0x6162, "warning: multi-character character constant [-Wmultichar]"),
        ("'abcde'", 1, True, 0x62636465, "warning: character constant too long for its type"),
        (r"'\x161'", 1, True, 0x61, "warning: hex escape sequence out of range"),
        (r"'\q'", 1, True, 113, r"warning: unknown escape sequence: '\q'"),
        (r"'\x'", 1, True, 0, r"error: \x used with no following hex digits"),
        (r"L'\u12'", 4, True, 0, r"error: incomplete universal character name \u12"),
        (r"L'\ud800'", 4, True, 0, r"error: \ud800 is not a valid universal character"),
        ("''", 1, True, 0, "error: empty character constant"),
    ],
)
def test_character_constants(text, width, is_signed, value, problem):
    expected = (value, [problem] if problem else [])
    assert decoded(literals.decode_character, text, width, is_signed) == expected
