"""Read-only views of a module's functions. Two views of one thing are equal, and hash alike."""

from __future__ import annotations

from typing import final

from tinsmith.abi.types import Signature, Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Function, Value, symbol_of
from tinsmith.ir.text.function_printer import FunctionPrinter, block_name
from tinsmith.ir.text.printer import print_function
from tinsmith.ir.text.type_printer import TypePrinter
from tinsmith.ir.unit import Unit


@final
class FunctionView:
    def __init__(self, unit: Unit, function: Function, address_spaces: dict[str, int]) -> None:
        self._unit = unit  # which empties its functions when it goes
        self._function = function
        self._address_spaces = address_spaces
        self._known_printer: FunctionPrinter | None = None

    @property
    def name(self) -> str:
        return self._function.symbol.name

    @property
    def signature(self) -> Signature:
        return self._function.signature

    @property
    def blocks(self) -> list[BlockView]:
        """In the order of the code, with the entry first."""
        return [BlockView(self, block) for block in self._function.blocks]

    def _printer(self) -> FunctionPrinter:
        if self._known_printer is None:
            printer = FunctionPrinter(self._function, TypePrinter(), self._address_spaces)
            printer.signature()  # so that types get the names that the whole function gives them
            printer.body()
            self._known_printer = printer
        return self._known_printer

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionView) and other._function is self._function

    def __hash__(self) -> int:
        return id(self._function)

    def __str__(self) -> str:
        return print_function(self._function, self._address_spaces)

    def __repr__(self) -> str:
        return f"<FunctionView {self.name}>"


@final
class BlockView:
    def __init__(self, owner: FunctionView, block: Block) -> None:
        self._owner = owner
        self._block = block

    @property
    def name(self) -> str:
        return block_name(self._block)

    @property
    def instructions(self) -> list[ValueView]:
        """The last is the terminator."""
        return [ValueView(self._owner, value) for value in self._block.values]

    @property
    def successors(self) -> list[BlockView]:
        return [BlockView(self._owner, block) for block in self._block.successors]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BlockView) and other._block is self._block

    def __hash__(self) -> int:
        return id(self._block)

    def __str__(self) -> str:
        label = self._owner._printer().label(self._block)
        return "\n  ".join([label] + [str(value) for value in self.instructions])

    def __repr__(self) -> str:
        return f"<BlockView {self.name}>"


@final
class ValueView:
    """An instruction, or an operand whose opcode is "const", "symbol" or "slot"."""

    def __init__(self, owner: FunctionView, value: Value) -> None:
        self._owner = owner
        self._value = value

    @property
    def opcode(self) -> str:
        return self._value.op.name

    @property
    def type(self) -> Type:
        return self._value.type

    @property
    def operands(self) -> list[ValueView]:
        return [ValueView(self._owner, arg) for arg in self._value.args]

    @property
    def successors(self) -> list[BlockView]:
        if self._value.op.family != op.TERMINATOR:
            return []
        return BlockView(self._owner, self._value.block).successors

    @property
    def constant(self) -> int | None:
        """The signed number, for a constant integer or pointer."""
        return self._value.constant

    @property
    def symbol(self) -> str | None:
        """The name, for the address of a symbol."""
        return symbol_of(self._value).name if self._value.op is op.SYMBOL else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ValueView) and other._identity() == self._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> object:
        value = self._value
        return (value.type, value.imm, value.aux) if value.op.family == op.LEAF else value

    def __str__(self) -> str:
        printer, value = self._owner._printer(), self._value
        return printer.operand(value) if value.op.family == op.LEAF else printer.instruction(value)

    def __repr__(self) -> str:
        return f"<ValueView {self}>"
