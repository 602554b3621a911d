"""Verifies a function: first its blocks, and if they hold together, what is in them."""

from __future__ import annotations

from typing import final

from tinsmith.ir import graph
from tinsmith.ir import opcodes as op
from tinsmith.ir.dominators import UNREACHED, DominatorTree
from tinsmith.ir.function import LOCAL, Block, Function, Slot, Symbol, Value
from tinsmith.ir.unit import Unit
from tinsmith.ir.verifier import instructions
from tinsmith.ir.verifier.rules import Problem, Rules
from tinsmith.ir.verifier.symbols import owns


def function_problems(function: Function, unit: Unit, rules: Rules) -> list[Problem]:
    checker = _Checker(function, unit, rules)
    checker.check_blocks()
    if not checker.problems:
        checker.check_slots()
        checker.check_params()
        checker.check_instructions()
    if not checker.problems:
        checker.check_use_counts()
    return checker.problems


@final
class _Checker:
    def __init__(self, function: Function, unit: Unit, rules: Rules) -> None:
        self.problems: list[Problem] = []
        self._function = function
        self._unit = unit
        self._rules = rules
        self._blocks = set(function.blocks)
        self._slots: set[Slot] = set()
        self._places: dict[Value, int] = {}  # in its block
        self._ranks: dict[Block, int] = {}  # in reverse postorder

    def check_blocks(self) -> None:
        function = self._function
        if not function.blocks or function.blocks[0].symbol is not None:
            self._report(None, "it needs an entry block, which cannot have a symbol")
        self._report(None, instructions.signature_problem(function.signature, self._rules))
        indexes: set[int] = set()
        checked: set[int] = set()  # indirect jumps share one list
        for index, block in enumerate(function.blocks):
            if block.function is not function or block.index != index:
                self._report(None, f"block {index} does not know its place")
            for place, value in enumerate(block.values):
                self._places[value] = place
                is_own = 0 <= value.index < function.value_count and value.index not in indexes
                indexes.add(value.index)
                if value.block is not block or not is_own:
                    self._report(value, "it does not know its block, or has no index of its own")
                if value.op.family == op.TERMINATOR and place + 1 < len(block.values):
                    self._report(block.values[place + 1], "it follows the end of its block")
            if not block.values:
                self._report(None, f"block {index} is empty, and has no terminator")
            elif block.values[-1].op.family != op.TERMINATOR:
                self._report(block.values[-1], "the block ends here without a terminator")
            elif block.values[-1].op is not op.INDIRECT_JUMP or id(block.successors) not in checked:
                self._report(block.values[-1], self._successor_problem(block))
                if block.values[-1].op is op.INDIRECT_JUMP:
                    checked.add(id(block.successors))

    def _successor_problem(self, block: Block) -> str:
        terminator, successors = block.values[-1], block.successors
        opcode, cases = terminator.op, terminator.aux
        needed = 1 if opcode is op.JUMP else 2 if opcode is op.BRANCH else 0
        if opcode is op.SWITCH and isinstance(cases, list):
            needed = len(cases) + 1
        if len(successors) != needed and opcode is not op.INDIRECT_JUMP:
            return f"expected {needed} successors, but got {len(successors)}"
        for successor in successors:
            if successor not in self._blocks:
                return "a successor is not a block of the function"
            if successor is self._function.blocks[0]:
                return "nothing may lead to the entry block"
            if opcode is op.INDIRECT_JUMP and successor.symbol is None:
                return "a successor has no symbol, and so no address"
        return ""

    def check_slots(self) -> None:
        for slot in self._function.slots:
            if slot.kind != LOCAL or slot.size < 0 or not instructions.is_alignment(slot.align):
                problem = f"size {slot.size} and alignment {slot.align}"
                self._report(None, f"the slot '{slot.name}' cannot be a local of {problem}")
            if slot in self._slots or (slot.parent is not None and slot.parent not in self._slots):
                self._report(None, f"the slot '{slot.name}' is listed twice, or before its parent")
            self._slots.add(slot)

    def check_params(self) -> None:
        """Any other instruction may overwrite the register that a parameter arrives in."""
        taken: set[int] = set()
        is_top = True
        for block in self._function.blocks:
            for value in block.values:
                if value.op is op.PARAM:
                    if not is_top:
                        self._report(value, "it is not at the top of the entry block")
                    elif value.imm in taken:
                        self._report(value, f"parameter {value.imm} is taken twice")
                    taken.add(value.imm)
                elif is_top:
                    is_top = value.op is op.STORE and [a.op for a in value.args] == [
                        op.SLOT,
                        op.PARAM,
                    ]

    def check_instructions(self) -> None:
        function = self._function
        tree = DominatorTree(function)
        if UNREACHED in tree.parents:
            order = graph.reverse_postorder(function)
            self._ranks = {block: rank for rank, block in enumerate(order)}
        for block in function.blocks:
            for value in block.values:
                problem = ""
                for index, arg in enumerate(value.args):
                    problem = self._operand_problem(value, arg, tree)
                    if problem:
                        problem = f"operand {index + 1} {problem}"
                        break
                self._report(
                    value, problem or instructions.instruction_problem(value, function, self._rules)
                )

    def _operand_problem(self, user: Value, arg: Value, tree: DominatorTree) -> str:
        aux = arg.aux
        if arg.op is op.CONST:
            return "" if instructions.is_normal(arg, self._rules.word) else "is out of range"
        if arg.op is op.SLOT:
            return "" if aux in self._slots else "is a slot of another function"
        if arg.op is op.SYMBOL:
            if not isinstance(aux, Symbol) or not owns(self._unit, aux):
                return "is a symbol of another module"
            if aux.is_thread_local and user.op is not op.THREAD_ADDRESS:
                return "is thread-local, so its address has to come from thread_address"
            return ""
        if arg not in self._places:
            return "is not a value of the function"
        if arg.block is user.block:
            is_available = self._places[arg] < self._places[user]
        elif tree.parents[user.block.index] != UNREACHED:
            is_available = tree.dominates(arg.block, user.block)
        else:  # code that never runs, but is compiled if a symbol leads to it
            ranks = self._ranks
            is_available = (
                user.block not in ranks or 0 <= ranks.get(arg.block, -1) < ranks[user.block]
            )
        return "" if is_available else "does not dominate this use"

    def check_use_counts(self) -> None:
        counts = dict.fromkeys(self._places, 0)
        for user in self._places:
            for arg in user.args:
                if arg in counts:
                    counts[arg] += 1
                    if arg.block is not user.block and not arg.crosses_blocks:
                        self._report(arg, "it is used in another block, but not marked so")
        for value, count in counts.items():
            if value.uses != count:
                self._report(value, f"it has {count} uses, but counts {value.uses}")

    def _report(self, value: Value | None, problem: str) -> None:
        if problem:
            symbol = self._function.symbol
            message = f"{problem} (in function '{symbol.name}')"
            if value is None:
                self.problems.append(Problem(symbol.position, message))
            else:
                self.problems.append(Problem(value.position, f"{value.op.name}: {message}"))
