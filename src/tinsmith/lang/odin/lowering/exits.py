"""`return`, `break` and `continue`, and the deferred code that runs on their way.

The first exit to a destination lowers that code in line, and later ones jump into it. So n defers
and m returns cost n + m, unless a defer asks for `#branch_location`. A defer within a defer would
multiply the copies at each level, so it gets just one, which goes back to wherever it came from.
"""

from __future__ import annotations

from tinsmith import cg
from tinsmith.lang.odin.lowering import statements, values
from tinsmith.lang.odin.lowering.body import Body, Deferred, Routine
from tinsmith.lang.odin.lowering.prototypes import Prototype
from tinsmith.lang.odin.lowering.shapes import BYTES, Item, shape
from tinsmith.lang.odin.tree import statements as s
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.types import Type


def jump(b: Body, node: s.Jump) -> None:
    ways = b.exits[node.target]
    if not node.is_continue:
        _leave(b, ways.end_depth, ways.end, node.position)
        return
    ways.next = destination = ways.next or b.f.label()
    _leave(b, ways.next_depth, destination, node.position)


def return_(b: Body, node: s.Return) -> None:
    f, given, prototype = b.f, node.value, b.prototype
    assert prototype is not None
    type = prototype.source.result
    if given is None:
        pass
    elif type.kind == t.VOID:
        values.discard(b, given)
    elif prototype.has_result_pointer:
        values.into(b, given, f.deref(f.load(f.params[0]), BYTES))
    elif b.deferred or not shape(type).is_scalar:
        b.returned = returned = b.local(type) if b.returned is None else b.returned
        values.into(b, given, returned)
    else:
        give(b, values.scalar(b, given), type, prototype)
        return
    if b.deferred or b.returned is not None:
        b.exit = destination = b.exit or f.label()
        _leave(b, 0, destination, node.position)
    else:
        f.ret()


def give(b: Body, item: Item, type: Type, prototype: Prototype) -> None:
    """Return a result that needs no hidden pointer."""
    b.f.ret(b.outgoing(item, type, prototype.machine.result))


def finish(b: Body, prototype: Prototype) -> None:
    """End a procedure's code with the return that the others have jumped to."""
    f, type = b.f, prototype.source.result
    if prototype.machine.result is not cg.VOID:
        f.unreachable()
    if b.routines:
        b.exit = b.exit or f.label()
        f.jump(b.exit)
    for routine in b.routines:
        f.place(routine.end)
        cases: list[cg.Case] = [(number, label) for number, label in enumerate(routine.returns)]
        f.dispatch(f.load(routine.caller), cases, routine.returns[0])
    if b.exit is not None:
        f.place(b.exit)
        if b.returned is not None:
            give(b, b.read(b.returned, type), type, prototype)
    f.finish()


def end_block(b: Body, depth: int, position: int) -> None:
    for index in range(len(b.deferred) - 1, depth - 1, -1):
        _run(b, b.deferred[index], position)


def _leave(b: Body, depth: int, destination: cg.Label, position: int) -> None:
    entered: list[tuple[Deferred, cg.Label]] = []
    rest = destination
    for index in range(len(b.deferred) - 1, depth - 1, -1):
        deferred = b.deferred[index]
        if destination in deferred.entries:
            rest = deferred.entries[destination]
            break
        entered.append((deferred, b.f.label()))
        b.f.place(entered[-1][1])
        if _run(b, deferred, position):
            entered.clear()
    if entered:
        b.jump(rest)
    else:
        b.f.jump(rest)
    for deferred, label in entered:
        deferred.entries[destination] = label


def _run(b: Body, deferred: Deferred, position: int) -> bool:
    """Run deferred code, and return whether it depends on which statement is leaving."""
    if not b.leaving:
        return _copy(b, deferred, position)
    f, routine, depends = b.f, deferred.routine or Routine(b.f), False
    f.store(routine.caller, len(routine.returns))
    if routine.returns:
        f.jump(routine.start)
    else:
        f.place(routine.start)
        depends = _copy(b, deferred, position)
        f.jump(routine.end)
        b.routines.append(routine)
        deferred.routine = None if depends else routine
    routine.returns.append(f.label())
    f.place(routine.returns[-1])
    return depends


def _copy(b: Body, deferred: Deferred, position: int) -> bool:
    pending, context, leaving, has_told = b.deferred, b.context, b.leaving, b.has_told_leaving
    b.deferred, b.context, b.leaving, b.has_told_leaving = [], deferred.context, position, False
    statements.block(b, deferred.body)
    depends = b.has_told_leaving
    b.deferred, b.context, b.leaving, b.has_told_leaving = pending, context, leaving, has_told
    return depends
