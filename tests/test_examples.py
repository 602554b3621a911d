import runpy
import sys
from pathlib import Path

import numpy
import outside

EXAMPLES = Path(__file__).parent.parent / "examples"


def test_brainfuck_greets_and_echoes(tmp_path):
    assert outside.run(sys.executable, EXAMPLES / "brainfuck.py") == "Hello world!\n"
    (tmp_path / "reverse.bf").write_text(">,[>,]<[.<]")
    words = [sys.executable, EXAMPLES / "brainfuck.py", tmp_path / "reverse.bf"]
    assert outside.run(*words, input=b"tin") == "nit"


def test_compiled_expressions_equal_numpys():
    compile_expression = runpy.run_path(EXAMPLES / "numpy_expressions.py")["compile_expression"]
    ours = compile_expression("sqrt(x*x + y*y) if x < y else min(abs(x - y) / 2, floor(-x))")
    for size in (0, 1, 4, 103):
        x, y = numpy.random.default_rng(size).normal(size=(2, size))
        small = numpy.minimum(abs(x - y) / 2, numpy.floor(-x))
        assert (ours(x=x, y=y) == numpy.where(x < y, numpy.sqrt(x * x + y * y), small)).all()
