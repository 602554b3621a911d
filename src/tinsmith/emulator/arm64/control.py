"""Branches, exceptions, and the system registers that a program can reach."""

from __future__ import annotations

from typing import Final

from tinsmith.cg import I64, Array, Value
from tinsmith.emulator import floats, layout
from tinsmith.emulator.arm64 import flags
from tinsmith.emulator.arm64.registers import read, width, write
from tinsmith.emulator.lifter import Lifter, require, shared_slot, signed

# Bits 5 to 20 of `mrs`.
_NZCV: Final = 0xDA10
_FPCR: Final = 0xDA20
_FPSR: Final = 0xDA21
_TPIDR_EL0: Final = 0xDE82
_CNTVCT_EL0: Final = 0xDF02
_FIXED_REGISTERS: Final = {
    0xD801: 0x8444C004,  # CTR_EL0: lines of 64 bytes
    0xD807: 4,  # DCZID_EL0: so does `dc zva` clear
    0xDE83: 0,  # TPIDRRO_EL0
    0xDF00: 10**9,  # CNTFRQ_EL0
}
_DC_ZVA: Final = 0x5BA1
_CACHE_UPKEEP: Final = (0x5BA9, 0x5BD1, 0x5BD9, 0x5BF1)  # ic ivau; dc cvac, cvau and civac
_FPCR_BITS: Final = 0x07C0_0000
_FPCR_OTHER_HALVES: Final = 1 << 26  # AHP
_FPSR_BITS: Final = 0x0800_009F
_ROUNDINGS: Final = 0b01_10_11_00  # two bits for each value of RMode
_CLOCK_GETTIME: Final = 228  # the host's


def branch(g: Lifter, w: int) -> None:
    target = g.relative(4 * signed(w, 26))
    if w >> 31:
        g.set(30, g.const(g.next_pc))
        g.call(target)
    else:
        g.jump(target)


def test_and_branch(g: Lifter, w: int) -> None:
    f, is_one_bit = g.f, w >> 25 & 1
    value = read(g, w, width(w))
    if is_one_bit:
        value = f.and_(value, 1 << (w >> 26 & 32 | w >> 19 & 31))
    target = g.relative(4 * signed(w >> 5, 14 if is_one_bit else 19))
    g.branch(f.ne(value, 0) if w >> 24 & 1 else f.eq(value, 0), target)


def branch_on_condition(g: Lifter, w: int) -> None:
    g.branch(flags.condition(g, w), g.relative(4 * signed(w >> 5, 19)))


def branch_to_register(g: Lifter, w: int) -> None:
    kind, target = w >> 21 & 3, read(g, w >> 5, I64)
    require(kind != 3)
    if kind == 1:
        g.set(30, g.const(g.next_pc))
    g.jump_to(target)


def exception(g: Lifter, w: int) -> None:
    if w & 0xE0001F == 1:
        g.leave(layout.SYSTEM_CALL, g.next_pc)
    else:
        require(w & 0xE0001F == 0x200000)
        g.leave(layout.BREAKPOINT, g.pc)


def system(g: Lifter, w: int) -> None:
    name = w >> 5 & 0xFFFF
    if w >> 21 & 1:
        write(g, w, _read_register(g, name))
    elif w & 0xFFFFF01F == 0xD503301F:
        _barrier(g, name & 7, name >> 3 & 3)
    elif name == _DC_ZVA:
        line = g.f.and_(read(g, w, I64), -64)
        for offset in range(0, 64, 8):
            g.store(I64, line, offset, g.const(0))
    elif w & 0xFFFFF01F != 0xD503201F and name not in _CACHE_UPKEEP:  # a hint does nothing
        _write_register(g, name, read(g, w, I64))


def _barrier(g: Lifter, kind: int, accesses: int) -> None:
    require(kind == 2 or 4 <= kind <= 6)
    if kind == 2:  # clrex
        g.set(layout.RESERVED_ADDRESS, g.const(0))
    elif kind == 6:  # isb: what follows may have been rewritten
        g.jump(g.next_pc)
    elif accesses == 3:  # x86 reorders only a store and a later load
        g.fence()


def _read_register(g: Lifter, name: int) -> Value:
    f = g.f
    if name == _TPIDR_EL0:
        return g.get(layout.THREAD_POINTER)
    if name == _NZCV:
        return f.shl(flags.read_bits(g), 28)
    if name == _FPCR:
        return f.load(shared_slot(f, layout.FLOAT_CONTROL))
    if name == _FPSR:
        return floats.read_flags(g)
    if name == _CNTVCT_EL0:
        time = f.local(Array(I64, 2))
        f.intrinsic("syscall", _CLOCK_GETTIME, 1, f.address_of(time))
        return f.add(f.mul(f.load(f.element(time, 0)), 10**9), f.load(f.element(time, 1)))
    require(name in _FIXED_REGISTERS)
    return g.const(_FIXED_REGISTERS[name])


def _write_register(g: Lifter, name: int, value: Value) -> None:
    f = g.f
    if name == _TPIDR_EL0:
        g.set(layout.THREAD_POINTER, value)
    elif name == _NZCV:
        flags.set_bits(g, f.and_(f.lshr(value, 28), 15))
    elif name == _FPSR:
        floats.write_flags(g, f.and_(value, _FPSR_BITS))
    else:
        require(name == _FPCR)
        g.refuse_if(f.ne(f.and_(value, _FPCR_OTHER_HALVES), 0))
        f.store(shared_slot(f, layout.FLOAT_CONTROL), f.and_(value, _FPCR_BITS))
        rounding = f.and_(f.lshr(_ROUNDINGS, f.and_(f.lshr(value, 21), 6)), 3)
        floats.set_mode(g, rounding, f.and_(f.lshr(value, 24), 1))
