"""Moves each step of a phi down to its first use, so that the two can share a register.

%next = add %i, 1            store %p, %i
store %p, %i         =>      %next = add %i, 1
jump head(%next)             jump head(%next)
"""

from __future__ import annotations

from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Function, Value


def delay_steps(function: Function) -> None:
    for block in function.blocks:
        for value in block.values:
            if _is_step(value):
                _delay_in(block)
                break


def _is_step(value: Value) -> bool:
    if not (value.op is op.ADD or value.op is op.PTRADD or value.op is op.SUB):
        return False
    return value.args[0].op is op.PHI and value.args[1].op is op.CONST


def _delay_in(block: Block) -> None:
    values: list[Value] = []
    waiting: dict[Value, None] = {}
    for value in block.values:
        if waiting and value.op.family == op.TERMINATOR:
            values.extend(waiting)
        elif waiting:
            for arg in value.args:
                if arg in waiting:
                    del waiting[arg]
                    values.append(arg)
        if _is_step(value):
            waiting[value] = None
        else:
            values.append(value)
    block.values = values
