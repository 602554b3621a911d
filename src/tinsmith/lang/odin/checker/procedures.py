"""Procedures: their declarations, the instances of polymorphic ones, and their bodies."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.odin.checker import (
    attributes,
    constants,
    expressions,
    jumps,
    names,
    signatures,
    statements,
    variables,
)
from tinsmith.lang.odin.checker.context import Checker
from tinsmith.lang.odin.checker.failures import Failure, MissingArguments
from tinsmith.lang.odin.checker.operands import Heading, Instance, Named, Template
from tinsmith.lang.odin.checker.scopes import Frame, Origin
from tinsmith.lang.odin.syntax import nodes
from tinsmith.lang.odin.tree import expressions as tree
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.entities import Body, Procedure
from tinsmith.lang.odin.tree.expressions import Expression, Statement
from tinsmith.lang.odin.tree.statements import Block, Declare
from tinsmith.lang.odin.tree.types import Parameter

_ONLY_ONCE: Final = ("init", "fini", "test", "export")


def anonymous(c: Checker, node: nodes.ProcedureLiteral) -> Expression:
    literal = declare(c, node, "proc", node.position, None)
    if isinstance(literal, tree.ProcedureName):
        c.reach(literal.procedure)
    return literal


def declare(
    c: Checker, node: nodes.ProcedureLiteral, name: str, position: int, origin: Origin | None
) -> Expression:
    is_foreign = origin is not None and origin.foreign is not None
    if node.has_body == is_foreign:
        problem = "a foreign procedure cannot have a body" if is_foreign else "expected a body"
        c.fail(position, problem, "'---' stands for the body of a procedure in a foreign block")
    given = attributes.attributes_of(c, origin, "procedure")
    if not node.type.is_polymorphic:
        convention = (given.text(c, "default_calling_convention") or "c") if is_foreign else "odin"
        try:
            heading = signatures.heading(c, node.type, name, convention)
            procedure = _define(c, node, heading, name, position, given, origin)
            return tree.ProcedureName(heading.type, position, procedure)
        except MissingArguments:
            if is_foreign or not node.type.parameters:
                raise
    if is_foreign or any([attribute in given.given for attribute in _ONLY_ONCE]):
        c.fail(position, f"'{name}' cannot be polymorphic, as it must have one address")
    return Named(c.types.of_names, position, Template(name, node, c.scope, origin))


def parameters_of(c: Checker, template: Template) -> list[Parameter]:
    if not template.parameters:
        template.formals = signatures.formals_of(template.node.type.parameters, False)
        template.parameters = signatures.untyped_parameters(c, template.formals)
        takes_constants = False
        for formal in template.formals:
            type = formal.field.type
            if formal.is_pattern or isinstance(type, nodes.TypeidType) and formal.is_compile_time:
                template.generality += 2
                if isinstance(type, (nodes.PolymorphicName, nodes.TypeidType)):
                    template.generality += 2 * int(type.specialization is None)
            elif formal.is_compile_time:
                takes_constants = True
        template.generality -= int(takes_constants or len(template.node.where) > 0)
    return template.parameters


def of_instance(c: Checker, template: Template, instance: Instance) -> Procedure:
    if instance.procedure is None:
        heading, node, origin = instance.heading, template.node, template.origin
        assert heading is not None
        c.count_instance(node.position)
        saved = c.enter(template.scope, c.frame_for(template.scope))
        try:
            given = attributes.attributes_of(c, origin, "procedure")
            instance.procedure = _define(
                c, node, heading, template.name, node.position, given, origin
            )
        finally:
            c.leave(saved)
    return instance.procedure


def _define(
    c: Checker,
    node: nodes.ProcedureLiteral,
    heading: Heading,
    name: str,
    position: int,
    given: attributes.Attributes,
    origin: Origin | None,
) -> Procedure:
    procedure = Procedure(name, heading.type, position)
    procedure.inlining = node.inlining
    if node.has_body:
        c.unchecked[procedure] = (node, heading)
    attributes.link(c, procedure, given, origin)
    if given.given:
        _apply(c, procedure, given)
    return procedure


def _apply(c: Checker, procedure: Procedure, given: attributes.Attributes) -> None:
    signature, position = procedure.type.signature, procedure.position
    procedure.is_cold = given.flag(c, "cold")
    procedure.requires_results = given.flag(c, "require_results")
    procedure.is_disabled = given.flag(c, "disabled")
    if "disabled" in given.given and signature.results:
        c.fail(position, "a procedure that can be disabled cannot have results")
    for name in given.given:
        if name.startswith("deferred_"):
            deferred = expressions.operand(c, given.value(c, name))
            if not isinstance(deferred, tree.ProcedureName):
                c.fail(deferred.position, f"'{name}' needs a procedure that is not polymorphic")
            procedure.deferred, procedure.deferred_kind = deferred.procedure, name
    for name, roots in [("init", c.checked.initializers), ("fini", c.checked.finalizers)]:
        if given.flag(c, name) and not procedure.is_disabled:
            if signature.parameters or signature.results or c.scope.frame is not None:
                message = f"an '@({name})' procedure is at file scope, and takes and gives nothing"
                c.fail(position, message)
            if signature.convention == "odin" and not c.has_feature("global-context"):
                hint = "or put '#+feature global-context' at the top of the file"
                c.error(position, f"an '@({name})' procedure must be \"contextless\"", hint)
            roots.append(procedure)
            c.reach(procedure)
    if given.flag(c, "test"):
        _add_test(c, procedure)


def _add_test(c: Checker, procedure: Procedure) -> None:
    signature = procedure.type.signature
    taken = [parameter.type for parameter in signature.parameters]
    is_test = len(taken) == 1 and taken[0].kind == t.POINTER and taken[0].element.name == "T"
    if not is_test or signature.results or signature.convention != "odin":
        c.fail(procedure.position, "a test must have the type 'proc(t: ^testing.T)'")
    is_wanted = c.scope.file.package is c.loaded.main or c.options.tests_all_packages
    if c.options.build_mode == "test" and is_wanted and not procedure.is_disabled:
        c.checked.tests.append(procedure)
        c.reach(procedure)


def check_body(c: Checker, procedure: Procedure) -> None:
    node, heading = c.unchecked.pop(procedure)
    written = heading.scope.file.body(node)
    frame, signature = heading.frame, procedure.type.signature
    block = Block(written.position, written.end)
    saved = c.enter(heading.scope, frame)
    try:
        if not heading.scope.file.package.is_library:
            _check_defaults(c, signature.parameters)
        signatures.require(c, node.where, 0)
        frame.uses = procedure.uses
        frame.signature = signature
        frame.has_context = signature.convention == "odin"
        for tag in node.type.tags:
            expressions.apply_tag(c, tag)
        _begin(c, heading, block.statements)
        errors = c.failures
        statements.statement_list(c, written.statements, block.statements)
        if (signature.results or signature.diverges) and c.failures == errors:
            if not jumps.ends_flow(block):
                problem = (
                    "is declared '-> !', but can end"
                    if signature.diverges
                    else "can end without a 'return'"
                )
                c.error(written.end, f"the procedure '{procedure.name}' {problem}")
    except Failure as failure:
        c.report(failure)
    finally:
        c.leave(saved)
    procedure.body = Body(heading.parameters, block, frame.local_count)
    procedure.body.statics = frame.statics


def _check_defaults(c: Checker, parameters: list[Parameter]) -> None:
    """Report what is wrong with a default even if no call needs it."""
    frame = Frame(c.frame.name, c.frame)
    frame.has_context = True
    saved = c.enter(c.scope, frame)
    try:
        for parameter in parameters:
            default = parameter.default
            if isinstance(default, signatures.Default) and not signatures.caller_directive(
                default.node
            ):
                if not frame.requested_at:
                    signatures.default_value(c, default, parameter.type)
    finally:
        c.leave(saved)


def _begin(c: Checker, heading: Heading, out: list[Statement]) -> None:
    """Bring in what parameters are `using`, open the body's scope, and declare named results."""
    signature = heading.type.signature
    for index in range(len(heading.parameters)):
        if signature.parameters[index].flags & t.USING:
            local = heading.parameters[index]
            c.require_feature("using-stmt", local.position, "'using' on a parameter")
            variables.use_fields(c, tree.LocalName(local, local.position), local.position)
    c.scope = c.scope.child(c.frame)
    for result in signature.results:
        if result.name:
            if result.name in heading.scope.names and result.name != "_":
                c.error(result.position, f"'{result.name}' is already declared in this scope")
            local = c.local(result.name, result.type, result.position)
            value = constants.zero(result.type, result.position)
            if isinstance(result.default, signatures.Default):
                value = signatures.default_value(c, result.default, result.type)
            out.append(Declare(result.position, local, value))
            names.declare_local(c, local, tree.VARIABLE)
            c.frame.results.append(local)
