"""C's names for types. A value's integer type is unsigned, so that its arithmetic wraps."""

from __future__ import annotations

from typing import Final

from tinsmith.abi import types
from tinsmith.abi.calls import has_flexible_array
from tinsmith.abi.target import innermost
from tinsmith.abi.types import Field, Signature, Type
from tinsmith.backend.machine import Refusal
from tinsmith.targets.csource.source import Source

_LONG_DOUBLE: Final = """\
_Static_assert(LDBL_MANT_DIG == {0.precision}, "this file needs a long double of {0.bits} bits");
typedef long double {0.name};"""
_DEFINITIONS: Final = {
    "u128": "__extension__ typedef unsigned __int128 u128;",
    "i128": "__extension__ typedef __int128 i128;",
    "f16": """\
#ifdef __FLT16_MANT_DIG__
__extension__ typedef _Float16 f16;
#else
typedef struct { u16 bits; } f16;
#endif""",
    "f128": "__extension__ typedef __float128 f128;",
}
_CONVENTIONS: Final = {"win64": "ms_abi", "sysv": "sysv_abi"}


def plain(source: Source, type: Type) -> str:
    """Return the type of a value, or of an aggregate that crosses a call."""
    if type.is_aggregate:
        return _aggregate(source, type)
    if type.kind == types.VECTOR:
        return _vector(source, type.plain())
    if type.kind == types.INTEGER and type.bits > 1:
        return _defined(source, f"u{type.bits}")
    if type is types.F80 or (type is types.F128 and source.target.long_double is type):
        source.need(_LONG_DOUBLE.format(type))
        return type.name
    return "_Bool" if type.bits == 1 else _defined(source, type.plain().name)


def signed(source: Source, type: Type) -> str:
    return _defined(source, f"i{type.bits or source.target.size_type.bits}")


def passed(source: Source, type: Type) -> str:
    """Return the type that crosses a call, whose sign says how it is extended."""
    is_signed = type.kind == types.INTEGER and not type.is_unsigned
    return signed(source, type) if is_signed else plain(source, type)


def function(source: Source, signature: Signature, name: str, params: list[str]) -> str:
    """Return a declarator with its result. `params` has the names, if there are to be any."""
    words = [passed(source, type) for type in signature.params[: signature.fixed_count]]
    words = [f"{type} {param}" for type, param in zip(words, params, strict=False)] or words
    if signature.variadic:
        words += ["..."] if words else [""]
    result = passed(source, signature.result)
    return (
        f"{_convention(source, signature)}{result} {name}({', '.join(words) or _none(signature)})"
    )


def _none(signature: Signature) -> str:
    return "" if signature.variadic else "void"


def _convention(source: Source, signature: Signature) -> str:
    if signature.convention in ("c", source.target.convention):
        return ""
    words = [_CONVENTIONS.get(word, word) for word in signature.convention.split("_")]
    words = [f"regparm({word[-1]})" if word.startswith("regparm") else word for word in words]
    return f"__attribute__(({', '.join(words)})) "


def _defined(source: Source, name: str) -> str:
    if name in _DEFINITIONS:
        source.need(_DEFINITIONS[name])
    return name


def _vector(source: Source, type: Type) -> str:
    lane = type.lane()
    name = f"v{type.count}{'f' if lane.kind == types.FLOAT else 'u'}{lane.bits}"
    element = "u16" if lane is types.F16 else plain(source, lane)
    size = source.target.size_of(type)
    source.need(f"typedef {element} {name} __attribute__((vector_size({size})));")
    return name


def _aggregate(source: Source, type: Type) -> str:
    """The type has its members, since where it is passed depends on them."""
    if type.kind == types.RECORD and type.element in (types.F32, types.F64, types.F80, types.F128):
        if type.element is not types.F128 or source.target.long_double is types.F128:
            element = {32: "float", 64: "double"}.get(type.element.bits, "long double")
            return source.define(
                type.name, type.name, lambda name: f"typedef {element} _Complex {name};"
            )
    waiting = [type]
    while True:  # the innermost first, with no recursion
        inner = [innermost(field.type) for field in _fields(waiting[-1])]
        missing = [t for t in inner if t.is_aggregate and not t.element and t not in source.records]
        if missing:
            waiting += missing
        elif len(waiting) > 1:
            _record(source, waiting.pop())
        else:
            return _record(source, type)


def _fields(type: Type) -> list[Field]:
    return [Field(None, type)] if type.kind == types.ARRAY else type.fields


def _record(source: Source, type: Type) -> str:
    if type in source.records:
        return source.records[type]
    flexible = len(type.fields) - 1 if _is_flexible(source, type) else -1
    members = " ".join(
        _member(source, field, n, n == flexible) for n, field in enumerate(_fields(type))
    )
    traits = ["packed"] * type.is_packed + [f"aligned({type.align})"] * bool(type.align)
    traits += {"": [], "gcc": ["gcc_struct"], "microsoft": ["ms_struct"]}[type.bit_field_rules]
    attributes = f" __attribute__(({', '.join(traits)}))" if traits else ""
    body = f"{'union' if type.is_union else 'struct'}{attributes} {{ {members} }}"
    size = source.target.size_of(type)

    def make(name: str) -> str:
        text = f"typedef {body} {name};"
        if type.pack:
            text = f"#pragma pack(push, {type.pack})\n{text}\n#pragma pack(pop)"
        return f'{text}\n_Static_assert(sizeof({name}) == {size}, "the layout differs");'

    wish = "results" if type.is_tuple else "array" if type.kind == types.ARRAY else type.name
    source.records[type] = source.define((body, type.pack), wish, make)
    return source.records[type]


def _is_flexible(source: Source, type: Type) -> bool:
    is_allowed = not type.is_union and len(type.fields) > 1
    return is_allowed and source.target.heeds_flexible_arrays and has_flexible_array(type)


def _member(source: Source, field: Field, number: int, is_flexible: bool) -> str:
    element, counts, type = innermost(field.type), "", field.type
    while type.kind == types.ARRAY and type.element is not None:
        counts += "[]" if is_flexible and not counts else f"[{type.count}]"
        type = type.element
    name = passed(source, element)
    if field.type_align:
        text = f"typedef {name} {{}} __attribute__((aligned({field.type_align})));"
        name = source.define(text, f"{name}_aligned", text.format)
    traits = ["packed"] * field.packed + [f"aligned({field.align})"] * bool(field.align)
    label = f"m{number}{counts}" if field.bits is None or field.name else ""
    width = "" if field.bits is None else f" : {field.bits}"
    attributes = f" __attribute__(({', '.join(traits)}))" if traits else ""
    return f"{name} {label}{width}{attributes};"


def refuse(what: str, position: int = 0) -> Refusal:
    hint = 'cg.capabilities(emit="c") says what C can express'
    return Refusal(f"{what} is not supported in C output", hint, position)
