"""Puts the preprocessor together, and hands out its tokens."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from tinsmith import cg
from tinsmith.lang.c import tokens
from tinsmith.lang.c.options import Options
from tinsmith.lang.c.preprocessor import built_in, directives, includes, macros
from tinsmith.lang.c.preprocessor.expander import Host
from tinsmith.lang.c.preprocessor.lexer import Lexer
from tinsmith.lang.c.preprocessor.predefined import char_is_signed, predefined_macros
from tinsmith.lang.c.preprocessor.search import OUTSIDE_FOLDERS, Found, Header
from tinsmith.lang.c.preprocessor.state import CharacterTypes, State
from tinsmith.lang.c.tokens import Name, Token


@final
class Preprocessor:
    """The tokens of one translation unit. Problems go to the module's diagnostics.

    `supports(subject, name)` answers `__has_attribute`, `__has_c_attribute` and `__has_builtin`,
    where the subject is "attribute", "c_attribute" or "builtin".
    """

    def __init__(
        self,
        source: cg.SourceFile,
        options: Options,
        module: cg.Module,
        files: cg.Files,
        supports: Callable[[str, str], int],
    ) -> None:
        if __file__.endswith(".py"):  # compiled code does not count against Python's limit
            cg.allow_nesting()
        target = module.target
        characters = CharacterTypes(
            char_is_signed(options, module), target.wchar_size, target.wchar_is_signed
        )
        self.state = state = State(options, module.diagnostics, files, characters, supports)
        self._expander = state.expander
        host = state.expander.host = _Host(state)
        if not options.preprocessed:
            built_in.define_built_in_macros(state)
            _define_predefined(state, predefined_macros(options, module))
            _define_from_command_line(state)
        main = Found(Header(source.path, source.data), OUTSIDE_FOLDERS, source.is_system)
        includes.enter_file(state, main, source)
        if not options.preprocessed:
            host.preludes = _find_preludes(state)
            host.enter_prelude()

    def next(self) -> Token:
        """Return the next token, fully expanded, and END for ever after the last.

        A macro's arguments may be handed out more than once, so do not change a token.
        """
        return self._expander.next()

    def intern(self, text: str) -> Name:
        return self.state.names.intern(text)

    def files_read(self, with_system: bool = True) -> list[str]:
        """Return the path of each file read so far, in order, starting with the source."""
        read = self.state.files_read
        return [path for path, is_system in read.items() if with_system or not is_system]

    def macro_definitions(self) -> list[str]:
        """Return a `#define` line for each macro that is now defined, sorted by name."""
        lines: list[str] = []
        for name in self.state.names.all():
            macro = macros.macro_named(name)
            if macro is not None and macro.form <= macros.FUNCTION:
                lines.append("#define " + macros.spell_definition(macro))
        return sorted(lines)


@final
class _Host(Host):
    def __init__(self, state: State) -> None:
        self.state = state
        self.preludes: list[Found] = []  # the headers still to be read before the source

    def run_directive(self, hash_sign: Token) -> None:
        directives.run_directive(self.state, hash_sign)

    def leave_file(self) -> bool:
        if not includes.leave_file(self.state):
            return False
        self.enter_prelude()
        return True

    def expand_built_in(self, use: Token) -> Token | None:
        return built_in.expand_built_in(self.state, use)

    def enter_prelude(self) -> None:
        while self.preludes and len(self.state.open_files) == 1:
            includes.enter_header(self.state, self.preludes.pop(0), 0)


def _define_predefined(state: State, lines: list[str]) -> None:
    lexer = _enter_text(state, "<built-in>", "\n".join(lines), True)
    directive = Token(tokens.IDENTIFIER, state.names.intern("define"), 0, 0)
    start = 0
    for line in lines:
        lexer.offset = start
        directives.define(state, directive, True)
        start += len(line) + 1


def _define_from_command_line(state: State) -> None:
    for name, value in state.options.macros:
        word = "undef" if value is None else "define"
        line = f"#{word} {name} {value or ''}".replace("\r", "\n").split("\n")[0]
        lexer = _enter_text(state, "<command-line>", line, False)
        lexer.next()
        if value is None:
            directives.undefine(state, lexer.next())
        else:
            directives.define(state, lexer.next(), False)


def _enter_text(state: State, path: str, text: str, is_system: bool) -> Lexer:
    source = state.diagnostics.sources.add(path, text.encode("utf-8", "surrogateescape"), is_system)
    lexer = state.expander.lexer = Lexer(state.lexicon, source.data, source.start)
    return lexer


def _find_preludes(state: State) -> list[Found]:
    """Return the C library's own predefined macros, if it has any, and the `-include` files."""
    search = state.search
    library = (
        search.in_folders("stdc-predef.h", search.first_angled) if state.options.hosted else None
    )
    preludes = [] if library is None else [library]
    for path in state.options.forced_includes:
        found = search.at(path) or search.in_folders(path, 0)
        if found is None:
            state.diagnostics.fatal(0, f"{path}: No such file or directory")
        preludes.append(found)
    return preludes
