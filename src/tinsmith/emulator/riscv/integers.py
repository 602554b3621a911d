"""Decodes an instruction, and lifts those of RV64I, M and A."""

from __future__ import annotations

from typing import Final

from tinsmith.cg import I32, I64, Value
from tinsmith.emulator import layout
from tinsmith.emulator.lifter import INTEGERS, Lifter, require, signed
from tinsmith.emulator.riscv import compressed as op
from tinsmith.emulator.riscv import floats
from tinsmith.emulator.riscv.registers import read, set_rd

_ATOMICS: Final = {
    0: "add", 1: "xchg", 4: "xor", 8: "or", 12: "and", 16: "slt", 20: "sgt", 24: "ult", 28: "ugt"
}  # fmt: skip


def lift(g: Lifter, w: int) -> None:
    if w & 3 != 3:
        w = op.expand(w)
    opcode, funct3, number = w & 0x7F, w >> 12 & 7, signed(w >> 20, 12)
    if opcode == op.OP_IMM or opcode == op.OP_IMM_32 or opcode == op.OP or opcode == op.OP_32:
        _arithmetic(g, w, funct3, number)
    elif opcode == op.LOAD:
        require(funct3 != 7)
        set_rd(g, w, g.load(INTEGERS[funct3 & 3], read(g, w >> 15), number, funct3 < 4))
    elif opcode == op.STORE:
        require(funct3 < 4)
        g.store(INTEGERS[funct3], read(g, w >> 15), number & ~31 | w >> 7 & 31, read(g, w >> 20))
    elif opcode == op.BRANCH:
        offset = signed(w >> 19 & 0x1000 | w << 4 & 0x800 | w >> 20 & 0x7E0 | w >> 7 & 30, 13)
        g.branch(_compare(g, funct3, read(g, w >> 15), read(g, w >> 20)), g.relative(offset))
    elif opcode == op.LUI or opcode == op.AUIPC:
        set_rd(g, w, g.const(signed(w & ~0xFFF, 32) + (g.pc if opcode == op.AUIPC else 0)))
    elif opcode == op.JAL:
        offset = signed(w >> 11 & 0x100000 | w & 0xFF000 | w >> 9 & 0x800 | w >> 20 & 0x7FE, 21)
        _jump(g, w, g.const(g.relative(offset)))
    elif opcode == op.JALR:
        require(funct3 == 0)
        _jump(g, w, g.f.and_(g.f.add(read(g, w >> 15), number), -2))
    elif opcode == op.AMO:
        _atomic(g, w, funct3)
    elif opcode == op.MISC_MEM:
        require(funct3 < 2)
        if funct3:  # fence.i: what follows may have been rewritten
            g.jump(g.next_pc)
        elif w >> 24 & 1 and w >> 21 & 1:  # x86 reorders only a store and a later load
            g.fence()
    elif w == op.ECALL:
        g.leave(layout.SYSTEM_CALL, g.next_pc)
    elif w == op.EBREAK:
        g.leave(layout.BREAKPOINT, g.pc)
    else:
        floats.lift(g, w)


def _jump(g: Lifter, w: int, target: Value) -> None:
    set_rd(g, w, g.const(g.next_pc))
    known = target.constant
    if known is None or known < 0:
        g.jump_to(target)
    elif w >> 7 & 31:
        g.call(known)
    else:
        g.jump(known)


def _compare(g: Lifter, funct3: int, a: Value, b: Value) -> Value:
    f = g.f
    require(funct3 >> 1 != 1)
    if funct3 & 1:
        return f.ne(a, b) if funct3 == 1 else f.sge(a, b) if funct3 == 5 else f.uge(a, b)
    return f.eq(a, b) if funct3 == 0 else f.slt(a, b) if funct3 == 4 else f.ult(a, b)


def _arithmetic(g: Lifter, w: int, funct3: int, number: int) -> None:
    f, type, has_register = g.f, I32 if w & 8 else I64, w & 32 != 0
    a = g.narrow(read(g, w >> 15), type)
    b = g.narrow(read(g, w >> 20), type) if has_register else f.const(type, number)
    funct7 = w >> 25
    if has_register and funct7 == 1:
        require(type is I64 or funct3 == 0 or funct3 > 3)
        set_rd(g, w, _multiply(g, funct3, a, b))
        return
    if not has_register:
        funct7 = 0 if funct3 & 3 != 1 else funct7 if type is I32 else funct7 & ~1
    require(funct7 == 0 or (funct7 == 32 and (funct3 == 0 or funct3 == 5)))
    require(type is I64 or funct3 == 0 or funct3 & 3 == 1)
    if funct3 == 0:
        result = f.sub(a, b) if funct7 else f.add(a, b)
    elif funct3 & 3 == 1:
        count = b if has_register else f.const(type, number & 63)
        result = (
            f.shl(a, count) if funct3 == 1 else f.ashr(a, count) if funct7 else f.lshr(a, count)
        )
    elif funct3 < 4:
        result = g.widen(f.slt(a, b) if funct3 == 2 else f.ult(a, b))
    else:
        result = f.xor(a, b) if funct3 == 4 else f.or_(a, b) if funct3 == 6 else f.and_(a, b)
    set_rd(g, w, result)


def _multiply(g: Lifter, funct3: int, a: Value, b: Value) -> Value:
    f = g.f
    if funct3 < 2:
        return f.smulh(a, b) if funct3 else f.mul(a, b)
    if funct3 < 4:
        high = f.umulh(a, b)
        return high if funct3 == 3 else f.sub(high, f.and_(f.ashr(a, 63), b))
    quotient = g.divide(a, b, funct3 & 1 == 0)
    return f.select(f.eq(b, 0), -1, quotient) if funct3 < 6 else f.sub(a, f.mul(quotient, b))


def _atomic(g: Lifter, w: int, funct3: int) -> None:
    require(funct3 == 2 or funct3 == 3)
    type, funct5, address, value = INTEGERS[funct3], w >> 27, read(g, w >> 15), read(g, w >> 20)
    if funct5 == 2:
        require(w >> 20 & 31 == 0)
        set_rd(g, w, g.load_reserved(type, address, True))
    elif funct5 == 3:
        set_rd(g, w, g.store_conditional(type, address, value))
    else:
        require(funct5 in _ATOMICS)
        set_rd(g, w, g.update(_ATOMICS[funct5], type, address, value))
