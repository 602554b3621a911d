"""What DWARF needs to know of each machine, from its psABI."""

from __future__ import annotations

from typing import Final, final

from tinsmith.base.triples import X86_64_LINUX, Triple
from tinsmith.objects.relocations import x86_64
from tinsmith.objects.relocations.kinds import RelocationKind


@final
class Architecture:
    """`registers` names DWARF's columns in order: a dash is a gap, and slashes part aliases.

    At a function's entry, the canonical frame address (CFA) is `entry_offset` above the stack
    pointer. If that is not zero, the return address lies at the stack pointer.
    """

    def __init__(
        self,
        address_size: int,
        instruction_align: int,
        registers: str,
        stack_pointer: int,
        return_column: int,
        entry_offset: int,
        absolute: dict[int, RelocationKind],
        relative: dict[int, RelocationKind],
        thread_offset: RelocationKind | None,
    ) -> None:
        self.address_size = address_size
        self.instruction_align = instruction_align
        self.registers = registers
        self.stack_pointer = stack_pointer
        self.return_column = return_column
        self.entry_offset = entry_offset
        self.absolute = absolute  # by the size of the field
        self.relative = relative
        self.thread_offset = thread_offset  # None if linkers cannot say where a thread-local is
        self.section_offset = absolute[4]
        self.has_segments = False  # in the names of its sections
        # Where the linker shortens code: by a field's bits, those that add one label, and subtract.
        self.differences: dict[int, tuple[RelocationKind, RelocationKind]] = {}

    def section_name(self, name: str) -> str:
        """Return what the object's format calls the section that ELF calls `name`."""
        if not self.has_segments:
            return name
        return ("__TEXT,__" if name == ".eh_frame" else "__DWARF,__") + name[1:]

    def column(self, register: str) -> int | None:
        """Return DWARF's number for a register, named in lower case and without a prefix."""
        for column, names in enumerate(self.registers.split()):
            if names != "-" and register in names.split("/"):
                return column
        return None


def _x86_64() -> Architecture:
    names = """rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip
    xmm0 xmm1 xmm2 xmm3 xmm4 xmm5 xmm6 xmm7 xmm8 xmm9 xmm10 xmm11 xmm12 xmm13 xmm14 xmm15
    st0 st1 st2 st3 st4 st5 st6 st7 mm0 mm1 mm2 mm3 mm4 mm5 mm6 mm7
    rflags es cs ss ds fs gs - - fs.base gs.base - - tr ldtr mxcsr fcw fsw"""
    absolute = {2: x86_64.R_X86_64_16, 4: x86_64.R_X86_64_32, 8: x86_64.R_X86_64_64}
    relative = {2: x86_64.R_X86_64_PC16, 4: x86_64.R_X86_64_PC32, 8: x86_64.R_X86_64_PC64}
    return Architecture(8, 1, names, 7, 16, 8, absolute, relative, x86_64.R_X86_64_DTPOFF64)


def _aarch64() -> Architecture:
    from tinsmith.objects.relocations.aarch64 import NAMED

    names = [f"x{n}/w{n}" for n in range(29)] + ["x29/w29/fp", "x30/w30/lr", "sp"] + ["-"] * 32
    names += ["/".join([f"{letter}{n}" for letter in "vbhsdq"]) for n in range(32)]
    absolute = {size: NAMED[f"ABS{8 * size}"] for size in (2, 4, 8)}
    relative = {size: NAMED[f"PREL{8 * size}"] for size in (2, 4, 8)}
    return Architecture(8, 4, " ".join(names), 31, 30, 0, absolute, relative, None)


def _i386() -> Architecture:
    from tinsmith.objects.relocations import i386

    names = """eax ecx edx ebx esp ebp esi edi eip eflags - st0 st1 st2 st3 st4 st5 st6 st7 - -
    xmm0 xmm1 xmm2 xmm3 xmm4 xmm5 xmm6 xmm7 mm0 mm1 mm2 mm3 mm4 mm5 mm6 mm7
    fcw fsw mxcsr es cs ss ds fs gs - - tr ldtr"""
    absolute = {2: i386.R_386_16, 4: i386.R_386_32}
    relative = {2: i386.R_386_PC16, 4: i386.R_386_PC32}
    return Architecture(4, 1, names, 4, 8, 4, absolute, relative, i386.R_386_TLS_LDO_32)


def _riscv64() -> Architecture:
    from tinsmith.abi.riscv_lp64d import REGISTER_NAMES
    from tinsmith.objects.relocations.riscv import NAMED

    names = [f"{name}/{'xf'[n >> 5]}{n & 31}" for n, name in enumerate(REGISTER_NAMES)]
    names[8] += "/fp"
    absolute, relative = {4: NAMED["32"], 8: NAMED["64"]}, {4: NAMED["32_PCREL"]}
    result = Architecture(8, 1, " ".join(names), 2, 1, 0, absolute, relative, None)
    for bits in (8, 16, 32, 64):
        result.differences[bits] = NAMED[f"ADD{bits}"], NAMED[f"SUB{bits}"]
    return result


_X86_64_ELF: Final = _x86_64()  # each module that the JIT compiles asks for it


def architecture_of(triple: Triple) -> Architecture:
    if triple is X86_64_LINUX:
        return _X86_64_ELF
    if triple.architecture == "riscv64":
        return _riscv64()
    if triple.architecture == "i686":
        return _i386()
    result = _aarch64() if triple.architecture == "aarch64" else _x86_64()
    if triple.format == "coff":
        from tinsmith.objects.relocations.coff import IMAGE_REL_AMD64_SECREL

        result.section_offset, result.thread_offset = IMAGE_REL_AMD64_SECREL, None
    elif triple.format == "macho":
        result.thread_offset = result.absolute[8]  # the address of its descriptor
        result.has_segments = True
    return result
