"""Says which accesses to memory may touch the same bytes.

An address stays within the object that it was derived from: a slot, a symbol, a new allocation or
what a `noalias` parameter points to. If such an address is only ever offset, compared and accessed,
no other pointer reaches the object. Types play no part.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import SPACE_SHIFT, Symbol, Value, slot_of, symbol_of
from tinsmith.opt.analysis.effects import Effects
from tinsmith.opt.context import Context
from tinsmith.opt.values import accessed_type, has_constant, resolved

# Kinds of origin.
UNKNOWN: Final = 0
PARAMETER: Final = 1
GLOBAL: Final = 2
RESTRICTED: Final = 3
ALLOCATED: Final = 4
LOCAL: Final = 5

ANY_SIZE: Final = -1
_ERRNO_SIZE: Final = 4
_F80_SIZE: Final = 10  # its padding is neither read nor written
_ROUNDS: Final = 4  # of guessing that a pointer keeps its origin around a loop


@final
class Origin:
    def __init__(self, kind: int, size: int = 0) -> None:
        self.kind = kind
        self.size = size  # how many bytes can certainly be read
        self.symbol: Symbol | None = None
        self.escapes = False  # in this function
        self.is_shared = kind <= PARAMETER
        self.is_read = False
        self.is_written = False


@final
class Place:
    """`size` bytes at an offset from `base`; with ANY_SIZE, anywhere in the object."""

    def __init__(self, origin: Origin, base: Value, offset: int, size: int) -> None:
        self.origin = origin
        self.base = base
        self.offset = offset
        self.size = size

    def equals(self, other: Place) -> bool:
        return self.base is other.base and self.offset == other.offset and self.size == other.size

    def covers(self, other: Place) -> bool:
        if self.base is not other.base or other.size == ANY_SIZE:
            return False
        return self.offset <= other.offset and other.offset + other.size <= self.offset + self.size

    def may_overlap(self, other: Place) -> bool:
        """A base that is one value must have been computed at one time."""
        if self.base is other.base and self.size != ANY_SIZE and other.size != ANY_SIZE:
            return (
                self.offset < other.offset + other.size and other.offset < self.offset + self.size
            )
        a, b = self.origin, other.origin
        if a is b:
            return True
        if not (a.is_shared and b.is_shared):
            return False
        return a.kind == UNKNOWN or b.kind == UNKNOWN or a.kind + b.kind <= PARAMETER + GLOBAL

    def is_readable(self) -> bool:
        """Say whether loading it cannot fault, wherever that is done."""
        is_start = self.base.op.family == op.LEAF or self.base.op is op.PARAM
        return is_start and 0 <= self.offset <= self.origin.size - self.size

    def may_be_written_by(self, effects: Effects) -> bool:
        origin = self.origin
        if origin.kind == GLOBAL and (effects.is_opaque or origin.symbol in effects.written):
            return True
        if not origin.is_shared:
            return False
        if effects.writes_shared:
            return True
        could_be_errno = effects.sets_errno and self.size <= _ERRNO_SIZE
        return origin.kind <= PARAMETER and (could_be_errno or len(effects.written) > 0)

    def may_be_read_by(self, effects: Effects) -> bool:
        return effects.reads and (self.origin.is_shared or self.origin.kind == GLOBAL)


@final
class Aliases:
    def __init__(self, c: Context) -> None:
        self._c = c
        self._unknown = Origin(UNKNOWN)
        self.objects: dict[object, Origin] = {}  # by slot, symbol, or the value that makes one
        self._origins = [self._unknown] * c.function.value_count
        pointers = [v for block in c.function.blocks for v in block.values if v.type is types.PTR]
        mixed: set[Value] = set()
        for _ in range(_ROUNDS):
            if self._trace(pointers, mixed):
                break
        else:
            self._trace(pointers, {value for value in pointers if value.op is op.PHI})
        for block in c.function.blocks:
            for value in block.values:
                self._note_uses(value)

    def origin(self, address: Value) -> Origin:
        if address.op.family != op.LEAF:
            while address.index >= len(self._origins) and address.op is op.PTRADD:
                address = resolved(address.args[0])
            if address.op.family != op.LEAF:
                is_known = address.index < len(self._origins)
                return self._origins[address.index] if is_known else self._unknown
        if address.op is op.CONST:
            return self._unknown
        origin = self.objects.get(address.aux)
        if origin is None:
            origin = self.objects[address.aux] = self._of_leaf(address)
        return origin

    def place(self, access: Value, operand: int = 0) -> Place:
        """Return what a load, a store or one address of a block operation touches."""
        base, offset = resolved(access.args[operand]), access.imm
        if has_constant(base, op.PTRADD):
            base, offset = resolved(base.args[0]), offset + base.args[1].imm
        if access.op is op.LOAD or access.op is op.STORE:
            type = accessed_type(access)
            size = _F80_SIZE if type is types.F80 else self._c.target.size_of(type)
        else:
            size = max(access.args[2].imm, ANY_SIZE) if access.args[2].op is op.CONST else ANY_SIZE
        return Place(self.origin(base), base, offset, size)

    def _of_leaf(self, leaf: Value) -> Origin:
        if leaf.op is op.SLOT:
            return Origin(LOCAL, slot_of(leaf).size)
        symbol, program = symbol_of(leaf), self._c.program
        if symbol.linkage == "weak" or symbol in program.aliased:
            return self._unknown
        origin = Origin(GLOBAL, symbol.size)
        origin.symbol, origin.is_shared = symbol, symbol not in program.private
        return origin

    def _trace(self, pointers: list[Value], mixed: set[Value]) -> bool:
        """Give each pointer its origin, and say whether the guesses about phis have held."""
        for value in pointers:
            origin = self._unknown
            if value.op is op.PTRADD:
                origin = self.origin(value.args[0])
            elif value.op is op.PHI or value.op is op.SELECT:
                if value not in mixed:
                    origin = self._common(value, value.index)
            elif value.op is op.PARAM or value.op is op.ALLOCA or value.op is op.CALL:
                origin = self.objects[value] = self._of_source(value)
            self._origins[value.index] = origin
        count = len(mixed)
        for value in pointers:
            if value.op is op.PHI and self._origins[value.index] is not self._unknown:
                if self._common(value, len(self._origins)) is self._unknown:
                    mixed.add(value)
        return len(mixed) == count

    def _common(self, value: Value, limit: int) -> Origin:
        """Return the one origin of the operands that come before some index, if there is one."""
        common: Origin | None = None
        for arg in value.args:
            if arg.type is types.PTR and (arg.op.family == op.LEAF or arg.index < limit):
                origin = self.origin(arg)
                if common is not None and common is not origin:
                    return self._unknown
                common = origin
        return common or self._unknown

    def _of_source(self, value: Value) -> Origin:
        c = self._c
        if value.op is not op.PARAM:
            is_new = value.op is op.ALLOCA or c.program.effects(value).allocates
            return Origin(ALLOCATED) if is_new else self._unknown
        type = c.function.signature.params[value.imm]
        if type.is_aggregate:
            return Origin(LOCAL, c.target.size_of(type))
        promises = c.function.signature.attributes.get(value.imm)
        return Origin(RESTRICTED if promises is not None and promises.noalias else PARAMETER)

    def _note_uses(self, value: Value) -> None:
        opcode, args = value.op, value.args
        if opcode is op.PTRADD or opcode.family == op.INTEGER_COMPARE:
            return
        for index in range(len(args)):
            if args[index].type is not types.PTR:
                continue
            origin = self.origin(args[index])
            if opcode.family == op.MEMORY and not (opcode is op.STORE and index):
                if opcode is op.LOAD or index:
                    origin.is_read = True
                else:
                    origin.is_written = True
            elif opcode is op.PHI or opcode is op.SELECT:
                if self._origins[value.index] is not origin:
                    origin.escapes = origin.is_shared = True
            else:
                origin.escapes = origin.is_shared = True


def is_plain_access(value: Value) -> bool:
    """Say whether `Aliases.place` tells all that an instruction touches."""
    is_access = value.op.family == op.MEMORY and value.op is not op.PTRADD
    return is_access and value.flags >> SPACE_SHIFT == 0


def has_other_effects(value: Value) -> bool:
    """Say whether it takes `Program.effects` to tell what an instruction touches."""
    opcode = value.op
    if opcode.family == op.MEMORY:
        return value.flags >> SPACE_SHIFT != 0
    if opcode.family == op.TERMINATOR:
        return opcode is op.TAIL_CALL
    return opcode.has_effect and opcode.family != op.INTEGER_BINARY
