"""WebAssembly's "Basic C ABI", as clang has it without SIMD or several results.

There are no registers: a location is one parameter of the WebAssembly function, or its result. The
extra arguments of a variadic call lie in a buffer, which takes the place of stack arguments, and
whose address is one more parameter.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import calls, types
from tinsmith.abi.calls import ON_STACK, CallPlan, Convention, Location, Passing
from tinsmith.abi.target import Target, align_up
from tinsmith.abi.types import Signature, Type
from tinsmith.base.triples import Triple

DIRECT: Final = 0  # stands for the register of every location


def make_target(triple: Triple) -> Target:
    target = Target(triple, 4, types.F128, types.PTR, "wasm")
    target.register_type = types.I64
    target.heeds_flexible_arrays = True
    return target


@final
class Wasm32(Convention):
    def make_plan(self, signature: Signature) -> CallPlan:
        target = self.target
        result = Passing(calls.WHOLE, [])
        if signature.result is not types.VOID:
            result = classify(target, signature.result)
        if result.mode == calls.BY_ADDRESS or len(result.locations) > 1:
            plan = CallPlan(_by_address(), [])
        else:
            plan = CallPlan(result, result.locations)
        for index, type in enumerate(signature.params):
            passing = classify(target, type)
            is_extra = index >= signature.fixed_count and len(passing.locations) > 0
            plan.add(_in_buffer(target, plan, type, passing) if is_extra else passing)
        return plan

    def tail_call_obstacle(self, caller: Signature, callee: Signature) -> str:
        return "tail calls are not supported on wasm32-wasi"


def classify(target: Target, type: Type) -> Passing:
    scalar = _sole_scalar(target, type)
    if scalar is None:
        return Passing(calls.IN_PIECES, []) if calls.is_padding(type) else _by_address()
    if scalar is type and not scalar.is_exotic or type is types.F16:
        return Passing(calls.WHOLE, [Location(type, DIRECT)])
    piece = scalar.lane() if scalar.lane().bits <= 64 else types.I64
    size = target.size_of(piece)
    count = max((scalar.bits >> 3) // size, 1)
    return Passing(calls.IN_PIECES, [Location(piece, DIRECT, 0, n * size) for n in range(count)])


def _by_address() -> Passing:
    return Passing(calls.BY_ADDRESS, [Location(types.PTR, DIRECT)])


def _in_buffer(target: Target, plan: CallPlan, type: Type, passing: Passing) -> Passing:
    type = types.PTR if passing.mode == calls.BY_ADDRESS else type
    align = max(target.align_of(type), 4)
    offset = align_up(plan.stack_size, align)
    plan.stack_size = offset + align_up(target.size_of(type), 4)
    plan.stack_align = max(plan.stack_align, align)
    if passing.mode == calls.IN_PIECES:
        return Passing(calls.COPIED, [], offset)
    place = passing.locations[0]
    place.register, place.offset = ON_STACK, offset
    return passing


def _sole_scalar(target: Target, whole: Type) -> Type | None:
    """Return the one scalar or vector that fills a type, with nothing else but empty members."""
    type = whole
    while type.is_aggregate:
        if type.kind == types.ARRAY:
            members = [type.element] if type.element is not None and type.count == 1 else []
        elif calls.has_flexible_array(type):
            return None
        else:
            named = [field.type for field in type.fields if field.name or field.bits is None]
            members = [member for member in named if not calls.is_padding(member)]
        if len(members) != 1:
            return None
        type = members[0]
    return type if target.size_of(type) == target.size_of(whole) else None
