"""Runs the C frontend on text in memory, and the whole compiler on files."""

import sys

import outside
import pytest

from tinsmith import cg
from tinsmith.lang.c import frontend
from tinsmith.lang.c.options import Options


def _diagnose(text):
    module = cg.Module("case.c", "x86_64-linux-gnu", stream="object")
    diagnostics = module.diagnostics
    source = diagnostics.sources.add("case.c", text.encode())
    try:
        frontend.translate(source, module, Options(), cg.Files())
        module.finish()
    except cg.Error as failure:
        if failure.diagnostics is not diagnostics.messages:
            raise  # not the frontend's: cg was handed something wrong
    return diagnostics.messages


@pytest.fixture
def diagnose():
    """A function that compiles text, and returns the messages."""
    return _diagnose


@pytest.fixture
def build(tmp_path):
    """A function that compiles text with `tinsmith cc`, and returns the output's path."""

    def run_cc(text, *flags):
        source, output = tmp_path / "case.c", tmp_path / "case"
        source.write_text(text)
        outside.run(sys.executable, "-m", "tinsmith", "cc", source, "-o", output, *flags)
        return output

    return run_cc
