"""The parts of a declaration as they were parsed, and the type that they make (C17 6.7.6)."""

from __future__ import annotations

from typing import Final, final

from tinsmith.lang.c.semantics import attributes, constants
from tinsmith.lang.c.semantics.attributes import Attribute
from tinsmith.lang.c.semantics.context import Checker, Scope
from tinsmith.lang.c.semantics.conversions import convert, value_of
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tokens import Name, Token
from tinsmith.lang.c.tree import types
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.expressions import Expression
from tinsmith.lang.c.tree.types import (
    ARRAY,
    ATOMIC,
    FUNCTION,
    INVALID,
    POINTER,
    RESTRICT,
    UNKNOWN,
    VOID,
    Prototype,
    Type,
)

NO_STORAGE: Final = 0
TYPEDEF: Final = 1
EXTERN: Final = 2
STATIC: Final = 3
AUTO: Final = 4
REGISTER: Final = 5


@final
class Specifiers:
    def __init__(self, position: int, type: Type) -> None:
        self.position = position
        self.type = type
        self.has_type = False  # without one, `type` is int
        self.infers_type = False  # __auto_type
        self.names_tag = False  # by `struct`, `union` or `enum`, not through a typedef
        self.storage = NO_STORAGE
        self.is_thread_local = False
        self.is_inline = False
        self.is_noreturn = False
        self.align = 0  # _Alignas
        self.attributes: list[Attribute] = []


@final
class Parameters:
    """What stands between a function declarator's parentheses. A definition reopens `scope`."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.locals: list[Local] = []
        self.identifiers: list[Token] = []  # the names of an old-style definition
        self.bounds: list[Expression] = []
        self.is_variadic = False
        self.is_declared = True


@final
class Derivation:
    """One step of a declarator: `kind` is POINTER, ARRAY or FUNCTION."""

    def __init__(self, kind: int, position: int) -> None:
        self.kind = kind
        self.position = position
        self.qualifiers = 0
        self.is_static = False
        self.is_star = False
        self.attributes: list[Attribute] | None = None  # those after a `*`
        self.length: Expression | None = None
        self.parameters: Parameters | None = None


@final
class Declarator:
    def __init__(self, position: int) -> None:
        self.name: Name | None = None
        self.position = position
        self.derivations: list[Derivation] = []  # from the name outward
        self.attributes: list[Attribute] = []  # those of the specifiers too
        self.alignments: tuple[Attribute, ...] = ()  # `aligned` after a `*` or a `(`
        self.label = ""  # from `asm("label")`

    def describe(self) -> str:
        return "type name" if self.name is None else f"'{self.name.text}'"

    def parameters(self) -> Parameters | None:
        return self.derivations[0].parameters if self.derivations else None


def declared_type(
    c: Checker, specifiers: Specifiers, declarator: Declarator, is_parameter: bool = False
) -> Type:
    type = specifiers.type
    derivations = declarator.derivations
    has_alignments = len(declarator.alignments) > 0
    for index in range(len(derivations) - 1, -1, -1):
        step = derivations[index]
        if has_alignments:
            type = _aligned_at(c, type, declarator, index + 1)
        if step.kind == POINTER:
            type = qualify(c, c.types.pointer_to(type), step.qualifiers, step.position)
        elif step.kind == FUNCTION:
            type = _function(c, type, step, declarator)
        else:
            if (step.qualifiers or step.is_static) and (index or not is_parameter):
                message = "static or type qualifiers in non-parameter array declarator"
                c.error(step.position, message)
            type = _array(c, type, step, declarator)
        c.limit_depth(type, step.position)
    if has_alignments:
        type = _aligned_at(c, type, declarator, 0)
    if specifiers.attributes:
        declarator.attributes = specifiers.attributes + declarator.attributes
    if declarator.attributes:
        type = attributes.adjust_type(c, type, declarator.attributes)
    return type


def _aligned_at(c: Checker, type: Type, declarator: Declarator, depth: int) -> Type:
    align = attributes.alignment(c, [one for one in declarator.alignments if one.depth == depth])
    return types.aligned(type, align) if align else type


def named_type(c: Checker, specifiers: Specifiers, declarator: Declarator) -> Type:
    """Return the type that a typedef or a type name stands for, which `aligned` can change."""
    type = declared_type(c, specifiers, declarator)
    align = attributes.alignment(c, declarator.attributes)
    return types.aligned(type, align) if align else type


def qualify(c: Checker, type: Type, qualifiers: int, position: int) -> Type:
    if not qualifiers or type.kind == INVALID:
        return type
    if qualifiers & RESTRICT:
        element = types.innermost_element(type)
        if element.kind != POINTER or element.base.kind == FUNCTION:
            c.error(position, "invalid use of 'restrict'")
    if qualifiers & ATOMIC and (type.kind == ARRAY or type.kind == FUNCTION):
        c.error(
            position, f"'_Atomic'-qualified {'array' if type.kind == ARRAY else 'function'} type"
        )
        return type
    return type if type.kind == FUNCTION else types.qualified(type, qualifiers)


def _array(c: Checker, element: Type, step: Derivation, declarator: Declarator) -> Type:
    position = declarator.position
    if element.kind == INVALID:
        return element
    if element.kind == VOID or element.kind == FUNCTION:
        what = "voids" if element.kind == VOID else "functions"
        return c.error(position, f"declaration of {declarator.describe()} as array of {what}").type
    if not element.is_complete():
        return c.error(position, f"array type has incomplete element type {quote(element)}").type
    if element.size > 0 and element.size % element.align:
        return c.error(position, "alignment of array elements is greater than element size").type
    if step.is_star:
        if not c.scope.is_prototype:
            c.error(step.position, "'[*]' not allowed in other than function prototype scope")
        c.scope.star_position = step.position
        return types.variable_array_of(element, None)
    if step.length is None:
        return types.array_of(element, UNKNOWN)
    length = value_of(c, step.length)
    if length.type.kind == INVALID:
        return length.type
    if not length.type.is_integer():
        return c.error(position, f"size of array {declarator.describe()} has non-integer type").type
    count = constants.integer_value(c, length)
    if count is None:
        return types.variable_array_of(element, c.new_bound(convert(length, c.types.size)))
    if count < 0 or count * max(element.size, 1) > c.types.largest_size:
        problem = "negative" if count < 0 else "too large"
        return c.error(position, f"size of array {declarator.describe()} is {problem}").type
    return types.array_of(element, count)


def _function(c: Checker, result: Type, step: Derivation, declarator: Declarator) -> Type:
    if result.kind == ARRAY or result.kind == FUNCTION:
        what = "an array" if result.kind == ARRAY else "a function"
        message = f"{declarator.describe()} declared as function returning {what}"
        result = c.error(declarator.position, message, "return a pointer instead").type
    parameters = step.parameters
    assert parameters is not None
    listed = [parameter.type for parameter in parameters.locals]
    prototype = Prototype(listed, parameters.is_variadic, parameters.is_declared)
    return types.function_returning(result, prototype)
