"""What is known about the module as a whole."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi.target import Target
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Function, Symbol, symbol_of
from tinsmith.opt.options import Options

# What a call may do, from the least to the most.
COMPUTES: Final = 0  # its result depends on its arguments alone
READS: Final = 1
SETS_ERRNO: Final = 2  # and otherwise only computes
ANYTHING: Final = 3


@final
class Routine:
    """A function that this module defines."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.is_plain = must_stay_plain(function)
        self.references = 0  # from code; more than there are, if anything else may refer to it
        self.is_ready = False  # it has been through the early passes, and the rest is filled in
        self.size = 0
        self.can_inline = False
        self.has_loops = False
        self.effect = ANYTHING
        self.always_returns = False


@final
class Program:
    def __init__(self, target: Target, options: Options) -> None:
        self.target = target
        self.options = options
        self.routines: dict[Symbol, Routine] = {}
        self.private: set[Symbol] = set()  # data that is only ever reached by its name
        self.unwritten: set[Symbol] = set()  # those of them that nothing stores to

    def is_final(self, symbol: Symbol) -> bool:
        """Say whether the definition here is the one that the program will use."""
        if not symbol.is_defined or symbol.alias_of is not None:
            return False
        if symbol.linkage == "external":
            return not self.options.is_interposable or symbol.visibility != "default"
        return symbol.linkage == "internal"

    def is_unchanging(self, symbol: Symbol) -> bool:
        """Say whether a symbol is data that always holds what it starts with."""
        return (symbol.is_constant or symbol in self.unwritten) and self.is_final(symbol)


def must_stay_plain(function: Function) -> bool:
    """Say whether control may come back into a function by a way that its blocks do not show."""
    for block in function.blocks:
        for value in block.values:
            opcode = value.op
            if opcode is op.SETJMP or opcode is op.CORO_SWITCH:
                return True
            if opcode is op.CALL and value.args[0].op is op.SYMBOL:
                if symbol_of(value.args[0]).returns_twice():
                    return True
    return False
