"""Expressions (C17 6.5). Chains of operators are loops, and only real nesting recurses."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import declarators, initializers, keywords, statements, type_forms
from tinsmith.lang.c.parser.cursor import Parser, is_typedef_name, starts_type_name
from tinsmith.lang.c.semantics import (
    access,
    assignments,
    calls,
    casts,
    folding,
    jumps,
    linkage,
    operators,
    primaries,
    sizes,
)
from tinsmith.lang.c.semantics.builtins import general
from tinsmith.lang.c.semantics.conversions import condition
from tinsmith.lang.c.semantics.declarations import compound_literal
from tinsmith.lang.c.semantics.folding import FALSE, TRUE
from tinsmith.lang.c.semantics.initializers import InitializerBuilder
from tinsmith.lang.c.tree.expressions import Expression, GlobalName, Integer, String
from tinsmith.lang.c.tree.types import ARRAY, INVALID, Type


def expression(p: Parser) -> Expression:
    """expression: assignment-expression ("," assignment-expression)*"""
    node = assignment_expression(p)
    if p.kind != tokens.COMMA:
        return node
    position = p.token.position
    effects: list[Expression] = []
    while p.accept(tokens.COMMA):
        effects.append(calls.discard(p.c, node))
        node = assignment_expression(p)
    return operators.sequence(p.c, position, effects, node)


def assignment_expression(p: Parser) -> Expression:
    """assignment-expression: conditional-expression (assignment-operator assignment-expression)?"""
    target = conditional_expression(p)
    kind = p.kind
    if not tokens.STAR_EQUAL <= kind <= tokens.EQUAL:
        return target
    c, position = p.c, p.advance().position
    c.enter(position)
    value = assignment_expression(p)
    c.leave()
    if kind == tokens.EQUAL:
        return assignments.assign(c, position, target, value)
    operator = kind - tokens.STAR_EQUAL + tokens.STAR
    return assignments.compound_assign(c, operator, position, target, value)


def conditional_expression(p: Parser) -> Expression:
    """conditional-expression: binary-expression ("?" expression? ":" binary-expression)*"""
    node = _binary_expression(p, 1)
    if p.kind != tokens.QUESTION:
        return node
    c = p.c
    unevaluated = c.unevaluated
    arms: list[tuple[int, Expression, Expression | None]] = []
    while p.kind == tokens.QUESTION:
        test = condition(c, node)
        known = folding.truth(test)
        c.enter(p.advance().position)
        c.unevaluated += 1 if known == FALSE else 0
        then = None if p.kind == tokens.COLON else expression(p)
        c.unevaluated += -1 if known == FALSE else 1 if known == TRUE else 0
        c.leave()
        arms.append((p.expect(tokens.COLON).position, test, then))
        node = _binary_expression(p, 1)
    c.unevaluated = unevaluated
    for position, test, then in reversed(arms):
        node = operators.conditional(c, position, test, then, node)
    return node


def _precedence(kind: int) -> int:
    """Return how tightly a binary operator binds, or 0 for any other token."""
    if kind < tokens.STAR or kind > tokens.PIPE_PIPE:
        return 0
    if kind <= tokens.SHIFT_RIGHT:
        return 10 if kind <= tokens.PERCENT else 9 if kind <= tokens.MINUS else 8
    if kind <= tokens.PIPE:
        return 5 if kind == tokens.AMPERSAND else 4 if kind == tokens.CARET else 3
    if kind <= tokens.BANG_EQUAL:
        return 7 if kind <= tokens.GREATER_EQUAL else 6
    return 2 if kind == tokens.AND_AND else 1


def _binary_expression(p: Parser, weakest: int) -> Expression:
    """binary-expression: cast-expression (binary-operator cast-expression)*"""
    left = cast_expression(p)
    while True:
        operator = p.kind
        precedence = _precedence(operator)
        if precedence < weakest:
            return left
        c, position = p.c, p.advance().position
        decisive = FALSE if operator == tokens.AND_AND else TRUE
        skipped = 1 if operator >= tokens.AND_AND and folding.truth(left) == decisive else 0
        c.unevaluated += skipped
        right = _binary_expression(p, precedence + 1)
        c.unevaluated -= skipped
        left = operators.binary(c, operator, position, left, right)


def cast_expression(p: Parser) -> Expression:
    """cast-expression: "(" type-name ")" cast-expression | unary-expression"""
    c, position = p.c, p.token.position
    c.enter(position)
    if p.kind == tokens.IDENTIFIER:
        node = _postfix_operators(p, _identifier(p))
    elif p.kind == tokens.LEFT_PAREN and starts_type_name(p.peek()):
        first_bound = len(c.bounds)
        type = _parenthesized_type(p)
        if p.kind == tokens.LEFT_BRACE:
            node = _postfix_operators(p, _compound_literal(p, position, type))
        else:
            node = casts.cast(c, position, type, cast_expression(p))
        node = after_bounds(p, first_bound, node)
    else:
        node = _unary_expression(p)
    c.leave()
    return node


def after_bounds(p: Parser, first_bound: int, node: Expression) -> Expression:
    """Have the array lengths of a type name evaluated before the expression that holds it."""
    c = p.c
    if len(c.bounds) == first_bound:
        return node
    return operators.sequence(c, node.position, c.take_bounds(first_bound), node)


def _parenthesized_type(p: Parser) -> Type:
    p.advance()
    type = declarators.type_name(p)
    p.expect(tokens.RIGHT_PAREN)
    return type


def _compound_literal(p: Parser, position: int, type: Type) -> Expression:
    """compound-literal: "(" type-name ")" "{" initializer-list "}" """
    c = p.c
    if type.has_variable_size:
        type = c.error(position, "compound literal has variable size").type
    elif type.size < 0 and type.kind != ARRAY:
        type = c.error(position, "compound literal has incomplete type").type
    is_static = c.scope.parent is None and not c.unevaluated
    builder = InitializerBuilder(c, type, is_static)
    initializers.initializer(p, builder)
    if type.kind == INVALID:
        return c.invalid(position)
    return compound_literal(c, position, builder.finish(position))


def _unary_expression(p: Parser) -> Expression:
    """unary-expression: unary-operator cast-expression | "&&" identifier | size-expression
    | primary-expression postfix-operator*
    """
    c, kind, position = p.c, p.kind, p.token.position
    if kind <= tokens.LEFT_PAREN:
        return _postfix_operators(p, _primary_expression(p))
    if kind == tokens.STAR:
        return access.dereference(c, position, _operand(p))
    if kind == tokens.AMPERSAND:
        return access.address_of(c, position, _operand(p))
    if kind in (tokens.MINUS, tokens.BANG, tokens.TILDE, tokens.PLUS):
        return operators.unary(c, kind, position, _operand(p))
    if kind == tokens.PLUS_PLUS or kind == tokens.MINUS_MINUS:
        return assignments.step(c, kind, position, _operand(p), False)
    if kind == keywords.SIZEOF or kind == keywords.ALIGNOF:
        return _size_expression(p)
    if kind == keywords.REAL or kind == keywords.IMAG:
        return operators.part(c, position, _operand(p), kind == keywords.IMAG)
    if kind == keywords.EXTENSION:
        return _operand(p)
    if p.accept(tokens.AND_AND):
        return jumps.label_address(c, p.identifier().name, position)
    return _postfix_operators(p, _primary_expression(p))


def _operand(p: Parser) -> Expression:
    p.advance()
    return cast_expression(p)


def _size_expression(p: Parser) -> Expression:
    """size-expression: ("sizeof" | "_Alignof") ("(" type-name ")" | unary-expression)"""
    c, is_size = p.c, p.kind == keywords.SIZEOF
    is_gnu = p.token.name.text.startswith("__")
    position = p.advance().position
    first_bound = len(c.bounds)
    type: Type | None = None
    if p.kind == tokens.LEFT_PAREN and starts_type_name(p.peek()):
        type = _parenthesized_type(p)
    if type is not None and p.kind != tokens.LEFT_BRACE:
        node = (
            sizes.size_of(c, type, position)
            if is_size
            else sizes.align_of(c, type, position, is_gnu)
        )
    else:
        c.unevaluated += 1
        if type is None:
            operand = cast_expression(p)
        else:
            operand = _postfix_operators(p, _compound_literal(p, position, type))
        c.unevaluated -= 1
        if is_size:
            node = sizes.size_of_expression(c, operand, position)
        else:
            node = sizes.align_of_expression(c, operand, position)
    if isinstance(node, Integer):
        c.take_bounds(first_bound)
    return after_bounds(p, first_bound, node)


def _postfix_operators(p: Parser, node: Expression) -> Expression:
    """postfix-operator: "[" expression "]" | "(" arguments ")" | ("." | "->") identifier
    | "++" | "--"
    """
    c = p.c
    while True:
        kind = p.kind
        if kind == tokens.ARROW:
            position = p.advance().position
            node = access.arrow(c, position, node, p.identifier().name)
        elif kind == tokens.LEFT_BRACKET:
            position = p.advance().position
            node = access.subscript(c, position, node, expression(p))
            p.expect(tokens.RIGHT_BRACKET)
        elif kind == tokens.LEFT_PAREN:
            p.advance()
            node = _call(p, node, argument_list(p))
        elif kind == tokens.DOT:
            position = p.advance().position
            node = access.select(c, position, node, p.identifier().name)
        elif kind == tokens.PLUS_PLUS or kind == tokens.MINUS_MINUS:
            node = assignments.step(c, kind, p.advance().position, node, True)
        else:
            return node


def _call(p: Parser, callee: Expression, arguments: list[Expression]) -> Expression:
    if isinstance(callee, GlobalName) and callee.entity.is_builtin:
        return general.call(p.c, callee.entity.text(), callee.position, arguments)
    return calls.call(p.c, callee.position, callee, arguments)


def argument_list(p: Parser) -> list[Expression]:
    """arguments: (assignment-expression ("," assignment-expression)*)? ")" """
    arguments: list[Expression] = []
    if p.kind != tokens.RIGHT_PAREN:
        arguments.append(assignment_expression(p))
        while p.accept(tokens.COMMA):
            arguments.append(assignment_expression(p))
    p.expect(tokens.RIGHT_PAREN)
    return arguments


def _identifier(p: Parser) -> Expression:
    if is_typedef_name(p.token):
        p.fail("expression")
    token = p.advance()
    name, position = token.name, token.position
    if p.kind == tokens.LEFT_PAREN:
        if name.text.startswith("__") and general.is_reserved(name.text):
            if name.binding is None or general.is_supported(name.text, p.c.is_x86(), p.c.system):
                p.advance()
                return general.call(p.c, name.text, position, argument_list(p))
        if name.binding is None:
            return linkage.declare_implicitly(p.c, name, position)
    return access.identifier(p.c, name, position)


def _primary_expression(p: Parser) -> Expression:
    """primary-expression: identifier | constant | string | "(" expression ")"
    | "(" compound-statement ")" | type-form
    """
    c, kind = p.c, p.kind
    if kind == tokens.NUMBER:
        return primaries.number(c, p.advance())
    if kind == tokens.LEFT_PAREN:
        p.advance()
        node = statements.statement_expression(p) if p.kind == tokens.LEFT_BRACE else expression(p)
        p.expect(tokens.RIGHT_PAREN)
        return node
    if kind == tokens.STRING:
        return _string(p)
    if kind == tokens.CHARACTER:
        return primaries.character(c, p.advance())
    if kind == keywords.FUNCTION_NAME:
        return primaries.function_name(c, p.advance().position)
    if kind == keywords.TRUE or kind == keywords.FALSE:
        return Integer(c.types.boolean, p.advance().position, 1 if kind == keywords.TRUE else 0)
    if kind == keywords.NULLPTR:
        return Integer(c.types.nullptr, p.advance().position, 0)
    if keywords.GENERIC <= kind <= keywords.TYPES_COMPATIBLE:
        return type_forms.type_form(p)
    p.fail("expression")


def _string(p: Parser) -> String:
    pieces = [p.advance()]
    while p.kind == tokens.STRING:
        pieces.append(p.advance())
    return primaries.string(p.c, pieces)


def string_text(p: Parser) -> str:
    if p.kind != tokens.STRING:
        p.fail("string literal")
    return primaries.text_of(_string(p))
