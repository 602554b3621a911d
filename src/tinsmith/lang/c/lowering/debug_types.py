"""Describes C's types to a debugger."""

from __future__ import annotations

from typing import Final, final

from tinsmith import cg
from tinsmith.cg import debug
from tinsmith.lang.c.tree import types
from tinsmith.lang.c.tree.entities import Local
from tinsmith.lang.c.tree.types import Type

_QUALIFIERS: Final = [
    (types.ATOMIC, "atomic"),
    (types.RESTRICT, "restrict"),
    (types.VOLATILE, "volatile"),
    (types.CONST, "const"),
]


@final
class DebugTypes:
    """What a tag or a typedef stands for is filled in later, since such chains have no bound."""

    def __init__(self, info: debug.Info) -> None:
        self.own_locals: set[Local] = set()  # only these can give an array its length
        self._info = info
        self._f: cg.FunctionBuilder | None = None
        self._known: dict[object, debug.Type | None] = {}
        self._local: dict[object, debug.Type | None] = {}  # with the function's lengths in them
        self._unfilled: list[tuple[debug.Type, Type]] = []
        self._incomplete: list[tuple[debug.Type, Type]] = []

    def start_function(self, f: cg.FunctionBuilder | None) -> None:
        self._f = f
        self._local.clear()
        self.own_locals.clear()

    def describe(self, type: Type) -> debug.Type | None:
        result = self._refer_to(type)
        self._fill_all()
        return result

    def finish(self) -> None:
        self._unfilled, self._incomplete = self._incomplete, []
        self._fill_all()

    def _refer_to(self, type: Type) -> debug.Type | None:
        known = self._local if type.is_variably_modified else self._known
        if type in known:
            return known[type]
        meaning = type.aliased if type.alias else None
        qualifiers = 0 if type.kind == types.ARRAY else type.qualifiers
        if meaning is not None:
            key = type.alias, meaning
            result = known.get(key)
            if result is None:
                result = known[key] = debug.Type(
                    "typedef", type.alias, position=type.alias_position
                )
                self._unfilled.append((result, meaning))
            qualifiers &= ~meaning.qualifiers
        elif type.plain is type or type.kind == types.ARRAY:
            result = self._plain(type)
        else:
            result = self._refer_to(type.plain)
        for bit, kind in _QUALIFIERS:
            if qualifiers & bit:
                result = self._derived(kind, result)
        known[type] = result
        return result

    def _derived(self, kind: str, base: debug.Type | None, count: int = -1) -> debug.Type:
        key = kind, base, count
        result = self._known.get(key)
        if result is None:
            result = self._known[key] = debug.Type(kind, base=base, count=count)
        return result

    def _plain(self, type: Type) -> debug.Type | None:
        kind, tag, bound = type.kind, type.tag, type.bound
        if tag is not None:
            name = "" if tag.name is None else tag.name.text
            tagged = debug.Type(tag.keyword, name, position=tag.position)
            self._unfilled.append((tagged, type))
            return tagged
        if kind == types.POINTER:
            return self._derived("pointer", self._refer_to(type.base))
        if bound is not None and bound in self.own_locals and bound.place is not None and self._f:
            return self._info.variable_array(self._f, self._refer_to(type.base), bound.place)
        if kind == types.ARRAY or kind == types.VECTOR:
            element = self._refer_to(type.base)
            return self._derived("array" if kind == types.ARRAY else "vector", element, type.length)
        if kind == types.FUNCTION:
            prototype = type.parameters()
            function = debug.Type("function", base=self._refer_to(type.base))
            function.members = [debug.Member("", self._refer_to(t)) for t in prototype.types]
            function.is_variadic = prototype.is_variadic
            function.is_prototyped = prototype.is_declared
            return function
        if kind == types.VOID or kind == types.INVALID:
            return None
        return debug.Type(_encoding(type), _name(type), type.size)

    def _fill_all(self) -> None:
        while self._unfilled:
            described, type = self._unfilled.pop()
            tag = type.tag
            if described.kind == "typedef" or tag is None:
                described.base = self._refer_to(type)
            elif type.size < 0:
                self._incomplete.append((described, type))
            elif described.kind == "enum":
                described.size, described.base = type.size, self._refer_to(type.base)
                described.members = [debug.Member(n.text, None, v) for n, v in tag.enumerators]
            else:
                described.size = type.size
                described.members = [self._member(m) for m in tag.members if not m.is_padding()]

    def _member(self, member: types.Member) -> debug.Member:
        name, bits = "" if member.name is None else member.name.text, max(member.bits, 0)
        offset = 8 * member.offset + member.bit_offset if bits else member.offset
        return debug.Member(name, self._refer_to(member.declared), offset, bits)


def _encoding(type: Type) -> str:
    if type.kind == types.INTEGER:
        return ("signed" if type.is_signed else "unsigned") + ("_char" if type.size == 1 else "")
    if type.kind == types.BOOL or type.kind == types.FLOATING:
        return "bool" if type.kind == types.BOOL else "float"
    return "complex" if type.kind == types.COMPLEX else "unsigned"


def _name(type: Type) -> str:
    """gdb finds the type of a complex number's parts from this spelling."""
    return "complex " + type.base.name if type.kind == types.COMPLEX else type.name
