"""Verifies a function: first its blocks, and if they hold together, what is in them."""

from __future__ import annotations

from itertools import pairwise
from typing import final

from tinsmith.ir import graph
from tinsmith.ir import opcodes as op
from tinsmith.ir.dominators import UNREACHED, DominatorTree
from tinsmith.ir.function import LOCAL, PRIVATE, Block, Function, Slot, Symbol, Value
from tinsmith.ir.unit import Unit
from tinsmith.ir.verifier import instructions
from tinsmith.ir.verifier.rules import Problem, Rules
from tinsmith.ir.verifier.symbols import owns


def function_problems(function: Function, unit: Unit, rules: Rules) -> list[Problem]:
    checker = _Checker(function, unit, rules)
    checker.check_blocks()
    if not checker.problems:
        checker.check_phis()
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
        labels: list[Block] | None = None  # where the indirect jumps lead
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
            elif block.values[-1].op is not op.INDIRECT_JUMP or labels is None:
                self._report(block.values[-1], self._successor_problem(block))
                labels = block.successors if block.values[-1].op is op.INDIRECT_JUMP else labels
            elif block.successors is not labels and block.successors != labels:
                self._report(block.values[-1], "its successors are not those of the first one")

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
            if (
                slot.kind not in (LOCAL, PRIVATE)
                or slot.size < 0
                or not instructions.is_alignment(slot.align)
            ):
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
                    is_top = _spills_param(value)

    def check_phis(self) -> None:
        joins = [block for block in self._function.blocks if block.values[0].op is op.PHI]
        sources: dict[Block, set[Block]] = {block: set() for block in joins}
        for block in self._function.blocks:
            for successor in block.successors if joins else []:
                if successor in sources:
                    sources[successor].add(block)
            for before, value in pairwise(block.values):
                if value.op is op.PHI and before.op is not op.PHI:
                    self._report(value, "it is not at the top of its block")
        for block in joins:
            count = len(block.predecessors)
            if sources[block] != set(block.predecessors) or len(sources[block]) != count:
                self._report(block.values[0], "the block's list of predecessors is wrong")
            for value in block.values:
                if value.op is op.PHI and len(value.args) != count:
                    self._report(value, f"expected {count} operands, but got {len(value.args)}")

    def check_instructions(self) -> None:
        function = self._function
        tree = DominatorTree(function)
        if UNREACHED in tree.parents:
            order = graph.reverse_postorder(function)
            self._ranks = {block: rank for rank, block in enumerate(order)}
        for block in function.blocks:
            for value in block.values:
                problem = self._operands_problem(value, tree)
                problem = problem or instructions.instruction_problem(value, function, self._rules)
                self._report(value, problem)

    def _operands_problem(self, value: Value, tree: DominatorTree) -> str:
        for index, arg in enumerate(value.args):
            if arg.op.family == op.LEAF:
                problem = self._leaf_problem(value, arg)
            elif arg not in self._places:
                problem = "is not a value of the function"
            else:
                user = value.block.predecessors[index].values[-1] if value.op is op.PHI else value
                problem = "" if self._reaches(arg, user, tree) else "does not dominate this use"
            if problem:
                return f"operand {index + 1} {problem}"
        return ""

    def _leaf_problem(self, user: Value, leaf: Value) -> str:
        aux = leaf.aux
        if leaf.op is op.CONST:
            return "" if instructions.is_normal(leaf, self._rules.word) else "is out of range"
        if leaf.op is op.SLOT:
            return "" if aux in self._slots else "is a slot of another function"
        if not isinstance(aux, Symbol) or not owns(self._unit, aux):
            return "is a symbol of another module"
        if aux.is_thread_local and user.op is not op.THREAD_ADDRESS:
            return "is thread-local, so its address has to come from thread_address"
        return ""

    def _reaches(self, value: Value, user: Value, tree: DominatorTree) -> bool:
        if value.block is user.block:
            return self._places[value] < self._places[user]
        if tree.parents[user.block.index] != UNREACHED:
            return tree.dominates(value.block, user.block)
        # This code never runs, but it is compiled if a symbol leads to it.
        ranks = self._ranks
        return user.block not in ranks or 0 <= ranks.get(value.block, -1) < ranks[user.block]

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


def _spills_param(value: Value) -> bool:
    return value.op is op.STORE and [arg.op for arg in value.args] == [op.SLOT, op.PARAM]
