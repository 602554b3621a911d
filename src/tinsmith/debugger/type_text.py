"""Types as text, as `whatis` and `ptype` show them."""

from __future__ import annotations

from typing import Final

from tinsmith.debugger import odin_values, values
from tinsmith.debugger.values import TAGGED, plain
from tinsmith.debuginfo.model import Type

_INDENT: Final = "    "


def type_name(type: Type | None, is_odin: bool) -> str:
    return _odin_name(type) if is_odin else _declaration(type, "", None)


def declaration(type: Type, name: str) -> str:
    return _declaration(type, name, None)


def definition(type: Type, is_odin: bool) -> str:
    """Return a type with its members, and without the typedefs on the way to them."""
    return _odin_definition(plain(type)) if is_odin else _declaration(_unrolled(type), "", 0)


def _unrolled(type: Type | None) -> Type | None:
    if type is None or type.kind in TAGGED or (type.base is None and type.kind != "typedef"):
        return type
    if type.kind == "typedef":
        return _unrolled(type.base)
    made = Type(type.kind, type.name, type.size, _unrolled(type.base), type.count)
    made.members, made.is_variadic = type.members, type.is_variadic
    made.is_prototyped = type.is_prototyped
    return made


def _declaration(type: Type | None, inner: str, depth: int | None) -> str:
    """`inner` is the declarator so far. A `depth` counts the bodies around one that is wanted."""
    if type is None:
        return f"void {inner}".rstrip()
    kind, base = type.kind, type.base
    if kind == "pointer":
        is_bound = base is not None and base.kind in ("array", "function")
        return _declaration(base, f"(*{inner})" if is_bound else f"*{inner}", depth)
    if kind in values.ARRAYS:
        return _declaration(base, f"{inner}[{type.count if type.count >= 0 else ''}]", depth)
    if kind == "function":
        words = [type_name(member.type, False) for member in type.members]
        words += ["..."] if type.is_variadic else ["void"] * (type.is_prototyped and not words)
        return _declaration(base, f"{inner}({', '.join(words)})", depth)
    if kind in values.QUALIFIERS:
        word = "_Atomic" if kind == "atomic" else kind
        if base is not None and base.kind == "pointer":
            return _declaration(base, f" {word} {inner}".rstrip(), depth)
        return f"{word} {_declaration(base, inner, depth)}"
    if kind not in TAGGED:
        words = [type.name]
    elif depth is None or (depth and type.name):
        words = [kind, type.name or "{...}"]
    else:
        words = [kind, type.name, _enumerators(type) if kind == "enum" else _body(type, depth)]
    return " ".join(filter(None, [*words, inner]))


def _body(type: Type, depth: int) -> str:
    lines = [
        _declaration(m.type, m.name, depth + 1) + (f" : {m.bits};" if m.bits else ";")
        for m in type.members
    ]
    lines += ["<incomplete type>"] if type.size < 0 else []
    indent = _INDENT * depth
    return "{\n" + "".join(f"{indent}{_INDENT}{line}\n" for line in lines) + indent + "}"


def _enumerators(type: Type) -> str:
    words, expected = [], 0
    for member in type.members:
        words.append(member.name if member.value == expected else f"{member.name} = {member.value}")
        expected = member.value + 1
    return f"{{{', '.join(words)}}}"


def _odin_name(type: Type | None) -> str:
    if type is None or type.name:
        return type.name if type else "void"
    if type.kind in values.ARRAYS:
        return f"[{type.count}]{_odin_name(type.base)}"
    if type.kind == "pointer" and plain(type.base).kind != "function":
        return f"^{_odin_name(type.base)}" if type.base else "rawptr"
    return "proc" if type.kind in ("pointer", "function") else type.kind


def _odin_definition(type: Type) -> str:
    if type.kind == "pointer" and plain(type.base).kind in TAGGED:
        return "^" + _odin_definition(plain(type.base))
    if type.kind == "enum":
        return f"enum {_enumerators(type)}"
    if variants := odin_values.variants(type):
        return f"union {{{', '.join(map(_odin_name, variants))}}}"
    is_built_in = (
        odin_values.is_string(type) or "[" in type.name.partition("(")[0].partition("{")[0]
    )
    if type.kind not in values.RECORDS or is_built_in:
        return _odin_name(type)
    lines = [f"{_INDENT}{member.name}: {_odin_name(member.type)},\n" for member in type.members]
    return f"struct{' #raw_union' * (type.kind == 'union')} {{\n{''.join(lines)}}}"
