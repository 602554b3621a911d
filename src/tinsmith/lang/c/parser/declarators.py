"""Declarators, parameter lists and type names (C17 6.7.6 and 6.7.7)."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import attributes, expressions, keywords, specifiers
from tinsmith.lang.c.parser.cursor import Parser, is_typedef_name, starts_specifiers
from tinsmith.lang.c.semantics.attributes import Attribute
from tinsmith.lang.c.semantics.declarations import declare_parameter
from tinsmith.lang.c.semantics.declarators import (
    NO_STORAGE,
    Declarator,
    Derivation,
    Parameters,
    Specifiers,
    named_type,
)
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.types import ARRAY, FUNCTION, POINTER, VOID, Type, aligned

# Whether a declarator has a name.
NAMED: Final = 0
ABSTRACT: Final = 1
EITHER: Final = 2


def declarator(p: Parser, naming: int) -> Declarator:
    result = Declarator(p.token.position)
    _declarator(p, result, naming)
    return result


def _declarator(p: Parser, result: Declarator, naming: int) -> None:
    """declarator: ("*" qualifiers)* direct-declarator"""
    if p.kind != tokens.STAR:
        _direct_declarator(p, result, naming)
        return
    pointers: list[Derivation] = []
    while p.kind == tokens.STAR:
        step = Derivation(POINTER, p.advance().position)
        _qualifiers(p, step, result)
        pointers.append(step)
    _direct_declarator(p, result, naming)
    while pointers:
        step = pointers.pop()
        if step.attributes is not None:
            _place(step.attributes, result)
        result.derivations.append(step)


def _place(inner: list[Attribute], result: Declarator) -> None:
    for attribute in inner:
        attribute.depth = len(result.derivations)


def _qualifiers(p: Parser, step: Derivation, result: Declarator) -> None:
    while True:
        if keywords.CONST <= p.kind <= keywords.ATOMIC:
            step.qualifiers |= 1 << (p.kind - keywords.CONST)
            p.advance()
        elif attributes.at_attribute(p):
            step.attributes = (step.attributes or []) + _inner_attributes(p, result)
        else:
            return


def _inner_attributes(p: Parser, result: Declarator) -> list[Attribute]:
    """These go to what is declared, but `noreturn` may be about a function that it returns.

    `aligned` is about the type at that point.
    """
    found: list[Attribute] = []
    attributes.attributes(p, found)
    for attribute in found:
        if attribute.name == "aligned":
            result.alignments += (attribute,)
        elif attribute.name != "noreturn":
            result.attributes.append(attribute)
    return found


def _direct_declarator(p: Parser, result: Declarator, naming: int) -> None:
    """direct-declarator: (identifier | "(" declarator ")")? (array-suffix | parameter-list)*"""
    if p.kind == tokens.IDENTIFIER and naming != ABSTRACT:
        token = p.advance()
        result.name, result.position = token.name, token.position
    elif p.kind == tokens.LEFT_PAREN and (naming == NAMED or _opens_declarator(p)):
        p.c.enter(p.advance().position)
        inner = _inner_attributes(p, result)
        _declarator(p, result, naming)
        _place(inner, result)
        p.expect(tokens.RIGHT_PAREN)
        p.c.leave()
    elif naming == NAMED:
        p.fail("identifier or '('")
    while True:
        if p.kind == tokens.LEFT_PAREN:
            result.derivations.append(_parameter_list(p))
        elif p.kind != tokens.LEFT_BRACKET:
            return
        elif attributes.at_attribute(p):
            attributes.attributes(p, result.attributes)
        else:
            result.derivations.append(_array_suffix(p, result))


def _opens_declarator(p: Parser) -> bool:
    """Without a name, a parenthesis may open a parameter list instead."""
    after = p.peek()
    if after.name.keyword == keywords.ATTRIBUTE:
        return True
    return not (after.kind in (tokens.RIGHT_PAREN, tokens.ELLIPSIS) or starts_specifiers(after))


def _array_suffix(p: Parser, result: Declarator) -> Derivation:
    """array-suffix: "[" qualifiers "static"? qualifiers (assignment-expression | "*")? "]" """
    step = Derivation(ARRAY, p.advance().position)
    _qualifiers(p, step, result)
    step.is_static = p.accept(keywords.STATIC)
    _qualifiers(p, step, result)
    if p.kind == tokens.STAR and p.peek().kind == tokens.RIGHT_BRACKET:
        step.is_star = p.accept(tokens.STAR)
    elif p.kind != tokens.RIGHT_BRACKET or step.is_static:
        step.length = expressions.assignment_expression(p)
    p.expect(tokens.RIGHT_BRACKET)
    return step


def _parameter_list(p: Parser) -> Derivation:
    """parameter-list: "(" (identifier-list | parameter ("," parameter)* ("," "...")?)? ")" """
    c = p.c
    step = Derivation(FUNCTION, p.advance().position)
    c.enter(step.position)
    parameters = step.parameters = Parameters(c.open_scope(True))
    first_bound = len(c.bounds)
    if p.kind == tokens.RIGHT_PAREN:
        parameters.is_declared = c.options.standard >= 2023
    elif _at_identifier_list(p):
        parameters.is_declared = False
        parameters.identifiers.append(p.advance())
        while p.accept(tokens.COMMA):
            parameters.identifiers.append(p.identifier())
    else:
        _parameters(p, parameters)
    p.expect(tokens.RIGHT_PAREN)
    if len(c.bounds) > first_bound:
        parameters.bounds = c.take_bounds(first_bound)
    c.close_scope()
    c.leave()
    return step


def _at_identifier_list(p: Parser) -> bool:
    if p.kind != tokens.IDENTIFIER or is_typedef_name(p.token):
        return False
    return p.peek().kind == tokens.COMMA or p.peek().kind == tokens.RIGHT_PAREN


def _parameters(p: Parser, parameters: Parameters) -> None:
    c, locals = p.c, parameters.locals
    while p.kind != tokens.ELLIPSIS:
        local = _parameter(p)
        if local.type.kind != VOID:
            locals.append(local)
        elif local.name is not None:
            c.warn(local.position, "", f"parameter '{local.text()}' has void type")
            locals.append(local)
        elif locals or p.kind == tokens.COMMA:
            c.error(local.position, "'void' must be the only parameter")
        elif local.type.qualifiers or local.is_register:
            c.error(local.position, "'void' as only parameter may not be qualified")
        if p.kind == tokens.SEMICOLON and starts_specifiers(p.peek()):
            position = p.token.position
            while p.kind not in (tokens.RIGHT_PAREN, tokens.LEFT_BRACE, tokens.END):
                p.advance()
            hint = "if that is not what is meant, a ')' is missing or the ';' should be a ','"
            p.give_up(position, "forward declarations of parameters are not supported", hint)
        if not p.accept(tokens.COMMA):
            return
    if not locals and c.options.standard < 2023:
        c.error(p.token.position, "ISO C requires a named argument before '...'")
    parameters.is_variadic = p.accept(tokens.ELLIPSIS)


def _parameter(p: Parser) -> Local:
    """parameter: specifiers declarator attributes"""
    if p.kind == tokens.IDENTIFIER and p.token.name.binding is None:
        specifiers.unknown_type(p)
    first = p.token
    specified = specifiers.specifiers(p)
    if p.token is first:
        p.fail("declaration specifiers or '...'")
    result = declarator(p, EITHER)
    attributes.attributes(p, result.attributes)
    check_has_type(p, specified, result)
    return declare_parameter(p.c, specified, result)


def check_has_type(p: Parser, specified: Specifiers, declared: Declarator) -> None:
    c = p.c
    if specified.infers_type:
        c.error(specified.position, "a type can be inferred only for an initialized variable")
    elif not specified.has_type:
        message = f"type defaults to 'int' in declaration of {declared.describe()}"
        is_on = c.options.standard >= 1999
        c.diagnostics.warning(declared.position, "implicit-int", message, "", is_on)


def type_name(p: Parser) -> Type:
    """type-name: specifiers abstract-declarator"""
    first = p.token
    p.c.enter(first.position)
    specified = specifiers.specifiers(p)
    if p.token is first and p.kind == tokens.IDENTIFIER and first.name.binding is None:
        specifiers.unknown_type(p)
        specified = specifiers.specifiers(p)
    if p.token is first:
        p.fail("a type name")
    if specified.storage != NO_STORAGE or specified.is_inline or specified.is_thread_local:
        p.c.error(first.position, "a type name cannot have a storage class")
    result = declarator(p, ABSTRACT)
    check_has_type(p, specified, result)
    p.c.leave()
    type = named_type(p.c, specified, result)
    return aligned(type, specified.align) if specified.align > type.align else type
