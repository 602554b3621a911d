"""The one list of passes."""

from __future__ import annotations

from typing import Final

from tinsmith.abi.target import Target
from tinsmith.base.statistics import Statistics
from tinsmith.ir.function import Function
from tinsmith.ir.unit import Unit
from tinsmith.opt import slots
from tinsmith.opt.analysis import program as programs
from tinsmith.opt.analysis.program import Program
from tinsmith.opt.context import Context
from tinsmith.opt.options import Options
from tinsmith.opt.passes.aggregates import split_aggregates
from tinsmith.opt.passes.blocks import clean_up_blocks
from tinsmith.opt.passes.divisions import expand_divisions
from tinsmith.opt.passes.promotion import promote_slots
from tinsmith.opt.runner import Pass, prepare, run_passes
from tinsmith.opt.simplify.walk import simplify

_PREPARE: Final = Pass("prepare", 1, prepare)
_PROMOTE: Final = Pass("promote", 1, promote_slots)
_SIMPLIFY: Final = Pass("simplify", 1, simplify)
_BLOCKS: Final = Pass("blocks", 1, clean_up_blocks)
_SPLIT: Final = Pass("split", 1, split_aggregates)

_FIRST: Final = [
    _PREPARE,
    _PROMOTE,
    _SIMPLIFY,
    _SPLIT,
    _PROMOTE,
    _BLOCKS,
    Pass("divide", 1, expand_divisions),
    _SIMPLIFY,
    _BLOCKS,
]
_AFTER_LEGALIZING: Final = [_PREPARE, _SIMPLIFY, _SPLIT, _PROMOTE, _SIMPLIFY, _BLOCKS]


def must_stay_plain(function: Function) -> bool:
    return programs.must_stay_plain(function)


def optimize(
    unit: Unit, functions: list[Function], target: Target, options: Options, statistics: Statistics
) -> list[Function]:
    """Improve a module's functions in place, and return those that are still needed, in order."""
    program = Program(target, options)
    for function in functions:
        if not must_stay_plain(function):
            run_passes(Context(function, program), _FIRST, statistics)
            slots.drop_unused(function)
    return functions


def tidy(function: Function, target: Target, options: Options, statistics: Statistics) -> None:
    """Clean up after legalising, which leaves values in slots. It adds nothing illegal."""
    c = Context(function, Program(target, options))
    c.is_legalized = True
    run_passes(c, _AFTER_LEGALIZING, statistics)
    slots.drop_unused(function)
