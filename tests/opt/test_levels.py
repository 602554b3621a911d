"""Programs that tempt the optimizer to go wrong print what gcc's builds do, at every level."""

from pathlib import Path

import pytest

from tinsmith.opt.pipeline import PASSES

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.c"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)
def test_every_level_agrees_with_gcc(cc, program):
    expected = cc.run_with_gcc("-fwrapv", program, "-lm")
    assert expected
    for level in ["-O0", "-O1", "-O2", "-Os"]:
        assert cc.run("-w", level, program, "-lm") == expected, level


@pytest.mark.parametrize("name", [item.name for item in PASSES])
def test_no_pass_relies_on_another(cc, name):
    program = PROGRAMS[0].with_name("arithmetic.c" if name == "simplify" else "memory.c")
    expected = cc.run_with_gcc("-fwrapv", program, "-lm")
    assert cc.run("-w", "-O2", f"--disable-pass={name}", program, "-lm") == expected
