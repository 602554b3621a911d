"""One use of a builtin: its arguments, and the means to check and combine them."""

from __future__ import annotations

from typing import final

from tinsmith.lang.c.semantics import constants, folding, operators
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.conversions import coerce, decay, not_lvalue, value_of
from tinsmith.lang.c.tree.expressions import Assign, Expression, Intrinsic, LocalName, Sequence
from tinsmith.lang.c.tree.types import INVALID, Type


@final
class Invocation:
    def __init__(self, c: Checker, name: str, position: int, arguments: list[Expression]) -> None:
        self.c = c
        self.name = name
        self.position = position
        self.arguments = arguments
        self._effects: list[Expression] = []

    def takes(self, least: int, most: int = -1) -> bool:
        """Check the number of arguments, and that none of them is an earlier error."""
        count = len(self.arguments)
        if count < least or count > max(least, most):
            how = "few" if count < least else "many"
            self.c.error(self.position, f"too {how} arguments to function '{self.name}'")
            return False
        return all(argument.type.kind != INVALID for argument in self.arguments)

    def invalid(self) -> Expression:
        return self.c.invalid(self.position)

    def refuse(self, index: int, wanted: str) -> Expression:
        message = f"argument {index + 1} of '{self.name}' must be {wanted}"
        return self.c.error(self.arguments[index].position, message)

    def value(self, index: int) -> Expression:
        return value_of(self.c, self.arguments[index])

    def passed(self, index: int, type: Type) -> Expression:
        return coerce(self.c, self.arguments[index], type, index + 1, self.name)

    def constant(self, index: int, highest: int) -> int:
        value = constants.integer_value(self.c, self.arguments[index])
        if value is None or not 0 <= value <= highest:
            self.refuse(index, f"a constant from 0 to {highest}")
            return 0
        return value

    def evaluate(self, node: Expression) -> None:
        """Have something evaluated before the result."""
        if not folding.is_number(node):
            self._effects.append(decay(self.c, node))

    def in_memory(self, value: Expression) -> LocalName:
        temporary = self.c.temporary(value.type.plain, self.position)
        self._effects.append(Assign(self.position, temporary, value))
        return temporary

    def once(self, value: Expression) -> Expression:
        """Return a stand-in for a value that the result uses more than once."""
        return value if folding.is_number(value) else self.in_memory(value)

    def binary(self, operator: int, left: Expression, right: Expression | int) -> Expression:
        operand = self.c.integer(right, self.position) if isinstance(right, int) else right
        return operators.binary(self.c, operator, self.position, left, operand)

    def choose(self, test: Expression, then: Expression, otherwise: Expression) -> Expression:
        return operators.conditional(self.c, self.position, test, then, otherwise)

    def intrinsic(self, type: Type, operation: str, arguments: list[Expression]) -> Expression:
        return Intrinsic(type, self.position, operation, arguments)

    def result(self, value: Expression) -> Expression:
        if not self._effects or value.type.kind == INVALID:
            return not_lvalue(value)
        return Sequence(self.position, self._effects, value)
