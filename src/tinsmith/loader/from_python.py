"""Generates the code that turns a Python object into a native value.

Each kind of value has a quick way, for the objects that are commonly given. Whatever that does not
take goes to a `Site`, in Python, so the rules and the messages are all in one place.
"""

from __future__ import annotations

from typing import Final

from tinsmith import cg
from tinsmith.abi import types
from tinsmith.abi.types import F64, I8, I32, I64, PTR, Param, Signature
from tinsmith.loader import host, shapes
from tinsmith.loader.adapting import Site, Subject
from tinsmith.loader.python_api import TYPE_OFFSET, Glue

_ADAPT: Final = Signature(PTR, [PTR, PTR, PTR, PTR])
_ADAPT_NAME: Final = "tinsmith.adapt"


def convert(g: Glue, value: cg.Value, place: cg.Place, subject: Subject, bits: int = 0) -> None:
    """Store the object `value` into a place, which is `bits` wide if it is a bit-field."""
    type = place.type
    if type.kind == types.POINTER:
        convert_pointer(g, value, place, subject, None, None)
        return
    site = Site(subject, type, g.f.module.target.size_of(type), bits)
    if type.kind == types.INTEGER:
        _integer(g, value, place, site)
    elif type.kind == types.FLOAT:
        _float(g, value, place, site)
    elif type.is_union:
        g.f.copy(place, _adapted_place(g, value, site, type))
    elif shapes.is_sequence(type):
        _sequence(g, _tuple(g, value, site), place, subject)
    else:
        _record(g, _tuple(g, value, site), place, subject)


def _integer(g: Glue, value: cg.Value, place: cg.Place, site: Site) -> None:
    f, type = g.f, place.type
    rare, plausible, done = f.label(), f.label(), f.label()
    least, greatest = site.limits()
    is_wide_unsigned = not least and greatest >= 1 << 63
    number = g.call("PyLong_AsUnsignedLong" if is_wide_unsigned else "PyLong_AsLong", value)
    g.leave_if(f.ne(number, -1), plausible)
    g.leave_if_raised(rare)
    f.place(plausible)
    if greatest - least < 1 << 63:
        g.leave_if(f.ugt(f.sub(number, least), greatest - least), rare)
    if type.bits < 64:
        number = f.trunc(number, type.plain())
    elif type.bits > 64:
        number = (f.zext if type.is_unsigned else f.sext)(number, type.plain())
    f.store(place, number)
    f.jump(done)
    f.place(rare)
    f.store(place, f.load(_adapted_place(g, value, site, type)))
    f.place(done)


def _float(g: Glue, value: cg.Value, place: cg.Place, site: Site) -> None:
    f, type = g.f, place.type
    done = f.label()
    double = place if type is F64 else f.local(F64)
    f.store(double, g.call("PyFloat_AsDouble", value))
    g.leave_if(f.une(f.load(double), -1.0), done)
    g.leave_if_null(g.call("PyErr_Occurred"), done)
    f.store(double, f.load(_adapted_place(g, value, site, F64)))
    f.place(done)
    if type is not F64:
        f.store(place, (f.fptrunc if type.bits < 64 else f.fpext)(f.load(double), type))


def convert_pointer(
    g: Glue,
    value: cg.Value,
    place: cg.Place,
    subject: Subject,
    promises: Param | None,
    buffer: cg.Place | None,
) -> None:
    """`buffer` is a Py_buffer that the caller releases. Without one, buffers take the slow way."""
    f = g.f
    site = Site(subject, place.type, host.WORD)
    site.elements = shapes.elements_of(place.type, f.module.target)
    site.promises = promises
    rare, not_integer, done = f.label(), f.label(), f.label()
    if not site.is_demanding():
        f.store(place, g.null)
        g.leave_if(f.eq(value, g.constant(None)), done)
        g.leave_if(f.ne(f.load(f.deref(value, PTR, TYPE_OFFSET)), g.constant(int)), not_integer)
        number = g.call("PyLong_AsUnsignedLong", value)
        f.store(place, f.inttoptr(number))
        f.branch(f.eq(number, -1), rare, done)
        f.place(not_integer)
        if buffer is not None:
            _buffer(g, value, buffer, site, rare)
            f.store(place, f.load(f.field(buffer, "buf")))
            f.jump(done)
    f.place(rare)
    f.store(place, f.load(_adapted_place(g, value, site, PTR)))
    f.place(done)


def _buffer(g: Glue, value: cg.Value, buffer: cg.Place, site: Site, rare: cg.Label) -> None:
    f, elements = g.f, site.elements
    flags = host.PYBUF_ANY_CONTIGUOUS | (0 if elements is None else host.PYBUF_FORMAT)
    g.leave_if(f.ne(g.call("PyObject_GetBuffer", value, f.address_of(buffer), flags), 0), rare)
    # What has no dimensions may be a number or a ctypes pointer, which stand for their values.
    g.leave_if(f.eq(f.load(f.field(buffer, "ndim")), 0), rare)
    if site.needs_writable():
        g.leave_if(f.ne(f.load(f.field(buffer, "readonly")), 0), rare)
    if elements is None:
        return
    if elements.record_size:
        g.leave_if(f.slt(f.load(f.field(buffer, "len")), elements.record_size), rare)
    g.leave_if(f.ne(f.load(f.field(buffer, "itemsize")), elements.size), rare)
    format = f.load(f.field(buffer, "format"))
    g.leave_if_null(format, rare)
    matches = f.label()
    letters: list[cg.Case] = [(ord(name), matches) for name in elements.formats if len(name) == 1]
    f.dispatch(f.zext(f.load(f.deref(format, I8)), I32), letters, rare)
    f.place(matches)


def _tuple(g: Glue, value: cg.Value, site: Site) -> cg.Value:
    f = g.f
    parts, done = f.local(PTR), f.label()
    f.store(parts, value)
    g.leave_if(f.eq(g.call("PyTuple_Size", value), site.count()), done)
    f.store(parts, _adapted(g, value, site))
    f.place(done)
    return f.load(parts)


def _record(g: Glue, parts: cg.Value, place: cg.Place, subject: Subject) -> None:
    for position, index in enumerate(shapes.members_of(place.type)):
        field = place.type.fields[index]
        part = subject.part(f"field '{field.name}'" if field.name else f"item {position}")
        item = g.call("PyTuple_GetItem", parts, position)
        convert(g, item, g.f.field(place, index), part, field.bits or 0)


def _sequence(g: Glue, parts: cg.Value, place: cg.Place, subject: Subject) -> None:
    f, type = g.f, place.type
    array = place.at(0, cg.Array(shapes.item_of(type), type.count))
    counter, again, done = f.local(I64), f.label(), f.label()
    f.store(counter, 0)
    f.place(again)
    index = f.load(counter)
    g.leave_if(f.eq(index, type.count), done)
    item = g.call("PyTuple_GetItem", parts, index)
    convert(g, item, f.element(array, index), subject.part("an element"))
    f.store(counter, f.add(index, 1))
    f.jump(again)
    f.place(done)


def _adapted_place(g: Glue, value: cg.Value, site: Site, type: cg.Type) -> cg.Place:
    return g.f.deref(g.call("PyBytes_AsString", _adapted(g, value, site)), type)


def _adapted(g: Glue, value: cg.Value, site: Site) -> cg.Value:
    """Return a borrowed reference to what the site makes of a value."""
    adapt = g.f.module.declare_function(_ADAPT_NAME, _ADAPT, "internal")
    if not adapt.is_defined:
        _define_adapt(g.f.module, adapt)
    result = g.f.call(adapt, [g.constant(site), g.owner, value, g.f.address_of(g.kept)])
    g.leave_if_null(result, g.failed)
    return result


def _define_adapt(module: cg.Module, symbol: cg.Symbol) -> None:
    with module.define(symbol) as f:
        g = Glue(f, [])
        site, owner, value, kept_address = [f.load(param) for param in f.params]
        kept, ready = f.deref(kept_address, PTR), f.label()
        g.call("PyErr_Clear")  # the quick way's own complaint
        g.leave_if(f.ne(f.load(kept), g.null), ready)
        f.store(kept, g.call("PyList_New", 0))
        g.leave_if_null(f.load(kept), g.failed)
        f.place(ready)
        result = g.call("PyObject_CallFunctionObjArgs", site, owner, value, f.load(kept), g.null)
        g.call("Py_DecRef", result)  # the list has it too
        f.ret(result)
        f.place(g.failed)
        f.ret(g.null)
