"""What can be asked of a target. Each machine lists the names that hold for it."""

from __future__ import annotations

from typing import Final

from tinsmith.abi.types import CONVENTIONS, INTEGER, MAX_ALIGN, POINTER, VOID, Signature
from tinsmith.backend.machine import AbstractMachine
from tinsmith.backend.options import CodeOptions
from tinsmith.base.errors import error
from tinsmith.base.limits import MAX_PATCHABLE_NOPS
from tinsmith.base.triples import Triple, parse_triple
from tinsmith.cg import intrinsics
from tinsmith.ir.function import SYMBOL_ATTRIBUTES, TLS_MODELS, Symbol
from tinsmith.targets.registry import machine_for

_OTHERS: Final = (
    "i128 f16 f80 f128 simd tail_calls computed_goto alloca varargs frame_address nest "
    "atomic_8 atomic_16 atomic_32 atomic_64 atomic_128 "
    "weak common alias protected_visibility sections constructor_priority address_difference "
    "comdat merge_sections ifunc dllimport dllexport host_names naked inline_asm "
    "unaligned_memory coherent_icache red_zone pointer_authentication branch_protection"
)
_ONLY_ON_WINDOWS: Final = ("dllimport", "dllexport", "selectany")
_KERNEL_MODEL: Final = ("kernel", "x86_64")
_FAMILIES: Final = ("feature:", "space:")  # whose names are each target's own


def _names() -> list[str]:
    conventions = [f"convention:{name}" for name in CONVENTIONS]
    return _OTHERS.split() + intrinsics.NAMES + conventions + [f"tls:{m}" for m in TLS_MODELS[1:]]


def capabilities(target: str | None = None, emit: str = "object") -> dict[str, bool]:
    """Return every capability's name, and whether code that uses it can be made for a target.

    With `emit="c"`, it also has to come through `Module.to_c`.
    """
    if emit not in ("object", "c"):
        raise error(f"capabilities: emit is 'object' or 'c', not {emit!r}")
    present = machine_for(parse_triple(target), "pie").capabilities
    if emit == "c":
        from tinsmith.targets.csource.file import LACKS

        present -= LACKS
    own = sorted([name for name in present if name.startswith(_FAMILIES)])
    return {name: name in present for name in _names() + own}


def supports(present: frozenset[str], name: str) -> bool:
    if name not in present and not name.startswith(_FAMILIES) and name not in _names():
        raise error(f"there is no capability '{name}'", hint="cg.capabilities() lists them")
    return name in present


def check_code_options(code: CodeOptions, triple: Triple) -> None:
    """Refuse a value that means nothing, or would give wrong code, on the target."""
    is_i686, (nops, nops_before) = triple.architecture == "i686", code.patchable_entry
    wrong = ""
    if code.stack_protector not in ("none", "explicit", "basic", "strong", "all"):
        wrong = "stack_protector"
    elif code.code_model != "small" and (code.code_model, triple.architecture) != _KERNEL_MODEL:
        wrong = "code_model"
    elif not 0 <= code.register_parameters <= (3 if is_i686 else 0):
        wrong = "register_parameters"
    elif code.real_mode and not is_i686:
        wrong = "real_mode"
    elif not 0 <= nops_before <= nops <= MAX_PATCHABLE_NOPS:
        wrong = "patchable_entry"
    if wrong:
        raise error(f"CodeOptions: {wrong}={getattr(code, wrong)!r} is not supported on {triple}")


def attribute_problem(symbol: Symbol, machine: AbstractMachine) -> str:
    """Return what is wrong with the attributes that a frontend has set on a symbol, or ""."""
    name, present = symbol.name, machine.capabilities
    if name.startswith("tinsmith.context.") or (name.startswith(".L") and not name[3:].isdecimal()):
        return "is a name that the compiler keeps for itself"
    if symbol.linkage not in ("external", "internal", "weak", "common"):
        return f"cannot have the linkage {symbol.linkage!r}"
    if symbol.signature is not None and (symbol.linkage == "common" or symbol.is_thread_local):
        return f"is code, so it cannot be {'thread-local' if symbol.is_thread_local else 'common'}"
    if symbol.section and ("\0" in symbol.section or "\n" in symbol.section):
        return f"cannot be in the section {symbol.section!r}"
    if symbol.section and machine.format == "macho" and symbol.is_defined:
        from tinsmith.objects.macho.sections import new_section

        try:
            new_section(symbol.section)
        except ValueError as problem:
            return f"cannot be placed, since {problem}"
        if not all([c.isascii() and (c.isalnum() or c in "_.,+ ") for c in symbol.section]):
            return f"cannot be in the section {symbol.section!r}, which assembly cannot name"
    if '"' in name and "dllexport" in symbol.attributes:
        return "cannot be exported, since a linker's flags cannot hold its name"
    if symbol.import_module or symbol.import_name or symbol.export_name:
        if "host_names" not in present or symbol.signature is None:
            return "has a name to import or export by, which only WebAssembly's functions can have"
    if symbol.is_indirect and "ifunc" not in present:
        return "is an indirect function, which is not supported on this target"
    if symbol.visibility not in ("default", "hidden", "protected"):
        return f"cannot have the visibility {symbol.visibility!r}"
    if symbol.tls_model not in TLS_MODELS:
        return f"cannot have the thread-local model {symbol.tls_model!r}"
    for align in (symbol.align, symbol.stack_align):
        if align < 0 or align & (align - 1) or align > MAX_ALIGN:
            return f"cannot have the alignment {align}"
    for attribute in symbol.attributes:
        is_foreign = attribute in _ONLY_ON_WINDOWS and machine.format != "coff"
        if attribute not in SYMBOL_ATTRIBUTES or is_foreign:
            return f"has the attribute {attribute!r}, which is not supported"
    if "interrupt" in symbol.attributes and not _suits_handler(symbol.signature):
        return "is an interrupt handler: it takes a pointer and maybe a word, and returns nothing"
    for feature in symbol.features:
        if f"feature:{feature}" not in present:
            return f"asks for the feature {feature!r}, which is not supported on this target"
    return ""


def _suits_handler(signature: Signature | None) -> bool:
    if signature is None or signature.variadic or signature.result is not VOID:
        return False
    kinds = [param.kind for param in signature.params]
    return kinds == [POINTER] or kinds == [POINTER, INTEGER]


def section_conflict(symbols: list[Symbol]) -> tuple[Symbol, Symbol] | None:
    """Return two definitions that name one section, but cannot share it."""
    code: dict[str, Symbol] = {}
    data: dict[str, Symbol] = {}
    for symbol in symbols:
        if symbol.signature is not None:
            code.setdefault(symbol.section, symbol)
    for symbol in symbols:
        if symbol.signature is None:
            if symbol.section in code and not symbol.is_constant:
                return symbol, code[symbol.section]
            first = data.setdefault(symbol.section, symbol)
            if first.is_thread_local != symbol.is_thread_local:
                return symbol, first
    return None
