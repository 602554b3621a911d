"""Calls the program's functions, in the thread that is stopped, while the others wait.

The registers that the thread will go on with are changed, so that it starts the function, and
returns to a trap. However the call ends, they are then put back.
"""

from __future__ import annotations

import struct
from typing import Final

from tinsmith.debugger import process, values
from tinsmith.debugger.inferior import Inferior
from tinsmith.debugger.modules import Symbol
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.process import REGISTERS, Stop
from tinsmith.debugger.values import Value, plain, size_of
from tinsmith.debugger.variables import XMM0, is_returned_in_memory, returned_value
from tinsmith.debuginfo.model import Type

_ARGUMENT_REGISTERS: Final = ("rdi", "rsi", "rdx", "rcx", "r8", "r9")
_VECTOR_REGISTERS: Final = 8
_RED_ZONE: Final = 128
_AGENT_FRAMES: Final = 1 << 15  # more than a signal's frame, or the agent's below it, can take
_INFORMATION_SIZE: Final = 128  # of a siginfo_t
_FXSAVE_SIZE: Final = 512
_EXTENDED_SIZE: Final = 468  # where the kernel says, in that area, how far the rest goes


def call(inferior: Inferior, address: int, arguments: list[Value], result: Type | None) -> Value:
    if inferior.is_pretending:
        return Value.of_bytes(result, b"")
    if inferior.process is None:
        raise Problem("You can't do that without a process to debug.")
    before = inferior.stop
    top = before.registers["rsp"] - _RED_ZONE
    if 0 < top - before.context < _AGENT_FRAMES:  # as in a handler, they are on one stack
        top = before.context - _AGENT_FRAMES
    if is_returned_in_memory(result):
        top = top - size_of(result) & -64
        arguments = [Value.of(values.UNSIGNED_LONG, top), *arguments]
    integers, vectors = _sorted_by_class(arguments)
    top, trap = (top & -16) - 8, inferior.program.executable.entry
    inferior.write(top, trap.to_bytes(8, "little"))
    kept = [inferior.read(start, size) for start, size in _state(inferior, before)]
    registers = before.registers | dict(zip(_ARGUMENT_REGISTERS, integers, strict=False))
    registers |= {"rax": len(vectors), "rsp": top, "rip": address % (1 << 64)}
    inferior.write(before.context, struct.pack(f"{len(REGISTERS)}Q", *registers.values()))
    for number, data in enumerate(vectors):
        inferior.write(before.floats + XMM0 + 16 * number, data)
    after = _run(inferior, trap)
    try:
        if after.kind != process.TRAPPED:
            raise Problem(
                f"The function was stopped by signal {process.signal_name(after.signal)}. "
                "The call is abandoned, and the program is where it was."
            )
        if plain(result) is values.VOID or result is None:
            return Value.of_bytes(None, b"")
        return returned_value(inferior, after, result)
    finally:
        for (start, _), data in zip(_state(inferior, after), kept, strict=True):
            inferior.write(start, data)
        words = (*before.words[:-1], after.floats)
        inferior.stop = after._replace(kind=before.kind, signal=before.signal, words=words)


def allocate(inferior: Inferior, data: bytes) -> int:
    """Return the address of a copy in the program's heap, which is never freed."""
    malloc = inferior.symbol_named("malloc")
    size = Value.of(values.LONG, len(data))
    address = call(inferior, malloc.address if malloc else 0, [size], values.LONG).integer()
    inferior.write(address, data)
    return address


def address_of(inferior: Inferior, symbol: Symbol) -> int:
    """An indirect symbol, as `strlen` is, names a function that chooses the real one."""
    if not symbol.is_indirect:
        return symbol.address
    return call(inferior, symbol.address, [], values.UNSIGNED_LONG).integer()


def _sorted_by_class(arguments: list[Value]) -> tuple[list[int], list[bytes]]:
    integers, vectors = [], []
    for argument in arguments:
        kind = argument.plain.kind
        if size_of(argument.type) > 8 or kind not in ("float", "pointer", *values.INTEGERS):
            raise Problem("Only an integer, a pointer, a float or a double can be passed.")
        if kind == "float":
            vectors.append(argument.data())
        else:
            integers.append(argument.integer() % (1 << 64))
    if len(integers) > len(_ARGUMENT_REGISTERS) or len(vectors) > _VECTOR_REGISTERS:
        raise Problem("Passing more arguments than the registers hold is not supported.")
    return integers, vectors


def _state(inferior: Inferior, stop: Stop) -> list[tuple[int, int]]:
    """Return the address and size of each part of what a thread goes on with."""
    extended = int.from_bytes(inferior.read(stop.floats + _EXTENDED_SIZE, 4), "little")
    return [
        (stop.context, 8 * len(REGISTERS)),
        (stop.information, _INFORMATION_SIZE),
        (stop.floats, max(extended, _FXSAVE_SIZE)),
    ]


def _run(inferior: Inferior, trap: int) -> Stop:
    child = inferior.running()
    stop = child.resume(process.RUN_ALONE, [trap], 0, False)
    if stop.kind == process.ENDED:
        inferior.note(stop)
        raise Problem("The program ended in the function that was called.")
    if inferior.top.function:  # else it may be in the midst of printing
        child.flush_output()
    return stop
