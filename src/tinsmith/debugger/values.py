"""Values in the program, and what their types say of them."""

from __future__ import annotations

import struct
from collections.abc import Callable
from typing import Final, Literal

from tinsmith.abi import types
from tinsmith.debugger.problems import Problem
from tinsmith.debuginfo.model import Member, Type
from tinsmith.ir.floats import Float

QUALIFIERS: Final = ("const", "volatile", "restrict", "atomic")
SIGNED: Final = ("signed", "signed_char", "character")
INTEGERS: Final = (*SIGNED, "unsigned", "unsigned_char", "bool", "enum")
RECORDS: Final = ("struct", "union")
TAGGED: Final = (*RECORDS, "enum")
ARRAYS: Final = ("array", "vector")

VOID: Final = Type("unsigned", "void", 1)  # as large as gcc's arithmetic has it
BOOL: Final = Type("bool", "_Bool", 1)
CHAR: Final = Type("signed_char", "char", 1)
INT: Final = Type("signed", "int", 4)
UNSIGNED: Final = Type("unsigned", "unsigned int", 4)
LONG: Final = Type("signed", "long", 8)
UNSIGNED_LONG: Final = Type("unsigned", "unsigned long", 8)
FLOAT: Final = Type("float", "float", 4)
DOUBLE: Final = Type("float", "double", 8)
LONG_DOUBLE: Final = Type("float", "long double", 16)
UNTYPED_INTEGER: Final = Type("signed", "untyped integer", 16)  # of Odin's literals
UNTYPED_FLOAT: Final = Type("float", "untyped float", 8)

_MAX_SIZE: Final = 1 << 24  # of a value that is read in one piece
_FLOAT_CODES: Final = {2: "e", 4: "f", 8: "d"}
_FORMATS: Final = {2: types.F16, 4: types.F32, 8: types.F64, 16: types.F128}

Read = Callable[[int, int], bytes]


def plain(type: Type | None) -> Type:
    """Return a type without its qualifiers and other names."""
    while type is not None and (type.kind == "typedef" or type.kind in QUALIFIERS):
        type = type.base
    return type or VOID


def pointer_to(type: Type | None) -> Type:
    return Type("pointer", base=type)


def array_of(type: Type | None, count: int) -> Type:
    return Type("array", base=type, count=count)


def complex_part(type: Type) -> Type:
    return Type("float", "long double" if "long double" in type.name else "", type.size // 2)


def size_of(type: Type | None) -> int:
    type = plain(type)
    if type.kind in ARRAYS:
        return max(type.count, 0) * size_of(type.base)
    return 8 if type.kind == "pointer" else 1 if type.kind == "function" else max(type.size, 0)


def is_signed(type: Type) -> bool:
    if type.kind == "enum":
        return is_signed(plain(type.base)) or any(member.value < 0 for member in type.members)
    return type.kind in SIGNED


def format_of(type: Type) -> types.Type:
    """Return the layout of a floating-point type."""
    return types.F80 if type.name == "long double" else _FORMATS[type.size]


class Value:
    """It is at `address` in what `read` reads, which is only done when needed.

    One that is not `in_memory` has bytes of its own. A bit-field has `bits`, from bit `shift` on.
    """

    def __init__(self, type: Type | None, read: Read, address: int, in_memory: bool = True) -> None:
        self.type = type or VOID
        self.plain = plain(type)
        self.read = read
        self.address = address
        self.in_memory = in_memory
        self.bits = self.shift = 0

    @staticmethod
    def of_bytes(type: Type | None, data: bytes) -> Value:
        return Value(type, lambda at, size: data[at : at + size].ljust(size, b"\0"), 0, False)

    @staticmethod
    def of(type: Type, number: int | Float) -> Value:
        """Convert a number as a cast does."""
        inner, size = plain(type), size_of(type)
        if inner.kind == "float":
            data = Float.of(format_of(inner), number).to_bytes()
        elif inner.kind == "bool":
            data = bytes([not number.is_zero if isinstance(number, Float) else number != 0])
        elif inner.kind in INTEGERS or inner.kind == "pointer":
            whole = number.truncate() if isinstance(number, Float) else number
            if whole is None:
                raise Problem("Cannot convert an infinity or a NaN to an integer.")
            data = (whole % (1 << 8 * size)).to_bytes(size, "little")
        else:
            raise Problem("Invalid cast.")
        return Value.of_bytes(type, data[::-1] if _is_big_endian(inner) else data)

    @property
    def is_text_literal(self) -> bool:
        return self.plain.kind == "array" and self.plain.base is CHAR

    def data(self) -> bytes:
        size = size_of(self.plain)
        if size > _MAX_SIZE:
            raise Problem(f"The value has {size} bytes, which is more than {_MAX_SIZE}.")
        if not self.bits:
            return self.read(self.address, size)
        field = self._storage() >> self.shift & (1 << self.bits) - 1
        if is_signed(self.plain) and field >> self.bits - 1:
            field += (1 << 8 * size) - (1 << self.bits)
        return field.to_bytes(size, "little")

    def bytes_to_store(self, new: Value) -> bytes:
        """Return what memory at `address` holds once this has a new value of its type."""
        if not self.bits:
            return new.data()
        mask = (1 << self.bits) - 1 << self.shift
        merged = self._storage() & ~mask | new.integer() << self.shift & mask
        return merged.to_bytes(self.shift + self.bits + 7 >> 3, "little")

    def _storage(self) -> int:
        return int.from_bytes(self.read(self.address, self.shift + self.bits + 7 >> 3), "little")

    def number(self) -> int | float:
        """An array or a function stands for its address."""
        type = self.plain
        if type.kind in ("array", "function") and self.in_memory:
            return self.address
        if type is VOID or type.kind not in (*INTEGERS, "pointer", "float"):
            raise Problem("Argument to arithmetic operation not a number or boolean.")
        data = self.data()[:: -1 if _is_big_endian(type) else 1]
        if type.kind != "float":
            return int.from_bytes(data, "little", signed=is_signed(type))
        if len(data) in _FLOAT_CODES:
            return float(struct.unpack(_FLOAT_CODES[len(data)], data)[0])
        return self.exact_float().to_float()

    def integer(self) -> int:
        number = self.number()
        if isinstance(number, float):
            raise Problem("Integer-only operation on floating point number.")
        return number

    def exact(self) -> int | Float:
        return self.exact_float() if self.plain.kind == "float" else self.integer()

    def exact_float(self) -> Float:
        format = format_of(self.plain)
        order: Literal["big", "little"] = "big" if _is_big_endian(self.plain) else "little"
        return Float(format, int.from_bytes(self.data()[: format.bits >> 3], order))

    def part(self, type: Type | None, offset: int) -> Value:
        return Value(type, self.read, self.address + offset, self.in_memory)

    def element(self, index: int) -> Value:
        return self.part(self.plain.base, index * size_of(self.plain.base))

    def field(self, member: Member) -> Value:
        value = self.part(member.type, member.value >> 3 if member.bits else member.value)
        value.bits, value.shift = member.bits, member.value & 7
        return value

    def member(self, name: str) -> Value | None:
        for member in self.plain.members if self.plain.kind in RECORDS else []:
            if member.name == name:
                return self.field(member)
            if not member.name and (found := self.field(member).member(name)):
                return found
        return None

    def snapshot(self) -> Value:
        """Return it with the bytes that it has now, whatever the program does later."""
        size, start, read = size_of(self.plain), self.address, self.read
        if self.bits or not self.in_memory or self.plain.kind == "function" or size > 1 << 16:
            return Value.of_bytes(self.type, self.data()) if self.bits else self
        kept = self.data()

        def read_kept(address: int, count: int) -> bytes:
            at = address - start
            return kept[at : at + count] if 0 <= at <= size - count else read(address, count)

        return Value(self.type, read_kept, start)


class Untyped(Value):
    """It has no value until it is given a type. Until then, any use is met with the `advice`."""

    def __init__(self, advice: str, as_type: Callable[[Type], Value], address: int = 0) -> None:
        def refuse(address: int, size: int) -> bytes:
            raise Problem(advice)

        super().__init__(Type("unsigned", "<unknown type>", 1), refuse, address, address != 0)
        self.advice = advice
        self.as_type = as_type

    def snapshot(self) -> Value:
        raise Problem(self.advice)


NIL: Final = Value.of_bytes(pointer_to(None), b"")


def _is_big_endian(type: Type) -> bool:
    return type.name.endswith("be") and type.name[1:-2].isdigit()  # as Odin's u32be
