"""Checks what each relocation refers to, and finds the imports and the stubs that calls need.

A call must have its callee's type, or no host would take the module. So, as with wasm-ld, a call of
another type gets a warning and goes to a stub that traps, as does one of an undefined weak
function. If only one of the two has a result, the stub makes the call, as other machines would.
"""

from __future__ import annotations

import os
from collections.abc import Callable

from tinsmith.linker.context import Link, Piece, Unit
from tinsmith.linker.image import UNDEFINED, LinkSymbol
from tinsmith.linker.problems import Problems
from tinsmith.linker.wasm.context import HostImport, WasmLink, kind_of
from tinsmith.objects.model import Relocation, Symbol
from tinsmith.objects.relocations import wasm as relocations
from tinsmith.objects.wasm import constants as wasm
from tinsmith.objects.wasm import glue, traits


def prefer_imports(link: Link) -> None:
    """A function that a source asks the host for, such as `log`, is not the C library's."""
    for unit in link.units:
        for symbol in unit.object.imports:
            target = unit.targets.get(symbol)
            if target is not None and os.path.basename(target.origin).startswith("libc.a("):
                imported = unit.targets[symbol] = link.symbol("import:" + symbol.name)
                imported.is_required = symbol.binding != "weak" or imported.is_required


def scan_references(state: WasmLink, suggest: Callable[[str], str]) -> None:
    scan = _Scan(state)
    for piece in state.link.pieces:
        for relocation in piece.relocations:
            if relocation.symbol.kind != "type":
                scan.check(piece, relocation)
    scan.problems.report_undefined(suggest)
    for (unit, symbol), target in scan.calls.items():
        scan.check_call(unit, symbol, target)


class _Scan:
    def __init__(self, state: WasmLink) -> None:
        self.state = state
        self.problems = Problems(state.link)
        self.calls: dict[tuple[Unit, Symbol], LinkSymbol] = {}
        self._called: set[LinkSymbol] = set()
        self._stubs: dict[tuple[LinkSymbol, bytes], LinkSymbol] = {}
        self._allowed = set(state.settings.allowed_undefined)
        self._names: dict[LinkSymbol, tuple[str, str]] = {}  # those that sources gave imports
        for unit in state.link.units:
            for symbol, names in unit.object.imports.items():
                target = unit.targets.get(symbol)
                if target is not None and target.state == UNDEFINED:
                    if self._names.setdefault(target, names) != names:
                        both = f"{'.'.join(names)} here, but {'.'.join(self._names[target])}"
                        state.link.report(f"'{symbol.name}' imports {both} elsewhere", unit.name)

    def check(self, piece: Piece, relocation: Relocation) -> None:
        unit, symbol = piece.unit, relocation.symbol
        if symbol.binding == "local":
            if symbol.section is not None and symbol.section not in unit.pieces:
                self.problems.refuse(piece, relocation, "names a section that was discarded")
            return
        target, kind = unit.targets[symbol], traits.symbol_kind(symbol)
        is_call = relocation.kind in relocations.FUNCTION_INDEXES
        if target.state == UNDEFINED and not self._leave_to_host(target, symbol, is_call):
            self.problems.note_undefined(piece, relocation, target)
        elif kind != kind_of(target) and (
            target.state != UNDEFINED or target in self.state.imports
        ):
            place = target.origin or "another object"
            fault = f"takes it for {_a(kind)}, but it is {_a(kind_of(target))} in {place}"
            self.problems.refuse(piece, relocation, fault)
        elif kind == "global" and symbol.signature != self.state.type_of(target):
            self.problems.refuse(piece, relocation, "takes it for a global of another type")
        elif is_call:
            self.calls[unit, symbol] = target

    def _leave_to_host(self, target: LinkSymbol, symbol: Symbol, is_call: bool) -> bool:
        """Say whether it may stay undefined. Its address is then 0, unless it is imported."""
        state, kind = self.state, traits.symbol_kind(symbol)
        if not target.is_required:
            return kind in ("function", "data")
        is_allowed = state.settings.allow_undefined or target.name in self._allowed
        if kind not in ("function", "global"):
            return is_allowed and kind == "data"
        if not (is_allowed or state.settings.import_undefined or target in self._names):
            return False
        # One whose address is only taken may have been declared without its parameters.
        if target not in state.imports or (
            is_call and target not in self._called and target.kind == kind
        ):
            module, name = self._names.get(target, (wasm.HOST_MODULE, target.name))
            state.imports[target] = HostImport(module, name, kind, traits.type_of(symbol))
            target.kind = kind
        if is_call:
            self._called.add(target)
        return True

    def check_call(self, unit: Unit, symbol: Symbol, target: LinkSymbol) -> None:
        state, expected = self.state, traits.type_of(symbol)
        actual = state.type_of(target)
        if actual == expected:
            return
        if actual:
            here, there = traits.spell_signature(expected), traits.spell_signature(actual)
            message = f"function signature mismatch: '{target.name}' is called as {here}, but is "
            message += f"{there} in {target.origin or 'another object'}"
            outcome = "" if _can_adapt(expected, actual) else "the call will trap; "
            state.link.warn(message, unit.name, outcome + "declare it as it is defined")
        if (target, expected) not in self._stubs:
            self._stubs[target, expected] = self._make_stub(target, expected, actual)
        state.stubs[symbol] = self._stubs[target, expected]

    def _make_stub(self, target: LinkSymbol, expected: bytes, actual: bytes) -> LinkSymbol:
        state = self.state
        reason = "signature_mismatch" if actual else "undefined_weak"
        stub = glue.Code(f"{reason}:{target.name}", expected)
        if actual and _can_adapt(expected, actual):
            stub.forward(state.proxy(target))
            stub.add(glue.DROP * len(traits.split_signature(actual)[1]))
            stub.zeros(traits.split_signature(expected)[1])
        else:
            stub.add(glue.UNREACHABLE)
        state.link.add_piece(state.own, stub.section, state.functions)
        return state.target(state.own, stub.join(state.own.object))


def _can_adapt(expected: bytes, actual: bytes) -> bool:
    (given, wanted), (taken, returned) = map(traits.split_signature, (expected, actual))
    return given == taken and not (wanted and returned)


def _a(kind: str) -> str:
    return kind if kind == "data" else "a " + kind
