"""Statements (C17 6.8)."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import asm, attributes, declarations, expressions, keywords, pragmas
from tinsmith.lang.c.parser.cursor import (
    Checkpoint,
    Parser,
    SyntaxFault,
    at_unknown_type,
    starts_specifiers,
)
from tinsmith.lang.c.semantics import calls, folding, jumps
from tinsmith.lang.c.semantics.attributes import Attribute, allows_unused
from tinsmith.lang.c.semantics.context import Scope
from tinsmith.lang.c.semantics.conversions import condition, decay
from tinsmith.lang.c.semantics.folding import FALSE, TRUE
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.expressions import Expression, Statement, StatementExpression
from tinsmith.lang.c.tree.statements import Block, Guard, If, Loop


def block_items(p: Parser, items: list[Statement]) -> int:
    """compound-statement: "{" block-item* "}"

    The caller has opened the scope. Returns the position of the closing brace.
    """
    p.advance()
    checkpoint = Checkpoint(p)
    while p.kind != tokens.RIGHT_BRACE and p.kind != tokens.END:
        try:
            _block_item(p, items)
        except SyntaxFault:
            checkpoint.recover(p)
    if p.pragmas:
        pragmas.apply_pending(p)
    return p.expect(tokens.RIGHT_BRACE).position


def _block_item(p: Parser, items: list[Statement]) -> None:
    """block-item: declaration | label | statement | "__label__" identifier-list ";" """
    if p.pragmas:
        pragmas.apply_pending(p)
    while p.kind == keywords.EXTENSION:
        p.advance()
    leading: list[Attribute] | None = None
    if attributes.at_attribute(p):
        leading = []
        attributes.attributes(p, leading)
    if _at_label(p):
        items.append(_label(p, leading))
    elif _at_declaration(p):
        declarations.declaration(p, items, leading)
    elif p.accept(keywords.LABEL):
        while True:
            token = p.identifier()
            jumps.declare_local_label(p.c, token.name, token.position)
            if not p.accept(tokens.COMMA):
                break
        p.end_statement()
    elif not p.accept(tokens.SEMICOLON):
        items.append(_unlabeled_statement(p))


def _at_declaration(p: Parser) -> bool:
    if starts_specifiers(p.token) or p.kind == keywords.STATIC_ASSERT:
        return True
    return p.kind == tokens.IDENTIFIER and at_unknown_type(p)


def _at_label(p: Parser) -> bool:
    if p.kind == tokens.IDENTIFIER:
        return p.peek().kind == tokens.COLON
    return p.kind == keywords.CASE or p.kind == keywords.DEFAULT


def _label(p: Parser, leading: list[Attribute] | None) -> Statement:
    """label: identifier ":" attributes | ("case" constant ("..." constant)? | "default") ":" """
    kind = p.kind
    token = p.advance()
    if kind == keywords.CASE:
        first = expressions.conditional_expression(p)
        last = expressions.conditional_expression(p) if p.accept(tokens.ELLIPSIS) else None
        label = jumps.case(p.c, token.position, first, last)
    elif kind == keywords.DEFAULT:
        label = jumps.default(p.c, token.position)
    else:
        label = jumps.define_label(p.c, token.name, token.position)
    p.expect(tokens.COLON)
    if kind == tokens.IDENTIFIER and p.kind == keywords.ATTRIBUTE:
        leading = []
        attributes.attributes(p, leading)
    if leading and allows_unused(leading):
        label.is_used = True
    return label


def _statement(p: Parser) -> Statement:
    """statement: (attributes label)* attributes unlabeled-statement"""
    if p.pragmas:
        pragmas.apply_pending(p)
    if not _at_label(p) and not attributes.at_attribute(p):
        return _unlabeled_statement(p)
    block = Block(p.token.position, [], [])
    while True:
        leading: list[Attribute] = []
        attributes.attributes(p, leading)
        if not _at_label(p):
            break
        block.items.append(_label(p, leading))
    block.items.append(_unlabeled_statement(p))
    return block


def _substatement(p: Parser) -> Statement:
    """Even without braces, a type that it declares is not seen after it."""
    bindings = p.c.scope.bindings
    first = len(bindings)
    statement = _statement(p)
    if len(bindings) > first:
        p.c.unbind(bindings[first:])
        del bindings[first:]
    return statement


def _unlabeled_statement(p: Parser) -> Statement:
    c, kind, position = p.c, p.kind, p.token.position
    if keywords.GOTO <= kind <= keywords.RETURN:
        return _jump_statement(p)
    if kind == keywords.ASM:
        return asm.asm_statement(p)
    if kind == keywords.ELSE:
        p.give_up(position, "'else' without a previous 'if'")
    if kind == tokens.SEMICOLON:
        return Block(p.advance().position, [], [])
    if kind != tokens.LEFT_BRACE and not keywords.IF <= kind <= keywords.FOR:
        return _expression_statement(p)
    c.enter(position)
    scope = c.open_scope()
    items: list[Statement] = []
    if kind == tokens.LEFT_BRACE:
        block_items(p, items)
    elif kind == keywords.IF:
        items.append(_if_statement(p))
    elif kind == keywords.SWITCH:
        items.append(_switch_statement(p))
    elif kind == keywords.FOR:
        items.append(_for_statement(p, scope, items))
    else:
        items.append(_while_statement(p) if kind == keywords.WHILE else _do_statement(p))
    c.close_scope()
    c.leave()
    if kind != tokens.LEFT_BRACE and len(items) == 1 and not scope.locals:
        return items[0]
    return Block(position, items, scope.locals)


def _jump_statement(p: Parser) -> Statement:
    """jump-statement: ("goto" (identifier | "*" expression) | "continue" | "break"
    | "return" expression?) ";"
    """
    c, kind = p.c, p.kind
    position = p.advance().position
    if kind == keywords.RETURN:
        value = None if p.kind == tokens.SEMICOLON else expressions.expression(p)
        statement = jumps.return_statement(c, position, value)
    elif kind != keywords.GOTO:
        statement = jumps.leave_loop(c, position, kind == keywords.BREAK)
    elif p.accept(tokens.STAR):
        statement = jumps.computed_goto(c, position, expressions.expression(p))
    else:
        statement = jumps.goto(c, p.identifier().name, position)
    p.end_statement()
    return statement


def _expression_statement(p: Parser) -> Statement:
    """expression-statement: expression ";" """
    c = p.c
    node = expressions.expression(p)
    p.end_statement()
    may_be_result = c.guard is not None and p.kind == tokens.RIGHT_BRACE
    node = p.last_expression = decay(c, node) if may_be_result else calls.discard(c, node)
    return node


def statement_expression(p: Parser) -> Expression:
    """statement-expression: "(" compound-statement ")" """
    c, position = p.c, p.token.position
    if c.function is None or c.scope.is_prototype:
        p.give_up(position, "braced-group within expression allowed only inside a function")
    scope = c.open_scope()
    c.guard = Guard(position, c.guard, None)
    c.guard.is_expression = True
    block = Block(position, [c.guard], scope.locals)
    block_items(p, block.items)
    c.close_scope()
    result = p.last_expression
    if result is None or block.items[-1] is not result:
        return StatementExpression(c.types.void, position, block, None)
    block.items.pop()
    return StatementExpression(result.type.plain, position, block, result)


def _parenthesized_condition(p: Parser) -> Expression:
    p.expect(tokens.LEFT_PAREN)
    test = condition(p.c, expressions.expression(p))
    p.expect(tokens.RIGHT_PAREN)
    return test


def _if_statement(p: Parser) -> Statement:
    """if-statement: "if" "(" expression ")" statement ("else" statement)?

    An arm that a constant rules out is dropped, unless a label lets a jump reach it.
    """
    function = jumps.current(p.c)
    chain = If(p.token.position)
    is_decided = False
    while p.accept(keywords.IF):
        label_count = function.label_count
        test = _parenthesized_condition(p)
        body = _substatement(p)
        known = folding.truth(test)
        if function.label_count != label_count or not (is_decided or known == FALSE):
            chain.tests.append(test)
            chain.bodies.append(body)
        is_decided = is_decided or known == TRUE
        if not p.accept(keywords.ELSE):
            return chain
    label_count = function.label_count
    otherwise = _statement(p)
    if function.label_count != label_count or not is_decided:
        chain.otherwise = otherwise
    return chain


def _switch_statement(p: Parser) -> Statement:
    """switch-statement: "switch" "(" expression ")" statement"""
    function = jumps.current(p.c)
    position = p.advance().position
    p.expect(tokens.LEFT_PAREN)
    switch = jumps.begin_switch(p.c, position, expressions.expression(p))
    p.expect(tokens.RIGHT_PAREN)
    outer, outer_break = function.switch, function.break_label
    function.switch, function.break_label = switch, switch.end
    jumps.end_switch(p.c, switch, _statement(p))
    function.switch, function.break_label = outer, outer_break
    return switch


def _loop_body(p: Parser, loop: Loop) -> None:
    function = jumps.current(p.c)
    outer_break, outer_continue = function.break_label, function.continue_label
    function.break_label, function.continue_label = loop.end, loop.next
    loop.body = _substatement(p)
    function.break_label, function.continue_label = outer_break, outer_continue


def _while_statement(p: Parser) -> Statement:
    """while-statement: "while" "(" expression ")" statement"""
    loop = Loop(p.advance().position, p.c.guard, True)
    loop.test = _parenthesized_condition(p)
    _loop_body(p, loop)
    return loop


def _do_statement(p: Parser) -> Statement:
    """do-statement: "do" statement "while" "(" expression ")" ";" """
    loop = Loop(p.advance().position, p.c.guard, False)
    _loop_body(p, loop)
    if not p.accept(keywords.WHILE):
        p.fail("'while'")
    loop.test = _parenthesized_condition(p)
    p.end_statement()
    return loop


def _for_statement(p: Parser, scope: Scope, before: list[Statement]) -> Statement:
    """for-statement: "for" "(" (declaration | expression? ";") expression? ";" expression? ")"
    statement
    """
    c = p.c
    position = p.advance().position
    p.expect(tokens.LEFT_PAREN)
    try:
        _for_initializer(p, scope, before)
        loop = Loop(position, c.guard, True)
        if p.kind != tokens.SEMICOLON:
            loop.test = condition(c, expressions.expression(p))
        p.expect(tokens.SEMICOLON)
    except SyntaxFault:
        while p.kind not in (tokens.RIGHT_PAREN, tokens.LEFT_BRACE, tokens.RIGHT_BRACE, tokens.END):
            p.advance()  # the semicolons in here do not end the statement
        raise
    if p.kind != tokens.RIGHT_PAREN:
        loop.step = calls.discard(c, expressions.expression(p))
    p.expect(tokens.RIGHT_PAREN)
    _loop_body(p, loop)
    return loop


def _for_initializer(p: Parser, scope: Scope, before: list[Statement]) -> None:
    c, position = p.c, p.token.position
    while p.kind == keywords.EXTENSION:
        p.advance()
    if not _at_declaration(p) and not attributes.at_attribute(p):
        if p.kind != tokens.SEMICOLON:
            before.append(calls.discard(c, expressions.expression(p)))
        p.expect(tokens.SEMICOLON)
        return
    if c.options.standard < 1999:
        message = "'for' loop initial declarations are only allowed in C99 or later"
        c.error(position, message, "use -std=c99 or a later standard")
    declarations.declaration(p, before, None)
    for binding in scope.bindings:
        entity = binding.entity
        if not isinstance(entity, Local) and binding.type.prototype is None:
            if binding.type is not c.types.invalid and c.options.standard < 2023:
                message = f"'{entity.text()}' in a 'for' declaration is not an automatic variable"
                c.error(entity.position, message)
