"""What the debug information says of a program: its functions, lines, variables and types."""

from __future__ import annotations

import bisect
import functools
import os
from collections.abc import Collection, Iterator
from typing import Final, NamedTuple

from tinsmith.debugger.entries import Entry, Unit, read_units
from tinsmith.debugger.modules import Module
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.values import TAGGED
from tinsmith.debuginfo.line_reader import Line, Reader, read_lines, read_paths
from tinsmith.debuginfo.lines import IS_STATEMENT, PROLOGUE_END

RESULT: Final = "__result"  # the local through which an Odin procedure returns an aggregate
DW_OP_CONST8U: Final = 0x0E  # which starts only the location of a thread's variable
DW_OP_FBREG: Final = 0x91
_DW_RLE_START_LENGTH: Final = 7
_GENERATED: Final = "__$"  # starts the names of the procedures that Odin's compiler makes up


class Named(NamedTuple):
    """A variable, a function or a type; or an enumerator, and the `enumeration` that has it."""

    unit: Unit
    entry: Entry
    enumeration: Entry | None = None

    @property
    def path(self) -> str:
        """Where it was declared, if that is known."""
        number = (self.enumeration or self.entry).get("decl_file")
        return "" if number is None else str(self.unit.paths[number])

    @property
    def is_in_frame(self) -> bool:
        return bool(self.entry.get("location", b"")[:1] == bytes([DW_OP_FBREG]))

    @property
    def is_per_thread(self) -> bool:
        return bool(self.entry.get("location", b"")[:1] == bytes([DW_OP_CONST8U]))


class Function:
    """`body` is where the prologue ends. Stepping stays out of one that `is_library`."""

    def __init__(self, unit: Unit, entry: Entry, lines: list[Line], is_library: bool) -> None:
        self.unit = unit
        self.entry = entry
        self.name: str = entry.get("name", "??")
        self.start: int = entry["low_pc"]
        self.end: int = self.start + entry["high_pc"]
        self.lines = lines
        self.statements = [line for line in lines if line.flags & IS_STATEMENT]
        self.body = next((line.start for line in lines if line.flags & PROLOGUE_END), self.start)
        self.is_library = is_library
        self.is_odin = lines[0].path.endswith(".odin")

    def line_at(self, pc: int) -> Line:
        return self.lines[max(bisect.bisect(self.lines, pc, key=_start_of) - 1, 0)]

    def children(self, tag: str) -> list[Named]:
        return [Named(self.unit, entry) for entry in self.entry.children if entry.tag == tag]


class Program:
    """The sources under `library_folders` are those of the languages' own libraries."""

    def __init__(self, executable: Module, library_folders: list[str]) -> None:
        self.executable = executable
        self.functions: list[Function] = []
        self._library_folders = tuple(os.path.join(folder, "") for folder in library_folders)
        self._directory = ""
        self._paths: dict[str, None] = {}
        self._names: dict[str, list[Named]] = {}  # a tag goes by its keyword too
        self._externs: dict[str, Named] = {}  # variables that a library may define, as `stdout`
        self._ranges = Reader("the program", executable.section(".debug_rnglists"), {})
        tables = [*map(executable.section, [".debug_line", ".debug_line_str", ".debug_str"])]
        lines = sorted(read_lines("the program", tables), key=_start_of)
        for unit in read_units(*map(executable.section, [".debug_info", ".debug_abbrev"])):
            self._directory = unit.root.get("comp_dir", "")
            unit.paths = read_paths("the program", tables, unit.root["stmt_list"])
            self._paths |= dict.fromkeys(unit.paths)
            for entry in unit.root.children:
                self._add(unit, entry, lines)
        self.functions.sort(key=lambda function: function.start)
        self._starts = [function.start for function in self.functions]
        self.main = next(iter(self.functions_named("main")), None)
        self.is_odin = self.main is not None and self.main.is_odin

    def _add(self, unit: Unit, entry: Entry, lines: list[Line]) -> None:
        name = entry.get("name", "")
        if entry.tag == "subprogram":
            start = entry.get("low_pc", 0)
            first = bisect.bisect_left(lines, start, key=_start_of)
            own = lines[
                first : bisect.bisect_left(lines, start + entry.get("high_pc", 0), key=_start_of)
            ]
            if not start or not own:
                return
            is_library = self.is_library(own[0].path) or name.startswith(_GENERATED)
            self.functions.append(Function(unit, entry, own, is_library))
        if name and "declaration" not in entry:
            key = f"{entry.tag} {name}" if entry.tag in TAGGED else name
            self._names.setdefault(key, []).append(Named(unit, entry))
        elif name and entry.tag == "variable":
            self._externs[name] = Named(unit, entry)
        for child in entry.children if entry.tag == "enum" else []:
            self._names.setdefault(child["name"], []).append(Named(unit, child, entry))

    def is_library(self, path: str) -> bool:
        return path.startswith(self._library_folders)

    def short_path(self, path: str) -> str:
        return os.path.normpath(path).removeprefix(os.path.join(self._directory, ""))

    def function_at(self, pc: int) -> Function | None:
        index = bisect.bisect(self._starts, pc)
        return self.functions[index - 1] if index and pc < self.functions[index - 1].end else None

    def functions_named(self, name: str, paths: Collection[str] = ()) -> list[Function]:
        """Go by the source's name, or else the linker's. The program's own hide the library's."""
        found = [function for function in self.functions if function.name == name]
        if not found and name in self.executable.named:
            function = self.function_at(self.executable.named[name].address)
            found = [function] if function else []
        found = [function for function in found if not paths or function.lines[0].path in paths]
        return [function for function in found if not function.is_library] or found

    def paths_named(self, name: str) -> list[str]:
        ending = os.sep + os.path.normpath(name).lstrip(os.sep)
        found = [
            path
            for path in self._paths
            if os.path.normpath(path).endswith(ending)
            or os.path.normpath(path) == os.path.abspath(name)
        ]
        if not found:
            raise Problem(f"No source file named {name}.")
        return [path for path in found if not self.is_library(path)] or found

    def paths_of_package(self, name: str) -> list[str]:
        """An Odin package goes by the name of its folder, or by its own."""
        folders = self._package_folders.get(name, set())
        return [
            path
            for path in self._paths
            if (folder := os.path.dirname(path)) in folders or os.path.basename(folder) == name
        ]

    @functools.cached_property
    def _package_folders(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for function in self.functions:
            symbol = self.executable.symbol_at(function.start)
            if function.is_odin and symbol is not None and "." in symbol.name:
                folders = found.setdefault(symbol.name.partition(".")[0], set())
                folders.add(os.path.dirname(function.lines[0].path))
        return found

    @functools.cached_property
    def own_statements(self) -> set[int]:
        """Return where each of the program's own statements starts."""
        functions = [function for function in self.functions if not function.is_library]
        return {line.start for f in functions for line in f.statements if line.start >= f.body}

    def addresses_of(self, paths: list[str], number: int) -> list[int]:
        """Return where each function starts a line, or else the next line that has any code."""
        found = [
            (line.line, function.start, max(line.start, function.body))
            for function in self.functions
            for line in function.statements
            if line.line >= number and line.path in paths
        ]
        nearest = min(found)[0] if found else 0
        firsts = {start: at for line, start, at in sorted(found, reverse=True) if line == nearest}
        return sorted(firsts.values())

    def locals_at(self, pc: int) -> Iterator[Named]:
        """Those of the innermost scope come first."""
        function = self.function_at(pc)
        if function is None:
            return
        scopes = [function.entry]
        for scope in scopes:
            scopes += [c for c in scope.children if c.tag == "block" and self._covers(c, pc)]
        for scope in reversed(scopes):
            for entry in scope.children:
                if entry.tag == "variable" and entry.get("name", RESULT) != RESULT:
                    yield Named(function.unit, entry)

    def variables_at(self, pc: int) -> list[Named]:
        """Return the locals, and then the parameters."""
        function = self.function_at(pc)
        return [*self.locals_at(pc), *function.children("parameter")] if function else []

    def names_at(self, pc: int) -> list[str]:
        return [*self._names, *(named.entry.get("name", "") for named in self.variables_at(pc))]

    def find(self, name: str, pc: int) -> Named | None:
        """Return what a name means at an address. A local hides nothing until it is declared."""
        function, local = self.function_at(pc), self.find_local(name, pc)
        if function is not None and local is not None and is_declared(local, function, pc):
            return local
        function = function or self.main
        folder = os.path.dirname(function.lines[0].path) if function and function.is_odin else None

        def distance(named: Named) -> tuple[bool, ...]:
            is_near = function is not None and named.unit is function.unit
            is_near &= folder is None or os.path.dirname(named.path) == folder
            is_external = named.entry.get("external")
            return (
                not is_near,
                self.is_library(named.path),
                bool(named.enumeration),
                not is_external,
            )

        found = min(self._names.get(name, []), key=distance, default=self._externs.get(name))
        is_near = found is not None and not distance(found)[0]
        return found if local is None or is_near or folder is not None else local

    def find_local(self, name: str, pc: int) -> Named | None:
        """Prefer one that is already declared."""
        function = self.function_at(pc)
        if function is None:
            return None
        found = [
            local
            for local in self.variables_at(pc)
            if local.entry.get("name") == name and "declaration" not in local.entry
        ]
        return min(found, key=lambda local: not is_declared(local, function, pc), default=None)

    def find_among(self, name: str, paths: Collection[str]) -> Named | None:
        return next((named for named in self._names.get(name, []) if named.path in paths), None)

    def _covers(self, block: Entry, pc: int) -> bool:
        if "ranges" not in block:
            return bool(0 <= pc - block["low_pc"] < block["high_pc"])
        reader = self._ranges
        reader.at = block["ranges"]
        while kind := reader.fixed(1):
            start = reader.fixed(8)
            end = start + reader.number() if kind == _DW_RLE_START_LENGTH else reader.fixed(8)
            if start <= pc < end:
                return True
        return False


def is_declared(local: Named, function: Function, pc: int) -> bool:
    line: int = local.entry.get("decl_line", 0)
    return line <= function.line_at(pc).line or local.entry.tag == "parameter"


def _start_of(line: Line) -> int:
    return line.start
