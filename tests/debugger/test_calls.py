import ctypes
import random

import pytest

RESULTS = {
    "narrow(200)": -56,
    "join(2.9, -1)": 275,
    "add(2, ratios[0], 0.5)": 2.75,
    "pack()": {"low": 1, "high": -2},
    "join(total = 3, total = 4)": 34,
    "(float)sqrtf(ratios[0])": 1.5,
    "(double)sqrt(ratios[0])": 1.5,
    "((long (*)(float))lroundf)(ratios[0])": 2,
    "(int)fileno(stdout)": 1,
    "optind": 1,
    "floats = other_floats": {"real": 3},
    "$n = 1": 1,
    "sizeof($n = 2), sizeof($n++), $n": 1,
}
UNKNOWN_RESULT = "The function has unknown return type"
REFUSALS = {
    "print same(atoi(unended[1]))": UNKNOWN_RESULT,
    'print add(1, atof("1"))': UNKNOWN_RESULT,
    'set var ratios[0] = atoi("1")': UNKNOWN_RESULT,
    "set $later = getpid()": UNKNOWN_RESULT,
    "print getpid(), 1": UNKNOWN_RESULT,
    "print (int)fileno(stderr)": "'stderr' has unknown type",  # which the program does not use
    "set var opterr = 0": "'opterr' has unknown type",
    "print (long)lroundf(ratios[0])": "The function may take a float or a double",
    "print nothing() + 1": "Argument to arithmetic operation not a number",
    "print same(nothing())": "Argument to arithmetic operation not a number",
    "set var counts = ratios": "Invalid cast.",
    "set var ints = floats": "Invalid cast.",
    "set var total == 1": "Expression is not an assignment.",
    "print ((int (*)(void))0)()": "SIGSEGV, Segmentation fault. The call is abandoned",
    r'printf "100%\n"': r"The conversion '%\n' is not supported.",
    "echo \ud800": "The command has a lone surrogate",
}


def test_arguments_and_results_are_converted_as_in_c(calls):
    assert {text: calls.value(text) for text in RESULTS} == RESULTS


@pytest.mark.parametrize("command, message", REFUSALS.items(), ids=range(len(REFUSALS)))
def test_what_would_be_a_guess_is_refused(calls, command, message):
    assert message in calls.refusal(command)


def test_printf_of_strings_and_wide_numbers(calls):
    assert calls('printf "%s|%s|%3.1s", nowhere, unended[0], "xy"') == "(null)|ab|  x"
    assert calls('printf "%lc%ls", 233, counts') == "é\1\2"
    assert calls('printf "%.20Lf %Lg", 1.1L, 1e1000L') == "1.10000000000000000002 1e+1000"


def test_printf_of_numbers_is_the_c_librarys(calls):
    choose, libc = random.Random(1).choice, ctypes.CDLL(None)
    floats = {text: float(text) for text in "0.0 -0.0 0.5 2.5 -9.9996 1e-5 0.0001 1e22 1e5".split()}
    floats |= {"1.0 / 0": float("inf"), "-(0.0 / 0)": -float("nan")}
    for _ in range(600):
        flags = "".join(flag * choose([0, 0, 1]) for flag in "-+ #0")
        size, letter = choose([("", c) for c in "feEgG"] + [(s, c) for s in "hl" for c in "duoxX"])
        template = f"%{flags}{choose(['', 9])}{choose(['', '.', '.1', '.5'])}{size}{letter}"
        text = choose(["0", "8", "-1", "70000"] if size else list(floats))
        number = ctypes.c_long(int(text)) if size else ctypes.c_double(floats[text])
        buffer = ctypes.create_string_buffer(99)
        libc.snprintf(buffer, ctypes.c_size_t(99), template.encode(), number)
        assert calls(f'printf "{template}", {text}') == buffer.value.decode(), (template, text)
