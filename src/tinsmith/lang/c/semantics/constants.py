"""Constant expressions beyond the numbers that fold as they are built: addresses, and gcc's extras.

In a static initializer gcc also reads const objects and string literals, and compares addresses.
"""

from __future__ import annotations

from tinsmith import cg
from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics import folding
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.folding import FALSE, TRUE, UNDECIDED
from tinsmith.lang.c.tree.entities import DECLARED
from tinsmith.lang.c.tree.expressions import (
    Address,
    AddressConstant,
    Binary,
    Call,
    Compare,
    CompoundLiteral,
    Conditional,
    Convert,
    Dereference,
    Entry,
    Expression,
    Floating,
    GlobalName,
    Initializer,
    Integer,
    LabelAddress,
    LocalName,
    Logical,
    Offset,
    Pair,
    Part,
    Select,
    StatementExpression,
    String,
    Unary,
)
from tinsmith.lang.c.tree.types import (
    BOOL,
    COMPLEX,
    CONST,
    FLOATING,
    INTEGER,
    INVALID,
    POINTER,
    VOLATILE,
    Type,
)


def integer_value(c: Checker, expression: Expression) -> int | None:
    """Return the value of an integer constant expression."""
    if not expression.type.is_integer():
        return None
    reduced = reduce(c, expression, False)
    return reduced.value if isinstance(reduced, Integer) else None


def require_integer(c: Checker, expression: Expression, complaint: str) -> int | None:
    value = integer_value(c, expression)
    if value is None and expression.type.kind != INVALID:
        c.error(expression.position, complaint)
    return value


def reduce(c: Checker, node: Expression, reads_objects: bool, depth: int = 0) -> Expression:
    """Return an equivalent expression, which is a number or an address constant if it can be."""
    if isinstance(node, (Integer, Floating)) or depth > cg.MAX_NESTING:
        return node
    depth += 1
    type, position = node.type.plain, node.position
    if isinstance(node, Convert):
        operand = reduce(c, node.operand, reads_objects, depth)
        if type.kind == BOOL and _truth(operand) == TRUE:
            return Integer(type, position, 1)
        return folding.conversion(operand, type) or Convert(type, position, operand)
    if isinstance(node, Unary):
        operand = reduce(c, node.operand, reads_objects, depth)
        if node.operator == tokens.BANG and _truth(operand) == TRUE:
            return c.integer(0, position)
        return folding.unary(c, node.operator, position, operand) or node
    if isinstance(node, Binary):
        return _reduce_chain(c, node, reads_objects, depth)
    if isinstance(node, Compare):
        left = reduce(c, node.left, reads_objects, depth)
        right = reduce(c, node.right, reads_objects, depth)
        folded = folding.comparison(c, node.operator, position, left, right)
        return folded or _compare_addresses(c, node, left, right)
    if isinstance(node, Logical):
        passes = TRUE if node.is_and else FALSE
        for operand in node.operands:
            known = _truth(reduce(c, operand, reads_objects, depth))
            if known != passes:
                return node if known == UNDECIDED else c.integer(known, position)
        return c.integer(passes, position)
    if isinstance(node, Conditional):
        known = _truth(reduce(c, node.test, reads_objects, depth))
        if known == UNDECIDED:
            return node
        return reduce(c, node.then if known == TRUE else node.otherwise, reads_objects, depth)
    if isinstance(node, Pair):
        real = reduce(c, node.real, reads_objects, depth)
        return Pair(type, position, real, reduce(c, node.imaginary, reads_objects, depth))
    if isinstance(node, Offset):
        pointer = reduce(c, node.pointer, reads_objects, depth)
        index = reduce(c, node.index, reads_objects, depth)
        if isinstance(pointer, Integer) and isinstance(index, Integer):
            return folding.number(type, pointer.value + index.value * node.scale, position)
        return Offset(type, position, pointer, index, node.scale)
    if isinstance(node, Address):
        return Address(type, position, _reduce_object(c, node.operand, reads_objects, depth))
    if isinstance(node, Call):
        return _string_length(c, node) or node
    if isinstance(node, StatementExpression):
        if node.result is None or len(node.block.items) > 1:  # the first item is its guard
            return node
        result = reduce(c, node.result, reads_objects, depth)
        return result if folding.is_number(result) else node
    if reads_objects and type.is_scalar() and not node.type.qualifiers & VOLATILE:
        return _read(c, node, depth) or node
    return node


def _reduce_chain(c: Checker, node: Expression, reads_objects: bool, depth: int) -> Expression:
    links: list[Binary] = []
    while isinstance(node, Binary):
        links.append(node)
        node = node.left
    left = reduce(c, node, reads_objects, depth)
    for link in reversed(links):
        type, position, operator = link.type, link.position, link.operator
        right = reduce(c, link.right, reads_objects, depth)
        folded = folding.binary(c, operator, type, position, left, right)
        if folded is None and operator == tokens.MINUS and not folding.is_number(right):
            apart = distance(left, right)
            folded = None if apart is None else folding.number(type, apart, position)
        left = folded or Binary(type, position, operator, left, right)
    return left


def _string_length(c: Checker, node: Call) -> Expression | None:
    target = node.target()
    if target is None or target.text() != "strlen" or target.state != DECLARED:
        return None
    address = address_constant(node.arguments[0]) if len(node.arguments) == 1 else None
    if address is None or address.addend < 0 or not isinstance(address.base, String):
        return None
    is_library = node.type.is_integer() and (c.knows_library or not target.position)
    length = address.base.data.find(b"\0", address.addend) - address.addend
    return folding.number(node.type, length, node.position) if is_library and length >= 0 else None


def _reduce_object(c: Checker, node: Expression, reads_objects: bool, depth: int) -> Expression:
    if isinstance(node, Select) and depth <= cg.MAX_NESTING:
        record = _reduce_object(c, node.record, reads_objects, depth + 1)
        return Select(node.type, node.position, record, node.member)
    if isinstance(node, Dereference):
        return Dereference(node.type, node.position, reduce(c, node.pointer, reads_objects, depth))
    return node


def _truth(node: Expression) -> int:
    address = address_constant(node)
    if address is None:
        return folding.truth(node)
    base = address.base
    is_weak = isinstance(base, GlobalName) and base.entity.traits.is_weak
    return UNDECIDED if is_weak or address.origin is not None else TRUE


def _compare_addresses(
    c: Checker, node: Compare, left: Expression, right: Expression
) -> Expression:
    order = distance(left, right)
    if order is None:
        is_equality = node.operator in (tokens.EQUAL_EQUAL, tokens.BANG_EQUAL)
        if not is_equality or not (_is_other_object(left, right) or _is_other_object(right, left)):
            return node
    return c.integer(1 if folding.holds(node.operator, order) else 0, node.position)


def _is_other_object(first: Expression, second: Expression) -> bool:
    """Return whether the first is the address of an object, and the second null or another's."""
    one, other = address_constant(first), address_constant(second)
    if one is None or _truth(first) != TRUE:
        return False
    if other is None:
        return folding.truth(second) == FALSE
    return not (one.addend or other.addend) and _is_distinct(one.base) and _is_distinct(other.base)


def _is_distinct(base: Expression) -> bool:
    if not isinstance(base, GlobalName):
        return False
    return not (base.entity.traits.alias or base.entity.traits.is_weak or base.entity.label)


def distance(left: Expression, right: Expression) -> int | None:
    """Return how many bytes apart two constant addresses in one object are."""
    first = address_constant(left)
    second = None if first is None else address_constant(right)
    if first is None or second is None:
        return None
    one, other = first.base, second.base
    if isinstance(one, GlobalName) and isinstance(other, GlobalName):
        is_same = one.entity is other.entity
    else:
        is_same = isinstance(one, String) and isinstance(other, String) and one.data == other.data
    return first.addend - second.addend if is_same else None


def address_constant(node: Expression) -> AddressConstant | None:
    addend = 0
    while True:
        if isinstance(node, Address):
            node = node.operand
            while isinstance(node, (Select, Part)):
                if isinstance(node, Select):
                    addend += node.member.offset
                    node = node.record
                else:
                    addend += node.type.size if node.is_imaginary else 0
                    node = node.operand
            if not isinstance(node, Dereference):
                is_fixed = isinstance(node, GlobalName) and not node.entity.is_thread_local
                return (
                    AddressConstant(node, addend) if is_fixed or isinstance(node, String) else None
                )
            node = node.pointer
        elif isinstance(node, Offset) and isinstance(node.index, Integer):
            addend += node.index.value * node.scale
            node = node.pointer
        elif isinstance(node, Convert) and _keeps_bits(node.operand.type, node.type):
            node = node.operand
        elif isinstance(node, Binary) and node.operator in (tokens.PLUS, tokens.MINUS):
            if isinstance(node.right, Integer):
                addend += node.right.value if node.operator == tokens.PLUS else -node.right.value
                node = node.left
            elif isinstance(node.left, Integer) and node.operator == tokens.PLUS:
                addend += node.left.value
                node = node.right
            else:
                return None
        else:
            return AddressConstant(node, addend) if isinstance(node, LabelAddress) else None


def _keeps_bits(source: Type, target: Type) -> bool:
    return source.bits == target.bits and target.kind in (INTEGER, POINTER)


def label_difference(node: Expression) -> AddressConstant | None:
    """Recognize `&&first - &&second`, which may be cut down to a narrower integer."""
    while isinstance(node, Convert) and node.type.kind == INTEGER:
        node = node.operand
    if not isinstance(node, Binary) or node.operator != tokens.MINUS:
        return None
    first, second = address_constant(node.left), address_constant(node.right)
    if first is None or second is None or not isinstance(second.base, LabelAddress):
        return None
    first.addend -= second.addend
    first.origin = second.base
    return first if isinstance(first.base, LabelAddress) else None


def _read(c: Checker, node: Expression, depth: int) -> Expression | None:
    """Return what a const scalar, or a scalar inside a const object or a string, holds."""
    if isinstance(node, LocalName):
        return node.local.constant
    if isinstance(node, Part):
        whole = reduce(c, node.operand, True, depth)
        if isinstance(whole, Pair) and folding.is_number(whole):
            return whole.imaginary if node.is_imaginary else whole.real
    type = node.type.plain
    if isinstance(node, CompoundLiteral):
        sole = node.initializer.entries.get(0)
        if sole is not None:
            return reduce(c, sole.value, True, depth)
        return _decode(type, node.position, bytes(node.initializer.data))
    if isinstance(node, Select) and node.member.bits >= 0:
        record, member = constant_part(c, node.record, depth), node.member
        if record is None or record.entries:
            return None
        bits = int.from_bytes(record.data[member.offset :][: type.size + 1], "little")
        return folding.number(type, type.wrap(bits >> member.bit_offset), node.position)
    address = address_constant(Address(type, node.position, _reduce_object(c, node, True, depth)))
    if address is None or address.addend < 0:
        return None
    start, end = address.addend, address.addend + type.size
    if isinstance(address.base, String):
        data = address.base.data
        return _decode(type, node.position, data[start:end]) if end <= len(data) else None
    initializer = constant_initializer(address.base)
    if initializer is None or end > initializer.size:
        return None
    for offset in range(start - c.types.size.size, end):
        entry = initializer.entries.get(offset * 8)
        if entry is not None and start < offset + entry.type.size:
            is_exact = entry.offset == start and entry.type.plain is type
            return entry.value if is_exact else None
    return _decode(type, node.position, bytes(initializer.data[start:end]).ljust(type.size, b"\0"))


def encode(number: Expression) -> bytes:
    size = number.type.size
    if isinstance(number, Integer):
        value = number.value
        return (value if value >= 0 else value + (1 << size * 8)).to_bytes(size, "little")
    if isinstance(number, Floating):
        return number.value.to_bytes().ljust(size, b"\0")
    assert isinstance(number, Pair)
    return encode(number.real) + encode(number.imaginary)


def _decode(type: Type, position: int, data: bytes) -> Expression:
    if type.kind == COMPLEX:
        part = type.base
        real, imaginary = data[: part.size], data[part.size :]
        return Pair(
            type, position, _decode(part, position, real), _decode(part, position, imaginary)
        )
    if type.kind == FLOATING:
        bits = int.from_bytes(data[: type.machine.bits // 8], "little")
        return Floating(type, position, cg.Float(type.machine, bits))
    return folding.number(type, int.from_bytes(data, "little"), position)


def constant_part(c: Checker, node: Expression, depth: int = 0) -> Initializer | None:
    """Return the contents of a const object, or of an aggregate inside one."""
    if isinstance(node, GlobalName):
        return constant_initializer(node)
    type = node.type
    address = address_constant(Address(type, node.position, _reduce_object(c, node, True, depth)))
    whole = None if address is None else constant_initializer(address.base)
    if address is None or whole is None or not 0 <= address.addend <= whole.size - type.size:
        return None
    start, end = address.addend, address.addend + type.size
    part = Initializer(type)
    part.data = whole.data[start:end]
    for offset in range(start - c.types.size.size, end):
        entry = whole.entries.get(offset * 8)
        if entry is not None and start < offset + entry.type.size:
            if offset < start or offset + entry.type.size > end:
                return None
            part.entries[(offset - start) * 8] = Entry(
                offset - start, entry.type, None, entry.value
            )
    return part


def constant_initializer(node: Expression) -> Initializer | None:
    """Return the contents of a named const object, or of a compound literal at file scope."""
    if not isinstance(node, GlobalName):
        return None
    entity = node.entity
    is_constant = entity.type.qualifiers & (CONST | VOLATILE) == CONST and not entity.traits.is_weak
    return entity.initializer if is_constant or entity.name is None else None
