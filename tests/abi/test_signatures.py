import os
import runpy
from pathlib import Path

import outside
import pytest

generate = runpy.run_path(Path(__file__).with_name("signatures.py"))["generate"]


@pytest.mark.parametrize("seed", range(int(os.getenv("SIGNATURE_SEEDS", "4"))))
def test_generated_signatures_pass_both_ways_against_gcc(cc, seed):
    caller, callee = generate(seed, 25)
    sources = cc.write("caller.c", caller), cc.write("callee.c", callee)
    outside.run(outside.tool("gcc"), "-w", "-Wno-psabi", "-c", *sources)
    layouts = cc.run_with_gcc("caller.o", "callee.o")
    for ours, theirs in [("caller.c", "callee.o"), ("callee.c", "caller.o")]:
        cc("-w", "-c", ours, "-o", "ours.o")
        assert cc.run_with_gcc("ours.o", theirs) == layouts
