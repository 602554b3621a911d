"""Inline assembly as gcc writes it, reduced to the IR's simpler `asm`.

Names become numbers, and one alternative of the constraints is chosen. An operand that is both read
and written becomes two. An output that cannot be the instruction's result goes through a local.
For `asm goto`, the text is made to give the number of the label, and a switch follows it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.backend.inline_asm import templates
from tinsmith.backend.inline_asm.dialect import Constraint, Dialect
from tinsmith.backend.instructions import NONE
from tinsmith.backend.machine import AbstractMachine, Machine, Refusal
from tinsmith.cg import control, places
from tinsmith.cg.context import AsmOperand, Context, Place
from tinsmith.ir import opcodes as op
from tinsmith.ir.assembly import Assembly, Operand
from tinsmith.ir.function import NO_ARGS, Block, Symbol, Value

_MAX_OPERANDS: Final = 30


@final
class _Statement:
    def __init__(self, c: Context, dialect: Dialect, can_return: bool) -> None:
        self.c = c
        self.dialect = dialect
        self.can_return = can_return  # no output is the result yet
        self.operands: list[Operand] = []
        self.args: list[Value] = []
        self.homes: list[Value | None] = []  # the address of each output that stays in memory
        self.results: list[tuple[Place, Place | None]] = []  # each with the local that it passes

    def add(self, operand: Operand, arg: Value | None) -> None:
        self.operands.append(operand)
        if arg is not None:
            self.args.append(arg)


def verbatim(text: str) -> str:
    """Return the template that stands for some text."""
    return "".join(["%" + x if x in "%{|}" else x for x in text])


def emit(
    c: Context,
    machine: AbstractMachine,
    template: str,
    outputs: Sequence[AsmOperand],
    inputs: Sequence[AsmOperand],
    clobbers: Sequence[str],
    labels: Sequence[Block],
    label_names: Sequence[str],
) -> None:
    c.check_open("asm")
    if not isinstance(machine, Machine):
        _emit_without_text(c, template, outputs, inputs)
        return
    outer, dialect = c.ir.innermost_slot, machine.dialect()
    try:
        if len(outputs) + len(inputs) + len(labels) > _MAX_OPERANDS:
            raise Refusal(f"there are more than {_MAX_OPERANDS} operands")
        for name in clobbers:
            dialect.register_named(name)
        statement = _Statement(c, dialect, not labels)
        _add_operands(statement, list(outputs), list(inputs))
        names = [each.name for each in list(outputs) + list(inputs)]
        names += [""] * (len(statement.operands) - len(names)) + list(label_names)
        text = _template(statement, template, names, len(labels))
    except Refusal as refusal:
        c.fail("asm", refusal.problem, refusal.hint)
    if labels:
        statement.add(Operand("=r", types.I32, False), None)
    assembly = Assembly(text, statement.operands, list(clobbers))
    value = c.ir.emit(op.ASM, assembly.result_type(), statement.args or NO_ARGS, 0, assembly)
    for place, local in statement.results:
        _deliver(c, place, local, value)
    c.ir.innermost_slot = outer
    if labels:
        rest = c.ir.new_block()
        control.switch(c, value, [(n + 1, label) for n, label in enumerate(labels)], rest)
        c.ir.place(rest)


def _emit_without_text(
    c: Context, template: str, outputs: Sequence[AsmOperand], inputs: Sequence[AsmOperand]
) -> None:
    """With no assembler, an empty statement is still a barrier, and copies its tied operands.

    `.error` is left for the backend to report, if the code turns out to be needed.
    """
    if template.startswith('.error "') and not outputs:
        text = "%%".join([part.replace("%", "") for part in template.split("%%")])
        c.ir.emit(op.ASM, types.VOID, NO_ARGS, 0, Assembly(text, [], []))
        return
    if template.strip() or any([each.register for each in list(outputs) + list(inputs)]):
        problem = f"inline assembly is not supported on {c.target.triple.name}"
        c.fail("asm", problem, "only an empty statement is, as a barrier")
    tied = {each.constraint.lstrip("%"): _plain(each.value) for each in inputs}
    copies: list[tuple[Place, Value]] = []
    for index, output in enumerate(outputs):
        given = tied.get(str(index), tied.get(f"[{output.name}]"))
        if given is not None:
            place = c.place("asm", _plain(output.value))
            source = places.load(c, given) if isinstance(given, Place) else given
            copies.append((place, _as_type(c, source, place.type.plain())))
    c.nullary(op.BARRIER, types.VOID)
    for place, value in copies:
        places.store(c, place, value)


def _plain(given: Value | Place | Symbol | int) -> Value | Place | int:
    return given.value if isinstance(given, Symbol) else given


def _as_type(c: Context, source: Value | int, type: Type) -> Value:
    """Return what a register that held a tied input gives to its output."""
    if isinstance(source, int) or source.type is type:
        return c.typed("asm", source, type)
    if max(source.type.kind, type.kind) > types.FLOAT or max(source.type.bits, type.bits) > 64:
        c.fail("asm", f"{source.type.name} cannot be tied to {type.name}")
    given, wanted = [types.integer_type(c.target.size_of(each)) for each in (source.type, type)]
    bits = c.ir.resize(c.ir.convert(op.BITCAST, source, given), wanted, False)
    return c.ir.convert(op.BITCAST, bits, type)


def _add_operands(s: _Statement, outputs: list[AsmOperand], inputs: list[AsmOperand]) -> None:
    given = outputs + inputs
    for operand in outputs:
        if not operand.constraint.startswith(("=", "+")):
            raise Refusal(f"the output \"{operand.constraint}\" has to start with '=' or '+'")
    for operand in inputs:
        if "=" in operand.constraint or "+" in operand.constraint:
            raise Refusal(f"the input \"{operand.constraint}\" cannot have '=' or '+'")
    names = [operand.name for operand in given if operand.name]
    if len(set(names)) < len(names):
        raise Refusal("two operands have one name")
    constraints = _choose(s, given, len(outputs))
    ties = [each.tie for each in constraints if each.tie != NONE]
    ties += [index for index, each in enumerate(outputs) if each.constraint.startswith("+")]
    if len(set(ties)) < len(ties):
        raise Refusal("two inputs are tied to one output")
    for index, operand in enumerate(outputs):
        _add_output(s, operand, constraints[index])
    for index, operand in enumerate(inputs):
        _add_input(s, operand, constraints[len(outputs) + index])
    for index, operand in enumerate(outputs):
        if operand.constraint.startswith("+"):
            _add_input(s, operand, s.dialect.read(str(index)))


def _choose(s: _Statement, given: list[AsmOperand], output_count: int) -> list[Constraint]:
    """Return the first alternative that asks for no constant where there is none."""
    alternatives = []
    for operand in given:
        text = operand.constraint.lstrip("=+")
        for index, output in enumerate(given[:output_count]):
            text = text.replace(f"[{output.name}]", str(index)) if output.name else text
        alternatives.append(text.split(","))
        if len(alternatives[-1]) != len(alternatives[0]):
            raise Refusal("the constraints differ in their numbers of alternatives")
    rows = [
        [
            s.dialect.read("="[: int(n < output_count)] + each[k])
            for n, each in enumerate(alternatives)
        ]
        for k in range(len(alternatives[0]) if given else 1)
    ]
    for row in rows:
        if all([_is_possible(s, row[n], operand) for n, operand in enumerate(given)]):
            return row
    return rows[0]


def _is_possible(s: _Statement, constraint: Constraint, operand: AsmOperand) -> bool:
    what = operand.value
    if constraint.allows_memory or constraint.tie != NONE:
        return True
    if not isinstance(what, Place) and (not isinstance(what, Value) or what.op.family == op.LEAF):
        return True
    return len(s.dialect.choices(constraint, _seen_as(s.c, what.type), operand.register)) > 0


def _add_output(s: _Statement, operand: AsmOperand, constraint: Constraint) -> None:
    c, what = s.c, operand.value
    place = c.place("asm", what.value if isinstance(what, Symbol) else what)
    type = _seen_as(c, place.type)
    choices = s.dialect.choices(constraint, type, operand.register)
    if not choices and not constraint.allows_memory:
        raise Refusal(f'an output of type {place.type.name} does not fit "{constraint.text}"')
    s.homes.append(None if choices else places.address(c, "asm", place))
    if not choices:
        s.add(Operand("=m", type, True), s.homes[-1])
        return
    letters = constraint.text
    if operand.constraint.startswith("+") or constraint.allows_memory:
        letters = "".join([x for x in letters.replace("g", "r") if x not in "moV<>"])
    is_direct = s.can_return and s.dialect.is_natural(choices[0], type)
    local = None if is_direct else places.local(c, type, "", 0, False)
    s.can_return &= not is_direct
    s.add(
        Operand(letters, type, not is_direct, operand.register),
        None if local is None else local._base,
    )
    s.results.append((place, local))


def _add_input(s: _Statement, operand: AsmOperand, constraint: Constraint) -> None:
    c, dialect, what = s.c, s.dialect, _given(s.c, operand)
    type, tie = _seen_as(c, what.type), constraint.tie
    if tie == NONE:
        choices = dialect.choices(constraint, type, operand.register)
    elif tie >= len(s.homes):
        raise Refusal(f"an input is tied to operand {tie}, which is no output")
    elif (home := s.homes[tie]) is not None:
        if not operand.constraint.startswith("+"):
            _put(c, places.deref(c, home, what.type, 0, False, 0), what)
        s.add(Operand(str(tie), type, True), home)
        return
    else:
        output = s.operands[tie]
        choices = dialect.choices(dialect.read(output.constraint), output.type, output.register)
    is_scalar = type is not types.VOID and type.kind < types.FLOAT and not type.is_exotic
    may_be_constant = is_scalar and (bool(constraint.numbers) or constraint.allows_symbol)
    if not choices and not constraint.allows_memory and not may_be_constant:
        raise Refusal(f'an input of type {what.type.name} does not fit "{constraint.text}"')
    if choices:
        is_direct = dialect.is_natural(choices[0], type)
    else:
        is_direct = may_be_constant and not (isinstance(what, Place) and constraint.allows_memory)
    letters = str(tie) if tie != NONE else constraint.text if choices or is_direct else "m"
    arg = _value(c, what, type) if is_direct else _address(c, what, bool(choices))
    s.add(Operand(letters, type, not is_direct, operand.register), arg)


def _given(c: Context, operand: AsmOperand) -> Value | Place:
    what = operand.value
    if isinstance(what, Symbol):
        return places.symbol_address(c, "asm", what)
    if isinstance(what, int):
        return c.number("asm", types.I32 if -(1 << 31) <= what < 1 << 31 else types.I64, what)
    return c.place("asm", what) if isinstance(what, Place) else c.value("asm", what)


def _seen_as(c: Context, type: Type) -> Type:
    """A small aggregate is an integer to a register. A larger one is only ever memory."""
    if not type.is_aggregate:
        return types.I8 if type is types.I1 else type.plain()
    size = c.target.size_of(type)
    return types.integer_type(size) if size in (1, 2, 4, 8) else types.VOID


def _value(c: Context, what: Value | Place, type: Type) -> Value:
    if isinstance(what, Place):
        what = places.load(c, what.at(0, type) if what.type.is_aggregate else what)
    return c.ir.convert(op.ZEXT, what, type) if what.type is types.I1 else what


def _address(c: Context, what: Value | Place, wants_copy: bool) -> Value:
    if isinstance(what, Place) and not what._span and not wants_copy:
        return places.address(c, "asm", what)
    local = places.local(c, what.type, "", 0, False)
    _put(c, local, what)
    return local._base


def _put(c: Context, to: Place, what: Value | Place) -> None:
    if isinstance(what, Place) and what.type.is_aggregate:
        places.copy(c, to, what)
    else:
        places.store(c, to, places.load(c, what) if isinstance(what, Place) else what)


def _deliver(c: Context, place: Place, local: Place | None, result: Value) -> None:
    value = result if local is None else places.load(c, local)
    if place.type is types.I1:
        value = c.ir.convert(op.TRUNC, value, types.I1)
    places.store(c, place.at(0, value.type) if place.type.is_aggregate else place, value)


def _template(s: _Statement, template: str, names: list[str], label_count: int) -> str:
    count, dialect, words = len(s.operands), s.dialect, []
    goto = dialect.label_prefix + "goto%="
    for piece in templates.parse(template, dialect.has_alternatives):
        words.append(templates.escape(piece.text))
        if piece.reference == templates.UNIQUE:
            words.append("%=")
        elif piece.reference:
            if piece.reference in names:
                piece.reference = str(names.index(piece.reference))
            if piece.reference in [str(count + n) for n in range(label_count)]:
                words.append(f"{goto}_{int(piece.reference) - count + 1}")
            else:
                words.append(
                    f"%{piece.modifier}[{templates.operand_number(dialect, piece, count)}]"
                )
    for number in range(label_count + 1 if label_count else 0):
        words.append(f"\n\t{dialect.jump} {goto}\n{goto}_{number}:" if number else "")
        words.append("\n\t" + dialect.set_number.format(number=number, operand=count))
    return "".join(words) + (f"\n{goto}:" if label_count else "")
