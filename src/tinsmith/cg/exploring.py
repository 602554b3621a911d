"""Compiles a module with the explorer watching."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tinsmith.base.errors import Error, InternalError, error
from tinsmith.explorer import page
from tinsmith.explorer.recording import Recorder

if TYPE_CHECKING:
    from tinsmith.cg.module import Module


def explore(module: Module, names: Sequence[str]) -> str:
    defined = dict.fromkeys([f.symbol.name for f in module._kept_unit("explore").functions])
    wanted = list(dict.fromkeys([names] if isinstance(names, str) else names) or defined)
    for name in wanted:
        if name not in defined:
            raise error(f"there is no function '{name}' to explore", module.name)
    recorder = Recorder(wanted, module.diagnostics.sources, module._machine.address_spaces)
    options = module._options
    saved = options.observer, options.listing
    options.observer, options.listing = recorder.observe, recorder.take_assembly
    try:
        module.to_assembly()
    finally:
        options.observer, options.listing = saved
    level = "s" if options.for_size else options.level
    return page.render(module.name, f"-O{level} · {module.target.triple.name}", recorder.finish())


def for_notebook(module: Module) -> str | None:
    """A module that cannot be compiled as it stands gets the notebook's plain display."""
    try:
        return page.framed(explore(module, ()))
    except InternalError:
        raise
    except Error:
        return None
