"""Prints one function. Each block is a run of statements, and the way between them is `goto`."""

from __future__ import annotations

from typing import Final, cast

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.backend.machine import Refusal
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import (
    SPACE_SHIFT,
    VOLATILE,
    Block,
    Function,
    Value,
    signature_of,
    slot_of,
    symbol_of,
)
from tinsmith.targets.csource import effects, expressions, memory, spelling
from tinsmith.targets.csource.expressions import Expression, call
from tinsmith.targets.csource.operations import Operations
from tinsmith.targets.csource.source import Source
from tinsmith.targets.csource.symbols import Symbols
from tinsmith.targets.csource.variables import Variables, returns_twice

_PURE_FAMILIES: Final = (
    *(op.INTEGER_BINARY, op.INTEGER_UNARY, op.INTEGER_COMPARE, op.CONVERSION, op.LANES),
    *(op.FLOAT_BINARY, op.FLOAT_UNARY, op.FLOAT_COMPARE),
)
_MEMORY: Final[frozenset[object]] = frozenset([None])


class FunctionPrinter:
    def __init__(self, source: Source, symbols: Symbols, function: Function) -> None:
        self._source = source
        self._symbols = symbols
        self._function = function
        self._variables = Variables(source, symbols, function)
        self._operations = Operations(source, self._library)
        self._params = self._name_params()
        self._effects = effects.Effects(source, symbols, self._variables, function, self._params)
        self._targets: set[Block] = set()
        self._next: Block | None = None

    def text(self) -> str:
        function, variables, bodies = self._function, self._variables, []
        if function.signature.variadic and not self._params:
            raise spelling.refuse("a variadic function with no named parameter")
        for block, self._next in zip(function.blocks, [*function.blocks[1:], None], strict=True):
            variables.lines = []
            for value in block.values:
                try:
                    self._value(value)
                except Refusal as refusal:
                    refusal.position = value.position
                    raise
            bodies.append(variables.lines)
        storage = "static " if function.symbol.linkage == "internal" else ""
        lines = [
            storage + self._symbols.head(function.symbol, function.signature, self._params) + " {"
        ]
        lines += ["    " + declaration for declaration in variables.declarations]
        for block, body in zip(function.blocks, bodies, strict=True):
            lines += [f"b{block.index}:", *body] if block in self._targets else body
        return "\n".join([*lines, "}"])

    def _name_params(self) -> list[str]:
        """A parameter is named after the variable that it is put in."""
        wishes = [f"argument{n + 1}" for n in range(len(self._function.signature.params))]
        for value in self._function.blocks[0].values:
            if value.op in (op.STORE, op.MEMCPY) and value.args[0].op is op.SLOT:
                if value.args[1].op is op.PARAM and slot_of(value.args[0]).name:
                    wishes[value.args[1].imm] = slot_of(value.args[0]).name + "_in"
        return [self._variables.names.fresh(wish) for wish in wishes]

    def _library(self, name: str, signature: Signature) -> str:
        symbol = self._function.symbol
        if name == symbol.name and symbol.linkage != "internal":
            what = f"an operation that needs the library's '{name}', in a function of that name,"
            raise spelling.refuse(what)
        return self._symbols.library(name, signature)

    def _say(self, statement: str) -> None:
        self._variables.lines.append("    " + statement)

    def _value(self, value: Value) -> None:
        opcode, variables = value.op, self._variables
        if opcode.family == op.TERMINATOR:
            self._leave(value)
        elif opcode is op.PARAM:
            variables.fix(value, self._param(value.imm))
        elif opcode is op.LOAD or opcode is op.STORE:
            self._access(value)
        elif opcode is op.THREAD_ADDRESS:
            variables.fix(value, variables.use(value.args[0]))
        elif opcode.family in _PURE_FAMILIES or opcode in (op.SELECT, op.FMA, op.PTRADD):
            args = [variables.use(arg) for arg in value.args]
            if opcode is op.PTRADD:
                result = call(memory.offset(self._source), *args)
            else:
                result = self._operations.of(value, args)
            result.reads = (_MEMORY if opcode.has_effect else frozenset()).union(
                *(a.reads for a in args)
            )
            variables.define(value, result)
            if opcode.has_effect and not variables.uses[value]:
                self._say(f"(void){result};")
        elif returns_twice(value):
            self._effects.returning_twice(lambda: self._effect(value))
        else:
            self._effect(value)

    def _effect(self, value: Value) -> None:
        result = self._call(value) if value.op is op.CALL else self._effects.of(value)
        self._variables.settle(None)
        if result is not None and self._variables.uses[value]:
            self._variables.assign(value, result)
        elif result is not None:
            self._say(result.loose + ";")

    def _param(self, index: int) -> Expression:
        type, name = self._function.signature.params[index], self._params[index]
        if type.is_aggregate:
            return Expression(f"(ptr)&{name}")
        return self._received(type, Expression(name))

    def _received(self, type: Type, value: Expression) -> Expression:
        name = spelling.plain(self._source, type)
        is_same = name == spelling.passed(self._source, type) and type.kind != types.POINTER
        return value if is_same else expressions.cast(name, value)

    def _access(self, value: Value) -> None:
        source, variables, base = self._source, self._variables, value.args[0]
        if value.flags >> SPACE_SHIFT:
            raise spelling.refuse("an address space")
        if base.op is op.SLOT and slot_of(base) in variables.scalars:
            self._access_variable(value)
            return
        address = variables.use(base)
        if value.imm:
            reads = address.reads
            address = Expression(f"{memory.offset(source)}({address.loose}, {value.imm})")
            address.reads = reads
        is_volatile = bool(value.flags & VOLATILE) or (variables.is_volatile and base.op is op.SLOT)
        if value.op is op.STORE:
            stored = variables.use(value.args[1])
            variables.settle(None)
            self._say(
                f"{call(memory.store(source, value.args[1].type, is_volatile), address, stored)};"
            )
            return
        loaded = call(memory.load(source, value.type, is_volatile), address)
        loaded.reads = address.reads | _MEMORY
        if value.flags & VOLATILE:
            variables.assign(value, loaded)
        else:
            variables.define(value, loaded)

    def _access_variable(self, value: Value) -> None:
        variables, slot = self._variables, slot_of(value.args[0])
        if value.op is op.LOAD:
            loaded = Expression(variables.slot(slot))
            loaded.reads = frozenset([slot])
            variables.define(value, loaded)
        else:
            stored = variables.use(value.args[1])
            variables.settle(slot)
            self._say(f"{variables.slot(slot)} = {stored.loose};")

    def _passed(self, type: Type, value: Value, is_extra: bool = False) -> Expression:
        given = self._variables.use(value)
        if type.is_aggregate:
            return call(memory.load(self._source, type), given)
        if is_extra and type.kind == types.INTEGER:
            return Expression(f"({spelling.passed(self._source, type)}){given}")
        return Expression(given.text) if is_extra else given

    def _invocation(self, value: Value) -> Expression:
        signature, target = signature_of(value), value.args[0]
        if target.op is op.SYMBOL and symbol_of(target) not in self._symbols.labels:
            callee = self._symbols.callee(symbol_of(target), signature)
        else:
            pointer = spelling.function(self._source, signature, "(*)", [])
            callee = f"(({pointer}){self._variables.use(target)})"
        args = [
            self._passed(type, arg, n >= signature.fixed_count)
            for n, (type, arg) in enumerate(zip(signature.params, value.args[1:], strict=False))
        ]
        return call(callee, *args)

    def _call(self, value: Value) -> Expression:
        result, invocation = signature_of(value).result, self._invocation(value)
        if result.is_aggregate:
            into = self._variables.use_often(value.args[-1])
            return call(memory.store(self._source, result), into, invocation)
        return invocation

    def _goto(self, block: Block) -> str:
        self._targets.add(block)
        return f"goto b{block.index};"

    def _go_on(self, block: Block) -> None:
        if block is not self._next:
            self._say(self._goto(block))

    def _leave(self, value: Value) -> None:
        opcode, successors, variables = value.op, value.block.successors, self._variables
        if opcode is op.JUMP:
            self._go_on(successors[0])
        elif opcode is op.BRANCH:
            condition, (yes, no) = variables.use(value.args[0]), successors
            test = f"!{condition}" if yes is self._next else condition.text
            self._say(f"if ({test}) {self._goto(no if yes is self._next else yes)}")
            self._go_on(yes if yes is self._next else no)
        elif opcode is op.SWITCH:
            self._switch(value)
        elif opcode is op.INDIRECT_JUMP:
            self._say(f"switch ((word){variables.use(value.args[0])}) {{")
            for block in dict.fromkeys(successors):
                if block.symbol is not None:
                    self._say(f"case {self._symbols.labels[block.symbol]}: {self._goto(block)}")
            self._say("default: TRAP();")
            self._say("}")
        elif opcode is op.RET:
            result = self._function.signature.result
            self._say(
                f"return {self._passed(result, value.args[0]).loose};" if value.args else "return;"
            )
        elif opcode is op.TAIL_CALL:
            self._start_again(value, signature_of(value))
        else:
            self._say("TRAP();")

    def _switch(self, value: Value) -> None:
        source, type, successors = self._source, value.args[0].type, value.block.successors
        cases = list(zip(cast(list[tuple[int, int]], value.aux), successors[1:], strict=True))
        is_plain = type.bits <= 64 and all(low == high for (low, high), _ in cases)
        key = (self._variables.use if is_plain else self._variables.use_often)(value.args[0])
        singles = []
        for (low, high), block in cases:
            first, span = (expressions.constant(source, type, n) for n in (low, high - low))
            if low == high and type.bits <= 64:
                singles.append(f"case {first if low < 0 else first.loose}: {self._goto(block)}")
            else:
                distance = f"({spelling.plain(source, type)})({key} - {first})"
                self._say(f"if ({distance} <= {span}) {self._goto(block)}")
        for line in [f"switch ({key.text}) {{", *singles, "}"] if singles else []:
            self._say(line)
        self._go_on(successors[0])

    def _start_again(self, value: Value, signature: Signature) -> None:
        """C promises no tail call, but a function that calls itself can loop."""
        if value.args[0] is not self._function.symbol.value or signature.variadic:
            raise spelling.refuse("a tail call of another function")
        copies = []
        for type, arg in zip(signature.params, value.args[1:], strict=True):
            copies.append(self._variables.names.fresh("next"))
            declaration = f"{spelling.passed(self._source, type)} {copies[-1]};"
            self._variables.declarations.append(declaration)
            self._say(f"{copies[-1]} = {self._passed(type, arg).loose};")
        for param, copy in zip(self._params, copies, strict=True):
            self._say(f"{param} = {copy};")
        self._say(self._goto(self._function.blocks[0]))
