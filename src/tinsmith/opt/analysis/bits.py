"""What is known of an integer's bits, from the few instructions that lead to it."""

from __future__ import annotations

from typing import Final

from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.opt.values import resolved

_DEPTH: Final = 5
_WIDEST_PHI: Final = 4


def possible_bits(value: Value, depth: int = _DEPTH) -> int:
    """Return the bits that may be set, in signed form: it is negative if the value may be."""
    value = resolved(value)
    opcode, bits, args = value.op, value.type.bits, value.args
    if opcode is op.CONST:
        return value.imm
    if bits == 1:
        return 1
    if depth == 0:
        return -1
    depth -= 1
    if opcode.family == op.INTEGER_BINARY:
        return _of_binary(value, depth)
    if opcode is op.ZEXT:
        return folding.unsigned(args[0].type.bits, possible_bits(args[0], depth))
    if opcode is op.SEXT:
        return -1 if args[0].type.bits == 1 else possible_bits(args[0], depth)
    if opcode is op.TRUNC:
        return folding.wrap(bits, possible_bits(args[0], depth))
    if opcode is op.SELECT:
        return possible_bits(args[1], depth) | possible_bits(args[2], depth)
    if opcode is op.PHI and 0 < len(args) <= _WIDEST_PHI:  # one being built has no operands
        mask = 0
        for arg in args:
            if mask != -1:
                mask |= possible_bits(arg, min(depth, 2))
        return mask
    if opcode is op.CLZ or opcode is op.CTZ or opcode is op.POPCOUNT:
        return folding.wrap(bits, 2 * bits - 1)
    return -1


def _of_binary(value: Value, depth: int) -> int:
    opcode, bits, right = value.op, value.type.bits, value.args[1]
    a = possible_bits(value.args[0], depth)
    if opcode is op.AND:
        return a & possible_bits(right, depth)
    if opcode is op.SHL or opcode is op.LSHR or opcode is op.ASHR:
        if right.op is op.CONST:
            return folding.integer_binary(opcode, bits, a, right.imm) or 0
        return -1 if opcode is op.SHL else _up_to(a, bits)
    if opcode is op.UDIV:
        if right.op is not op.CONST or right.imm == 0:
            return -1  # dividing by zero gives all ones on RISC-V
        return _up_to(folding.unsigned(bits, a) // max(right.imm, 1), bits)
    if opcode is op.UREM:
        return _up_to(right.imm - 1 if right.op is op.CONST and right.imm > 0 else a, bits)
    if a == -1:
        return -1
    b = possible_bits(right, depth)
    if opcode is op.OR or opcode is op.XOR:
        return a | b
    if opcode is op.ADD:
        either = a | b
        return (_up_to(a + b, bits) if either >= 0 else -1) & -(either & -either)
    return _up_to(a * b, bits) if opcode is op.MUL and a >= 0 and b >= 0 else -1


def _up_to(limit: int, bits: int) -> int:
    length = limit.bit_length()
    return (1 << length) - 1 if limit >= 0 and length < bits else -1


def is_nonnegative(value: Value) -> bool:
    return possible_bits(value) >= 0


def signed_width(value: Value) -> int:
    """Return how many bits hold the value as a signed number. It must be wider than an i1."""
    mask, bits = possible_bits(value), value.type.bits
    if mask >= 0:
        return mask.bit_length() + 1
    if value.op is op.SEXT:
        return value.args[0].type.bits
    if value.op is op.CONST:
        return (~value.imm).bit_length() + 1
    if value.op is op.ASHR and value.args[1].op is op.CONST:
        return bits - (value.args[1].imm & (bits - 1))
    if value.op is op.SREM and value.args[1].op is op.CONST and value.args[1].imm != 0:
        return min(value.args[1].imm.bit_length() + 1, bits)
    return bits
