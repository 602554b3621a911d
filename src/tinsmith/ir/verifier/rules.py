"""What the verifier is told about the target, and what it answers with."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from tinsmith.abi.calls import Convention
from tinsmith.ir.function import Symbol


@final
class Rules:
    """`attribute_problem` says what is wrong with a symbol's attributes, or gives ""."""

    def __init__(
        self,
        convention: Convention,
        address_spaces: dict[str, int],
        attribute_problem: Callable[[Symbol], str],
    ) -> None:
        self.convention = convention
        self.target = convention.target
        self.word = convention.target.size_type
        self.address_spaces = address_spaces
        self.attribute_problem = attribute_problem


@final
class Problem:
    def __init__(self, position: int, message: str) -> None:
        self.position = position
        self.message = message
