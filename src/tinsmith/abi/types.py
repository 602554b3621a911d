"""Types and signatures. They belong to no target: `Target` gives them sizes and layouts."""

from __future__ import annotations

from typing import Final, final

from tinsmith.base.errors import Error

VOID_KIND: Final = 0
INTEGER: Final = 1
POINTER: Final = 2
FLOAT: Final = 3
ARRAY: Final = 4
RECORD: Final = 5


@final
class Type:
    """A scalar, an array or a record. Scalars exist once each, and compare with `is`."""

    def __init__(self, kind: int, name: str, bits: int = 0) -> None:
        self.kind = kind
        self.name = name
        self.bits = bits  # 0 for a pointer, whose width is the target's
        self.is_aggregate = kind >= ARRAY
        # The types that no target handles in plain registers and instructions.
        self.is_exotic = bits > 64 or (kind == FLOAT and bits < 32)
        self.signless: Type | None = None  # for U8 and its kin: the type of their values
        self.precision = 0  # floats: significant bits, the leading one included
        self.exponent_bits = 0
        self.element: Type | None = None  # arrays, and records that are complex numbers
        self.count = 0
        self.fields: list[Field] = []
        self.is_union = False
        self.is_packed = False
        self.align = 0
        self.pack = 0

    @property
    def is_unsigned(self) -> bool:
        return self.signless is not None or self is I1

    def plain(self) -> Type:
        """Return the type that values of this type have: I8 for U8, and so on."""
        return self if self.signless is None else self.signless

    def __repr__(self) -> str:
        return self.name


@final
class Field:
    """A member of a record.

    `bits` makes it a bit-field, which is padding if it has no name. `align` raises its alignment,
    `packed` lowers it to one, and `type_align` stands in for the alignment of its type.
    """

    def __init__(
        self,
        name: str | None,
        type: Type,
        bits: int | None = None,
        align: int = 0,
        packed: bool = False,
        type_align: int = 0,
    ) -> None:
        if type is VOID:
            raise Error(f"Field: '{name}' cannot have type void")
        if bits is not None and not (type.kind == INTEGER and 0 <= bits <= type.bits):
            raise Error(f"Field: '{name}' cannot be {bits} bits of {type.name}")
        check_alignment("Field", align)
        check_alignment("Field", type_align)
        self.name = name or ""
        self.type = type
        self.bits = bits
        self.align = align
        self.packed = packed
        self.type_align = type_align


@final
class Signature:
    """What a function takes and returns.

    A call to a variadic function has a signature of its own, which lists every argument: those
    from `fixed_count` on are the extra ones.
    """

    def __init__(self, result: Type, params: list[Type], variadic: bool = False) -> None:
        for param in params:
            if param is VOID:
                raise Error("Signature: a parameter cannot have type void")
        self.result = result
        self.params = list(params)
        self.variadic = variadic
        self.fixed_count = len(params)

    def with_extra(self, extra: list[Type]) -> Signature:
        signature = Signature(self.result, self.params + extra, True)
        signature.fixed_count = self.fixed_count
        return signature

    def __repr__(self) -> str:
        names = [param.name for param in self.params]
        if self.variadic:
            names.insert(self.fixed_count, "...")
        return f"({', '.join(names)}) -> {self.result.name}"


def _unsigned(signless: Type) -> Type:
    type = Type(INTEGER, f"u{signless.bits}", signless.bits)
    type.signless = signless
    return type


def _float(bits: int, precision: int, exponent_bits: int) -> Type:
    type = Type(FLOAT, f"f{bits}", bits)
    type.precision = precision
    type.exponent_bits = exponent_bits
    return type


VOID: Final = Type(VOID_KIND, "void")
PTR: Final = Type(POINTER, "ptr")
I1: Final = Type(INTEGER, "i1", 1)
I8: Final = Type(INTEGER, "i8", 8)
I16: Final = Type(INTEGER, "i16", 16)
I32: Final = Type(INTEGER, "i32", 32)
I64: Final = Type(INTEGER, "i64", 64)
I128: Final = Type(INTEGER, "i128", 128)
U8: Final = _unsigned(I8)
U16: Final = _unsigned(I16)
U32: Final = _unsigned(I32)
U64: Final = _unsigned(I64)
U128: Final = _unsigned(I128)
F16: Final = _float(16, 11, 5)
F32: Final = _float(32, 24, 8)
F64: Final = _float(64, 53, 11)
F80: Final = _float(80, 64, 15)
F128: Final = _float(128, 113, 15)


def integer_type(size: int) -> Type:
    """Return the narrowest integer type of at least `size` bytes."""
    if size <= 2:
        return I8 if size <= 1 else I16
    return I32 if size <= 4 else I64 if size <= 8 else I128


def Array(element: Type, count: int) -> Type:
    """Return the type of `count` elements in a row."""
    if element is VOID or count < 0:
        raise Error(f"Array: there cannot be {count} elements of {element.name}")
    type = Type(ARRAY, f"[{count} x {_brief(element)}]")
    type.element = element
    type.count = count
    return type


def Record(
    fields: list[Field],
    union: bool = False,
    packed: bool = False,
    align: int = 0,
    pack: int = 0,
    name: str = "",
) -> Type:
    """Return a new type that is laid out as a C struct or union.

    `align` raises its alignment, and `pack` caps that of its fields, as `#pragma pack` does.
    """
    check_alignment("Record", align)
    check_alignment("Record", pack)
    type = Type(RECORD, name or ("union" if union else "record"))
    type.fields = list(fields)
    type.is_union = union
    type.is_packed = packed
    type.align = align
    type.pack = pack
    return type


def Complex(element: Type) -> Type:
    """Return a record of `real` and `imag` that is passed as C's complex types are."""
    type = Record([Field("real", element), Field("imag", element)], name=f"complex {element.name}")
    type.element = element
    return type


def check_alignment(operation: str, align: int) -> None:
    if align < 0 or align & (align - 1) or align > 1 << 28:
        raise Error(f"{operation}: the alignment {align} is not a power of two up to 2**28")


def _brief(type: Type) -> str:
    return type.name if len(type.name) < 60 else "..."
