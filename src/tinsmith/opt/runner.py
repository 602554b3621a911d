"""Runs passes over a function: times each, tidies up after it, shows it and checks it."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from tinsmith.base.errors import Error, internal_error
from tinsmith.base.statistics import Statistics
from tinsmith.ir import opcodes as op
from tinsmith.opt import cfg, slots, ssa
from tinsmith.opt.context import Context
from tinsmith.opt.values import sweep


@final
class Pass:
    """`run` returns whether it changed anything. `level` is the least that has the pass."""

    def __init__(self, name: str, level: int, run: Callable[[Context], bool], summary: str) -> None:
        self.name = name
        self.level = level
        self.run = run
        self.summary = summary
        # Numbering is dear, and not worth running again after a minor change.
        self.is_numbering = name == "number"
        self.is_minor = name in ("simplify", "blocks", "select")


@final
class Step:
    """If the pass is a gate and changes nothing, the rest of its line is skipped."""

    def __init__(self, action: Pass, is_gate: bool) -> None:
        self.action = action
        self.is_gate = is_gate


def prepare(c: Context) -> bool:
    """Establish what every pass relies on, but for a sweep, which the first few can do without."""
    if c.function.slots:
        slots.make_own(c.function)
    if not c.is_legalized:
        entry = c.function.blocks[0]
        params = [value for value in entry.values if value.op is op.PARAM]
        entry.values = params + [value for value in entry.values if value.op is not op.PARAM]
    cfg.normalize(c)
    cfg.separate_labels(c)
    if c.is_reshaped:
        cfg.normalize(c)
    return False


def run_passes(c: Context, lines: list[list[Step]], statistics: Statistics) -> None:
    """A pass that found nothing to do is skipped until another has changed something."""
    options = c.program.options
    for line in lines:
        for step in line:
            action, changed = step.action, False
            is_on = action.level <= options.level and action.name not in options.disabled
            if is_on and not _is_idle(c, action):
                statistics.enter(action.name)
                try:
                    changed = _run(c, action)
                except (Error, MemoryError):
                    raise
                except Exception as cause:
                    raise internal_error(action.name, c.function.symbol.name, cause) from cause
            if step.is_gate and not changed:
                break
    if not c.is_swept:
        _settle(c)


def _is_idle(c: Context, action: Pass) -> bool:
    return (action.is_numbering and c.is_numbered) or any(idle is action for idle in c.idle)


def _run(c: Context, action: Pass) -> bool:
    options, changed = c.program.options, action.run(c)
    if changed:
        c.idle.clear()
        c.is_numbered = action.is_numbering or (c.is_numbered and action.is_minor)
        _settle(c)
        if options.verifier is not None and not c.is_legalized:
            problem = options.verifier(c.function)
            if problem:
                raise AssertionError(problem)
    else:
        c.idle.append(action)
        c.is_numbered |= action.is_numbering
    if options.observer is not None and not c.is_legalized:
        options.observer(action.name, c.function)
    return changed


def _settle(c: Context) -> None:
    """Finish what a pass may leave undone: edges, variables, replaced and dead values."""
    if c.is_reshaped:
        cfg.normalize(c)
    if c.variables:
        ssa.construct(c)
    sweep(c.function)
    c.is_swept = True
