"""The operations with no effect: on floats and vectors here, and on integers in `expressions`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, cast

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.ir.opcodes import Opcode
from tinsmith.targets.csource import expressions, memory, spelling
from tinsmith.targets.csource.expressions import Expression, call
from tinsmith.targets.csource.source import Source

_OPERATORS: Final = {
    **{op.FADD: "+", op.FSUB: "-", op.FMUL: "*", op.FDIV: "/"},
    **{op.OEQ: "==", op.UNE: "!=", op.OLT: "<", op.OLE: "<="},
}
_BODIES: Final = {
    op.UNO: "return a != a || b != b;",
    op.FMIN: "if (a != a) return b; return b < a ? b : a;",
    op.FMAX: "if (a != a) return b; return b > a ? b : a;",
}
_LIBRARY_NAMES: Final = {op.FTRUNC: "trunc", op.ROUNDEVEN: "nearbyint"}
_HALF_SIGNS: Final = {
    op.FNEG: "{0} ^ 0x8000",
    op.FABS: "{0} & 0x7fff",
    op.COPYSIGN: "({0} & 0x7fff) | ({1} & 0x8000)",
}
_WIDEN_HALF: Final = """\
u64 h = {half_bits}(a), exponent = h >> 10 & 31, bits = h >> 15 << 63;
if (!exponent) return (h >> 15 ? -0x1p-24 : 0x1p-24) * (h & 1023);
return {double}(bits | (exponent == 31 ? 2047 : exponent + 1008) << 52 | (h & 1023) << 42);"""
# Adding a large number leaves just the bits that a half keeps, rounded by the addition.
_ROUND_TO_HALF: Final = """\
u64 bits = {double_bits}(a), sign = bits >> 63 << 15, exponent = bits >> 52 & 2047;
f64 size = {double}(bits << 1 >> 1);
if (a != a || size >= 65520) return {half}(sign | (a != a ? 0x7e00 : 0x7c00));
exponent = exponent < 1009 ? 1009 : exponent;
u64 steps = {double_bits}(size + {double}((exponent + 42) << 52)) & 4095;
return {half}(sign | (((exponent - 1009) << 10) + steps));"""
# With its last bit set when inexact, a double can be rounded again with no error.
_ROUND_TO_ODD: Final = """\
f64 near = (f64)a;
u64 bits = {double_bits}(near);
if (near != a && a == a && !(bits & 1)) bits += (a < 0 ? a < near : a > near) ? 1 : -1;
return {double}(bits);"""

Library = Callable[[str, Signature], str]
"""Returns how to call a function of the C library."""


class Operations:
    def __init__(self, source: Source, library: Library) -> None:
        self._source = source
        self._library = library

    def of(self, value: Value, args: list[Expression]) -> Expression:
        opcode, old, new = value.op, value.args[-1].type, value.type
        if opcode is op.SELECT and value.args[0].type is types.I1:
            return Expression(f"{args[0]} ? {args[1]} : {args[2]}", False)
        if opcode is op.BITCAST:
            return self._reinterpret(old, new, args[0])
        if types.VECTOR in (value.args[0].type.kind, new.kind):
            return call(self._by_lanes(value), *args)
        return self._scalar(opcode, old, new, args)

    def _scalar(self, opcode: Opcode, old: Type, new: Type, args: list[Expression]) -> Expression:
        source = self._source
        if types.F16 in (old, new):
            return self._on_halves(opcode, old, new, args)
        if opcode in (op.TRUNC, op.ZEXT, op.SEXT):
            return expressions.resize(source, opcode, old, new, args[0])
        if opcode is op.FPTOSI or opcode is op.FPTOUI:
            return call(self._to_integer(opcode, old, new), *args)
        if opcode.family == op.CONVERSION:
            inner = expressions.as_signed(source, old, args[0]) if opcode is op.SITOFP else args[0]
            return Expression(f"({spelling.plain(source, new)}){inner}")
        if old.kind != types.FLOAT:
            return expressions.integer_operation(source, opcode, old, args)
        if opcode is op.FNEG or opcode in _OPERATORS:
            text = (
                f"-{args[0]}" if opcode is op.FNEG else f"{args[0]} {_OPERATORS[opcode]} {args[1]}"
            )
            return Expression(text, False)
        name = spelling.plain(source, old)
        if opcode in _BODIES:
            result, params = spelling.plain(source, new), f"{name} a, {name} b"
            return call(
                source.helper(f"{opcode.name}_{name}", result, params, _BODIES[opcode]), *args
            )
        if opcode is op.FABS or opcode is op.COPYSIGN:
            return call(self._with_sign(opcode, old), *args)
        suffix = "l" if old is source.target.long_double else "f128"
        suffix = {types.F32: "f", types.F64: ""}.get(old, suffix)
        function = _LIBRARY_NAMES.get(opcode, opcode.name) + suffix
        return call(self._library(function, Signature(old, [old] * len(args))), *args)

    def _with_sign(self, opcode: Opcode, type: Type) -> str:
        """The library is not asked, since this may be the body of its own `fabs`."""
        name, top = spelling.plain(self._source, type), type.bits // 8 - 1
        letters = "a" if opcode is op.FABS else "ab"
        body = [f"((u8 *)&a)[{top}] &= 127;"]
        body += [f"((u8 *)&a)[{top}] |= ((u8 *)&b)[{top}] & 128;"] * (opcode is op.COPYSIGN)
        body.append("return a;")
        if type.bits <= 64:
            builtin = f"__builtin_{opcode.name}{'f' * (type is types.F32)}({', '.join(letters)})"
            body = ["#ifdef __GNUC__", f"return {builtin};", "#else", *body, "#endif"]
        params = ", ".join(f"{name} {letter}" for letter in letters)
        return self._source.helper(f"{opcode.name}_{name}", name, params, *body)

    def _reinterpret(self, old: Type, new: Type, value: Expression) -> Expression:
        if {old.kind, new.kind} == {types.POINTER, types.INTEGER}:
            return Expression(f"({spelling.plain(self._source, new)})(word){value}")
        return value if old is new else call(memory.reinterpret(self._source, old, new), value)

    def _to_integer(self, opcode: Opcode, old: Type, new: Type) -> str:
        """A number out of range gives what x86 gives: only the top bit."""
        source, top = self._source, new.bits - 1
        had, has = spelling.plain(source, old), spelling.plain(source, new)
        limit = f"0x1p{top}"
        body = f"return a >= -{limit} && a < {limit} ? ({has})({spelling.signed(source, new)})a"
        if opcode is op.FPTOUI:
            body += f" : a >= 0 && a < 2 * {limit} ? ({has})a"
        body += f" : ({has})1 << {top};"
        return source.helper(f"{opcode.name}_{had}_{has}", has, f"{had} a", body)

    def _on_halves(
        self, opcode: Opcode, old: Type, new: Type, args: list[Expression]
    ) -> Expression:
        """Few compilers have the type. A double is wide enough that rounding twice does no harm."""
        source, double = self._source, types.F64
        names = {
            "half": memory.reinterpret(source, types.I16, types.F16),
            "half_bits": memory.reinterpret(source, types.F16, types.I16),
            "double": memory.reinterpret(source, types.I64, double),
            "double_bits": memory.reinterpret(source, double, types.I64),
        }

        def helper(wish: str, result: str, param: str, body: str) -> str:
            return source.helper(wish, result, f"{param} a", *body.format(**names).split("\n"))

        if opcode in _HALF_SIGNS:
            bits = [call(names["half_bits"], arg) for arg in args]
            return call(names["half"], Expression(_HALF_SIGNS[opcode].format(*bits)))
        if old is types.F16:
            args = [call(helper("widen_f16", "f64", "f16", _WIDEN_HALF), arg) for arg in args]
        if old.kind == types.FLOAT and old.bits > 64:
            name = spelling.plain(source, old)
            result = call(helper(f"round_{name}_to_odd", "f64", name, _ROUND_TO_ODD), *args)
        else:
            had, has = (double if type is types.F16 else type for type in (old, new))
            result = self._scalar(opcode, had, has, args)
        if new is not types.F16:
            return result
        return call(helper("round_to_f16", "f16", "f64", _ROUND_TO_HALF), result)

    def _by_lanes(self, value: Value) -> str:
        source, opcode, new = self._source, value.op, value.type
        given = [arg.type for arg in value.args]
        names = [spelling.plain(source, type) for type in [new, *given]]
        params = ", ".join(
            f"{name} {letter}" for name, letter in zip(names[1:], "abc", strict=False)
        )

        def lane(operand: int, index: object) -> Expression:
            type = given[operand].lane()
            address = f"(char *)&{'abc'[operand]} + {type.bits // 8} * {index}"
            return call(memory.load(source, type), Expression(address))

        def put(index: object, item: Expression) -> str:
            address = f"(char *)&r + {new.lane().bits // 8} * {index}"
            return f"{memory.store(source, new.lane())}({address}, {item.loose});"

        wish, start = "_".join([opcode.name, *dict.fromkeys(names)]), f"{names[0]} r = {{0}};"
        if opcode is op.EXTRACT:
            return source.helper(
                f"{wish}_{value.imm}", names[0], params, f"return {lane(0, value.imm)};"
            )
        if opcode is op.INSERT:
            wish, body = (
                f"{wish}_{value.imm}",
                [f"{names[0]} r = a;", put(value.imm, Expression("b"))],
            )
        elif opcode is op.SHUFFLE:
            picks = cast(tuple[int, ...], value.aux)
            wish += "".join(f"_{pick}" for pick in picks)
            body = [start] + [put(n, lane(*divmod(k, given[0].count))) for n, k in enumerate(picks)]
        else:
            lanes = [] if opcode is op.SPLAT else [lane(n, "n") for n in range(len(given))]
            item = self._one_lane(opcode, given[-1].lane(), new.lane(), lanes)
            body = [start, f"for (int n = 0; n < {new.count}; n++) {put('n', item)}"]
        return source.helper(wish, names[0], params, *body, "return r;", is_late=True)

    def _one_lane(self, opcode: Opcode, old: Type, new: Type, args: list[Expression]) -> Expression:
        if opcode is op.SPLAT:
            return Expression("a")
        if opcode is op.SELECT:
            bits = types.integer_type(new.bits // 8)
            a, b = (self._reinterpret(new, bits, arg) for arg in args[1:])
            picked = Expression(f"({args[0]} & {a}) | (~{args[0]} & {b})", False)
            return self._reinterpret(bits, new, picked)
        if opcode.family in (op.INTEGER_COMPARE, op.FLOAT_COMPARE):
            return Expression(f"-{self._scalar(opcode, old, types.I1, args)}", False)
        return self._scalar(opcode, old, new, args)
