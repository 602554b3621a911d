"""The function that is being optimized, with what passes need to ask about it and add to it."""

from __future__ import annotations

from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.dominators import DominatorTree
from tinsmith.ir.function import NO_ARGS, Block, Function, Value, constant
from tinsmith.ir.loops import Loops
from tinsmith.ir.opcodes import Opcode
from tinsmith.opt.analysis.program import Program
from tinsmith.opt.values import READ, WRITE


@final
class Context:
    """Between passes, the blocks are in reverse postorder, and so are their predecessors.

    The only blocks that cannot be reached are labels whose address is taken, which come last.
    """

    def __init__(self, function: Function, program: Program) -> None:
        self.function = function
        self.program = program
        self.target = program.target
        self.word = program.target.size_type
        self.for_size = program.options.for_size
        self.is_legalized = False  # so nothing may be added that a target could lack
        self.is_reshaped = False  # edges have changed, and `cfg.normalize` is due
        self.is_numbered = False
        self.is_swept = False
        self.has_cycles = False
        self.idle: list[object] = []  # the passes that have nothing to do
        self.variables: list[Type] = []  # for `ssa.construct` to turn into values
        self.places: dict[Block, dict[Block, int]] = {}  # for `cfg.place_of`
        self.ways: dict[Block, dict[Block, list[int]]] = {}  # for `cfg.redirect`
        self.block = function.blocks[0]
        self.position = 0
        self._tree: DominatorTree | None = None
        self._loops: Loops | None = None

    def tree(self) -> DominatorTree:
        tree = self._tree
        if tree is None:
            tree = self._tree = DominatorTree(self.function, True)
        return tree

    def loops(self) -> Loops:
        loops = self._loops
        if loops is None:
            loops = self._loops = Loops(self.function, self.tree())
        return loops

    def forget_analyses(self) -> None:
        self._tree = self._loops = None
        self.places.clear()
        self.ways.clear()

    def new_block(self) -> Block:
        block = Block(self.function)
        block.index = len(self.function.blocks)
        block.predecessors = []
        self.function.blocks.append(block)
        self.is_reshaped = True
        return block

    def rewrite(self, block: Block) -> list[Value]:
        """Empty a block and return what it held, for the caller to put back or replace."""
        values, block.values = block.values, []
        self.block = block
        return values

    def at_end(self, block: Block, origin: Value) -> None:
        """Emit into a block, on behalf of the source that some value came from."""
        self.block, self.position = block, origin.position

    def make(self, opcode: Opcode, type: Type, args: list[Value], block: Block) -> Value:
        """Return a value that is in no list yet."""
        value = Value(opcode, type, args, 0, None, block)
        value.index, value.position = self.function.value_count, self.position
        self.function.value_count += 1
        for arg in args:
            arg.uses += 1
        return value

    def emit(self, opcode: Opcode, type: Type, args: list[Value], imm: int = 0) -> Value:
        value = self.make(opcode, type, args, self.block)
        value.imm = imm
        self.put(value)
        return value

    def put(self, value: Value) -> None:
        """Add a value to the current block, before its terminator if it has one."""
        values = self.block.values
        value.block = self.block
        if values and values[-1].op.family == op.TERMINATOR:
            values.append(values[-1])
            values[-2] = value
        else:
            values.append(value)

    def phi(self, block: Block, type: Type, args: list[Value]) -> Value:
        value = self.make(op.PHI, type, args, block)
        block.values.insert(0, value)
        return value

    def jump(self, block: Block, target: Block) -> None:
        """End a block with a jump, in place of any terminator that it has."""
        if block.values and block.values[-1].op.family == op.TERMINATOR:
            self.position = block.values.pop().position
        block.values.append(self.make(op.JUMP, types.VOID, NO_ARGS, block))
        block.successors = [target]
        self.is_reshaped = True

    def width(self, type: Type) -> int:
        return type.bits or self.word.bits

    def integer(self, type: Type, number: int) -> Value:
        return constant(type, folding.wrap(self.width(type), number))

    def unary(self, opcode: Opcode, a: Value) -> Value:
        return self.emit(opcode, a.type, [a])

    def binary(self, opcode: Opcode, a: Value, b: Value) -> Value:
        is_compare = opcode.family == op.INTEGER_COMPARE or opcode.family == op.FLOAT_COMPARE
        return self.emit(opcode, types.I1 if is_compare else a.type, [a, b])

    def binary_with(self, opcode: Opcode, a: Value, number: int) -> Value:
        return self.binary(opcode, a, self.integer(a.type, number))

    def convert(self, opcode: Opcode, a: Value, type: Type) -> Value:
        return a if a.type is type else self.emit(opcode, type, [a])

    def resize(self, widen: Opcode, a: Value, type: Type) -> Value:
        return self.convert(op.TRUNC if type.bits < a.type.bits else widen, a, type)

    def offset(self, address: Value, count: int) -> Value:
        if count == 0:
            return address
        return self.binary(op.PTRADD, address, self.integer(self.word, count))

    def variable(self, type: Type) -> int:
        self.variables.append(type)
        return len(self.variables) - 1

    def read(self, variable: int) -> Value:
        return self.emit(READ, self.variables[variable], NO_ARGS, variable)

    def write(self, variable: int, value: Value) -> None:
        self.emit(WRITE, types.VOID, [value], variable)
