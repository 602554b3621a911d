"""Appends instructions to a function, folding what it can. It trusts its caller about types."""

from __future__ import annotations

from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import NO_ARGS, Block, Function, Slot, Value, constant
from tinsmith.ir.opcodes import Opcode


@final
class Builder:
    """Starts with `block` as the function's first. Code after a terminator gets a new block."""

    def __init__(self, function: Function, size_type: Type, block: Block) -> None:
        self.function = function
        self.size_type = size_type
        self.block = block
        self.entry = block
        self.is_open = True
        self.position = 0
        self.assumptions = 0  # the flags for arithmetic
        self.innermost_slot: Slot | None = None
        block.index = 0
        function.blocks.append(block)

    def emit(
        self, opcode: Opcode, type: Type, args: list[Value], imm: int = 0, aux: object = None
    ) -> Value:
        if not self.is_open:
            self.place(Block(self.function))
        block = self.block
        value = Value(opcode, type, args, imm, aux, block)
        value.index = self.function.value_count
        value.position = self.position
        self.function.value_count += 1
        for arg in args:
            arg.uses += 1
            if arg.block is not block:
                arg.crosses_blocks = True
        block.values.append(value)
        return value

    def _arithmetic(self, opcode: Opcode, type: Type, args: list[Value]) -> Value:
        value = self.emit(opcode, type, args)
        value.flags = self.assumptions
        return value

    def width(self, type: Type) -> int:
        return type.bits or self.size_type.bits

    def integer(self, type: Type, number: int) -> Value:
        """Return an integer constant, which for a vector is in every lane."""
        if type.kind == types.VECTOR:
            return self.splat(type, self.integer(type.lane(), number))
        return constant(type, folding.wrap(self.width(type), number))

    def real(self, type: Type, number: int | float | Float) -> Value:
        lane = constant(type.lane(), Float.of(type.lane(), number).bits)
        return self.splat(type, lane) if type.kind == types.VECTOR else lane

    def splat(self, type: Type, lane: Value) -> Value:
        if lane.op is not op.CONST:
            return self.emit(op.SPLAT, type, [lane])
        ones = ((1 << type.bits) - 1) // ((1 << lane.type.bits) - 1)
        return constant(type, folding.unsigned(lane.type.bits, lane.imm) * ones)

    def slot(self, size: int, align: int, name: str = "") -> Value:
        """Return the address of stack space that lasts until `innermost_slot` is put back."""
        slot = Slot(size, align, self.innermost_slot, name)
        self.innermost_slot = slot
        self.function.slots.append(slot)
        return self.address_of(slot)

    def address_of(self, slot: Slot) -> Value:
        return Value(op.SLOT, types.PTR, NO_ARGS, 0, slot, self.entry)

    def binary(self, opcode: Opcode, a: Value, b: Value) -> Value:
        if _is_known(a):
            if b.op is op.CONST:
                number = folding.integer_binary(opcode, a.type.bits, a.imm, b.imm)
                if number is not None:
                    return constant(a.type, number)
            elif opcode.commutes:
                return self.binary_with(opcode, b, a.imm)
        elif _is_known(b):
            return self._simplify(opcode, a, b)
        return self._arithmetic(opcode, a.type, [a, b])

    def binary_with(self, opcode: Opcode, a: Value, number: int) -> Value:
        return self.binary(opcode, a, self.integer(a.type, number))

    def _simplify(self, opcode: Opcode, a: Value, b: Value) -> Value:
        number = b.imm
        if opcode is op.MUL:
            if number > 0 and number & (number - 1) == 0:
                return self.binary_with(op.SHL, a, number.bit_length() - 1)
            if number == 0:
                return b
        elif opcode is op.AND:
            if number == 0 or number == -1:
                return a if number else b
        elif opcode is op.UDIV or opcode is op.UREM:
            if number > 0 and number & (number - 1) == 0:
                if opcode is op.UREM:
                    return self.binary_with(op.AND, a, number - 1)
                return self.binary_with(op.LSHR, a, number.bit_length() - 1)
        elif number == 0 and not opcode.has_effect and not opcode.is_rare:
            return a
        return self._arithmetic(opcode, a.type, [a, b])

    def unary(self, opcode: Opcode, a: Value) -> Value:
        if _is_known(a):
            return constant(a.type, folding.integer_unary(opcode, a.type.bits, a.imm))
        if opcode is op.NOT:
            if a.op is op.NOT:
                return a.args[0]
            if a.op.family == op.INTEGER_COMPARE:
                return self.emit(op.negated(a.op), a.type, list(a.args))
        return self.emit(opcode, a.type, [a])

    def compare(self, opcode: Opcode, a: Value, b: Value) -> Value:
        if a.type.kind == types.VECTOR:
            return self.emit(opcode, a.type, [a, b])
        if a.op is op.CONST:
            if b.op is not op.CONST:
                return self.compare(op.swapped(opcode), b, a)
            holds = folding.integer_compare(opcode, self.width(a.type), a.imm, b.imm)
            return constant(types.I1, int(holds))
        if a.op is op.ZEXT and b.op is op.CONST and b.imm == 0 and a.args[0].type is types.I1:
            if opcode is op.NE:
                return a.args[0]
            if opcode is op.EQ:
                return self.unary(op.NOT, a.args[0])
        return self.emit(opcode, types.I1, [a, b])

    def compare_with(self, opcode: Opcode, a: Value, number: int) -> Value:
        return self.compare(opcode, a, self.integer(a.type, number))

    def float_binary(self, opcode: Opcode, a: Value, b: Value) -> Value:
        if _is_known(a) and b.op is op.CONST and not opcode.is_rare:
            number = folding.float_binary(opcode, Float(a.type, a.imm), Float(b.type, b.imm))
            if number.is_finite:  # the others raise a flag that the program may test
                return constant(a.type, number.bits)
        return self._arithmetic(opcode, a.type, [a, b])

    def float_unary(self, opcode: Opcode, a: Value) -> Value:
        if _is_known(a) and (opcode is op.FNEG or opcode is op.FABS):
            number = Float(a.type, a.imm)
            return constant(a.type, (number.neg() if opcode is op.FNEG else number.abs()).bits)
        return self._arithmetic(opcode, a.type, [a])

    def float_compare(self, opcode: Opcode, a: Value, b: Value) -> Value:
        if _is_known(a) and b.op is op.CONST:
            holds = folding.float_compare(opcode, Float(a.type, a.imm), Float(b.type, b.imm))
            return constant(types.I1, int(holds))
        return self._arithmetic(opcode, types.mask_type(a.type), [a, b])

    def convert(self, opcode: Opcode, a: Value, type: Type) -> Value:
        if a.type is type:
            return a
        if a.op is op.CONST and (a.type.kind != types.VECTOR or opcode is op.BITCAST):
            if a.type is types.PTR or type is types.PTR:
                return constant(type, a.imm)
            number = folding.conversion(opcode, a.type, type, a.imm)
            if number is not None:
                return constant(type, number)
        elif a.op is op.ZEXT or a.op is op.SEXT:
            inner = a.args[0]
            if opcode is op.SEXT or opcode is a.op:
                return self.emit(a.op, type, [inner])
            if opcode is op.TRUNC:
                return self.convert(op.TRUNC if type.bits < inner.type.bits else a.op, inner, type)
        return self.emit(opcode, type, [a])

    def resize(self, a: Value, type: Type, signed: bool) -> Value:
        """Return an integer at another width, wider or narrower."""
        widen = op.SEXT if signed else op.ZEXT
        return self.convert(op.TRUNC if type.bits < a.type.bits else widen, a, type)

    def select(self, condition: Value, a: Value, b: Value) -> Value:
        if _is_known(condition):
            return a if condition.imm else b
        return self.emit(op.SELECT, a.type, [condition, a, b])

    def ptradd(self, address: Value, count: Value) -> Value:
        if count.op is op.CONST:
            if count.imm == 0:
                return address
            if address.op is op.CONST:
                return self.integer(types.PTR, address.imm + count.imm)
        return self.emit(op.PTRADD, types.PTR, [address, count])

    def offset(self, address: Value, count: int) -> Value:
        return self.ptradd(address, self.integer(self.size_type, count)) if count else address

    def load(self, type: Type, address: Value, offset: int = 0) -> Value:
        return self.emit(op.LOAD, type, [address], offset)

    def store(self, address: Value, value: Value, offset: int = 0) -> Value:
        return self.emit(op.STORE, types.VOID, [address, value], offset)

    def copy(self, to: Value, source: Value, size: int) -> Value:
        return self.emit(op.MEMCPY, types.VOID, [to, source, self.integer(self.size_type, size)])

    def call(self, signature: Signature, operands: list[Value]) -> Value:
        type = types.VOID if signature.result.is_aggregate else signature.result.plain()
        return self.emit(op.CALL, type, operands, 0, signature)

    def new_block(self) -> Block:
        return Block(self.function)

    def place(self, block: Block) -> None:
        """Go on in a new block, which the current one falls into if it is still open."""
        if self.is_open:
            self.jump(block)
        block.index = len(self.function.blocks)
        self.function.blocks.append(block)
        self.block = block
        self.is_open = True

    def terminate(
        self, opcode: Opcode, args: list[Value], successors: list[Block], aux: object = None
    ) -> None:
        self.emit(opcode, types.VOID, args, 0, aux)
        self.block.successors = successors
        self.is_open = False

    def jump(self, target: Block) -> None:
        if self.is_open:
            self.terminate(op.JUMP, NO_ARGS, [target])

    def branch(self, condition: Value, if_true: Block, if_false: Block) -> None:
        if condition.op is op.CONST:
            self.jump(if_true if condition.imm else if_false)
        elif condition.op is op.NOT:
            self.terminate(op.BRANCH, [condition.args[0]], [if_false, if_true])
        else:
            self.terminate(op.BRANCH, [condition], [if_true, if_false])


def _is_known(value: Value) -> bool:
    """Vectors are not folded."""
    return value.op is op.CONST and value.type.kind != types.VECTOR
