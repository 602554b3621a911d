"""Function bodies and their statements."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from tinsmith import cg
from tinsmith.lang.c.lowering import asm, control, data, places, scalars, values
from tinsmith.lang.c.lowering.body import Body
from tinsmith.lang.c.lowering.symbols import Symbols
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.expressions import Expression, Statement, StatementExpression
from tinsmith.lang.c.tree.statements import (
    Asm,
    Block,
    ComputedJump,
    DefineStatic,
    Definition,
    Guard,
    If,
    Initialize,
    Jump,
    Label,
    Loop,
    Return,
    Switch,
    common_guard,
)
from tinsmith.lang.c.tree.types import (
    POINTER,
    RESTRICT,
    VOID,
    VOLATILE,
    Type,
    marked_machine,
    passed_machine,
)

if TYPE_CHECKING:
    from tinsmith.lang.c.lowering.debug_names import Describer

_MORE_THAN_GIVEN: Final = 32  # an alignment that no ABI promises of the stack


def function(symbols: Symbols, symbol: cg.Symbol, definition: Definition) -> None:
    type = definition.entity.type
    machines: list[cg.Type | cg.Param] = []
    for index, passed in enumerate(definition.passed):
        machine = marked_machine(passed) if passed.kind == POINTER else passed_machine(passed)
        declared = definition.parameters[index].type
        is_restricted = declared.kind == POINTER and declared.qualifiers & RESTRICT != 0
        machines.append(cg.Param(machine, noalias=True) if is_restricted else machine)
    prototype = type.parameters()
    signature = cg.Signature(
        type.base.machine, machines, prototype.is_variadic, prototype.convention
    )
    names = ["" if local.name is None else local.name.text for local in definition.parameters]
    symbol.reserved = definition.entity.traits.reserved
    if definition.entity.traits.realigns_stack:
        symbol.stack_align = _MORE_THAN_GIVEN
    f = symbols.module.define(symbol, names, signature)
    b = Body(symbols, f, type.base)
    for index, local in enumerate(definition.parameters):
        _receive(b, local, definition.passed[index], f.params[index])
    if b.debug is None:
        _block(b, definition.body, None, None)
        _return_nothing(b)
    else:
        _described_body(b, b.debug, definition)
    for label in b.labels:
        if label.target is not None and not label.is_placed:  # it was in code that is never run
            f.place(label.target)
            f.unreachable()
        label.target, label.is_placed = None, False
    f.finish()


def _described_body(b: Body, debug: Describer, definition: Definition) -> None:
    """Without the optimizer, all returns meet at the closing brace, where a debugger can stop."""
    f, items, first = b.f, definition.body.items, 0
    debug.function(f, definition)
    if f.module.opt == 0 and "naked" not in f.symbol.attributes:
        b.exit = f.label()
        b.returned = None if b.result.kind == VOID else b.temporary(b.result)
    _allocate_all(b, definition.body.locals)
    has_lengths = any([local.type.is_variably_modified for local in definition.parameters])
    while has_lengths and first < len(items) and items[first].position < definition.opening:
        _statement(b, items[first])  # the length of an array among the parameters
        first += 1
    debug.parameters(f, definition.parameters)
    for index in range(first, len(items)):
        _statement(b, items[index])
    _leave_guards(b, None, True)
    b.at(definition.closing)
    _return_nothing(b)
    if b.exit is not None:
        f.place(b.exit)
        if b.returned is None:
            f.ret()
        else:
            f.ret(b.returned if b.result.machine.is_aggregate else f.load(b.returned))


def _receive(b: Body, local: Local, passed: Type, place: cg.Place) -> None:
    """An old-style definition is passed promoted values, and narrows them itself."""
    type = local.type
    if passed.plain is type.plain or not type.is_real():
        local.place = place.at(0, type.machine, True) if type.qualifiers & VOLATILE else place
    else:
        b.f.store(_allocate(b, local), scalars.convert(b.f, b.f.load(place), passed, type))


def _allocate(b: Body, local: Local) -> cg.Place:
    type = local.type
    name = "" if local.name is None or b.debug is not None else local.name.text
    place = local.place = b.f.local(
        type.machine, name, b.slot_align(local.align), type.qualifiers & VOLATILE != 0
    )
    return place


def _allocate_all(b: Body, locals: list[Local]) -> None:
    for local in locals:
        _allocate(b, local)
    if b.debug is not None:
        b.debug.locals(b.f, locals)


def _block(b: Body, block: Block, last: Expression | None, result: cg.Place | None) -> None:
    mark, outer = b.f.mark_locals(), b.guard
    _allocate_all(b, block.locals)
    for item in block.items:
        _statement(b, item)
    if last is not None:
        control.evaluate(b, last, result)
    if b.guard is not outer:
        _leave_guards(b, outer, True)
        b.guard = outer
    b.f.release_locals(mark)


def statement_expression(b: Body, node: StatementExpression, result: cg.Place | None) -> None:
    _block(b, node.block, node.result, result)


def _statement(b: Body, node: Statement | None) -> None:
    if node is None:
        return
    f = b.f
    b.at(node.position)
    if isinstance(node, Block):
        _block(b, node, None, None)
    elif isinstance(node, Guard):
        _enter_guard(b, node)
    elif isinstance(node, DefineStatic):
        data.define(b.symbols, node.entity, b)
        if b.debug is not None:
            b.debug.data(node.entity, b.f)
    else:
        mark = f.mark_locals()
        _simple_statement(b, node)
        f.release_locals(mark)


def _simple_statement(b: Body, node: Statement) -> None:
    """The temporaries of these end with them."""
    if isinstance(node, If):
        _if(b, node)
    elif isinstance(node, Return):
        _return(b, node.value)
    elif isinstance(node, Loop):
        _loop(b, node)
    elif isinstance(node, Jump):
        _leave_guards(b, common_guard(b.guard, node.label.guard), True)
        b.f.jump(b.label(node.label))
    elif isinstance(node, Label):
        _place(b, node)
    elif isinstance(node, Expression):
        values.effect(b, node)
    elif isinstance(node, Switch):
        _switch(b, node)
    elif isinstance(node, Initialize):
        assert node.local.place is not None
        places.initialize(b, node.local.place, node.initializer)
    elif isinstance(node, ComputedJump):
        b.f.computed_goto(values.value(b, node.address))
    else:
        assert isinstance(node, Asm)
        asm.statement(b, node)


def _place(b: Body, label: Label) -> None:
    label.is_placed = True
    b.f.place(b.label(label))


def _if(b: Body, node: If) -> None:
    f = b.f
    end = f.label()
    last = len(node.tests) - 1 if node.otherwise is None else -1
    for index, test in enumerate(node.tests):
        then, otherwise = f.label(), end if index == last else f.label()
        control.branch(b, test, then, otherwise)
        f.place(then)
        _statement(b, node.bodies[index])
        if otherwise is not end:
            b.jump(end)
            f.place(otherwise)
    _statement(b, node.otherwise)
    f.place(end)


def _loop(b: Body, node: Loop) -> None:
    """The test stands after the body, so that each round takes one branch."""
    f = b.f
    body, test = f.label(), f.label()
    if node.tests_first and node.test is not None:
        f.jump(test)
    f.place(body)
    _statement(b, node.body)
    if node.next.target is not None:
        _place(b, node.next)
    _statement(b, node.step)
    if node.test is None:
        b.jump(body)
    else:
        if node.tests_first:
            f.place(test)
        b.at(node.test.position)
        control.branch(b, node.test, body, b.label(node.end))
    _place(b, node.end)


def _switch(b: Body, node: Switch) -> None:
    cases: list[cg.Case] = [(case.low, case.high, b.label(case.label)) for case in node.cases]
    b.f.dispatch(values.value(b, node.value), cases, b.label(node.default or node.end))
    _statement(b, node.body)
    _place(b, node.end)


def _return(b: Body, node: Expression | None) -> None:
    result: cg.Operand | None = None
    if node is not None and node.type.kind == VOID:
        values.effect(b, node)
    elif node is not None and node.type.machine.is_aggregate:
        result = places.contents(b, node) if b.guard is None else places.spill(b, node)
    elif node is not None:
        result = values.value(b, node)
    _leave_guards(b, None, False)
    if result is None:
        _return_nothing(b)
    else:
        _leave(b, result)


def _return_nothing(b: Body) -> None:
    """C lets any function do this, as long as its caller does not use the result."""
    if b.result.kind == VOID:
        _leave(b, None)
    else:
        _leave(b, b.temporary(b.result) if b.result.machine.is_aggregate else 0)


def _leave(b: Body, result: cg.Operand | None) -> None:
    f, returned = b.f, b.returned
    if b.exit is not None:
        if returned is not None and isinstance(result, cg.Place):
            f.copy(returned, result)
        elif returned is not None and result is not None:
            f.store(returned, result)
        f.jump(b.exit)
    elif result is None:
        f.ret()
    else:
        f.ret(result)


def _enter_guard(b: Body, guard: Guard) -> None:
    f, local = b.f, guard.local
    b.guard = guard
    if guard.array_size is not None and local is not None:
        guard.saved_stack = f.local(cg.PTR)
        f.store(guard.saved_stack, f.stack_save())
        memory = f.alloca(values.value(b, guard.array_size), local.align)
        local.place = f.deref(memory, local.type.machine)
        if b.debug is not None:
            b.debug.locals(f, [local])


def _leave_guards(b: Body, outer: Guard | None, frees_stack: bool) -> None:
    guard = b.guard
    while guard is not outer and guard is not None:
        if guard.cleanup is not None:
            values.effect(b, guard.cleanup)
        elif guard.saved_stack is not None and frees_stack and not guard.keeps_stack:
            b.f.stack_restore(b.f.load(guard.saved_stack))
        guard = guard.parent
