"""Both ends of a guest's call to one of `host_functions`.

A stub in the guest stores its arguments in a record, and makes a system call that no kernel has.
A routine in the host moves the addresses among them, calls the function, stores its result in the
record, and gives its `errno`. Each end is built for its own machine, so no convention is here.
"""

from __future__ import annotations

import locale
from collections.abc import Sequence
from typing import Final

from tinsmith import cg
from tinsmith.emulator.host_functions import HostFunction
from tinsmith.emulator.layout import FIRST_HOST_CALL, GUEST, GUEST_SIZE, HOST_CALLS
from tinsmith.emulator.native import Native, errno_address, host_function

_FLOATS: Final = {"f": cg.F32, "d": cg.F64, "q": cg.F128}
_COMPLEX: Final = {letter.upper(): cg.Complex(part) for letter, part in _FLOATS.items()}
_TYPES: Final = {"v": cg.VOID, "i": cg.I32, **dict.fromkeys("lpPs", cg.I64), **_FLOATS, **_COMPLEX}
_CELL_SIZE: Final = 32  # the result has the record's first cell, and each argument another


def define_stub(module: cg.Module, name: str, function: HostFunction, index: int) -> None:
    """Define the guest's function. `index` is the place that it will have in `offer`'s list."""
    params = {f"a{number}": _TYPES[letter] for number, letter in enumerate(function.params)}
    with module.function(name, _TYPES[function.result], params) as f:
        size = _CELL_SIZE * (1 + len(params))
        record = f.address_of(f.local(cg.Array(cg.I8, size), align=16))
        result, *cells = _cells(f, record, function)
        for cell, param in zip(cells, f.params, strict=True):
            f.copy(cell, param)
        number = f.const(cg.I64, FIRST_HOST_CALL + index)
        problem = f.intrinsic("syscall", number, f.ptrtoint(record, cg.I64))
        with f.if_(f.ne(problem, 0)):
            set_errno(f, problem)
        if function.result.lower() in _FLOATS and not set("pP") & set(function.params[:1]):
            _make_new_nans_positive(f, result, cells)
        if function.result == "s":
            keep = module.declare_function("__keep_text", cg.Signature(cg.I64, [cg.I64]))
            with f.if_(f.uge(f.load(result), GUEST_SIZE)):
                f.store(result, f.call(keep, [f.load(result)]))
        if function.result != "v":
            f.ret(result if function.result in _COMPLEX else f.load(result))


def set_errno(f: cg.FunctionBuilder, number: cg.Value) -> None:
    location = f.module.declare_function("__errno_location", cg.Signature(cg.PTR, []))
    f.store(f.deref(f.call(location, []), cg.I32), f.trunc(number, cg.I32))


def _make_new_nans_positive(f: cg.FunctionBuilder, result: cg.Place, args: list[cg.Place]) -> None:
    """An invalid operation gives a negative NaN on x86, and a positive one on the guests."""
    for part in _float_parts(f, result):
        with f.block() as done:
            done.break_unless(_is_nan(f, part))
            for arg in args:
                for other in _float_parts(f, arg):
                    done.break_if(_is_nan(f, other))
            f.store(part, f.fabs(f.load(part)))


def _float_parts(f: cg.FunctionBuilder, place: cg.Place) -> list[cg.Place]:
    if place.type in _COMPLEX.values():
        return [f.field(place, "real"), f.field(place, "imag")]
    return [place] if place.type in _FLOATS.values() else []


def _is_nan(f: cg.FunctionBuilder, place: cg.Place) -> cg.Value:
    return f.uno(f.load(place), f.load(place))


def offer(native: Native, functions: Sequence[HostFunction]) -> None:
    """Make the routines that the stubs call. From now on, the host's locale is the guest's."""
    locale.setlocale(locale.LC_ALL, "C")
    module = native.module(0)
    for index, function in enumerate(functions):
        with module.function(f"call{index}", cg.I64, {"record": cg.I64}) as f:
            _call_host(f, function)
    addresses = native.install(module)
    native.keep_code()
    for index in range(len(functions)):
        native.slots[HOST_CALLS + index] = addresses[f"call{index}"]


def _call_host(f: cg.FunctionBuilder, function: HostFunction) -> None:
    result, *given = _cells(f, f.inttoptr(f.add(f.load(f.params[0]), GUEST)), function)
    cells = [f.local(cell.type) for cell in given]  # after a fault, the call may come again
    for letter, cell, source in zip(function.params, cells, given, strict=True):
        f.copy(cell, source)
        if letter in "pP":
            _move(f, cell, GUEST)
    _move_inner_addresses(f, function, cells, GUEST)
    errno = f.deref(f.inttoptr(f.const(cg.I64, errno_address())), cg.I32)
    f.store(errno, f.const(cg.I32, 0))

    fixed = [_TYPES[letter] for letter in function.params[: function.fixed_count]]
    signature = cg.Signature(_TYPES[function.result], fixed, variadic=len(fixed) < len(cells))
    callee = f.inttoptr(f.const(cg.I64, host_function(function.host_name)))
    args = [cell if cell.type in _COMPLEX.values() else f.load(cell) for cell in cells]
    if function.result in "vFDQ":
        f.call(callee, args, signature, into=None if function.result == "v" else result)
    else:
        f.store(result, f.call(callee, args, signature))

    _move_inner_addresses(f, function, cells, -GUEST)
    if function.result in "ps":
        _move(f, result, -GUEST)
    f.ret(f.zext(f.load(errno), cg.I64))


def _move_inner_addresses(
    f: cg.FunctionBuilder, function: HostFunction, cells: list[cg.Place], distance: int
) -> None:
    for letter, cell in zip(function.params, cells, strict=True):
        if letter == "P":
            with f.if_(f.ne(f.load(cell), 0)):
                _move(f, f.deref(f.inttoptr(f.load(cell)), cg.I64), distance)


def _move(f: cg.FunctionBuilder, place: cg.Place, distance: int) -> None:
    """Null stays null."""
    address = f.load(place)
    f.store(place, f.select(f.eq(address, 0), address, f.add(address, distance)))


def _cells(f: cg.FunctionBuilder, record: cg.Value, function: HostFunction) -> list[cg.Place]:
    letters = function.result.replace("v", "l") + function.params
    return [f.deref(record, _TYPES[kind], _CELL_SIZE * at) for at, kind in enumerate(letters)]
