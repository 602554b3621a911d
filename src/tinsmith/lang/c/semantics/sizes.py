"""`sizeof` and `_Alignof`."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tree.expressions import (
    Address,
    Binary,
    Expression,
    GlobalName,
    Integer,
    LocalName,
    Select,
    Sequence,
)
from tinsmith.lang.c.tree.types import FUNCTION, INVALID, VOID, Type, preferred_align


def size_of(c: Checker, type: Type, position: int) -> Expression:
    """As in GNU C, void and functions have a size of 1."""
    size_type = c.types.size
    if type.kind == INVALID:
        return c.invalid(position)
    if type.size >= 0:
        return Integer(size_type, position, type.size)
    if type.kind == VOID or type.kind == FUNCTION:
        return Integer(size_type, position, 1)
    if not type.has_variable_size:
        return _incomplete(c, "sizeof", type, position)
    length: Expression = Integer(size_type, position, max(type.length, 1))
    if type.bound is not None:
        length = c.reach(type.bound, position)
    return Binary(size_type, position, tokens.STAR, size_of(c, type.base, position), length)


def size_of_expression(c: Checker, operand: Expression, position: int) -> Expression:
    if isinstance(operand, Select) and operand.member.bits >= 0:
        return c.error(operand.position, "'sizeof' applied to a bit-field")
    if isinstance(operand, LocalName) and operand.local.was_array:
        message = f"'sizeof' on array function parameter '{operand.local.text()}'"
        c.warn(
            position,
            "sizeof-array-argument",
            f"{message} will return size of {quote(operand.type)}",
        )
    size = size_of(c, operand.type, position)
    if not operand.type.has_variable_size:
        return size
    return Sequence(position, [Address(c.types.void_pointer, position, operand)], size)


def align_of(c: Checker, type: Type, position: int, is_preferred: bool = False) -> Expression:
    if not type.is_complete() and type.kind != VOID and type.kind != FUNCTION:
        return _incomplete(c, "_Alignof", type, position)
    return Integer(c.types.size, position, preferred_align(type) if is_preferred else type.align)


def align_of_expression(c: Checker, operand: Expression, position: int) -> Expression:
    if isinstance(operand, Select):
        if operand.member.bits >= 0:
            return c.error(operand.position, "'_Alignof' applied to a bit-field")
        align = operand.member.align
    elif isinstance(operand, LocalName):
        align = operand.local.align
    elif isinstance(operand, GlobalName):
        align = operand.entity.alignment()
    else:
        return align_of(c, operand.type, position, True)
    return Integer(c.types.size, position, align)


def _incomplete(c: Checker, operator: str, type: Type, position: int) -> Expression:
    return c.error(
        position, f"invalid application of '{operator}' to incomplete type {quote(type)}"
    )
