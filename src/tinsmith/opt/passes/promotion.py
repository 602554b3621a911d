"""Keep in values what a slot holds, when its address is only ever loaded from and stored to.

    store &p, %x
    store &p + 4, 1        =>        ret %x
    %y = load &p
    ret %y

Each run of bytes that accesses overlap in becomes one variable. If they differ in size, as in a
union, the variable is an integer that they take bits from.
"""

from __future__ import annotations

from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Type
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Slot, Value, slot_of
from tinsmith.opt import slots, ssa
from tinsmith.opt.context import Context
from tinsmith.opt.values import READ, WRITE, accessed_type, replace


@final
class _Piece:
    def __init__(self, start: int, size: int, type: Type) -> None:
        self.start = start
        self.size = size
        self.type = type
        self.is_mixed = False  # its accesses differ in type or place
        self.variable = -1


@final
class _Candidate:
    def __init__(self) -> None:
        self.accesses: list[Value] = []
        self.must_stay = False


def promote_slots(c: Context) -> bool:
    function = c.function
    if not function.slots or not ssa.is_affordable(c):
        return False
    candidates = _find_candidates(c)
    mixed: dict[Value, _Piece] = {}
    kept: set[Slot] = set()
    for slot, candidate in candidates.items():
        if candidate.must_stay or not _promote(c, slot, candidate.accesses, mixed):
            kept.add(slot)
    if len(kept) == len(function.slots):
        return False
    if mixed:
        _rewrite_mixed(c, mixed)
    slots.keep_only(function, kept)
    return True


def _find_candidates(c: Context) -> dict[Slot, _Candidate]:
    candidates = {slot: _Candidate() for slot in c.function.slots}
    for block in c.function.blocks:
        for value in block.values:
            is_access = (value.op is op.LOAD or value.op is op.STORE) and value.flags == 0
            for arg in value.args:
                if arg.op is op.SLOT:
                    candidate = candidates.get(slot_of(arg))
                    if candidate is not None and is_access:
                        candidate.accesses.append(value)
                    elif candidate is not None:
                        candidate.must_stay = True
                is_access = False
    return candidates


def _promote(c: Context, slot: Slot, accesses: list[Value], mixed: dict[Value, _Piece]) -> bool:
    for access in accesses:
        if access.imm != accesses[0].imm:
            accesses.sort(key=lambda value: value.imm)
            break
    pieces: list[_Piece] = []  # one for each access
    for access in accesses:
        type = accessed_type(access)
        if pieces and access.imm == pieces[-1].start and type is pieces[-1].type:
            pieces.append(pieces[-1])
            continue
        size = c.target.size_of(type)
        if access.imm < 0 or access.imm + size > slot.size:
            return False
        if not pieces or access.imm >= pieces[-1].start + pieces[-1].size:
            pieces.append(_Piece(access.imm, size, type))
        elif _absorb(c, pieces[-1], access.imm, size, type):
            pieces.append(pieces[-1])
        else:
            return False
    for piece in pieces:
        if piece.is_mixed and piece.size != c.target.size_of(piece.type):
            return False
    for index, access in enumerate(accesses):
        piece = pieces[index]
        if piece.variable < 0:
            piece.variable = c.variable(piece.type)
        if piece.is_mixed:
            mixed[access] = piece
        elif access.op is op.LOAD:
            access.op, access.args, access.imm = READ, NO_ARGS, piece.variable
        else:
            access.op, access.args, access.imm = WRITE, [access.args[1]], piece.variable
    return True


def _absorb(c: Context, piece: _Piece, start: int, size: int, type: Type) -> bool:
    """Widen a piece for an access that overlaps it, if one register can serve both."""
    piece.is_mixed = True
    if type.is_exotic or piece.type.is_exotic or type is types.I1 or piece.type is types.I1:
        return False
    if start != piece.start or size != piece.size:
        piece.size = max(piece.size, start + size - piece.start)
        piece.type = types.integer_type(piece.size)
    return piece.size <= c.target.pointer_size


def _rewrite_mixed(c: Context, mixed: dict[Value, _Piece]) -> None:
    for block in c.function.blocks:
        for value in c.rewrite(block):
            piece = mixed.get(value) if value.op is op.LOAD or value.op is op.STORE else None
            c.position = value.position
            if piece is None:
                block.values.append(value)
            elif value.op is op.LOAD:
                replace(value, _extract(c, piece, value))
            else:
                c.write(piece.variable, _insert(c, piece, value))


def _extract(c: Context, piece: _Piece, load: Value) -> Value:
    size, whole = c.target.size_of(load.type), c.read(piece.variable)
    if size < piece.size:
        shifted = c.binary_with(op.LSHR, whole, 8 * (load.imm - piece.start))
        whole = c.convert(op.TRUNC, shifted, types.integer_type(size))
    return _reinterpret(c, whole, load.type)


def _insert(c: Context, piece: _Piece, store: Value) -> Value:
    part = store.args[1]
    size, shift = c.target.size_of(part.type), 8 * (store.imm - piece.start)
    if size == piece.size:
        return _reinterpret(c, part, piece.type)
    part = c.convert(op.ZEXT, _reinterpret(c, part, types.integer_type(size)), piece.type)
    rest = c.binary_with(op.AND, c.read(piece.variable), ~(((1 << 8 * size) - 1) << shift))
    return c.binary(op.OR, rest, c.binary_with(op.SHL, part, shift))


def _reinterpret(c: Context, value: Value, type: Type) -> Value:
    if value.type is type:
        return value
    bits = c.convert(op.BITCAST, value, types.integer_type(c.target.size_of(type)))
    return c.convert(op.BITCAST, bits, type)
