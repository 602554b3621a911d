"""Reads and writes a library's variables from Python."""

from __future__ import annotations

from typing import Any, Final, final

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.base.errors import Error
from tinsmith.linker.image import LinkSymbol
from tinsmith.loader import host, shapes, wrappers
from tinsmith.loader.program import Program

_INTEGER_FORMATS: Final = {8: "b", 16: "h", 32: "i", 64: "q"}
_FLOAT_FORMATS: Final = {32: "f", 64: "d"}
_MAX_DIMENSIONS: Final = 64


@final
class Variable:
    """Data that has no type, or one that does not cover it, is an array of bytes."""

    def __init__(
        self, symbol: LinkSymbol, type: Type | None, is_constant: bool, target: Target
    ) -> None:
        if type is None or type is types.VOID or target.size_of(type) > symbol.size:
            type = types.Array(types.U8, symbol.size)
        section = symbol.section
        assert section is not None
        is_protected = section.is_relro or section.kind not in ("data", "zero")
        self.symbol = symbol
        self.type = type
        self.size = target.size_of(type)
        self.is_constant = is_constant or (is_protected and not section.is_thread_local)
        try:
            self.key = shapes.type_key(type, target)
        except shapes.Unsupported as reason:
            raise Error(f"'{symbol.name}' cannot be reached from Python: {reason}") from None

    def read(self, program: Program) -> Any:
        """An array of numbers is a live view, unless it would end with its thread."""
        address, name = self._address(program), self.symbol.name
        format, shape = _view_format(self.type)
        if format and not self.symbol.is_thread_local:
            view: Any = program.mapping.view(address, self.size)
            return (view.toreadonly() if self.is_constant else view).cast(format, shape)
        return program.process.accessor(wrappers.build_read, name, self.type, self.key, address)()

    def write(self, program: Program, value: object) -> None:
        """A value that is wrong in any part changes nothing."""
        name = self.symbol.name
        if self.is_constant:
            raise AttributeError(f"the variable '{name}' is constant")
        staged = memoryview(bytearray(self.size))
        at = host.address_of_buffer(staged)
        kept = program.process.accessor(wrappers.build_write, name, self.type, self.key, at)(value)
        host.copy_to(self._address(program), staged)
        pointees = [x for x in kept or () if x is not program and not isinstance(x, (bytes, tuple))]
        if self.symbol.is_thread_local:  # other threads still point at what they were given
            program.kept.extend(pointees)
        else:
            program.pointees[name] = pointees

    def _address(self, program: Program) -> int:
        if program.thread_blocks is not None and self.symbol.is_thread_local:
            return program.thread_blocks.address_of(self.symbol.address)
        return program.mapping.address_of(self.symbol)


def _view_format(type: Type) -> tuple[str, list[int]]:
    """Return the format and shape of a memoryview for a type, or no format if it cannot be one."""
    shape = []
    while type.kind == types.ARRAY:
        shape.append(type.count)
        type = shapes.item_of(type)
    if not 0 < len(shape) <= _MAX_DIMENSIONS or 0 in shape:
        return "", shape
    if type.kind != types.INTEGER:
        return _FLOAT_FORMATS.get(type.bits, "") if type.kind == types.FLOAT else "", shape
    if type.bits <= 8 and shapes.is_boolean(type):
        return "?", shape
    letter = _INTEGER_FORMATS.get(type.bits, "")
    return letter.upper() if type.is_unsigned else letter, shape
