"""GNU's `asm`. Labels work, and so do statements whose template is empty."""

from __future__ import annotations

from typing import Final, final

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser import expressions, keywords
from tinsmith.lang.c.parser.cursor import Parser
from tinsmith.lang.c.semantics import jumps
from tinsmith.lang.c.semantics.assignments import is_modifiable
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.conversions import convert, decay, is_lvalue
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.expressions import Address, Assign, Expression, Select, Statement
from tinsmith.lang.c.tree.statements import Asm
from tinsmith.lang.c.tree.types import ARRAY, INVALID, POINTER, Type

# The constraints that leave the choice of a register to the compiler.
_PLAIN_CONSTRAINTS: Final = "=+&%,?!*<> rqmoVgXpinsEFfxv"


@final
class _Operand:
    def __init__(self, name: str, constraint: str, value: Expression) -> None:
        self.name = name
        self.constraint = constraint
        self.value = value


def simple_asm(p: Parser) -> str:
    """simple-asm: "asm" "(" string ")" """
    p.advance()
    p.expect(tokens.LEFT_PAREN)
    text = expressions.string_text(p)
    p.expect(tokens.RIGHT_PAREN)
    return text


def file_scope_asm(p: Parser) -> None:
    position = p.token.position
    if simple_asm(p).strip():
        p.c.error(position, "assembly at file scope is not supported")
    p.end_statement()


def register_variable(p: Parser, local: Local, items: list[Statement]) -> None:
    if local.is_register:
        refused = Asm(local.position)
        refused.refusal = "a variable in a named register is not supported"
        items.append(refused)
    else:
        message = f"ignoring 'asm' specifier for non-static local variable '{local.text()}'"
        p.c.warn(local.position, "", message)


def asm_statement(p: Parser) -> Statement:
    """asm-statement: "asm" qualifier* "(" string (":" outputs (":" inputs (":" clobbers
    (":" labels)?)?)?)? ")" ";"
    """
    statement = Asm(p.advance().position)
    while p.kind in (keywords.VOLATILE, keywords.INLINE, keywords.GOTO):
        p.advance()
    p.expect(tokens.LEFT_PAREN)
    if expressions.string_text(p).strip():
        statement.refusal = "inline assembly is not supported, unless its template is empty"
    outputs = _operands(p)
    inputs = _operands(p)
    if p.accept(tokens.COLON):
        while p.kind == tokens.STRING:
            statement.clobbers_memory |= expressions.string_text(p) == "memory"
            p.accept(tokens.COMMA)
    if p.accept(tokens.COLON):
        while p.kind == tokens.IDENTIFIER:
            token = p.advance()
            jumps.label_address(p.c, token.name, token.position)
            p.accept(tokens.COMMA)
    p.expect(tokens.RIGHT_PAREN)
    p.end_statement()
    _connect(p.c, statement, outputs, inputs)
    return statement


def _operands(p: Parser) -> list[_Operand]:
    """operand: ("[" identifier "]")? string "(" expression ")" """
    operands: list[_Operand] = []
    if not p.accept(tokens.COLON) or p.kind == tokens.COLON or p.kind == tokens.RIGHT_PAREN:
        return operands
    while True:
        name = ""
        if p.accept(tokens.LEFT_BRACKET):
            name = f"[{p.identifier().name.text}]"
            p.expect(tokens.RIGHT_BRACKET)
        constraint = expressions.string_text(p)
        p.expect(tokens.LEFT_PAREN)
        operands.append(_Operand(name, constraint, expressions.expression(p)))
        p.expect(tokens.RIGHT_PAREN)
        if not p.accept(tokens.COMMA):
            return operands


def _connect(c: Checker, statement: Asm, outputs: list[_Operand], inputs: list[_Operand]) -> None:
    """With no instructions, an output gets the input that is tied to it, or keeps its value."""
    tied: dict[str, Expression] = {}
    for operand in inputs:
        key = operand.constraint.lstrip("%")
        if key.isdigit() or key.startswith("["):
            value = decay(c, operand.value)
            tied[key] = c.temporary(value.type.plain, value.position)
            _pass_value(statement, Assign(value.position, tied[key], value))
        else:
            _evaluate(c, statement, operand)
    for number, operand in enumerate(outputs):
        target = operand.value
        if "=" not in operand.constraint and "+" not in operand.constraint:
            c.error(target.position, "output operand constraint lacks '='")
        elif target.type.kind != ARRAY:
            is_modifiable(c, target.position, target, "assignment")
        source = tied.pop(str(number), None) or tied.pop(operand.name, None)
        if source is None:
            _evaluate(c, statement, operand)
        elif source.type is target.type.plain or (_is_word(source.type) and _is_word(target.type)):
            statement.effects.append(Assign(target.position, target, convert(source, target.type)))
        else:
            _refuse(statement, "tying asm operands of different kinds is not supported")
    if tied:
        c.error(statement.position, "matching constraint references invalid operand")


def _is_word(type: Type) -> bool:
    return type.is_integer() or type.kind == POINTER


def _evaluate(c: Checker, statement: Asm, operand: _Operand) -> None:
    if operand.constraint.strip(_PLAIN_CONSTRAINTS):
        _refuse(statement, f"the asm constraint '{operand.constraint}' is not supported")
    value = operand.value
    is_bit_field = isinstance(value, Select) and value.member.bits >= 0
    is_read = "m" not in operand.constraint and "=" not in operand.constraint
    if is_lvalue(value) and not is_bit_field and not (is_read and value.type.is_scalar()):
        address = Address(c.types.void_pointer, value.position, value)
        statement.effects.append(address)
        if "m" in operand.constraint or (is_read and statement.clobbers_memory):
            statement.exposed.add(address)
    elif value.type.kind != INVALID:
        _pass_value(statement, decay(c, value))


def _pass_value(statement: Asm, value: Expression) -> None:
    statement.effects.append(value)
    if statement.clobbers_memory and value.type.kind == POINTER:
        statement.exposed.add(value)


def _refuse(statement: Asm, reason: str) -> None:
    statement.refusal = statement.refusal or reason
