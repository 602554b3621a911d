"""The operators that compute with numbers, addresses and strings.

C promotes its operands. Odin does not, and there a literal takes the type of the other operand.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, Final

from tinsmith.debugger import odin_values, values
from tinsmith.debugger.odin_values import Selector
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.values import INT, LONG, Value, pointer_to, size_of
from tinsmith.debuginfo.model import Type
from tinsmith.ir.floats import Float

_COMPARISONS: Final[dict[str, Callable[[Any, Any], bool]]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge,
}  # fmt: skip
_ON_INTEGERS: Final[dict[str, Callable[[int, int], int]]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "&": operator.and_, "|": operator.or_,
    "^": operator.xor, "~": operator.xor, "&~": lambda a, b: a & ~b, "%%": operator.mod,
    "/": lambda a, b: _quotient(a, b), "%": lambda a, b: a - _quotient(a, b) * b,
}  # fmt: skip
_ON_FLOATS: Final = {"+": Float.add, "-": Float.sub, "*": Float.mul, "/": Float.div}
_ADDRESSES: Final = ("pointer", "array", "function")
_UNTYPED: Final = (values.UNTYPED_INTEGER, values.UNTYPED_FLOAT)
_MAX_COMPARED: Final = 1 << 20  # bytes of a string


def truth(scope: Scope, holds: bool) -> Value:
    return Value.of(values.BOOL if scope.is_odin else INT, holds)


def unary(scope: Scope, name: str, value: Value) -> Value:
    if name == "!":
        return truth(scope, value.number() == 0)
    number, type = ~value.integer() if name == "~" else value.exact(), _promoted(scope, value)
    if name == "-":
        number = number.neg() if isinstance(number, Float) else -number
    return Value.of(type, number)


def binary(scope: Scope, name: str, left: Value, right: Value) -> Value:
    left = left.as_type(right.type) if isinstance(left, Selector) else left
    right = right.as_type(left.type) if isinstance(right, Selector) else right
    if scope.is_odin and name in _COMPARISONS:
        if right is values.NIL and name in ("==", "!="):
            return truth(scope, odin_values.is_nil(left) == (name == "=="))
        if any(odin_values.is_string(v.plain) or v.is_text_literal for v in (left, right)):
            return truth(scope, _COMPARISONS[name](text_of(scope, left), text_of(scope, right)))
    if left.plain.kind in _ADDRESSES or right.plain.kind in _ADDRESSES:
        return _on_addresses(scope, name, left, right)
    if name in ("<<", ">>"):
        number, count = left.integer(), min(right.integer() % (1 << 64), 128)
        return Value.of(
            _promoted(scope, left), number << count if name == "<<" else number >> count
        )
    type = max(_promoted(scope, left), _promoted(scope, right), key=_rank)
    if scope.is_odin and name in _COMPARISONS and type.kind != "float":
        return truth(scope, _COMPARISONS[name](left.integer(), right.integer()))
    a, b = (Value.of(type, value.exact()).exact() for value in (left, right))
    if isinstance(a, Float) or isinstance(b, Float):
        format = values.format_of(type)
        return _on_floats(scope, name, type, Float.of(format, a), Float.of(format, b))
    if name in _COMPARISONS:
        return truth(scope, _COMPARISONS[name](a, b))
    if not b and name in ("/", "%", "%%"):
        raise Problem("Division by zero")
    return Value.of(type, _ON_INTEGERS[name](a, b))


def same_text(scope: Scope, texts: list[Value]) -> Value:
    """This is gdb's `$_streq`."""
    if len(texts) != 2:
        raise Problem("$_streq takes two strings.")
    return truth(scope, text_of(scope, texts[0]) == text_of(scope, texts[1]))


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _on_floats(scope: Scope, name: str, type: Type, a: Float, b: Float) -> Value:
    if name in _COMPARISONS:
        order = a.compare(b)
        return truth(scope, name == "!=" if order is None else _COMPARISONS[name](order, 0))
    if name not in _ON_FLOATS:
        raise Problem("Integer-only operation on floating point number.")
    return Value.of(type, _ON_FLOATS[name](a, b))


def _on_addresses(scope: Scope, name: str, left: Value, right: Value) -> Value:
    if left.is_text_literal or right.is_text_literal:
        raise Problem('A string has no address here. To compare it, use $_streq(s, "text").')
    if name in _COMPARISONS:
        a, b = (value.integer() % (1 << 64) for value in (left, right))
        return truth(scope, _COMPARISONS[name](a, b))
    if scope.is_odin and "array" in (left.plain.kind, right.plain.kind):
        raise Problem("Arithmetic on arrays is not supported.")
    if name == "+" and left.plain.kind not in _ADDRESSES:
        left, right = right, left
    target = left.type if left.plain.kind == "function" else left.plain.base
    size = size_of(target) or 1
    if left.plain.kind in _ADDRESSES and right.plain.kind in _ADDRESSES and name == "-":
        return Value.of(LONG, (left.integer() - right.integer()) // size)
    if name not in ("+", "-") or right.plain.kind in _ADDRESSES:
        raise Problem("Argument to arithmetic operation not a number or boolean.")
    return Value.of(pointer_to(target), _ON_INTEGERS[name](left.integer(), right.integer() * size))


def text_of(scope: Scope, value: Value) -> bytes:
    inferior = scope.inferior
    if odin_values.is_string(value.plain):
        array = odin_values.elements(value, inferior.read)
        return inferior.read(array.address, min(array.plain.count, _MAX_COMPARED))
    if value.plain.kind not in ("array", "pointer") or size_of(value.plain.base) != 1:
        raise Problem("Only strings can be compared with a string.")
    if value.plain.kind == "array":
        return value.data().partition(b"\0")[0]
    return b"".join(inferior.characters(value.integer(), 1, _MAX_COMPARED))


def _promoted(scope: Scope, value: Value) -> Type:
    type = value.plain
    if type.kind not in values.INTEGERS and type.kind != "float":
        value.number()  # which says what is wrong with it
    if type.kind == "float" or (scope.is_odin and type.kind not in ("enum", "signed_char")):
        return type
    if type.size < 4 or 0 < value.bits < 32:
        return INT
    if type.kind in ("signed", "unsigned"):
        return type
    if values.is_signed(type):
        return LONG if type.size > 4 else INT
    return values.UNSIGNED_LONG if type.size > 4 else values.UNSIGNED


def _rank(type: Type) -> tuple[bool, bool, int, bool]:
    return type.kind == "float", type not in _UNTYPED, type.size, not values.is_signed(type)
