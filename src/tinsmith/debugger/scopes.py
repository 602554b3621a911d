"""What names mean at an address, and the syntax of the types that are made from them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from tinsmith.debugger import values
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.program import Named
from tinsmith.debugger.tokens import Tokens, is_literal, literal
from tinsmith.debugger.values import TAGGED, array_of, pointer_to
from tinsmith.debuginfo.model import Member, Type

_TYPE_WORDS: Final = "void _Bool char short int long __int128 float double signed unsigned".split()
_QUALIFIERS: Final = ("const", "volatile")
_ODIN_TYPES: Final = {
    name: Type(kind, name, size)
    for kind, name, size in [
        *[("signed", f"i{8 * size}", size) for size in (1, 2, 4, 8, 16)],
        *[("unsigned", f"u{8 * size}", size) for size in (1, 2, 4, 8, 16)],
        *[("float", f"f{8 * size}", size) for size in (2, 4, 8)],
        *[("signed", "int", 8), ("unsigned", "uint", 8), ("unsigned", "uintptr", 8)],
        *[("unsigned", "byte", 1), ("bool", "bool", 1), ("character", "rune", 4)],
    ]
} | {"rawptr": pointer_to(None)}


class Scope:
    """It notes which `locals` an expression names, and whether what it names `is_per_thread`."""

    def __init__(self, inferior: Inferior, pc: int) -> None:
        self.inferior = inferior
        self.pc = pc
        self.locals: list[Named] = []
        self.is_per_thread = False
        function = inferior.program.function_at(pc)
        self.is_odin = function.is_odin if function else inferior.program.is_odin

    def find(self, name: str, package: str = "") -> Named | None:
        program = self.inferior.program
        if package:
            named = program.find_among(name, program.paths_of_package(package))
        else:
            named = program.find(name, self.pc)
        return None if self.is_odin and named and named.enumeration else named

    def holds_in(self, frame: Frame | None) -> bool:
        """Say whether a frame has the locals that were named."""
        near = self.inferior.program.variables_at(frame.at) if frame and self.locals else []
        return all(any(named.entry is other.entry for other in near) for named in self.locals)

    def take_package(self, tokens: Tokens) -> str:
        """Pass over the `geo.` of Odin's `geo.count`."""
        name = tokens.peek()
        if not self.is_odin or tokens.peek(1) != ".":
            return ""
        is_hidden = (named := self.find(name)) and named.entry.tag != "subprogram"
        if is_hidden or not self.inferior.program.paths_of_package(name):
            return ""
        tokens.position += 2
        return name

    def parse_type(self, tokens: Tokens) -> Type | None:
        """Return None, with the tokens as they were, if they do not start with a type."""
        start = tokens.position
        type = self._odin_type(tokens) if self.is_odin else self._specifier(tokens)
        if type is None:
            tokens.position = start
            return None
        return type if self.is_odin else self._declarator(tokens)(type)

    # odin_type = ("^" | "[" "^" "]" | "[" number "]") odin_type | (package ".")? name
    def _odin_type(self, tokens: Tokens) -> Type | None:
        if tokens.take("^"):
            return (target := self._odin_type(tokens)) and pointer_to(target)
        if tokens.take("["):
            count = -1 if tokens.take("^") else _count(tokens)
            tokens.expect("]")
            element = self._odin_type(tokens)
            return element and (pointer_to(element) if count < 0 else array_of(element, count))
        package = self.take_package(tokens)
        name = tokens.pop()
        if self.find(name, package):
            return self._named(name, package)
        tagged = (self._named(f"{keyword} {name}", package) for keyword in TAGGED)
        return next(filter(None, tagged), _ODIN_TYPES.get(name))

    # specifier = qualifier* (("struct" | "union" | "enum") name | word+ | name) qualifier*
    def _specifier(self, tokens: Tokens) -> Type | None:
        qualifiers = _take_all(tokens, *_QUALIFIERS)
        if keyword := tokens.take(*TAGGED):
            name = tokens.name()
            type = self._named(f"{keyword} {name}")
            if type is None:
                raise Problem(f"No {keyword} type named {name}.")
        elif words := _take_all(tokens, *_TYPE_WORDS):
            type = _basic_type(words)
        else:
            type = self._named(tokens.pop())
        for qualifier in qualifiers + _take_all(tokens, *_QUALIFIERS):
            type = type and Type(qualifier, base=type)
        return type

    # declarator = "*" qualifier* declarator | ("(" declarator ")")? suffixes
    def _declarator(self, tokens: Tokens) -> Callable[[Type], Type]:
        if tokens.take("*"):
            _take_all(tokens, *_QUALIFIERS)
            rest = self._declarator(tokens)
            return lambda type: rest(pointer_to(None if type is values.VOID else type))
        if tokens.peek() != "(" or tokens.peek(1) != "*":
            return self._suffixes(tokens)
        tokens.pop()
        inner = self._declarator(tokens)
        tokens.expect(")")
        outer = self._suffixes(tokens)
        return lambda type: inner(outer(type))

    # suffixes = ("[" number "]" | "(" (type ","?)* ")")*
    def _suffixes(self, tokens: Tokens) -> Callable[[Type], Type]:
        if tokens.take("["):
            made = array_of(None, _count(tokens))
            tokens.expect("]")
        elif tokens.take("("):
            made = Type("function")
            while not tokens.take(")"):
                parameter = self.parse_type(tokens) or tokens.fail()
                made.members += [] if parameter is values.VOID else [Member("", parameter)]
                tokens.take(",")
        else:
            return lambda type: type
        rest = self._suffixes(tokens)

        def derive(type: Type) -> Type:
            made.base = rest(type)
            return made

        return derive

    def _named(self, name: str, package: str = "") -> Type | None:
        named = self.find(name, package)
        if named is None or named.entry.tag not in ("typedef", "base", *TAGGED):
            return None
        return named.unit.describe(named.entry)


def _take_all(tokens: Tokens, *wanted: str) -> list[str]:
    return list(iter(lambda: tokens.take(*wanted), ""))


def _count(tokens: Tokens) -> int:
    return literal(tokens.pop(), False).integer() if is_literal(tokens.peek()) else tokens.fail()


def _basic_type(words: list[str]) -> Type:
    name = " ".join(words)
    for type in (values.VOID, values.BOOL, values.FLOAT, values.DOUBLE, values.LONG_DOUBLE):
        if type.name == name:
            return type
    kind = "unsigned" if "unsigned" in words else "signed"
    if "char" in words:
        return Type(f"{kind}_char", name, 1)
    size = 2 if "short" in words else 8 if "long" in words else 16 if "__int128" in words else 4
    return Type(kind, name, size)
