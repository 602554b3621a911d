"""Verifies a whole module."""

from __future__ import annotations

from tinsmith.ir.unit import Unit
from tinsmith.ir.verifier.functions import function_problems
from tinsmith.ir.verifier.rules import Problem, Rules
from tinsmith.ir.verifier.symbols import symbol_problems


def find_problems(unit: Unit, rules: Rules) -> list[Problem]:
    problems = symbol_problems(unit, rules)
    for function in unit.functions:
        problems.extend(function_problems(function, unit, rules))
    return problems
