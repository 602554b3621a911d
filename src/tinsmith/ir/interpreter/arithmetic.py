"""The opcodes that compute a value from their operands alone."""

from __future__ import annotations

from math import isqrt
from typing import Final, cast

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import Value
from tinsmith.ir.interpreter.memory import Fault
from tinsmith.ir.opcodes import Opcode

_FAMILIES: Final = (
    *(op.INTEGER_BINARY, op.INTEGER_UNARY, op.INTEGER_COMPARE, op.CONVERSION, op.LANES),
    *(op.FLOAT_BINARY, op.FLOAT_UNARY, op.FLOAT_COMPARE),
)


def is_arithmetic(opcode: Opcode) -> bool:
    return opcode.family in _FAMILIES or opcode is op.FMA or opcode is op.SELECT


def normal(type: Type, word: Type, bits: int) -> int:
    """Return the value that has these low bits."""
    if type.kind == types.FLOAT or type.kind == types.VECTOR:
        return bits & ((1 << type.bits) - 1)
    return folding.wrap(type.bits or word.bits, bits)


def lanes_of(vector: Type, bits: int) -> list[int]:
    lane = vector.lane()
    return [normal(lane, lane, bits >> index * lane.bits) for index in range(vector.count)]


def from_lanes(vector: Type, lanes: list[int]) -> int:
    width = vector.lane().bits
    return sum(folding.unsigned(width, lane) << index * width for index, lane in enumerate(lanes))


def compute(value: Value, args: list[int], word: Type) -> int:
    opcode, source, result = value.op, value.args[0].type, value.type
    if opcode is op.BITCAST:
        return normal(result, word, args[0])
    if opcode is op.SELECT:
        mask = -args[0] if source is types.I1 else args[0]
        return args[1] & mask | args[2] & ~mask
    if opcode.family == op.LANES:
        return _move_lanes(value, args)
    if source.kind != types.VECTOR:
        return _scalar(opcode, word if source is types.PTR else source, result, args)
    columns = zip(*[lanes_of(source, arg) for arg in args], strict=True)
    lanes = [_scalar(opcode, source.lane(), result.lane(), list(column)) for column in columns]
    if opcode.family == op.INTEGER_COMPARE or opcode.family == op.FLOAT_COMPARE:
        lanes = [-holds for holds in lanes]
    return from_lanes(result, lanes)


def _move_lanes(value: Value, args: list[int]) -> int:
    if value.op is op.SPLAT:
        return from_lanes(value.type, args * value.type.count)
    source = value.args[0].type
    lanes = lanes_of(source, args[0])
    if value.op is op.EXTRACT:
        return lanes[value.imm]
    if value.op is op.INSERT:
        lanes[value.imm] = args[1]
        return from_lanes(source, lanes)
    lanes += lanes_of(source, args[1])
    return from_lanes(value.type, [lanes[index] for index in cast(tuple[int, ...], value.aux)])


def _scalar(opcode: Opcode, source: Type, result: Type, args: list[int]) -> int:
    if opcode.family == op.CONVERSION:
        converted = folding.conversion(opcode, source, result, args[0])
        if converted is None:
            raise Fault(f"{Float(source, args[0]).to_float()} is out of range for {result.name}")
        return converted
    if opcode.family == op.INTEGER_BINARY:
        number = folding.integer_binary(opcode, source.bits, args[0], args[1])
        if number is None:
            raise Fault("the quotient overflows" if args[1] else "division by zero")
        return number
    if opcode.family == op.INTEGER_UNARY:
        return folding.integer_unary(opcode, source.bits, args[0])
    if opcode.family == op.INTEGER_COMPARE:
        return int(folding.integer_compare(opcode, source.bits, args[0], args[1]))
    numbers = [Float(source, arg) for arg in args]
    if opcode.family == op.FLOAT_COMPARE:
        return int(folding.float_compare(opcode, *numbers))
    if opcode is op.FMA:
        return _fma(*numbers).bits
    if opcode.family == op.FLOAT_BINARY:
        return _float_binary(opcode, *numbers).bits
    return _float_unary(opcode, *numbers).bits


def _float_binary(opcode: Opcode, a: Float, b: Float) -> Float:
    if opcode is op.COPYSIGN:
        return _signed(a, b.is_negative)
    if opcode is op.FMIN:
        return b if a.is_nan or b.compare(a) == -1 else a
    if opcode is op.FMAX:
        return b if a.is_nan or b.compare(a) == 1 else a
    return folding.float_binary(opcode, a, b)


def _float_unary(opcode: Opcode, a: Float) -> Float:
    if opcode is op.FNEG:
        return a.neg()
    if opcode is op.FABS:
        return a.abs()
    if a.is_nan or (opcode is op.SQRT and a.is_negative and not a.is_zero):
        return Float.nan(a.type)
    if a.is_infinite or a.is_zero:
        return a
    return _sqrt(a) if opcode is op.SQRT else _round(opcode, a)


def _signed(a: Float, is_negative: bool) -> Float:
    return a.abs().neg() if is_negative else a.abs()


def _round(opcode: Opcode, a: Float) -> Float:
    numerator, denominator = a.as_ratio()
    below, rest = divmod(numerator, denominator)
    if opcode is op.ROUNDEVEN:
        goes_up = 2 * rest > denominator or (2 * rest == denominator and below % 2 == 1)
    else:
        goes_up = rest != 0 and (opcode is op.CEIL or (opcode is op.FTRUNC and a.is_negative))
    return _signed(Float.from_int(a.type, below + goes_up), a.is_negative)


def _sqrt(a: Float) -> Float:
    """An inexact root is taken as half a unit past its many bits, which rounds the same way."""
    numerator, denominator = a.as_ratio()
    extra = a.type.precision + 2
    square = numerator * denominator << 2 * extra
    root = isqrt(square)
    return Float.from_ratio(a.type, 2 * root + (root * root != square), denominator << extra + 1)


def _fma(a: Float, b: Float, c: Float) -> Float:
    if not (a.is_finite and b.is_finite) or a.is_zero or b.is_zero:
        return a.mul(b).add(c)  # the product is exact
    if not c.is_finite:
        return c
    (an, ad), (bn, bd), (cn, cd) = a.as_ratio(), b.as_ratio(), c.as_ratio()
    return Float.from_ratio(a.type, an * bn * cd + cn * ad * bd, ad * bd * cd)
