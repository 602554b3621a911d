"""`#pragma` and `_Pragma` (C17 6.10.6 and 6.10.9). Those not known here go on to the parser."""

from __future__ import annotations

from tinsmith.lang.c import literals, tokens
from tinsmith.lang.c.preprocessor import macros
from tinsmith.lang.c.preprocessor.lexer import lexer_for
from tinsmith.lang.c.preprocessor.macros import Macro
from tinsmith.lang.c.preprocessor.marks import LINE_START, PAINTED
from tinsmith.lang.c.preprocessor.state import State, end_directive
from tinsmith.lang.c.tokens import Token


def run_pragma_directive(state: State, directive: Token) -> None:
    words = state.expander.lexer.rest_of_line()
    end_directive(state)
    _run(state, words, directive.position)


def run_pragma_operator(state: State, literal: Token) -> None:
    """Carry out `_Pragma` with this string."""
    text = literal.name.text
    inner = text[len(literals.prefix_of(text)) + 1 : -1]
    line = "\\".join([part.replace('\\"', '"') for part in inner.split("\\\\")])
    words = lexer_for(state.lexicon, line, literal.position).rest_of_line()
    for word in words:
        word.position = literal.position
    _run(state, words, literal.position)


def _run(state: State, words: list[Token], position: int) -> None:
    if not words:
        return
    first = words[0].name.text
    second = words[1].name.text if first == "GCC" and len(words) > 1 else ""
    if first == "once":
        _once(state, position)
    elif first == "push_macro" or first == "pop_macro":
        _push_or_pop_macro(state, words)
    elif second == "system_header":
        _system_header(state, position)
    elif second == "poison":
        _poison(state, words[2:])
    elif second == "error" or second == "warning":
        _report(state, words[1], words[2:])
    elif first == "pack" or first == "message":
        _pass_on(state, words[:1] + state.expander.expand_all(words[1:]), position)
    else:
        _pass_on(state, words, position)


def _pass_on(state: State, words: list[Token], position: int) -> None:
    line = [Token(tokens.PRAGMA, state.names.intern("#pragma"), position, LINE_START)]
    line.extend([Token(t.kind, t.name, t.position, t.flags | PAINTED) for t in words])
    line.append(Token(tokens.END_OF_LINE, state.names.empty, words[-1].position, 0))
    state.expander.push_all(line)


def _once(state: State, position: int) -> None:
    if len(state.open_files) == 1:
        state.diagnostics.warning(position, "", "#pragma once in main file")
    state.search.mark_once(state.open_files[-1].header)


def _push_or_pop_macro(state: State, words: list[Token]) -> None:
    kinds = [word.kind for word in words[1:4]]
    if kinds != [tokens.LEFT_PAREN, tokens.STRING, tokens.RIGHT_PAREN]:
        message = f"invalid #pragma {words[0].name.text} directive"
        state.diagnostics.error(words[0].position, message)
        return
    name = state.names.intern(words[2].name.text.split('"')[1])
    stack = state.pushed_macros.setdefault(name, [])
    if words[0].name.text == "push_macro":
        stack.append(macros.macro_named(name))
    elif stack:
        name.macro = stack.pop()


def _system_header(state: State, position: int) -> None:
    if len(state.open_files) == 1:
        message = "#pragma system_header ignored outside include file"
        state.diagnostics.warning(position, "", message)
        return
    file = state.open_files[-1]
    file.is_system = True
    source, offset = file.source, file.lexer.offset
    source.renumber(offset, source.path_at(offset), source.line_at(offset), True)


def _poison(state: State, words: list[Token]) -> None:
    for word in words:
        if word.kind != tokens.IDENTIFIER:
            state.diagnostics.error(word.position, "invalid #pragma GCC poison directive")
            return
        if macros.is_defined(word.name):
            message = f'poisoning existing macro "{word.name.text}"'
            state.diagnostics.warning(word.position, "", message)
        poison = Macro(word.name, word.position, state.expander.lexer, 0)
        poison.form = macros.POISONED
        word.name.macro = poison


def _report(state: State, severity: Token, operands: list[Token]) -> None:
    diagnostics = state.diagnostics
    if not operands or operands[0].kind != tokens.STRING:
        message = f'invalid "#pragma GCC {severity.name.text}" directive'
        diagnostics.error(severity.position, message)
        return
    position = operands[0].position
    text = literals.decode_bytes(operands[0].name.text, position, diagnostics)
    if severity.name.text == "error":
        diagnostics.error(position, text.decode("utf-8", "replace"))
    else:
        diagnostics.warning(position, "", text.decode("utf-8", "replace"))
