"""`setjmp`, `longjmp` and coroutines. A context is known by its address, and cannot be moved."""

from __future__ import annotations

from typing import final

from tinsmith.abi import types
from tinsmith.abi.types import Signature
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Value
from tinsmith.ir.interpreter import calls
from tinsmith.ir.interpreter.memory import Fault
from tinsmith.ir.interpreter.state import Frame, State


@final
class _Saved:
    """A frame, just after the instruction that saved it."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.block = frame.block
        self.cursor = frame.cursor
        self.alloca_count = len(frame.allocas)

    def resume(self, state: State, result: int) -> None:
        frame = self.frame
        if frame.has_ended:
            raise Fault("the function that saved the context has returned")
        while len(frame.allocas) > self.alloca_count:
            state.memory.free(frame.allocas.pop())
        frame.block, frame.cursor = self.block, self.cursor
        frame.values[frame.instruction()] = result
        state.frame = frame


def setjmp(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    _save(state, args[0], _Saved(frame))
    frame.values[value] = 0


def longjmp(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    saved = _take(state, args[0])
    if not isinstance(saved, _Saved) or saved.block.values[saved.cursor - 1].op is not op.SETJMP:
        raise Fault("the context is not from setjmp")
    abandoned = []
    inner: Frame | None = frame
    while inner is not None and inner is not saved.frame:
        abandoned.append(inner)
        inner = inner.caller
    saved.resume(state, args[1] or 1)
    for ended in abandoned if inner is not None else []:  # another coroutine's frames live on
        state.end(ended)


def coro_init(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    """The coroutine's frames are objects, so its stack stays untouched."""
    state.memory.reach(args[1] - 1, 1, True)
    _save(state, args[0], args[2])


def coro_switch(state: State, frame: Frame, value: Value, args: list[int]) -> None:
    _save(state, args[0], _Saved(frame))
    saved = _take(state, args[1])
    del state.contexts[args[1]]
    if isinstance(saved, int):
        signature = Signature(types.VOID, [state.word])
        callee = state.memory.meaning_at(saved)
        calls.enter(state, callee, signature, [args[2]], None).starts_coroutine = True
    elif isinstance(saved, _Saved) and saved.block.values[saved.cursor - 1].op is op.CORO_SWITCH:
        saved.resume(state, args[2])
    else:
        raise Fault("the context is not a suspended coroutine's")


def _save(state: State, address: int, saved: _Saved | int) -> None:
    state.memory.reach(address, op.CONTEXT_SIZE, True)
    state.contexts[address] = saved


def _take(state: State, address: int) -> object:
    state.memory.reach(address, op.CONTEXT_SIZE, False)
    if address not in state.contexts:
        raise Fault("nothing is saved in the context")
    return state.contexts[address]
