"""Each file in cases/ holds some C, and the function `f` before and after the pass it is named for.

With TINSMITH_UPDATE=1, the files are rewritten with what the passes now do.
"""

import os
from pathlib import Path

import pytest

from tinsmith.driver import compiling
from tinsmith.ir.text.printer import print_function
from tinsmith.opt.pipeline import PASSES

CASES = sorted(Path(__file__).with_name("cases").glob("*.txt"))


def first_change(source, name):
    settings = compiling.Settings()
    settings.opt = 2
    module = settings.new_module("case.c", None)
    compiling.translate(module, source.encode(), settings)
    texts, changes = [], []

    def observe(finished, function):
        if function.symbol.name == "f":
            texts.append(print_function(function).strip())
            if finished == name and texts[-2] != texts[-1]:
                changes.append(f"--- before\n{texts[-2]}\n--- after\n{texts[-1]}\n")

    module._options.observer = observe
    module.finish()
    return changes[0] if changes else "--- unchanged\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_pass_gives_the_expected_ir(case):
    source = case.read_text().partition("--- ")[0]
    found = source + first_change(source, case.name.partition(".")[0])
    if os.environ.get("TINSMITH_UPDATE"):
        case.write_text(found)
    assert found == case.read_text()


def test_every_pass_has_a_case_that_it_changes():
    changed = {case.name.partition(".")[0] for case in CASES if "--- after" in case.read_text()}
    assert changed == {item.name for item in PASSES}
