"""What checking one translation unit keeps: its scopes, its symbols and the current function."""

from __future__ import annotations

from typing import Final, NoReturn, final

from tinsmith import cg
from tinsmith.lang.c.options import Options
from tinsmith.lang.c.preprocessor import Preprocessor
from tinsmith.lang.c.semantics.basics import Basics
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.entities import EXTERNAL, Entity, Global, Local, TagName
from tinsmith.lang.c.tree.expressions import (
    Assign,
    Call,
    Dereference,
    Expression,
    Integer,
    Invalid,
    LocalName,
)
from tinsmith.lang.c.tree.statements import Guard, Jump, Label, Switch
from tinsmith.lang.c.tree.types import Type

_MAX_SEARCHES: Final = 50


def is_x86(module: cg.Module) -> bool:
    return module.target.triple.name.startswith(("x86_64", "i686"))


@final
class Binding:
    """A name's meaning in one scope. `type` is what the declarations visible there say."""

    def __init__(self, name: Name, entity: Entity, type: Type, depth: int, hidden: object) -> None:
        self.name = name
        self.entity = entity
        self.type = type
        self.depth = depth
        self.hidden = hidden


@final
class Scope:
    def __init__(self, parent: Scope | None, guard: Guard | None, is_prototype: bool) -> None:
        self.parent = parent
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.guard = guard  # the one that was innermost when it opened
        self.is_prototype = is_prototype
        self.star_position = 0  # of a `[*]`, which a definition's parameters may not have
        self.bindings: list[Binding] = []
        self.locals: list[Local] = []
        self.labels: dict[Name, Label] | None = None  # those declared with __label__


@final
class FunctionContext:
    def __init__(
        self, entity: Global, result: Type, scope: Scope, outer: FunctionContext | None
    ) -> None:
        self.outer = outer
        self.level: int = 0 if outer is None else outer.level + 1
        self.nested: list[FunctionContext] = []  # at any depth, once each is complete
        self.nested_calls: list[Call] = []  # those that it makes to nested functions
        self.captures: dict[Local, Local] = {}  # outer variables, and parameters that point to them
        self.entity = entity
        self.result = result
        self.scope = scope
        self.last_parameter: Local | None = None
        self.labels: dict[Name, Label] = {}
        self.named_labels: list[Label] = []  # the local ones too
        self.has_local_labels = outer is not None
        self.forwards_arguments = False  # with __builtin_va_arg_pack
        self.label_count = 0  # of all kinds, cases too
        self.gotos: list[Jump] = []
        self.break_label: Label | None = None
        self.continue_label: Label | None = None
        self.switch: Switch | None = None


@final
class Checker:
    def __init__(
        self, source: cg.SourceFile, module: cg.Module, options: Options, names: Preprocessor
    ) -> None:
        self.source = source
        self.module = module
        self.options = options
        self.diagnostics = module.diagnostics
        self.names = names
        self.types = Basics(module, options)
        self.system: str = module.target.triple.system
        self.va_list = self.types.invalid
        self.va_lists: dict[str, Type] = {}  # on x86-64, that of each convention
        chosen = options.ms_extensions
        self.ms_extensions = self.system == "windows" if chosen is None else chosen
        self.scope = Scope(None, None, False)
        self.function: FunctionContext | None = None
        self.guard: Guard | None = None
        self.knows_library = options.hosted and options.builtins
        self.nesting = 0
        self.searches = 0
        self.unevaluated = 0  # above zero, what would go wrong at run time is not warned about

        self.bounds: list[Expression] = []  # array lengths for the current declaration to evaluate
        self.linked: dict[Name, Global] = {}
        self.library: dict[str, Global] = {}  # functions that builtins call
        self.inline_uses: list[tuple[Global, Global, int]] = []  # function, static, position
        self.used_enums: dict[Type, None] = {}  # whose constants a debugger should know
        self.awaited: list[Global] = []  # postponed, and now named
        self.completed: list[Global] = []  # definitions for the lowering to take

        self.checks_more = False  # whether any warning that is off by default may be on
        self.watched: dict[Entity | Label, cg.WarningPolicy] = {}  # as it was at the declaration
        self.stores: dict[Entity, int] = {}  # how many of its uses only assign to it
        self.unused_types: set[str] = set()  # those whose variables may be unused
        self.set_policy(self.diagnostics.policy)

        self.reserved: tuple[str, ...] = ()  # the registers of global variables
        self.bit_field_rules = options.bit_field_rules  # which `#pragma ms_struct` changes
        self.pack = 0
        self.pack_stack: list[tuple[str, int]] = []
        self.visibility_stack: list[str] = []
        self.features: tuple[str, ...] = ()  # from `#pragma GCC target`
        self.feature_stack: list[tuple[str, ...]] = []
        self.policy_stack: list[cg.WarningPolicy] = []
        self.weak_names: dict[Name, str] = {}  # with the alias target, if there is one
        self.renamed: dict[Name, str] = {}

    def error(self, position: int, message: str, hint: str = "") -> Expression:
        """Report an error, and return what stands in for the expression at fault."""
        self.diagnostics.error(position, message, hint)
        return self.invalid(position)

    def warn(self, position: int, name: str, message: str, hint: str = "") -> None:
        self.diagnostics.warning(position, name, message, hint)

    def set_policy(self, policy: cg.WarningPolicy) -> None:
        self.diagnostics.policy = policy
        self.checks_more = not policy.silent and any(policy.enabled.values())

    def is_on(self, warning: str) -> bool:
        """Ask about a warning that is off by default."""
        return self.checks_more and self.diagnostics.policy.enabled.get(warning, False)

    def watch(self, declared: Entity | Label) -> None:
        """Have something reported if it turns out to be unused."""
        if self.checks_more:
            self.watched[declared] = self.diagnostics.policy

    def note(self, position: int, message: str) -> None:
        if position:
            self.diagnostics.note(position, message)

    def invalid(self, position: int) -> Expression:
        return Invalid(self.types.invalid, position)

    def integer(self, value: int, position: int) -> Integer:
        return Integer(self.types.signed_int, position, value)

    def is_x86(self) -> bool:
        return is_x86(self.module)

    def is_in_system_header(self, position: int) -> bool:
        file = self.diagnostics.sources.file_at(position)
        return file is not None and file.is_system_at(position - file.start)

    def enter(self, position: int) -> None:
        """Count one more level of nested syntax."""
        self.nesting += 1
        if self.nesting > cg.MAX_NESTING:
            self.too_deep(position)

    def leave(self) -> None:
        self.nesting -= 1

    def too_deep(self, position: int) -> NoReturn:
        self.diagnostics.fatal(position, f"nested more than {cg.MAX_NESTING} levels deep")

    def limit_depth(self, type: Type, position: int) -> Type:
        if type.depth > cg.MAX_NESTING:
            self.too_deep(position)
        return type

    def open_scope(self, is_prototype: bool = False) -> Scope:
        self.scope = Scope(self.scope, self.guard, is_prototype)
        return self.scope

    def close_scope(self) -> None:
        scope = self.scope
        self.unbind(scope.bindings)
        assert scope.parent is not None
        self.scope = scope.parent
        self.guard = scope.guard

    def unbind(self, bindings: list[Binding]) -> None:
        for binding in reversed(bindings):
            if isinstance(binding.entity, TagName):
                binding.name.tag = binding.hidden
            else:
                binding.name.binding = binding.hidden

    def bind(self, name: Name, entity: Entity, type: Type) -> None:
        scope = self.scope
        if isinstance(entity, TagName):
            binding = Binding(name, entity, type, scope.depth, name.tag)
            name.tag = binding
        else:
            binding = Binding(name, entity, type, scope.depth, name.binding)
            name.binding = binding
        scope.bindings.append(binding)

    def in_this_scope(self, binding: object) -> Binding | None:
        if isinstance(binding, Binding) and binding.depth == self.scope.depth:
            return binding
        return None

    def visible_bindings(self) -> list[Binding]:
        """Return what a hint may suggest. That takes time, so only the first few hints get any."""
        found: list[Binding] = []
        self.searches += 1
        scope = self.scope if self.searches <= _MAX_SEARCHES else None
        while scope is not None:
            found.extend([binding for binding in scope.bindings if binding.name.binding is binding])
            scope = scope.parent
        return found

    def note_static(self, entity: Global, position: int) -> None:
        """An inline definition may not use it (C17 6.7.4), but the function may yet be external."""
        function = None if self.function is None else self.function.entity
        if function is not None and function.is_inline and function.linkage == EXTERNAL:
            self.inline_uses.append((function, entity, position))

    def level(self) -> int:
        """Return how many functions are around the current one."""
        return 0 if self.function is None else self.function.level

    def reach(self, local: Local, position: int) -> Expression:
        """Return a variable as an lvalue. A nested function reaches an outer one by a pointer."""
        function = self.function
        if function is None or local.level >= function.level:
            return LocalName(local.type, position, local)
        return Dereference(local.type, position, self.pointer_from(function, local, position))

    def pointer_from(self, function: FunctionContext, local: Local, position: int) -> Expression:
        pointer = function.captures.get(local)
        if pointer is None:
            type = self.types.pointer_to(local.type)
            pointer = function.captures[local] = Local(None, type, function.entity.position)
        return LocalName(pointer.type, position, pointer)

    def temporary(self, type: Type, position: int) -> LocalName:
        local = Local(None, type, position)
        self.scope.locals.append(local)
        return LocalName(type, position, local)

    def new_bound(self, length: Expression) -> Local:
        """Have an array's length evaluated. Its type can outlive a statement expression's scope."""
        local = Local(None, length.type.plain, length.position)
        function, local.level = self.function, self.level()
        scope = self.scope if function is None or self.scope.is_prototype else function.scope
        scope.locals.append(local)
        target = LocalName(local.type, local.position, local)
        self.bounds.append(Assign(local.position, target, length))
        return local

    def take_bounds(self, start: int) -> list[Expression]:
        """Remove and return the array lengths that were noted since there were `start` of them."""
        taken = self.bounds[start:]
        del self.bounds[start:]
        return taken
