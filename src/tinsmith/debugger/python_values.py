"""Values as Python's own, for `Debugger.evaluate`."""

from __future__ import annotations

from typing import Final

from tinsmith.debugger import odin_values, values
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.values import Value

_MAX_DEPTH: Final = 100  # since slices and maps can hold themselves
_MAX_ELEMENTS: Final = 1 << 20


def to_python(scope: Scope, value: Value, depth: int = 0) -> object:
    type = value.plain
    if type.kind in values.RECORDS or type.kind in values.ARRAYS:
        scope.inferior.check_interruption()
        if depth > _MAX_DEPTH:
            raise Problem(f"The value is nested more than {_MAX_DEPTH} deep.")
        return (_record if type.kind in values.RECORDS else _array)(scope, value, depth + 1)
    if type.kind == "complex":
        half = values.complex_part(type)
        return complex(value.part(half, 0).number(), value.part(half, half.size).number())
    if type is values.VOID:
        return None
    return value.number() != 0 if type.kind == "bool" else value.number()


def _array(scope: Scope, value: Value, depth: int) -> object:
    count = value.plain.count
    if count > _MAX_ELEMENTS:
        raise Problem(f"The array has more than {_MAX_ELEMENTS} elements.")
    value = Value.of_bytes(value.type, value.data())
    return [to_python(scope, value.element(index), depth) for index in range(count)]


def _record(scope: Scope, value: Value, depth: int) -> object:
    type = value.plain
    if type.size < 0:
        raise Problem("The type is incomplete.")
    if odin_values.is_slice(type):
        array = odin_values.elements(value, scope.inferior.read)
        if odin_values.is_string(type):
            return array.data().decode(errors="surrogateescape")
        return _array(scope, array, depth)
    if odin_values.is_map(type):
        return {
            _hashable(to_python(scope, key, depth)): to_python(scope, element, depth)
            for key, element in odin_values.entries(value, scope.inferior)
        }
    if odin_values.is_bit_set(type):
        names = odin_values.set_members(value)
        return {name if name.isidentifier() else int(name) for name in names}
    if scope.is_odin and odin_values.variants(type):
        variant = odin_values.held(value)
        return variant and to_python(scope, variant, depth)
    fields: dict[str, object] = {}
    for member in type.members:
        inner = to_python(scope, value.field(member), depth)
        fields |= inner if not member.name and isinstance(inner, dict) else {member.name: inner}
    return fields


def _hashable(key: object) -> object:
    if isinstance(key, (list, dict)):
        return tuple(map(_hashable, key.values() if isinstance(key, dict) else key))
    return frozenset(key) if isinstance(key, set) else key
