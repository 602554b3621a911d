"""Tags, and the definitions of structs, unions and enumerations (C17 6.7.2)."""

from __future__ import annotations

from typing import Final

from tinsmith import cg
from tinsmith.lang.c.semantics import attributes, constants, declarators
from tinsmith.lang.c.semantics.access import warn_deprecated
from tinsmith.lang.c.semantics.attributes import Attribute
from tinsmith.lang.c.semantics.context import Binding, Checker
from tinsmith.lang.c.semantics.conversions import promoted_type
from tinsmith.lang.c.semantics.declarations import check_alignas, is_free
from tinsmith.lang.c.semantics.declarators import Declarator, Specifiers
from tinsmith.lang.c.semantics.spelling import quote, spell
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.entities import Enumerator, TagName
from tinsmith.lang.c.tree.expressions import Expression
from tinsmith.lang.c.tree.types import (
    ARRAY,
    ATOMIC,
    CONST,
    FUNCTION,
    INTEGER,
    INVALID,
    OPAQUE,
    STRUCT,
    UNION,
    UNKNOWN,
    Member,
    Tag,
    Type,
    array_of,
    innermost_element,
    marked_machine,
)

_BIT_FIELD_RULES: Final = {"ms_struct": "microsoft", "gcc_struct": "gcc"}


def tag_of(type: Type) -> Tag:
    assert type.tag is not None
    return type.tag


def refer_to_tag(c: Checker, keyword: str, name: Name, position: int, is_here: bool) -> Type:
    """Return the type with this tag, declaring it if need be. `is_here` looks in one scope only."""
    binding = c.in_this_scope(name.tag) if is_here else name.tag
    if not isinstance(binding, Binding):
        return new_tag(c, keyword, name, position)
    tag = tag_of(binding.type)
    if tag.keyword != keyword:
        c.error(position, f"'{name.text}' defined as wrong kind of tag")
        c.note(tag.position, f"it is declared here as {quote(binding.type)}")
        return new_tag(c, keyword, name, position)
    if tag.deprecation is not None:
        warn_deprecated(c, name, tag.deprecation, position, tag.position)
    return binding.type


def new_tag(c: Checker, keyword: str, name: Name | None, position: int) -> Type:
    if keyword == "enum":
        type = Type(INTEGER, UNKNOWN, 1, cg.U32, c.types.unsigned_int)
        type.bits, type.rank = type.base.bits, type.base.rank
    else:
        type = Type(STRUCT if keyword == "struct" else UNION, UNKNOWN, 1, cg.U8)
    type.tag = Tag(keyword, name, position)
    if name is not None:
        c.bind(name, TagName(name, type, position), type)
    if c.scope.is_prototype:
        message = "declared inside parameter list will not be visible outside of this declaration"
        c.warn(position, "", f"{quote(type)} {message}")
    return type


def begin_definition(c: Checker, keyword: str, name: Name | None, position: int) -> Type:
    if name is None:
        type = new_tag(c, keyword, None, position)
    else:
        type = refer_to_tag(c, keyword, name, position, True)
    if tag_of(type).is_defined:
        c.error(position, f"{'nested ' if type.size < 0 else ''}redefinition of {quote(type)}")
        c.note(tag_of(type).position, "originally defined here")
        type = new_tag(c, keyword, name, position)
    tag_of(type).is_defined = True
    tag_of(type).position = position
    return type


def add_member(
    c: Checker, tag: Tag, specifiers: Specifiers, declarator: Declarator, width: Expression | None
) -> None:
    type = declarators.declared_type(c, specifiers, declarator)
    member = Member(declarator.name, type, declarator.position)
    name = "'<anonymous>'" if declarator.name is None else declarator.describe()
    is_flexible = type.kind == ARRAY and not type.is_complete()
    if width is not None:
        _make_bit_field(c, member, name, width)
    elif type.kind == FUNCTION:
        member.type = c.error(member.position, f"field {name} declared as a function").type
    elif type.has_variable_size:
        message = "members whose size is known only at run time are not supported"
        if c.function is None:
            message = f"variably modified {name} at file scope"
        member.type = c.error(member.position, message).type
    elif type.size < 0 and not is_flexible:
        message = f"field {name} has incomplete type {quote(type)}"
        member.type = c.error(member.position, message).type
    if specifiers.align and width is not None:
        c.error(member.position, f"alignment specified for bit-field {name}")
    member.align = check_alignas(c, specifiers, declarator, type)
    if declarator.attributes:
        attributes.check_placement(c, declarator.attributes, attributes.ON_MEMBER)
        member.align = max(member.align, attributes.alignment(c, declarator.attributes))
        member.is_packed = attributes.find(declarator.attributes, "packed") is not None
        member.deprecation = attributes.deprecation(c, declarator.attributes)
    member.index = len(tag.members)
    tag.members.append(member)
    if member.name is not None:
        _add_name(c, tag, member.name, member, member.position)
    elif member.type.is_record():
        for inner_name, inner in tag_of(member.type).by_name.items():
            _add_name(c, tag, inner_name, member, inner.position)


def _add_name(c: Checker, tag: Tag, name: Name, member: Member, position: int) -> None:
    earlier = tag.by_name.get(name)
    if earlier is None:
        tag.by_name[name] = member
    else:
        c.error(position, f"duplicate member '{name.text}'")
        c.note(earlier.position, "previous declaration is here")


def _make_bit_field(c: Checker, member: Member, name: str, width: Expression) -> None:
    type = member.type
    bits = constants.require_integer(c, width, f"bit-field {name} width not an integer constant")
    if bits is None or type.kind == INVALID:
        problem = ""
    elif not type.is_integer() or type.size < 0 or type.qualifiers & ATOMIC:
        problem = f"bit-field {name} has invalid type {quote(type)}"
    elif bits < 0:
        problem = f"negative width in bit-field {name}"
    elif bits > type.bits:
        problem = f"width of {name} exceeds its type"
    elif bits == 0 and member.name is not None:
        problem = f"zero width for bit-field {name}"
    else:
        member.bits = bits
        return
    if problem:
        c.error(member.position, problem)
    member.type = c.types.invalid


def complete_record(c: Checker, type: Type, listed: list[Attribute]) -> None:
    tag = tag_of(type)
    attributes.check_placement(c, listed, attributes.ON_TAG)
    fields = [_field(c, type, member) for member in tag.members]
    is_packed = attributes.find(listed, "packed") is not None
    align = attributes.alignment(c, listed)
    is_union, rules = type.kind == UNION, c.bit_field_rules
    for attribute in listed:
        rules = _BIT_FIELD_RULES.get(attribute.name, rules)
    type.machine = cg.Record(fields, is_union, is_packed, align, c.pack, spell(type), rules)
    layout = c.module.target.layout(type.machine)
    type.size, type.align = layout.size, layout.align
    if type.size > c.types.largest_size:
        c.error(tag.position, f"type {quote(type)} is too large")
    for member in tag.members:
        place = layout.fields[member.index]
        member.offset, member.bit_offset, member.align = place.offset, place.bit_offset, place.align
        if member.bits >= 0:
            narrow = c.types.bit_field(member.type, member.bits)
            member.type = declarators.qualify(c, narrow, member.type.qualifiers, member.position)
    c.limit_depth(type, tag.position)
    _finish(c, type, listed)
    if attributes.find(listed, "transparent_union") is not None:
        make_transparent(c, type, tag.position)


def _field(c: Checker, record: Type, member: Member) -> cg.Field:
    """Return a member's field, and let the record inherit what it must from the member."""
    tag, type = tag_of(record), member.type
    if type.size < 0:
        _check_flexible(c, record, member)
    element = innermost_element(type)
    inner = element.tag
    if type.qualifiers & CONST or (inner is not None and inner.has_const_member):
        tag.has_const_member = True
    if element.kind == OPAQUE:
        tag.opaque_part = element
    elif inner is not None and inner.opaque_part is not None:
        tag.opaque_part = inner.opaque_part
    record.depth = max(record.depth, type.depth + 1)
    is_named = member.name is not None and tag.by_name[member.name] is member  # not a duplicate
    name = member.name.text if member.name is not None and is_named else None
    if type.size == 0 and c.module.target.heeds_flexible_arrays:
        name = None  # there, a named array of no elements is passed as a flexible one
    bits = member.bits if member.bits >= 0 else None
    machine = marked_machine(type, is_member=True)
    return cg.Field(name, machine, bits, member.align, member.is_packed, type.align)


def _check_flexible(c: Checker, record: Type, member: Member) -> None:
    tag = tag_of(record)
    if record.kind == UNION:
        c.error(member.position, "flexible array member in union")
    elif member is not tag.members[-1]:
        c.error(member.position, "flexible array member not at end of struct")
    elif all(other is member or other.is_padding() for other in tag.members):
        c.error(member.position, "flexible array member in a struct with no named members")


def make_transparent(c: Checker, type: Type, position: int) -> None:
    """Such a union is passed as its first member, which is the same only for a whole word."""
    members = type.members() if type.kind == UNION else []
    if members and members[0].type.bits == type.size * 8:
        tag_of(type).is_transparent = True
        if c.module.target.convention == "wasm":  # where a union of several goes by its address
            tag_of(type).passed_as = cg.Record([cg.Field(None, members[0].type.machine)])
    elif members and members[0].type.size == type.size:
        c.error(position, "a transparent union is not supported unless it starts with a word")
    else:
        c.warn(position, "attributes", "union cannot be made transparent")


def _finish(c: Checker, type: Type, listed: list[Attribute]) -> None:
    tag = tag_of(type)
    tag.deprecation = attributes.deprecation(c, listed)
    if attributes.allows_unused(listed):
        c.unused_types.add(spell(type))
    for variant in tag.early_variants:
        variant.take_layout(type)
    tag.early_variants.clear()


def add_enumerator(
    c: Checker,
    type: Type,
    name: Name,
    position: int,
    given: Expression | None,
    previous: Enumerator | None,
) -> Enumerator:
    signed_int = c.types.signed_int
    value, own_type = (0, signed_int) if previous is None else (previous.value + 1, previous.type)
    if given is not None:
        complaint = f"enumerator value for '{name.text}' is not an integer constant"
        constant = constants.require_integer(c, given, complaint)
        if constant is not None:
            value, own_type = constant, promoted_type(c, given.type)
    elif own_type.wrap(value) != value:
        c.error(position, "overflow in enumeration values")
        value = 0
    if type.size >= 0:
        own_type = type
        if type.wrap(value) != value:
            c.error(position, "enumerator value outside the range of underlying type")
    elif signed_int.wrap(value) == value:
        own_type = signed_int
    enumerator = Enumerator(name, own_type, position, value, type)
    if is_free(c, enumerator):
        c.bind(name, enumerator, own_type)
    tag_of(type).enumerators.append((name, value))
    return enumerator


def fix_underlying_type(c: Checker, type: Type, underlying: Type, position: int) -> None:
    if underlying.kind != INTEGER or underlying.tag is not None:
        if underlying.kind != INVALID:
            c.error(position, f"{quote(underlying)} is not supported as an underlying type")
        underlying = c.types.signed_int
    type.take_layout(underlying.plain)
    type.base = underlying.plain
    _finish(c, type, [])


def complete_enum(
    c: Checker, type: Type, enumerators: list[Enumerator], listed: list[Attribute]
) -> None:
    """As in gcc, the type is unsigned unless a value is negative, and wide enough for all."""
    attributes.check_placement(c, listed, attributes.ON_TAG)
    position = tag_of(type).position
    if type.size < 0:
        values = [enumerator.value for enumerator in enumerators] or [0]
        is_signed = min(values) < 0
        bits = max(max(values), ~min(values)).bit_length() + (1 if is_signed else 0)
        least = 1 if attributes.find(listed, "packed") is not None else c.types.signed_int.size
        underlying = c.types.sized(max((bits + 7) // 8, least), is_signed)
        underlying = attributes.adjust_type(c, underlying, listed)
        if underlying.kind == INTEGER and underlying.bits < bits:
            c.error(position, "the enumeration's values do not fit in its type")
        fix_underlying_type(c, type, underlying, position)
        for enumerator in enumerators:
            if enumerator.type is not c.types.signed_int:
                enumerator.type = type
    _finish(c, type, listed)


def make_va_lists(c: Checker) -> None:
    target = c.module.target
    c.va_list = _va_list_type(c, target.va_list)
    if "win64" in target.conventions:
        for name in ("sysv", "win64"):
            is_usual = name == target.convention
            c.va_lists[name] = c.va_list if is_usual else _va_list_type(c, target.va_list_of(name))


def _va_list_type(c: Checker, machine: cg.Type) -> Type:
    if machine is cg.PTR and (c.is_x86() or c.system == "macos"):
        return c.types.pointer_to(c.types.char)
    return _type_like(c, machine)


def _type_like(c: Checker, machine: cg.Type) -> Type:
    """Return the C type that matches the target's description of `va_list`, or a part of it."""
    if machine.element is not None:
        return array_of(_type_like(c, machine.element), machine.count)
    if not machine.is_aggregate:
        return (
            c.types.void_pointer if machine is cg.PTR else c.types.sized(machine.bits // 8, False)
        )
    type = new_tag(c, "struct", None, 0)
    tag = tag_of(type)
    tag.name = c.names.intern("__va_list_tag")
    for field in machine.fields:
        declarator = Declarator(0)
        declarator.name = c.names.intern(field.name)
        add_member(c, tag, Specifiers(0, _type_like(c, field.type)), declarator, None)
    complete_record(c, type, [])
    return type
