"""The state of one function that is being built, and the checks that all operations share."""

from __future__ import annotations

from typing import NoReturn, final

from tinsmith.abi import types
from tinsmith.abi.target import Target
from tinsmith.abi.types import Type
from tinsmith.base.diagnostics import Diagnostics
from tinsmith.base.errors import Error
from tinsmith.cg.dominance import Dominance, Use
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.builder import Builder
from tinsmith.ir.floats import Float
from tinsmith.ir.function import (
    NO_ARGS,
    NOWHERE,
    VOLATILE,
    Block,
    Function,
    Symbol,
    Value,
    constant,
)


@final
class Place:
    """Memory of a known type, to load from and store to. Aggregates are always places."""

    def __init__(self, type: Type, base: Value, offset: int, flags: int) -> None:
        self.type = type
        self._flags = flags  # of its loads and stores
        self._base = base
        self._offset = offset
        # A bit-field has `_bit_count` bits, from `_first_bit` of the `_span` bytes at its address.
        self._span = 0
        self._first_bit = 0
        self._bit_count = 0

    @property
    def volatile(self) -> bool:
        return self._flags & VOLATILE != 0

    def at(self, offset: int, type: Type, volatile: bool = False) -> Place:
        """Return the memory `offset` bytes further on, seen as another type."""
        return Place(type, self._base, self._offset + offset, self._flags | int(volatile))

    def __repr__(self) -> str:
        return f"<Place {self.type.name}>"


Operand = Value | Place | int | float
"""A Python number takes the type that the operation needs. A place is for aggregates only."""


@final
class AsmOperand:
    """An output is a place. `register` insists on one by name, as a C register variable does."""

    def __init__(
        self,
        constraint: str,
        value: Value | Place | Symbol | int,
        name: str = "",
        register: str = "",
    ) -> None:
        self.constraint = constraint
        self.value = value
        self.name = name
        self.register = register


Mistake = tuple[str, str, str]
"""An operation, what is wrong with it, and a hint."""


@final
class Context:
    def __init__(
        self, function: Function, target: Target, diagnostics: Diagnostics, globals: Block
    ) -> None:
        self.function = function
        self.target = target
        self.diagnostics = diagnostics
        self.globals = globals
        self.ir = Builder(function, target.size_type, Block(function))
        self.labels: list[Block] = []
        self.indirect_jumps: list[Block] = []
        self.forbidden: dict[Block, Mistake] = {}  # blocks that nothing may lead to
        self.dominance = Dominance(function)
        self.last_if: object = None
        self.is_finished = False

    def fail(self, operation: str, problem: str, hint: str = "") -> NoReturn:
        message = f"{operation}: {problem} (in function '{self.function.symbol.name}')"
        raise Error([self.diagnostics.describe("error", self.ir.position, message, hint)])

    def check_open(self, operation: str) -> None:
        if self.is_finished:
            self.fail(operation, "the function is finished")

    def value(self, operation: str, operand: Operand) -> Value:
        """Return an operand that has to be a value already, and usable here."""
        if not isinstance(operand, Value):
            self._reject(operation, operand)
        if operand.block is not self.ir.block or not self.ir.is_open:
            self._check_origin(operation, operand)
        return operand

    def typed(self, operation: str, operand: Operand, type: Type) -> Value:
        """Return an operand as a value of the given type."""
        if isinstance(operand, Value):
            if operand.type is not type and operand.type is not type.unmarked:
                self.fail(operation, f"expected {type.name}, but got {operand.type.name}")
        elif isinstance(operand, (int, float)):
            return self.number(operation, type, operand)
        return self.value(operation, operand)

    def condition(self, operation: str, operand: Operand, type: Type = types.I1) -> Value:
        """Python works out `a == 0` while the function is being built, and always finds False."""
        if isinstance(operand, bool):
            hint = "compare values with eq, ne and their kin; for a constant, use const(I1, ...)"
            self.fail(operation, f"the condition is Python's {operand}, not a value", hint)
        return self.typed(operation, operand, type)

    def pair(self, operation: str, a: Operand, b: Operand) -> tuple[Value, Value]:
        """Return two operands as values of one type."""
        if isinstance(b, Value):
            if not isinstance(a, Value):
                return self.typed(operation, a, b.type), self.value(operation, b)
            if a.type is not b.type:
                problem = f"the operands have different types, {a.type.name} and {b.type.name}"
                self.fail(operation, problem, "convert one of them first")
        first = self.value(operation, a)
        return first, self.typed(operation, b, first.type)

    def constant(self, type: Type, number: int | float | Float | str) -> Value:
        if isinstance(number, str):
            if number not in type.members:
                self.fail("const", f"{type.name} has no member '{number}'")
            number = type.members[number]
        return self.number("const", type, number)

    def nullary(self, opcode: op.Opcode, type: Type, imm: int = 0) -> Value:
        self.check_open(opcode.name)
        return self.ir.emit(opcode, type, NO_ARGS, imm)

    def number(self, operation: str, type: Type, number: int | float | Float) -> Value:
        self.check_open(operation)
        lane = type.lane()
        if lane.kind == types.FLOAT:
            return self.ir.real(type.plain(), number)
        if not isinstance(number, int) or lane.is_aggregate or lane is types.VOID:
            self.fail(operation, f"{number!r} is not a constant of type {type.name}")
        bits = self.ir.width(lane)
        wrapped = folding.wrap(bits, number)
        if wrapped != number and folding.unsigned(bits, wrapped) != number:
            self.fail(operation, f"{number} does not fit in {type.name}")
        value = constant(lane.plain(), wrapped)
        return value if lane is type else self.ir.splat(type.plain(), value)

    def place(self, operation: str, operand: Operand) -> Place:
        if not isinstance(operand, Place):
            hint = "deref(pointer, type) gives the place that a pointer names"
            self.fail(operation, f"expected a place, but got {_describe(operand)}", hint)
        self.value(operation, operand._base)
        return operand

    def label(self, operation: str, label: Block) -> Block:
        self.check_open(operation)
        if label.function is not self.function:
            self.fail(operation, "the label belongs to another function")
        return label

    def _reject(self, operation: str, operand: object) -> NoReturn:
        hint = (
            "load it first" if isinstance(operand, Place) else "make one with const(type, number)"
        )
        self.fail(operation, f"expected a value, but got {_describe(operand)}", hint)

    def _check_origin(self, operation: str, value: Value) -> None:
        self.check_open(operation)
        block = value.block
        if block is not NOWHERE and block is not self.globals:
            if block.function is not self.function:
                home = "module" if block.function is None else "function"
                self.fail(operation, f"the {value.type.name} operand belongs to another {home}")
            if block is not self.ir.entry and value.op.family != op.LEAF and self.ir.is_open:
                use = Use(operation, value, self.ir.block, self.ir.position)
                if not self.dominance.admits(use):
                    self.reject_use(use)

    def reject_use(self, use: Use) -> NoReturn:
        self.ir.position = use.position
        operand = f"the {use.value.type.name} from {use.value.op.name}"
        hint = "store it in a local, or give the scope a result"
        self.fail(
            use.operation, f"{operand} does not dominate its use: a path here avoids it", hint
        )


def _describe(operand: object) -> str:
    if isinstance(operand, Place):
        return f"a place of type {operand.type.name}"
    return f"a value of type {operand.type.name}" if isinstance(operand, Value) else repr(operand)
