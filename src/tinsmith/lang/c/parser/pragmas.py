"""The pragmas that concern the compiler proper. As in gcc, others are ignored."""

from __future__ import annotations

from tinsmith.lang.c import tokens
from tinsmith.lang.c.parser.cursor import Parser
from tinsmith.lang.c.semantics import constants, features, primaries
from tinsmith.lang.c.semantics.context import Checker
from tinsmith.lang.c.tokens import Token
from tinsmith.lang.c.tree.entities import EXTERNAL


def apply_pending(p: Parser) -> None:
    for line in p.pragmas:
        if line and not _apply(p.c, line, [token.name.text for token in line]):
            p.c.warn(line[0].position, "pragmas", "malformed '#pragma' is ignored")
    p.pragmas.clear()


def _apply(c: Checker, line: list[Token], words: list[str]) -> bool:
    """Return whether the pragma is well formed."""
    if words[0] == "pack":
        return words[1:2] == ["("] and words[-1] == ")" and _pack(c, line[2:-1])
    if words[0] == "weak":
        return _weak(c, line, words)
    if words[0] == "redefine_extname":
        return _redefine_extname(c, line)
    if words[:2] == ["GCC", "visibility"]:
        return _visibility(c, words[2:])
    if words[:2] == ["GCC", "diagnostic"]:
        return _diagnostic(c, words[2:])
    if words[0] == "GCC" and len(words) > 1:
        return _options(c, words[1], line[2:])
    if words[0] == "ms_struct":
        rules = {"on": "microsoft", "off": "gcc", "reset": c.options.bit_field_rules}
        c.bit_field_rules = rules.get(words[-1], c.bit_field_rules)
        return len(words) == 2 and words[1] in rules
    if words[:2] == ["scalar_storage_order", "big"]:
        c.error(line[0].position, f"'#pragma {words[0]}' is not supported")
    return True


def _pack(c: Checker, inside: list[Token]) -> bool:
    """pack(), pack(N), pack(push [, NAME] [, N]) or pack(pop [, NAME])"""
    if any(token.kind != tokens.COMMA for token in inside[1::2]):
        return False
    action, label = "", ""
    size: int | None = None
    for token in inside[::2]:
        if token.kind == tokens.NUMBER:
            size = constants.integer_value(c, primaries.number(c, token))
            if size not in (0, 1, 2, 4, 8, 16):
                return False
        elif action:
            label = token.name.text
        else:
            action = token.name.text
    if action == "pop":
        return size is None and _pop_pack(c, label)
    if action == "push":
        c.pack_stack.append((label, c.pack))
    elif action:
        return False
    if size is not None or not action:
        c.pack = size or 0
    return True


def _pop_pack(c: Checker, label: str) -> bool:
    if not c.pack_stack:
        return False
    is_known = label != "" and label in [name for name, _ in c.pack_stack]
    name, c.pack = c.pack_stack.pop()
    while is_known and name != label:
        name, c.pack = c.pack_stack.pop()
    return True


def _weak(c: Checker, line: list[Token], words: list[str]) -> bool:
    """weak NAME [= TARGET]"""
    if len(words) != 2 and (len(words) != 4 or words[2] != "="):
        return False
    name = line[1].name
    c.weak_names[name] = words[3] if len(words) == 4 else ""
    entity = c.linked.get(name)
    if entity is not None and entity.linkage == EXTERNAL:
        entity.traits.is_weak = True
    return True


def _redefine_extname(c: Checker, line: list[Token]) -> bool:
    """redefine_extname OLD NEW"""
    if len(line) != 3:
        return False
    name, label = line[1].name, line[2].name.text
    c.renamed[name] = label
    entity = c.linked.get(name)
    if entity is not None and entity.symbol is not None:
        c.error(line[1].position, f"renaming '{name.text}' after its first use is not supported")
    elif entity is not None and entity.linkage == EXTERNAL and not entity.label:
        entity.label = label
    return True


def _visibility(c: Checker, words: list[str]) -> bool:
    """push(VISIBILITY) or pop"""
    if words == ["pop"] and c.visibility_stack:
        c.visibility_stack.pop()
        return True
    for visibility in ("default", "hidden", "protected", "internal"):
        if words == ["push", "(", visibility, ")"]:
            c.visibility_stack.append(visibility)
            return True
    return False


def _options(c: Checker, action: str, rest: list[Token]) -> bool:
    """target(STRING, ...), optimize(STRING, ...), push_options, pop_options or reset_options"""
    if action == "target" or action == "optimize":
        strings = [primaries.string(c, [token]) for token in rest if token.kind == tokens.STRING]
        if not strings:
            return action == "optimize"  # which also takes a number
        texts = [primaries.text_of(string) for string in strings]
        if action == "target":
            c.features += features.named(c, texts, rest[0].position)
        else:
            features.check_optimizations(c, texts, rest[0].position)
    elif action == "push_options":
        c.feature_stack.append(c.features)
    elif action == "reset_options":
        c.features = ()
    elif action == "pop_options":
        if not c.feature_stack:
            return False
        c.features = c.feature_stack.pop()
    return True


def _diagnostic(c: Checker, words: list[str]) -> bool:
    """push, pop, or one of ignored, warning and error with "-WNAME" """
    if words == ["push"]:
        c.policy_stack.append(c.diagnostics.policy)
    elif words == ["pop"]:
        if c.policy_stack:
            c.set_policy(c.policy_stack.pop())
    elif len(words) == 2 and words[0] in ("ignored", "warning", "error"):
        name = words[1].strip('"').removeprefix("-W").partition("=")[0]
        policy = c.diagnostics.policy.copy()  # what is declared already keeps the old one
        for member in policy.members(name):
            policy.enabled[member] = words[0] != "ignored"
            policy.is_error[member] = words[0] == "error"
        c.set_policy(policy)
    else:
        return False
    return True
