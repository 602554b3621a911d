"""Declarations of variables in a procedure, assignments, and `using`."""

from __future__ import annotations

from tinsmith.lang.odin.checker import (
    attributes,
    collection,
    constants,
    conversions,
    declarations,
    expressions,
    literals,
    members,
    names,
    operators,
    tuples,
    type_expressions,
)
from tinsmith.lang.odin.checker.context import Checker
from tinsmith.lang.odin.checker.failures import Failure
from tinsmith.lang.odin.checker.operands import Imported, Named, TypeOperand, describe
from tinsmith.lang.odin.checker.scopes import Origin, Symbol
from tinsmith.lang.odin.syntax import nodes, tokens
from tinsmith.lang.odin.syntax import statement_nodes as syntax
from tinsmith.lang.odin.tree import expressions as tree
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.entities import Global
from tinsmith.lang.odin.tree.expressions import VARIABLE, Expression, LocalName, Statement
from tinsmith.lang.odin.tree.statements import Assign, Declare, OwnContext, Refer, Update
from tinsmith.lang.odin.tree.types import Field, Type


def declare(c: Checker, node: syntax.ValueDeclaration, out: list[Statement]) -> None:
    type: Type | None = None
    try:
        if node.type is not None:
            first = node.values[0] if node.values else None
            type = type_expressions.variable_type(c, node.type, first)
        if node.attributes and _declare_static(c, node, type):
            return
        values = _initial_values(c, node, type)
    except Failure:
        for name in node.names:
            if type is None:
                names.declare_failed(c, name)
            elif name.text not in c.scope.names:
                names.declare_local(c, c.local(name.text, type, name.position), VARIABLE)
        raise
    for index in range(len(values)):
        name, value = node.names[index], values[index]
        # Identical procedure types can differ in their parameters' names and defaults.
        local = c.local("" if name.text == "_" else name.text, type or value.type, name.position)
        out.append(Declare(name.position, local, value))
        if local.name:
            names.declare_local(c, local, VARIABLE)
        if node.is_using:
            use_fields(c, LocalName(local, name.position, VARIABLE), name.position)


def _initial_values(
    c: Checker, node: syntax.ValueDeclaration, type: Type | None
) -> list[Expression]:
    count = len(node.names)
    if not node.values:
        assert type is not None
        return [constants.zero(type, name.position) for name in node.names]
    if count == len(node.values) and type is not None:
        return [first_value(c, written, type) for written in node.values]
    if count == 1 and len(node.values) == 1:
        values = [expressions.single(c, node.values[0])]
    else:
        values = tuples.unpack(c, node.values, [type] * count)
    _require_count(c, count, len(values), node.position)
    if type is not None:
        return [conversions.convert(c, value, type) for value in values]
    return [conversions.with_default_type(c, expressions.require_value(c, v)) for v in values]


def first_value(c: Checker, node: nodes.Expression, type: Type) -> Expression:
    if isinstance(node, nodes.Undefined):
        return tree.Undefined(type, node.position)
    return expressions.value_as(c, node, type)


def _require_count(c: Checker, wanted: int, given: int, position: int) -> None:
    if wanted != given:
        left, right = tuples.counted(wanted, "variable"), tuples.counted(given, "value")
        c.fail(position, f"assignment of {right} to {left}")


def _declare_static(c: Checker, node: syntax.ValueDeclaration, type: Type | None) -> bool:
    given = attributes.attributes_of(c, Origin(node, 0, c.scope, None), "variable")
    if "static" not in given.given and "thread_local" not in given.given:
        if "rodata" in given.given:
            c.error(node.position, "only a global or 'static' variable can be 'rodata'")
        return False
    if node.values:
        _require_count(c, len(node.names), len(node.values), node.position)
    for index in range(len(node.names)):
        name = node.names[index]
        variable = Global(name.text, type or c.types.invalid, name.position)
        if node.values:
            declarations.initialize(c, variable, node.values[index])
            value = variable.initializer
            if value is not None and not isinstance(value, (tree.Compound, tree.AddressOf)):
                if value.mode != tree.CONSTANT:
                    c.fail(value.position, "a 'static' variable must start as a constant")
        declarations.define_global(c, variable, given, None)
        c.frame.statics.append(variable)
        symbol = Symbol(name.text, name.position, tree.GlobalName(variable, name.position))
        symbol.origin = Origin(node, index, c.scope, None)
        symbol.origin.uses.append(variable)
        collection.declare(c, c.scope, symbol)
    return True


def refer(c: Checker, place: Expression, out: list[Statement]) -> Expression:
    """Evaluate an expression now, and return a name for its place, or for a copy of its value."""
    if isinstance(place, (LocalName, tree.GlobalName)):
        return place
    if isinstance(place, tree.SoaElement) and place.column is None:
        whole, index = refer(c, place.operand, out), hold(c, place.index, out)
        row = tree.SoaElement(place.type, place.position, whole, index, place.is_checked)
        row.mode = place.mode
        return row
    local = c.local("", place.type, place.position)
    out.append(Refer(place.position, local, place))
    return LocalName(local, place.position, VARIABLE if place.mode == VARIABLE else tree.VALUE)


def hold(c: Checker, value: Expression, out: list[Statement]) -> Expression:
    """Evaluate an expression now, and return a name for a copy of its value."""
    local = c.local("", value.type, value.position)
    out.append(Declare(value.position, local, value))
    return LocalName(local, value.position)


def using(c: Checker, node: syntax.Using, out: list[Statement]) -> None:
    c.require_feature("using-stmt", node.position, "'using' as a statement")
    for written in node.operands:
        operand, position = expressions.single(c, written), written.position
        if isinstance(operand, TypeOperand) and operand.type.kind == t.ENUM:
            for name, value in operand.type.members.items():
                names.declare_constant(
                    c, name, position, tree.Integer(operand.type, position, value)
                )
        elif isinstance(operand, Named) and isinstance(operand.subject, Imported):
            for symbol in collection.public_symbols(c, operand.subject.package):
                c.scope.names.setdefault(symbol.name, symbol)
        elif operand.mode == tree.NOT_A_VALUE:
            c.fail(position, f"'using' cannot be applied to {describe(operand)}")
        else:
            use_fields(c, refer(c, operand, out), position)


def use_fields(c: Checker, whole: Expression, position: int) -> None:
    record = members.through_pointer(c, whole).type
    if record.kind != t.STRUCT and record.kind != t.BIT_FIELD and not t.is_soa(record):
        c.fail(position, f"'using' cannot be applied to {describe(whole)}")
    seen = {"_"}
    paths: list[list[Field]] = [[]]
    for path in paths + members.using_paths(record):
        holder = members.through_pointer(c, members.follow(c, whole, path, position))
        holder.type.complete()
        for field in holder.type.fields:
            if field.name not in seen:
                seen.add(field.name)
                names.declare_alias(
                    c, field.name, position, members.member(c, holder, field, position)
                )


def _is_blank(node: nodes.Expression) -> bool:
    return isinstance(node, nodes.Name) and node.text == "_"


def _whole_of(part: Expression) -> Expression:
    """Return the value that a field or an element lies within."""
    while isinstance(part, tree.Member) or (
        isinstance(part, tree.Index) and t.ARRAY <= part.operand.type.kind <= t.MATRIX
    ):
        part = part.operand
    return part


def _target(c: Checker, node: nodes.Expression, out: list[Statement]) -> Expression:
    target = expressions.single(c, node)
    if target.mode != VARIABLE and target.mode != tree.ASSIGNABLE:
        c.fail(node.position, f"cannot assign to '{c.text(node)}'", _why_fixed(c, target))
    if isinstance(target, tree.MapIndex) and target.operand.mode != VARIABLE:
        hint = _why_fixed(c, target.operand)
        c.fail(node.position, f"cannot assign to '{c.text(node)}', whose map has no address", hint)
    whole = _whole_of(target)
    if isinstance(whole, tree.GlobalName) and whole.variable.is_read_only:
        c.fail(node.position, f"cannot assign to '{c.text(node)}'", "it is 'rodata'")
    if isinstance(whole, tree.Context):
        out.append(OwnContext(node.position))
        c.frame.scoped_effects += 1
    return target


def _why_fixed(c: Checker, target: Expression) -> str:
    target = _whole_of(target)
    if isinstance(target, tree.Index) and target.operand.type.kind == t.STRING:
        return "strings cannot be changed"
    if isinstance(target, tree.MapIndex):
        return "assign the map's whole element, or take its address with '&'"
    if isinstance(target, LocalName) and target.local.name:
        name = target.local.name
        signature = c.frame.signature
        if signature is not None and target.local.index < len(signature.parameters):
            return f"parameters cannot be changed; make a copy with '{name} := {name}'"
        return f"'{name}' is a copy that cannot be changed; '&{name}' would refer to the original"
    return "it is a constant" if target.mode == tree.CONSTANT else ""


def _store(c: Checker, target: Expression, value: Expression, position: int) -> Statement:
    if isinstance(target, tree.BitField):
        literals.require_fit(c, value, target.field)
    return Assign(position, target, value)


def _discarded(c: Checker, value: Expression, out: list[Statement]) -> None:
    if value.mode != tree.NOT_A_VALUE and value.mode != tree.CONSTANT:
        out.append(conversions.with_default_type(c, value))


def assign(c: Checker, node: syntax.Assignment, out: list[Statement]) -> None:
    if node.operator != tokens.ASSIGN:
        _update(c, node, out)
    elif len(node.targets) > 1 or len(node.values) > 1:
        _assign_several(c, node, out)
    elif _is_blank(node.targets[0]):
        _discarded(c, expressions.single(c, node.values[0]), out)
    elif isinstance(node.targets[0], nodes.Context):
        _assign_context(c, node, out)
    else:
        target = _target(c, node.targets[0], out)
        out.append(
            _store(c, target, expressions.value_as(c, node.values[0], target.type), node.position)
        )


def _assign_context(c: Checker, node: syntax.Assignment, out: list[Statement]) -> None:
    """Where there is no context yet, the new one is computed in the default one."""
    frame, position, type = c.frame, node.position, c.runtime_type("Context")
    had_context, uses = frame.has_context, frame.context_uses
    frame.has_context = True
    value = expressions.value_as(c, node.values[0], type)
    if not had_context and frame.context_uses != uses:
        default = names.runtime_operand(c, "default_context", position)
        first = tree.Call(type, position, default, [])
        out.append(Assign(position, _target(c, node.targets[0], out), first))
    value = hold(c, value, out)
    out.append(Assign(position, _target(c, node.targets[0], out), value))


def _pinned(c: Checker, target: Expression, out: list[Statement]) -> Expression:
    """Return a target that later stores cannot move."""
    if isinstance(target, tree.MapIndex):
        whole, key = refer(c, target.operand, out), hold(c, target.key, out)
        return tree.MapIndex(target.type, target.position, whole, key)
    if isinstance(target, tree.BitField):
        return tree.BitField(
            target.position, refer(c, target.operand, out), target.field, target.mode
        )
    if isinstance(target, tree.SoaElement) and target.column is None:
        return refer(c, target, out)
    return refer(c, target, out) if target.mode == VARIABLE else target


def _assign_several(c: Checker, node: syntax.Assignment, out: list[Statement]) -> None:
    """The places are found, then all the values, and only then is anything stored."""
    targets = [
        None if _is_blank(target) else _pinned(c, _target(c, target, out), out)
        for target in node.targets
    ]
    hints = [None if target is None else target.type for target in targets]
    values = tuples.unpack(c, node.values, hints)
    _require_count(c, len(targets), len(values), node.at)
    stores: list[Statement] = []
    for index in range(len(targets)):
        target = targets[index]
        if target is None:
            _discarded(c, values[index], out)
            continue
        value = conversions.convert(c, values[index], target.type)
        value = value if value.mode == tree.CONSTANT else hold(c, value, out)
        stores.append(_store(c, target, value, node.position))
    out += stores


def _update(c: Checker, node: syntax.Assignment, out: list[Statement]) -> None:
    token = node.operator
    if len(node.targets) != 1 or len(node.values) != 1:
        c.fail(node.at, f"'{tokens.SPELLINGS[token]}=' takes one variable and one value")
    target = _target(c, node.targets[0], out)
    is_division = tokens.SLASH <= token <= tokens.PERCENT_PERCENT
    if token >= tokens.AND_AND or (is_division and c.scope.file.features):  # may be no `Binary`
        target = _pinned(c, target, out)
    is_shift = token == tokens.SHIFT_LEFT or token == tokens.SHIFT_RIGHT
    value = expressions.value(c, node.values[0], c.types.uint if is_shift else target.type)
    result = operators.apply(c, token, target, value, node.at)
    if result.type.id != target.type.id:
        conversions.refuse(c, result, target.type, "")
    if isinstance(result, tree.Binary):
        out.append(Update(node.position, result.operator, target, result.right))
    else:
        out.append(Assign(node.position, target, result))
