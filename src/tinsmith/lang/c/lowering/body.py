"""The state of the function that is being lowered."""

from __future__ import annotations

from typing import Final, final

from tinsmith import cg
from tinsmith.lang.c.lowering.symbols import Symbols
from tinsmith.lang.c.tree.expressions import Expression
from tinsmith.lang.c.tree.statements import Guard, Label
from tinsmith.lang.c.tree.types import Type

# One level of syntax can make several of the tree, and so can a chain that no loop here follows.
_MAX_DEPTH: Final = 4 * cg.MAX_NESTING


@final
class Body:
    def __init__(self, symbols: Symbols, f: cg.FunctionBuilder, result: Type) -> None:
        self.symbols = symbols
        self.f = f
        self.result = result
        self.diagnostics = symbols.module.diagnostics
        self.guard: Guard | None = None
        self.labels: list[Label] = []
        self.depth = 0
        self.ready: Expression | None = None  # a link of a long chain, and its value
        self.ready_value: cg.Value | None = None

    def enter(self, node: Expression) -> None:
        self.f.at(node.position)
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            message = f"expression nested more than {_MAX_DEPTH} operations deep"
            self.diagnostics.fatal(node.position, message)

    def leave(self) -> None:
        self.depth -= 1

    def label(self, label: Label) -> cg.Label:
        target = label.target
        if target is None:
            target = label.target = self.f.label()
            self.labels.append(label)
        return target

    def temporary(self, type: Type) -> cg.Place:
        """Return memory that lasts to the end of the current statement."""
        return self.f.local(type.machine, "", type.align)
