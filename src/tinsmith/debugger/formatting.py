"""Values as text, in gdb's style. Odin's slices, maps and unions show what they hold."""

from __future__ import annotations

import decimal
import itertools
from typing import Final

from tinsmith.debugger import odin_values, quoting, values
from tinsmith.debugger.inferior import Inferior
from tinsmith.debugger.problems import Problem, Unreadable
from tinsmith.debugger.quoting import REPEATS
from tinsmith.debugger.type_text import type_name
from tinsmith.debugger.values import Value, plain, size_of
from tinsmith.debuginfo.model import Type

LETTERS: Final = "xduotcazfs"  # of the formats
MOST_ELEMENTS: Final = 1 << 20  # that a style can ask for
_PARTS_PER_ELEMENT: Final = 25  # a whole value has so many times the parts that one array may
_MAX_DEPTH: Final = 20
_MAX_SCANNED: Final = 1 << 20  # bytes of an array, in search of the end of a run
_CHARACTERS: Final = ("signed_char", "unsigned_char")
_WIDE_PREFIXES: Final = {"wchar_t": "L", "char16_t": "u", "char32_t": "U"}
_DIGITS: Final = {16: 5, 32: 9, 64: 17, 80: 21, 128: 36}  # that tell apart the floats of a width


class Style:
    """What `set print` changes."""

    def __init__(self) -> None:
        self.is_pretty = False
        self.elements = 200


class Formatter:
    """Shows one value. `letter` is that of a format such as /x, or nothing."""

    def __init__(self, inferior: Inferior, style: Style, letter: str, is_odin: bool) -> None:
        self._inferior = inferior
        self._style = style
        self._letter = "" if letter == "s" else letter
        self._is_odin = is_odin
        self._parts_left = _PARTS_PER_ELEMENT * max(style.elements, 200)

    def whole(self, value: Value) -> str:
        """As `print` shows it: a pointer comes with its type."""
        type, name = value.plain, type_name(value.type, self._is_odin)
        if type.kind == "function":
            return f"{{{name}}} {value.address:#x}{self._inferior.label(value.address)}"
        if type.kind not in values.ARRAYS and type.kind not in values.RECORDS:
            value.data()  # one that cannot be read is an error, rather than a part of the text
        is_text = plain(type.base).name == "char" or _wide_prefix(type.base)
        if type.kind == "pointer" and not self._letter and (value.type.name or not is_text):
            return f"({name}) {self.part(value)}"
        return self.part(value)

    def brief(self, value: Value) -> str:
        """As a frame shows its arguments."""
        is_large = value.plain.kind in values.RECORDS or value.plain.kind in values.ARRAYS
        return "..." if is_large and not odin_values.is_string(value.plain) else self.part(value)

    def part(self, value: Value, depth: int = 0) -> str:
        type = value.plain
        self._parts_left -= 1
        self._inferior.check_interruption()
        try:
            if type.kind in values.RECORDS or type.kind in values.ARRAYS:
                if depth >= _MAX_DEPTH or self._parts_left < 0:
                    return "{...}"
                show = self._record if type.kind in values.RECORDS else self._array
                return show(value, depth + 1)
            if type.kind == "complex":
                half = values.complex_part(type)
                real, imaginary = (self.part(value.part(half, at)) for at in (0, half.size))
                return f"{real} + {imaginary}i"
            if type is values.VOID:
                return "void"
            return self._formatted(value) if self._letter else self._scalar(value)
        except Problem as failure:
            self._inferior.check_interruption()
            return f"<error: {failure}>"

    def c_string(self, address: int, width: int = 1) -> tuple[str, int]:
        """Return the text, and the number of bytes that it stands for."""
        units, limit, problem = [], self._style.elements, ""
        try:
            for unit in self._inferior.characters(address, width, limit):
                units.append(unit)
        except Unreadable as failure:
            problem = f"<error: {failure}>"
        has_more = len(units) == limit
        text = quoting.string(quoting.decoded(b"".join(units), width), limit, has_more)
        size = width * (len(units) + (not has_more and not problem))
        return (text if units or not problem else "") + problem, size

    def _scalar(self, value: Value) -> str:
        type, number = value.plain, value.number()
        if isinstance(number, float):
            return _float(value)
        if type.kind == "pointer":
            text, prefix = f"{number:#x}{self._inferior.label(number)}", _wide_prefix(type.base)
            if number and (prefix or plain(type.base).kind in _CHARACTERS):
                return f"{text} {prefix}{self.c_string(number, size_of(type.base))[0]}"
            return text
        if type.kind == "bool" and number in (0, 1):
            return "true" if number else "false"
        if type.kind == "enum":
            return _enumerator(type, number, not self._is_odin)
        prefix = _wide_prefix(value.type)
        if (prefix or type.kind == "character") and 0 <= number < 0x110000:
            return f"{number} {prefix}" + quoting.quoted(chr(number), "'")
        return quoting.character(number) if type.kind in _CHARACTERS else str(number)

    def _formatted(self, value: Value) -> str:
        letter, number, bits = self._letter, value.number(), 8 * size_of(value.plain)
        if letter == "f":
            return _float(value) if isinstance(number, float) else str(number)
        if letter == "c":
            number = Value.of(values.LONG, value.exact()).integer()
            return quoting.character(number if bits == 8 else (number + 128) % 256 - 128)
        unsigned = (value.exact_float().bits if isinstance(number, float) else number) % (1 << bits)
        if letter == "d":
            return str(unsigned - (unsigned >> bits - 1 << bits))
        if letter == "o":
            return f"0{unsigned:o}" if unsigned else "0"
        text = format(unsigned, {"u": "d", "t": "b", "z": f"#0{bits // 4 + 2}x"}.get(letter, "#x"))
        return text + self._inferior.label(unsigned) if letter == "a" else text

    def _record(self, value: Value, depth: int) -> str:
        type, limit = value.plain, self._style.elements
        if type.size < 0:
            return "<incomplete type>"
        if odin_values.is_slice(type):
            array = odin_values.elements(value, self._inferior.read)
            if not odin_values.is_string(type) or self._letter:
                return self._array(array, depth) if array.plain.count else "{}"
            data = array.read(array.address, min(array.plain.count, limit))
            return quoting.quoted(quoting.decoded(data), '"') + "..." * (array.plain.count > limit)
        if odin_values.is_map(type):
            entries = list(itertools.islice(odin_values.entries(value, self._inferior), limit + 1))
            parts = [f"[{self.part(k, depth)}] = {self.part(v, depth)}" for k, v in entries[:limit]]
            return self._braced(parts + ["..."] * (len(entries) > limit))
        if odin_values.is_bit_set(type):
            return f"{{{', '.join(odin_values.set_members(value))}}}"
        if self._is_odin and odin_values.variants(type):
            return self._union(value, depth)
        return self._braced(
            [
                (f"{member.name} = " if member.name else "") + self.part(value.field(member), depth)
                for member in type.members
            ]
        )

    def _braced(self, parts: list[str]) -> str:
        if not self._style.is_pretty or not parts:
            return f"{{{', '.join(parts)}}}"
        return "{" + ("\n" + ",\n".join(parts)).replace("\n", "\n  ") + "\n}"

    def _union(self, value: Value, depth: int) -> str:
        variant = odin_values.held(value)
        if variant is None:
            return "nil"
        text, name = self.part(variant, depth), type_name(variant.type, True)
        if len(odin_values.variants(value.plain)) == 1:
            return text
        return name + text if text.startswith("{") else f"{name}({text})"

    def _array(self, value: Value, depth: int) -> str:
        count, element, limit = value.plain.count, value.plain.base, self._style.elements
        if count <= 0:  # as a flexible member: it stands for its address
            address = Value.of(values.pointer_to(element), value.address)
            return "{}" if self._is_odin else self.part(address, depth)
        size, prefix = size_of(element), _wide_prefix(element)
        scanned = min(count, max(_MAX_SCANNED // (size or 1), 1)) if size <= _MAX_SCANNED else 0
        is_text = prefix or plain(element).kind in _CHARACTERS
        if is_text and not self._letter and value.plain.kind == "array":
            text = quoting.decoded(value.read(value.address, scanned * size), size)
            text = text.removesuffix("\0") if scanned == count else text
            return prefix + quoting.string(text, limit, scanned < count)
        parts, shown, index = [], 0, 0
        while index < count and shown < limit and self._parts_left > 0:
            run = _run_length(value, index, scanned, size)
            parts.append(self.part(value.element(index), depth))
            if run > REPEATS:
                parts[-1] += f" <repeats {run} times>"
            elif parts[-1].startswith("<error"):
                break
            index, shown = (
                (index + run, shown + REPEATS) if run > REPEATS else (index + 1, shown + 1)
            )
        return f"{{{', '.join(parts)}{'...' * (index < count)}}}".replace("\n", "\n  ")


def _wide_prefix(type: Type | None) -> str:
    while type is not None and (type.kind == "typedef" or type.kind in values.QUALIFIERS):
        if type.name in _WIDE_PREFIXES:
            return _WIDE_PREFIXES[type.name]
        type = type.base
    return ""


def _enumerator(type: Type, number: int, may_be_flags: bool) -> str:
    for member in type.members:
        if member.value == number:
            return member.name
    are_flags = all(m.value >= 0 and m.value.bit_count() <= 1 for m in type.members)
    if not may_be_flags or not are_flags or number <= 0:
        return str(number)
    names = []
    for member in type.members:
        names += [member.name] if number & member.value else []
        number &= ~member.value
    return f"({' | '.join(names + [f'unknown: {number:#x}'] * bool(number))})"


def _run_length(array: Value, index: int, limit: int, size: int) -> int:
    """Return how many elements from `index` on, and before `limit`, are the same."""
    start, run, stride = array.address + index * size, 1, 1
    while stride and index < limit:
        try:
            first, length = start + run * size, stride * size
            fits = index + run + stride <= limit
            is_same = fits and array.read(first, length) == array.read(start, length)
        except Unreadable:
            is_same = False
        run, stride = (run + stride, 2 * stride) if is_same else (run, stride // 2)
        stride = min(stride, run)
    return run


def _float(value: Value) -> str:
    number = value.exact_float()
    digits = _DIGITS[number.type.bits]
    if number.is_nan:
        return "-nan" if number.is_negative else "nan"
    if number.type.bits <= 64 or number.is_zero or not number.is_finite:
        return f"{number.to_float():.{digits}g}"
    context = decimal.Context(digits)
    exact = context.divide(*number.as_ratio()).normalize(context)
    return format(exact, "f" if -5 <= exact.adjusted() < digits else "e")
