"""The executable and the shared libraries in a process: their names for addresses, and bytes."""

from __future__ import annotations

import bisect
import contextlib
import functools
import re
import struct
from collections.abc import Callable
from typing import Final, NamedTuple

from tinsmith.base.errors import Error
from tinsmith.debugger.call_frames import CallFrames
from tinsmith.debugger.problems import Unreadable
from tinsmith.objects.elf import constants as elf
from tinsmith.objects.elf.file import ElfFile
from tinsmith.objects.model import Section

_SYMBOL: Final = struct.Struct("IBBHQQ")  # Elf64_Sym, of which a library has thousands
_RELOCATION: Final = struct.Struct("QIIq")  # Elf64_Rela
_NAMED_TYPES: Final = (elf.STT_OBJECT, elf.STT_FUNC, elf.STT_GNU_IFUNC)
_STUB: Final = re.compile(rb"\xff\x25(....)", re.DOTALL)  # jmp *SLOT(%rip)
_STUB_SIZE: Final = 16


class Symbol(NamedTuple):
    address: int
    size: int
    name: str
    is_code: bool
    is_indirect: bool = False  # the function there returns the address of the one that is meant
    is_outdated: bool = False  # a version that only old programs are given


class Module:
    """An ELF file whose first page is at `start`, or where it was linked for."""

    def __init__(self, path: str, data: bytes, start: int | None = None) -> None:
        self.path = path
        self.data = data
        self._file = ElfFile(path, data)
        self.entry = self._file.header.entry
        headers = self._file.program_headers()
        self._segments = [header for header in headers if header.type == elf.PT_LOAD]
        first, last = self._segments[0], self._segments[-1]
        self.bias = 0 if start is None else start - first.address + first.offset
        self.addresses = range(
            self.bias + first.address, self.bias + last.address + last.memory_size
        )
        # How far below the thread pointer the executable's thread-local variables start.
        self.thread_size = sum(
            h.memory_size + -h.memory_size % max(h.align, 1)
            for h in headers
            if h.type == elf.PT_TLS
        )
        names = self._file.strings(self._file.header.names_index)
        self._sections = {self._file.string(names, s.name): s for s in self._file.sections}

    def section(self, name: str) -> Section:
        header = self._sections.get(name)
        return Section(name, "other", 1, b"" if header is None else self._file.contents(header))

    def has_code_at(self, address: int) -> bool:
        return any(
            s.flags & elf.PF_X and 0 <= address - self.bias - s.address < s.memory_size
            for s in self._segments
        )

    def read(self, address: int, size: int) -> bytes:
        """Return what memory holds before the program starts."""
        for segment in self._segments:
            start = address - self.bias - segment.address
            if 0 <= start <= segment.memory_size - size:
                end = min(start + size, segment.file_size)
                return self.data[segment.offset + start : segment.offset + end].ljust(size, b"\0")
        raise Unreadable(address)

    @functools.cached_property
    def call_frames(self) -> CallFrames:
        header = self._sections.get(".eh_frame")
        return CallFrames(self.section(".eh_frame"), self.bias + (header.address if header else 0))

    @functools.cached_property
    def symbols(self) -> list[Symbol]:
        """In the order of their addresses. Of the names for one, the plainest comes last."""
        file = self._file
        table = file.find_section(elf.SHT_SYMTAB) or file.find_section(elf.SHT_DYNSYM)
        if table is None:
            return []
        names, found = file.strings(table.link), self._stubs()
        versions = self.section(".gnu.version").data if table.type == elf.SHT_DYNSYM else b""
        rows = _SYMBOL.iter_unpack(file.contents(table))
        for index, (name, info, _, section, value, size) in enumerate(rows):
            if section and (type := info & 15) in _NAMED_TYPES:
                version = int.from_bytes(versions[2 * index : 2 * index + 2], "little")
                marks = type != elf.STT_OBJECT, type == elf.STT_GNU_IFUNC
                is_outdated = version >= elf.VERSYM_HIDDEN
                text = file.string(names, name)
                found.append(Symbol(self.bias + value, size, text, *marks, is_outdated))
        return sorted(found, key=lambda s: (s.address, s.name[:1] != "_", -len(s.name)))

    def _stubs(self) -> list[Symbol]:
        """Return those through which the executable calls libraries, as `puts@plt`."""
        header = self._sections.get(".plt")
        if header is None or self.bias:
            return []
        symbols, names = self.section(".dynsym").data, self.section(".dynstr").data
        rows = _RELOCATION.iter_unpack(self.section(".rela.plt").data)
        slots = {slot: _SYMBOL.unpack_from(symbols, n * _SYMBOL.size)[0] for slot, _, n, _ in rows}
        found = []
        for jump in _STUB.finditer(self._file.contents(header)):
            slot = header.address + jump.end() + int.from_bytes(jump[1], "little", signed=True)
            if slot in slots:
                name = f"{self._file.string(names, slots[slot])}@plt"
                found.append(
                    Symbol(header.address + jump.start() & -_STUB_SIZE, _STUB_SIZE, name, True)
                )
        return found

    @functools.cached_property
    def named(self) -> dict[str, Symbol]:
        return {symbol.name: symbol for symbol in self.symbols if not symbol.is_outdated}

    def symbol_at(self, address: int) -> Symbol | None:
        index = bisect.bisect(self.symbols, address, key=lambda symbol: symbol.address)
        symbol = self.symbols[index - 1] if index else None
        return symbol if symbol and address < symbol.address + max(symbol.size, 1) else None


def loaded_libraries(
    process: int, read: Callable[[int, int], bytes], known: list[Module]
) -> list[Module]:
    """Return the libraries of a process, but for those that are `known`."""
    found = []
    with contextlib.suppress(OSError), open(f"/proc/{process}/maps", "rb") as maps:
        for fields in [line.rstrip(b"\n").split(None, 5) for line in maps]:
            start, end = (int(number, 16) for number in fields[0].split(b"-"))
            path = fields[-1].decode(errors="surrogateescape")
            if int(fields[2], 16) or any(start in module.addresses for module in known):
                continue
            with contextlib.suppress(OSError, Error, Unreadable, IndexError):  # it is not a library
                if path == "[vdso]":  # the kernel's, which is in no file
                    found.append(Module(path, read(start, end - start), start))
                elif path.startswith("/") and read(start, 4) == elf.MAGIC:
                    with open(path, "rb") as file:
                        found.append(Module(path, file.read(), start))
    return found
