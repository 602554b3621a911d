"""A target's sizes and alignments, and the layout of records under gcc's or Microsoft's rules."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Field, Signature, Type
from tinsmith.base.errors import Error
from tinsmith.base.triples import Triple

_VERBATIM: Final = "\x01"  # starts a name that gets no prefix


def with_prefix(prefix: str, name: str) -> str:
    """Return what an object calls a symbol. Labels get no prefix."""
    if name.startswith(_VERBATIM):
        return name[1:]
    return name if name.startswith(".L") else prefix + name


def align_up(offset: int, align: int) -> int:
    return (offset + align - 1) & -align


@final
class FieldLayout:
    """Where a field is. A bit-field starts at bit `bit_offset` of the `span` bytes at `offset`.

    Those bytes hold nothing but bit-fields and padding, so a store may rewrite all of them.
    """

    def __init__(self, offset: int, bit_offset: int, span: int, align: int) -> None:
        self.offset = offset
        self.bit_offset = bit_offset
        self.span = span
        self.align = align


@final
class RecordLayout:
    def __init__(self, size: int, align: int, fields: list[FieldLayout]) -> None:
        self.size = size
        self.align = align
        self.fields = fields


@final
class Target:
    """What a frontend may need to know about the machine and system that it compiles for."""

    def __init__(
        self, triple: Triple, pointer_size: int, long_double: Type, va_list: Type, convention: str
    ) -> None:
        self.triple = triple
        self.pointer_size = pointer_size
        self.size_type = types.integer_type(pointer_size)
        self.register_type = self.size_type  # the widest integer that is computed on in one piece
        self.long_size = pointer_size
        self.wchar_size = 4
        self.wchar_is_signed = True
        self.char_is_signed = True
        self.padding_bits_align = False  # whether a bit-field without a name aligns its record
        self.bit_field_rules = "gcc"  # or "microsoft", for a record that does not say
        self.heeds_flexible_arrays = False  # whether calls tell `int a[]` from `int a[0]`
        self.max_scalar_align = types.MAX_ALIGN
        self.long_double = long_double
        self.va_list = va_list
        self._other_va_lists: dict[str, Type] = {}  # by convention
        self.convention = convention  # the other name of its C convention
        self.conventions = ["c", convention]  # all that a signature may name
        self.f80_size = 16
        self.word_aligned: tuple[Type, ...] = ()  # scalars that are wider, but aligned no further
        self.symbol_prefix = "_" if triple.format == "macho" else ""  # before a name, in objects
        self._layouts: dict[Type, RecordLayout] = {}

    def _convention_of(self, signature: Signature) -> str:
        """Return a signature's convention by its own name, which "c" is not."""
        return self.convention if signature.convention == "c" else signature.convention

    def va_list_of(self, convention: str) -> Type:
        """Return the type of the list that a function of some convention starts."""
        return self._other_va_lists.get(convention, self.va_list)

    def name_in_object(self, label: str) -> str:
        """Return the name to give a symbol that objects and assembly are to call `label`."""
        name = label.removeprefix(self.symbol_prefix)
        return (
            name if name and with_prefix(self.symbol_prefix, name) == label else _VERBATIM + label
        )

    def size_of(self, type: Type) -> int:
        if not type.is_aggregate:
            return self._scalar_size(type)
        count = 1
        while type.kind == types.ARRAY and type.element is not None:
            count *= type.count
            type = type.element
        return count * (self.layout(type).size if type.is_aggregate else self._scalar_size(type))

    def align_of(self, type: Type) -> int:
        type = innermost(type)
        if type.is_aggregate:
            return self.layout(type).align
        if self.word_aligned and type.plain() in self.word_aligned:
            return self.pointer_size
        return min(max(self._scalar_size(type), 1), self.max_scalar_align)

    def layout(self, record: Type) -> RecordLayout:
        known = self._layouts.get(record)
        if known is not None:
            return known
        if record.kind != types.RECORD:
            raise Error(f"layout: {record.name} is not a record")
        waiting = [record]
        while waiting:
            count = len(waiting)
            for field in waiting[-1].fields:
                inner = innermost(field.type)
                if inner.is_aggregate and inner not in self._layouts:
                    waiting.append(inner)
            if len(waiting) == count:
                ready = waiting.pop()
                rules = ready.bit_field_rules or self.bit_field_rules
                in_units = rules == "microsoft"
                layout = _lay_out_in_units(self, ready) if in_units else _lay_out(self, ready)
                _widen_spans(ready, layout)
                self._layouts[ready] = layout
        return self._layouts[record]

    def _scalar_size(self, type: Type) -> int:
        if type.kind == types.POINTER:
            return self.pointer_size
        if type.kind == types.VECTOR:
            return 1 << ((type.bits >> 3) - 1).bit_length()
        return self.f80_size if type is types.F80 else (type.bits + 7) >> 3


def innermost(type: Type) -> Type:
    """Return what an array of arrays is made of, or any other type itself."""
    while type.kind == types.ARRAY and type.element is not None:
        type = type.element
    return type


def _lay_out(target: Target, record: Type) -> RecordLayout:
    fields: list[FieldLayout] = []
    end = 0  # in bits, as are `start` and `width`
    record_align = max(record.align, 1)
    for field in record.fields:
        size = target.size_of(field.type)
        natural = field.type_align or target.align_of(field.type)
        align = _field_alignment(record, field, natural)
        start = 0 if record.is_union else end
        width = field.bits
        if width is None:
            width = size * 8
            start = align_up(start, align * 8)
            fields.append(FieldLayout(start >> 3, 0, size, align))
        else:
            start = _start_of_bits(target, record, field, start, size, natural)
            fields.append(_bits_at(start, width))
        if field.bits is None or (field.name and width):
            record_align = max(record_align, align)
        elif target.padding_bits_align:
            record_align = max(record_align, align if width else natural)
        end = max(end, start + width)
    return RecordLayout(align_up((end + 7) >> 3, record_align), record_align, fields)


def _lay_out_in_units(target: Target, record: Type) -> RecordLayout:
    """Bit-fields share a whole unit of their type, while they fit and their types are as wide.

    One of no width ends a unit, and is passed over if there is none.
    """
    fields: list[FieldLayout] = []
    end = unit = free = 0  # in bits: `free` are left of the open unit, which goes up to `end`
    record_align = max(record.align, 1)
    for field in record.fields:
        size, width = target.size_of(field.type), field.bits
        natural = field.type_align or target.align_of(field.type)
        is_packed = field.packed or record.is_packed
        most = record.pack or types.MAX_ALIGN
        by_type, asked = min(1 if is_packed else natural, most), min(field.align or 1, most)
        align, is_alike = max(by_type, asked), width is not None and unit == size * 8
        if record.is_union:
            fields.append(FieldLayout(0, 0, size, align) if width is None else _bits_at(0, width))
            end, align = max(end, size * 8 if width is None else width), 1 if width == 0 else align
        elif width and is_alike and width <= free:
            fields.append(_bits_at(end - free, width))
            free -= width
        else:
            if (end - free) % (
                asked * 8
            ):  # gcc looks where the bits end, not where their unit does
                end = align_up(end, asked * 8)
            if not is_alike and (unit or width != 0):
                end = align_up(end, by_type * 8)
            fields.append(
                FieldLayout(end >> 3, 0, size, align) if width is None else _bits_at(end, width)
            )
            if width == 0:
                align = min(max(natural, asked), most) if unit else 1
            end += 0 if width == 0 else size * 8
            unit, free = (size * 8, size * 8 - width) if width else (0, 0)
        record_align = max(record_align, 1 if width and is_packed else align)
    return RecordLayout(align_up((end + 7) >> 3, record_align), record_align, fields)


def _bits_at(start: int, width: int) -> FieldLayout:
    return FieldLayout(start >> 3, start & 7, ((start & 7) + width + 7) >> 3, 1)


def _field_alignment(record: Type, field: Field, natural: int) -> int:
    # Under `#pragma pack`, gcc lets even a packed bit-field align its record.
    packed = (field.packed or record.is_packed) and not (record.pack and field.bits is not None)
    align = max(1 if packed else natural, field.align)
    return min(align, record.pack) if record.pack else align


def _start_of_bits(
    target: Target, record: Type, field: Field, start: int, size: int, natural: int
) -> int:
    unit, width = natural * 8, field.bits or 0
    if width == 0:
        return align_up(start, max(natural, field.align) * 8)
    asked = min(field.align, record.pack or field.align) * 8 or 1
    is_clang = target.triple.system in ("macos", "wasi")
    aligned = start if is_clang and 0 < record.pack < field.align else align_up(start, asked)
    if field.packed or record.is_packed or record.pack:
        return aligned
    units_touched = ((start if is_clang else aligned) % unit + width + unit - 1) // unit
    return align_up(aligned, unit) if units_touched > size // natural else aligned


def _widen_spans(record: Type, layout: RecordLayout) -> None:
    """Let a bit-field of 3, 5, 6 or 7 bytes be reached with one access, where that is safe."""
    limit = layout.size
    for index in range(len(layout.fields) - 1, -1, -1):
        place = layout.fields[index]
        if not record.fields[index].bits:
            limit = limit if record.is_union else place.offset
            continue
        wide = 4 if place.span == 3 else 8 if 4 < place.span < 8 else place.span
        if place.offset + wide <= limit:
            place.span = wide
