"""Attribute specifiers, GNU's and C23's. Only those that have an effect are kept."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import expressions, keywords
from tinsmith.lang.c.parser.cursor import Parser
from tinsmith.lang.c.semantics import features, primaries
from tinsmith.lang.c.semantics.attributes import (
    ADVISORY,
    HONOURED,
    REFUSED,
    STANDARD,
    SYSTEMS,
    Attribute,
    plain_name,
)
from tinsmith.lang.c.semantics.spelling import suggest
from tinsmith.lang.c.tokens import Token
from tinsmith.lang.c.tree.expressions import String


def at_attribute(p: Parser) -> bool:
    if p.kind == tokens.LEFT_BRACKET:
        return p.peek().kind == tokens.LEFT_BRACKET
    return p.kind == keywords.ATTRIBUTE


def attributes(p: Parser, found: list[Attribute]) -> None:
    """attributes: ("__attribute__" "(" "(" attribute-list ")" ")" | "[[" attribute-list "]]")*"""
    while at_attribute(p):
        is_gnu = p.accept(keywords.ATTRIBUTE)
        opening = tokens.LEFT_PAREN if is_gnu else tokens.LEFT_BRACKET
        closing = tokens.RIGHT_PAREN if is_gnu else tokens.RIGHT_BRACKET
        p.expect(opening)
        p.expect(opening)
        while True:
            if p.token.kind == tokens.IDENTIFIER:
                _attribute(p, is_gnu, found)
            if not p.accept(tokens.COMMA):
                break
        p.expect(closing)
        p.expect(closing)


def _attribute(p: Parser, is_gnu: bool, found: list[Attribute]) -> None:
    """attribute: (identifier "::")? identifier ("(" arguments? ")")?"""
    token = p.advance()
    name = plain_name(token.name.text)
    if not is_gnu and p.accept(tokens.COLON):
        p.expect(tokens.COLON)
        if p.token.kind != tokens.IDENTIFIER:
            p.fail("identifier")
        inner = plain_name(p.advance().name.text)
        name = inner if name == "gnu" else f"{name}::{inner}"
    elif not is_gnu and name not in STANDARD:
        name = f"[[{name}]]"
    if name == "_Noreturn":
        name = "noreturn"
    system = p.c.system
    if name in HONOURED and SYSTEMS.get(name, system) == system:
        attribute = _arguments(p, Attribute(name, token.position))
        if system != "windows" or name not in ("stdcall", "fastcall", "thiscall"):
            found.append(attribute)  # Windows's headers still name the conventions of 32 bits
        return
    if name not in ADVISORY:
        _report(p, token, name)
    if name == "optimize":
        given = _arguments(p, Attribute(name, token.position)).arguments
        texts = [primaries.text_of(text) for text in given if isinstance(text, String)]
        features.check_optimizations(p.c, texts, token.position)
    elif p.kind == tokens.LEFT_PAREN:
        p.skip_parentheses()


def _report(p: Parser, token: Token, name: str) -> None:
    if name in REFUSED:
        p.c.error(token.position, f"the attribute '{name}' is not supported")
    else:
        known = [*HONOURED, *sorted(ADVISORY)]
        hint = f"it is for {SYSTEMS[name]}" if name in SYSTEMS else suggest(name, known)
        p.c.warn(token.position, "attributes", f"'{name}' attribute directive ignored", hint)


def _arguments(p: Parser, attribute: Attribute) -> Attribute:
    if not p.accept(tokens.LEFT_PAREN):
        return attribute
    if attribute.name in ("mode", "cleanup", "format"):
        attribute.word = p.identifier().name
        if attribute.name != "format" or not p.accept(tokens.COMMA):
            p.expect(tokens.RIGHT_PAREN)
            return attribute
    attribute.arguments = expressions.argument_list(p)
    return attribute
