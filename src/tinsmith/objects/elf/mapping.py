"""How the object model's words are spelled in ELF, and which machine is which target."""

from __future__ import annotations

from typing import Final, final

from tinsmith.base.triples import X86_64_LINUX, Triple
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.relocations import x86_64
from tinsmith.objects.relocations.kinds import RelocationKind


@final
class Machine:
    """One value of `e_machine`."""

    def __init__(self, number: int, triple: Triple, kinds: list[RelocationKind]) -> None:
        self.number = number
        self.triple = triple
        self.relocation_kinds = {kind.elf_type: kind for kind in kinds}


MACHINES: Final = [Machine(elf.EM_X86_64, X86_64_LINUX, x86_64.KINDS)]

_WRITABLE: Final = elf.SHF_ALLOC | elf.SHF_WRITE

SECTION_TYPES_AND_FLAGS: Final = {
    "code": (elf.SHT_PROGBITS, elf.SHF_ALLOC | elf.SHF_EXECINSTR),
    "constant": (elf.SHT_PROGBITS, elf.SHF_ALLOC),
    "data": (elf.SHT_PROGBITS, _WRITABLE),
    "zero": (elf.SHT_NOBITS, _WRITABLE),
    "thread_data": (elf.SHT_PROGBITS, _WRITABLE | elf.SHF_TLS),
    "thread_zero": (elf.SHT_NOBITS, _WRITABLE | elf.SHF_TLS),
    "init_array": (elf.SHT_INIT_ARRAY, _WRITABLE),
    "fini_array": (elf.SHT_FINI_ARRAY, _WRITABLE),
    "preinit_array": (elf.SHT_PREINIT_ARRAY, _WRITABLE),
    "note": (elf.SHT_NOTE, elf.SHF_ALLOC),
    "other": (elf.SHT_PROGBITS, 0),
}

BINDINGS: Final = {"local": elf.STB_LOCAL, "global": elf.STB_GLOBAL, "weak": elf.STB_WEAK}
VISIBILITIES: Final = {
    "default": elf.STV_DEFAULT,
    "hidden": elf.STV_HIDDEN,
    "protected": elf.STV_PROTECTED,
}
SYMBOL_TYPES: Final = {
    "none": elf.STT_NOTYPE,
    "data": elf.STT_OBJECT,
    "function": elf.STT_FUNC,
    "section": elf.STT_SECTION,
    "thread": elf.STT_TLS,
    "indirect_function": elf.STT_GNU_IFUNC,
}

# Going the other way, a few numbers mean the same to us as another does.
BINDING_NAMES: Final = {number: name for name, number in BINDINGS.items()} | {
    elf.STB_GNU_UNIQUE: "weak"
}
VISIBILITY_NAMES: Final = {number: name for name, number in VISIBILITIES.items()} | {
    elf.STV_INTERNAL: "hidden"
}
SYMBOL_KINDS: Final = {number: name for name, number in SYMBOL_TYPES.items()} | {
    elf.STT_COMMON: "data",
    elf.STT_FILE: "none",
}


def machine_of(triple: Triple) -> Machine:
    return [machine for machine in MACHINES if machine.triple is triple][0]
