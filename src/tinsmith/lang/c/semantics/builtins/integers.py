"""The builtins that count bits, swap bytes and detect overflow."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics import folding, operators
from tinsmith.lang.c.semantics.basics import INT_RANK
from tinsmith.lang.c.semantics.builtins.invocation import Invocation
from tinsmith.lang.c.semantics.conversions import convert
from tinsmith.lang.c.tree.expressions import Address, Expression, Integer
from tinsmith.lang.c.tree.types import CONST, INTEGER, POINTER, Type

_COUNTS: Final = ("clz", "ctz", "popcount", "parity", "ffs", "clrsb")
_SWAPS: Final = {"bswap16": 2, "bswap32": 4, "bswap64": 8, "bswap128": 16}
_ABSOLUTES: Final = ("abs", "labs", "llabs")
_OPERATIONS: Final = ("add", "sub", "mul")


def _split_rank(name: str) -> tuple[str, int]:
    """Split "clzll" into "clz" and the rank of long long."""
    for extra, suffix in [(2, "ll"), (1, "l")]:
        stem = name.removesuffix(suffix)
        if stem != name and (stem in _COUNTS or stem[1:] in _OPERATIONS):
            return stem, INT_RANK + extra
    return name, INT_RANK


def is_known(name: str) -> bool:
    if name.endswith("_overflow_p"):
        return name.removesuffix("_overflow_p") in _OPERATIONS
    if name.endswith("_overflow"):
        stem = name.removesuffix("_overflow")
        return stem in _OPERATIONS or (stem[:1] in "su" and _split_rank(stem)[0][1:] in _OPERATIONS)
    return name in _SWAPS or name in _ABSOLUTES or _split_rank(name)[0] in _COUNTS


def expand(call: Invocation, name: str) -> Expression:
    if "_overflow" in name:
        return _overflow(call, name) if call.takes(3) else call.invalid()
    if not call.takes(1):
        return call.invalid()
    types = call.c.types
    if name in _SWAPS:
        return _swap(call, call.passed(0, types.sized(_SWAPS[name], False)))
    if name in _ABSOLUTES:
        value = call.once(call.passed(0, types.ranked(INT_RANK + _ABSOLUTES.index(name), True)))
        negated = operators.unary(call.c, tokens.MINUS, call.position, value)
        return call.result(call.choose(call.binary(tokens.LESS, value, 0), negated, value))
    stem, rank = _split_rank(name)
    value = call.passed(0, types.ranked(rank, stem in ("ffs", "clrsb")))
    if stem == "parity":
        return call.binary(tokens.AMPERSAND, _count(call, "popcount", value), 1)
    if stem == "ffs":
        value = call.once(value)
        place = call.binary(tokens.PLUS, _count(call, "ctz", value), 1)
        return call.result(call.choose(value, place, call.c.integer(0, call.position)))
    if stem == "clrsb":
        value = call.once(value)
        sign = call.binary(tokens.SHIFT_RIGHT, value, max(value.type.bits - 1, 0))
        zeros = _count(call, "clz", call.binary(tokens.CARET, value, sign))
        return call.result(call.binary(tokens.MINUS, zeros, 1))
    return _count(call, stem, value)


def _count(call: Invocation, operation: str, value: Expression) -> Expression:
    type = value.type.plain
    if not isinstance(value, Integer):
        return convert(call.intrinsic(type, operation, [value]), call.c.types.signed_int)
    digits = format(value.value & ((1 << type.bits) - 1), f"0{type.bits}b")
    if operation == "popcount":
        return call.c.integer(digits.count("1"), call.position)
    rest = digits.lstrip("0") if operation == "clz" else digits.rstrip("0")
    return call.c.integer(type.bits - len(rest), call.position)


def _swap(call: Invocation, value: Expression) -> Expression:
    type = value.type.plain
    if not isinstance(value, Integer):
        return call.intrinsic(type, "bswap", [value])
    swapped = int.from_bytes(value.value.to_bytes(type.size, "little"), "big")
    return Integer(type, call.position, swapped)


def _overflow(call: Invocation, name: str) -> Expression:
    types = call.c.types
    stem = name[: name.index("_")]
    if stem not in _OPERATIONS:
        signed_stem, rank = _split_rank(stem)
        type = types.ranked(rank, stem[0] == "s")
        operands = [
            call.passed(0, type),
            call.passed(1, type),
            call.passed(2, types.pointer_to(type)),
        ]
        return call.intrinsic(types.boolean, signed_stem[1:] + "_overflow", operands)
    left, right, result = call.value(0), call.value(1), call.value(2)
    for index, operand in enumerate([left, right]):
        if not operand.type.is_integer():
            return call.refuse(index, "an integer")
    if not name.endswith("_p"):
        target = result.type.base
        if result.type.kind != POINTER or not _holds_result(target) or target.qualifiers & CONST:
            return call.refuse(2, "a pointer to a modifiable integer")
        return call.intrinsic(types.boolean, name, [left, right, result])
    type = result.type.plain
    if not _holds_result(type):
        return call.refuse(2, "an integer")
    call.evaluate(result)
    if isinstance(left, Integer) and isinstance(right, Integer):
        a, b = left.value, right.value
        exact = a + b if stem == "add" else a - b if stem == "sub" else a * b
        return call.result(folding.number(types.boolean, type.wrap(exact) - exact, call.position))
    scratch = Address(types.pointer_to(type), call.position, call.c.temporary(type, call.position))
    return call.result(call.intrinsic(types.boolean, stem + "_overflow", [left, right, scratch]))


def _holds_result(type: Type) -> bool:
    return type.kind == INTEGER and type.tag is None
