"""The checker of allocations has to find the faults that an allocator could make."""

import pytest

from tinsmith import cg
from tinsmith.backend.instructions import LABEL, NONE, BlockPlan, Instruction, MachineFunction
from tinsmith.backend.linear_scan.checker import check_allocation
from tinsmith.targets.x86 import table
from tinsmith.targets.x86.registers import RAX, RBX, RSI

A, B = 64, 66


def check(*blocks):
    """A block lists `(form, dst, src, original dst, original src)`. The second one loops."""
    function, origins = MachineFunction(cg.Module().string(""), [], 2), {}
    function.plans = [BlockPlan([1], [], 1.0), BlockPlan([1], [0, 1], 8.0)]
    for block in blocks:
        function.code.append(Instruction(LABEL, 0, NONE, NONE, NONE, None))
        for form, dst, src, *original in block:
            function.code.append(Instruction(form, 8, dst, src, NONE, None))
            if original:
                origins[function.code[-1]] = Instruction(form, 8, *original, NONE, None)
    check_allocation(function, origins)


def define(real, virtual):
    return table.MOV_SHORT, real, NONE, virtual, NONE


def read(real, virtual):
    return table.PUSH, NONE, real, NONE, virtual


CALL = table.CALL, NONE, NONE, NONE, NONE


def test_a_value_may_move_and_survive_a_call():
    check([define(RAX, A), (table.COPY, RBX, RAX)], [CALL, read(RBX, A)])


@pytest.mark.parametrize(
    "blocks",
    [
        ([define(RAX, A)], [read(RSI, A)]),
        ([define(RAX, A), CALL], [read(RAX, A)]),
        ([define(RAX, A)], [read(RAX, A), define(RAX, B)]),
        ([define(RAX, A), (table.COPY, RBX, RAX), define(RAX, A)], [read(RBX, A)]),
    ],
    ids=["wrong register", "lost in a call", "lost around the loop", "stale copy"],
)
def test_a_fault_is_found(blocks):
    with pytest.raises(AssertionError, match="does not hold"):
        check(*blocks)
