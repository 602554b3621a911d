"""Labels, `goto`, `switch` and `return` (C17 6.8)."""

from __future__ import annotations

from tinsmith.lang.c.semantics import constants
from tinsmith.lang.c.semantics.context import Checker, FunctionContext, Scope
from tinsmith.lang.c.semantics.conversions import (
    RETURNING,
    coerce,
    convert,
    decay,
    promote,
    value_of,
    whole_object,
)
from tinsmith.lang.c.semantics.spelling import suggest
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.expressions import (
    Address,
    Convert,
    Expression,
    LabelAddress,
    LocalName,
    Offset,
    Statement,
)
from tinsmith.lang.c.tree.statements import (
    Block,
    Case,
    ComputedJump,
    Guard,
    Jump,
    Label,
    Return,
    Switch,
    common_guard,
)
from tinsmith.lang.c.tree.types import INVALID, POINTER, VOID


def current(c: Checker) -> FunctionContext:
    assert c.function is not None
    return c.function


def _new_label(c: Checker, name: Name, position: int) -> Label:
    label = Label(position, name, None)
    current(c).named_labels.append(label)
    return label


def _find_label(c: Checker, name: Name, position: int) -> Label:
    function = current(c)
    scope: Scope | None = c.scope if function.has_local_labels else None
    while scope is not None:
        if scope.labels is not None and name in scope.labels:
            if scope.depth < function.scope.depth:
                c.error(position, "a jump out of a nested function is not supported")
            return scope.labels[name]
        scope = scope.parent
    label = function.labels.get(name)
    if label is None:
        label = function.labels[name] = _new_label(c, name, position)
    return label


def declare_local_label(c: Checker, name: Name, position: int) -> None:
    current(c).has_local_labels = True
    if c.scope.labels is None:
        c.scope.labels = {}
    if name in c.scope.labels:
        c.error(position, f"duplicate label declaration '{name.text}'")
    c.scope.labels[name] = _new_label(c, name, position)


def define_label(c: Checker, name: Name, position: int) -> Label:
    label = _find_label(c, name, position)
    if label.is_defined:
        c.error(position, f"duplicate label '{name.text}'")
        c.note(label.position, f"previous definition of '{name.text}'")
    label.is_defined, label.position, label.guard = True, position, c.guard
    c.watch(label)
    current(c).label_count += 1
    return label


def label_address(c: Checker, name: Name, position: int) -> Expression:
    if c.function is None:
        return c.error(position, f"label '{name.text}' referenced outside of any function")
    label = _find_label(c, name, position)
    label.is_used = c.function.entity.takes_labels = True
    return LabelAddress(c.types.void_pointer, position, label)


def goto(c: Checker, name: Name, position: int) -> Jump:
    jump = Jump(position, _find_label(c, name, position), c.guard)
    jump.label.is_used = True
    current(c).gotos.append(jump)
    return jump


def computed_goto(c: Checker, position: int, address: Expression) -> Statement:
    address = value_of(c, address)
    if address.type.kind != POINTER and address.type.kind != INVALID:
        return c.error(position, "computed goto must be pointer type")
    return ComputedJump(position, address)


def leave_loop(c: Checker, position: int, is_break: bool) -> Statement:
    label = current(c).break_label if is_break else current(c).continue_label
    if label is not None:
        return Jump(position, label, c.guard)
    if is_break:
        return c.error(position, "break statement not within loop or switch")
    return c.error(position, "continue statement not within a loop")


def check_gotos(c: Checker) -> None:
    function = current(c)
    for label in function.named_labels:
        if label.is_used and not label.is_defined and label.name is not None:
            defined = [name.text for name, other in function.labels.items() if other.is_defined]
            text = label.name.text
            c.error(label.position, f"label '{text}' used but not defined", suggest(text, defined))
    for jump in function.gotos:
        _check_entry(c, jump.position, "jump", jump.guard, jump.label.guard)


def _check_entry(
    c: Checker, position: int, action: str, source: Guard | None, target: Guard | None
) -> None:
    outer = common_guard(source, target)
    while target is not outer and target is not None:
        if target.is_expression:
            c.error(position, f"{action} into statement expression")
            return
        if target.cleanup is None:
            c.error(position, f"{action} into scope of identifier with variably modified type")
            c.note(target.position, "declared here")
            return
        target = target.parent


def begin_switch(c: Checker, position: int, value: Expression) -> Switch:
    value = value_of(c, value)
    if not value.type.is_integer() and value.type.kind != INVALID:
        value = c.error(value.position, "switch quantity not an integer")
    return Switch(position, c.guard, promote(c, value), value.type.plain)


def _case_label(c: Checker, position: int, what: str) -> Label:
    label = Label(position, None, c.guard)
    function = current(c)
    function.label_count += 1
    if function.switch is None:
        c.error(position, f"{what} label not within a switch statement")
    elif c.guard is not function.switch.end.guard:
        _check_entry(c, position, "switch jumps", function.switch.end.guard, c.guard)
    return label


def case(c: Checker, position: int, first: Expression, last: Expression | None) -> Label:
    label = _case_label(c, position, "case")
    switch = current(c).switch
    complaint = "case label does not reduce to an integer constant"
    low = constants.require_integer(c, first, complaint)
    high = low if last is None else constants.require_integer(c, last, complaint)
    if switch is None or low is None or high is None or switch.value.type.kind == INVALID:
        return label
    type, narrow = switch.value.type, switch.unpromoted
    if not -(1 << (type.bits - 1)) <= low < 1 << type.bits:
        c.warn(position, "overflow", f"conversion of case label changes value from '{low}'")
    low, high = type.wrap(low), type.wrap(high)
    if high < low:
        c.warn(position, "", "empty range specified")
        return label
    if narrow.wrap(low) != low or narrow.wrap(high) != high:
        message = "case label value is outside the range of the switch's type"
        c.warn(position, "switch-outside-range", message)
    switch.cases.append(Case(low, high, label))
    return label


def default(c: Checker, position: int) -> Label:
    label = _case_label(c, position, "'default'")
    switch = current(c).switch
    if switch is not None and switch.default is not None:
        c.error(position, "multiple default labels in one switch")
        c.note(switch.default.position, "this is the first default label")
    elif switch is not None:
        switch.default = label
    return label


def end_switch(c: Checker, switch: Switch, body: Statement) -> None:
    switch.body = body
    if isinstance(body, Block) and body.items and isinstance(body.items[0], Expression):
        c.warn(body.items[0].position, "switch-unreachable", "statement will never be executed")
    cases = switch.cases
    widest: Case | None = None
    for _, index in sorted([(case.low, index) for index, case in enumerate(cases)]):
        case = cases[index]
        if widest is not None and case.low <= widest.high:
            positions = (case.label.position, widest.label.position)
            c.error(max(positions), f"duplicate case value {case.low}")
            c.note(min(positions), "previously used here")
        if widest is None or case.high > widest.high:
            widest = case


def return_statement(c: Checker, position: int, value: Expression | None) -> Statement:
    function = current(c)
    result = function.result
    if "noreturn" in function.entity.traits.marks:
        c.warn(position, "", "function declared 'noreturn' has a 'return' statement")
    if value is None:
        if result.kind != VOID and result.kind != INVALID:
            message = "'return' with no value, in function returning non-void"
            c.diagnostics.warning(position, "return-type", message, "", c.options.standard >= 1999)
            c.note(function.entity.position, "declared here")
        return Return(position, None)
    if result.kind == VOID:
        if value.type.kind != VOID and value.type.kind != INVALID:
            c.warn(
                value.position, "return-type", "'return' with a value, in function returning void"
            )
            c.note(function.entity.position, "declared here")
        return Return(position, convert(decay(c, value), result))
    value = coerce(c, value, result, RETURNING)
    if result.kind == POINTER and _points_to_local(value):
        c.warn(value.position, "return-local-addr", "function returns address of local variable")
    return Return(position, value)


def _points_to_local(node: Expression) -> bool:
    while isinstance(node, (Convert, Offset)) and node.type.kind == POINTER:
        node = node.operand if isinstance(node, Convert) else node.pointer
    return isinstance(node, Address) and isinstance(whole_object(node.operand), LocalName)
