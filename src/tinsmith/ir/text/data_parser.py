"""Reads the contents of a piece of data."""

from __future__ import annotations

from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.base.limits import MAX_INITIALIZED_SIZE
from tinsmith.ir import folding
from tinsmith.ir.function import Address, Symbol
from tinsmith.ir.text.constants import parse_constant
from tinsmith.ir.text.context import Context


@final
class DataParser:
    def __init__(self, context: Context, symbol: Symbol) -> None:
        self._c = context
        self._symbol = symbol
        self._content = bytearray()
        self._cursor = 0
        self._end = 0

    def line(self) -> None:
        """line = string | "zeros" n | "at" n | type (constant | address), ..."""
        reader = self._c.reader
        if reader.token.startswith('"'):
            self._write(reader.data())
        elif reader.accept("zeros"):
            self._move(self._cursor + reader.count())
        elif reader.accept("at"):
            self._move(reader.count())
        else:
            type = self._c.types.type().plain()
            if type.is_aggregate or type is types.VOID:
                reader.fail(f"data is given as scalars and vectors, not as {type.name}")
            self._item(type)
            while reader.accept(","):
                self._item(type)
        reader.end_line()

    def finish(self) -> None:
        symbol, target = self._symbol, self._c.target
        symbol.content = bytes(self._content)
        if not symbol.size:
            symbol.size = max(self._end, 0 if symbol.type is None else target.size_of(symbol.type))
        if not symbol.align:
            symbol.align = 16 if symbol.type is None else target.align_of(symbol.type)

    def _item(self, type: Type) -> None:
        """address = @name ["-" @name] offset"""
        c = self._c
        size = c.target.size_of(type)
        if not c.reader.token.startswith("@"):
            number = parse_constant(c.reader, type, c.word)
            self._write(folding.unsigned(size * 8, number).to_bytes(size, "little"))
            return
        if type.kind != types.INTEGER and type is not types.PTR:
            c.reader.fail(f"an address cannot have type {type.name}")
        address = Address(self._cursor, c.symbol(), 0, size)
        if c.reader.token == "-" and c.reader.peek().startswith("@"):
            c.reader.take()
            address.minus = c.symbol()
        address.addend = c.reader.offset()
        self._symbol.addresses.append(address)
        self._move(self._cursor + size)

    def _write(self, data: bytes) -> None:
        start, end = self._cursor, self._cursor + len(data)
        if end > MAX_INITIALIZED_SIZE:
            self._c.reader.fail(f"data has over {MAX_INITIALIZED_SIZE} initialized bytes")
        self._content.extend(bytes(max(start - len(self._content), 0)))
        self._content[start:end] = data
        self._move(end)

    def _move(self, cursor: int) -> None:
        self._cursor = cursor
        self._end = max(self._end, cursor)
