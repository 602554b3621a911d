"""The things that declarations declare."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from tinsmith import cg
from tinsmith.lang.c.tokens import Name
from tinsmith.lang.c.tree.types import Type, preferred_align

if TYPE_CHECKING:
    from tinsmith.lang.c.tree.expressions import Expression, Initializer
    from tinsmith.lang.c.tree.statements import Definition

DECLARED: Final = 0
TENTATIVE: Final = 1
DEFINED: Final = 2

NO_LINKAGE: Final = 0
INTERNAL: Final = 1
EXTERNAL: Final = 2

NO_PRIORITY: Final = -1
DEFAULT_PRIORITY: Final = 65535
STACK_POINTERS: Final = ("sp", "esp", "rsp")  # no target has another register by these names


class Entity:
    def __init__(self, name: Name | None, type: Type, position: int) -> None:
        self.name = name
        self.type = type
        self.position = position
        self.deprecation: str | None = None
        self.uses = 0  # how many expressions name it
        self.may_be_unused = False

    def text(self) -> str:
        return "<anonymous>" if self.name is None else self.name.text


@final
class Typedef(Entity):
    pass


@final
class TagName(Entity):
    pass


@final
class Undeclared(Entity):
    """A name that was reported as undeclared, so that it is reported only once."""


@final
class Enumerator(Entity):
    def __init__(self, name: Name, type: Type, position: int, value: int, owner: Type) -> None:
        super().__init__(name, type, position)
        self.owner = owner  # its enumeration
        self.value = value


@final
class RegisterVariable(Entity):
    """One that is global, or that names the stack pointer, and so has no storage."""

    def __init__(self, name: Name | None, type: Type, position: int, register: str) -> None:
        super().__init__(name, type, position)
        self.register = register


@final
class Local(Entity):
    """An object with automatic storage: a variable, a parameter or a nameless temporary."""

    def __init__(self, name: Name | None, type: Type, position: int) -> None:
        super().__init__(name, type, position)
        self.align = type.align
        self.level = 0  # of the function that it belongs to
        self.is_register = False
        self.register = ""  # the one that its asm label names
        self.is_parameter = False
        self.was_array = False  # a parameter that is written as an array
        self.constant: Expression | None = None  # what a const scalar is initialized with
        self.place: cg.Place | None = None  # the lowering's


@final
class Global(Entity):
    """A function, or an object with static or thread storage, over all its declarations."""

    def __init__(self, name: Name | None, type: Type, position: int, linkage: int) -> None:
        super().__init__(name, type, position)
        self.linkage = linkage
        self.state = DECLARED
        self.label = ""  # the symbol's name, where an asm label or a pragma gives one
        self.is_thread_local = False
        self.initializer: Initializer | None = None
        self.traits = Traits()

        self.is_implicit = False  # declared only by being called
        self.is_waiting = False  # data that is not lowered until something refers to it
        self.is_builtin = False  # a library function that is expanded in place
        self.has_library_prototype = False  # in place of the `()` that it was declared with
        self.is_inline = False
        self.is_inline_only = True  # no declaration so far asks for an external definition
        self.takes_labels = False  # with `&&`, so its static data may point into its code
        self.is_postponed = False  # its body is not parsed unless something names it
        self.definition: Definition | None = None  # until it is lowered
        self.old_style_parameters: list[Type] | None = None

        self.symbol: cg.Symbol | None = None  # the lowering's, as are the next two
        self.private_copy: cg.Symbol | None = None
        self.is_emitted = False

    def alignment(self) -> int:
        """In a section, where objects form tables, `aligned` may ask for less than the type has."""
        asked = self.traits.align
        return asked if asked and self.traits.section else max(asked, preferred_align(self.type))


@final
class Traits:
    """What attributes and pragmas say about a Global."""

    def __init__(self) -> None:
        self.align = 0
        self.section = ""
        self.visibility = ""
        self.tls_model = "auto"
        self.import_module = self.import_name = self.export_name = ""  # for WebAssembly's host
        self.alias = ""
        self.is_indirect = False  # `alias` names a resolver, which returns the function
        self.versions: tuple[str, ...] = ()  # further names, each with its `@VERSION`
        self.reserved: tuple[str, ...] = ()  # the registers of global variables
        self.realigns_stack = False  # its callers may not have aligned it
        self.features: tuple[str, ...] = ()
        self.is_weak = False
        self.is_weak_reference = False
        self.is_common: bool | None = None
        self.constructor_priority = NO_PRIORITY
        self.destructor_priority = NO_PRIORITY
        self.marks: tuple[str, ...] = ()  # attributes that cg knows by the same names
        self.is_gnu_inline = False
        self.must_use_result = False
        self.format: tuple[str, int, int] | None = None  # family, and the two argument numbers
        self.call_error: str | None = None
        self.call_warning: str | None = None

    def mark(self, name: str) -> None:
        if name not in self.marks:
            self.marks += (name,)
