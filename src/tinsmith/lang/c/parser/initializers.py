"""Initializers (C17 6.7.9)."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import expressions
from tinsmith.lang.c.parser.cursor import Parser
from tinsmith.lang.c.semantics.initializers import InitializerBuilder


def initializer(p: Parser, builder: InitializerBuilder) -> None:
    """initializer: assignment-expression | "{" (item ("," item)* ","?)? "}"

    item: designation? initializer
    """
    if p.kind != tokens.LEFT_BRACE:
        builder.add(expressions.assignment_expression(p))
        return
    position = p.advance().position
    p.c.enter(position)
    builder.open_brace(position, p.kind == tokens.RIGHT_BRACE)
    while p.kind != tokens.RIGHT_BRACE:
        _designation(p, builder)
        initializer(p, builder)
        if not p.accept(tokens.COMMA):
            break
    p.expect(tokens.RIGHT_BRACE)
    builder.close_brace()
    p.c.leave()


def _designation(p: Parser, builder: InitializerBuilder) -> None:
    """designation: ("." identifier | "[" index ("..." index)? "]")+ "=" | identifier ":"

    GNU C lets the "=" go after a single index.
    """
    if p.kind == tokens.IDENTIFIER and p.peek().kind == tokens.COLON:
        token = p.advance()
        builder.designate_member(token.name, token.position)
        p.advance()
        return
    count = 0
    while p.kind == tokens.DOT or p.kind == tokens.LEFT_BRACKET:
        count += 1
        if p.advance().kind == tokens.DOT:
            token = p.identifier()
            builder.designate_member(token.name, token.position)
        else:
            first = expressions.conditional_expression(p)
            last = expressions.conditional_expression(p) if p.accept(tokens.ELLIPSIS) else None
            p.expect(tokens.RIGHT_BRACKET)
            builder.designate_index(first, last)
    if count and not p.accept(tokens.EQUAL):
        if count > 1 or p.previous.kind != tokens.RIGHT_BRACKET:
            p.fail("'='")
