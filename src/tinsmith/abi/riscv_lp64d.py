"""The RISC-V ELF psABI, chapters 1 and 2: the calling convention LP64D."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import calls, types
from tinsmith.abi.calls import ON_STACK, CallPlan, Convention, Location, Passing
from tinsmith.abi.target import Target, align_up
from tinsmith.abi.types import Signature, Type
from tinsmith.base.triples import Triple

# Registers go by their encodings, with 32 added for floats, which are DWARF's numbers too.
REGISTER_NAMES: Final = """
    zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11
    t3 t4 t5 t6 ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7
    fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11
    """.split()
ARGUMENT_COUNT: Final = 8  # of registers, in each class
LARGEST_BY_VALUE: Final = 16
A0: Final = 10
_FA0: Final = 42
_STATIC_CHAIN: Final = 7  # t2


def make_target(triple: Triple) -> Target:
    target = Target(triple, 8, types.F128, types.PTR, "c")
    target.char_is_signed = False
    target.heeds_flexible_arrays = True
    return target


@final
class Lp64d(Convention):
    def make_plan(self, signature: Signature) -> CallPlan:
        plan = CallPlan(Passing(calls.WHOLE, []), [])
        if signature.result is not types.VOID:  # it goes where a first argument would
            result = _pass(self.target, plan, signature.result, True)
            is_hidden = result.mode == calls.BY_ADDRESS
            plan = CallPlan(result, [] if is_hidden else result.locations)
            plan.integer_registers = int(is_hidden)
        for index, type in enumerate(signature.params):
            if signature.attributes and index == signature.nest_index():
                plan.add(Passing(calls.WHOLE, [Location(type, _STATIC_CHAIN)]))
            else:
                plan.add(_pass(self.target, plan, type, index < signature.fixed_count))
        return plan


def _pass(target: Target, plan: CallPlan, type: Type, is_named: bool) -> Passing:
    is_whole = type.kind <= types.FLOAT and type.bits <= 64
    if is_named and type.kind >= types.FLOAT:
        pieces: list[Location] = []
        if _flatten(target, type, pieces) and _take_registers(plan, pieces):
            return Passing(calls.WHOLE if is_whole else calls.IN_PIECES, pieces)
    if is_whole:
        location = _next_word(plan, type, 0)
        location.is_widened = True
        return Passing(calls.WHOLE, [location])
    size = target.size_of(type)
    if size > LARGEST_BY_VALUE:
        return Passing(calls.BY_ADDRESS, [_next_word(plan, types.PTR, 0)])
    if size and target.align_of(type) > 8:
        plan.integer_registers += 0 if is_named else plan.integer_registers & 1
        plan.stack_size = align_up(plan.stack_size, 16)
    pieces = [
        _next_word(plan, types.integer_type(min(size - at, 8)), at) for at in range(0, size, 8)
    ]
    return Passing(calls.IN_PIECES, pieces)


def _next_word(plan: CallPlan, type: Type, start: int) -> Location:
    if plan.integer_registers < ARGUMENT_COUNT:
        plan.integer_registers += 1
        return Location(type, A0 + plan.integer_registers - 1, 0, start)
    plan.stack_size += 8
    return Location(type, ON_STACK, plan.stack_size - 8, start)


def _flatten(target: Target, whole: Type, pieces: list[Location]) -> bool:
    """List a type's scalars, and say whether it is at most two that each fit a register."""
    waiting = [(whole, 0)]
    while waiting and len(pieces) + len(waiting) <= 2:
        type, start = waiting.pop()
        element = type.element
        if type.kind == types.RECORD and not type.is_union and not calls.has_flexible_array(type):
            places = target.layout(type).fields
            for index in range(len(places) - 1, -1, -1):
                field, at = type.fields[index], start + places[index].offset
                if field.bits:
                    waiting.append((types.integer_type((field.bits + 7) >> 3), at))
                elif field.bits is None and target.size_of(field.type):
                    waiting.append((field.type, at))
        elif type.kind == types.ARRAY and element is not None and type.count <= 2:
            step = target.size_of(element)
            waiting += [(element, start + step * n) for n in range(type.count - 1, -1, -1)]
        elif (type.kind == types.INTEGER or type.kind == types.FLOAT) and type.bits <= 64:
            pieces.append(Location(types.U8 if type.bits == 1 else type, ON_STACK, 0, start))
        else:
            return False
    return not waiting


def _take_registers(plan: CallPlan, pieces: list[Location]) -> bool:
    """Give registers to one float, two, or a float and an integer, if there are enough."""
    floats = len([piece for piece in pieces if piece.type.kind == types.FLOAT])
    integers = len(pieces) - floats
    most = max(plan.float_registers + floats, plan.integer_registers + integers)
    if not floats or most > ARGUMENT_COUNT:
        return False
    for piece in pieces:
        if piece.type.kind == types.FLOAT:
            piece.register = _FA0 + plan.float_registers
            plan.float_registers += 1
        else:
            piece.register = A0 + plan.integer_registers
            plan.integer_registers += 1
    return True
