"""Arithmetic on constants, in the target's formats. None means that it cannot be folded."""

from __future__ import annotations

from typing import Final

from tinsmith import cg
from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tree.expressions import Expression, Floating, Integer, Pair
from tinsmith.lang.c.tree.types import BOOL, COMPLEX, FLOATING, INTEGER, POINTER, Type

FALSE: Final = 0
TRUE: Final = 1
UNDECIDED: Final = -1


def is_number(expression: Expression) -> bool:
    if isinstance(expression, Pair):
        return is_number(expression.real) and is_number(expression.imaginary)
    return isinstance(expression, (Integer, Floating))


def truth(expression: Expression) -> int:
    if isinstance(expression, Integer):
        return TRUE if expression.value else FALSE
    if isinstance(expression, Floating):
        return FALSE if expression.value.is_zero else TRUE
    if isinstance(expression, Pair) and is_number(expression):
        return truth(expression.real) | truth(expression.imaginary)
    return UNDECIDED


def number(type: Type, value: int, position: int) -> Expression:
    """Return a whole number as a constant of any scalar type."""
    if type.kind == FLOATING:
        return Floating(type, position, cg.Float.from_int(type.machine, value))
    if type.kind == COMPLEX:
        real = number(type.base, value, position)
        return Pair(type, position, real, number(type.base, 0, position))
    if type.kind == BOOL:
        return Integer(type, position, 1 if value else 0)
    return Integer(type, position, type.wrap(value))


def conversion(operand: Expression, type: Type) -> Expression | None:
    position = operand.position
    if type.kind > POINTER:
        return None
    if isinstance(operand, Integer):
        value, source = operand.value, operand.type
        if source.kind == POINTER and value >> (source.bits - 1):  # as in gcc, it has a sign
            value -= 1 << source.bits
        return number(type, value, position)
    if not is_number(operand):
        return None
    if type.kind == BOOL:
        return Integer(type, position, truth(operand))
    if type.kind == COMPLEX:
        real, imaginary = _parts(operand)
        return _pair(type, position, conversion(real, type.base), conversion(imaginary, type.base))
    if isinstance(operand, Pair):
        return conversion(operand.real, type)
    assert isinstance(operand, Floating)
    if type.kind == FLOATING:
        return Floating(type, position, operand.value.convert(type.machine))
    return Integer(type, position, _saturate(operand.value, type))


def _saturate(value: cg.Float, type: Type) -> int:
    """C leaves a value out of range undefined; this is what gcc folds it to."""
    highest: int = (1 << (type.bits - 1 if type.is_signed else type.bits)) - 1
    lowest = -highest - 1 if type.is_signed else 0
    whole = value.truncate()
    if whole is None:
        return 0 if value.is_nan else lowest if value.is_negative else highest
    return max(lowest, min(whole, highest))


def unary(c: Checker, operator: int, position: int, operand: Expression) -> Expression | None:
    type = operand.type.plain
    if not is_number(operand):
        return None
    if operator == tokens.BANG:
        return c.integer(1 - truth(operand), position)
    if isinstance(operand, Integer):
        if operator == tokens.TILDE:
            return Integer(type, position, type.wrap(~operand.value))
        return _checked(c, type, position, -operand.value)
    if isinstance(operand, Floating):
        return Floating(type, position, operand.value.neg())
    real, imaginary = _parts(operand)
    first = real if operator == tokens.TILDE else unary(c, tokens.MINUS, position, real)
    return _pair(type, position, first, unary(c, tokens.MINUS, position, imaginary))


def binary(
    c: Checker, operator: int, type: Type, position: int, left: Expression, right: Expression
) -> Expression | None:
    if type.kind == INTEGER:
        if isinstance(left, Integer) and isinstance(right, Integer):
            return _integers(c, operator, type, position, left.value, right.value)
        return None
    if isinstance(left, Floating) and isinstance(right, Floating):
        return Floating(type, position, _floats(operator, left.value, right.value))
    if type.kind == COMPLEX and is_number(left) and is_number(right):
        return _complexes(c, operator, type, position, left, right)
    return None


def _checked(c: Checker, type: Type, position: int, exact: int) -> Expression:
    value = type.wrap(exact)
    if value != exact and type.is_signed and not c.unevaluated:
        message = f"integer overflow in expression of type {quote(type)} results in '{value}'"
        c.warn(position, "overflow", message)
    return Integer(type, position, value)


def _integers(
    c: Checker, operator: int, type: Type, position: int, left: int, right: int
) -> Expression | None:
    if operator == tokens.PLUS:
        return _checked(c, type, position, left + right)
    if operator == tokens.MINUS:
        return _checked(c, type, position, left - right)
    if operator == tokens.STAR:
        return _checked(c, type, position, left * right)
    if operator == tokens.SLASH or operator == tokens.PERCENT:
        if right == 0:
            return None
        quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
        exact = quotient if operator == tokens.SLASH else left - quotient * right
        return _checked(c, type, position, exact)
    if operator == tokens.AMPERSAND:
        return Integer(type, position, left & right)
    if operator == tokens.PIPE:
        return Integer(type, position, left | right)
    if operator == tokens.CARET:
        return Integer(type, position, left ^ right)
    if right < 0:
        return None
    count = min(right, type.bits)
    shifted = left << count if operator == tokens.SHIFT_LEFT else left >> count
    return Integer(type, position, type.wrap(shifted))


def _floats(operator: int, left: cg.Float, right: cg.Float) -> cg.Float:
    if operator == tokens.PLUS:
        return left.add(right)
    if operator == tokens.MINUS:
        return left.sub(right)
    return left.mul(right) if operator == tokens.STAR else left.div(right)


def _parts(operand: Expression) -> tuple[Expression, Expression]:
    if isinstance(operand, Pair):
        return operand.real, operand.imaginary
    return operand, number(operand.type.plain, 0, operand.position)


def _pair(
    type: Type, position: int, real: Expression | None, imaginary: Expression | None
) -> Expression | None:
    return None if real is None or imaginary is None else Pair(type, position, real, imaginary)


def _complexes(
    c: Checker, operator: int, type: Type, position: int, left: Expression, right: Expression
) -> Expression | None:
    """A real operand has no imaginary part at all, rather than one of zero (C17 G.5)."""
    part = type.base
    a, b = _parts(left)
    x, y = _parts(right)
    scales = operator == tokens.STAR or operator == tokens.SLASH
    imaginary: Expression | None
    if not isinstance(right, Pair):
        imaginary = binary(c, operator, part, position, b, x) if scales else b
    elif not isinstance(left, Pair):
        if operator == tokens.STAR:
            imaginary = binary(c, operator, part, position, a, y)
        else:
            imaginary = y if operator == tokens.PLUS else unary(c, operator, position, y)
    elif scales:
        return _complex_product(type, position, operator == tokens.SLASH, left, right)
    else:
        imaginary = binary(c, operator, part, position, b, y)
    return _pair(type, position, binary(c, operator, part, position, a, x), imaginary)


def _complex_product(
    type: Type, position: int, divides: bool, left: Pair, right: Pair
) -> Expression | None:
    """Multiply or divide exactly, and round once. Infinities are left to run time."""
    ratios: list[tuple[int, int]] = []
    parts = [left.real, left.imaginary, right.real, right.imaginary]
    for part in parts:
        if isinstance(part, Integer):
            ratios.append((part.value, 1))
        elif isinstance(part, Floating) and part.value.is_finite:
            ratios.append(part.value.as_ratio())
        else:
            return None
    scale = max([denominator for _, denominator in ratios])
    a, b, x, y = [numerator * (scale // denominator) for numerator, denominator in ratios]
    real, imaginary, divisor = a * x - b * y, a * y + b * x, scale * scale
    if divides:
        real, imaginary, divisor = a * x + b * y, b * x - a * y, x * x + y * y
    if divisor == 0:
        return None
    first = _ratio(type.base, position, real, divisor)
    second = _ratio(type.base, position, imaginary, divisor)
    p, q, r, s = [isinstance(part, Floating) and part.value.is_negative for part in parts]
    if divides:
        s = not s
    # A sum is a negative zero when both of its terms are.
    if isinstance(first, Floating) and real == 0 and p != r and q == s:
        first = Floating(type.base, position, first.value.neg())
    if isinstance(second, Floating) and imaginary == 0 and p != s and q != r:
        second = Floating(type.base, position, second.value.neg())
    return Pair(type, position, first, second)


def _ratio(type: Type, position: int, numerator: int, denominator: int) -> Expression:
    if type.kind == FLOATING:
        return Floating(type, position, cg.Float.from_ratio(type.machine, numerator, denominator))
    return number(type, abs(numerator) // denominator * (-1 if numerator < 0 else 1), position)


def comparison(
    c: Checker, operator: int, position: int, left: Expression, right: Expression
) -> Expression | None:
    if not is_number(right) or not is_number(left):
        return None
    return c.integer(1 if holds(operator, _order(left, right)) else 0, position)


def _order(left: Expression, right: Expression) -> int | None:
    """Return -1, 0 or 1, or None where the two differ and neither is less."""
    if isinstance(left, Integer) and isinstance(right, Integer):
        return -1 if left.value < right.value else 1 if left.value > right.value else 0
    if isinstance(left, Floating) and isinstance(right, Floating):
        return left.value.compare(right.value)
    a, b = _parts(left)
    x, y = _parts(right)
    return 0 if _order(a, x) == 0 and _order(b, y) == 0 else None


def holds(operator: int, order: int | None) -> bool:
    if order is None:
        return operator == tokens.BANG_EQUAL
    if order == 0:
        return operator in (tokens.EQUAL_EQUAL, tokens.LESS_EQUAL, tokens.GREATER_EQUAL)
    if order < 0:
        return operator in (tokens.BANG_EQUAL, tokens.LESS_EQUAL, tokens.LESS)
    return operator in (tokens.BANG_EQUAL, tokens.GREATER_EQUAL, tokens.GREATER)
