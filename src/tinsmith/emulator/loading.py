"""Does what `execve` does with an ELF file: maps it and its interpreter, and builds the stack."""

from __future__ import annotations

import os
import resource
import struct
from collections.abc import Sequence
from mmap import MAP_ANONYMOUS, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE
from typing import Final, final

from tinsmith.base.errors import Error, error
from tinsmith.emulator.guests import Guest, guest_for
from tinsmith.emulator.layout import GUEST_SIZE, PAGE
from tinsmith.emulator.memory import MAP_FIXED, MAPPINGS_END, READ_WRITE, Memory, Refused
from tinsmith.emulator.native import MAP_FIXED_NOREPLACE, MAP_NORESERVE
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.elf import records
from tinsmith.objects.elf.file import ElfFile, identify_machine
from tinsmith.objects.elf.records import ELF64, ProgramHeader
from tinsmith.objects.fields import align_up

_PROGRAM_BASE: Final = 0x55_0000_0000  # of one that is position-independent
_INTERPRETER_BASE: Final = 0x7F_0000_0000
_STACK_END: Final = GUEST_SIZE - (1 << 20)
_LEAST_STACK: Final = 8 << 20
_MOST_STACK: Final = 1 << 30
_FIXED: Final = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED
_PERMISSIONS: Final = {elf.PF_R: PROT_READ, elf.PF_W: PROT_WRITE, elf.PF_X: PROT_EXEC}
_AUXILIARY: Final = {
    "PHDR": 3, "PHENT": 4, "PHNUM": 5, "PAGESZ": 6, "BASE": 7, "FLAGS": 8, "ENTRY": 9, "UID": 11,
    "EUID": 12, "GID": 13, "EGID": 14, "PLATFORM": 15, "HWCAP": 16, "CLKTCK": 17, "SECURE": 23,
    "RANDOM": 25, "EXECFN": 31, "NULL": 0,
}  # fmt: skip


def read_program(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            head = file.read(len(elf.MAGIC))
            return head + file.read() if head == elf.MAGIC else head
    except OSError as failure:
        raise error(f"cannot read the file: {failure.strerror}", path) from None


@final
class Executable:
    """A file that is known to be one. It needs no section headers."""

    def __init__(self, path: str, data: bytes) -> None:
        self.path, self.data = path, data
        if not data.startswith(elf.MAGIC):
            raise error("not an ELF file", path)
        if len(data) < ELF64.file_header_size:
            raise self._corrupt("its header is cut short")
        machine = identify_machine(data)
        guest = None if machine is None else guest_for(machine.triple)
        if guest is None:
            found = "another machine" if machine is None else machine.triple.architecture
            hint = "the emulator runs programs for AArch64 and RISC-V 64 Linux"
            raise error(f"a program for {found} is not supported", path, hint)
        self.guest: Guest = guest
        self.header = header = records.read_file_header(data)
        if header.type not in (elf.ET_EXEC, elf.ET_DYN):
            raise error("not an executable", path, "an object has to be linked first")
        start, size = header.program_headers_offset, ELF64.program_header_size
        end = start + header.program_header_count * size
        if end > len(data):
            raise self._corrupt("its program headers lie past its end")
        self.headers = [
            records.read_program_header(data, at, ELF64) for at in range(start, end, size)
        ]
        self.segments = [h for h in self.headers if h.type == elf.PT_LOAD and h.memory_size]
        if not self.segments:
            raise self._corrupt("it has nothing to load")
        for segment in self.segments:
            if segment.file_size > min(segment.memory_size, max(len(data) - segment.offset, 0)):
                raise self._corrupt("a segment lies past its end")
        self.bias = 0

    def find(self, kind: int) -> ProgramHeader | None:
        return next((header for header in self.headers if header.type == kind), None)

    def interpreter(self) -> str:
        header = self.find(elf.PT_INTERP)
        name = self.data[header.offset : header.offset + header.file_size] if header else b""
        return os.fsdecode(name.partition(b"\0")[0])

    def address_of(self, offset: int) -> int:
        """Return the address that a byte of the file is linked at, or 0."""
        for segment in self.segments:
            if 0 <= offset - segment.offset < segment.file_size:
                return segment.address + offset - segment.offset
        return 0

    def load(self, memory: Memory, base: int, file: str | bytes) -> int:
        """Return where it ends. Segments may share a page, so all are mapped first."""
        self.bias = base if self.header.type == elf.ET_DYN else 0
        spans = [self._pages(segment) for segment in self.segments]
        try:
            for segment, (start, size) in zip(self.segments, spans, strict=True):
                offset = segment.offset - segment.address % PAGE
                memory.map(start, size, READ_WRITE, _FIXED, -1, offset, file)
            for segment in self.segments:
                content = self.data[segment.offset : segment.offset + segment.file_size]
                memory.write(self.bias + segment.address, content)
            for segment, (start, size) in zip(self.segments, spans, strict=True):
                protection = sum(bit for flag, bit in _PERMISSIONS.items() if segment.flags & flag)
                memory.protect(start, size, protection)
        except Refused as failure:
            reason = os.strerror(failure.number)
            raise error(f"cannot map the program's segments: {reason}", self.path) from None
        return max(start + size for start, size in spans)

    def _pages(self, segment: ProgramHeader) -> tuple[int, int]:
        skew = segment.address % PAGE
        return self.bias + segment.address - skew, align_up(skew + segment.memory_size, PAGE)

    def _corrupt(self, fault: str) -> Error:
        return error(f"truncated or corrupt ELF file: {fault}", self.path)


def in_sysroot(sysroot: str, path: str) -> str:
    """Return the sysroot's file of an absolute name, if it has one, or else the host's."""
    is_there = sysroot and path.startswith("/") and path.strip("/.")
    return sysroot + path if is_there and os.path.lexists(sysroot + path) else path


def start_program(
    memory: Memory, program: Executable, sysroot: str, arguments: Sequence[str]
) -> tuple[int, int]:
    """Return the first instruction's address, and the stack pointer."""
    if not program.header.entry:
        raise error("not an executable: it has no entry point", program.path)
    memory.start_heap(program.load(memory, _PROGRAM_BASE, program.data))
    first = program
    if program.interpreter():
        path = in_sysroot(sysroot, program.interpreter())
        if not os.path.exists(path):
            hint = (
                "name the folder that holds the target's lib/ with -L, "
                "or try the source with `tinsmith run`"
            )
            raise error(f"cannot find the dynamic loader '{path}'", program.path, hint)
        first = Executable(path, read_program(path))
        if first.guest is not program.guest:
            raise error(f"the dynamic loader '{path}' is for another machine", program.path)
        first.load(memory, _INTERPRETER_BASE, os.path.realpath(path))
    base = 0 if first is program else first.bias
    try:
        stack = _build_stack(memory, program, base, arguments)
    except Refused as failure:
        raise error(f"cannot make the stack: {os.strerror(failure.number)}", program.path) from None
    return (first.bias + first.header.entry) % (1 << 64), stack


def is_below_stack(memory: Memory, address: int) -> bool:
    return MAPPINGS_END <= address < _STACK_END and memory.area_at(address) is None


def grow_stack(memory: Memory, limit: int) -> None:
    """Give the stack the room that a new limit allows."""
    start, lowest = _STACK_END - _stack_size(limit), memory.area_at(_STACK_END - 1)
    while lowest and start < lowest.start:
        below = memory.area_at(lowest.start - 1)
        if below is None:
            flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE | MAP_NORESERVE
            memory.map(start, lowest.start - start, lowest.protection, flags)
        lowest = below


def _stack_size(limit: int) -> int:
    return _MOST_STACK if limit < 0 else align_up(min(max(limit, _LEAST_STACK), _MOST_STACK), PAGE)


def environment() -> list[bytes]:
    """Return what this process was started with. Python may have added a locale to its own."""
    try:
        with open("/proc/self/environ", "rb") as file:
            return file.read().split(b"\0")[:-1]
    except OSError:
        return [name + b"=" + value for name, value in os.environb.items()]


def _build_stack(memory: Memory, program: Executable, base: int, arguments: Sequence[str]) -> int:
    size = _stack_size(resource.getrlimit(resource.RLIMIT_STACK)[0])
    wish = program.find(elf.PT_GNU_STACK)
    protection = READ_WRITE | (PROT_EXEC if wish and wish.flags & elf.PF_X else 0)
    memory.map(_STACK_END - size, size, protection, _FIXED | MAP_NORESERVE)
    top = _STACK_END - 8

    def push(*texts: bytes) -> list[int]:
        nonlocal top
        addresses = []
        for text in reversed(texts):
            top -= len(text) + 1
            memory.write(top, text)
            addresses.append(top)
        return addresses[::-1]

    guest, header = program.guest, program.header
    random, platform, name = push(
        os.urandom(16), guest.triple.architecture.encode(), os.fsencode(program.path)
    )
    words = [*push(*environment()), 0]
    words = [len(arguments), *push(*map(os.fsencode, arguments)), 0, *words]
    values = {
        "PHDR": program.bias + program.address_of(header.program_headers_offset),
        **dict(PHENT=ELF64.program_header_size, PHNUM=header.program_header_count, PAGESZ=PAGE),
        **dict(BASE=base, ENTRY=program.bias + header.entry, HWCAP=guest.capabilities, CLKTCK=100),
        **dict(UID=os.getuid(), EUID=os.geteuid(), GID=os.getgid(), EGID=os.getegid()),
        **dict(RANDOM=random, PLATFORM=platform, EXECFN=name),
    }
    for key, number in _AUXILIARY.items():
        words += [number, values.get(key, 0) % (1 << 64)]
    top = (top - 8 * len(words)) & -16
    memory.write(top, struct.pack(f"<{len(words)}Q", *words))
    return top


def describe(memory: Memory, address: int) -> str:
    """Return an address as "0x4005d4 in main+0x14", or with less if no symbol has it."""
    area = memory.area_at(address)
    if area is None or not area.file:
        return f"{address:#x}"
    path = area.file if isinstance(area.file, str) else ""
    try:
        data = area.file if isinstance(area.file, bytes) else read_program(path)
        name = _symbol_at(data, Executable(path, data).address_of(address - area.origin))
    except Error:
        name = ""
    library = os.path.basename(path)
    if library:
        name = f"{name} ({library})" if name else f"{library}+{address - area.origin:#x}"
    return f"{address:#x} in {name}" if name else f"{address:#x}"


def _symbol_at(data: bytes, address: int) -> str:
    file = ElfFile("", data)
    table = file.find_section(elf.SHT_SYMTAB) or file.find_section(elf.SHT_DYNSYM)
    if table is None or not address:
        return ""
    names, best = file.strings(table.link), (-1, False, "")
    for index in range(file.count_entries(table, ELF64.symbol_size, "the symbols")):
        symbol = records.read_symbol(data, table.offset + index * ELF64.symbol_size, ELF64)
        is_place = symbol.type <= elf.STT_FUNC and 0 < symbol.section_index < len(file.sections)
        if is_place and 0 <= address - symbol.value < (symbol.size or GUEST_SIZE):
            name = file.string(names, symbol.name)
            if name[:1] not in ("", "$", "."):
                best = max(best, (symbol.value, symbol.size > 0, name))
    start, _, name = best
    return f"{name}+{address - start:#x}" if name and start < address else name
