"""The conversions that C makes by itself (C17 6.3), and those of assignment (6.5.16.1)."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c.semantics import folding
from tinsmith.lang.c.semantics.basics import INT_RANK
from tinsmith.lang.c.semantics.compatibility import compatible_unqualified
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.spelling import quote, spell_qualifiers
from tinsmith.lang.c.tree.expressions import (
    Address,
    CompoundLiteral,
    Convert,
    Dereference,
    Expression,
    Floating,
    GlobalName,
    Integer,
    LocalName,
    Part,
    Select,
    Sequence,
    String,
)
from tinsmith.lang.c.tree.types import (
    ARRAY,
    ATOMIC,
    BOOL,
    COMPLEX,
    FLOATING,
    FUNCTION,
    INTEGER,
    INVALID,
    OPAQUE,
    POINTER,
    VECTOR,
    VOID,
    Type,
)

# Why a value is being converted. A positive number is that of an argument.
ASSIGNING: Final = 0
INITIALIZING: Final = -1
RETURNING: Final = -2


def whole_object(node: Expression) -> Expression:
    """Return what a member, or a part of a complex number, belongs to."""
    while True:
        if isinstance(node, Select):
            node = node.record
        elif isinstance(node, Part):
            node = node.operand
        else:
            return node


def is_lvalue(node: Expression) -> bool:
    whole = whole_object(node)
    return isinstance(whole, (LocalName, Dereference, GlobalName, CompoundLiteral, String))


def not_lvalue(node: Expression) -> Expression:
    """Return a value as the result of an operator that had nothing to do."""
    if not is_lvalue(node) and not isinstance(node, Select):
        return node
    if node.type.is_scalar():
        return Convert(node.type.plain, node.position, node)
    return Sequence(node.position, [], node)


def address(c: Checker, type: Type, position: int, operand: Expression) -> Expression:
    """Return an object's address. That of `((T *)0)->member` is a constant, as offsetof needs."""
    node, offset = operand, 0
    while isinstance(node, Select):
        offset += node.member.offset
        node = node.record
    if isinstance(node, Dereference) and isinstance(node.pointer, Integer):
        return folding.number(type, node.pointer.value + offset, position)
    if isinstance(node, LocalName) and node.local.is_register:
        return c.error(position, f"address of register variable '{node.local.text()}' requested")
    return Address(type, position, operand)


def decay(c: Checker, node: Expression) -> Expression:
    """Return an operand as it is used: arrays and functions become pointers. Void stays."""
    type = node.type
    kind = type.kind
    if kind <= POINTER:
        return node
    if kind == ARRAY:
        return address(c, c.types.pointer_to(type.base), node.position, node)
    if kind == FUNCTION:
        return Address(c.types.pointer_to(type.plain), node.position, node)
    if kind == OPAQUE:
        return refuse_opaque(c, type, node.position)
    if type.size < 0 and kind != VOID:
        return c.error(node.position, f"invalid use of undefined type {quote(type)}")
    return node


def value_of(c: Checker, node: Expression) -> Expression:
    if node.type.kind <= POINTER:
        return node
    if node.type.kind == VOID:
        return c.error(node.position, "void value not ignored as it ought to be")
    return decay(c, node)


def refuse_opaque(c: Checker, type: Type, position: int) -> Expression:
    return c.error(position, f"values of type {quote(type.plain)} are not supported")


def condition(c: Checker, node: Expression) -> Expression:
    node = value_of(c, node)
    if POINTER < node.type.kind < INVALID:
        keyword = "vector" if node.type.tag is None else node.type.tag.keyword
        return c.error(node.position, f"used {keyword} type value where scalar is required")
    return node


def convert(node: Expression, type: Type) -> Expression:
    """Convert a value between two types that are known to allow it."""
    target = type.plain
    if node.type.plain is target:
        return node
    return folding.conversion(node, target) or Convert(target, node.position, node)


def promoted_type(c: Checker, type: Type) -> Type:
    """Return a plain type after the integer promotions."""
    type = type.plain
    if type.kind > INTEGER:
        return type
    if type.bits < 32:
        return c.types.signed_int
    if type.bits == 32 and type.size > 4:
        return c.types.ranked(INT_RANK, type.is_signed)
    return type if type.tag is None else type.base


def promote(c: Checker, node: Expression) -> Expression:
    return convert(node, promoted_type(c, node.type))


def promote_argument(c: Checker, node: Expression) -> Expression:
    return convert(node, argument_type(c, node.type))


def argument_type(c: Checker, type: Type) -> Type:
    if type.size > 8 and type.kind == INTEGER and 32 < type.bits <= 64:  # a bit-field of __int128
        return c.types.sized(8, type.is_signed)
    return c.types.double if type.plain is c.types.single else promoted_type(c, type)


def common_type(c: Checker, first: Type, second: Type) -> Type:
    """The usual arithmetic conversions."""
    if first.kind == COMPLEX or second.kind == COMPLEX:
        one = first.base if first.kind == COMPLEX else promoted_type(c, first)
        other = second.base if second.kind == COMPLEX else promoted_type(c, second)
        part = _wider(c, one, other)
        return c.types.complex_of(part.base if part.is_bit_field() else part)
    return _wider(c, promoted_type(c, first), promoted_type(c, second))


def _wider(c: Checker, first: Type, second: Type) -> Type:
    if first is second:
        return first
    if first.kind != second.kind:
        return first if first.kind == FLOATING else second
    if first.bits != second.bits:
        return first if first.bits > second.bits else second
    higher = first if first.rank > second.rank else second
    if first.kind == FLOATING and first.rank == second.rank:  # _Float64, double, then _Float32x
        return first if first.name[-1].isdigit() or second.name.endswith("x") else second
    if first.is_signed == second.is_signed:
        return higher
    if higher.is_bit_field():
        return second if first.is_signed else first
    return c.types.ranked(higher.rank, False)


def is_null(node: Expression) -> bool:
    """Return whether this is a null pointer constant."""
    type = node.type
    if type.kind == POINTER and type.name:
        return True
    if not isinstance(node, Integer) or node.value != 0:
        return False
    return type.kind != POINTER or (type.base.kind == VOID and not type.base.qualifiers)


def coerce(c: Checker, node: Expression, type: Type, purpose: int, callee: str = "") -> Expression:
    """Convert as if by assignment."""
    target = type.plain
    if node.type.plain is target and target.kind <= POINTER:
        return node
    node = value_of(c, node)
    source = node.type.plain
    if source.kind <= COMPLEX and target.kind <= COMPLEX:
        result = convert(node, target)
        if target.kind == INTEGER and isinstance(result, Integer) and not c.unevaluated:
            _check_range(c, node, result)
        return result
    if source.kind == INVALID or target.kind == INVALID:
        return c.invalid(node.position)
    if target.kind == POINTER and is_null(node):
        return convert(node, target)
    if target.kind == POINTER and source.kind == POINTER and not target.name:
        _check_pointers(c, node, type, purpose, callee)
    elif target.kind == POINTER and source.is_integer():
        action = _action(node, type, purpose, callee)
        c.warn(
            node.position, "int-conversion", f"{action} makes pointer from integer without a cast"
        )
    elif target.kind == INTEGER and source.kind == POINTER:
        action = _action(node, type, purpose, callee)
        c.warn(
            node.position, "int-conversion", f"{action} makes integer from pointer without a cast"
        )
    elif target.kind == VECTOR and source.kind == VECTOR and source.size == target.size:
        if source is not target and not (c.types.is_mask(source) or c.types.is_mask(target)):
            return _refuse(c, node, type, purpose, callee)
    elif source is not target and not (target.kind == BOOL and source.kind == POINTER):
        return _refuse(c, node, type, purpose, callee)
    return convert(node, target)


def _check_range(c: Checker, node: Expression, result: Integer) -> None:
    type = result.type
    if isinstance(node, Integer):
        if node.value == result.value or -(1 << (type.bits - 1)) <= node.value < 1 << type.bits:
            return
        kind = "overflow in" if type.is_signed else "unsigned"
        change = f"changes value from '{node.value}' to '{result.value}'"
    elif isinstance(node, Floating):
        if node.value.truncate() == result.value:
            return
        kind, change = "overflow in", f"changes value to '{result.value}'"
    else:
        return
    message = f"{kind} conversion from {quote(node.type)} to {quote(type)} {change}"
    c.warn(node.position, "overflow", message)


def _check_pointers(c: Checker, node: Expression, type: Type, purpose: int, callee: str) -> None:
    source, target = node.type.base, type.base
    position = node.position
    is_void = source.kind == VOID or target.kind == VOID
    is_atomic_alike = not (source.qualifiers ^ target.qualifiers) & ATOMIC
    agrees = is_void or (is_atomic_alike and compatible_unqualified(source, target))
    if not agrees and not (is_atomic_alike and _differ_in_sign(source, target)):
        message = f"{_action(node, type, purpose, callee)} has an incompatible pointer type"
        c.warn(position, "incompatible-pointer-types", message)
        return
    lost = source.qualifiers & ~target.qualifiers & ~ATOMIC
    if lost and source.kind != FUNCTION:
        name = "discarded-array-qualifiers" if source.kind == ARRAY else "discarded-qualifiers"
        what = f"discards '{spell_qualifiers(lost)}' qualifier from pointer target type"
        c.warn(position, name, f"{_action(node, type, purpose, callee)} {what}")
    elif not agrees and c.diagnostics.policy.enabled.get("pointer-sign", False):
        action = _action(node, type, purpose, callee)
        c.warn(position, "pointer-sign", f"pointer targets in {action} differ in signedness")


def _differ_in_sign(first: Type, second: Type) -> bool:
    if first.kind != INTEGER or second.kind != INTEGER or first.rank != second.rank:
        return False
    return first.tag is None or second.tag is None


def _action(node: Expression, type: Type, purpose: int, callee: str) -> str:
    source, target = quote(node.type), quote(type)
    if purpose == ASSIGNING:
        return f"assignment to {target} from {source}"
    if purpose == INITIALIZING:
        return f"initialization of {target} from {source}"
    if purpose == RETURNING:
        return f"returning {source} from a function with return type {target}"
    return f"passing argument {purpose} of '{callee}' ({source} as {target})"


def _refuse(c: Checker, node: Expression, type: Type, purpose: int, callee: str) -> Expression:
    if type.kind == OPAQUE:
        return refuse_opaque(c, type, node.position)
    source, target = quote(node.type), quote(type)
    hint = ""
    if type.kind == POINTER and compatible_unqualified(type.base, node.type):
        hint = "take its address with '&'"
    elif node.type.kind == POINTER and compatible_unqualified(node.type.base, type):
        hint = "dereference it with '*'"
    elif type.kind == VECTOR and node.type.kind == VECTOR and type.size == node.type.size:
        hint = "a cast keeps the bits, and __builtin_convertvector the values"
    if purpose == ASSIGNING:
        message = f"incompatible types when assigning to type {target} from type {source}"
    elif purpose == INITIALIZING:
        message = f"incompatible types when initializing type {target} using type {source}"
    elif purpose == RETURNING:
        message = f"incompatible types when returning type {source} but {target} was expected"
    else:
        message = f"incompatible type for argument {purpose} of '{callee}'"
        message += f": expected {target} but the argument is of type {source}"
    return c.error(node.position, message, hint)
