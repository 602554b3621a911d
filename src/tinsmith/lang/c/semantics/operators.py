"""The operators that compute a value: unary, binary, logical, conditional and comma."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics import constants, folding, vectors
from tinsmith.lang.c.semantics.compatibility import compatible_unqualified, composite
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.conversions import (
    common_type,
    condition,
    convert,
    decay,
    is_null,
    not_lvalue,
    promote,
    value_of,
)
from tinsmith.lang.c.semantics.folding import FALSE, TRUE, UNDECIDED
from tinsmith.lang.c.semantics.sizes import size_of
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tree.expressions import (
    Assign,
    Binary,
    Compare,
    Conditional,
    Expression,
    Integer,
    Logical,
    Offset,
    Pair,
    Part,
    Sequence,
    Unary,
)
from tinsmith.lang.c.tree.types import (
    ATOMIC,
    COMPLEX,
    FUNCTION,
    INTEGER,
    INVALID,
    POINTER,
    VECTOR,
    VOID,
    Type,
    qualified,
)

_SPELLINGS: Final = "* / % + - << >> & ^ | < > <= >= == != && ||"  # from tokens.STAR on


def unary(c: Checker, operator: int, position: int, operand: Expression) -> Expression:
    """`+`, `-`, `~` or `!`. As in GNU C, `~` conjugates a complex number."""
    operand = value_of(c, operand)
    type = operand.type
    if operator == tokens.BANG:
        is_allowed, name = type.is_scalar(), "unary exclamation mark"
    elif operator == tokens.TILDE:
        is_allowed, name = type.lane().is_integer() or type.kind == COMPLEX, "bit-complement"
    else:
        is_allowed = type.lane().is_arithmetic()
        name = "unary plus" if operator == tokens.PLUS else "unary minus"
    if type.kind == INVALID:
        return operand
    if not is_allowed:
        return c.error(position, f"wrong type argument to {name}")
    if operator == tokens.BANG:
        type = c.types.signed_int
    else:
        operand = promote(c, operand)
        type = operand.type.plain
    if operator == tokens.PLUS:
        return not_lvalue(operand)
    return folding.unary(c, operator, position, operand) or Unary(type, position, operator, operand)


def part(c: Checker, position: int, operand: Expression, is_imaginary: bool) -> Expression:
    """`__real__` or `__imag__`."""
    type = operand.type
    if type.kind == INVALID:
        return operand
    if not type.is_arithmetic():
        return c.error(
            position, f"wrong type argument to {'__imag__' if is_imaginary else '__real__'}"
        )
    if type.kind != COMPLEX:
        if not is_imaginary:
            return operand
        zero = folding.number(type.plain, 0, position)
        return zero if folding.is_number(operand) else Sequence(position, [operand], zero)
    if isinstance(operand, Pair) and folding.is_number(operand):
        return operand.imaginary if is_imaginary else operand.real
    if type.qualifiers & ATOMIC:
        return Part(type.base, position, not_lvalue(operand), is_imaginary)
    return Part(qualified(type.base, type.qualifiers), position, operand, is_imaginary)


def binary(
    c: Checker, operator: int, position: int, left: Expression, right: Expression
) -> Expression:
    if operator >= tokens.AND_AND:
        return _logical(c, operator == tokens.AND_AND, position, left, right)
    left, right = value_of(c, left), value_of(c, right)
    first, second = left.type, right.type
    if first.kind == INVALID or second.kind == INVALID:
        return c.invalid(position)
    if first.kind == VECTOR or second.kind == VECTOR:
        result = vectors.binary(c, operator, position, left, right)
        return result or _invalid_operands(c, operator, position, first, second)
    if operator >= tokens.LESS:
        return _compare(c, operator, position, left, right)
    if first.kind <= INTEGER and second.kind <= INTEGER:
        if operator == tokens.SHIFT_LEFT or operator == tokens.SHIFT_RIGHT:
            return _shift(c, operator, position, promote(c, left), right)
        return _arithmetic(c, operator, position, left, right)
    if operator <= tokens.MINUS and operator != tokens.PERCENT:
        if first.kind <= COMPLEX and second.kind <= COMPLEX:
            return _arithmetic(c, operator, position, left, right)
        if operator >= tokens.PLUS and first.kind == POINTER and second.kind <= INTEGER:
            return offset(c, position, left, right, operator == tokens.MINUS)
        if operator == tokens.PLUS and first.kind <= INTEGER and second.kind == POINTER:
            return offset(c, position, right, left, False)
        if operator == tokens.MINUS and first.kind == POINTER and second.kind == POINTER:
            if compatible_unqualified(first.base, second.base):
                return _difference(c, position, left, right)
    return _invalid_operands(c, operator, position, first, second)


def _invalid_operands(
    c: Checker, operator: int, position: int, first: Type, second: Type
) -> Expression:
    spelling = _SPELLINGS.split()[operator - tokens.STAR]
    have = f"have {quote(first)} and {quote(second)}"
    return c.error(position, f"invalid operands to binary {spelling} ({have})")


def _arithmetic(
    c: Checker, operator: int, position: int, left: Expression, right: Expression
) -> Expression:
    type = common_type(c, left.type, right.type)
    divides = operator == tokens.SLASH or operator == tokens.PERCENT
    if divides and isinstance(right, Integer) and right.value == 0 and not c.unevaluated:
        c.warn(position, "div-by-zero", "division by zero")
    if type.kind == COMPLEX:
        left = convert(left, type if left.type.kind == COMPLEX or divides else type.base)
        right = convert(right, type if right.type.kind == COMPLEX else type.base)
    else:
        left, right = convert(left, type), convert(right, type)
    folded = folding.binary(c, operator, type, position, left, right)
    return folded or Binary(type, position, operator, left, right)


def _shift(
    c: Checker, operator: int, position: int, left: Expression, right: Expression
) -> Expression:
    type = left.type.plain
    if isinstance(right, Integer) and not 0 <= right.value < type.bits and not c.unevaluated:
        side = "left" if operator == tokens.SHIFT_LEFT else "right"
        if right.value < 0:
            c.warn(position, "shift-count-negative", f"{side} shift count is negative")
        else:
            c.warn(position, "shift-count-overflow", f"{side} shift count >= width of type")
    right = convert(right, type)
    folded = folding.binary(c, operator, type, position, left, right)
    return folded or Binary(type, position, operator, left, right)


def _is_steppable(c: Checker, target: Type, position: int) -> bool:
    if target.is_complete() or target.kind == VOID or target.kind == FUNCTION:
        return True
    c.error(position, f"arithmetic on a pointer to the incomplete type {quote(target)}")
    return False


def offset(
    c: Checker, position: int, pointer: Expression, index: Expression, is_backward: bool
) -> Expression:
    type = pointer.type.plain
    target = type.base
    index = convert(index, c.types.ptrdiff)
    scale = target.size
    if scale < 0:
        if not _is_steppable(c, target, position):
            return c.invalid(position)
        size = convert(size_of(c, target, position), c.types.ptrdiff)
        index, scale = _arithmetic(c, tokens.STAR, position, index, size), 1
    if is_backward:
        scale = -scale
    if isinstance(pointer, Integer) and isinstance(index, Integer):
        return folding.number(type, pointer.value + index.value * scale, position)
    return Offset(type, position, pointer, index, scale)


def _difference(c: Checker, position: int, left: Expression, right: Expression) -> Expression:
    type, target = c.types.ptrdiff, left.type.base
    if not _is_steppable(c, target, position):
        return c.invalid(position)
    if target.size == 0:
        return c.error(position, "arithmetic on pointer to an empty aggregate")
    apart = constants.distance(left, right)
    if apart is None:
        bytes = _arithmetic(c, tokens.MINUS, position, convert(left, type), convert(right, type))
    else:
        bytes = Integer(type, position, apart)
    size = convert(size_of(c, target, position), type)
    if not isinstance(size, Integer) or size.value & (size.value - 1):
        return _arithmetic(c, tokens.SLASH, position, bytes, size)
    if size.value == 1:
        return bytes
    count = c.integer(size.value.bit_length() - 1, position)
    return _shift(c, tokens.SHIFT_RIGHT, position, bytes, count)


def _compare(
    c: Checker, operator: int, position: int, left: Expression, right: Expression
) -> Expression:
    first, second = left.type, right.type
    is_equality = operator >= tokens.EQUAL_EQUAL
    widest = max(first.kind, second.kind)
    if widest < COMPLEX or (widest == COMPLEX and is_equality):
        type = common_type(c, first, second)
    elif first.kind == POINTER and second.kind == POINTER:
        type = first
        has_void = is_equality and (first.base.kind == VOID or second.base.kind == VOID)
        if not has_void and not compatible_unqualified(first.base, second.base):
            c.warn(position, "", "comparison of distinct pointer types lacks a cast")
    elif widest == POINTER and min(first.kind, second.kind) <= INTEGER:
        type = first if first.kind == POINTER else second
        if not is_null(right if first.kind == POINTER else left):
            c.warn(position, "", "comparison between pointer and integer")
    else:
        return _invalid_operands(c, operator, position, first, second)
    left, right = convert(left, type), convert(right, type)
    folded = folding.comparison(c, operator, position, left, right)
    return folded or Compare(c.types.signed_int, position, operator, left, right)


def _logical(
    c: Checker, is_and: bool, position: int, left: Expression, right: Expression
) -> Expression:
    left, right = condition(c, left), condition(c, right)
    if left.type.kind == INVALID or right.type.kind == INVALID:
        return c.invalid(position)
    known = folding.truth(left)
    if known == (FALSE if is_and else TRUE):
        return c.integer(known, position)
    if known != UNDECIDED and folding.is_number(right):
        return c.integer(folding.truth(right), position)
    if isinstance(left, Logical) and left.is_and == is_and:
        left.operands.append(right)
        return left
    return Logical(c.types.signed_int, position, is_and, [left, right])


def conditional(
    c: Checker, position: int, test: Expression, then: Expression | None, otherwise: Expression
) -> Expression:
    """`test` has been through `condition`. GNU C lets it stand in for a missing `then`."""
    if then is None and (folding.is_number(test) or constants.address_constant(test) is not None):
        then = test
    elif then is None:
        then = c.temporary(test.type.plain, position)
        test = Assign(position, then, test)
    then, otherwise = decay(c, then), decay(c, otherwise)
    type = _conditional_type(c, position, then, otherwise)
    if type.kind == INVALID or test.type.kind == INVALID:
        return c.invalid(position)
    then, otherwise = convert(then, type), convert(otherwise, type)
    known = folding.truth(test)
    if known != UNDECIDED:
        return not_lvalue(then if known == TRUE else otherwise)
    return Conditional(type, position, test, then, otherwise)


def _conditional_type(c: Checker, position: int, then: Expression, otherwise: Expression) -> Type:
    first, second = then.type.plain, otherwise.type.plain
    if first.is_arithmetic() and second.is_arithmetic():
        return common_type(c, first, second)
    if first is second or (first.kind == VECTOR and compatible_unqualified(first, second)):
        return first
    if first.kind == INVALID or second.kind == INVALID:
        return c.types.invalid
    if first.kind == VOID or second.kind == VOID:
        return c.types.void
    if first.kind == POINTER and is_null(otherwise):
        return first
    if second.kind == POINTER and is_null(then):
        return second
    if first.kind == POINTER and second.kind == POINTER:
        one, other = first.base, second.base
        target = c.types.void
        if compatible_unqualified(one, other):
            target = composite(c.types, one, other)
        elif one.kind != VOID and other.kind != VOID:
            c.warn(position, "", "pointer type mismatch in conditional expression")
            return c.types.void_pointer
        return c.types.pointer_to(qualified(target, (one.qualifiers | other.qualifiers) & ~ATOMIC))
    if max(first.kind, second.kind) == POINTER and min(first.kind, second.kind) <= INTEGER:
        c.warn(position, "", "pointer/integer type mismatch in conditional expression")
        return first if first.kind == POINTER else second
    c.error(
        position, f"type mismatch in conditional expression ({quote(first)} and {quote(second)})"
    )
    return c.types.invalid


def sequence(c: Checker, position: int, effects: list[Expression], last: Expression) -> Expression:
    last = decay(c, last)
    return last if last.type.kind == INVALID else Sequence(position, effects, last)
