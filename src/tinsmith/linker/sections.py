"""Gathers the sections of every object into output sections: `.text.main` goes into `.text`."""

from __future__ import annotations

from typing import Final

from tinsmith.linker.context import Link, Unit
from tinsmith.linker.image import DEFINED, OutputSection
from tinsmith.objects.model import Section

_FAMILIES: Final = (".text", ".rodata", ".data.rel.ro", ".data", ".bss", ".gcc_except_table")
_ARRAYS: Final = ("preinit_array", "init_array", "fini_array")
_THREAD_SECTIONS: Final = {"thread_data": ".tdata", "thread_zero": ".tbss"}
_LAST_PRIORITY: Final = 1 << 20

# The first note claims features, such as branch protection, that the other objects may not have.
_DROPPED_NOTES: Final = (".note.gnu.property", ".note.gnu.build-id")
# These speak to a linker or describe one compiler run, and mean nothing once joined.
_DROPPED_PREFIXES: Final = (".comment", ".note.GNU", ".gnu.", ".llvm", ".deplibs")


def gather_sections(link: Link) -> None:
    link.section(".text", "code")
    arrays: list[tuple[int, int, Unit, Section]] = []
    for unit in link.units:
        if unit.object.needs_executable_stack:
            link.image.has_executable_stack = True
        for section in unit.object.sections:
            if not is_kept(link, unit, section) or is_frame_section(section):
                continue
            _check_supported(link, unit, section)
            if _array_kind(section):
                arrays.append((_priority(section), len(arrays), unit, section))
            else:
                unit.pieces[section] = link.add_piece(unit, section, _output(link, unit, section))
    for _, _, unit, section in sorted(arrays):
        kind = _array_kind(section)
        output = link.section("." + kind, kind)
        unit.pieces[section] = link.add_piece(unit, _packed(link, section), output)
    if link.options.executable_stack is not None:
        link.image.has_executable_stack = link.options.executable_stack


def is_kept(link: Link, unit: Unit, section: Section) -> bool:
    name = section.name
    if section.group in unit.discarded_groups or name in _DROPPED_NOTES:
        return False
    if section.kind != "other":
        return True
    if name.startswith(".debug"):
        return not link.options.strip and not link.options.strip_debug
    return section.size > 0 and not name.startswith(_DROPPED_PREFIXES)


def is_frame_section(section: Section) -> bool:
    return section.name == ".eh_frame" and (section.kind == "constant" or section.kind == "data")


def _check_supported(link: Link, unit: Unit, section: Section) -> None:
    """The older ways to name a constructor would link, and then never run."""
    name = section.name
    if name == ".init" or name == ".fini":
        frame = link.symbols.get("_" + name[1:])
        is_supported = frame is not None and frame.state == DEFINED
    else:
        is_supported = not _belongs_to(name, ".ctors") and not _belongs_to(name, ".dtors")
    if section.size and not is_supported:
        hint = "use .init_array or .fini_array, as __attribute__((constructor)) does"
        link.report(f"the section '{name}' is not supported", unit.name, hint)


def _belongs_to(name: str, family: str) -> bool:
    return name.startswith(family) and (len(name) == len(family) or name[len(family)] == ".")


def _array_kind(section: Section) -> str:
    """A compiler may take `section(".init_array")` for plain data, so the name counts too."""
    for kind in _ARRAYS:
        if section.kind == kind or _belongs_to(section.name, "." + kind):
            return kind
    return ""


def _priority(section: Section) -> int:
    digits = section.name.rpartition(".")[2]
    is_number = digits.isascii() and digits.isdigit() and len(digits) <= 6
    return int(digits) if is_number else _LAST_PRIORITY


def _packed(link: Link, section: Section) -> Section:
    """Padding in an array of functions would be called, so none may ask for any."""
    packed = Section(section.name, section.kind, link.architecture.word_size, section.data)
    packed.size = section.size
    packed.relocations = section.relocations
    return packed


def _output(link: Link, unit: Unit, section: Section) -> OutputSection:
    output = link.section(_output_name(section), section.kind)
    if output.kind != section.kind:
        kind = _joint_kind(output.kind, section.kind)
        if kind:
            output.kind = kind
        else:
            message = f"section '{section.name}' holds {section.kind}, but {output.kind} elsewhere"
            link.report(message, unit.name, "give the two different names")
    return output


def _output_name(section: Section) -> str:
    if section.kind in _THREAD_SECTIONS:
        return _THREAD_SECTIONS[section.kind]
    for family in _FAMILIES:
        if _belongs_to(section.name, family):
            return family
    return section.name


def _joint_kind(first: str, second: str) -> str:
    """Return the kind that can hold both kinds, or "" if there is none."""
    both = {first, second}
    if both <= {"constant", "data", "zero"}:
        return "data"
    if both == {"constant", "code"}:
        return "code"
    return "constant" if both == {"constant", "note"} else ""
