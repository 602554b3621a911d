"""The two steps of legalising, and the test that lets most functions skip both.

Expanding rewrites operations as simpler ones of the same types. Splitting then takes apart what
does not fit in a register: wide integers, odd vectors, and the aggregates that cross calls.
"""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.backend.legalize import calls, expansions, floats, vectors, wide, words
from tinsmith.backend.legalize.rewriter import Rewriter, is_rare
from tinsmith.backend.machine import AbstractMachine
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Function, Value, signature_of

_EXPAND: Final = 1
_SPLIT: Final = 2


def legalize(function: Function, machine: AbstractMachine, work: int) -> None:
    """Rewrite a function that has no phis, given what `find_work` found in it."""
    is_first = True
    while work & _EXPAND:
        _expand(function, machine, is_first)
        work = find_work(function, machine)
        is_first = False
    if work:
        rewriter = Rewriter(function, machine)
        params = calls.receive(rewriter)
        rewriter.run(lambda r, value: _split(r, value, params))
        if not machine.has_high_multiply and find_work(function, machine) & _EXPAND:
            _expand(function, machine, False)


def find_work(function: Function, machine: AbstractMachine) -> int:
    """Return 0 if the machine can select the function as it is."""
    work = 0 if machine.convention.plan(function.signature).is_simple else _SPLIT
    word_bits = machine.target.register_type.bits
    for block in function.blocks:
        for value in block.values:
            if is_rare(value, word_bits):
                work |= _work_for(value, function, machine)
    return work


def _work_for(value: Value, function: Function, machine: AbstractMachine) -> int:
    opcode, features = value.op, function.symbol.features
    if opcode is op.CALL or opcode is op.TAIL_CALL:
        return 0 if machine.convention.plan(signature_of(value)).is_simple else _SPLIT
    if opcode is op.PARAM or opcode is op.RET or opcode is op.ASM:
        return 0
    word_bits = machine.target.register_type.bits
    is_wide = is_vector = is_odd = in_words = False
    for item in [value] + value.args:
        is_wide = is_wide or (item.type.kind == types.INTEGER and item.type.bits > word_bits)
        is_vector = is_vector or item.type.kind == types.VECTOR
        is_odd = is_odd or vectors.is_odd(item.type)
        in_words = in_words or machine.holds_in_words(item.type)
    if opcode is op.LOAD or opcode is op.STORE or opcode is op.PHI:
        return _SPLIT if is_wide or is_odd or in_words else 0
    if in_words:
        return _EXPAND
    if is_wide:
        return _SPLIT if wide.can_split(value) else _EXPAND
    if opcode is op.BITCAST and not vectors.goes_by_register(value):
        return _EXPAND if is_odd else 0
    if is_vector:
        if machine.lacks(value, features) or (is_odd and not vectors.goes_by_register(value)):
            return _EXPAND
        return _SPLIT if is_odd else 0
    if floats.is_soft(value):
        return 0 if machine.converts(value) else _EXPAND
    return _EXPAND if opcode.is_rare and machine.lacks(value, features) else 0


def _expand(function: Function, machine: AbstractMachine, is_first: bool) -> None:
    def rewrite(r: Rewriter, value: Value) -> bool:
        if _work_for(value, function, machine) != _EXPAND:
            return False
        own = machine.expand(r, value)
        r.replace(value, expansions.expand(r, value) if own is None else own)
        return True

    rewriter = Rewriter(function, machine)
    if is_first:
        machine.start_expanding(rewriter)
    rewriter.run(rewrite)


def _split(r: Rewriter, value: Value, params: calls.Params) -> bool:
    if calls.split(r, value, params) or words.split(r, value):
        return True
    return vectors.split(r, value) or wide.split(r, value)
