"""The opcodes that touch memory or the stack. Each returns its result, or None."""

from __future__ import annotations

from typing import cast

from tinsmith.ir import folding
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import SPACE_SHIFT, Value
from tinsmith.ir.interpreter.memory import Fault
from tinsmith.ir.interpreter.state import Frame, State
from tinsmith.ir.opcodes import Opcode


def access(state: State, frame: Frame, value: Value, args: list[int]) -> int | None:
    if value.flags >> SPACE_SHIFT:
        raise Fault("the interpreter has no address spaces")
    address = folding.wrap(state.word.bits, args[0] + value.imm)
    if value.op is op.LOAD:
        return state.load(value.type, address)
    state.store(value.args[1].type, address, args[1])
    return None


def ptradd(state: State, frame: Frame, value: Value, args: list[int]) -> int:
    return folding.wrap(state.word.bits, args[0] + args[1])


def copy(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    to, source, size = args
    if value.op is op.MEMCPY and 0 < abs(to - source) < size:
        raise Fault("the two ranges overlap")
    state.memory.write(to, state.memory.read(source, size))


def fill(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    to, byte, size = args
    if size:
        state.memory.reach(to, size, True)
        state.memory.write(to, bytes([byte & 0xFF]) * size)


def atomic(state: State, frame: Frame, value: Value, args: list[int]) -> int | None:
    """With one thread, every order is as good as the strongest."""
    opcode, address = value.op, args[0]
    type = value.args[1].type if opcode is op.ATOMIC_STORE else value.type
    if address % state.width(type):
        raise Fault(f"the address is not aligned for {type.name}")
    old = state.load(type, address)
    if opcode is op.ATOMIC_RMW:
        update = cast(Opcode, value.aux)
        new = folding.integer_binary(
            op.AND if update is op.NOT else update, type.bits, old, args[1]
        )
        assert new is not None
        state.store(type, address, ~new if update is op.NOT else new)
    elif opcode is op.CMPXCHG:
        state.store(type, address, args[2] if old == args[1] else old)
    elif opcode is not op.ATOMIC_LOAD:
        state.store(type, address, args[1])
    return None if opcode is op.ATOMIC_STORE else old


def alloca(state: State, frame: Frame, value: Value, args: list[int]) -> int:
    frame.allocas.append(state.memory.allocate(args[0], value.imm, "an alloca"))
    return frame.allocas[-1].start


def stack_save(state: State, frame: Frame, value: Value, args: list[int]) -> int:
    """A mark is an address among those of the allocas, which rise."""
    if not frame.allocas or frame.allocas[-1].meaning is not frame:
        frame.allocas.append(state.memory.name("a mark of the stack", frame))
    return frame.allocas[-1].start


def stack_restore(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    region = state.memory.region_at(args[0])
    if region is None or region.meaning is not frame:
        raise Fault("the operand is not a live mark of this call")
    while frame.allocas[-1] is not region:
        state.memory.free(frame.allocas.pop())


def walk_frames(state: State, frame: Frame, value: Value, args: list[int]) -> int:
    """The addresses can be compared, but there is nothing to read at them."""
    for _ in range(value.imm):
        if frame.caller is None:
            raise Fault(f"there is no frame {value.imm} calls up")
        frame = frame.caller
    key, owner = "frame", frame
    if value.op is op.RETURN_ADDRESS and frame.caller is not None:
        key, owner = f"return to {frame.caller.instruction().index}", frame.caller
    elif value.op is op.RETURN_ADDRESS:
        key = "return"
    if key not in owner.named:
        owner.regions.append(state.memory.name(f"the result of {value.op.name}", key))
        owner.named[key] = owner.regions[-1].start
    return owner.named[key]
