"""What the preprocessor hands to the parser."""

from __future__ import annotations

from typing import Final, final

END: Final = 0
IDENTIFIER: Final = 1  # keywords too: the parser tells them apart by `name.keyword`
NUMBER: Final = 2
CHARACTER: Final = 3
STRING: Final = 4
STRAY: Final = 5  # a byte that begins no token, or an unclosed quote
PRAGMA: Final = 6  # a pragma for the parser: its tokens follow, and then END_OF_LINE
END_OF_LINE: Final = 7

LEFT_PAREN: Final = 10
RIGHT_PAREN: Final = 11
LEFT_BRACKET: Final = 12
RIGHT_BRACKET: Final = 13
LEFT_BRACE: Final = 14
RIGHT_BRACE: Final = 15
COMMA: Final = 16
SEMICOLON: Final = 17
COLON: Final = 18
QUESTION: Final = 19
DOT: Final = 20
ARROW: Final = 21
ELLIPSIS: Final = 22
PLUS_PLUS: Final = 23
MINUS_MINUS: Final = 24
TILDE: Final = 25
BANG: Final = 26
HASH: Final = 27
HASH_HASH: Final = 28

# The binary operators. Those up to PIPE are in the same order as their compound assignments.
STAR: Final = 30
SLASH: Final = 31
PERCENT: Final = 32
PLUS: Final = 33
MINUS: Final = 34
SHIFT_LEFT: Final = 35
SHIFT_RIGHT: Final = 36
AMPERSAND: Final = 37
CARET: Final = 38
PIPE: Final = 39
LESS: Final = 40
GREATER: Final = 41
LESS_EQUAL: Final = 42
GREATER_EQUAL: Final = 43
EQUAL_EQUAL: Final = 44
BANG_EQUAL: Final = 45
AND_AND: Final = 46
PIPE_PIPE: Final = 47

STAR_EQUAL: Final = 50
SLASH_EQUAL: Final = 51
PERCENT_EQUAL: Final = 52
PLUS_EQUAL: Final = 53
MINUS_EQUAL: Final = 54
SHIFT_LEFT_EQUAL: Final = 55
SHIFT_RIGHT_EQUAL: Final = 56
AMPERSAND_EQUAL: Final = 57
CARET_EQUAL: Final = 58
PIPE_EQUAL: Final = 59
EQUAL: Final = 60

FIRST_KEYWORD: Final = 100


@final
class Name:
    """A spelling, made once for each compilation, so that no later stage hashes text.

    Every token has one: identifiers, literals (prefix, quotes and suffix included) and
    punctuators. `text` is the UTF-8 source, with line splices removed and stray bytes kept as
    surrogate escapes. Only a number or a string may have more than one Name. The slots below belong
    to the stages that they name.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.hash = 0  # preprocessor
        self.macro: object = None  # preprocessor
        self.keyword = 0  # parser: a kind from FIRST_KEYWORD up, or 0
        self.binding: object = None  # parser: the innermost ordinary declaration
        self.tag: object = None  # parser: the innermost struct, union or enum
        self.literal: object = None  # parser: a literal's decoded value


@final
class Token:
    """`position` is where the token was written or, for one from a macro's body, the macro used."""

    def __init__(self, kind: int, name: Name, position: int, flags: int) -> None:
        self.kind = kind
        self.name = name
        self.position = position
        self.flags = flags  # the preprocessor's own
