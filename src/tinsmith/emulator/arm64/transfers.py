"""Loads and stores of whole registers, and the atomic ones, with those that Armv8.1 adds."""

from __future__ import annotations

from typing import Final

from tinsmith.cg import I32, I64, Value
from tinsmith.emulator.arm64.integers import extended
from tinsmith.emulator.arm64.registers import read, read_half, write, write_vector
from tinsmith.emulator.lifter import INTEGERS, Lifter, require, signed

# As the field `opc` numbers them for the general registers.
_STORE: Final = 0
_LOAD: Final = 1
_LOAD_SIGNED: Final = 2
_LOAD_SIGNED_32: Final = 3
_UPDATES: Final = ["add", "and", "xor", "or", "sgt", "slt", "ugt", "ult", "xchg"]


def literal(g: Lifter, w: int) -> None:
    kind, address = w >> 30, g.const(g.relative(4 * signed(w >> 5, 19)))
    if w >> 26 & 1:
        require(kind != 3)
        _move(g, w, w, _LOAD, 2 + kind, address, 0)
    elif kind != 3:  # or else a prefetch
        _move(g, w, w, _LOAD_SIGNED if kind == 2 else _LOAD, 2 + (kind & 1), address, 0)


def pair(g: Lifter, w: int) -> None:
    kind, is_vector, mode, operation = w >> 30, w >> 26 & 1, w >> 23 & 3, w >> 22 & 1
    size = 2 + (kind if is_vector else kind >> 1)
    require(kind != 3)
    if kind == 1 and not is_vector:
        require(operation == _LOAD and mode != 0)
        operation = _LOAD_SIGNED
    base, offset = g.get(w >> 5 & 31), signed(w >> 15, 7) << size
    start = 0 if mode == 1 else offset
    _move(g, w, w, operation, size, base, start)
    _move(g, w, w >> 10, operation, size, base, start + (1 << size))
    if mode & 1:
        g.set(w >> 5 & 31, g.f.add(base, offset))


def scaled_offset(g: Lifter, w: int) -> None:
    _single(g, w, g.get(w >> 5 & 31), (w >> 10 & 0xFFF) << _size(w), True)


def short_offset(g: Lifter, w: int) -> None:
    base, offset, mode = g.get(w >> 5 & 31), signed(w >> 12, 9), w >> 10 & 3
    require(mode != 2 or not w >> 26 & 1)
    _single(g, w, base, 0 if mode == 1 else offset, mode == 0)
    if mode & 1:
        g.set(w >> 5 & 31, g.f.add(base, offset))


def register_offset(g: Lifter, w: int) -> None:
    index = g.f.shl(extended(g, w), _size(w) if w >> 12 & 1 else 0)
    _single(g, w, g.f.add(g.get(w >> 5 & 31), index), 0, True)


def _size(w: int) -> int:
    """Return its logarithm."""
    return w >> 30 | (w >> 21 & 4 if w >> 26 & 1 else 0)


def _single(g: Lifter, w: int, address: Value, offset: int, may_prefetch: bool) -> None:
    size, operation = _size(w), w >> 22 & 3
    if w >> 26 & 1:
        require(size <= 4)
        _move(g, w, w, operation & 1, size, address, offset)
    elif size == 3 and operation == _LOAD_SIGNED:
        require(may_prefetch)
    else:
        require(size < 2 or operation != _LOAD_SIGNED_32)
        _move(g, w, w, operation, size, address, offset)


def _move(
    g: Lifter, w: int, register: int, operation: int, size: int, address: Value, offset: int
) -> None:
    type = INTEGERS[min(size, 3)]
    if w >> 26 & 1:
        halves = range(2 if size == 4 else 1)
        if operation == _LOAD:
            write_vector(g, register, [g.load(type, address, offset + 8 * n) for n in halves])
        else:
            for n in halves:
                g.store(type, address, offset + 8 * n, read_half(g, register, n))
    elif operation == _STORE:
        g.store(type, address, offset, read(g, register, I64))
    else:
        value = g.load(type, address, offset, operation != _LOAD)
        write(g, register, g.narrow(value, I32) if operation == _LOAD_SIGNED_32 else value)


def atomic(g: Lifter, w: int) -> None:
    kind, value = w >> 12 & 15, read(g, w >> 16, I64)
    require(kind < len(_UPDATES))
    value = g.f.not_(value) if kind == 1 else value
    write(g, w, g.update(_UPDATES[kind], INTEGERS[w >> 30], g.get(w >> 5 & 31), value))


def exclusive(g: Lifter, w: int) -> None:
    f, type, address, loads = g.f, INTEGERS[w >> 30], g.get(w >> 5 & 31), w >> 22 & 1
    is_ordinary, is_pair = w >> 23 & 1, w >> 21 & 1
    if is_ordinary and is_pair:  # cas
        require(w >> 10 & 31 == 31)
        place = g.memory(type, address)
        write(g, w >> 16, f.cmpxchg(place, read(g, w >> 16, type), read(g, w, type))[0])
    elif is_ordinary:
        _move(g, w, w, loads, w >> 30, address, 0)
        if not loads:
            g.fence()
    elif is_pair:
        require(w >> 31 == 1)
        _exclusive_pair(g, w, address)
    elif loads:
        write(g, w, g.load_reserved(type, address, False))
    else:
        write(g, w >> 16, g.store_conditional(type, address, read(g, w, I64)))


def _exclusive_pair(g: Lifter, w: int, address: Value) -> None:
    """Only the first of the two is atomic against another process."""
    f, type, size = g.f, INTEGERS[w >> 30], 1 << (w >> 30)
    if w >> 22 & 1:
        write(g, w, g.load_reserved(type, address, False))
        write(g, w >> 10, g.load(type, address, size))
        return
    second, place = read(g, w >> 10, type), g.memory(type, address, size)
    failed = g.store_conditional(type, address, read(g, w, I64))
    with f.if_(f.eq(failed, 0)):
        f.store(place, second)
    write(g, w >> 16, failed)
