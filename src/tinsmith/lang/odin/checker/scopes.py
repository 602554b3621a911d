"""Scopes, the symbols in them, and the procedure that a piece of code belongs to."""

from __future__ import annotations

from typing import Final, final

from tinsmith.lang.odin.packages import File
from tinsmith.lang.odin.syntax import nodes, statement_nodes
from tinsmith.lang.odin.tree.entities import Entity, Global, Local
from tinsmith.lang.odin.tree.expressions import Expression
from tinsmith.lang.odin.tree.statements import Case, Target
from tinsmith.lang.odin.tree.types import Signature, Type

# `Symbol.state` and `Conditional.state`
WAITING: Final = 0
RESOLVING: Final = 1
REENTERED: Final = 2
RESOLVED: Final = 3
FAILED: Final = 4


@final
class Exit:
    """A statement around the present one that `break` may leave. Only some need no label."""

    def __init__(self, label: str, target: Target, is_loop: bool, needs_label: bool) -> None:
        self.label = label
        self.target = target
        self.is_loop = is_loop
        self.needs_label = needs_label


@final
class Frame:
    """What is known of the procedure, or the package-level declaration, being checked."""

    def __init__(self, name: str, parent: Frame | None = None) -> None:
        self.name = name
        self.signature: Signature | None = None  # only in a body
        self.local_count = 0
        self.uses: list[Entity] = []
        self.results: list[Local] = []  # the named ones
        self.statics: list[Global] = []
        self.references: list[Local] = []  # the locals that are names for other places
        self.exits: list[Exit] = []
        self.case: tuple[statement_nodes.Case, Case] | None = None  # one that may fall through
        self.has_context = False
        self.context_uses = 0
        self.checks_bounds = True
        self.checks_assertions = True
        self.is_deferred = False
        self.takes_addresses = False
        self.scoped_effects = 0  # how many `defer`s and changes of `context` have been met
        self.instance_depth: int = parent.instance_depth if parent is not None else 0
        self.requested_at: int = parent.requested_at if parent is not None else 0


@final
class Scope:
    """A package's, a file's or a block's. A file's parent is its package's."""

    def __init__(self, parent: Scope | None, file: File, frame: Frame | None) -> None:
        self.parent = parent
        self.file = file
        self.frame = frame
        self.names: dict[str, Symbol] = {}
        self.undecided: Undecided | None = None

    def child(self, frame: Frame) -> Scope:
        return Scope(self, self.file, frame)


@final
class Symbol:
    """A name. What it stands for is worked out from its declaration when it is first needed."""

    def __init__(self, name: str, position: int, meaning: Expression | None) -> None:
        self.name = name
        self.position = position
        self.meaning = meaning
        self.state = WAITING if meaning is None else RESOLVED
        self.frame: Frame | None = None  # of a local, which no other procedure can see
        self.origin: Origin | None = None


@final
class Origin:
    """The declaration of a constant, a package's variable, or a foreign library."""

    def __init__(
        self,
        declaration: statement_nodes.Declaration,
        index: int,
        scope: Scope,
        foreign: statement_nodes.ForeignBlock | None,
    ) -> None:
        self.declaration = declaration
        self.index = index  # among the declaration's names
        self.scope = scope
        self.foreign = foreign
        self.is_private = False
        self.is_builtin = False
        self.deprecation = ""
        self.uses: list[Entity] = []  # the entities within a constant
        self.forward: Type | None = None  # stands for a type within its own declaration

    @property
    def value(self) -> nodes.Expression | None:
        declaration = self.declaration
        if isinstance(declaration, statement_nodes.ValueDeclaration):
            if self.index < len(declaration.values):
                return declaration.values[self.index]
        return None


@final
class Conditional:
    """A `when`, whose declarations exist once it is decided."""

    def __init__(
        self, node: statement_nodes.When, scope: Scope, foreign: statement_nodes.ForeignBlock | None
    ) -> None:
        self.node = node
        self.scope = scope
        self.foreign = foreign
        self.state = WAITING
        self.chosen: list[statement_nodes.Statement] = []
        self.has_roots = False


@final
class Undecided:
    """The `when`s of a scope, and for each name those that might declare it."""

    def __init__(self) -> None:
        self.by_node: dict[statement_nodes.When, Conditional] = {}
        self.by_name: dict[str, list[Conditional]] = {}


@final
class PackageScope:
    """The lists are in the order of collection, and grow as `when`s are decided."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.symbols: list[Symbol] = []
        self.roots: list[Symbol] = []  # those that count even if nothing names them
        self.conditionals: list[Conditional] = []
        self.directives: list[tuple[nodes.Expression, Scope]] = []
