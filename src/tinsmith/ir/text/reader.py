"""Reads text a line at a time, as tokens. A line that ends in `,`, `(` or `[` goes on."""

from __future__ import annotations

import re
from typing import Final, NoReturn, final

from tinsmith.base.diagnostics import Diagnostics
from tinsmith.base.errors import Error
from tinsmith.base.sources import SourceFile
from tinsmith.ir.text.spelling import unescape

_MAX_NUMBER_LENGTH: Final = 1000
_TOKEN: Final = re.compile(
    r"""
      ;.*                                       # a comment
    | [%@$&]?"(?:[^"\\]|\\.)*+"?                # a string, or a quoted name
    | [%@$&][\w.$]+                             # a name
    | -?\d(?:[eEpP][+-]\d|\w|\.(?!\.))*+        # a number
    | [A-Za-z_][\w.]* | -inf\b | -nan\b         # a word
    | \.\.\.? | -> | \S
    """,
    re.ASCII | re.VERBOSE,
)
_STRING: Final = re.compile(r'"(?:[^"\\]|\\.)*+"')
_INTEGER: Final = re.compile(r"-?(?:0x[0-9a-fA-F]+|[0-9]+)")
_WHAT_NAMES: Final = {"%": "a value", "@": "a symbol", "$": "a type", "&": "a slot"}


class Mistake(Exception):
    """Ends the reading of one line."""

    def __init__(self, position: int, message: str, hint: str) -> None:
        super().__init__(message)
        self.position = position
        self.message = message
        self.hint = hint


@final
class Reader:
    """`token` is the current one, and is empty at the end of the line."""

    def __init__(self, source: SourceFile, diagnostics: Diagnostics) -> None:
        self.diagnostics = diagnostics
        self.token = ""
        self.position = source.start
        self.line_position = source.start
        self._text = source.data.decode("latin-1")
        self._start = source.start
        self._offset = 0
        self._tokens = [""]
        self._positions = [source.start]
        self._index = 0
        self._is_held = False

    def next_line(self) -> bool:
        """Go to the next line that has anything on it, and say whether there is one."""
        if self._is_held:
            self._is_held = False
        else:
            self._split_line()
        self._index = 0
        self.token = self._tokens[0]
        self.position = self.line_position = self._positions[0]
        return self.token != ""

    def hold_line(self) -> None:
        """Have `next_line` give this line again."""
        self._is_held = True

    def _split_line(self) -> None:
        text = self._text
        tokens: list[str] = []
        positions: list[int] = []
        while self._offset < len(text) and (not tokens or tokens[-1] in (",", "(", "[")):
            end = text.index("\n", self._offset)
            for match in _TOKEN.finditer(text, self._offset, end):
                token = match.group()
                if not token.startswith(";"):
                    tokens.append(token)
                    positions.append(self._start + match.start())
            self._offset = end + 1
        positions.append(positions[-1] + len(tokens[-1]) if tokens else self._start + len(text) - 1)
        tokens.append("")
        self._tokens, self._positions = tokens, positions

    def opens_body(self) -> bool:
        return self._tokens[-2] == "{"

    def is_label_line(self) -> bool:
        return self._tokens[-2] == ":"

    def peek(self) -> str:
        return self._tokens[self._index + 1] if self.token else ""

    def take(self) -> str:
        token = self.token
        if token:
            self._index += 1
            self.token = self._tokens[self._index]
            self.position = self._positions[self._index]
        return token

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.take()
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            self.expected(f"'{token}'")

    def end_line(self) -> None:
        if self.token:
            self.expected("the end of the line")

    def has_item(self, closing: str) -> bool:
        """Step to a list's next item, or past its end. A comma may follow the last."""
        if self.accept(closing):
            return False
        if self._tokens[self._index - 1] in ("(", "["):
            return True
        if not self.accept(","):
            self.expected(f"',' or '{closing}'")
        return not self.accept(closing)

    def at_word(self) -> bool:
        return self.token[:1].isidentifier() and self.token.isascii()

    def at_number(self) -> bool:
        return "0" <= self.token.removeprefix("-")[:1] <= "9"

    def word(self, what: str) -> str:
        if not self.at_word():
            self.expected(what)
        return self.take()

    def choice(self, what: str, known: list[str]) -> str:
        if self.token not in known:
            if not self.at_word():
                self.expected(what)
            self.fail(f"unknown {what} {self.found()}", "the choices are " + ", ".join(known))
        return self.take()

    def setting(self, name: str) -> bool:
        """Take `name=`, if that comes next."""
        if not self.accept(name):
            return False
        self.expect("=")
        return True

    def unknown_attribute(self, owner: str) -> NoReturn:
        self.fail(f"unknown attribute {self.found()} of {owner}")

    def number_text(self) -> str:
        if len(self.token) > _MAX_NUMBER_LENGTH:
            self.fail(f"a number is longer than {_MAX_NUMBER_LENGTH} characters")
        return self.token

    def integer(self, least: int, most: int, what: str) -> int:
        if not _INTEGER.fullmatch(self.token):
            self.expected("an integer")
        number = int(self.number_text(), 16 if "x" in self.token else 10)
        if not least <= number <= most:
            self.fail(f"{self.found()} is out of range for {what}")
        self.take()
        return number

    def count(self) -> int:
        return self.integer(0, 2**63 - 1, "a size or a count")

    def offset(self) -> int:
        """offset = ["+" integer | "-" integer]"""
        if self.token == "-" and not self.peek().startswith("@"):
            self.take()
            return -self.integer(0, 2**64, "an offset")
        if self.accept("+") or (self.token.startswith("-") and self.at_number()):
            return self.integer(-(2**64), 2**64, "an offset")
        return 0

    def data(self) -> bytes:
        if not self.token.startswith('"'):
            self.expected("a string")
        return self._unquote(self.token)

    def string(self) -> str:
        return self.data().decode("utf-8", "surrogateescape")

    def member(self) -> str:
        return self.string() if self.token.startswith('"') else self.word("a name")

    def name(self, sigil: str) -> str:
        token = self.token
        if len(token) < 2 or token[0] != sigil:
            self.expected(f"{_WHAT_NAMES[sigil]} ({sigil}name)")
        if token[1] == '"':
            return self._unquote(token[1:]).decode("utf-8", "surrogateescape")
        return self.take()[1:]

    def _unquote(self, text: str) -> bytes:
        if not _STRING.fullmatch(text):
            self.fail("the string has no closing quote")
        data = unescape(text[1:-1])
        if data is None:
            self.fail("unknown escape in a string", 'the escapes are \\n, \\t, \\", \\\\ and \\xHH')
        self.take()
        return data

    def found(self) -> str:
        text = self.token[:40].encode("latin-1").decode("utf-8", "replace")
        return f"'{text}{'...' if len(self.token) > 40 else ''}'"

    def expected(self, what: str) -> NoReturn:
        self.fail(
            f"expected {what}, but " + (f"got {self.found()}" if self.token else "the line ends")
        )

    def fail(self, message: str, hint: str = "") -> NoReturn:
        raise Mistake(self.position, message, hint)

    def report(self, failure: Mistake | Error) -> None:
        """Record why a line was given up. An `Error` comes from making a type, and has no place."""
        if isinstance(failure, Mistake):
            self.diagnostics.error(failure.position, failure.message, failure.hint)
        else:
            self.diagnostics.error(self.line_position, failure.diagnostics[0].message)

    def next_in_body(self, opened_at: int) -> bool:
        """Go to the next line between braces, or past the closing one."""
        has_line = self.next_line()
        if self.accept("}"):
            if self.token:
                self.diagnostics.error(self.position, "expected the end of the line after '}'")
            return False
        if has_line and not self.opens_body():
            return True
        self.diagnostics.error(opened_at, "the '{' on this line is never closed")
        self.hold_line()
        return False
