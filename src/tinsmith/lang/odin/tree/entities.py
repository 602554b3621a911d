"""What a program declares that exists at run time: variables and procedures."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from tinsmith.lang.odin.tree.types import Type

if TYPE_CHECKING:
    from tinsmith.lang.odin.tree.expressions import Expression
    from tinsmith.lang.odin.tree.statements import Block


@final
class Local:
    """A parameter or local variable. One that the checker made up has no name.

    `index` counts the locals of its body from 0. The body of a `defer` is lowered once for each
    way out, so one local may be declared several times.
    """

    def __init__(self, name: str, type: Type, position: int, index: int) -> None:
        self.name = name
        self.type = type
        self.position = position
        self.index = index


@final
class Library:
    """A `foreign import`. Each path is "system:NAME", or a file's."""

    def __init__(self, paths: list[str], position: int) -> None:
        self.paths = paths
        self.position = position


class Entity:
    """Something with a symbol.

    Only foreign entities share a `link_name`: with each other, or with the one that defines it.
    `linkage` is "internal", "strong", "weak" or "link_once".
    """

    def __init__(self, name: str, type: Type, position: int) -> None:
        self.name = name
        self.type = type
        self.position = position
        self.package = ""
        self.link_name = ""
        self.linkage = "internal"
        self.section = ""
        self.is_exported = False
        self.is_foreign = False
        self.library: Library | None = None
        self.uses: list[Entity] = []  # what its body or initializer names


@final
class Global(Entity):
    """A variable of a package, or an `@(static)` one. Without an initializer it is zero."""

    def __init__(self, name: str, type: Type, position: int) -> None:
        super().__init__(name, type, position)
        self.initializer: Expression | None = None
        self.is_thread_local = False
        self.is_read_only = False


@final
class Body:
    """`parameters` match the signature's. Named results are locals that `block` declares.

    Control reaches the end of `block` only where there is no result to give.
    """

    def __init__(self, parameters: list[Local], block: Block, local_count: int) -> None:
        self.parameters = parameters
        self.block = block
        self.local_count = local_count
        self.statics: list[Global] = []


@final
class Procedure(Entity):
    """A procedure, or one instance of a polymorphic one. `Program.body` gives its body."""

    def __init__(self, name: str, type: Type, position: int) -> None:
        super().__init__(name, type, position)
        self.body: Body | None = None
        self.inlining = ""  # "force_inline" or "force_no_inline"
        self.is_cold = False
        self.is_disabled = False  # the checker drops calls to it
        self.requires_results = False
        self.deferred: Procedure | None = None  # the checker spells out the deferred call
        self.deferred_kind = ""
