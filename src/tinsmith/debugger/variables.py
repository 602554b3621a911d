"""Finds the value of a variable or a register in a frame, and what a function has returned."""

from __future__ import annotations

import operator
from typing import Final

from tinsmith.debugger import values
from tinsmith.debugger.entries import Unit
from tinsmith.debugger.inferior import Frame, Inferior
from tinsmith.debugger.problems import OptimizedOut, Problem
from tinsmith.debugger.process import REGISTERS, Stop
from tinsmith.debugger.program import DW_OP_CONST8U, DW_OP_FBREG, Named
from tinsmith.debugger.values import Value, plain, size_of
from tinsmith.debuginfo.line_reader import Reader
from tinsmith.debuginfo.model import Type
from tinsmith.objects.model import Section

_DW_OP_ADDR: Final = 0x03
_DW_OP_DEREF: Final = 0x06
_DW_OP_CONSTS: Final = 0x11
_DW_OP_LIT1: Final = 0x31
_DW_OP_FORM_TLS_ADDRESS: Final = 0x9B
_ARITHMETIC: Final = {0x1A: operator.and_, 0x1C: operator.sub, 0x22: operator.add}
_ST0, XMM0 = 32, 160  # in the area that FXSAVE fills
_ALIASES: Final = {"pc": "rip", "sp": "rsp", "fp": "rbp"}
_POINTERS: Final = {"rip": Type("function"), "rsp": None, "rbp": None}
# Each name's register, and how many of its bytes that is.
REGISTER_NAMES: Final = {
    **{name: (name, 8) for name in REGISTERS},
    **{name: (whole, 8) for name, whole in _ALIASES.items()},
    **{f"{name}d": (name, 4) for name in REGISTERS[:8]},
    **{f"e{name[1:]}": (name, 4) for name in REGISTERS[8:16]},
    **{f"{letter}x": (f"r{letter}x", 2) for letter in "abcd"},
    **{f"{letter}l": (f"r{letter}x", 1) for letter in "abcd"},
}


def value_of(inferior: Inferior, named: Named, frame: Frame | None) -> Value:
    unit, entry = named.unit, named.entry
    if named.enumeration is not None:
        return Value.of(unit.describe(named.enumeration), entry["value"])
    if entry.tag == "subprogram":
        return Value(unit.describe(entry), inferior.read, entry["low_pc"])
    if "location" in entry:
        address = _evaluate(inferior, entry["location"], frame)
    elif "declaration" not in entry:
        raise OptimizedOut
    elif symbol := inferior.symbol_named(entry["name"]):
        address = symbol.address
    else:
        raise Problem(f'No library that is loaded defines "{entry["name"]}".')
    return Value(_with_lengths(inferior, unit, unit.type_of(entry), frame), inferior.read, address)


def register_value(frame: Frame | None, name: str) -> Value:
    if frame is None:
        raise Problem("No registers.")
    if name not in REGISTER_NAMES:
        raise Problem(f"Invalid register `{name}'")
    whole, size = REGISTER_NAMES[name]
    if whole in _POINTERS and size == 8:
        return Value.of(values.pointer_to(_POINTERS[whole]), frame.registers[whole])
    return Value.of(Type("signed", f"int{8 * size}_t", size), frame.registers[whole])


def _with_lengths(
    inferior: Inferior, unit: Unit, type: Type | None, frame: Frame | None
) -> Type | None:
    """Give variable-length arrays the lengths that they have in a frame."""
    if type is None or not unit.bounds or type.kind in ("enum", "function"):
        return type
    base = _with_lengths(inferior, unit, type.base, frame)
    if type in unit.bounds:
        return values.array_of(base, _evaluate(inferior, unit.bounds[type], frame) + 1)
    return type if base is type.base else Type(type.kind, type.name, type.size, base, type.count)


def _evaluate(inferior: Inferior, expression: bytes, frame: Frame | None) -> int:
    """It has only the operations that `debuginfo/` writes."""
    reader, stack = Reader("the program", Section("a location", "other", 1, expression), {}), []
    while reader.at < reader.end:
        operation = reader.fixed(1)
        if operation in (_DW_OP_ADDR, DW_OP_CONST8U):
            stack.append(reader.fixed(8))
        elif operation in (_DW_OP_CONSTS, _DW_OP_LIT1):
            stack.append(1 if operation == _DW_OP_LIT1 else reader.number(True))
        elif operation == _DW_OP_DEREF:
            stack.append(inferior.word(stack.pop()))
        elif operation in _ARITHMETIC:
            stack[-2:] = [_ARITHMETIC[operation](*stack[-2:])]
        elif frame is None:
            raise Problem("No frame selected.")
        elif operation == DW_OP_FBREG:
            stack.append(frame.cfa + reader.number(True))
        elif operation == _DW_OP_FORM_TLS_ADDRESS:
            stack[-1] += inferior.stop.thread_pointer - inferior.program.executable.thread_size
    return stack[-1]


def is_returned_in_memory(type: Type | None) -> bool:
    size = size_of(type)
    if size > 16:
        return plain(type).kind != "complex" or "long double" not in plain(type).name
    kinds = {kind for _, kind in _classes(type, 0)}
    return "memory" in kinds or ("x87" in kinds and len(kinds) > 1)


def returned_value(inferior: Inferior, stop: Stop, type: Type) -> Value:
    """Gather it from where the System V psABI, section 3.2.3, has a function leave it."""
    registers, floats, size = stop.registers, stop.floats, size_of(type)
    if is_returned_in_memory(type):
        return Value.of_bytes(type, Value(type, inferior.read, registers["rax"]).data())
    classes = _classes(type, 0)
    kinds = {kind for _, kind in classes}
    if kinds == {"x87"} or kinds == {"wide"}:
        return Value.of_bytes(
            type, inferior.read(floats + (_ST0 if "x87" in kinds else XMM0), size)
        )
    integers = [registers[name].to_bytes(8, "little") for name in ("rax", "rdx")]
    vectors = [inferior.read(floats + XMM0 + 16 * number, 8) for number in range(2)]
    words = [(integers if (at, "integer") in classes else vectors).pop(0) for at in range(2)]
    return Value.of_bytes(type, b"".join(words))


def _classes(whole: Type | None, offset: int) -> list[tuple[int, str]]:
    """Return the class of each scalar in a type, with the number of the eightbyte that it is in."""
    type, size = plain(whole), size_of(whole)
    if type.kind in values.RECORDS:
        found = []
        for member in type.members:
            if member.bits:  # which in a packed struct may lie in both
                first = 8 * offset + member.value
                found += [(bit // 64, "integer") for bit in (first, first + member.bits - 1)]
            else:
                found += _classes(member.type, offset + member.value)
        return found
    if type.kind in ("array", "complex"):
        part = type.base if type.kind == "array" else values.complex_part(type)
        starts = range(offset, offset + size, size_of(part) or 1)
        return [found for start in starts for found in _classes(part, start)]
    if size and offset % size:
        return [(0, "memory")]
    if type.kind not in ("float", "vector"):
        return [(at // 8, "integer") for at in range(offset, offset + size, 8)]
    return [(offset // 8, "x87" if type.name == "long double" else "wide" if size > 8 else "sse")]
