"""Floating point, as small routines that take and give bits.

The host's instructions do the arithmetic, and MXCSR holds the guest's rounding mode and most of
its exceptions. The routines add what differs: which NaN comes out, conversions that saturate,
and ties away from zero. Being calls, they are never folded, dropped or moved past a change of mode.
"""

from __future__ import annotations

import functools
import struct
from collections.abc import Callable
from typing import TYPE_CHECKING, Final, final

from tinsmith import cg
from tinsmith.cg import F32, F64, I32, I64, PTR, FunctionBuilder, Value
from tinsmith.emulator.layout import DEFAULT_MXCSR, FLOAT_CONTROL, RAISED, ROUNDING
from tinsmith.emulator.lifter import Lifter, call_routine, shared_slot
from tinsmith.emulator.native import Native, host_function

if TYPE_CHECKING:
    from fractions import Fraction

# Rounding modes, numbered as in RISC-V.
NEAREST, ZERO, DOWN, UP, AWAY = range(5)
DYNAMIC: Final = 7
_PLAIN: Final = 8  # as MXCSR says, with no second look at the result

INVALID, OVERFLOW, UNDERFLOW, INEXACT = 1, 4, 8, 16
LESS, EQUAL, GREATER, UNORDERED = 8, 6, 2, 3  # from "compare": AArch64's NZCV

_MXCSR_ROUNDINGS: Final = 0b00_10_01_11_00  # two bits for each mode
_MXCSR_FLAGS: Final = 0x3F
_MXCSR_FLUSH: Final = 0x8040
_DEFAULT_NAN_MODE: Final = 1 << 25  # in FPCR
_ARITIES: Final = {"add": 2, "sub": 2, "mul": 2, "div": 2, "sqrt": 1, "fma": 3}


@final
class Format:
    def __init__(self, bits: int, fraction_bits: int) -> None:
        self.bits = bits
        self.fraction_bits = fraction_bits
        self.sign = 1 << (bits - 1)
        self.least_normal = 1 << fraction_bits
        self.infinity = self.sign - self.least_normal
        self.quiet = self.least_normal >> 1
        self.nan = self.infinity | self.quiet
        self.bias = self.infinity >> (fraction_bits + 1)

    def power_of_two(self, exponent: int) -> int:
        return (self.bias + exponent) << self.fraction_bits


HALF, SINGLE, DOUBLE = Format(16, 10), Format(32, 23), Format(64, 52)
_FORMATS: Final = {"f16": HALF, "f32": SINGLE, "f64": DOUBLE}


def compute(
    g: Lifter, is_arm: bool, name: str, form: Format, mode: int, args: list[Value]
) -> Value:
    """Apply one of `_Routine`'s operations. Bits above an operand's own have to be zero."""
    return call_routine(g.f, _address(g.native, is_arm, name, form, mode), args)


def raise_flags(f: FunctionBuilder, flags: Value | int) -> None:
    place = shared_slot(f, RAISED)
    f.store(place, f.or_(f.load(place), flags))


def read_flags(g: Lifter) -> Value:
    f, mxcsr = g.f, _read_mxcsr(g)
    flags = f.or_(f.and_(mxcsr, 1), f.and_(f.lshr(mxcsr, 1), 0x1E))
    return f.or_(flags, f.load(shared_slot(f, RAISED)))


def write_flags(g: Lifter, flags: Value) -> None:
    g.f.store(shared_slot(g.f, RAISED), flags)
    call_routine(g.f, g.native.stubs["write_mxcsr"], [g.f.and_(_read_mxcsr(g), ~_MXCSR_FLAGS)])


def set_mode(g: Lifter, rounding: Value, flushes: Value) -> None:
    """`flushes` is 1 if subnormal numbers are to be taken as zero, or else 0."""
    f = g.f
    f.store(shared_slot(f, ROUNDING), rounding)
    field = f.and_(f.lshr(_MXCSR_ROUNDINGS, f.shl(rounding, 1)), 3)
    control = f.or_(f.or_(f.shl(field, 13), f.mul(flushes, _MXCSR_FLUSH)), DEFAULT_MXCSR)
    mxcsr = f.or_(f.and_(_read_mxcsr(g), _MXCSR_FLAGS), control)
    call_routine(f, g.native.stubs["write_mxcsr"], [mxcsr])


def _read_mxcsr(g: Lifter) -> Value:
    return call_routine(g.f, g.native.stubs["read_mxcsr"], [])


def _address(native: Native, is_arm: bool, name: str, form: Format, mode: int) -> int:
    def build(f: FunctionBuilder) -> None:
        _Routine(f, native, is_arm, name, form, mode).build()

    return native.routine(f"{name} {form.bits} {mode}", build)


@final
class _Routine:
    """Builds one operation in one format and mode.

    add, sub, mul, div, sqrt, fma (a * b + c), min, max, minnum, maxnum
    compare, compare_signaling
    round, round_exact                        to a whole number; the second may be inexact
    to_s32, to_u32, to_s64, to_u64            after scaling by the double b
    from_s64, from_u64, from_f16, from_f32, from_f64
    """

    def __init__(
        self, f: FunctionBuilder, native: Native, is_arm: bool, name: str, form: Format, mode: int
    ) -> None:
        self.f, self.native, self.is_arm = f, native, is_arm
        self.name, self.form, self.mode = name, form, mode
        self.type = F32 if form is SINGLE else F64
        self.args = [f.load(param) for param in f.params]

    def build(self) -> None:
        name = self.name
        if name.startswith("compare"):
            self._compare()
        elif name.startswith(("min", "max")):
            self._extreme(name.startswith("max"), name.endswith("num"))
        elif name.startswith("round"):
            self._round()
        elif name.startswith("to_"):
            self._to_integer(name[3] == "s", int(name[4:]))
        elif self.form is HALF:
            self._to_half(_FORMATS[name[5:]])
        elif name == "from_f16":
            self._from_half()
        elif self.mode < AWAY:
            self.f.ret(self._in_mode(self.mode, _MXCSR_FLAGS))
        elif self.mode == AWAY:
            self._ties_away()
        else:
            self._arithmetic()

    # Bits

    def _float(self, bits: Value, form: Format) -> Value:
        f = self.f
        return f.bitcast(f.trunc(bits, I32), F32) if form is SINGLE else f.bitcast(bits, F64)

    def _double(self, bits: Value, form: Format) -> Value:
        number = self._float(bits, form)
        return self.f.fpext(number, F64) if form is SINGLE else number

    def _bits(self, number: Value) -> Value:
        f = self.f
        if self.form is not SINGLE:
            return f.bitcast(number, I64)
        return f.zext(f.bitcast(f.fptrunc(number, F32) if number.type is F64 else number, I32), I64)

    def _magnitude(self, bits: Value, form: Format) -> Value:
        return self.f.and_(bits, form.sign - 1)

    def _is_nan(self, bits: Value, form: Format) -> Value:
        return self.f.ugt(self._magnitude(bits, form), form.infinity)

    def _signals(self, bits: Value, form: Format) -> Value:
        return self.f.and_(self._is_nan(bits, form), self.f.eq(self.f.and_(bits, form.quiet), 0))

    def _raise_if(self, condition: Value, flags: int) -> None:
        with self.f.if_(condition):
            raise_flags(self.f, flags)

    def _return_nan(self, operands: list[Value], source: Format) -> None:
        """AArch64 gives the first that signals, or else the first NaN. RISC-V has only one."""
        f, form = self.f, self.form
        chosen = f.const(I64, source.nan)
        for test in (self._is_nan, self._signals):
            for operand in reversed(operands):
                chosen = f.select(test(operand, source), operand, chosen)
        self._raise_if(self._signals(chosen, source), INVALID)
        if not self.is_arm:
            f.ret(form.nan)
            return
        payload = f.lshr(f.shl(chosen, 64 - source.fraction_bits), 64 - form.fraction_bits)
        nan = f.or_(f.or_(payload, self._sign(chosen, source)), form.nan)
        is_default = f.ne(f.and_(f.load(shared_slot(f, FLOAT_CONTROL)), _DEFAULT_NAN_MODE), 0)
        f.ret(f.select(is_default, form.nan, nan))

    def _sign(self, bits: Value, source: Format) -> Value:
        return self.f.shl(self.f.lshr(bits, source.bits - 1), self.form.bits - 1)

    # Operations that round

    def _arithmetic(self) -> None:
        f, name, form = self.f, self.name, self.form
        if self.mode == DYNAMIC and not self.is_arm:
            with f.if_(f.eq(f.load(shared_slot(f, ROUNDING)), AWAY)):
                f.ret(call_routine(f, _address(self.native, False, name, form, AWAY), self.args))
        if name in ("from_s64", "from_u64"):
            self._from_integer(name == "from_s64")
            return
        source = _FORMATS.get(name[5:], form)
        operands = self.args[: _ARITIES.get(name, 1)]
        result = self._operate([self._float(operand, source) for operand in operands])
        with f.if_(f.uno(result, result)):
            if name == "fma":
                self._check_product()
                operands = [operands[2], *operands[:2]]
            self._return_nan(operands, source)
        bits = self._bits(result)
        if self.mode == DYNAMIC and self.is_arm and name in ("mul", "div", "fma", "from_f64"):
            # AArch64 underflows if the result is tiny before it is rounded.
            with f.if_(f.eq(self._magnitude(bits, form), form.least_normal)):
                self._in_mode(ZERO, _MXCSR_FLAGS)
        f.ret(bits)

    def _operate(self, operands: list[Value]) -> Value:
        f, name, type = self.f, self.name, self.type
        if name == "fma":
            address = f.const(PTR, host_function("fmaf" if type is F32 else "fma"))
            return f.call(address, operands, cg.Signature(type, [type] * 3))
        if name.startswith("from"):
            return (f.fptrunc if type is F32 else f.fpext)(operands[0], type)
        operation: Callable[..., Value] = f.sqrt if name == "sqrt" else getattr(f, "f" + name)
        return operation(*operands)

    def _check_product(self) -> None:
        """Zero times infinity is invalid even beside a quiet NaN, which x86 lets pass."""
        f, form = self.f, self.form
        a, b = (self._magnitude(operand, form) for operand in self.args[:2])
        is_invalid = f.and_(f.eq(f.or_(a, b), form.infinity), f.or_(f.eq(a, 0), f.eq(b, 0)))
        with f.if_(f.and_(is_invalid, f.not_(self._signals(self.args[2], form)))):
            raise_flags(f, INVALID)
            f.ret(form.nan)

    def _from_integer(self, is_signed: bool) -> None:
        f, a = self.f, self.args[0]
        if not is_signed:
            with f.if_(f.slt(a, 0)):
                half = f.sitofp(f.or_(f.lshr(a, 1), f.and_(a, 1)), self.type)
                f.ret(self._bits(f.fadd(half, half)))
        f.ret(self._bits(f.sitofp(a, self.type)))

    def _in_mode(self, mode: int, kept_flags: int) -> Value:
        mxcsr = DEFAULT_MXCSR | (_MXCSR_ROUNDINGS >> 2 * mode & 3) << 13
        plain = _address(self.native, self.is_arm, self.name, self.form, _PLAIN)
        more = [self.f.const(I64, number) for number in (plain, mxcsr, kept_flags)]
        return call_routine(self.f, self.native.stubs["with_rounding"], self.args + more)

    def _ties_away(self) -> None:
        """The host lacks this mode. It matters only where the nearest lies toward zero."""
        f, nearest = self.f, self._in_mode(NEAREST, _MXCSR_FLAGS)
        outward = f.select(
            f.uge(nearest, self.form.sign), *[self._in_mode(m, 0) for m in (DOWN, UP)]
        )
        with f.if_(f.eq(outward, nearest)):
            f.ret(nearest)
        settle = self.native.callback(functools.partial(_break_tie, self.name, self.form))
        f.ret(call_routine(f, settle, [*self.args, nearest]))

    # Whole numbers

    def _whole(self, x: Value, mode: int) -> Value:
        """Round a double that is no NaN, and raise no exception."""
        f = self.f
        if mode < AWAY:
            return (f.roundeven, f.ftrunc, f.floor, f.ceil)[mode](x)
        with f.block(F64) as whole:
            if mode == DYNAMIC:
                current = f.load(shared_slot(f, ROUNDING))
                for each in range(AWAY):
                    with f.if_(f.eq(current, each)):
                        whole.break_(self._whole(x, each))
            inner = f.ftrunc(x)
            whole.break_if(f.oeq(inner, x), x)
            whole.break_if(f.olt(f.fabs(f.fsub(x, inner)), 0.5), inner)
            whole.break_(f.fadd(inner, f.copysign(1.0, x)))
        return whole.result

    def _round(self) -> None:
        f, a, form = self.f, self.args[0], self.form
        with f.if_(self._is_nan(a, form)):
            self._return_nan([a], form)
        x = self._double(a, form)
        whole = self._whole(x, self.mode)
        if self.name == "round_exact":
            self._raise_if(f.une(whole, x), INEXACT)
        f.ret(self._bits(whole))

    def _to_integer(self, is_signed: bool, bits: int) -> None:
        f, a, form = self.f, self.args[0], self.form
        least, end = (-(1 << bits - 1), 1 << bits - 1) if is_signed else (0, 1 << bits)
        mask = (1 << bits) - 1
        with f.block() as invalid:
            invalid.break_if(f.uge(self._magnitude(a, form), form.power_of_two(64)))
            x = f.fmul(self._double(a, form), f.bitcast(self.args[1], F64))
            whole = self._whole(x, self.mode)
            invalid.break_if(f.olt(whole, float(least)))
            invalid.break_if(f.oge(whole, float(end)))
            self._raise_if(f.une(whole, x), INEXACT)
            if end == 1 << 64:
                with f.if_(f.oge(whole, 2.0**63)):
                    f.ret(f.xor(f.fptosi(f.fsub(whole, 2.0**63), I64), DOUBLE.sign))
            f.ret(f.and_(f.fptosi(whole, I64), mask))
        raise_flags(f, INVALID)
        limit = f.select(f.uge(a, form.sign), f.const(I64, least & mask), end - 1)
        f.ret(f.select(self._is_nan(a, form), 0 if self.is_arm else end - 1, limit))

    # Order

    def _compare(self) -> None:
        f, form, (a, b) = self.f, self.form, self.args[:2]
        with f.if_(f.or_(self._is_nan(a, form), self._is_nan(b, form))):
            test = self._signals if self.name == "compare" else self._is_nan
            self._raise_if(f.or_(test(a, form), test(b, form)), INVALID)
            f.ret(UNORDERED)
        x, y = self._float(a, form), self._float(b, form)
        f.ret(f.select(f.olt(x, y), LESS, f.select(f.olt(y, x), f.const(I64, GREATER), EQUAL)))

    def _extreme(self, is_max: bool, prefers_numbers: bool) -> None:
        f, form, (a, b) = self.f, self.form, self.args[:2]
        with f.if_(f.or_(self._is_nan(a, form), self._is_nan(b, form))):
            for number, nan in [(a, b), (b, a)] if prefers_numbers else []:
                with f.if_(f.not_(self._is_nan(number, form))), f.block() as other:
                    if self.is_arm:
                        other.break_if(self._signals(nan, form))
                    self._raise_if(self._signals(nan, form), INVALID)
                    f.ret(number)
            self._return_nan([a, b], form)
        x, y = self._float(a, form), self._float(b, form)
        of_equals = f.and_(a, b) if is_max else f.or_(a, b)  # for the two zeros
        f.ret(
            f.select(f.oeq(x, y), of_equals, f.select(f.olt(x, y), *((b, a) if is_max else (a, b))))
        )

    # Half precision, which only converts

    def _from_half(self) -> None:
        f, a, form = self.f, self.args[0], self.form
        with f.if_(self._is_nan(a, HALF)):
            self._return_nan([a], HALF)
        size = self._magnitude(a, HALF)
        tiny = self._bits(f.fmul(f.sitofp(size, F64), 2.0**-24))
        normal = f.add(f.shl(size, form.fraction_bits - 10), form.power_of_two(-HALF.bias))
        bits = f.select(f.ult(size, HALF.least_normal), tiny, normal)
        f.ret(f.or_(f.select(f.eq(size, HALF.infinity), form.infinity, bits), self._sign(a, HALF)))

    def _to_half(self, source: Format) -> None:
        """Adding a large power of two has the host round at just the right bit."""
        f, a = self.f, self.args[0]
        with f.if_(self._is_nan(a, source)):
            self._return_nan([a], source)
        sign, x = self._sign(a, source), self._double(a, source)
        with f.if_(f.eq(self._magnitude(a, source), source.infinity)):
            f.ret(f.or_(sign, HALF.infinity))
        exponent = f.sub(f.and_(f.lshr(f.bitcast(x, I64), 52), 0x7FF), DOUBLE.bias - 14)
        with f.block() as overflows:
            overflows.break_if(f.sgt(exponent, 29))
            is_tiny = f.slt(exponent, 0)
            exponent = f.select(is_tiny, 0, exponent)
            large = f.copysign(f.bitcast(f.shl(f.add(exponent, DOUBLE.bias + 28), 52), F64), x)
            total = f.fadd(x, large)
            self._raise_if(f.and_(is_tiny, f.une(f.fsub(total, large), x)), UNDERFLOW)
            size = f.add(f.shl(exponent, 10), f.and_(f.bitcast(total, I64), 0xFFF))
            overflows.break_if(f.uge(size, HALF.infinity))
            f.ret(f.or_(sign, size))
        raise_flags(f, OVERFLOW | INEXACT)
        mode, outward = f.load(shared_slot(f, ROUNDING)), f.sub(UP, f.lshr(sign, 15))
        is_infinite = f.or_(f.eq(mode, NEAREST), f.eq(mode, outward))
        f.ret(f.or_(sign, f.add(f.zext(is_infinite, I64), HALF.infinity - 1)))


def _break_tie(name: str, form: Format, a: int, b: int, c: int, inner: int) -> int:
    """Return the float after `inner` if the exact result is half way to it, or else `inner`."""
    if name == "sqrt" or (inner + 1) & (form.sign - 1) == form.infinity:
        return inner
    if name in ("from_s64", "from_u64"):
        exact: int | Fraction = a - (a >> 63 << 64) * (name == "from_s64")
    elif name == "from_f64":
        exact = _exactly(a, DOUBLE)
    else:
        x, y = _exactly(a, form), _exactly(b, form)
        if name in ("add", "sub"):
            exact = x + y if name == "add" else x - y
        else:
            exact = x / y if name == "div" else x * y + _exactly(c * (name == "fma"), form)
    return inner + (2 * exact == _exactly(inner, form) + _exactly(inner + 1, form))


def _exactly(bits: int, form: Format) -> Fraction:
    from fractions import Fraction

    return Fraction(
        struct.unpack_from("<f" if form is SINGLE else "<d", struct.pack("<Q", bits))[0]
    )
