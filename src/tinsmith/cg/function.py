"""The builder of one function. Each method is one operation; the files beside this do the work."""

from __future__ import annotations

from types import TracebackType
from typing import TYPE_CHECKING, final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.cg import arithmetic, atomics, calls, control, places
from tinsmith.cg.context import Context, Operand, Place
from tinsmith.cg.control import Case
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import NO_ARGS, Block, Function, Slot, Symbol, Value

if TYPE_CHECKING:
    from tinsmith.cg.module import Module


@final
class FunctionBuilder:
    """Made by `Module.function` or `Module.define`. Use it in `with`, or call `finish`."""

    def __init__(self, module: Module, function: Function, param_names: list[str]) -> None:
        self.module = module
        self.symbol = function.symbol
        self._c = Context(function, module.target, module.diagnostics, module._globals)
        self._c.ir.position = function.symbol.position
        self.params = calls.receive_params(self._c, param_names)

    def __enter__(self) -> FunctionBuilder:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, failure: object, trace: TracebackType | None
    ) -> None:
        if kind is None:
            self.finish()

    def finish(self) -> None:
        """End the function. One that returns nothing may simply run into its end."""
        control.close(self._c)
        self.module._add(self._c.function)

    def at(self, position: int) -> None:
        """Say where in the source the operations that follow come from."""
        self._c.ir.position = position

    # Constants and places

    def const(self, type: Type, number: int | float | Float) -> Value:
        """An integer may be given signed or unsigned. `const(PTR, 0)` is the null pointer."""
        return self._c.number("const", type, number)

    def local(self, type: Type, name: str = "", align: int = 0, volatile: bool = False) -> Place:
        return places.local(self._c, type, name, align, volatile)

    def mark_locals(self) -> object:
        """Return a mark for `release_locals`."""
        return self._c.ir.innermost_slot

    def release_locals(self, mark: object) -> None:
        """End the lives of the locals made since the mark, so that later ones reuse their space."""
        self._c.ir.innermost_slot = mark if isinstance(mark, Slot) else None

    def address_of(self, what: Place | Symbol) -> Value:
        if isinstance(what, Symbol):
            return places.symbol_address(self._c, "address_of", what)
        return places.address(self._c, "address_of", what)

    def deref(self, pointer: Operand, type: Type, offset: int = 0, volatile: bool = False) -> Place:
        return Place(type, self._c.typed("deref", pointer, types.PTR), offset, volatile)

    def field(self, record: Place, key: int | str) -> Place:
        return places.field(self._c, record, key)

    def element(self, array: Place, index: Operand) -> Place:
        return places.element(self._c, array, index)

    def ptradd(self, pointer: Operand, index: Operand, stride: int = 1) -> Value:
        """Return `pointer + index * stride`, in bytes. A narrow index is signed."""
        return places.advance(self._c, "ptradd", pointer, index, stride)

    def load(self, place: Operand) -> Value:
        return places.load(self._c, place)

    def store(self, place: Operand, value: Operand) -> None:
        places.store(self._c, place, value)

    def copy(self, to: Place, source: Place) -> None:
        """Copy between places of one size, which are the same or do not overlap."""
        places.copy(self._c, to, source)

    def zero(self, place: Place) -> None:
        places.zero(self._c, place)

    def memcpy(self, to: Operand, source: Operand, size: Operand) -> None:
        places.block_operation(self._c, op.MEMCPY, to, source, size)

    def memmove(self, to: Operand, source: Operand, size: Operand) -> None:
        places.block_operation(self._c, op.MEMMOVE, to, source, size)

    def memset(self, to: Operand, byte: Operand, size: Operand) -> None:
        places.block_operation(self._c, op.MEMSET, to, byte, size)

    def alloca(self, size: Operand, align: int = 16) -> Value:
        """Return stack space that lasts until the function returns, or until `stack_restore`."""
        types.check_alignment("alloca", align)
        count = arithmetic.pointer_sized(self._c, "alloca", size, False)
        return self._c.ir.emit(op.ALLOCA, types.PTR, [count], max(align, 1))

    def stack_save(self) -> Value:
        return self._nullary(op.STACK_SAVE, types.PTR, 0)

    def stack_restore(self, mark: Operand) -> None:
        value = self._c.typed("stack_restore", mark, types.PTR)
        self._c.ir.emit(op.STACK_RESTORE, types.VOID, [value])

    # Integers

    def add(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.ADD, a, b)

    def sub(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.SUB, a, b)

    def mul(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.MUL, a, b)

    def smulh(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.SMULH, a, b)

    def umulh(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.UMULH, a, b)

    def sdiv(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.SDIV, a, b)

    def udiv(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.UDIV, a, b)

    def srem(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.SREM, a, b)

    def urem(self, a: Operand, b: Operand) -> Value:
        return arithmetic.binary(self._c, op.UREM, a, b)

    def and_(self, a: Operand, b: Operand) -> Value:
        return arithmetic.logical(self._c, op.AND, a, b)

    def or_(self, a: Operand, b: Operand) -> Value:
        return arithmetic.logical(self._c, op.OR, a, b)

    def xor(self, a: Operand, b: Operand) -> Value:
        return arithmetic.logical(self._c, op.XOR, a, b)

    def shl(self, a: Operand, count: Operand) -> Value:
        return arithmetic.shift(self._c, op.SHL, a, count)

    def lshr(self, a: Operand, count: Operand) -> Value:
        return arithmetic.shift(self._c, op.LSHR, a, count)

    def ashr(self, a: Operand, count: Operand) -> Value:
        return arithmetic.shift(self._c, op.ASHR, a, count)

    def rotl(self, a: Operand, count: Operand) -> Value:
        return arithmetic.shift(self._c, op.ROTL, a, count)

    def rotr(self, a: Operand, count: Operand) -> Value:
        return arithmetic.shift(self._c, op.ROTR, a, count)

    def neg(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.NEG, a)

    def not_(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.NOT, a)

    def clz(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.CLZ, a)

    def ctz(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.CTZ, a)

    def popcount(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.POPCOUNT, a)

    def bswap(self, a: Operand) -> Value:
        return arithmetic.unary(self._c, op.BSWAP, a)

    def sadd_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "sadd_overflow", op.ADD, True, a, b)

    def uadd_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "uadd_overflow", op.ADD, False, a, b)

    def ssub_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "ssub_overflow", op.SUB, True, a, b)

    def usub_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "usub_overflow", op.SUB, False, a, b)

    def smul_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "smul_overflow", op.MUL, True, a, b)

    def umul_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return arithmetic.with_overflow(self._c, "umul_overflow", op.MUL, False, a, b)

    # Floats

    def fadd(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FADD, a, b)

    def fsub(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FSUB, a, b)

    def fmul(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FMUL, a, b)

    def fdiv(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FDIV, a, b)

    def fneg(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.FNEG, a)

    def fabs(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.FABS, a)

    def sqrt(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.SQRT, a)

    # Compares. On floats, `ult`, `ule`, `ugt` and `uge` are the unordered ones.

    def eq(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.EQ, a, b)

    def ne(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.NE, a, b)

    def slt(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.SLT, a, b)

    def sle(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.SLE, a, b)

    def sgt(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.SGT, a, b)

    def sge(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.SGE, a, b)

    def ult(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.ULT, a, b)

    def ule(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.ULE, a, b)

    def ugt(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.UGT, a, b)

    def uge(self, a: Operand, b: Operand) -> Value:
        return arithmetic.compare(self._c, op.UGE, a, b)

    def oeq(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "oeq", op.OEQ, a, b)

    def une(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "une", op.UNE, a, b)

    def olt(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "olt", op.OLT, a, b)

    def ole(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "ole", op.OLE, a, b)

    def uno(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "uno", op.UNO, a, b)

    def ogt(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "ogt", op.OLT, b, a)

    def oge(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_compare(self._c, "oge", op.OLE, b, a)

    def ord(self, a: Operand, b: Operand) -> Value:
        return self.not_(arithmetic.float_compare(self._c, "ord", op.UNO, a, b))

    def one(self, a: Operand, b: Operand) -> Value:
        return arithmetic.less_or_greater(self._c, "one", a, b)

    def ueq(self, a: Operand, b: Operand) -> Value:
        return self.not_(arithmetic.less_or_greater(self._c, "ueq", a, b))

    def select(self, condition: Operand, a: Operand, b: Operand) -> Value:
        return arithmetic.select(self._c, condition, a, b)

    # Conversions

    def trunc(self, a: Operand, type: Type) -> Value:
        return arithmetic.resize(self._c, op.TRUNC, a, type)

    def zext(self, a: Operand, type: Type) -> Value:
        return arithmetic.resize(self._c, op.ZEXT, a, type)

    def sext(self, a: Operand, type: Type) -> Value:
        return arithmetic.resize(self._c, op.SEXT, a, type)

    def fpext(self, a: Operand, type: Type) -> Value:
        return arithmetic.resize(self._c, op.FPEXT, a, type)

    def fptrunc(self, a: Operand, type: Type) -> Value:
        return arithmetic.resize(self._c, op.FPTRUNC, a, type)

    def sitofp(self, a: Operand, type: Type) -> Value:
        return arithmetic.integer_to_float(self._c, op.SITOFP, a, type)

    def uitofp(self, a: Operand, type: Type) -> Value:
        return arithmetic.integer_to_float(self._c, op.UITOFP, a, type)

    def fptosi(self, a: Operand, type: Type) -> Value:
        return arithmetic.float_to_integer(self._c, op.FPTOSI, a, type)

    def fptoui(self, a: Operand, type: Type) -> Value:
        return arithmetic.float_to_integer(self._c, op.FPTOUI, a, type)

    def bitcast(self, a: Operand, type: Type) -> Value:
        return arithmetic.bitcast(self._c, a, type)

    def ptrtoint(self, a: Operand, type: Type) -> Value:
        return arithmetic.pointer_to_integer(self._c, a, type)

    def inttoptr(self, a: Operand) -> Value:
        return arithmetic.integer_to_pointer(self._c, a)

    # Atomics. The orders are "relaxed", "consume", "acquire", "release", "acq_rel" and "seq_cst".

    def atomic_load(self, place: Place, order: str = "seq_cst") -> Value:
        return atomics.load(self._c, place, order)

    def atomic_store(self, place: Place, value: Operand, order: str = "seq_cst") -> None:
        atomics.store(self._c, place, value, order)

    def atomic_rmw(
        self, operation: str, place: Place, value: Operand, order: str = "seq_cst"
    ) -> Value:
        """Apply "xchg", "add", "sub", "and", "or", "xor" or "nand", and return the old value."""
        return atomics.update(self._c, operation, place, value, order)

    def cmpxchg(
        self, place: Place, expected: Operand, new: Operand, order: str = "seq_cst"
    ) -> tuple[Value, Value]:
        """Return the old value, and whether it was the expected one and so was replaced."""
        return atomics.compare_exchange(self._c, place, expected, new, order)

    def fence(self, order: str = "seq_cst") -> None:
        atomics.fence(self._c, order)

    def barrier(self) -> None:
        """Keep the compiler from moving memory accesses across this point."""
        self._nullary(op.BARRIER, types.VOID, 0)

    # Control flow. Code that nothing reaches may be built, and is dropped.

    def label(self) -> Block:
        return self._c.ir.new_block()

    def place(self, label: Block) -> None:
        """Put a label here. The code before it falls through."""
        control.place(self._c, label)

    def jump(self, label: Block) -> None:
        self._c.ir.jump(self._c.label("jump", label))

    def branch(self, condition: Operand, if_true: Block, if_false: Block) -> None:
        c = self._c
        holds = c.typed("branch", condition, types.I1)
        c.ir.branch(holds, c.label("branch", if_true), c.label("branch", if_false))

    def dispatch(self, key: Operand, cases: list[Case], default: Block) -> None:
        """Jump by an integer. A case is `(value, label)`, or `(first, last, label)`."""
        control.switch(self._c, key, cases, default)

    def label_symbol(self, label: Block) -> Symbol:
        """Return a symbol for a label, whose address serves `computed_goto` and tables of data."""
        symbol = self._c.label("label_symbol", label).symbol
        if symbol is None:
            symbol = label.symbol = self.module._anonymous()
            self._c.labels.append(label)
        return symbol

    def computed_goto(self, address: Operand) -> None:
        control.computed_goto(self._c, address)

    def unreachable(self) -> None:
        self._c.check_open("unreachable")
        self._c.ir.terminate(op.UNREACHABLE, NO_ARGS, [])

    def trap(self) -> None:
        self._c.check_open("trap")
        self._c.ir.terminate(op.TRAP, NO_ARGS, [])

    # Calls

    def call(
        self,
        callee: Symbol | Value,
        args: list[Operand],
        signature: Signature | None = None,
        into: Place | None = None,
    ) -> Value:
        """Call a symbol, or a pointer with a `signature`.

        An aggregate argument is a place, which is copied. An aggregate result goes `into` a place
        that the callee cannot otherwise reach.
        """
        return calls.call(self._c, callee, args, signature, into)

    def ret(self, value: Operand | None = None) -> None:
        calls.ret(self._c, value)

    def va_start(self, arguments: Place) -> None:
        """Start a place of type `target.va_list`. `copy` duplicates it, and it needs no ending."""
        calls.va_start(self._c, arguments)

    def va_arg(self, arguments: Place, type: Type, into: Place | None = None) -> Value:
        return calls.va_arg(self._c, arguments, type, into)

    def frame_address(self, level: int = 0) -> Value:
        return self._nullary(op.FRAME_ADDRESS, types.PTR, self._level("frame_address", level))

    def return_address(self, level: int = 0) -> Value:
        return self._nullary(op.RETURN_ADDRESS, types.PTR, self._level("return_address", level))

    def _level(self, operation: str, level: int) -> int:
        if not 0 <= level < 256:
            self._c.fail(operation, f"the level {level} is not between 0 and 255")
        return level

    def _nullary(self, opcode: op.Opcode, type: Type, imm: int) -> Value:
        self._c.check_open(opcode.name)
        return self._c.ir.emit(opcode, type, NO_ARGS, imm)
