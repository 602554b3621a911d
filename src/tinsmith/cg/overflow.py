"""Arithmetic that notices overflow, and reports it, traps or saturates; and carries."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.cg import arithmetic
from tinsmith.cg.context import Context, Operand
from tinsmith.ir import opcodes as op
from tinsmith.ir.builder import Builder
from tinsmith.ir.function import NO_ARGS, Value
from tinsmith.ir.opcodes import Opcode

_OPERATIONS: Final = {"add": op.ADD, "sub": op.SUB, "mul": op.MUL, "shl": op.SHL, "div": op.SDIV}


def reporting(c: Context, name: str, a: Operand, b: Operand) -> tuple[Value, Value]:
    """Return the wrapped result, and whether it is not the true one."""
    opcode, signed = _parse(c, name)
    x, y = arithmetic.integers(c, name, a, b)
    return _compute(c.ir, opcode, signed, x, y)


def trapping(c: Context, name: str, a: Operand, b: Operand) -> Value:
    ir = c.ir
    result, overflowed = reporting(c, name, a, b)
    if overflowed.type is not types.I1:
        c.fail(name, f"there is no trapping form for {result.type.name}")
    trap, fine = ir.new_block(), ir.new_block()
    ir.branch(overflowed, trap, fine)
    ir.place(trap)
    ir.terminate(op.TRAP, NO_ARGS, [])
    ir.place(fine)
    return result


def saturating(c: Context, name: str, a: Operand, b: Operand) -> Value:
    ir = c.ir
    opcode, signed = _parse(c, name)
    x, y = arithmetic.integers(c, name, a, b)
    result, overflowed = _compute(ir, opcode, signed, x, y)
    if not signed:
        return ir.select(overflowed, ir.integer(x.type, 0 if opcode is op.SUB else -1), result)
    top = x.type.lane().bits - 1
    true_sign = ir.binary(op.XOR, x, y) if opcode is op.MUL or opcode is op.SDIV else x
    limit = ir.binary_with(op.XOR, ir.binary_with(op.ASHR, true_sign, top), (1 << top) - 1)
    return ir.select(overflowed, limit, result)


def with_carry(
    c: Context, name: str, opcode: Opcode, a: Operand, b: Operand, carry: Operand
) -> tuple[Value, Value]:
    x, y = arithmetic.integers(c, name, a, b)
    if x.type.kind != types.INTEGER:
        c.fail(name, f"expected integers, but got {x.type.name}")
    one = c.ir.convert(op.ZEXT, c.typed(name, carry, types.I1), x.type)
    partial, first = _compute(c.ir, opcode, False, x, y)
    result, second = _compute(c.ir, opcode, False, partial, one)
    return result, c.ir.binary(op.OR, first, second)


def _parse(c: Context, name: str) -> tuple[Opcode, bool]:
    opcode = _OPERATIONS.get(name[1:])
    if opcode is None or name[0] not in "su" or name == "udiv":
        hint = "the operations are sadd, uadd, ssub, usub, smul, umul, sshl, ushl and sdiv"
        c.fail(name, "there is no such operation that can overflow", hint)
    return opcode, name[0] == "s"


def _compute(ir: Builder, opcode: Opcode, signed: bool, x: Value, y: Value) -> tuple[Value, Value]:
    top = x.type.lane().bits - 1
    if opcode is op.SDIV:
        is_least, is_minus_one = ir.compare_with(op.EQ, x, 1 << top), ir.compare_with(op.EQ, y, -1)
        overflowed = ir.binary(op.AND, is_least, is_minus_one)
        return ir.binary(opcode, x, ir.select(overflowed, ir.integer(x.type, 1), y)), overflowed
    assumptions, ir.assumptions = ir.assumptions, 0
    result = ir.binary(opcode, x, y)
    ir.assumptions = assumptions
    if opcode is op.SHL:
        return result, ir.compare(op.NE, ir.binary(op.ASHR if signed else op.LSHR, result, y), x)
    if opcode is op.MUL:
        if not signed:
            return result, ir.compare_with(op.NE, ir.binary(op.UMULH, x, y), 0)
        sign = ir.binary_with(op.ASHR, result, top)
        return result, ir.compare(op.NE, ir.binary(op.SMULH, x, y), sign)
    if not signed:
        return result, ir.compare(op.UGT, x, result) if opcode is op.ADD else ir.compare(
            op.ULT, x, y
        )
    other = ir.binary(op.XOR, y, result if opcode is op.ADD else x)
    return result, ir.compare_with(
        op.SLT, ir.binary(op.AND, ir.binary(op.XOR, x, result), other), 0
    )
