"""Assignment, and the targets that are not plain memory.

The target is found first, then the value is evaluated, and then it is stored.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import final

from tinsmith import cg
from tinsmith.lang.odin.lowering import (
    assertions,
    bit_fields,
    maps,
    matrices,
    operators,
    places,
    soa,
    values,
)
from tinsmith.lang.odin.lowering.body import Body
from tinsmith.lang.odin.lowering.shapes import Item, as_value, part, shape
from tinsmith.lang.odin.tree import expressions as x
from tinsmith.lang.odin.tree import statements as s
from tinsmith.lang.odin.tree import types as t
from tinsmith.lang.odin.tree.expressions import Expression
from tinsmith.lang.odin.tree.types import Type


class Location:
    """Where a value is kept, with all that it takes to find it already evaluated."""

    def __init__(self, type: Type) -> None:
        self.type = type

    def read(self, b: Body) -> Item:
        to = b.temporary(self.type)
        self.read_into(b, to)
        return b.read(to, self.type)

    def read_into(self, b: Body, to: cg.Place) -> None:
        b.write(to, self.read(b), self.type)

    @abstractmethod
    def write(self, b: Body, item: Item) -> None: ...


@final
class _Memory(Location):
    def __init__(self, type: Type, place: cg.Place) -> None:
        super().__init__(type)
        self.place = place

    def read(self, b: Body) -> Item:
        return b.read(self.place, self.type)

    def write(self, b: Body, item: Item) -> None:
        b.write(self.place, item, self.type)


@final
class _MapEntry(Location):
    def __init__(self, b: Body, node: x.MapIndex) -> None:
        super().__init__(node.type)
        self.map = node.operand.type
        self.whole = values.place(b, node.operand)
        self.key = b.spill(values.held(b, node.key), node.key.type)

    def read_into(self, b: Body, to: cg.Place) -> None:
        found = maps.lookup(b, self.whole, self.map, self.key)
        assertions.read_if_found(b, found, False, self.type, to)

    def write(self, b: Body, item: Item) -> None:
        """The value is copied, since it may lie in the map, which moves as it grows."""
        maps.assign(b, self.whole, self.map, self.key, b.copy(item, self.type))


@final
class _SoaRow(Location):
    def __init__(self, b: Body, node: x.SoaElement) -> None:
        super().__init__(node.type)
        self.row: soa.Row = soa.locate(b, node)

    def read_into(self, b: Body, to: cg.Place) -> None:
        self.row.move(b, to, True)

    def write(self, b: Body, item: Item) -> None:
        self.row.move(b, b.spill(item, self.type), False)


@final
class _Swizzle(Location):
    def __init__(self, b: Body, node: x.Swizzle) -> None:
        super().__init__(node.type)
        self.whole = values.place(b, node.operand)
        self.indices = node.indices

    def read_into(self, b: Body, to: cg.Place) -> None:
        element = self.type.element
        for number, index in enumerate(self.indices):
            item = b.read(part(self.whole, index * element.size, element), element)
            b.write(part(to, number * element.size, element), item, element)

    def write(self, b: Body, item: Item) -> None:
        """An element that is named twice gets the first of its values."""
        source, element = b.copy(item, self.type), self.type.element
        for number, index in reversed(list(enumerate(self.indices))):
            one = b.read(part(source, number * element.size, element), element)
            b.write(part(self.whole, index * element.size, element), one, element)


@final
class _Bits(Location):
    def __init__(self, b: Body, node: x.BitField) -> None:
        super().__init__(node.type)
        self.whole = values.place(b, node.operand)
        self.container = node.operand.type
        self.field = node.field

    def read(self, b: Body) -> Item:
        return bit_fields.read(b, self.whole, self.container, self.field)

    def write(self, b: Body, item: Item) -> None:
        bit_fields.write(b, self.whole, self.container, self.field, as_value(item))


def locate(b: Body, node: Expression) -> Location:
    if isinstance(node, x.MapIndex):
        return _MapEntry(b, node)
    if isinstance(node, x.BitField):
        return _Bits(b, node)
    if isinstance(node, x.Swizzle):
        return _Swizzle(b, node)
    if isinstance(node, x.SoaElement) and node.column is None:
        return _SoaRow(b, node)
    return _Memory(node.type, values.place(b, node))


def assign(b: Body, node: s.Assign) -> None:
    target, given = node.target, node.value
    if not places.is_place(target):
        _indirectly(b, target, -1, given)
        return
    to = values.place(b, target)
    if _is_built_in_place(given):
        values.into(b, given, to)
    elif shape(target.type).is_scalar or not (_is_overlaid(target) or _is_overlaid(given)):
        b.write(to, values.value(b, given), target.type)
    else:
        b.write(to, values.held(b, given), target.type)


def _is_built_in_place(node: Expression) -> bool:
    """These read nothing after they write, so they need no copy, which could overflow the stack."""
    if not isinstance(node, x.Compound):
        return isinstance(node, (x.Zero, x.String, x.Slice))
    if node.mode == x.CONSTANT or not node.elements:
        return True
    first = node.elements[0]  # a scalar that is spread over all of an array
    type = first.value.type
    return first.count > 1 and first.count * type.size == node.type.size and shape(type).is_scalar


def _is_overlaid(node: Expression) -> bool:
    """Two places of one type can overlap in part only through a union or a pointer's cast."""
    while True:
        outer = places.container_of(node)
        if outer is None:
            break
        if outer.type.kind == t.STRUCT and outer.type.flags & t.RAW_UNION:
            return True
        node = outer
    return isinstance(node, x.Dereference) and not isinstance(node.pointer, x.LocalName)


def update(b: Body, node: s.Update) -> None:
    target = node.target
    if places.is_place(target):
        _store(b, locate(b, target), node.operator, values.value(b, node.value), node.value.type)
    else:
        _indirectly(b, target, node.operator, node.value)


def _store(b: Body, to: Location, operator: int, item: Item, type: Type) -> None:
    """Store an item of the given type, or what an operator makes of it. -1 is no operator."""
    if operator == x.MATRIX_MULTIPLY:
        item = matrices.product(b, to.read(b), to.type, item, type, to.type)
    elif operator >= 0:
        item = operators.binary(b, operator, to.read(b), item, to.type, type)
    to.write(b, item)


def _indirectly(b: Body, target: Expression, operator: int, given: Expression) -> None:
    """In `row[i].xy = v` the swizzle selects from a copy of `row[i]`, which is then put back."""
    wholes: list[Expression] = []
    whole = _copied_whole(target)
    while whole is not None:
        wholes.append(whole)
        whole = _copied_whole(whole)
    copies: list[tuple[Location, cg.Place]] = []
    while wholes:
        whole = wholes.pop()
        location = locate(b, whole)
        b.stand_ins[whole] = b.temporary(whole.type)
        copies.append((location, b.stand_ins[whole]))
        location.read_into(b, copies[-1][1])  # for the parts that the target's own checks read
    to = locate(b, target)
    b.stand_ins.clear()
    item = values.value(b, given)
    for location, copy in copies:
        location.read_into(b, copy)
    _store(b, to, operator, item, given.type)
    while copies:
        location, copy = copies.pop()
        location.write(b, b.read(copy, location.type))


def _copied_whole(node: Expression) -> Expression | None:
    """Return the nearest value that a target is a part of, if that is not in memory."""
    if isinstance(node, (x.BitField, x.Swizzle)):
        root = places.root_of(node.operand)
    else:
        root = places.root_of(node)
        if root is node:
            return None
    if isinstance(root, x.SoaElement):
        return root if root.column is None else None
    return root if isinstance(root, (x.MapIndex, x.Swizzle)) else None
