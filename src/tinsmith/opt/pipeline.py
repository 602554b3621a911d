"""The one list of passes."""

from __future__ import annotations

from tinsmith.abi.target import Target
from tinsmith.base.statistics import Statistics
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Function, symbol_of
from tinsmith.ir.unit import Unit
from tinsmith.opt.options import Options


def must_stay_plain(function: Function) -> bool:
    """A second return would find stale values in registers."""
    for block in function.blocks:
        for value in block.values:
            if value.op is op.SETJMP or value.op is op.CORO_SWITCH:
                return True
            if value.op is op.CALL and value.args[0].op is op.SYMBOL:
                if symbol_of(value.args[0]).returns_twice():
                    return True
    return False


def optimize(
    unit: Unit, functions: list[Function], target: Target, options: Options, statistics: Statistics
) -> list[Function]:
    """Improve a module's functions in place, and return those that are still needed, in order."""
    return functions


def tidy(function: Function, target: Target, options: Options, statistics: Statistics) -> None:
    """Clean up after legalising, which leaves values in slots. It adds nothing illegal."""
