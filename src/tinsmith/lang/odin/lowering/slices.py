"""The start and length of anything that has elements in a row, and slices of it."""

from __future__ import annotations

from tinsmith import cg
from tinsmith.lang.odin.lowering import checks, places, soa, values
from tinsmith.lang.odin.lowering.body import Body
from tinsmith.lang.odin.lowering.shapes import BYTES
from tinsmith.lang.odin.tree import expressions as x
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.types import Type


def first(b: Body, whole: cg.Place, type: Type) -> cg.Place:
    return whole if places.holds_elements(type) else b.f.deref(b.pointer(whole), BYTES)


def length(b: Body, whole: cg.Place, type: Type) -> cg.Value:
    kind = type.kind
    if kind == t.SLICE or kind == t.STRING or kind == t.DYNAMIC_ARRAY or kind == t.MAP:
        return b.word(whole, 1)
    if kind == t.FIXED_DYNAMIC_ARRAY:
        return b.word(whole.at(type.fields[1].offset, BYTES), 0)
    if kind == t.SOA_SLICE or kind == t.SOA_DYNAMIC_ARRAY:
        return b.word(whole, soa.column_count(type))
    if kind == t.MATRIX:
        return b.number(type.rows if type.flags & t.ROW_MAJOR else type.columns)
    return b.number(type.count)


def advanced(b: Body, node: x.Slice) -> cg.Value:
    """`pointer[low:]`, which is another multi-pointer."""
    pointer = values.scalar(b, node.operand)
    if node.low is None:
        return pointer
    return b.f.ptradd(pointer, values.scalar(b, node.low), node.type.element.size)


def slice_into(b: Body, node: x.Slice, to: cg.Place) -> None:
    """Nothing is stored until all is read, so `to` may be the operand."""
    f, container = b.f, node.operand.type
    if container.kind == t.MULTI_POINTER:
        whole = f.deref(values.scalar(b, node.operand), BYTES)
    elif places.holds_elements(container):
        whole = places.addressed(b, node.operand)
    else:
        whole = values.place(b, node.operand)
    low = b.number(0) if node.low is None else values.scalar(b, node.low)
    given = None if node.high is None else values.scalar(b, node.high)
    if container.kind == t.MULTI_POINTER:
        assert given is not None
        high, start = given, whole
        if node.is_checked:
            checks.ordered(b, node.position, low, high)
    else:
        count = length(b, whole, container)
        high = count if given is None else given
        if node.is_checked:
            checks.bounds(b, node.position, low, high, count)
        if t.is_soa(container):
            soa.slice_into(b, soa.Row(whole, container, low), f.sub(high, low), to)
            return
        start = first(b, whole, container)
    b.store_pair(to, f.address_of(b.element(start, low, container.element)), f.sub(high, low))
