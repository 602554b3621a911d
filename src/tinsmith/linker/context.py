"""The state that the steps of one link share. The input Objects are only ever read."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from tinsmith.base.errors import Diagnostic, Error
from tinsmith.linker.architectures.interface import Architecture
from tinsmith.linker.image import Image, LinkSymbol, OutputSection
from tinsmith.linker.options import LinkOptions
from tinsmith.objects.archive import Archive
from tinsmith.objects.elf.shared_library import SharedLibrary, SharedSymbol
from tinsmith.objects.model import Object, Section, Symbol

if TYPE_CHECKING:
    from collections.abc import Callable


@final
class SharedInput:
    """A shared library. If `as_needed`, the program loads it only if it has a use for it."""

    def __init__(self, library: SharedLibrary, as_needed: bool) -> None:
        self.library = library
        self.as_needed = as_needed


@final
class LoadedInput:
    """Definitions that are in this process already. `find` gives a name's address, or None."""

    def __init__(self, name: str, find: Callable[[str], int | None]) -> None:
        self.name = name
        self.find = find


Input = Object | Archive | SharedInput | LoadedInput


@final
class Import:
    """The definition in a shared library that a symbol is bound to."""

    def __init__(self, library: SharedLibrary, definition: SharedSymbol) -> None:
        self.library = library
        self.definition = definition


@final
class Unit:
    """An object in the link, and what became of its sections and symbols."""

    def __init__(self, obj: Object) -> None:
        self.object = obj
        self.name = obj.name
        self.discarded_groups: set[str] = set()
        self.pieces: dict[Section, Piece] = {}
        self.targets: dict[Symbol, LinkSymbol] = {}


@final
class Piece:
    """An input section at its offset in an output section. `targets` has one a relocation."""

    def __init__(self, unit: Unit, section: Section, output: OutputSection) -> None:
        self.unit = unit
        self.section = section
        self.output = output
        self.offset = output.reserve(section.size, section.align)
        self.targets: list[LinkSymbol] = []

    @property
    def address(self) -> int:
        return self.output.address + self.offset


@final
class Word:
    """A word that is to hold something about a symbol. `kind` is that of a `Fixup`."""

    def __init__(
        self, kind: int, section: OutputSection, offset: int, symbol: LinkSymbol, addend: int
    ) -> None:
        self.kind = kind
        self.section = section
        self.offset = offset
        self.symbol = symbol
        self.addend = addend


@final
class Link:
    def __init__(self, architecture: Architecture, options: LinkOptions, image: Image) -> None:
        self.architecture = architecture
        self.options = options
        self.image = image
        self.is_for_memory = False
        self.problems: list[Diagnostic] = []

        self.units: list[Unit] = []
        self.symbols: dict[str, LinkSymbol] = {}
        self.definitions: dict[LinkSymbol, tuple[Unit, Symbol]] = {}
        self.imports: dict[LinkSymbol, Import] = {}  # those from files
        self.libraries: list[SharedLibrary] = []  # those that the program will ask for
        self.known_libraries: list[SharedLibrary] = []
        self.library_needs: dict[LinkSymbol, SharedLibrary] = {}  # and the first to need each

        self.sections: dict[str, OutputSection] = {}
        self.tables: dict[str, OutputSection] = {}
        self.pieces: list[Piece] = []

        self.got_offsets: dict[int, dict[LinkSymbol, int]] = {}  # by what relocations refer to
        self.got_constants: list[Word] = []
        self.loader_words: list[Word] = []
        self.stubs: list[LinkSymbol] = []
        self.own_module = LinkSymbol("")  # stands for the start of our block of thread variables

    def symbol(self, name: str) -> LinkSymbol:
        symbol = self.symbols.get(name)
        if symbol is None:
            symbol = LinkSymbol(name)
            self.symbols[name] = symbol
        return symbol

    def section(self, name: str, kind: str) -> OutputSection:
        """Return the output section of a name, which has `kind` if it is new."""
        section = self.sections.get(name)
        if section is None:
            section = OutputSection(name, kind)
            self.sections[name] = section
        return section

    def add_table(self, name: str, kind: str, size: int, align: int) -> OutputSection:
        table = OutputSection(name, kind, align, is_table=True)
        table.size = size
        self.tables[name] = table
        return table

    def add_piece(self, unit: Unit, section: Section, output: OutputSection) -> Piece:
        piece = Piece(unit, section, output)
        self.pieces.append(piece)
        return piece

    def report(self, message: str, path: str = "", hint: str = "") -> Diagnostic:
        problem = Diagnostic("error", message, path, hint=hint)
        self.problems.append(problem)
        return problem

    def stop_if_failed(self) -> None:
        if self.problems:
            raise Error(self.problems)
