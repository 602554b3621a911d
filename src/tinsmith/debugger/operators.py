"""The operators that reach into values, convert them and change them."""

from __future__ import annotations

from typing import Final

from tinsmith.debugger import arithmetic, calls, odin_values, values
from tinsmith.debugger.inferior import Inferior
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.scopes import Scope
from tinsmith.debugger.values import INT, LONG, Untyped, Value, plain, pointer_to, size_of
from tinsmith.debuginfo.model import Type

_UNDECLARED: Final = Type("function")  # of a function that has no debug information
_UNDECLARED.is_prototyped = False


def symbol_value(inferior: Inferior, name: str) -> Value:
    """Return what has a name, but no debug information."""
    symbol = inferior.symbol_named(name)
    if symbol is None:
        raise Problem(f'No symbol "{name}" in current context.')
    address = calls.address_of(inferior, symbol)
    if symbol.is_code:
        return Value(_UNDECLARED, inferior.read, address)
    advice = f"'{name}' has unknown type; cast it to its declared type"
    return Untyped(advice, lambda type: Value(type, inferior.read, address), address)


def unary(scope: Scope, name: str, value: Value) -> Value:
    if name == "*":
        return dereference(scope, value)
    if name != "&":
        return arithmetic.unary(scope, name, value)
    if not value.in_memory or value.bits:
        raise Problem("Attempt to take address of value not located in memory.")
    return Value.of(pointer_to(value.type), value.address)


def size(type: Type) -> Value:
    if plain(type).kind in values.RECORDS and plain(type).size < 0:
        raise Problem("The type is incomplete, and has no size.")
    return Value.of(values.UNSIGNED_LONG, size_of(type))


def dereference(scope: Scope, value: Value) -> Value:
    type, read = value.plain, scope.inferior.read
    if type.kind in ("array", "function"):
        return value.element(0) if type.kind == "array" else value
    if type.kind == "pointer" and plain(type.base) is values.VOID:
        raise Problem("Attempt to dereference a generic pointer.")
    if type.kind == "pointer":
        return Value(type.base, read, value.integer())
    if type.kind not in values.INTEGERS:
        raise Problem("Attempt to take contents of a non-pointer value.")
    return Value(INT, read, value.integer())


def member(scope: Scope, value: Value, name: str) -> Value:
    """As in gdb, and in Odin, `.` goes through a pointer too."""
    if value.plain.kind == "pointer" or (value.plain.kind == "array" and not scope.is_odin):
        value = dereference(scope, value)
    found = value.member(name) or (odin_values.implied(value, name) if scope.is_odin else None)
    if found is not None:
        return found
    if value.plain.kind in values.RECORDS:
        raise Problem(f"There is no member named {name}.")
    raise Problem("Attempt to extract a component of a value that is not a structure.")


def index(scope: Scope, value: Value, at: Value) -> Value:
    if scope.is_odin:
        value = _container(scope, value)
        if odin_values.is_map(value.plain):
            return _look_up(scope, value, at)
        if odin_values.is_enumerated_array(value.plain):
            return member(scope, value, odin_values.enumerator_name(at))
    if odin_values.is_slice(value.plain):
        return odin_values.checked(odin_values.elements(value, scope.inferior.read), at)
    if value.plain.kind in values.ARRAYS:
        is_checked = scope.is_odin or not value.in_memory
        return odin_values.checked(value, at) if is_checked else value.element(at.integer())
    if value.plain.kind != "pointer":
        raise Problem("cannot subscript something that is not an array or a pointer")
    return dereference(scope, arithmetic.binary(scope, "+", value, at))


def _container(scope: Scope, value: Value) -> Value:
    """Odin indexes through a pointer."""
    target = plain(value.plain.base)
    is_container = target.kind == "array" or target.name.startswith(("[", "map["))
    return dereference(scope, value) if value.plain.kind == "pointer" and is_container else value


def _look_up(scope: Scope, map_: Value, wanted: Value) -> Value:
    for key, value in odin_values.entries(map_, scope.inferior):
        if arithmetic.binary(scope, "==", key, wanted).number():
            return value
    raise Problem("The map has no such key.")


def slice_(scope: Scope, value: Value, first: Value, end: Value | None) -> Value:
    value, start = _container(scope, value), first.integer()
    if odin_values.is_slice(value.plain):
        array = odin_values.elements(value, scope.inferior.read)
    elif value.plain.kind == "pointer" and end is not None:
        type = values.array_of(value.plain.base, end.integer())
        array = Value(type, scope.inferior.read, value.integer())
    elif value.plain.kind == "array":
        array = value
    else:
        raise Problem("The value cannot be sliced.")
    stop = array.plain.count if end is None else end.integer()
    if not 0 <= start <= stop <= array.plain.count:
        raise Problem(f"Slice {start}:{stop} is out of range 0..<{array.plain.count}.")
    element = array.element(start)
    if odin_values.is_string(value.plain):
        return odin_values.string_at(value.type, element.address, stop - start)
    return element.part(values.array_of(element.type, stop - start), 0)


def repeat(value: Value, count: Value) -> Value:
    if not value.in_memory or value.bits or count.integer() <= 0:
        raise Problem("Only a value in memory can be repeated with '@', and at least once.")
    return value.part(values.array_of(value.type, count.integer()), 0)


def cast(type: Type | None, value: Value) -> Value:
    kind = plain(type).kind
    if isinstance(value, Untyped):
        return value.as_type(type or values.VOID)
    if kind in (*values.RECORDS, *values.ARRAYS, "complex"):
        if size_of(type) != size_of(value.type):
            raise Problem("Invalid cast.")
        return value.part(type, 0)
    if plain(type) is values.VOID:
        return Value.of_bytes(None, b"")
    return Value.of(type or values.VOID, value.exact())


def assign(scope: Scope, target: Value, value: Value) -> None:
    inferior = scope.inferior
    if isinstance(target, Untyped):
        raise Problem(target.advice)
    if target.read != inferior.read:  # it was computed, or is a copy such as `$1`
        raise Problem("Left operand of assignment is not an lvalue.")
    inferior.write(target.address, target.bytes_to_store(_converted(inferior, target.type, value)))


def _converted(inferior: Inferior, type: Type | None, value: Value) -> Value:
    """Do what an assignment does, which is less than a cast."""
    wanted = plain(type)
    if isinstance(value, Untyped) and not isinstance(value, odin_values.Selector):
        raise Problem(value.advice)  # the type that it is wanted as says nothing of the one it has
    if value.is_text_literal and wanted.kind == "array":
        if size_of(value.type) - 1 > size_of(type):
            raise Problem("Too many array elements")
        return Value.of_bytes(type, value.data())
    if value.is_text_literal and (wanted.kind == "pointer" or odin_values.is_string(wanted)):
        address = calls.allocate(inferior, value.data())
        if wanted.kind == "pointer":
            return Value.of(type or wanted, address)
        return odin_values.string_at(type, address, size_of(value.type) - 1)
    is_aggregate = wanted.kind in (*values.RECORDS, *values.ARRAYS, "complex")
    if is_aggregate and _outline(wanted) != _outline(value.plain):
        raise Problem("Invalid cast.")
    return cast(type, value)


def _outline(whole: Type | None) -> object:
    """Each file has its own copy of a type, so they are told apart by their names and parts."""
    type = plain(whole)
    if type.kind in values.ARRAYS:
        return type.kind, type.count, _outline(type.base)
    unnamed = [] if type.name else type.members
    return type.kind, type.name, [(member.name, _outline(member.type)) for member in unnamed]


def call(scope: Scope, function: Value, arguments: list[Value]) -> Value:
    inferior = scope.inferior
    type = plain(function.plain.base) if function.plain.kind == "pointer" else function.plain
    if type.kind != "function":
        raise Problem("Only a function can be called.")
    address = function.integer()
    callee = inferior.program.function_at(address)
    if callee.is_odin if callee else scope.is_odin and type is not _UNDECLARED:
        raise Problem("Calling Odin's procedures is not supported.")
    if type is _UNDECLARED:
        advice = "The function has unknown return type; cast the call to its declared return type"
        return Untyped(
            advice, lambda result: _call_undeclared(inferior, address, arguments, result)
        )
    declared = [parameter.type for parameter in type.members]
    if len(arguments) < len(declared):
        raise Problem("Too few arguments in function call.")
    if len(arguments) > len(declared) and type.is_prototyped and not type.is_variadic:
        raise Problem("Too many arguments in function call.")
    declared += [_passed_as(argument) for argument in arguments[len(declared) :]]
    given = [_converted(inferior, *pair) for pair in zip(declared, arguments, strict=True)]
    if not type.is_prototyped:  # even where its definition names the types
        given = [cast(_passed_as(argument), argument) for argument in given]
    return calls.call(inferior, address, given, type.base)


def _call_undeclared(
    inferior: Inferior, address: int, arguments: list[Value], result: Type
) -> Value:
    """`sqrtf` takes a `float` as it is, and `sqrt` as a `double`. Only the result tells which."""
    given = []
    for argument in arguments:
        type = _passed_as(argument)
        if argument.plain.kind == "float" and argument.plain.size < type.size:
            if plain(result).kind != "float":
                raise Problem(
                    "The function may take a float or a double; cast the argument to double, "
                    "or the function to its declared type"
                )
            type = result if size_of(result) < type.size else type
        given.append(_converted(inferior, type, argument))
    return calls.call(inferior, address, given, result)


def _passed_as(argument: Value) -> Type:
    """Return the type that an argument has if no parameter gives it one."""
    type = argument.plain
    if type.kind in ("array", "function"):
        return pointer_to(None)
    if type is values.UNTYPED_INTEGER:
        return LONG
    return values.DOUBLE if type.kind == "float" and type.size < 8 else type
