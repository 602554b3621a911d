"""Building vectors, and moving their lanes about."""

from __future__ import annotations

from collections.abc import Sequence

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.cg import conversions, places
from tinsmith.cg.context import Context, Operand, Place
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value, constant


def build(c: Context, type: Type, lanes: Sequence[Operand]) -> Value:
    if type.kind != types.VECTOR or len(lanes) != type.count:
        c.fail("vector", f"{len(lanes)} lanes do not make a {type.name}")
    values, bits = [c.typed("vector", lane, type.lane()) for lane in lanes], type.lane().bits
    pattern = 0
    for index, value in enumerate(values):
        if value.op is op.CONST:
            pattern |= folding.unsigned(bits, value.imm) << (index * bits)
    result = constant(type.plain(), pattern)
    for index, value in enumerate(values):
        if value.op is not op.CONST:
            result = c.ir.emit(op.INSERT, result.type, [result, value], index)
    return result


def splat(c: Context, a: Operand, count: int) -> Value:
    x = c.value("splat", a)
    return c.ir.splat(types.Vector(x.type, count), x)


def extract(c: Context, a: Operand, lane: Operand) -> Value:
    x = _vector(c, "extract", a)
    if isinstance(lane, int):
        return c.ir.emit(op.EXTRACT, x.type.lane(), [x], _checked(c, "extract", lane, x.type.count))
    return places.load(c, _lane_in_memory(c, "extract", x, lane)[1])


def insert(c: Context, a: Operand, lane: Operand, b: Operand) -> Value:
    x = _vector(c, "insert", a)
    y = c.typed("insert", b, x.type.lane())
    if isinstance(lane, int):
        return c.ir.emit(op.INSERT, x.type, [x, y], _checked(c, "insert", lane, x.type.count))
    whole, part = _lane_in_memory(c, "insert", x, lane)
    places.store(c, part, y)
    return places.load(c, whole)


def shuffle(c: Context, a: Operand, b: Operand, lanes: Sequence[int]) -> Value:
    x, y = c.pair("shuffle", _vector(c, "shuffle", a), b)
    chosen = tuple([_checked(c, "shuffle", lane, 2 * x.type.count) for lane in lanes])
    return c.ir.emit(op.SHUFFLE, types.Vector(x.type.lane(), len(chosen)), [x, y], 0, chosen)


def _lane_in_memory(c: Context, operation: str, x: Value, lane: Operand) -> tuple[Place, Place]:
    """A lane that is chosen at run time is taken modulo the count."""
    index = c.ir.binary_with(
        op.UREM, conversions.pointer_sized(c, operation, lane, False), x.type.count
    )
    whole = places.local(c, x.type, "", 0, False)
    places.store(c, whole, x)
    address = places.advance(c, operation, whole._base, index, x.type.lane().bits >> 3)
    return whole, Place(x.type.lane(), address, 0, 0)


def _vector(c: Context, operation: str, a: Operand) -> Value:
    x = c.value(operation, a)
    if x.type.kind != types.VECTOR:
        c.fail(operation, f"expected a vector, but got {x.type.name}")
    return x


def _checked(c: Context, operation: str, lane: int, count: int) -> int:
    if not 0 <= lane < count:
        c.fail(operation, f"there is no lane {lane} among {count}")
    return lane
