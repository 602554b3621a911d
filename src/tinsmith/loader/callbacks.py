"""Generates thunks: native functions that call a Python callable, from any thread.

An exception cannot unwind native frames. So the thunk returns zero and leaves the exception set
in its thread, where the wrapper that called the native code finds it and raises it. Later
callbacks still run, because the native code may be waiting for one of them, and the first
exception wins. A thread that Python did not start has nobody to raise it to, so there it goes to
`sys.unraisablehook`.
"""

from __future__ import annotations

from collections.abc import Callable

from tinsmith import cg
from tinsmith.abi import types
from tinsmith.abi.types import I32, PTR, Signature
from tinsmith.base.errors import error
from tinsmith.loader import from_python, shapes, to_python
from tinsmith.loader.adapting import Subject
from tinsmith.loader.python_api import Callees, Glue


def add_thunk(
    module: cg.Module,
    callees: Callees,
    name: str,
    signature: Signature | None,
    callback: Callable[..., object],
    program: object,
    constants: list[object],
) -> None:
    """Define `thunk_name(name)`. `program` owns the thunk's memory, and `constants`."""
    signature = _checked(name, signature, module.target)
    with module.define(module.declare_function(thunk_name(name), signature)) as f:
        g = Glue(f, callees, constants)
        g.owner = g.constant(name)
        result = None if signature.result is types.VOID else f.local(signature.result)
        if result is not None:
            f.zero(result)
        done, python_lives = f.label(), f.label()
        thread = g.call("PyGILState_GetThisThreadState")
        g.leave_if(f.ne(thread, g.null), python_lives)
        g.leave_if(f.eq(g.call("Py_IsInitialized"), 0), done)
        f.place(python_lives)

        state = g.call("PyGILState_Ensure")
        home = f.const(PTR, id(program))
        g.call("Py_IncRef", home)
        earlier = [f.local(PTR) for _ in range(3)]
        g.call("PyErr_Fetch", *[f.address_of(part) for part in earlier])
        _call(g, callback, result)
        _settle_exception(g, callback, thread, earlier)
        _let_go(g, home)
        g.call("PyGILState_Release", state)

        f.place(done)
        _return(f, result)


def _return(f: cg.FunctionBuilder, result: cg.Place | None) -> None:
    if result is None:
        f.ret()
    elif result.type.is_tuple:
        f.ret(*[f.load(f.field(result, index)) for index in range(len(result.type.fields))])
    else:
        f.ret(result if result.type.is_aggregate else f.load(result))


def thunk_name(name: str) -> str:
    """Return a name that cannot be taken for one of those that the thunk itself calls."""
    return f"{name}.callback"


def _checked(name: str, signature: Signature | None, target: cg.Target) -> Signature:
    try:
        if signature is None:
            raise shapes.Unsupported("the code does not declare it as a function")
        if signature.variadic:
            raise shapes.Unsupported("its declaration does not list all its parameters")
        shapes.signature_key(signature, target)
    except shapes.Unsupported as reason:
        raise error(f"'{name}' cannot be a Python callback: {reason}") from None
    return signature


def _call(g: Glue, callback: Callable[..., object], result: cg.Place | None) -> None:
    f = g.f
    done = f.label()
    objects = f.local(cg.Array(PTR, len(f.params) + 1))  # the arguments, then the answer
    slots = [f.element(objects, index) for index in range(len(f.params) + 1)]
    f.zero(objects)
    for slot, param in zip(slots, f.params, strict=False):
        f.store(slot, to_python.convert(g, param))
        g.leave_if_null(f.load(slot), g.failed)
    # Native frames lie between Python's, so endless recursion has to be stopped sooner.
    where = f.address_of(f.module.string(" in a callback"))
    g.leave_if(f.ne(g.call("Py_EnterRecursiveCall", where), 0), g.failed)
    vector = f.address_of(objects)
    answer = g.call("PyObject_Vectorcall", g.constant(callback), vector, len(f.params), g.null)
    g.call("Py_LeaveRecursiveCall")
    f.store(slots[-1], answer)
    g.leave_if_null(answer, g.failed)
    if result is not None:
        from_python.convert(g, answer, result, Subject("the result of the callback '", "'", True))
    f.jump(done)
    f.place(g.failed)
    if result is not None:
        f.zero(result)
    f.place(done)
    for slot in [*slots, g.kept]:
        g.call("Py_DecRef", f.load(slot))


def _settle_exception(g: Glue, callback: object, thread: cg.Value, earlier: list[cg.Place]) -> None:
    f = g.f
    is_first, done = f.label(), f.label()
    g.leave_if_null(f.load(earlier[0]), is_first)
    g.call("PyErr_Restore", *[f.load(part) for part in earlier])
    f.jump(done)
    f.place(is_first)
    g.leave_if(f.ne(thread, g.null), done)
    g.leave_if_null(g.call("PyErr_Occurred"), done)
    g.call("PyErr_WriteUnraisable", g.constant(callback))
    f.place(done)


def _let_go(g: Glue, program: cg.Value) -> None:
    """Drop the thunk's reference, unless it is the last.

    It is if the library was closed while it ran in a way that no wrapper sees, as in a thread of
    its own. Nothing will tell us when that ends, so the memory has to stay.
    """
    f = g.f
    done = f.label()
    g.leave_if(f.eq(f.load(f.deref(program, I32)), 1), done)
    g.call("Py_DecRef", program)
    f.place(done)
