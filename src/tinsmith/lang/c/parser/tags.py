"""Struct, union and enum specifiers (C17 6.7.2.1 and 6.7.2.2)."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import (
    attributes,
    declarations,
    declarators,
    expressions,
    keywords,
    pragmas,
    specifiers,
)
from tinsmith.lang.c.parser.cursor import Checkpoint, Parser, SyntaxFault, starts_type_name
from tinsmith.lang.c.semantics import records
from tinsmith.lang.c.semantics.attributes import Attribute, deprecation
from tinsmith.lang.c.semantics.declarators import NO_STORAGE, Declarator, Specifiers
from tinsmith.lang.c.tree.entities import Enumerator
from tinsmith.lang.c.tree.types import Tag, Type


def tag_specifier(p: Parser, before: Specifiers) -> Type:
    """tag-specifier: ("struct" | "union" | "enum") attributes identifier? body? attributes"""
    c = p.c
    is_alone = before.position == p.token.position
    token = p.advance()
    keyword = token.name.text
    listed: list[Attribute] = []
    attributes.attributes(p, listed)
    position = p.token.position
    name = p.advance().name if p.kind == tokens.IDENTIFIER else None
    underlying: Type | None = None
    if keyword == "enum" and p.kind == tokens.COLON and starts_type_name(p.peek()):
        p.advance()
        underlying = specifiers.specifiers(p).type
    if p.kind == tokens.LEFT_BRACE:
        type = records.begin_definition(c, keyword, name, position)
    elif name is None:
        p.fail("identifier or '{'")
    else:
        is_here = is_alone and p.kind == tokens.SEMICOLON
        type = records.refer_to_tag(c, keyword, name, position, is_here)
    if underlying is not None:
        records.fix_underlying_type(c, type, underlying, position)
    if p.kind == tokens.LEFT_BRACE:
        c.enter(position)
        if keyword == "enum":
            _enumerator_list(p, type, listed)
        else:
            _member_list(p, type, listed)
        c.leave()
    return type


def _trailing_attributes(p: Parser, listed: list[Attribute]) -> None:
    if p.kind == keywords.ATTRIBUTE:
        attributes.attributes(p, listed)


def _member_list(p: Parser, type: Type, listed: list[Attribute]) -> None:
    """member-list: "{" member-declaration* "}" """
    p.advance()
    checkpoint = Checkpoint(p)
    while True:
        if p.pragmas:
            pragmas.apply_pending(p)
        if p.kind == tokens.RIGHT_BRACE or p.kind == tokens.END:
            break
        try:
            _member_declaration(p, records.tag_of(type))
        except SyntaxFault:
            checkpoint.recover(p)
    p.expect(tokens.RIGHT_BRACE)
    _trailing_attributes(p, listed)
    records.complete_record(p.c, type, listed)


def _member_declaration(p: Parser, tag: Tag) -> None:
    """member-declaration: specifiers (member ("," member)*)? ";" | static-assert | ";" """
    c = p.c
    while p.accept(keywords.EXTENSION):
        pass
    if p.accept(tokens.SEMICOLON):
        return
    if p.kind == keywords.STATIC_ASSERT:
        declarations.static_assert(p)
        return
    first = p.token
    specified = specifiers.specifiers(p)
    if p.token is first:
        p.fail("a type for the member")
    if specified.storage != NO_STORAGE or specified.is_inline or specified.is_thread_local:
        c.error(specified.position, "a member cannot have a storage class or a function specifier")
    if p.kind == tokens.SEMICOLON:
        inner = specified.type.tag
        is_anonymous = specified.names_tag and inner is not None and inner.name is None
        if specified.type.is_record() and (is_anonymous or c.ms_extensions):
            specified.attributes.clear()  # as in gcc, they are about declarators, and it has none
            records.add_member(c, tag, specified, Declarator(specified.position), None)
        else:
            c.warn(p.token.position, "", "declaration does not declare anything")
    else:
        _member(p, tag, specified)
        while p.accept(tokens.COMMA):
            _member(p, tag, specified)
    if p.kind == tokens.RIGHT_BRACE:
        c.warn(p.token.position, "", "no semicolon at end of struct or union")
    else:
        p.end_statement("',', ';' or '}'")


def _member(p: Parser, tag: Tag, specified: Specifiers) -> None:
    """member: declarator attributes | declarator? ":" constant-expression attributes"""
    if p.kind == tokens.COLON:
        declarator = Declarator(p.token.position)
    else:
        declarator = declarators.declarator(p, declarators.NAMED)
    width = expressions.conditional_expression(p) if p.accept(tokens.COLON) else None
    attributes.attributes(p, declarator.attributes)
    declarators.check_has_type(p, specified, declarator)
    records.add_member(p.c, tag, specified, declarator, width)


def _enumerator_list(p: Parser, type: Type, listed: list[Attribute]) -> None:
    """enumerator-list: "{" enumerator ("," enumerator)* ","? "}"

    enumerator: identifier attributes ("=" constant-expression)?
    """
    p.advance()
    if p.kind == tokens.RIGHT_BRACE:
        p.c.error(p.token.position, "empty enum is invalid")
    enumerators: list[Enumerator] = []
    while p.kind != tokens.RIGHT_BRACE:
        token = p.identifier()
        own: list[Attribute] = []
        attributes.attributes(p, own)
        given = expressions.conditional_expression(p) if p.accept(tokens.EQUAL) else None
        previous = enumerators[-1] if enumerators else None
        enumerator = records.add_enumerator(p.c, type, token.name, token.position, given, previous)
        enumerator.deprecation = deprecation(p.c, own)
        enumerators.append(enumerator)
        if p.kind != tokens.RIGHT_BRACE and not p.accept(tokens.COMMA):
            p.fail("',' or '}'")
    p.advance()
    _trailing_attributes(p, listed)
    records.complete_enum(p.c, type, enumerators, listed)
