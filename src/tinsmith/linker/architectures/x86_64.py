"""x86-64, after the System V AMD64 psABI: chapters 4 and 5, and appendix B.

Its fields are whole little-endian bytes, and a relative one reaches 2 GiB either way, so no branch
needs a veneer. The thread pointer sits at the *end* of the executable's thread variables.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter, write_i32_le

from tinsmith.base.errors import error
from tinsmith.linker import image
from tinsmith.linker.architectures import interface, x86_64_threads
from tinsmith.linker.architectures.interface import Architecture
from tinsmith.linker.image import LinkSymbol, Segment
from tinsmith.objects.fields import align_up, pad_to, patch, patch_32, wrap_64
from tinsmith.objects.model import Relocation
from tinsmith.objects.relocations import x86_64 as table
from tinsmith.objects.relocations.kinds import RelocationKind
from tinsmith.objects.relocations.x86_64 import R_X86_64_GOTPCRELX, R_X86_64_REX_GOTPCRELX

R_X86_64_64: Final = 1
R_X86_64_COPY: Final = 5
R_X86_64_GLOB_DAT: Final = 6
R_X86_64_JUMP_SLOT: Final = 7
R_X86_64_RELATIVE: Final = 8
R_X86_64_DTPMOD64: Final = 16
R_X86_64_DTPOFF64: Final = 17
R_X86_64_TPOFF64: Final = 18
R_X86_64_TLSDESC: Final = 36
R_X86_64_IRELATIVE: Final = 37
_FIXUP_TYPES: Final = {
    image.OWN_ADDRESS: R_X86_64_RELATIVE,
    image.ADDRESS: R_X86_64_64,
    image.GOT_ADDRESS: R_X86_64_GLOB_DAT,
    image.CALL_ADDRESS: R_X86_64_JUMP_SLOT,
    image.RESOLVED_ADDRESS: R_X86_64_IRELATIVE,
    image.COPY: R_X86_64_COPY,
    image.THREAD_OFFSET: R_X86_64_TPOFF64,
    image.TLS_MODULE: R_X86_64_DTPMOD64,
    image.TLS_BLOCK_OFFSET: R_X86_64_DTPOFF64,
    image.TLS_DESCRIPTOR: R_X86_64_TLSDESC,
}

GNU_PROPERTY_X86_FEATURE_1_AND: Final = 0xC0000002
GNU_PROPERTY_X86_UINT32_OR_LO: Final = 0xC0008000
GNU_PROPERTY_X86_UINT32_OR_AND_LO: Final = 0xC0010000
GNU_PROPERTY_X86_UINT32_OR_AND_HI: Final = 0xC0017FFF
_FEATURES: Final = {"ibt": 1, "shstk": 2}

_ENDBR64: Final = b"\xf3\x0f\x1e\xfa"
_MOV: Final = 0x8B
_LEA: Final = 0x8D
_INDIRECT: Final = 0xFF  # the opcode of both `call *` and `jmp *`; the ModRM byte says which
_CALL_MODRM: Final = 0x15
_JUMP_MODRM: Final = 0x25
_CALL: Final = 0xE8
_JUMP: Final = 0xE9
_NOP: Final = 0x90
_ADDRESS_SIZE_PREFIX: Final = 0x67

_START: Final = """
_start:
    31ed             xor %ebp, %ebp
    4989d1           mov %rdx, %r9
    5e               pop %rsi
    4889e2           mov %rsp, %rdx
    4883e4f0         and $-16, %rsp
    5054             push %rax; push %rsp
    4531c0           xor %r8d, %r8d
    488d0d00000000   lea ...(%rip), %rcx    | 3 PC32 __run_constructors -4
    488b3d00000000   mov ...(%rip), %rdi    | 3 REX_GOTPCRELX main -4
    ff1500000000     call *...(%rip)        | 2 GOTPCRELX __libc_start_main -4
    f4               hlt
__run_constructors:
    5341544155       push %rbx; push %r12; push %r13
    41564157         push %r14; push %r15
    4189fc4989f5     mov %edi, %r12d; mov %rsi, %r13
    4989d6           mov %rdx, %r14
    488d1d00000000   lea ...(%rip), %rbx    | 3 PC32 __init_array_start -4
    4c8d3d00000000   lea ...(%rip), %r15    | 3 PC32 __init_array_end -4
    4c39fb7311       1: cmp %r15, %rbx; jae 2f
    4489e74c89ee     mov %r12d, %edi; mov %r13, %rsi
    4c89f2           mov %r14, %rdx
    ff13             call *(%rbx)
    4883c308ebea     add $8, %rbx; jmp 1b
    415f415e415d     2: pop %r15; pop %r14; pop %r13
    415c5b           pop %r12; pop %rbx
    c3               ret
"""
_EXIT_HANDLERS: Final = """
__run_exit_handlers:
    488b0500000000   mov ...(%rip), %rax    | 3 REX_GOTPCRELX __cxa_finalize -4
    488d3d00000000   lea ...(%rip), %rdi    | 3 PC32 __dso_handle -4
    4885c07402       test %rax, %rax; jz 1f
    ffe0             jmp *%rax
    c3               1: ret
"""


@final
class X86_64(Architecture):
    def __init__(self) -> None:
        super().__init__()
        self.address_kind = table.R_X86_64_64
        self.start_listing, self.exit_listing = _START, _EXIT_HANDLERS
        self.word_size = 8
        self.page_size = 0x1000
        self.fixed_base = 0x400000
        self.code_filler = bytes([_NOP])
        self.dynamic_linker = "/lib64/ld-linux-x86-64.so.2"
        self.musl_dynamic_linker = "/lib/ld-musl-x86_64.so.1"
        self.far_sections = [".lbss", ".ldata", ".lrodata"]
        self._landing_pad = b""
        self.stub_header_size = 16
        self.stub_size = 16
        self.fixup_types = _FIXUP_TYPES

    def kind_named(self, name: str) -> RelocationKind:
        name = "R_X86_64_" + name
        return next(kind for kind in table.KINDS if kind.name == name)

    def property_rule(self, property_type: int) -> int:
        if not GNU_PROPERTY_X86_FEATURE_1_AND <= property_type <= GNU_PROPERTY_X86_UINT32_OR_AND_HI:
            return interface.UNKNOWN_PROPERTY
        if property_type >= GNU_PROPERTY_X86_UINT32_OR_AND_LO:
            return interface.IN_ANY_IF_ALL_SAY
        return (
            interface.IN_ALL if property_type < GNU_PROPERTY_X86_UINT32_OR_LO else interface.IN_ANY
        )

    def settle_properties(self, properties: dict[int, int], features: list[str]) -> None:
        bits = properties.get(GNU_PROPERTY_X86_FEATURE_1_AND, 0)
        for feature in features:
            bits |= _FEATURES[feature]
        properties[GNU_PROPERTY_X86_FEATURE_1_AND] = bits
        if bits & _FEATURES["ibt"]:
            self._landing_pad = _ENDBR64
            self.stub_size = 32

    def relax_thread_access(
        self, code: BytesWriter, relocation: Relocation, following: Relocation | None, is_own: bool
    ) -> tuple[Relocation | None, int]:
        return x86_64_threads.relax(code, relocation, following, is_own)

    def write_field(
        self, out: BytesWriter, at: int, relocation: Relocation, value: int, place: int
    ) -> bool:
        kind = relocation.kind
        if kind.size == 4 and 0 <= value <= 0x7FFF_FFFF:
            patch_32(out, at, value)
            return True
        if kind.size == 8 and 0 <= value < 1 << 61:
            patch_32(out, at, value)
            patch_32(out, at + 4, value >> 32)
            return True
        if kind.size < 8:
            value = wrap_64(value)
            half = 1 << (8 * kind.size - 1)
            # The two smallest absolute fields may be read as signed or as unsigned.
            least = -half if kind.signed or kind.size < 4 else 0
            if not least <= value < (half if kind.signed else 2 * half):
                return False
        patch(out, at, kind.size, value)
        return True

    def can_bypass_got(self, code: bytes, relocation: Relocation) -> bool:
        kind, at = relocation.kind, relocation.offset
        is_marked = kind is R_X86_64_REX_GOTPCRELX or kind is R_X86_64_GOTPCRELX
        if not is_marked or relocation.addend != -4 or at < 2:
            return False
        if code[at - 2] == _INDIRECT and kind is R_X86_64_GOTPCRELX:
            return code[at - 1] == _CALL_MODRM or code[at - 1] == _JUMP_MODRM
        return code[at - 2] == _MOV

    def bypass_got(self, out: BytesWriter, at: int) -> None:
        if out[at - 2] == _MOV:
            out[at - 2] = _LEA
        elif out[at - 1] == _CALL_MODRM:
            out[at - 2] = _ADDRESS_SIZE_PREFIX
            out[at - 1] = _CALL
        else:
            out[at - 2] = _NOP
            out[at - 1] = _JUMP

    def write_stubs(self, symbols: list[LinkSymbol], address: int, slots_address: int) -> bytes:
        out = BytesWriter()
        _write_relative(out, b"\xff\x35", address, slots_address + 8)  # push (the loader's handle)
        _write_relative(out, b"\xff\x25", address, slots_address + 16)  # jmp *(its resolver)
        out.write(b"\x0f\x1f\x40\x00")  # nop
        for index in range(len(symbols)):
            slot = slots_address + 8 * (self.reserved_slots + index)
            out.write(self._landing_pad)
            _write_relative(out, b"\xff\x25", address, slot)  # jmp *slot
            out.write(self._landing_pad)
            out.write(b"\x68")  # push $index
            write_i32_le(out, index)
            _write_relative(out, b"\xe9", address, address)  # jmp header
            pad_to(out, self.stub_header_size + (index + 1) * self.stub_size, self.code_filler)
        return out.getvalue()

    def unbound_slot_value(self, stub_address: int, header_address: int) -> int:
        return stub_address + len(self._landing_pad) + 6  # just after the stub's first jump

    def thread_pointer(self, template: Segment) -> int:
        return align_up(template.end, template.align)


def _write_relative(out: BytesWriter, opcode: bytes, start: int, target: int) -> None:
    """Write an instruction that ends in the distance to `target`. `out` is loaded at `start`."""
    out.write(opcode)
    distance = target - (start + len(out) + 4)
    if not -(1 << 31) <= distance < 1 << 31:
        raise error("the program's code is more than 2 GiB away from its global offset table")
    write_i32_le(out, distance)
