"""Where arguments and results travel. Callers, callees and `va_arg` all read the same plan."""

from __future__ import annotations

from abc import abstractmethod
from typing import Final, final

from tinsmith.abi.target import Target
from tinsmith.abi.types import ARRAY, Signature, Type

ON_STACK: Final = -1

# How one argument or result is passed.
WHOLE: Final = 0  # a scalar, in one location
IN_PIECES: Final = 1  # its bytes, spread over any number of locations
COPIED: Final = 2  # its bytes, on the stack
BY_ADDRESS: Final = 3  # a pointer to a copy of an argument, or a hidden one to put a result at


@final
class Location:
    """A register, or an offset among the stack arguments, that carries a scalar.

    `type` keeps its unsigned mark, which says how a narrow integer is extended. For a piece of
    an object, `start` is the piece's offset in it.
    """

    def __init__(self, type: Type, register: int, offset: int = 0, start: int = 0) -> None:
        self.type = type
        self.register = register
        self.offset = offset
        self.start = start
        self.is_widened = False  # a narrow integer fills a whole word of the stack


@final
class Passing:
    def __init__(self, mode: int, locations: list[Location], stack_offset: int = 0) -> None:
        self.mode = mode
        self.locations = locations
        self.stack_offset = stack_offset
        self.copy_align = 1  # at the least, if it goes by address


@final
class CallPlan:
    """`inputs` and `outputs` list the scalars that cross the call, once objects are taken apart."""

    def __init__(self, result: Passing, outputs: list[Location]) -> None:
        self.result = result
        self.outputs = outputs
        self.arguments: list[Passing] = []
        self.inputs: list[Location] = list(result.locations) if result.mode == BY_ADDRESS else []
        self.is_simple = result.mode == WHOLE  # nothing has to be taken apart
        self.stack_size = 0
        self.stack_align = 16
        self.integer_registers = 0
        self.float_registers = 0

    def add(self, argument: Passing) -> None:
        self.arguments.append(argument)
        self.inputs.extend(argument.locations)
        if argument.mode != WHOLE:
            self.is_simple = False


class Convention:
    def __init__(self, target: Target) -> None:
        self.target = target
        self._plans: dict[Signature, CallPlan] = {}

    def plan(self, signature: Signature) -> CallPlan:
        plan = self._plans.get(signature)
        if plan is None:
            plan = self.make_plan(signature)
            if signature.fixed_count == len(signature.params):  # otherwise it serves one call
                self._plans[signature] = plan
        return plan

    def tail_call_obstacle(self, caller: Signature, callee: Signature) -> str:
        """Return why one function cannot hand its frame to another, or "" if it can."""
        own, needed = self.plan(caller), self.plan(callee)
        if needed.stack_size > own.stack_size:
            sizes = f"{needed.stack_size} bytes of stack arguments, and the caller {own.stack_size}"
            return f"the callee takes {sizes}"
        if any([argument.mode == BY_ADDRESS for argument in needed.arguments]):
            return "the callee takes the address of a copy, which would be in the caller's frame"
        if needed.stack_align > own.stack_align:
            return "the callee's stack arguments need more alignment than the caller's have"
        return ""

    @abstractmethod
    def make_plan(self, signature: Signature) -> CallPlan: ...


def is_padding(whole: Type) -> bool:
    """Say whether a type holds nothing but padding, which some conventions do not pass."""
    waiting, seen = [whole], {whole}
    while waiting:
        type = waiting.pop()
        if not type.is_aggregate:
            return False
        inner = [field.type for field in type.fields if field.name or field.bits is None]
        if type.kind == ARRAY and type.element is not None and type.count:
            inner = [type.element]
        waiting += [each for each in inner if each not in seen]
        seen.update(inner)
    return True


def has_flexible_array(type: Type) -> bool:
    """Say whether a record's last field has a name, and is an array of no elements."""
    if not type.fields:
        return False
    last = type.fields[-1]
    return last.name != "" and last.type.kind == ARRAY and last.type.count == 0
