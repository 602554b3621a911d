"""`#include`, and the stack of files being read (C17 6.10.2)."""

from __future__ import annotations

import os
from typing import Final

from tinsmith.cg import MAX_INCLUDE_DEPTH, SourceFile
from tinsmith.lang.c import tokens
from tinsmith.lang.c.preprocessor import macros
from tinsmith.lang.c.preprocessor.lexer import Lexer
from tinsmith.lang.c.preprocessor.marks import FIRST_MARK
from tinsmith.lang.c.preprocessor.scanning import skip_blanks
from tinsmith.lang.c.preprocessor.search import OUTSIDE_FOLDERS, Found
from tinsmith.lang.c.preprocessor.splices import join_lines
from tinsmith.lang.c.preprocessor.state import (
    ENTERED,
    RETURNED,
    OpenFile,
    State,
    end_directive,
    expect_line_end,
)
from tinsmith.lang.c.tokens import Token

MAX_INCLUSIONS: Final = 100_000
"""Times that one compilation may enter a file. Headers can include each other exponentially."""


def include(state: State, directive: Token) -> None:
    """Carry out `#include` or `#include_next`."""
    is_next = directive.name.text == "include_next"
    if is_next and len(state.open_files) == 1:
        state.diagnostics.warning(directive.position, "", "#include_next in primary source file")
    lexer = state.expander.lexer
    position = lexer.base + skip_blanks(lexer.data, lexer.offset)
    name = read_header_name(state)
    if len(name) > 2:
        expect_line_end(state, directive)
    elif name:
        state.diagnostics.error(position, f"empty filename in #{directive.name.text}")
    else:
        message = f'#{directive.name.text} expects "FILENAME" or <FILENAME>'
        state.diagnostics.error(position, message)
    end_directive(state)
    if len(name) <= 2:
        return
    found = find_header(state, name, is_next)
    if found is None:
        report_missing(state, name, position)
    else:
        enter_header(state, found, position)


def report_missing(state: State, name: str, position: int) -> None:
    """Stop, unless make is to be told of the file so that it can generate it."""
    if not state.options.allows_missing_headers:
        message = f"{name[1:-1]}: No such file or directory"
        state.diagnostics.fatal(position, message, _hint_for_missing(state, name))
    is_system = name.startswith("<") or state.open_files[-1].is_system
    state.diagnostics.sources.add(name[1:-1], b"", is_system)


def read_header_name(state: State) -> str:
    """Return `<name>` or `"name"`, written out or made by macros, or "" for anything else."""
    expander = state.expander
    name = "" if expander.has_pending() else expander.lexer.header_name()
    if name:
        return name
    token = expander.next()
    if token.kind == tokens.STRING and token.name.text.startswith('"'):
        return token.name.text
    if token.kind == tokens.LESS:
        parts = [token]
        while tokens.END < token.kind < FIRST_MARK and token.kind != tokens.END_OF_LINE:
            token = expander.next()
            if token.kind == tokens.GREATER:
                return macros.spell(parts) + ">"
            parts.append(token)
    expander.push(token)
    return ""


def find_header(state: State, name: str, is_next: bool) -> Found | None:
    """Look for a header whose name is still between its quotes or angle brackets."""
    search = state.search
    current = state.open_files[-1]
    path = name[1:-1]
    if is_next and len(state.open_files) > 1:
        return search.in_folders(
            path, 0 if current.folder == OUTSIDE_FOLDERS else current.folder + 1
        )
    if name.startswith("<"):
        return search.in_folders(path, search.first_angled)
    beside = os.path.join(os.path.dirname(current.header.path), path)
    return search.at(beside) or search.in_folders(path, 0)


def enter_header(state: State, found: Found, position: int) -> None:
    """Start reading a header, unless a guard or `#pragma once` shows that it would do nothing."""
    header = found.header
    if header.guard is not None and macros.is_defined(header.guard):
        return
    if state.search.is_marked_once(header):
        return
    if len(state.open_files) >= MAX_INCLUDE_DEPTH:
        depth = MAX_INCLUDE_DEPTH
        message = f"#include nested depth {depth} exceeds maximum of {depth}"
        state.diagnostics.fatal(position, message, "a header may be including itself")
    if len(state.crossings) >= 2 * MAX_INCLUSIONS:
        state.diagnostics.fatal(position, f"files are included more than {MAX_INCLUSIONS:,} times")
    is_system = found.is_system or state.open_files[-1].is_system
    source = state.diagnostics.sources.add(header.path, header.data, is_system)
    source.depth = len(state.open_files) if position else 0
    state.crossings.append((source.start, ENTERED))
    enter_file(state, found, source)


def enter_file(state: State, found: Found, source: SourceFile) -> None:
    header = found.header
    if header.joined is None:
        options = state.options
        is_strict = not options.gnu and options.standard < 2023
        trigraphs = (is_strict or options.trigraphs) and not options.preprocessed
        header.joined = join_lines(source.data, trigraphs)
    lexer = Lexer(state.lexicon, header.joined, source.start)
    lexer.in_directive = False
    lexer.file = source
    state.open_files.append(OpenFile(found, source, lexer))
    state.expander.lexer = lexer


def leave_file(state: State) -> bool:
    """Go back to the including file, and say whether there is one."""
    conditionals = state.open_files[-1].conditionals
    while conditionals:
        conditional = conditionals.pop()
        message = f"unterminated #{conditional.opener.name.text}"
        state.diagnostics.error(conditional.position, message)
    if len(state.open_files) == 1:
        return False
    state.open_files.pop()
    lexer = state.expander.lexer = state.open_files[-1].lexer
    state.crossings.append((lexer.base + lexer.offset + (1 if lexer.offset else 0), RETURNED))
    return True


def _hint_for_missing(state: State, name: str) -> str:
    if name.startswith("<") and find_header(state, f'"{name[1:-1]}"', False) is not None:
        return f'it is beside this file: write "{name[1:-1]}"'
    is_for_wasi = state.names.intern("__wasi__").macro is not None
    if is_for_wasi and find_header(state, "<stdio.h>", False) is None:
        return "the C library's headers were not found: install wasi-libc, or give --sysroot"
    if is_for_wasi and name in ("<setjmp.h>", "<pthread.h>", "<threads.h>"):
        return f"{'setjmp is' if 'jmp' in name else 'threads are'} not supported on wasm32-wasi"
    return "name its folder with -I"
