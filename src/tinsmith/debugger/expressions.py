"""Parses what `print` takes: the expressions of C or of Odin, and gdb's additions to them.

Names are looked up once, in a scope. The result is then evaluated in any frame that is there,
which is how a breakpoint's condition is tested again and again.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final

from tinsmith.debugger import arithmetic, odin_values, operators, values
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.tokens import Tokens, is_literal, literal
from tinsmith.debugger.values import INT, Value
from tinsmith.debugger.variables import REGISTER_NAMES, register_value, value_of
from tinsmith.debuginfo.model import Type

Expression = Callable[[Frame | None], Value]

_C_LEVELS: Final = "||, &&, |, ^, &, == !=, < > <= >=, << >>, @, + -, * / %"
_ODIN_LEVELS: Final = "||, &&, == != < > <= >=, @, + - | ~, * / % %% & &~ << >>"
_C_PRECEDENCE, _ODIN_PRECEDENCE = (
    {name: number for number, level in enumerate(levels.split(", ")) for name in level.split()}
    for levels in (_C_LEVELS, _ODIN_LEVELS)
)
_ASSIGNMENTS: Final = "= += -= *= /= %= &= |= ^= ~= <<= >>=".split()
_ONE: Final = Value.of(INT, 1)
_CONSTANTS: Final = {
    "true": Value.of(values.BOOL, 1),
    "false": Value.of(values.BOOL, 0),
    "nil": values.NIL,
    "NULL": values.NIL,
}


class Evaluator:
    """`history` has the values that were printed, and `variables` those set as `$name`."""

    def __init__(self, inferior: Inferior) -> None:
        self.inferior = inferior
        self.history: list[Value] = []
        self.variables: dict[str, Value] = {}

    def scope(self) -> Scope:
        """Return that of the selected frame."""
        frame = self.inferior.selected
        return Scope(self.inferior, frame.at if frame else 0)

    def parse(self, text: str, scope: Scope) -> Expression:
        return _last_of(_Parser(self, text, scope).expressions(""))

    def evaluate(self, text: str) -> Value:
        return self.parse(text, self.scope())(self.inferior.selected)

    def evaluate_each(self, text: str) -> list[Value]:
        """The expressions have commas between them."""
        parts = _Parser(self, text, self.scope()).expressions("")
        return [part(self.inferior.selected) for part in parts]

    def type_named(self, text: str) -> Type | None:
        """Return None if the text is not a type's name."""
        scope = self.scope()
        tokens = Tokens(text, scope.is_odin)
        type = scope.parse_type(tokens)
        return None if tokens.peek() else type


class _Parser:
    def __init__(self, evaluator: Evaluator, text: str, scope: Scope) -> None:
        self._evaluator = evaluator
        self._inferior = evaluator.inferior
        self._scope = scope
        self._tokens = Tokens(text, scope.is_odin)
        self._precedence = _ODIN_PRECEDENCE if scope.is_odin else _C_PRECEDENCE
        self._variables: dict[Expression, str] = {}  # the parts that are a `$name`

    # expressions = assignment ("," assignment)* closer
    def expressions(self, closer: str) -> list[Expression]:
        found = [self._assignment()]
        while self._tokens.take(","):
            found.append(self._assignment())
        self._tokens.expect(closer)
        return found

    # assignment = "$" name "=" assignment | binary (("=" | "+=" ...) assignment | "?" ... ":" ...)?
    def _assignment(self) -> Expression:
        tokens = self._tokens
        if re.fullmatch(r"\$[^\W\d]\w*", tokens.peek()) and tokens.peek(1) == "=":
            name, _ = tokens.pop()[1:], tokens.pop()
            return self._definition(name, self._assignment())
        left = self._binary(0)
        if tokens.take("?"):
            chosen, other = _last_of(self.expressions(":")), self._assignment()
            return lambda frame: (chosen if left(frame).number() else other)(frame)
        if sign := tokens.take(*_ASSIGNMENTS):
            return self._update(left, sign[:-1], self._assignment(), False)
        return left

    def _definition(self, name: str, given: Expression) -> Expression:
        if name in REGISTER_NAMES:
            raise Problem("Setting a register is not supported.")
        return lambda frame: self._set_variable(name, given(frame))

    def _set_variable(self, name: str, value: Value) -> Value:
        value = value.snapshot()
        if not self._inferior.is_pretending:
            self._evaluator.variables[name] = value
        return value

    def _update(
        self, left: Expression, sign: str, right: Expression, is_postfix: bool
    ) -> Expression:
        name = self._variables.get(left)

        def update(frame: Frame | None) -> Value:
            target, value = left(frame), right(frame)
            before = target.snapshot() if sign else target
            if sign:
                value = arithmetic.binary(self._scope, sign, before, value)
            if name is None:
                operators.assign(self._scope, target, value)
            else:
                target = self._set_variable(name, value)
            return before if is_postfix else target.snapshot()

        return update

    # binary = unary (operator unary)*
    def _binary(self, lowest: int) -> Expression:
        left = self._unary()
        while self._precedence.get(self._tokens.peek(), -1) >= lowest:
            name = self._tokens.pop()
            left = self._combine(name, left, self._binary(self._precedence[name] + 1))
        return left

    def _combine(self, name: str, left: Expression, right: Expression) -> Expression:
        scope = self._scope
        if name in ("&&", "||"):
            test = all if name == "&&" else any
            return lambda f: arithmetic.truth(scope, test(e(f).number() for e in (left, right)))
        if name == "@":
            return lambda frame: operators.repeat(left(frame), right(frame))
        return lambda frame: arithmetic.binary(scope, name, left(frame), right(frame))

    # unary = (operator | "sizeof" | "cast"? "(" type ")" | "{" type "}") unary | postfix
    def _unary(self) -> Expression:
        tokens, scope = self._tokens, self._scope
        if tokens.take("sizeof", "size_of"):
            if measured := self._type_between("(", ")"):
                return _constant(operators.size(measured))
            return self._size_of(self._unary())
        if name := tokens.take("++", "--"):
            return self._update(self._unary(), name[0], _constant(_ONE), False)
        if name := tokens.take("*", "&", "-", "+", "!", "~"):
            operand = self._unary()
            return lambda frame: operators.unary(scope, name, operand(frame))
        if (not scope.is_odin or tokens.take("cast")) and (type := self._type_between("(", ")")):
            converted = self._unary()
            return lambda frame: operators.cast(type, converted(frame))
        if type := self._type_between("{", "}"):
            address = self._unary()
            return lambda frame: Value(type, self._inferior.read, address(frame).integer())
        return self._postfix(self._primary())

    def _size_of(self, operand: Expression) -> Expression:
        def measure(frame: Frame | None) -> Value:
            with self._inferior.pretending():
                return operators.size(operand(frame).type)

        return measure

    def _type_between(self, opener: str, closer: str) -> Type | None:
        tokens, start = self._tokens, self._tokens.position
        if tokens.take(opener) and (type := self._scope.parse_type(tokens)) and tokens.take(closer):
            return type
        tokens.position = start
        return None

    # postfix = primary (subscript | arguments | ("." | "->") name | ".(" type ")" | "^" | "++")*
    def _postfix(self, left: Expression) -> Expression:
        tokens, scope = self._tokens, self._scope
        if tokens.take("["):
            return self._postfix(self._subscript(left))
        if tokens.take("("):
            given = [] if tokens.take(")") else self.expressions(")")
            return self._postfix(lambda f: operators.call(scope, left(f), [g(f) for g in given]))
        if tokens.take(".", "->"):
            if scope.is_odin and (type := self._type_between("(", ")")):
                return self._postfix(lambda frame: odin_values.asserted(left(frame), type))
            name = tokens.name()
            return self._postfix(lambda frame: operators.member(scope, left(frame), name))
        if scope.is_odin and tokens.take("^"):
            return self._postfix(lambda frame: operators.dereference(scope, left(frame)))
        if sign := tokens.take("++", "--"):
            return self._postfix(self._update(left, sign[0], _constant(_ONE), True))
        return left

    # subscript = "[" (expressions | assignment? ":" assignment?) "]"
    def _subscript(self, left: Expression) -> Expression:
        tokens, scope = self._tokens, self._scope
        if not scope.is_odin:
            at = _last_of(self.expressions("]"))
            return lambda frame: operators.index(scope, left(frame), at(frame))
        first = _constant(Value.of(INT, 0)) if tokens.peek() == ":" else self._assignment()
        if tokens.take(","):
            column = _last_of(self.expressions("]"))
            return lambda frame: odin_values.cell(left(frame), first(frame), column(frame))
        if tokens.take(":"):
            end = None if tokens.take("]") else _last_of(self.expressions("]"))
            return lambda f: operators.slice_(scope, left(f), first(f), end(f) if end else None)
        tokens.expect("]")
        return lambda frame: operators.index(scope, left(frame), first(frame))

    # primary = "(" expressions ")" | (file | function) "::" name | literal | "$" ... | "." name
    #         | (type | "(" type ")") "(" expressions ")" | type "." name | (package ".")? name
    def _primary(self) -> Expression:
        tokens, scope = self._tokens, self._scope
        if type := self._type_between("(", ")"):
            return self._conversion(type)
        if tokens.take("("):
            return _last_of(self.expressions(")"))
        if tokens.peek(1) == "::":
            owner, _ = tokens.pop().strip("'"), tokens.pop()
            return self._qualified(owner, tokens.name())
        if is_literal(tokens.peek()):
            return _constant(literal(tokens.pop(), scope.is_odin))
        if tokens.peek().startswith("$"):
            return self._dollar(tokens.pop()[1:])
        if scope.is_odin and tokens.take("."):
            return _constant(odin_values.Selector(tokens.name()))
        if type := scope.parse_type(tokens):
            if scope.is_odin and tokens.take("."):
                return _constant(odin_values.Selector(tokens.name()).as_type(type))
            return self._conversion(type)
        package = scope.take_package(tokens)
        name = tokens.name()
        if scope.is_odin and name in ("len", "cap") and tokens.peek() == "(":
            measured = self._primary()
            return lambda frame: odin_values.length(measured(frame), name, self._inferior.read)
        if named := scope.find(name, package):
            scope.locals += [named] if named.is_in_frame else []
            scope.is_per_thread |= named.is_per_thread
            return lambda frame: value_of(self._inferior, named, frame)
        return self._undescribed(f"{package}.{name}" if package else name)

    def _conversion(self, type: Type) -> Expression:
        if not self._scope.is_odin or not self._tokens.take("("):
            raise Problem("Attempt to use a type name as an expression.")
        converted = _last_of(self.expressions(")"))
        return lambda frame: operators.cast(type, converted(frame))

    def _undescribed(self, name: str) -> Expression:
        inferior = self._inferior
        if name in _CONSTANTS:
            return _constant(_CONSTANTS[name])
        if name == "errno":
            self._scope.is_per_thread = True
            return lambda _: Value(INT, inferior.read, inferior.errno_address())
        if inferior.symbol_named(name) is None:
            raise Problem(f'No symbol "{name}" in current context.')
        return lambda _: operators.symbol_value(inferior, name)

    def _qualified(self, owner: str, name: str) -> Expression:
        inferior, program = self._inferior, self._inferior.program
        if not program.functions_named(owner):
            if found := program.find_among(name, program.paths_named(owner)):
                self._scope.is_per_thread |= found.is_per_thread
                return lambda frame: value_of(inferior, found, frame)
            raise Problem(f'No symbol "{name}" in specified context.')

        def look_up(_: Frame | None) -> Value:
            functions = program.functions_named(owner)
            frame = next((f for f in inferior.frames() if f.function in functions), None)
            named = program.find_local(name, frame.at if frame else functions[0].body)
            if named is None:
                raise Problem(f'No symbol "{name}" in specified context.')
            if frame is None and named.is_in_frame:
                raise Problem(f"No frame is currently executing in block {owner}.")
            return value_of(inferior, named, frame or inferior.selected)

        return look_up

    def _dollar(self, name: str) -> Expression:
        history, status = self._evaluator.history, self._inferior.exit_status
        if name in REGISTER_NAMES:
            self._scope.is_per_thread = True
            return lambda frame: register_value(frame, name)
        if name in self._evaluator.variables:

            def current(_: Frame | None) -> Value:
                return self._evaluator.variables[name]

            self._variables[current] = name
            return current
        if name == "_exitcode" and status is not None and status >= 0:
            return _constant(Value.of(INT, status))
        if name == "_streq" and self._tokens.take("("):
            given = self.expressions(")")
            return lambda frame: arithmetic.same_text(self._scope, [g(frame) for g in given])
        if not re.fullmatch(r"\$?[0-9]{0,9}", name):
            raise Problem(f'No variable or register "${name}".')
        number = len(history) - int(name[1:] or 1) if name[:1] == "$" else int(name or len(history))
        if not 0 < number <= len(history):
            raise Problem(f"History has not yet reached ${name}.")
        return _constant(history[number - 1])


def _constant(value: Value) -> Expression:
    return lambda _: value


def _last_of(parts: list[Expression]) -> Expression:
    def last(frame: Frame | None) -> Value:
        for part in parts[:-1]:
            if isinstance(value := part(frame), values.Untyped):  # as a call that is not yet made
                raise Problem(value.advice)
        return parts[-1](frame)

    return parts[0] if len(parts) == 1 else last
