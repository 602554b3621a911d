"""The symbols of Globals, made when first needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from tinsmith import cg
from tinsmith.lang.c.options import Options
from tinsmith.lang.c.tree.entities import DECLARED, EXTERNAL, NO_LINKAGE, TENTATIVE, Global
from tinsmith.lang.c.tree.expressions import String
from tinsmith.lang.c.tree.statements import Definition
from tinsmith.lang.c.tree.types import CONST, FUNCTION, VOID, VOLATILE, Type, passed_machine

if TYPE_CHECKING:
    from tinsmith.lang.c.lowering.debug_names import Describer


@final
class Symbols:
    def __init__(self, module: cg.Module, options: Options) -> None:
        self.module = module
        self.options = options
        self.wanted: list[Global] = []  # just referred to, with a definition that waited for that
        self.copies: list[tuple[cg.Symbol, Definition]] = []  # private copies to be lowered
        self.early_callees: list[Global] = []  # always_inline, and called before their definition
        self.debug: Describer | None = None
        if module.debug is not None:
            from tinsmith.lang.c.lowering import debug_names

            self.debug = debug_names.Describer(module.debug)

    def of(self, entity: Global) -> cg.Symbol:
        symbol = entity.symbol
        if symbol is None:
            symbol = entity.symbol = self._declare(entity)
            if entity.definition is not None or entity.name is None or entity.is_waiting:
                self.wanted.append(entity)
        return symbol

    def callee(self, entity: Global) -> cg.Symbol:
        """An inline definition gives no symbol, but a call to an always_inline one has to link.

        The optimizer gets a copy of any C99 one, since a call may use either definition. But
        two copies could not share a static table of labels.
        """
        is_gnu = entity.traits.is_gnu_inline or self.options.gnu_inline
        is_offered = self.module.opt != 0 and not is_gnu and entity.definition is not None
        if not has_no_symbol(entity):
            return self.of(entity)
        if (entity.takes_labels or not is_offered) and "always_inline" not in entity.traits.marks:
            return self.of(entity)
        if entity.definition is None:
            self.early_callees.append(entity)
            return self.of(entity)
        if entity.private_copy is None:
            name = self.module.unique_name(entity.text())
            signature = signature_of(entity.type)
            entity.private_copy = self.module.declare_function(name, signature, "internal")
            marks = [mark for mark in entity.traits.marks if not mark.startswith("dll")]
            entity.private_copy.attributes = tuple(marks)
            entity.private_copy.features = entity.traits.features
            self.copies.append((entity.private_copy, entity.definition))
        return entity.private_copy

    def string(self, node: String) -> cg.Symbol:
        return self.module.constant_data(node.data, node.type.align)

    def _declare(self, entity: Global) -> cg.Symbol:
        module, traits = self.module, entity.traits
        name = entity.label or entity.text()
        if traits.is_weak_reference and traits.alias:
            name = traits.alias
        elif entity.linkage == NO_LINKAGE and not entity.label:
            name = module.unique_name("literal" if entity.name is None else name)
        linkage = "weak" if traits.is_weak_reference else "external"
        if entity.type.kind == FUNCTION:
            symbol = module.declare_function(name, signature_of(entity.type), linkage)
        else:
            symbol = module.declare_data(name, linkage, False, entity.is_thread_local)
        if entity.position:  # without one, it only stands for a library function
            self.describe(entity, symbol)
        return symbol

    def describe(self, entity: Global, symbol: cg.Symbol) -> None:
        """Give a symbol what the declarations so far say."""
        traits = entity.traits
        is_defined_here = entity.state != DECLARED and not has_no_symbol(entity)
        is_defined_here = is_defined_here or traits.alias != ""
        if traits.is_weak_reference or (symbol.is_defined and not is_defined_here):
            return
        symbol.position = entity.position
        symbol.section, symbol.tls_model = traits.section, traits.tls_model
        symbol.attributes, symbol.features = traits.marks, traits.features
        if "dllimport" in traits.marks and (is_defined_here or "dllexport" in traits.marks):
            symbol.attributes = tuple([mark for mark in traits.marks if mark != "dllimport"])
        if entity.type.kind == FUNCTION and self.module.target.convention == "wasm":
            symbol.import_module, symbol.import_name = traits.import_module, traits.import_name
            symbol.export_name = traits.export_name
            if not symbol.is_defined:  # an import has a type, which a later declaration may give
                symbol.signature = signature_of(entity.type)
        symbol.align = max(symbol.align, traits.align)
        if entity.linkage != EXTERNAL:
            symbol.linkage = "internal"
            return
        symbol.linkage = "weak" if traits.is_weak else "external"
        if entity.state == TENTATIVE and self._is_common(entity):
            symbol.linkage = "common"
        visibility = traits.visibility or (
            self.options.visibility if is_defined_here else "default"
        )
        symbol.visibility = "hidden" if visibility == "internal" else visibility

    def _is_common(self, entity: Global) -> bool:
        traits = entity.traits
        if traits.is_weak or traits.section or traits.alias or entity.is_thread_local:
            return False
        return self.options.common if traits.is_common is None else traits.is_common


def has_no_symbol(entity: Global) -> bool:
    """Return whether the function has only an inline definition here (C17 6.7.4)."""
    return entity.is_inline and entity.is_inline_only and entity.linkage == EXTERNAL


def is_read_only(entity: Global) -> bool:
    return entity.type.qualifiers & (CONST | VOLATILE) == CONST


def signature_of(function: Type) -> cg.Signature:
    """A function that is only named may still have incomplete types, so this is not kept."""
    prototype = function.parameters()
    listed = [passed_machine(type) for type in prototype.types if type.kind != VOID]
    return cg.Signature(function.base.machine, listed, prototype.is_variadic, prototype.convention)
