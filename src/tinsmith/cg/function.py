"""The builder of one function. Each method is one operation; the files beside this do the work."""

from __future__ import annotations

from collections.abc import Sequence
from types import TracebackType
from typing import TYPE_CHECKING, final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.cg import (
    arithmetic,
    atomics,
    calls,
    control,
    conversions,
    intrinsics,
    overflow,
    places,
    scopes,
    vectors,
)
from tinsmith.cg.context import AsmOperand, Context, Operand, Place
from tinsmith.cg.control import Case
from tinsmith.cg.scopes import Assuming, Loop, Scope, Switch
from tinsmith.ir import opcodes as op
from tinsmith.ir.floats import Float
from tinsmith.ir.function import NO_ARGS, Block, Function, Slot, Symbol, Value

if TYPE_CHECKING:
    from tinsmith.cg.debug_trace import Trace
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
        self._trace: Trace | None = None
        if module.debug is not None:
            self._trace = module.debug._start(self._c, self.params, param_names)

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
        if self._trace is not None:
            self._trace.finish()
        self.module._add(self._c.function)

    def at(self, position: int) -> None:
        """Say where in the source the operations that follow come from."""
        self._c.ir.position = position

    # Constants and places

    def const(self, type: Type, number: int | float | Float | str) -> Value:
        """An integer may be given signed or unsigned, and an enum's member by name."""
        return self._c.constant(type, number)

    def local(self, type: Type, name: str = "", align: int = 0, volatile: bool = False) -> Place:
        place = places.local(self._c, type, name, align, volatile)
        if self._trace is not None and name:
            self._trace.add_named(place, name)
        return place

    def mark_locals(self) -> object:
        """Return a mark for `release_locals`."""
        if self._trace is not None:
            self._trace.enter(self._c.ir.innermost_slot)
        return self._c.ir.innermost_slot

    def release_locals(self, mark: object, reuse: bool = True) -> None:
        """End the scope of the locals made since the mark, and with `reuse` their lives too."""
        if self._trace is not None:
            self._trace.leave(mark)
        if reuse:
            self._c.ir.innermost_slot = mark if isinstance(mark, Slot) else None

    def address_of(self, what: Place | Symbol) -> Value:
        if isinstance(what, Symbol):
            return places.symbol_address(self._c, "address_of", what)
        return places.address(self._c, "address_of", what)

    def deref(
        self, pointer: Operand, type: Type, offset: int = 0, volatile: bool = False, space: str = ""
    ) -> Place:
        """Return the place that a pointer names, in ordinary memory or another address space."""
        number = self.module._machine.address_spaces.get(space, 0) if space else 0
        if space and not number:
            self._c.fail("deref", f"the address space '{space}' is not supported on this target")
        return places.deref(self._c, pointer, type, offset, volatile, number)

    def variable(self, symbol: Symbol) -> Place:
        """Return the place of typed data."""
        return places.variable(self._c, symbol)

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
        return places.alloca(self._c, size, align)

    def stack_save(self) -> Value:
        return self._c.nullary(op.STACK_SAVE, types.PTR)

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
        return overflow.reporting(self._c, "sadd", a, b)

    def uadd_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return overflow.reporting(self._c, "uadd", a, b)

    def ssub_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return overflow.reporting(self._c, "ssub", a, b)

    def usub_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return overflow.reporting(self._c, "usub", a, b)

    def smul_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return overflow.reporting(self._c, "smul", a, b)

    def umul_overflow(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return overflow.reporting(self._c, "umul", a, b)

    def overflowing(self, operation: str, a: Operand, b: Operand) -> tuple[Value, Value]:
        """As `sadd_overflow` and its kin, for "sshl", "ushl" and "sdiv" too."""
        return overflow.reporting(self._c, operation, a, b)

    def trapping(self, operation: str, a: Operand, b: Operand) -> Value:
        return overflow.trapping(self._c, operation, a, b)

    def saturating(self, operation: str, a: Operand, b: Operand) -> Value:
        return overflow.saturating(self._c, operation, a, b)

    def smul_wide(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        """Return the low and high halves of the product."""
        return self.mul(a, b), self.smulh(a, b)

    def umul_wide(self, a: Operand, b: Operand) -> tuple[Value, Value]:
        return self.mul(a, b), self.umulh(a, b)

    def add_carry(self, a: Operand, b: Operand, carry: Operand) -> tuple[Value, Value]:
        """Return `a + b + carry`, and the carry out."""
        return overflow.with_carry(self._c, "add_carry", op.ADD, a, b, carry)

    def sub_borrow(self, a: Operand, b: Operand, borrow: Operand) -> tuple[Value, Value]:
        return overflow.with_carry(self._c, "sub_borrow", op.SUB, a, b, borrow)

    def assuming(self, *flags: str) -> Assuming:
        """Within this `with` block, arithmetic carries LLVM's flags, such as "nsw" or "reassoc"."""
        return scopes.assuming(self._c, flags)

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

    def fmin(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FMIN, a, b)

    def fmax(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.FMAX, a, b)

    def copysign(self, a: Operand, b: Operand) -> Value:
        return arithmetic.float_binary(self._c, op.COPYSIGN, a, b)

    def floor(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.FLOOR, a)

    def ceil(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.CEIL, a)

    def ftrunc(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.FTRUNC, a)

    def roundeven(self, a: Operand) -> Value:
        return arithmetic.float_unary(self._c, op.ROUNDEVEN, a)

    def fma(self, a: Operand, b: Operand, addend: Operand) -> Value:
        return arithmetic.fused_multiply_add(self._c, a, b, addend)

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

    # Conversions. The roundings are "nearest", "zero", "down" and "up".

    def trunc(self, value: Operand, type: Type) -> Value:
        return conversions.resize(self._c, op.TRUNC, value, type)

    def zext(self, value: Operand, type: Type) -> Value:
        return conversions.resize(self._c, op.ZEXT, value, type)

    def sext(self, value: Operand, type: Type) -> Value:
        return conversions.resize(self._c, op.SEXT, value, type)

    def fpext(self, value: Operand, type: Type) -> Value:
        return conversions.resize(self._c, op.FPEXT, value, type)

    def fptrunc(self, value: Operand, type: Type) -> Value:
        return conversions.resize(self._c, op.FPTRUNC, value, type)

    def sitofp(self, value: Operand, type: Type, rounding: str = "nearest") -> Value:
        return conversions.integer_to_float(self._c, op.SITOFP, value, type, rounding)

    def uitofp(self, value: Operand, type: Type, rounding: str = "nearest") -> Value:
        return conversions.integer_to_float(self._c, op.UITOFP, value, type, rounding)

    def fptosi(self, value: Operand, type: Type, rounding: str = "zero") -> Value:
        return conversions.float_to_integer(self._c, op.FPTOSI, value, type, rounding)

    def fptoui(self, value: Operand, type: Type, rounding: str = "zero") -> Value:
        return conversions.float_to_integer(self._c, op.FPTOUI, value, type, rounding)

    def bitcast(self, value: Operand, type: Type) -> Value:
        return conversions.bitcast(self._c, value, type)

    def ptrtoint(self, value: Operand, type: Type) -> Value:
        return conversions.pointer_to_integer(self._c, value, type)

    def inttoptr(self, value: Operand) -> Value:
        return conversions.integer_to_pointer(self._c, value)

    # Vectors

    def vector(self, type: Type, lanes: Sequence[Operand]) -> Value:
        return vectors.build(self._c, type, lanes)

    def splat(self, value: Operand, count: int) -> Value:
        return vectors.splat(self._c, value, count)

    def extract(self, vector: Operand, lane: Operand) -> Value:
        return vectors.extract(self._c, vector, lane)

    def insert(self, vector: Operand, lane: Operand, value: Operand) -> Value:
        return vectors.insert(self._c, vector, lane, value)

    def shuffle(self, a: Operand, b: Operand, lanes: Sequence[int]) -> Value:
        """Return the given lanes of `a` followed by `b`."""
        return vectors.shuffle(self._c, a, b, lanes)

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
        self._c.nullary(op.BARRIER, types.VOID)

    # Control flow. Code that nothing reaches may be built, and is dropped.

    def if_(self, condition: Operand, result: Type | None = None) -> Scope:
        return scopes.If(self._c, condition, result)

    def else_(self) -> Scope:
        return scopes.else_(self._c)

    def loop(self, result: Type | None = None) -> Loop:
        return scopes.loop(self._c, result)

    def for_range(self, start: Operand, stop: Operand, step: int = 1) -> Loop:
        """Count as Python's `range` does, with a signed compare."""
        return scopes.for_range(self._c, start, stop, step)

    def block(self, result: Type | None = None) -> Scope:
        return Scope(self._c, "block", result)

    def switch(self, key: Operand, result: Type | None = None) -> Switch:
        return Switch(self._c, key, result)

    def label(self) -> Block:
        return self._c.ir.new_block()

    def place(self, label: Block) -> None:
        """Put a label here. The code before it falls through."""
        control.place(self._c, label)

    def jump(self, label: Block) -> None:
        self._c.ir.jump(self._c.label("jump", label))

    def branch(self, condition: Operand, if_true: Block, if_false: Block) -> None:
        c = self._c
        holds = c.condition("branch", condition)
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
        args: Sequence[Operand] = (),
        signature: Signature | None = None,
        into: Place | None = None,
        hint: str | None = None,
    ) -> Value:
        """Call a symbol, or a pointer with a `signature`.

        An aggregate argument is a place, which is copied. An aggregate result goes `into` a place
        that the callee cannot otherwise reach.
        """
        return calls.call(self._c, callee, args, signature, into, hint)

    def call_many(
        self,
        callee: Symbol | Value,
        args: Sequence[Operand] = (),
        signature: Signature | None = None,
    ) -> list[Value]:
        """Call a function that has several results."""
        return calls.call_many(self._c, callee, args, signature)

    def tail_call(
        self,
        callee: Symbol | Value,
        args: Sequence[Operand] = (),
        signature: Signature | None = None,
        required: bool = True,
    ) -> None:
        """Return what a call returns, giving up this function's frame and locals before it."""
        convention = self.module._machine.convention
        calls.tail_call(self._c, convention, callee, args, signature, required)

    def ret(self, *values: Operand) -> None:
        calls.ret(self._c, list(values))

    def intrinsic(self, name: str, *operands: Operand) -> Value:
        return intrinsics.emit(self._c, name, list(operands), self.module)

    def asm(
        self,
        template: str,
        outputs: Sequence[AsmOperand] = (),
        inputs: Sequence[AsmOperand] = (),
        clobbers: Sequence[str] = (),
        labels: Sequence[Block] = (),
        label_names: Sequence[str] = (),
        basic: bool = False,
    ) -> None:
        """Add gcc's inline assembly. The text of a `basic` one is no template."""
        from tinsmith.cg import assembly

        text = assembly.verbatim(template) if basic else template
        machine = self.module._machine
        assembly.emit(self._c, machine, text, outputs, inputs, clobbers, labels, label_names)

    def va_start(self, place: Place) -> None:
        """Start a place of type `target.va_list`. `copy` duplicates it, and it needs no ending."""
        calls.va_start(self._c, place)

    def va_arg(
        self, place: Place, type: Type, into: Place | None = None, convention: str = "c"
    ) -> Value:
        return calls.va_arg(self._c, place, type, into, convention)

    def frame_address(self, level: int = 0) -> Value:
        return calls.walk_frames(self._c, op.FRAME_ADDRESS, level)

    def return_address(self, level: int = 0) -> Value:
        return calls.walk_frames(self._c, op.RETURN_ADDRESS, level)
