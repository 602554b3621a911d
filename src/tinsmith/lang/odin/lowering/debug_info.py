"""Describes Odin's procedures, variables and types to a debugger, which knows only C's kinds."""

from __future__ import annotations

from typing import Final, final

from tinsmith import cg
from tinsmith.cg import debug
from tinsmith.lang.odin.lowering.body import Binding, Body
from tinsmith.lang.odin.tree import entities
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.type_names import type_name
from tinsmith.lang.odin.tree.type_table import TypeTable
from tinsmith.lang.odin.tree.types import Type

_WORDS: Final = {
    t.STRING: ["data", "len"],
    t.SLICE: ["data", "len"],
    t.DYNAMIC_ARRAY: ["data", "len", "cap", "allocator_procedure", "allocator_data"],
    t.MAP: ["data", "len", "allocator_procedure", "allocator_data"],
    t.SOA_POINTER: ["data", "index"],
}


@final
class Describer:
    """What a type refers to is filled in from a queue, since such chains have no bound."""

    def __init__(self, info: debug.Info, table: TypeTable) -> None:
        self._info = info
        self._table = table
        self._known: dict[int, debug.Type] = {}
        self._unfilled: list[tuple[debug.Type, Type]] = []
        self._statics: set[entities.Global] = set()
        self._character = debug.Type("unsigned_char", "char", 1)

    def procedure(self, b: Body, procedure: entities.Procedure, tree: entities.Body) -> None:
        assert b.prototype is not None
        result = None if b.prototype.has_result_pointer else procedure.type.signature.result
        described = None if result is None else self._describe(result)
        self._info.function(b.f, procedure.name, described, tree.block.position)
        parameters: list[tuple[cg.Place, str, debug.Type | None, int]] = [
            (b.bound(b.locals[local]), local.name, self._describe(local.type), local.position)
            for local in tree.parameters
            if local in b.locals
        ]
        if b.context is not None:
            context = self._describe(b.unit.runtime_type("Context"))
            self._info.local(b.f, b.context_place(), "context", context, procedure.position)
        if b.prototype.has_result_pointer:  # for a debugger's `finish`
            place = b.bound(Binding(b.f.params[0], is_indirect=True))
            returned = self._describe(procedure.type.signature.result)
            self._info.local(b.f, place, "__result", returned, procedure.position)
        for static in tree.statics:
            self._statics.add(static)
            symbol, type = b.unit.symbol(static), self._describe(static.type)
            self._info.data(symbol, static.name, type, static.position, b.f)
        self._info.parameters(b.f, parameters)

    def local(self, b: Body, local: entities.Local, place: cg.Place) -> None:
        self._info.local(b.f, place, local.name, self._describe(local.type), local.position)

    def variable(self, variable: entities.Global, symbol: cg.Symbol) -> None:
        if variable not in self._statics:
            self._info.data(symbol, variable.name, self._describe(variable.type), variable.position)

    def _describe(self, type: Type) -> debug.Type | None:
        result = self._refer_to(type)
        while self._unfilled:
            described, type = self._unfilled.pop()
            self._fill(described, type)
        return result

    def _refer_to(self, type: Type) -> debug.Type | None:
        if type.kind == t.VOID:
            return None
        known = self._known.get(type.id)
        if known is None:
            kind = _kind(type)
            name = "" if kind in ("pointer", "array", "vector") else type_name(type)
            known = self._known[type.id] = debug.Type(kind, name, position=type.position)
            self._unfilled.append((known, type))
        return known

    def _fill(self, described: debug.Type, type: Type) -> None:
        kind = described.kind
        if kind == "typedef":
            described.base = self._refer_to(type.base)
        elif kind == "pointer":
            described.base = self._pointee(type)
        elif kind == "array" or kind == "vector":
            described.base, described.count = self._refer_to(type.element), type.count
        elif kind == "enum":
            described.size, described.base = type.size, self._refer_to(type.backing)
            described.members = [debug.Member(n, None, v) for n, v in type.members.items()]
        else:
            described.size = type.size
            if kind == "struct" or kind == "union":
                described.members = self._members(type)

    def _pointee(self, type: Type) -> debug.Type | None:
        if type.kind == t.PROCEDURE:
            return debug.Type("function")
        if type.kind == t.MAP:  # no more than a way to tell the types of its keys and values
            table = debug.Type("struct", size=0)
            table.members = [
                debug.Member("keys", self._array(type.key, 0), 0),
                debug.Member("values", self._array(type.element, 0), 0),
            ]
            return table
        is_text = (type.kind == t.CSTRING or type.kind == t.STRING) and type.element.size == 1
        return self._character if is_text else self._refer_to(type.element)

    def _array(self, element: Type, count: int) -> debug.Type:
        return debug.Type("array", base=self._refer_to(element), count=count)

    def _members(self, type: Type) -> list[debug.Member]:
        kind, table = type.kind, self._table
        if kind in _WORDS:
            data = debug.Type("pointer", base=self._pointee(type))
            members = [debug.Member("data", data, 0)]
            for name in _WORDS[kind][1:]:
                word = table.rawptr if name.startswith("allocator") else table.integer
                members.append(debug.Member(name, self._refer_to(word), len(members) * table.word))
            return members
        if kind == t.UNION:
            return self._variants(type)
        if kind == t.ENUMERATED_ARRAY:
            element, size = self._refer_to(type.element), type.element.size
            keys = type.key.members.items()
            return [debug.Member(name, element, (n - type.lower) * size) for name, n in keys]
        if kind == t.MATRIX:
            name, outer, inner = "columns", type.columns, type.rows
            if type.flags & t.ROW_MAJOR:
                name, outer, inner = "rows", inner, outer
            lines = debug.Type("array", base=self._array(type.element, inner), count=outer)
            return [debug.Member(name, lines, 0)]
        if kind == t.BIT_SET:
            bit = self._refer_to(table.boolean)
            named = type.element.members or {str(n): n for n in range(type.lower, type.upper + 1)}
            return [debug.Member(name, bit, n - type.lower, 1) for name, n in named.items()]
        return [
            debug.Member(
                field.name or f"_{field.index}",
                self._refer_to(field.type),
                field.bit_offset if field.bit_size else field.offset,
                field.bit_size,
            )
            for field in type.fields
        ]

    def _variants(self, union: Type) -> list[debug.Member]:
        """Each variant is named for its tag, as `v1`."""
        first = 0 if union.flags & t.NO_NIL else 1
        members = [
            debug.Member(f"v{first + number}", self._refer_to(variant), 0)
            for number, variant in enumerate(union.variants)
        ]
        if not union.tag_size:
            return members
        variants = debug.Type("union", size=union.tag_offset)
        variants.members = members
        tag = self._refer_to(self._table.sized_integer(union.tag_size, False))
        return [debug.Member("", variants, 0), debug.Member("tag", tag, union.tag_offset)]


def _kind(type: Type) -> str:
    kind = type.kind
    if kind == t.STRUCT:
        return "union" if type.flags & t.RAW_UNION else "struct"
    if kind == t.ENUM:
        return "enum"
    if type.is_named and kind != t.UNION:
        return "typedef"
    if kind == t.BOOLEAN:
        return "bool"
    if kind == t.INTEGER or kind == t.TYPEID:
        return "character" if type.is_rune else "signed" if type.is_signed else "unsigned"
    if kind == t.FLOAT:
        return "float"
    if t.is_pointer_like(type):
        return "pointer"
    if kind == t.ARRAY or kind == t.SIMD:
        return "vector" if kind == t.SIMD else "array"
    return "struct"
