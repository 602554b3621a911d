"""Types and names as messages show them."""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c.tree.types import ARRAY, FUNCTION, POINTER, Type

_QUALIFIERS: Final = ("const", "volatile", "restrict", "_Atomic")
_LONGEST_SPELLING: Final = 400
_LONGEST_SUGGESTION: Final = 64


def quote(type: Type) -> str:
    return f"'{spell(type)}'"


def spell(type: Type, room: int = _LONGEST_SPELLING) -> str:
    """Return a type as a cast would write it. Parameters past `room` characters are left out."""
    declarator = ""
    while not type.alias and not type.name and type.kind in (POINTER, ARRAY, FUNCTION):
        if type.kind == POINTER:
            qualifiers = spell_qualifiers(type.qualifiers)
            declarator = f"* {qualifiers} {declarator}".rstrip() if qualifiers else "*" + declarator
        else:
            if declarator.startswith("*"):
                declarator = f"({declarator})"
            declarator += _suffix(type, room - len(declarator))
        type = type.base
    words = [spell_qualifiers(type.qualifiers), type.alias or type.name or _tag(type)]
    text = " ".join([word for word in words if word])
    return text + declarator if declarator[:1] in ("", "[") else f"{text} {declarator}"


def spell_qualifiers(qualifiers: int) -> str:
    return " ".join([word for bit, word in enumerate(_QUALIFIERS) if qualifiers >> bit & 1])


def _tag(type: Type) -> str:
    tag = type.tag
    assert tag is not None
    return f"{tag.keyword} {'<anonymous>' if tag.name is None else tag.name.text}"


def _suffix(type: Type, room: int) -> str:
    if type.kind == ARRAY:
        return f"[{type.length}]" if type.length >= 0 else "[*]" if type.has_variable_size else "[]"
    prototype = type.parameters()
    words: list[str] = []
    for parameter in prototype.types:
        if room <= 0:
            return f"({', '.join([*words, '<more>'])})"
        words.append(spell(parameter, room - 10))
        room -= len(words[-1]) + 2
    if prototype.is_variadic:
        words.append("...")
    return f"({', '.join(words) or ('void' if prototype.is_declared else '')})"


def suggest(wrong: str, candidates: list[str]) -> str:
    """Return a hint that names the nearest candidate, or nothing if none is near."""
    if len(wrong) > _LONGEST_SUGGESTION:
        return ""
    best, best_distance = "", (len(wrong) + 1) // 3 + 1
    letters = set(wrong.lower())
    for candidate in candidates:
        if abs(len(candidate) - len(wrong)) >= best_distance or candidate == wrong:
            continue
        if candidate.startswith("__") and not wrong.startswith("_"):
            continue
        if len(letters - set(candidate.lower())) >= best_distance:
            continue
        distance = _edit_distance(wrong.lower(), candidate.lower())
        if distance < best_distance and (len(wrong) > 2 or distance == 0):
            best, best_distance = candidate, distance
    return f"did you mean '{best}'?" if best else ""


def _edit_distance(first: str, second: str) -> int:
    """Count insertions, deletions, replacements and swaps of neighbours."""
    older: list[int] = []
    previous = list(range(len(second) + 1))
    for i, one in enumerate(first):
        row = [i + 1]
        for j, other in enumerate(second):
            cost = min(previous[j] + (0 if one == other else 1), min(previous[j + 1], row[j]) + 1)
            if i and j and one == second[j - 1] and first[i - 1] == other:
                cost = min(cost, older[j - 1] + 1)
            row.append(cost)
        older, previous = previous, row
    return previous[-1]
