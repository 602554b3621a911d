"""The rare values and the wrong ones.

Generated code converts the common values itself, and hands any other to the `Site` where it is
wanted. That returns it in a plain form, or raises the error that says what is wrong with it.
"""

from __future__ import annotations

import operator
import struct
import sys
from typing import Any, Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Param, Type
from tinsmith.loader import host, shapes
from tinsmith.loader.functions import Function

_NATIVE_ORDER: Final = "@=^<" if sys.byteorder == "little" else "@=^>!"


@final
class Subject:
    """How messages speak of a value: the words around the name of a function or variable."""

    def __init__(self, before: str, after: str, outlives_call: bool = False) -> None:
        self.before = before
        self.after = after
        self.outlives_call = outlives_call  # so nothing would keep a buffer alive

    def part(self, words: str) -> Subject:
        return Subject(self.before, f"{self.after}, {words}", self.outlives_call)


class _Refusal(Exception):
    """Its arguments are the class of the error, and the words that follow the subject."""


@final
class Site:
    """A place that wants a value of a type. `bits` is an integer's width, as in a bit-field."""

    def __init__(self, subject: Subject, type: Type, size: int, bits: int = 0) -> None:
        self.subject = subject
        self.type = type
        self.size = size
        self.bits = bits or type.bits
        self.elements: shapes.Elements | None = None
        self.promises: Param | None = None

    def __call__(self, owner: Function | str, value: object, kept: list[object]) -> object:
        """Return a tuple of the parts, or the bytes of a scalar or union. A float is a double.

        The result goes into `kept`, with whatever has to live while native code uses the value.
        """
        try:
            kept.append(_adapt(self, value, kept))
        except _Refusal as refusal:
            kind, problem = refusal.args
            name = owner if isinstance(owner, str) else owner.__name__
            raise kind(f"{self.subject.before}{name}{self.subject.after} {problem}") from None
        return kept[-1]

    def limits(self) -> tuple[int, int]:
        """Return the least and the greatest integer that fit."""
        if shapes.is_boolean(self.type):
            return 0, 1
        if self.type.is_unsigned:
            return 0, (1 << self.bits) - 1
        return -1 << self.bits - 1, (1 << self.bits - 1) - 1

    def count(self) -> int:
        """Return how many items the tuple has."""
        type = self.type
        return type.count if shapes.is_sequence(type) else len(shapes.members_of(type))

    def needs_writable(self) -> bool:
        """A plain PTR does not say whether it is written through, so it is taken on trust."""
        promises = self.promises
        if promises is not None and (promises.readonly or promises.writeonly):
            return not promises.readonly
        return self.type.element is not None and not self.type.is_readonly

    def is_demanding(self) -> bool:
        """Say whether a pointer asks for more than generated code checks."""
        p = self.promises
        return p is not None and bool(p.nonnull or p.align or p.dereferenceable)


def _adapt(site: Site, value: Any, kept: list[object]) -> object:
    type = site.type
    if type.kind == types.INTEGER:
        number = _integer(value, *site.limits(), type.name, "an integer")
        return number.to_bytes(site.size, sys.byteorder, signed=number < 0)
    if type.kind == types.FLOAT:
        return struct.pack("d", _number(value, float))
    if type.kind == types.POINTER:
        return _pointer(site, value, kept).to_bytes(site.size, sys.byteorder)
    if type.is_union:
        if not isinstance(value, (bytes, bytearray)) or len(value) != site.size:
            raise _expected(f"the {site.size} bytes of the union", value)
        return bytes(value)
    if shapes.is_complex(type) and not isinstance(value, (tuple, list)):
        both = _number(value, complex)
        return both.real, both.imag
    return _parts(site, value)


def _expected(what: str, value: object) -> _Refusal:
    return _Refusal(TypeError, f"must be {what}, not {type(value).__name__}")


def _integer(value: Any, least: int, greatest: int, name: str, expected: str) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise _expected(expected, value) from None
    if not least <= number <= greatest:
        shown = str(number) if number.bit_length() < 256 else "it"
        problem = f"is out of range for {name}: {shown} is not from {least} to {greatest}"
        raise _Refusal(OverflowError, problem)
    return number


def _number(value: Any, kind: Any) -> Any:
    try:
        if not isinstance(value, (str, bytes, bytearray, memoryview)):  # which would be parsed
            return kind(value)
    except TypeError:
        pass
    except OverflowError:
        raise _Refusal(OverflowError, "is too large for a float") from None
    raise _expected("a real number" if kind is float else "a number", value)


def _parts(site: Site, value: Any) -> tuple[object, ...]:
    type, count = site.type, site.count()
    is_sequence = shapes.is_sequence(type)
    if is_sequence and shapes.item_of(type).bits == 8 and isinstance(value, (bytes, bytearray)):
        padded = memoryview(value.ljust(count, b"\0"))
        value = padded if shapes.item_of(type).is_unsigned else padded.cast("b")
    if isinstance(value, memoryview) or getattr(value, "ndim", None) == 0:
        value = value.tolist()
    is_array = is_sequence and hasattr(value, "__getitem__") and hasattr(value, "__len__")
    if isinstance(value, (str, dict)) or not (is_array or isinstance(value, (tuple, list))):
        raise _expected(f"a tuple of {count} for {type.name}", value)
    parts = tuple(value)
    if len(parts) != count:
        raise _Refusal(TypeError, f"must have {count} items for {type.name}, not {len(parts)}")
    return parts


def _pointer(site: Site, value: Any, kept: list[object]) -> int:
    address = _address(site, value, kept)
    promises = site.promises
    if promises is not None:
        if not address and (promises.nonnull or promises.dereferenceable):
            raise _Refusal(TypeError, "must not be null")
        if promises.align and address % promises.align:
            raise _Refusal(TypeError, f"must be aligned to {promises.align} bytes")
    return address


def _address(site: Site, value: Any, kept: list[object]) -> int:
    if value is None:
        return 0
    if isinstance(value, Function):
        kept.append(value._pin())
        return value.address
    address = host.foreign_pointer(value)
    if address is not None:
        kept.append(value)
        return address
    expected = "a buffer, an address, a native function or None"
    if isinstance(value, (bool, str, float)):
        raise _expected(expected, value)
    view = _view(value)
    if view is None and callable(value) and not hasattr(value, "__index__"):
        advice = "a Python callable goes in symbols={...}, or through ctypes.CFUNCTYPE"
        raise _Refusal(TypeError, f"must be {expected}: {advice}")
    # NumPy's integers are buffers too.
    if view is None or (not view.ndim and view.readonly and hasattr(value, "__index__")):
        return _integer(value, 0, (1 << 8 * site.size) - 1, "an address", expected)
    if site.subject.outlives_call:
        raise _expected("an address, a native function or None", value)
    _check_buffer(site, view)
    kept.append(view)
    return host.address_of_buffer(view)


def _view(value: Any) -> memoryview | None:
    try:
        return memoryview(value)
    except TypeError:
        return None
    except (ValueError, BufferError) as failure:
        raise _Refusal(TypeError, f"does not give its buffer: {failure}") from None


def _check_buffer(site: Site, view: memoryview) -> None:
    name = site.type.name
    if not view.contiguous:
        raise _Refusal(TypeError, "must be a contiguous buffer")
    if view.readonly and site.needs_writable():
        raise _Refusal(TypeError, f"must be a writable buffer, since {name} is not const")
    least = 0 if site.promises is None else site.promises.dereferenceable
    elements = site.elements
    if elements is not None:
        if not _holds(view, elements):
            found = f"format '{view.format}' and {view.itemsize} bytes each"
            raise _Refusal(TypeError, f"must be a buffer for {name}, not of items with {found}")
        least = max(least, elements.record_size if view.nbytes else 0)
    if view.nbytes < least:
        raise _Refusal(TypeError, f"must have at least {least} bytes, not {view.nbytes}")


def _holds(view: memoryview, elements: shapes.Elements) -> bool:
    format = view.format.lstrip(_NATIVE_ORDER).lstrip("0123456789")
    size = 1 if format == "s" else view.itemsize
    if size == elements.size and format.startswith(elements.formats):
        return True
    is_record = format.startswith("T{") or format == "B"  # ctypes gives a union the format "B"
    return bool(elements.record_size) and is_record and size in (1, elements.record_size)
