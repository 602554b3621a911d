"""Checks and emits conversions. Those between vectors go lane by lane."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.cg.context import Context, Operand
from tinsmith.ir import opcodes as op
from tinsmith.ir.builder import Builder
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Value, constant
from tinsmith.ir.opcodes import Opcode

_ROUNDINGS: Final = {"nearest": op.ROUNDEVEN, "zero": op.FTRUNC, "down": op.FLOOR, "up": op.CEIL}


def resize(c: Context, opcode: Opcode, a: Operand, type: Type) -> Value:
    """Widen or narrow an integer or a float. Its own type is allowed, and changes nothing."""
    kind = types.FLOAT if opcode is op.FPEXT or opcode is op.FPTRUNC else types.INTEGER
    x = _source(c, opcode.name, a, kind, type, kind)
    narrows = opcode is op.TRUNC or opcode is op.FPTRUNC
    if type.bits > x.type.bits if narrows else type.bits < x.type.bits:
        _cannot_convert(c, opcode.name, x.type, type)
    return c.ir.convert(opcode, x, type.plain())


def integer_to_float(c: Context, opcode: Opcode, a: Operand, type: Type, rounding: str) -> Value:
    x, signed = _source(c, opcode.name, a, types.INTEGER, type, types.FLOAT), opcode is op.SITOFP
    if x.type.lane().bits < 32:
        x, signed = c.ir.resize(x, _with_lane(x.type, types.I32), signed), True
    if rounding == "nearest":
        return c.ir.convert(op.SITOFP if signed else op.UITOFP, x, type)
    direction = _direction(c, opcode, rounding)
    if type.kind == types.VECTOR:
        c.fail(opcode.name, f"rounding '{rounding}' is not supported for {type.name}")
    return _directed(c.ir, x, signed, type, direction)


def float_to_integer(c: Context, opcode: Opcode, a: Operand, type: Type, rounding: str) -> Value:
    x = _source(c, opcode.name, a, types.FLOAT, type, types.INTEGER)
    if rounding != "zero":
        x = c.ir.float_unary(_direction(c, opcode, rounding), x)
    if type.lane().bits < 32:
        whole = c.ir.convert(op.FPTOSI, x, _with_lane(type, types.I32))
        return c.ir.convert(op.TRUNC, whole, type.plain())
    return c.ir.convert(opcode, x, type.plain())


def bitcast(c: Context, a: Operand, type: Type) -> Value:
    x = c.value("bitcast", a)
    if x.type is not type.plain() and (type.bits != x.type.bits or not type.bits):
        _cannot_convert(c, "bitcast", x.type, type)
    return c.ir.convert(op.BITCAST, x, type.plain())


def pointer_to_integer(c: Context, a: Operand, type: Type) -> Value:
    x = _source(c, "ptrtoint", a, types.POINTER, type, types.INTEGER)
    return c.ir.resize(c.ir.convert(op.BITCAST, x, c.ir.size_type), type.plain(), False)


def integer_to_pointer(c: Context, a: Operand) -> Value:
    return c.ir.convert(op.BITCAST, pointer_sized(c, "inttoptr", a, False), types.PTR)


def pointer_sized(c: Context, operation: str, a: Operand, signed: bool) -> Value:
    """Return an integer of any width as one of a pointer's."""
    if isinstance(a, int):
        return c.number(operation, c.ir.size_type, a)
    x = c.value(operation, a)
    if x.type.kind != types.INTEGER:
        c.fail(operation, f"expected an integer, but got {x.type.name}")
    return c.ir.resize(x, c.ir.size_type, signed and x.type is not types.I1)


def _source(c: Context, operation: str, a: Operand, kind: int, to: Type, to_kind: int) -> Value:
    x = c.value(operation, a)
    if x.type.lane().kind != kind or to.lane().kind != to_kind or x.type.count != to.count:
        _cannot_convert(c, operation, x.type, to)
    return x


def _with_lane(type: Type, lane: Type) -> Type:
    return types.Vector(lane, type.count) if type.kind == types.VECTOR else lane


def _direction(c: Context, opcode: Opcode, rounding: str) -> Opcode:
    if rounding not in _ROUNDINGS:
        hint = "the roundings are " + ", ".join(_ROUNDINGS)
        c.fail(opcode.name, f"there is no rounding '{rounding}'", hint)
    return _ROUNDINGS[rounding]


def _directed(ir: Builder, x: Value, signed: bool, type: Type, direction: Opcode) -> Value:
    """Convert the bits that fit, which is exact, and add one unit if the rest round outward."""
    bits = x.type.bits
    is_negative = ir.compare_with(op.SLT, x, 0) if signed else constant(types.I1, 0)
    magnitude = ir.select(is_negative, ir.unary(op.NEG, x), x)
    excess = ir.binary(
        op.SUB, ir.integer(x.type, bits - type.precision), ir.unary(op.CLZ, magnitude)
    )
    dropped = ir.select(ir.compare_with(op.SGT, excess, 0), excess, ir.integer(x.type, 0))
    unit = ir.binary(op.SHL, ir.integer(x.type, 1), dropped)
    kept = ir.binary(op.AND, magnitude, ir.unary(op.NEG, unit))
    if direction is op.FTRUNC:
        is_outward = constant(types.I1, 0)
    else:
        is_outward = is_negative if direction is op.FLOOR else ir.unary(op.NOT, is_negative)
    steps_out = ir.binary(op.AND, is_outward, ir.compare(op.NE, kept, magnitude))
    step = ir.convert(op.UITOFP, ir.select(steps_out, unit, ir.integer(x.type, 0)), type)
    result = ir.float_binary(op.FADD, ir.convert(op.UITOFP, kept, type), step)
    if type is types.F16:  # the only format that an integer can overflow
        largest = constant(type, Float.infinity(type).bits - 1)
        result = ir.select(is_outward, result, ir.float_binary(op.FMIN, result, largest))
    return ir.select(is_negative, ir.float_unary(op.FNEG, result), result)


def _cannot_convert(c: Context, operation: str, source: Type, result: Type) -> None:
    c.fail(operation, f"cannot convert {source.name} to {result.name}")
