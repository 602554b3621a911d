"""C's types.

Qualifiers, a typedef name or an alignment make a variant of a type, and `plain` leads from any
variant back to the original. Basic and tagged types are the same exactly when their `plain` is.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from tinsmith import cg
from tinsmith.lang.c.tokens import Name

if TYPE_CHECKING:
    from tinsmith.lang.c.tree.entities import Local

# In this order, each of C's classes of types is a range of kinds.
BOOL: Final = 0
INTEGER: Final = 1  # enumerations too: they have a tag, and their underlying type as `base`
FLOATING: Final = 2
COMPLEX: Final = 3
POINTER: Final = 4
VECTOR: Final = 5  # with `length` lanes of type `base`
ARRAY: Final = 6
FUNCTION: Final = 7
STRUCT: Final = 8
UNION: Final = 9
VOID: Final = 10
OPAQUE: Final = 11  # decimal floats and the like: headers may name them, but no value can have one
INVALID: Final = 12  # stands in after an error, and silences all that would follow from it

CONST: Final = 1
VOLATILE: Final = 2
RESTRICT: Final = 4
ATOMIC: Final = 8

UNKNOWN: Final = -1

_FUNCTION_POINTER: Final = cg.Pointer(cg.Record([], name="function"), readonly=True)


@final
class Type:
    """`base` is what a type is made from: its target, element, result or underlying type."""

    def __init__(
        self, kind: int, size: int, align: int, machine: cg.Type, base: Type | None = None
    ) -> None:
        self.kind = kind
        self.size = size  # UNKNOWN if incomplete, or known only at run time
        self.align = align
        self.machine = machine
        self.qualifiers = 0  # an array repeats its element's
        self.name = ""  # how a basic type is spelled
        self.alias = ""  # the typedef name that it was reached by
        self.aliased: Type | None = None  # what that name stands for
        self.alias_position = 0
        self.bits = 0  # an integer's width: less than its size for a bit-field
        self.rank = 0
        self.is_signed = False
        self.length = UNKNOWN
        self.bound: Local | None = None  # holds the length of a variable-length array
        self.has_variable_size = False
        self.is_variably_modified: bool = base is not None and base.is_variably_modified
        self.depth: int = 0 if base is None else base.depth + 1  # bounds every walk over a type
        self.tag: Tag | None = None
        self.prototype: Prototype | None = None
        self.pointer: Type | None = None  # the pointer to this type, once made
        self.constant: Type | None = None  # its const variant, once made
        self.base: Type = self if base is None else base
        self.plain: Type = self

    def is_integer(self) -> bool:
        return self.kind <= INTEGER

    def is_real(self) -> bool:
        return self.kind <= FLOATING

    def is_arithmetic(self) -> bool:
        return self.kind <= COMPLEX

    def is_scalar(self) -> bool:
        return self.kind <= POINTER

    def is_record(self) -> bool:
        return self.kind == STRUCT or self.kind == UNION

    def lane(self) -> Type:
        """Return the type of a vector's lanes, or any other type itself."""
        return self.base if self.kind == VECTOR else self

    def is_complete(self) -> bool:
        return self.size >= 0 or self.has_variable_size

    def is_bit_field(self) -> bool:
        return self.kind == INTEGER and self.bits < self.size * 8

    def members(self) -> list[Member]:
        assert self.tag is not None
        return self.tag.members

    def parameters(self) -> Prototype:
        assert self.prototype is not None
        return self.prototype

    def wrap(self, value: int) -> int:
        """Return the value of this integer or pointer type that has the same low bits."""
        if self.bits >= 32 and 0 <= value <= 0x7FFFFFFF:
            return value
        value &= (1 << self.bits) - 1
        if self.is_signed and value >> (self.bits - 1):
            return value - (1 << self.bits)
        return value

    def variant(self) -> Type:
        """Return a copy, for the caller to qualify, name or align."""
        copy = Type(self.kind, self.size, self.align, self.machine)
        copy.take_layout(self)
        copy.qualifiers = self.qualifiers
        copy.name = self.name
        copy.alias = self.alias
        copy.aliased = self.aliased
        copy.alias_position = self.alias_position
        copy.length = self.length
        copy.bound = self.bound
        copy.has_variable_size = self.has_variable_size
        copy.tag = self.tag
        copy.prototype = self.prototype
        copy.plain = self.plain
        if self.tag is not None and self.size < 0:
            self.tag.early_variants.append(copy)
        return copy

    def take_layout(self, other: Type) -> None:
        self.size = other.size
        self.align = max(self.align, other.align)
        self.machine = other.machine
        self.bits = other.bits
        self.rank = other.rank
        self.is_signed = other.is_signed
        self.is_variably_modified = other.is_variably_modified
        self.depth = other.depth
        self.base = other.base


@final
class Prototype:
    """A function type's parameters. Without `is_declared` it stands for the `()` of old C."""

    def __init__(
        self, types: list[Type], is_variadic: bool, is_declared: bool, convention: str = "c"
    ) -> None:
        self.types = types
        self.convention = convention  # as cg names it
        self.is_variadic = is_variadic
        self.is_declared = is_declared
        self.signature: cg.Signature | None = None  # the lowering's


@final
class Member:
    def __init__(self, name: Name | None, type: Type, position: int) -> None:
        self.name = name
        self.type = type
        self.declared = type  # which differs for a bit-field
        self.position = position
        self.bits = UNKNOWN  # a bit-field's width
        self.align = 0  # what an attribute or _Alignas asks for
        self.is_packed = False
        self.deprecation: str | None = None
        self.index = 0  # among the fields of the record's machine type
        self.offset = 0
        self.bit_offset = 0  # from the byte at `offset`

    def is_padding(self) -> bool:
        return self.name is None and self.bits >= 0


@final
class Tag:
    """What all variants of one struct, union or enum share."""

    def __init__(self, keyword: str, name: Name | None, position: int) -> None:
        self.keyword = keyword
        self.name = name
        self.position = position
        self.is_defined = False  # from the opening brace on
        self.members: list[Member] = []
        self.by_name: dict[Name, Member] = {}  # leads to the member, or an anonymous one around it
        self.enumerators: list[tuple[Name, int]] = []
        self.has_const_member = False
        self.opaque_part: Type | None = None
        self.is_transparent = False
        self.passed_as: cg.Type | None = None  # as a parameter, if not as its own machine type
        self.deprecation: str | None = None
        self.early_variants: list[Type] = []  # made while incomplete, and completed with it


def qualified(type: Type, qualifiers: int) -> Type:
    """Return the type with these qualifiers added. An array passes them on to its element."""
    wanted = type.qualifiers | qualifiers
    if wanted == type.qualifiers or type.kind == INVALID:
        return type
    if wanted == CONST and type.constant is not None:
        return type.constant
    result = type.variant()
    result.qualifiers = wanted
    if type.kind == ARRAY:
        result.base = qualified(type.base, qualifiers)
        result.alias = ""
        result.plain = result
    elif qualifiers & ATOMIC and type.size in (2, 4, 8, 16):
        result.align = max(type.align, type.size)
    if wanted == CONST:
        type.constant = result
    return result


def unqualified(type: Type) -> Type:
    if type.kind != ARRAY or not type.qualifiers:
        return type.plain
    result = type.variant()
    result.qualifiers = 0
    result.base = unqualified(type.base)
    result.plain = result
    return result


def aligned(type: Type, align: int) -> Type:
    result = type.variant()
    result.align = align
    return result


def array_of(element: Type, length: int) -> Type:
    """`length` may be UNKNOWN."""
    size = element.size * length if length >= 0 and element.size >= 0 else UNKNOWN
    array = Type(ARRAY, size, element.align, cg.Array(element.machine, max(length, 0)), element)
    array.qualifiers = element.qualifiers
    array.length = length
    array.has_variable_size = element.has_variable_size and length >= 0
    return array


def variable_array_of(element: Type, bound: Local | None) -> Type:
    """A prototype's `[*]` has no bound."""
    array = array_of(element, UNKNOWN)
    array.bound = bound
    array.has_variable_size = True
    array.is_variably_modified = True
    return array


def function_returning(result: Type, prototype: Prototype) -> Type:
    function = Type(FUNCTION, UNKNOWN, 1, cg.VOID, result)
    function.prototype = prototype
    for parameter in prototype.types:
        function.depth = max(function.depth, parameter.depth + 1)
    return function


def passed_machine(type: Type) -> cg.Type:
    tag = type.tag
    return type.machine if tag is None or tag.passed_as is None else tag.passed_as


def marked_machine(type: Type, is_member: bool = False) -> cg.Type:
    """Return the machine type, with what a pointer points to, for calls from Python to check.

    A member's pointer does not name a record, so that records never form long chains.
    """
    if type.kind != POINTER:
        return type.machine
    target = innermost_element(type.base)
    if target.kind == FUNCTION:
        return _FUNCTION_POINTER
    is_known = target.size > 0 and not (is_member and target.is_record())
    return cg.Pointer(target.machine if is_known else cg.VOID, target.qualifiers & CONST != 0)


def preferred_align(type: Type) -> int:
    """What `__alignof__` says and static objects get: on i686, more than a `double` needs."""
    element = innermost_element(type)
    part = element.base if element.kind == COMPLEX else element
    return 8 if part.is_real() and part.size == 8 and type.align == part.plain.align else type.align


def innermost_element(type: Type) -> Type:
    while type.kind == ARRAY:
        type = type.base
    return type
