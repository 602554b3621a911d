"""Decides which objects and libraries are in the link, and which definition each name gets.

Every object is loaded first. The libraries are then searched in order as GNU ld does, each for the
names that the inputs before it want. What is still missing is sought in all of them, again and
again until none has more to give. Each library is asked for each name once. In the end a member of
an archive takes its archive's place among the inputs.

Among objects, a global definition beats a common one, which beats a weak one. Any of them beats a
shared library's, except that a common one gives way to any library's global variable.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from tinsmith.base.errors import error
from tinsmith.base.triples import Triple
from tinsmith.linker.context import (
    Group,
    Import,
    Input,
    Link,
    LoadedInput,
    SharedInput,
    Unit,
    WholeArchive,
)
from tinsmith.linker.image import ABSOLUTE, COMMON, DEFINED, IMPORTED, UNDEFINED, LinkSymbol
from tinsmith.objects.archive import Archive
from tinsmith.objects.formats import defined_names, read_object
from tinsmith.objects.libraries import SharedLibrary
from tinsmith.objects.model import Object, Symbol

if TYPE_CHECKING:
    from collections.abc import Callable

_WEAK: Final = 1
_COMMON: Final = 2
_STRONG: Final = 3


@final
class _Search:
    def __init__(self, link: Link) -> None:
        self.link = link
        self.sought: list[LinkSymbol] = []
        self.groups: set[str] = set()
        self.members: set[tuple[Archive, int]] = set()
        self.needed: set[SharedLibrary] = set()
        self.dependencies: set[str] = set()  # what the needed libraries load by themselves
        self.positions: dict[Archive, int] = {}
        self.indexes: dict[Archive, dict[str, int]] = {}
        self.indexed: set[str] = set()  # the names in those, if the first to have each keeps it
        self.asked: dict[Archive | SharedInput | LoadedInput, int] = {}  # how much of `sought`
        self.end_position = 0
        self.renamed: dict[str, str] = {}  # what `--wrap` makes of a reference
        for name in link.options.wrapped_symbols:
            self.renamed[name] = "__wrap_" + name
            self.renamed["__real_" + name] = name


def resolve_symbols(
    link: Link,
    inputs: list[Input],
    find_routine: Callable[[str], Object | SharedInput | None],
) -> None:
    search = _Search(link)
    libraries: list[Archive | SharedInput | LoadedInput] = []
    search.end_position = len(inputs)
    wanted: list[list[LinkSymbol]] = []
    for position, item in enumerate(inputs):
        if isinstance(item, Object):
            _load_unit(search, Unit(item, position))
        elif isinstance(item, WholeArchive):
            for member in item.archive.members():
                _load_member(search, item.archive, member, position)
        elif isinstance(item, SharedInput) and item.is_indirect:
            link.indirect_libraries.append(item.library)
        elif not isinstance(item, Group):
            libraries.append(item)
            if isinstance(item, Archive):
                search.positions[item] = position
        wanted.append(search.sought)
        search.sought = []
    for symbol in link.symbols.values():
        symbol.is_sought = False
    for name in link.roots:
        _seek(search, link.symbol(name))
    for library in libraries:
        if isinstance(library, SharedInput):
            _check_target(link, library.library.name, library.library.triple)
            link.known_libraries.append(library.library)

    if not link.is_for_memory or any(len(symbols) > 0 for symbols in wanted):
        _search_in_order(search, inputs, wanted)
        _search_libraries(search, libraries, find_routine)
        link.units.sort(key=_position)
    _bind_own_versions(link)
    if link.is_for_memory:
        _settle_loaded(link, [item for item in libraries if isinstance(item, LoadedInput)])
        return
    link.libraries = [library for library in link.known_libraries if library in search.needed]
    link.image.libraries = [library.soname for library in link.libraries]
    _settle_imports(search)
    _note_indirect_uses(search)


def add_own_object(link: Link, obj: Object) -> Unit:
    """Add what the linker makes after the search. It defines only names that are undefined."""
    unit = Unit(obj, len(link.units))
    _load_unit(_Search(link), unit, is_routine=True)
    return unit


def _position(unit: Unit) -> tuple[int, int]:
    return unit.position, unit.member


def _search_in_order(search: _Search, inputs: list[Input], wanted: list[list[LinkSymbol]]) -> None:
    """A shared library that the program loads stays open to what later inputs want."""
    earlier: list[SharedInput | LoadedInput] = []
    for position, item in enumerate(inputs):
        for symbol in wanted[position]:
            _seek(search, symbol)
        if isinstance(item, (Object, WholeArchive)):
            continue
        for library in earlier:
            _search_shared(search, library)
        if isinstance(item, Archive):
            _search_archive(search, item, earlier)
        elif isinstance(item, Group):
            count = -1
            while count < len(search.sought):
                count = len(search.sought)
                for archive in item.archives:
                    _search_archive(search, archive, earlier)
        elif isinstance(item, LoadedInput):
            _search_shared(search, item)
            earlier.append(item)
        elif not item.is_indirect:
            if not item.as_needed:
                _need_library(search, item.library)
            _search_shared(search, item)
            if item.library in search.needed:
                earlier.append(item)
    for library in earlier:
        _search_shared(search, library)


def _search_libraries(
    search: _Search,
    libraries: list[Archive | SharedInput | LoadedInput],
    find_routine: Callable[[str], Object | SharedInput | None],
) -> None:
    sought = search.sought
    settled = 0
    while settled < len(sought):
        seen_by_all = len(sought)
        earlier: list[SharedInput | LoadedInput] = []
        for library in libraries:
            if isinstance(library, Archive):
                _search_archive(search, library, earlier)
            else:
                _search_shared(search, library)
                earlier.append(library)
        if len(sought) == seen_by_all:
            for symbol in sought[settled:]:
                if symbol.state == UNDEFINED and symbol.is_required:
                    _load_routine(search, symbol, find_routine(symbol.name))
            settled = seen_by_all


def _search_shared(search: _Search, library: SharedInput | LoadedInput) -> None:
    position = search.asked.get(library, 0)
    while position < len(search.sought):
        symbol = search.sought[position]
        if symbol.state == UNDEFINED:
            _offer(search, library, symbol)
        elif symbol.state == COMMON and isinstance(library, SharedInput):
            found = library.library.find(symbol.name)
            if found is not None and found.kind == symbol.kind and not found.is_weak:
                if symbol.visibility == "default" and found.size >= symbol.size:
                    del search.link.definitions[symbol]
                    symbol.is_used = symbol.is_required = True
                    symbol.value = symbol.size = 0
                    _offer(search, library, symbol)
        position += 1
    search.asked[library] = position


def _search_archive(
    search: _Search, archive: Archive, earlier: list[SharedInput | LoadedInput]
) -> None:
    """A shared library that comes earlier also serves the names that the members bring in."""
    index = search.indexes.get(archive)
    if index is None:
        index = _index_of(search.link, archive)
        if search.link.prefers_first_archive:
            index = {name: index[name] for name in index if name not in search.indexed}
            search.indexed.update(index)
        search.indexes[archive] = index
    position, prefix = search.asked.get(archive, 0), search.link.import_prefix
    while position < len(search.sought):
        symbol = search.sought[position]
        position += 1
        member = (
            index.get(symbol.name) if symbol.state == UNDEFINED or symbol.state == COMMON else None
        )
        if member is None and prefix and symbol.state == UNDEFINED:
            member = index.get(prefix + symbol.name)
        if member is None or (archive, member) in search.members:
            continue
        for library in earlier:
            if symbol.state == UNDEFINED:
                _offer(search, library, symbol)
        if symbol.state == UNDEFINED or (
            symbol.state == COMMON and _defines_variable(archive, member, symbol.name)
        ):
            search.members.add((archive, member))
            _load_member(search, archive, member, search.positions[archive])
    search.asked[archive] = position


def _defines_variable(archive: Archive, member: int, name: str) -> bool:
    for symbol in read_object(*archive.locate_member(member), True).symbols:
        if symbol.name == name and symbol.binding == "global" and symbol.section is not None:
            return not symbol.kind.endswith("function")
    return False


def _load_member(search: _Search, archive: Archive, member: int, position: int) -> None:
    name, data, start, size = archive.locate_member(member)
    options = search.link.options
    if options.trace is not None:
        options.trace(name)
    obj = read_object(name, data, start, size, not options.relocatable)
    _load_unit(search, Unit(obj, position, archive.name, member))


def _index_of(link: Link, archive: Archive) -> dict[str, int]:
    """An archive that `ranlib` never saw gets its index here."""
    index = archive.index
    if index is None:
        index = {}
        for member in archive.members():
            for name in defined_names(*archive.read_member(member)):
                index.setdefault(name, member)
    if not link.has_versions:
        return index
    defaults = {name.partition("@@")[0]: index[name] for name in index if "@@" in name}
    return defaults | index if defaults else index


def _offer(search: _Search, library: SharedInput | LoadedInput, symbol: LinkSymbol) -> None:
    if isinstance(library, SharedInput):
        _import_from(search, library.library, symbol)
    else:
        _import_loaded(library, symbol)


def _import_loaded(library: LoadedInput, symbol: LinkSymbol) -> None:
    address = library.find(symbol.name) if symbol.visibility == "default" else None
    if address is not None:
        symbol.state = IMPORTED
        symbol.is_preemptible = True
        symbol.origin = library.name
        symbol.value = address


def _settle_loaded(link: Link, libraries: list[LoadedInput]) -> None:
    """Bind the weak references, which were not sought."""
    for symbol in link.symbols.values():
        if symbol.state == UNDEFINED and not symbol.is_required:
            for library in libraries:
                if symbol.state == UNDEFINED:
                    _import_loaded(library, symbol)


def _import_from(search: _Search, library: SharedLibrary, symbol: LinkSymbol) -> None:
    """An object asks for one version of a name by spelling it `name@version`."""
    name, version = symbol.name, ""
    if search.link.has_versions:
        name, _, version = name.partition("@")
    definition = library.find(name, version) if symbol.visibility == "default" else None
    if definition is None:
        return
    symbol.state = IMPORTED
    symbol.is_preemptible = True
    symbol.kind = definition.kind
    symbol.origin = library.name
    symbol.version = definition.version
    search.link.imports[symbol] = Import(library, definition)
    if symbol.is_required or library.soname not in search.dependencies:
        _need_library(search, library)


def _need_library(search: _Search, library: SharedLibrary) -> None:
    if library in search.needed:
        return
    search.needed.add(library)
    search.dependencies.update(library.dependencies)
    for name, is_weak in library.imports():
        symbol = search.link.symbol(name)
        symbol.is_used_by_library = True
        if not is_weak:
            search.link.library_needs.setdefault(symbol, library)
            _seek(search, symbol)


def _settle_imports(search: _Search) -> None:
    """A weak reference brings in no library, but is bound to one that the program loads anyway."""
    link = search.link
    for symbol in link.symbols.values():
        if symbol.state == IMPORTED:
            if symbol.visibility != "default" or link.imports[symbol].library not in search.needed:
                symbol.state = UNDEFINED
                symbol.is_preemptible = False
                del link.imports[symbol]
        for library in link.libraries:
            if symbol.state == UNDEFINED and symbol.is_used and not symbol.is_required:
                _import_from(search, library, symbol)


def _note_indirect_uses(search: _Search) -> None:
    """The libraries that only other libraries load may use the program's symbols too."""
    link = search.link
    for library in link.indirect_libraries + link.known_libraries:
        is_loaded = library.soname in search.dependencies or library in link.indirect_libraries
        if is_loaded and library not in search.needed:
            for name, _ in library.imports():
                if name in link.symbols:
                    link.symbols[name].is_used_by_library = True


def _bind_own_versions(link: Link) -> None:
    """A reference to `name@VERSION` is also one to our own `name@@VERSION`."""
    same: dict[LinkSymbol, LinkSymbol] = {}
    for symbol in link.definitions:
        twin = link.symbols.get(f"{symbol.name}@{symbol.version}") if symbol.version else None
        if twin is not None and twin not in link.definitions:
            same[twin] = symbol
            twin.is_used = False
    for unit in link.units if same else []:
        unit.targets = {key: same.get(target, target) for key, target in unit.targets.items()}


def _seek(search: _Search, symbol: LinkSymbol) -> None:
    if not symbol.is_sought and (symbol.state == UNDEFINED or symbol.state == COMMON):
        symbol.is_sought = True
        search.sought.append(symbol)


def _load_routine(search: _Search, symbol: LinkSymbol, found: Object | SharedInput | None) -> None:
    if isinstance(found, SharedInput):
        if found.library not in search.link.known_libraries:
            search.link.known_libraries.append(found.library)
        _import_from(search, found.library, symbol)
    elif found is not None:
        _load_unit(search, Unit(found, search.end_position), is_routine=True)


def _load_unit(search: _Search, unit: Unit, is_routine: bool = False) -> None:
    """A file of helper routines defines only the names that nothing else does, and hides them."""
    link, obj = search.link, unit.object
    _check_target(link, obj.name, obj.triple)
    link.units.append(unit)
    unit.is_routine = is_routine
    groups = [section.group for section in obj.sections if section.group and section.is_comdat]
    if groups:
        unit.discarded_groups = search.groups.intersection(groups)
        search.groups.update(groups)
    for symbol in obj.symbols:
        if symbol.binding == "local":
            continue
        if symbol.name == "__gnu_lto_slim":
            message = "objects for link-time optimization are not supported"
            raise error(message, obj.name, hint="compile it without -flto")
        name = symbol.name
        if "@" in name and link.has_versions:
            name = name.partition("@@")[0]
        if search.renamed and not symbol.is_defined:
            name = search.renamed.get(name, name)
        target = link.symbol(name)
        unit.targets[symbol] = target
        if symbol.visibility != "default" and target.visibility != "hidden":
            target.visibility = symbol.visibility
        section = symbol.section
        if not symbol.is_defined or (
            section is not None and section.group in unit.discarded_groups
        ):
            _use(search, target, symbol.is_defined or symbol.binding != "weak")
            if symbol.kind == "thread" and target.state == UNDEFINED:
                target.kind = "thread"
        elif not is_routine:
            is_new_common = symbol.is_common and target.state != COMMON
            _define(link, unit, symbol, target)
            if is_new_common:
                target.is_sought = False
                _seek(search, target)
        elif target.state == UNDEFINED:
            _define(link, unit, symbol, target)
            target.visibility = "hidden"
        else:
            _use(search, target, False)


def _check_target(link: Link, name: str, triple: Triple) -> None:
    if triple is not link.image.triple:
        raise error(f"it is for {triple.name}, but the link is for {link.image.triple.name}", name)


def _use(search: _Search, symbol: LinkSymbol, is_required: bool) -> None:
    symbol.is_used = True
    if is_required and not symbol.is_required:
        symbol.is_required = True
        # A name that only a library wanted so far was not offered to the helper routines.
        symbol.is_sought = False
        _seek(search, symbol)
        if symbol.state == IMPORTED and not search.link.is_for_memory:
            _need_library(search, search.link.imports[symbol].library)
    elif is_required:
        _seek(search, symbol)  # if only a later object wanted it so far


def _define(link: Link, unit: Unit, symbol: Symbol, target: LinkSymbol) -> None:
    rival = link.definitions.get(target)
    strength = _strength(symbol)
    rival_strength = 0 if rival is None else _strength(rival[1])
    if strength > rival_strength:
        link.definitions[target] = (unit, symbol)
        target.state = COMMON if symbol.is_common else ABSOLUTE if symbol.is_absolute else DEFINED
        target.binding = symbol.binding
        target.kind = symbol.kind
        target.origin = unit.name
        target.version = _version(symbol) if link.has_versions else ""
        target.value = symbol.value
        target.size = symbol.size
        target.is_unique = symbol.is_unique
        target.is_preemptible = False
    elif rival is not None and rival[0] is unit and _is_same_place(symbol, rival[1]):
        target.version = target.version or _version(symbol)  # as `f` and `f@@V` are
    elif strength == _COMMON and rival_strength == _COMMON:
        target.value = max(target.value, symbol.value)
        target.size = max(target.size, symbol.size)
    elif strength == _STRONG and not link.options.allow_duplicates:
        if not (symbol.is_absolute and target.state == ABSOLUTE and symbol.value == target.value):
            hint = "define it in one file only, or make it 'static'"
            message = f"duplicate symbol '{target.name}', first defined in {target.origin}"
            link.report(message, unit.name, hint)


def _version(symbol: Symbol) -> str:
    return symbol.name.rpartition("@")[2] if "@" in symbol.name else ""


def _is_same_place(first: Symbol, second: Symbol) -> bool:
    return (
        first.section is not None
        and first.section is second.section
        and first.value == second.value
    )


def _strength(symbol: Symbol) -> int:
    if symbol.is_common:
        return _COMMON
    return _WEAK if symbol.binding == "weak" else _STRONG
