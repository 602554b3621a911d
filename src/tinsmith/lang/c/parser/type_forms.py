"""The expressions that look like calls but take types: `_Generic` and four builtins."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import declarators, expressions, keywords
from tinsmith.lang.c.parser.cursor import Parser
from tinsmith.lang.c.semantics import access
from tinsmith.lang.c.semantics.builtins import general, lanes
from tinsmith.lang.c.semantics.compatibility import compatible, compatible_unqualified
from tinsmith.lang.c.semantics.conversions import convert, decay
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tree.expressions import Dereference, Expression, Integer
from tinsmith.lang.c.tree.types import ARRAY, INVALID, Type


def type_form(p: Parser) -> Expression:
    kind = p.kind
    position = p.advance().position
    first_bound = len(p.c.bounds)
    p.expect(tokens.LEFT_PAREN)
    if kind == keywords.GENERIC:
        node = _generic_selection(p, position)
    elif kind == keywords.VA_ARG:
        node = general.va_arg(p.c, position, _first_operand(p), declarators.type_name(p))
    elif kind == keywords.CONVERT_VECTOR:
        node = lanes.convert_vector(p.c, position, _first_operand(p), declarators.type_name(p))
    elif kind == keywords.OFFSETOF:
        node = _offsetof(p, position)
    else:
        node = _types_compatible(p, position)
    p.expect(tokens.RIGHT_PAREN)
    if kind != keywords.VA_ARG:
        p.c.take_bounds(first_bound)
    return expressions.after_bounds(p, first_bound, node)


def _generic_selection(p: Parser, position: int) -> Expression:
    """assignment-expression ("," (type-name | "default") ":" assignment-expression)+"""
    c = p.c
    c.unevaluated += 1
    selector = decay(c, expressions.assignment_expression(p)).type.plain
    c.unevaluated -= 1
    chosen: Expression | None = None
    default: Expression | None = None
    seen: list[Type] = []
    p.expect(tokens.COMMA)
    while True:
        start = p.token.position
        type = None if p.accept(keywords.DEFAULT) else _association_type(p, seen)
        p.expect(tokens.COLON)
        matches = chosen is None if type is None else compatible(type, selector)
        c.unevaluated += 0 if matches else 1
        node = expressions.assignment_expression(p)
        c.unevaluated -= 0 if matches else 1
        if type is None:
            if default is not None:
                c.error(start, "duplicate 'default' case in '_Generic'")
            default = node
        elif matches:
            chosen = node
        if not p.accept(tokens.COMMA):
            break
    if selector.kind == INVALID:
        return c.invalid(position)
    message = "is not compatible with any association"
    return (
        chosen
        or default
        or c.error(position, f"'_Generic' selector of type {quote(selector)} {message}")
    )


def _association_type(p: Parser, seen: list[Type]) -> Type:
    position = p.token.position
    type = declarators.type_name(p)
    if type.size < 0 or type.is_variably_modified:
        p.c.error(position, f"'_Generic' association has incomplete or variable type {quote(type)}")
    elif type.kind != INVALID:
        if any(compatible(type, earlier) for earlier in seen):
            p.c.error(position, "'_Generic' specifies two compatible types")
        seen.append(type)
    return type


def _first_operand(p: Parser) -> Expression:
    """assignment-expression "," """
    operand = expressions.assignment_expression(p)
    p.expect(tokens.COMMA)
    return operand


def _offsetof(p: Parser, position: int) -> Expression:
    """type-name "," identifier (("." | "->") identifier | "[" expression "]")*"""
    c = p.c
    type = declarators.type_name(p)
    p.expect(tokens.COMMA)
    record = Dereference(type, position, Integer(c.types.pointer_to(type), position, 0))
    node = access.select(c, p.token.position, record, p.identifier().name)
    while True:
        if p.accept(tokens.DOT):
            node = access.select(c, p.token.position, node, p.identifier().name)
        elif node.type.kind == ARRAY and p.accept(tokens.ARROW):
            node = access.arrow(c, p.token.position, node, p.identifier().name)
        elif p.accept(tokens.LEFT_BRACKET):
            if node.type.kind != ARRAY and node.type.kind != INVALID:
                node = c.error(
                    p.previous.position, "cannot apply 'offsetof' to a non constant address"
                )
            node = access.subscript(c, p.previous.position, node, expressions.expression(p))
            p.expect(tokens.RIGHT_BRACKET)
        else:
            address = access.address_of(c, position, node)
            return address if address.type.kind == INVALID else convert(address, c.types.size)


def _types_compatible(p: Parser, position: int) -> Expression:
    """type-name "," type-name"""
    first = declarators.type_name(p)
    p.expect(tokens.COMMA)
    second = declarators.type_name(p)
    return p.c.integer(1 if compatible_unqualified(first, second) else 0, position)
