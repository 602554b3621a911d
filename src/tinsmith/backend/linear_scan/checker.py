"""Proves an allocation: every operand's register holds the value that the instruction asked for.

It knows nothing of lifetimes. It follows the allocated code along every path, keeping for each
register and slot the set of the original registers whose current value is there.
"""

from __future__ import annotations

from tinsmith.backend.instructions import FIRST_VIRTUAL, LABEL, NONE, Instruction, MachineFunction

State = dict[object, frozenset[int]]  # by register or slot


def check_allocation(function: MachineFunction, origins: dict[Instruction, Instruction]) -> None:
    """`origins` has what each instruction was before. The allocator's own moves are not in it."""
    blocks: list[list[Instruction]] = []
    for instruction in function.code:
        if instruction.form is LABEL:
            blocks.append([])
        else:
            blocks[-1].append(instruction)
    states: dict[int, State] = {0: {r: frozenset([r]) for r in range(FIRST_VIRTUAL)}}
    stale = {0}
    while stale:
        for block in range(len(blocks)):
            if block in stale:
                stale.remove(block)
                state = dict(states[block])
                for instruction in blocks[block]:
                    _step(function, state, instruction, origins.get(instruction))
                stale.update(
                    [s for s in function.plans[block].successors if _meet(states, s, state)]
                )


def _meet(states: dict[int, State], block: int, arriving: State) -> bool:
    """Keep what holds on every path so far, and return whether that changed anything."""
    old = states.get(block)
    met = arriving if old is None else {k: v & arriving[k] for k, v in old.items() if k in arriving}
    states[block] = met
    return met != old


def _step(
    function: MachineFunction, state: State, instruction: Instruction, origin: Instruction | None
) -> None:
    nothing: frozenset[int] = frozenset()
    if origin is None:
        slot = None if instruction.memory is None else instruction.memory.slot
        source = slot if instruction.src == NONE else instruction.src
        state[slot if instruction.dst == NONE else instruction.dst] = state.get(source, nothing)
        return
    if instruction.form.is_move:
        _copy(state, instruction, origin)
        return
    _require(state, instruction, instruction.src, origin.src)
    _require(state, instruction, instruction.src2, origin.src2)
    if instruction.memory is not None and origin.memory is not None:
        for real, original in (
            (instruction.memory.base, origin.memory.base),
            (instruction.memory.index, origin.memory.index),
        ):
            if original >= FIRST_VIRTUAL:
                _require(state, instruction, real, original)
    named = instruction.reads | instruction.form.writes
    for register in range(named.bit_length()):
        if instruction.reads >> register & 1:
            _require(state, instruction, register, register)
        if instruction.form.writes >> register & 1:
            state[register] = frozenset([register])
    if instruction.form.is_tied and instruction.dst != NONE:
        assert instruction.dst == instruction.src, f"{instruction.form.mnemonic} is not tied"
    if origin.dst != NONE:
        if origin.dst not in function.constants:  # every copy of a constant stays good
            _forget(state, origin.dst)
        state[instruction.dst] = frozenset([origin.dst])


def _copy(state: State, instruction: Instruction, origin: Instruction) -> None:
    """A copy makes its destination another name for the source, wherever that is."""
    if instruction.dst != NONE:
        _require(state, instruction, instruction.src, origin.src)
        state[instruction.dst] = state[instruction.src]
    places = [place for place, held in state.items() if origin.src in held]
    _forget(state, origin.dst)
    for place in places:
        state[place] = state[place] | {origin.dst}


def _forget(state: State, original: int) -> None:
    for place in [place for place, held in state.items() if original in held]:
        state[place] = state[place] - {original}


def _require(state: State, instruction: Instruction, real: int, original: int) -> None:
    if original != NONE and original not in state.get(real, ()):
        mnemonic = instruction.form.mnemonic
        raise AssertionError(f"{mnemonic} reads register {real}, which does not hold {original}")
