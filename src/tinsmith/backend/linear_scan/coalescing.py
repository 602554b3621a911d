"""Joins the two sides of a copy where they are never live at once, the hottest copies first."""

from __future__ import annotations

from typing import Final

from tinsmith.backend.instructions import FIRST_VIRTUAL, NONE, Instruction
from tinsmith.backend.linear_scan.lifetimes import Lifetime, Numbering

_MAX_RANGES: Final = 4096  # of a lifetime that is still joined to others


def coalesce(n: Numbering) -> None:
    copies: list[list[Instruction]] = [[] for _ in n.plans]
    for index, instruction in enumerate(n.code):
        dst, src = instruction.dst, instruction.src
        if instruction.form.is_move and min(dst, src) >= FIRST_VIRTUAL:
            copies[n.block_of[index]].append(instruction)
        elif instruction.form.is_move and n.lifetime(max(dst, src)).hint == NONE:
            n.lifetime(max(dst, src)).hint = min(dst, src)
    blocks = [(-plan.weight, block) for block, plan in enumerate(n.plans) if copies[block]]
    blocks.sort()
    # Phis go first. An instruction whose tied copy stays can often be rewritten not to need it.
    phis = set(n.function.phi_registers)
    for for_phis in (True, False):
        for _, block in blocks:
            for copy in copies[block]:
                if (copy.dst in phis) == for_phis and n.budget > 0:
                    a, b = n.lifetime(copy.dst), n.lifetime(copy.src)
                    if for_phis or a.hint == b.hint or a.hint == NONE or b.hint == NONE:
                        _try_join(n, a, b)


def find_uses(n: Numbering) -> None:
    """The source of a copy may be read from memory, so that is a hint and not a use."""
    for index, instruction in enumerate(n.code):
        dst, memory, at = instruction.dst, instruction.memory, 2 * index
        if instruction.form.is_move:
            to, source = n.lifetime(dst), n.lifetime(instruction.src)
            if to is source:
                continue
            if min(dst, instruction.src) >= FIRST_VIRTUAL:
                to.partner, source.partner = to.partner or source, source.partner or to
        else:
            _use(n, instruction.src, at)
            _use(n, instruction.src2, at)
            if memory is not None:
                _use(n, memory.base, at)
                _use(n, memory.index, at)
        if dst >= FIRST_VIRTUAL:
            lifetime = n.lifetime(dst)
            lifetime.uses.append(at + 1)
            lifetime.definition_weight += n.weight_at(at)


def _use(n: Numbering, register: int, at: int) -> None:
    if register >= FIRST_VIRTUAL:
        n.lifetime(register).uses.append(at)


def _try_join(n: Numbering, a: Lifetime, b: Lifetime) -> None:
    if a is b or a.constant is not None or b.constant is not None:
        return
    if len(a.ranges) < len(b.ranges):
        a, b = b, a
    first, second = a.ranges, b.ranges
    if len(first) > _MAX_RANGES:
        return
    n.budget -= len(first) >> 4
    merged: list[int] = []
    i = j = 0
    while i < len(first) or j < len(second):
        if j == len(second) or (i < len(first) and first[i] < second[j]):
            start, end = first[i], first[i + 1]
            i += 2
        else:
            start, end = second[j], second[j + 1]
            j += 2
        if not merged or merged[-1] < start:
            merged.append(start)
            merged.append(end)
        elif merged[-1] == start:
            merged[-1] = end
        else:
            return
    a.ranges = merged
    a.hint = b.hint if a.hint == NONE else a.hint
    b.joined_to = a
