"""What the parsers of one module share: the reader, the types and the symbols."""

from __future__ import annotations

from typing import final

from tinsmith.ir.function import Symbol
from tinsmith.ir.text.reader import Mistake, Reader
from tinsmith.ir.text.type_parser import TypeParser
from tinsmith.ir.unit import Unit
from tinsmith.ir.verifier.rules import Rules


@final
class Context:
    """A symbol may be used before its line. It joins the unit when that line is read."""

    def __init__(self, reader: Reader, unit: Unit, rules: Rules) -> None:
        self.reader = reader
        self.unit = unit
        self.target = rules.target
        self.word = rules.word
        self.address_spaces = rules.address_spaces
        self.types = TypeParser(reader, rules.target)
        self.mentioned: dict[str, Symbol] = {}
        self.kinds: dict[Symbol, str] = {}  # the first word of the line that describes each

    def symbol(self) -> Symbol:
        position = self.reader.position
        name = self.reader.name("@")
        symbol = self.mentioned.get(name)
        if symbol is None:
            symbol = self.mentioned[name] = Symbol(name, "external", self.unit.globals)
            symbol.position = position
        return symbol

    def describe(self, symbol: Symbol, kind: str, position: int) -> None:
        if symbol in self.kinds:
            hint = "a symbol has one line: what is defined here needs no declaration"
            raise Mistake(position, f"'{symbol.name}' is declared or defined already", hint)
        self.kinds[symbol] = kind
        self.unit.symbols[symbol.name] = symbol
        symbol.position = position
