"""The one list of passes."""

from __future__ import annotations

from tinsmith.abi.target import Target
from tinsmith.base.statistics import Statistics
from tinsmith.ir.function import Function
from tinsmith.ir.unit import Unit
from tinsmith.opt.options import Options


def optimize(
    unit: Unit, functions: list[Function], target: Target, options: Options, statistics: Statistics
) -> list[Function]:
    """Improve a module's functions in place, and return those that are still needed, in order."""
    return functions


def tidy(function: Function, target: Target, options: Options, statistics: Statistics) -> None:
    """Clean up after legalising, which leaves values in slots. It adds nothing illegal."""
