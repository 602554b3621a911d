"""Programs with a few tokens changed get messages or an object, and never a crash."""

import os
import random
import re
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).parents[2].glob("programs/*.c"))
ROUNDS = int(os.environ.get("MUTATION_ROUNDS", "25"))
TOKEN = re.compile(r"""[uUL8]*"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|[\w.]+|->|\+\+|&&|[-+<>=!]=|\S""")

# Stands in for the headers, which would take most of the time.
PRELUDE = """
    #define CHECK(...) ((__VA_ARGS__) ? (void)0 : __builtin_abort())
    #define HAS_TYPE(expression, type) CHECK(_Generic((expression), type: 1, default: 0))
    #define COUNT(array) (sizeof(array) / sizeof(array)[0])
    #define AT_RUN_TIME(value) ({ volatile __typeof__(value) hidden = (value); hidden; })
    #define NULL ((void *)0)
    #define complex _Complex
    #define I 1.0if
    #define INFINITY __builtin_inff()
    #define offsetof __builtin_offsetof
    #define va_list __builtin_va_list
    #define va_start __builtin_va_start
    #define va_arg __builtin_va_arg
    typedef unsigned long size_t;
"""


def mutate(text, chance):
    spans = [match.span() for match in TOKEN.finditer(text)]
    start, end = chance.choice(spans)
    alike = [(a, b) for a, b in spans if text[a].isalnum() == text[start].isalnum()]
    other = text[slice(*chance.choice(alike))]
    change = chance.choice(["", other, other, other, f"{other} {text[start:end]}"])
    return f"{text[:start]} {change} {text[end:]}"


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_a_changed_program_gets_only_located_messages(path, diagnose):
    original = re.sub(r"#include.*|/\*.*?\*/", "", path.read_text())
    chance = random.Random(path.name)
    for _ in range(ROUNDS):
        text = original
        for _ in range(chance.randint(1, 2)):
            text = mutate(text, chance)
        for message in diagnose(PRELUDE + text):
            assert message.line or "stopping after" in message.message, text
