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


def prepare(c: Context) -> bool:
    """Establish what every pass relies on."""
    if c.function.slots:
        slots.make_own(c.function)
    if not c.is_legalized:
        entry = c.function.blocks[0]
        params = [value for value in entry.values if value.op is op.PARAM]
        entry.values = params + [value for value in entry.values if value.op is not op.PARAM]
    cfg.normalize(c)
    cfg.separate_labels(c)
    return True


def run_passes(c: Context, passes: list[Pass], statistics: Statistics) -> None:
    """A pass that found nothing to do is skipped until another has changed something."""
    options = c.program.options
    for item in passes:
        if item.level > options.level or item in c.idle or item.name in options.disabled:
            continue
        statistics.enter(item.name)
        try:
            _run(c, item)
        except (Error, MemoryError):
            raise
        except Exception as cause:
            raise internal_error(item.name, c.function.symbol.name, cause) from cause


def _run(c: Context, item: Pass) -> None:
    options = c.program.options
    if item.run(c):
        c.idle.clear()
        if c.is_reshaped:
            cfg.normalize(c)
        if c.variables:
            ssa.construct(c)
        sweep(c.function)
        if options.verifier is not None and not c.is_legalized:
            problem = options.verifier(c.function)
            if problem:
                raise AssertionError(problem)
    else:
        c.idle.append(item)
    if options.observer is not None and not c.is_legalized:
        options.observer(item.name, c.function)
