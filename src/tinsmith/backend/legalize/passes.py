"""The two steps of legalising, and the test that lets most functions skip both.

Expanding rewrites operations as simpler ones of the same types. Splitting then takes apart what
does not fit in a register: wide integers, and the aggregates that cross calls.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.legalize import calls, expansions, wide
from tinsmith.backend.legalize.rewriter import Rewriter, is_rare
from tinsmith.backend.machine import Machine
from tinsmith.ir import opcodes as op
from tinsmith.ir.cloning import clone
from tinsmith.ir.function import Function, Value, signature_of

_EXPAND: Final = 1
_SPLIT: Final = 2


def legalize(original: Function, machine: Machine, keep: bool) -> Function:
    """Return a function that the machine can select. With `keep`, the original is left alone."""
    work = _find_work(original, machine)
    function = clone(original) if work and keep else original
    is_first = True
    while work & _EXPAND:
        _expand(function, machine, is_first)
        work = _find_work(function, machine)
        is_first = False
    if work:
        rewriter = Rewriter(function, machine.convention)
        params = calls.receive(rewriter)
        rewriter.run(lambda r, value: calls.split(r, value, params) or wide.split(r, value))
    return function


def _find_work(function: Function, machine: Machine) -> int:
    work = 0 if machine.convention.plan(function.signature).is_simple else _SPLIT
    for block in function.blocks:
        for value in block.values:
            if not is_rare(value):
                continue
            if _needs_expanding(value, machine):
                return _EXPAND
            if _involves_wide(value, machine):
                work = _SPLIT
            elif value.op is op.CALL and not machine.convention.plan(signature_of(value)).is_simple:
                work = _SPLIT
    return work


def _expand(function: Function, machine: Machine, is_first: bool) -> None:
    def rewrite(r: Rewriter, value: Value) -> bool:
        if not _needs_expanding(value, machine):
            return False
        r.replace(value, machine.expand(r, value) or expansions.expand(r, value))
        return True

    rewriter = Rewriter(function, machine.convention)
    if is_first:
        machine.start_expanding(rewriter)
    rewriter.run(rewrite)


def _needs_expanding(value: Value, machine: Machine) -> bool:
    if _involves_wide(value, machine):
        return not wide.can_split(value)
    return value.op.is_rare and machine.lacks(value)


def _involves_wide(value: Value, machine: Machine) -> bool:
    word_bits = machine.target.size_type.bits
    if value.type.bits > word_bits and value.type.kind == types.INTEGER:
        return True
    for arg in value.args:
        if arg.type.bits > word_bits and arg.type.kind == types.INTEGER:
            return True
    return False
