"""A native function as a Python object.

Its library's memory is reached through a cell, which `close` empties. A call takes its own
reference out of the cell, so the memory goes when the last running call returns, and no sooner.
"""

from __future__ import annotations

from types import CellType
from typing import Any, Final

from tinsmith.abi.types import Signature
from tinsmith.base.errors import Error
from tinsmith.loader import host


class Function:
    """A function of a library in memory.

    One that Python can call belongs to a subclass, whose call goes straight to generated code.
    """

    __slots__ = ("__name__", "__weakref__", "_address", "_cell", "_signature", "_wrapper")

    def __init__(
        self, name: str, signature: Signature, address: int, cell: CellType, wrapper: object
    ) -> None:
        """Where there can be no wrapper, `wrapper` is the text that says why."""
        self.__name__ = name
        self._signature = signature
        self._address = address
        self._cell = cell
        self._wrapper = wrapper

    @property
    def address(self) -> int:
        """Where the code is, for as long as this object lives and its library is open."""
        self._pin()
        return self._address

    def __call__(self, *arguments: Any) -> Any:
        raise Error(f"{self.__name__}() cannot be called from Python: {self._wrapper}")

    def __repr__(self) -> str:
        return f"<Function {self.__name__}{self._signature!r}>"

    def _pin(self) -> object:
        return pin(self._cell, self.__name__)


def pin(cell: CellType, name: str) -> Any:
    """Return what keeps a library in memory, unless it is closed."""
    try:
        return cell.cell_contents
    except ValueError:
        raise Error(f"'{name}' cannot be used: its library is closed") from None


_Wrapped: Final = host.callable_subclass(Function, ("_entry", "_target", "_cell_address"))

# Where a wrapper finds the function's address and its cell, in the object that is called.
TARGET_OFFSET: Final = Function.__basicsize__ + host.WORD
CELL_OFFSET: Final = TARGET_OFFSET + host.WORD


def wrapped_function(
    name: str, signature: Signature, address: int, cell: CellType, wrapper: object, entry: int
) -> Function:
    """Return a function that is called through the code at `entry`, which `wrapper` owns."""
    function = _Wrapped(name, signature, address, cell, wrapper)
    function._entry = entry
    function._target = address
    function._cell_address = id(cell)
    result: Function = function
    return result
