"""Our exact floating-point arithmetic, judged by gcc's code and the C library."""

import random
import struct
import subprocess
from fractions import Fraction

import outside
import pytest

from tinsmith import cg
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NOWHERE, Value, constant
from tinsmith.ir.interpreter.arithmetic import compute

C_TYPES = {
    cg.F16: "_Float16",
    cg.F32: "float",
    cg.F64: "double",
    cg.F80: "long double",
    cg.F128: "_Float128",
}
SUFFIXES = {cg.F16: "f128", cg.F32: "f", cg.F64: "", cg.F80: "l", cg.F128: "f128"}
# For f16, the work is done in _Float128, where it is exact or far too fine to round twice.
EXPRESSIONS = {
    op.FADD: "a + b",
    op.FSUB: "a - b",
    op.FMUL: "a * b",
    op.FDIV: "a / b",
    op.FMA: "fma@(a, b, c)",
    op.SQRT: "sqrt@(a)",
    op.FLOOR: "floor@(a)",
    op.CEIL: "ceil@(a)",
    op.FTRUNC: "trunc@(a)",
    op.ROUNDEVEN: "rint@(a)",
}
PROGRAM = """
#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#define PUT(T, x) { union { T t; char bytes[16]; } u = {x}; fwrite(&u, 16, 1, stdout); }
int main(void) {
    union { TYPE x; __int128 n; } in[4];
    char text[64];
    while (fread(in, sizeof in, 1, stdin) && fread(text, sizeof text, 1, stdin)) {
        WORK a = in[0].x, b = in[1].x, c = in[2].x;
        BODY
    }
}
"""


def operands(type, generator):
    """Return three numbers, often close enough in size to cancel or to tie."""
    stored, top = type.bits - 1 - type.exponent_bits, (1 << type.exponent_bits) - 1
    middle = generator.choice([0, 1, top // 2, top // 2 + type.precision, top, top // 4])
    numbers = []
    for _ in range(3):
        spread = generator.choice([1, 1, type.precision + 2, top])
        exponent = min(max(middle + generator.randint(-spread, spread), 0), top)
        fraction = generator.getrandbits(type.precision - 1)
        fraction &= generator.choice([-1, -1, 0, 1, -1 << generator.randrange(type.precision)])
        fraction |= (exponent != 0) << 63 if type is cg.F80 else 0
        numbers.append((generator.getrandbits(1) * (top + 1) + exponent) << stored | fraction)
    return numbers


def ours(type, numbers, integer, decimal):
    a, b = cg.Float(type, numbers[0]), cg.Float(type, numbers[1])
    for opcode in EXPRESSIONS:
        count = 3 if opcode is op.FMA else 2 if opcode.family == op.FLOAT_BINARY else 1
        value = Value(opcode, type, [constant(type, 0)], 0, None, NOWHERE)
        yield opcode.name, cg.Float(type, compute(value, numbers[:count], cg.I64))
    for other in C_TYPES:
        yield f"to {other}", a.convert(other)
    yield "from an integer", cg.Float.from_int(type, integer)
    yield "from a decimal", cg.Float.from_scaled(type, decimal[0], 10, decimal[1])
    order = a.compare(b)
    yield "compare", cg.Float.from_int(type, 2 if order is None else order)


@pytest.mark.parametrize("type", C_TYPES, ids=str)
def test_arithmetic_agrees_with_gcc(type, tmp_path):
    suffix, name = SUFFIXES[type], C_TYPES[type]
    results = [(name, text.replace("@", suffix)) for text in EXPRESSIONS.values()]
    results += [(other, "a") for other in C_TYPES.values()]
    results += [
        (name, "in[3].n"),
        (name, f"strto{ {'': 'd', 'l': 'ld'}.get(suffix, suffix) }(text, 0)"),
    ]
    results += [(name, "a < b ? -1 : a == b ? 0 : a > b ? 1 : 2")]
    source = PROGRAM.replace("BODY", "\n".join(f"PUT({t}, {x})" for t, x in results))
    work = "_Float128" if type is cg.F16 else name
    (tmp_path / "judge.c").write_text(source.replace("TYPE", name).replace("WORK", work))
    outside.run(outside.tool("gcc"), tmp_path / "judge.c", "-o", tmp_path / "judge", "-lm")

    generator, cases = random.Random(type.bits), []
    reach = (1 << type.exponent_bits) // 6 + 30
    for _ in range(400):
        integer = generator.getrandbits(generator.randint(1, 127)) * generator.choice([1, -1])
        decimal = generator.getrandbits(generator.randint(1, 90)), generator.randint(-reach, reach)
        cases.append((operands(type, generator), integer, decimal))
    given = b"".join(
        b"".join((n % 2**128).to_bytes(16, "little") for n in [*numbers, integer])
        + f"{decimal[0]}e{decimal[1]}".encode().ljust(64, b"\0")
        for numbers, integer, decimal in cases
    )
    output = subprocess.check_output([tmp_path / "judge"], input=given)
    answers = (int.from_bytes(output[at : at + 16], "little") for at in range(0, len(output), 16))
    for case in cases:
        for what, mine in ours(type, *case):
            theirs = cg.Float(mine.type, next(answers) % 2**mine.type.bits)
            assert mine.bits == theirs.bits or (mine.is_nan and theirs.is_nan), (what, case)


@pytest.mark.parametrize(("type", "code"), [(cg.F16, "<e"), (cg.F32, "<f"), (cg.F64, "<d")])
def test_conversions_agree_with_python(type, code):
    generator = random.Random(2)
    for _ in range(300):
        number = cg.Float(type, operands(type, generator)[0])
        [theirs] = struct.unpack(code, number.to_bytes())
        assert repr(number.to_float()) == repr(theirs)
        if number.is_finite:
            assert cg.Float.of(type, theirs).bits == number.bits
            assert Fraction(*number.as_ratio()) == Fraction(theirs)
            assert number.truncate() == int(theirs)
