"""Declares typedefs, parameters and variables, and checks their initializers (C17 6.7)."""

from __future__ import annotations

from tinsmith.lang.c.semantics import (
    access,
    attributes,
    calls,
    constants,
    folding,
    linkage,
    registers,
)
from tinsmith.lang.c.semantics.compatibility import compatible
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.semantics.conversions import INITIALIZING, coerce, refuse_opaque
from tinsmith.lang.c.semantics.declarators import (
    AUTO,
    EXTERN,
    NO_STORAGE,
    REGISTER,
    STATIC,
    Declarator,
    Specifiers,
    declared_type,
)
from tinsmith.lang.c.semantics.sizes import size_of
from tinsmith.lang.c.semantics.spelling import quote
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.entities import (
    DEFINED,
    NO_LINKAGE,
    TENTATIVE,
    Entity,
    Enumerator,
    Global,
    Local,
    Typedef,
    Undeclared,
)
from tinsmith.lang.c.tree.expressions import (
    Address,
    Assign,
    CompoundLiteral,
    Expression,
    GlobalName,
    Initializer,
    LocalName,
    Statement,
)
from tinsmith.lang.c.tree.statements import Guard
from tinsmith.lang.c.tree.types import (
    ARRAY,
    CONST,
    FUNCTION,
    INVALID,
    OPAQUE,
    VOID,
    VOLATILE,
    Type,
    innermost_element,
    qualified,
)


def is_free(c: Checker, entity: Entity) -> bool:
    """Report a name without linkage that this scope has declared before."""
    binding = None if entity.name is None else c.in_this_scope(entity.name.binding)
    if binding is None or isinstance(binding.entity, Undeclared):
        return True
    earlier, name = binding.entity, entity.text()
    if isinstance(entity, Enumerator) and isinstance(earlier, Enumerator):
        message = f"redeclaration of enumerator '{name}'"
    elif isinstance(entity, Local) and entity.is_parameter:
        message = f"redefinition of parameter '{name}'"
    elif not _is_object(entity) or not _is_object(earlier):
        message = f"'{name}' redeclared as different kind of symbol"
    elif compatible(entity.type, earlier.type):
        message = f"redeclaration of '{name}' with no linkage"
    else:
        message = f"conflicting types for '{name}'; have {quote(entity.type)}"
    linkage.report_conflict(c, entity.position, message, earlier)
    return False


def _is_object(entity: Entity) -> bool:
    if isinstance(entity, Local):
        return not entity.is_parameter
    return isinstance(entity, Global) and entity.type.kind != FUNCTION


def check_alignas(c: Checker, specifiers: Specifiers, declarator: Declarator, type: Type) -> int:
    if 0 < specifiers.align < type.align:
        message = f"'_Alignas' specifiers cannot reduce alignment of {declarator.describe()}"
        c.error(declarator.position, message)
    return specifiers.align


def _check_not_function(
    c: Checker, specifiers: Specifiers, declarator: Declarator, role: str
) -> None:
    if specifiers.is_inline or specifiers.is_noreturn:
        word = "inline" if specifiers.is_inline else "_Noreturn"
        c.warn(declarator.position, "", f"{role} {declarator.describe()} declared '{word}'")
    if specifiers.align and role != "variable":
        c.error(declarator.position, f"alignment specified for {role} {declarator.describe()}")


def _check_variably_modified(
    c: Checker, declarator: Declarator, type: Type, items: list[Statement]
) -> Type:
    """No jump may skip the declaration, since it evaluates the lengths."""
    if c.function is None:
        hint = "the length of an array outside a function has to be a constant"
        message = f"variably modified {declarator.describe()} at file scope"
        return c.error(declarator.position, message, hint).type
    c.guard = Guard(declarator.position, c.guard, None)
    items.append(c.guard)
    return type


def declare_typedef(
    c: Checker, specifiers: Specifiers, declarator: Declarator, type: Type, items: list[Statement]
) -> None:
    name, position = declarator.name, declarator.position
    assert name is not None
    _check_not_function(c, specifiers, declarator, "typedef")
    attributes.check_placement(c, declarator.attributes, attributes.ON_TYPEDEF)
    if type.is_variably_modified:
        type = _check_variably_modified(c, declarator, type, items)
    if type.kind != INVALID:
        meaning, type = type, type.variant()
        type.alias, type.aliased, type.alias_position = name.text, meaning, position
    typedef = Typedef(name, type, position)
    typedef.deprecation = attributes.deprecation(c, declarator.attributes)
    if attributes.allows_unused(declarator.attributes) or specifiers.type.alias in c.unused_types:
        c.unused_types.add(name.text)
    binding = c.in_this_scope(name.binding)
    if binding is not None and binding.entity.position == 0:
        pass  # a predefined name, such as _Float32, which headers may define for themselves
    elif binding is not None and isinstance(binding.entity, Typedef):
        earlier = binding.type
        if not compatible(earlier, type) or earlier.size != type.size:
            message = f"conflicting types for '{name.text}'; have {quote(type.plain)}"
            linkage.report_conflict(c, position, message, binding.entity)
        elif type.is_variably_modified:
            message = f"redefinition of typedef '{name.text}' with variably modified type"
            linkage.report_conflict(c, position, message, binding.entity)
    else:
        is_free(c, typedef)
    c.bind(name, typedef, type)


def declare_parameter(c: Checker, specifiers: Specifiers, declarator: Declarator) -> Local:
    written = declared_type(c, specifiers, declarator, True)
    type = written
    if written.kind == ARRAY:
        qualifiers = declarator.derivations[0].qualifiers if declarator.derivations else 0
        type = qualified(c.types.pointer_to(written.base), qualifiers)
    elif written.kind == FUNCTION:
        type = c.types.pointer_to(written)
    local = Local(declarator.name, type, declarator.position)
    local.is_parameter = True
    local.level = c.level() + 1  # until a definition takes it, it is no variable to capture
    local.was_array = written.kind == ARRAY
    local.is_register = specifiers.storage == REGISTER
    if (specifiers.storage != NO_STORAGE and not local.is_register) or specifiers.is_thread_local:
        c.error(local.position, f"storage class specified for parameter '{local.text()}'")
    _check_not_function(c, specifiers, declarator, "parameter")
    if declarator.attributes:
        attributes.check_placement(c, declarator.attributes, attributes.ON_TYPEDEF)
        if attributes.find(declarator.attributes, "aligned") is not None:
            c.error(local.position, f"alignment may not be specified for '{local.text()}'")
    if declarator.name is not None and is_free(c, local):
        c.bind(declarator.name, local, type)
    return local


def declare_variable(
    c: Checker,
    specifiers: Specifiers,
    declarator: Declarator,
    type: Type,
    is_initialized: bool,
    items: list[Statement],
) -> Entity:
    """Statements that have to run before the initializer are added to `items`."""
    name, position, storage = declarator.name, declarator.position, specifiers.storage
    assert name is not None
    _check_not_function(c, specifiers, declarator, "variable")
    if storage == NO_STORAGE and declarator.attributes and not is_initialized:
        if attributes.find(declarator.attributes, "dllimport") is not None:
            storage = specifiers.storage = EXTERN
    is_linked = c.function is None or storage == EXTERN
    type = _check_object_type(c, specifiers, declarator, type, is_initialized, items)
    align = check_alignas(c, specifiers, declarator, type)
    if storage == REGISTER and declarator.label:
        variable = registers.declare(c, name, type, position, declarator.label, is_initialized)
        if variable is not None:
            return variable
    if c.function is None and (storage == AUTO or storage == REGISTER):
        word = "auto" if storage == AUTO else "register"
        c.error(position, f"file-scope declaration of '{name.text}' specifies '{word}'")
    if not is_linked and storage != STATIC:
        return _declare_local(c, specifiers, declarator, type, items)
    if is_linked:
        entity = linkage.declare(c, specifiers, declarator, type)
    else:
        entity = Global(name, type, position, NO_LINKAGE)
        entity.is_thread_local = specifiers.is_thread_local
        entity.label = declarator.label and c.module.target.name_in_object(declarator.label)
        entity.state = DEFINED
        if not type.qualifiers & CONST:
            c.note_static(entity, position)
        attributes.apply(c, entity, declarator.attributes)
        if c.function is not None and "used" in entity.traits.marks:
            c.function.label_count += 1  # as a label does, it keeps an arm that never runs
        is_free(c, entity)
        c.bind(name, entity, type)
    entity.traits.align = max(entity.traits.align, align)
    if storage == STATIC:
        c.watch(entity)
    if is_linked and is_initialized:
        _begin_definition(c, entity, storage, position)
    elif is_linked and storage != EXTERN:
        entity.state = max(entity.state, TENTATIVE)
    return entity


def _check_object_type(
    c: Checker,
    specifiers: Specifiers,
    declarator: Declarator,
    type: Type,
    is_initialized: bool,
    items: list[Statement],
) -> Type:
    position, storage = declarator.position, specifiers.storage
    if type.size >= 0 and type.is_scalar() and not type.is_variably_modified:
        return type
    name = declarator.describe()
    if type.is_variably_modified:
        type = _check_variably_modified(c, declarator, type, items)
    if type.is_variably_modified and storage == EXTERN:
        message = "object with variably modified type must have no linkage"
    elif type.has_variable_size and storage == STATIC:
        message = f"storage size of {name} isn't constant"
    elif type.has_variable_size and is_initialized:
        message = "variable-sized object may not be initialized"
    elif innermost_element(type).kind == OPAQUE and storage != EXTERN:
        return refuse_opaque(c, innermost_element(type), position).type
    elif type.is_complete() or (type.kind == ARRAY and is_initialized):
        return type
    elif is_initialized:
        message = f"variable {name} has initializer but incomplete type"
    elif storage == EXTERN or (c.function is None and type.kind != VOID):
        return type
    elif type.kind == VOID:
        message = f"variable {name} declared void"
    elif type.kind == ARRAY:
        message = f"array size missing in {name}"
    else:
        message = f"storage size of {name} isn't known"
    return c.error(position, message).type


def _begin_definition(c: Checker, entity: Global, storage: int, position: int) -> None:
    name = entity.text()
    if storage == EXTERN and c.function is not None:
        c.error(position, f"'{name}' has both 'extern' and initializer")
    elif entity.state == DEFINED:
        linkage.report_conflict(c, position, f"redefinition of '{name}'", entity)
    elif storage == EXTERN and not entity.type.qualifiers & CONST:
        c.warn(position, "", f"'{name}' initialized and declared 'extern'")
    entity.state, entity.position = DEFINED, position


def _declare_local(
    c: Checker, specifiers: Specifiers, declarator: Declarator, type: Type, items: list[Statement]
) -> Local:
    name, position = declarator.name, declarator.position
    assert name is not None
    local = Local(name, type, position)
    local.is_register = specifiers.storage == REGISTER
    local.align, local.level = max(local.align, specifiers.align), c.level()
    c.watch(local)
    if specifiers.is_thread_local:
        message = f"function-scope '{name.text}' implicitly auto and declared '_Thread_local'"
        c.error(position, message, "add 'static'")
    if declarator.label and local.is_register:
        local.register = declarator.label.removeprefix("%")
    elif declarator.label:
        message = f"ignoring 'asm' specifier for non-static local variable '{name.text}'"
        c.warn(position, "", message)
    if specifiers.align and local.is_register:
        c.error(position, f"alignment specified for 'register' object '{name.text}'")
    if declarator.attributes:
        attributes.check_placement(c, declarator.attributes, attributes.ON_LOCAL)
        local.align = max(local.align, attributes.alignment(c, declarator.attributes))
        local.deprecation = attributes.deprecation(c, declarator.attributes)
        local.may_be_unused = attributes.allows_unused(declarator.attributes)
    is_free(c, local)
    c.bind(name, local, type)
    if type.has_variable_size:
        assert c.guard is not None
        c.guard.local, c.guard.array_size = local, size_of(c, type, position)
    else:
        c.scope.locals.append(local)
    return local


def begin_cleanup(c: Checker, local: Local, declarator: Declarator, items: list[Statement]) -> None:
    """Call this after the initializer: a jump out of that does not clean up."""
    attribute = attributes.find(declarator.attributes[::-1], "cleanup")  # the last one counts
    if attribute is None:
        return
    position = attribute.position
    callee = None if attribute.word is None else access.identifier(c, attribute.word, position)
    if callee is None or callee.type.kind != FUNCTION:
        if callee is None or callee.type.kind != INVALID:
            c.error(position, "cleanup argument not a function")
        return
    pointer = Address(
        c.types.pointer_to(local.type), position, LocalName(local.type, position, local)
    )
    local.may_be_unused = True
    c.guard = Guard(position, c.guard, local)
    c.guard.cleanup = calls.call(c, position, callee, [pointer])
    items.append(c.guard)


def _is_plain_constant(type: Type) -> bool:
    return type.is_scalar() and type.qualifiers & (CONST | VOLATILE) == CONST


def initialize_local(c: Checker, local: Local, value: Expression) -> Statement:
    """For a scalar or a record, from an expression without braces."""
    value = coerce(c, value, local.type, INITIALIZING)
    if _is_plain_constant(local.type):
        if folding.is_number(value) or constants.address_constant(value) is not None:
            local.constant = value
    return Assign(local.position, LocalName(local.type, local.position, local), value)


def initialize_global(c: Checker, entity: Global, initializer: Initializer) -> None:
    entity.initializer = initializer
    entity.type = initializer.type
    binding = None if entity.name is None else c.in_this_scope(entity.name.binding)
    if binding is not None and binding.entity is entity:
        binding.type = entity.type
    if entity.linkage != NO_LINKAGE:
        c.completed.append(entity)


def compound_literal(c: Checker, position: int, initializer: Initializer) -> Expression:
    type = initializer.type
    if c.scope.parent is not None:  # in a block or among parameters
        return CompoundLiteral(type, position, c.temporary(type, position).local, initializer)
    entity = Global(None, type, position, NO_LINKAGE)
    entity.state, entity.initializer = DEFINED, initializer
    return GlobalName(type, position, entity)


def predefine_types(c: Checker) -> None:
    types = c.types
    predefine(c, "__builtin_va_list", c.va_list)
    if c.va_lists:
        predefine(c, "__builtin_ms_va_list", c.va_lists["win64"])
        predefine(c, "__builtin_sysv_va_list", c.va_lists["sysv"])
    predefine(c, "__int128_t", types.sized(16, True))
    predefine(c, "__uint128_t", types.sized(16, False))
    for type in types.floats.values():
        if type.name.startswith("_Float"):
            predefine(c, type.name, type)
    if c.is_x86():
        predefine(c, "__float80", types.long_double)
        predefine(c, "__float128", types.quad)
    for bits in (32, 64, 128):
        predefine(c, f"_Decimal{bits}", types.opaque(f"_Decimal{bits}", bits // 8))


def predefine(c: Checker, text: str, type: Type) -> None:
    name: Name = c.names.intern(text)
    c.bind(name, Typedef(name, type, 0), type)


def static_assertion(c: Checker, position: int, test: Expression, message: str | None) -> None:
    complaint = "expression in static assertion is not an integer constant"
    if constants.require_integer(c, test, complaint) == 0:
        c.error(position, "static assertion failed" + ("" if message is None else f': "{message}"'))
