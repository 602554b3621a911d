"""The guest's address space. The host's pages have its permissions, but are never executable."""

from __future__ import annotations

import errno
import struct
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from mmap import MAP_ANONYMOUS, MAP_PRIVATE, MAP_SHARED, PROT_EXEC, PROT_READ, PROT_WRITE
from operator import itemgetter
from typing import Any, Final, NamedTuple, final

from tinsmith.emulator.layout import (
    BREAK,
    GUEST,
    GUEST_SIZE,
    HEAP_END,
    HEAP_START,
    PAGE,
    SHARES_MEMORY,
)
from tinsmith.emulator.native import MAP_FIXED_NOREPLACE, Native
from tinsmith.objects.fields import align_up

READ_WRITE: Final = PROT_READ | PROT_WRITE
MAP_FIXED: Final = 0x10
MAPPINGS_END: Final = GUEST_SIZE - (1 << 32)  # the stack is above them
_AT_FREE_ADDRESS: Final = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE
_LOWEST: Final = PAGE
_MAP_HOST_ONLY: Final = 0x140  # MAP_32BIT and MAP_GROWSDOWN
_PROT_GROWSDOWN: Final = 0x100_0000
_KNOWN_PROTECTIONS: Final = _PROT_GROWSDOWN | 0x1F  # up to PROT_SEM and PROT_BTI
_MREMAP_MAYMOVE: Final = 1
_MREMAP_FIXED: Final = 2
_MREMAP_DONTUNMAP: Final = 4
_LONGEST_STRING: Final = 1 << 17
# The host's system calls.
_MMAP: Final = 9
_MPROTECT: Final = 10
_MUNMAP: Final = 11
RT_SIGPROCMASK: Final = 14
_MREMAP: Final = 25
_MADVISE: Final = 28


class Refused(Exception):
    """A system call fails with this error number."""

    def __init__(self, number: int) -> None:
        self.number = number


class Area(NamedTuple):
    start: int
    end: int
    protection: int
    is_shared: bool
    file: str | bytes  # its path, or the content of the program, for the names of symbols
    origin: int  # the address that the start of that file would have


_END_OF: Final = itemgetter(Area._fields.index("end"))


@final
class Memory:
    """`forget_code` is told of each range whose code may have changed."""

    def __init__(self, native: Native) -> None:
        self.areas: list[Area] = []
        self.forget_code: Callable[[int, int], None] = lambda start, end: None
        self._slots = native.slots
        self._bytes = native.guest
        self._system_call = native.system_call
        self._last_chosen = MAPPINGS_END

    # Contents

    def area_at(self, address: int) -> Area | None:
        index = self._index(address)
        is_inside = index < len(self.areas) and self.areas[index].start <= address
        return self.areas[index] if is_inside else None

    def read(self, address: int, size: int) -> bytes:
        if self._extent(address, size, READ_WRITE | PROT_EXEC) < size:
            raise Refused(errno.EFAULT)
        return bytes(self._bytes[address : address + size])

    def write(self, address: int, data: bytes) -> None:
        if self._extent(address, len(data), PROT_WRITE) < len(data):
            raise Refused(errno.EFAULT)
        self._bytes[address : address + len(data)] = data

    def unpack(self, form: str, address: int) -> tuple[Any, ...]:
        return struct.unpack(form, self.read(address, struct.calcsize(form)))

    def string(self, address: int) -> bytes:
        text = b""
        while len(text) < _LONGEST_STRING:
            at = address + len(text)
            piece, end, _ = self.read(at, PAGE - at % PAGE).partition(b"\0")
            text += piece
            if end:
                return text
        raise Refused(errno.ENAMETOOLONG)

    def fetch(self, address: int, size: int) -> tuple[bytes, bool]:
        """Return up to `size` bytes of code, and whether they can change with no system call."""
        end = address + self._extent(address, size, PROT_EXEC)
        areas = self._overlapping(address, end)
        can_change = any(area.protection & PROT_WRITE or area.is_shared for area in areas)
        return bytes(self._bytes[address:end]), can_change

    def listing(self, program_path: str) -> str:
        """Return what /proc/self/maps says, less the files' devices and inodes."""
        text = ""
        for area in self.areas:
            modes = "".join("rwx"[n] if area.protection >> n & 1 else "-" for n in range(3))
            modes += "s" if area.is_shared else "p"
            path = area.file if isinstance(area.file, str) else program_path
            offset = area.start - area.origin if path else 0
            text += f"{area.start:08x}-{area.end:08x} {modes} {offset:08x} 00:00 0 {path}\n"
        return text

    # System calls

    def map(
        self,
        address: int,
        size: int,
        protection: int = READ_WRITE,
        flags: int = MAP_PRIVATE | MAP_ANONYMOUS,
        descriptor: int = -1,
        offset: int = 0,
        file: str | bytes = "",
    ) -> int:
        """`offset` is that of `file`, even where the caller copies it into anonymous pages."""
        size = align_up(size, PAGE)
        if not flags & (MAP_FIXED | MAP_FIXED_NOREPLACE):
            address = self._choose(address - address % PAGE, size)
        end = self._end(address, size, errno.ENOMEM)
        if address < _LOWEST:
            raise Refused(errno.EPERM)
        replaces = flags & MAP_FIXED and self._overlapping(address, end)
        host_flags = flags & ~(MAP_FIXED | _MAP_HOST_ONLY)
        host_flags |= MAP_FIXED if replaces else MAP_FIXED_NOREPLACE
        start = 0 if flags & MAP_ANONYMOUS else offset
        self._call(_MMAP, address, size, _on_host(protection), host_flags, descriptor, start)
        is_shared = bool(flags & MAP_SHARED)
        origin = address - offset
        self._replace(address, end, [Area(address, end, protection, is_shared, file, origin)])
        return address

    def unmap(self, address: int, size: int) -> int:
        end = self._end(address, size, errno.EINVAL)
        self._call(_MUNMAP, address, size)
        self._replace(address, end, [])
        return 0

    def protect(self, address: int, size: int, protection: int) -> int:
        end = self._mapped_end(address, size, errno.ENOMEM)
        if protection & 0xFFFF_FFFF & ~_KNOWN_PROTECTIONS:
            raise Refused(errno.EINVAL)
        if size and protection & _PROT_GROWSDOWN:
            address = self._overlapping(address, end)[0].start
        self._call(_MPROTECT, address, end - address, _on_host(protection))
        changed = [area._replace(protection=protection) for area in self._within(address, end)]
        self._replace(address, end, changed)
        return 0

    def advise(self, address: int, size: int, advice: int) -> int:
        """Even a range with holes, which fails, takes the advice."""
        end = self._end(address, size, errno.ENOMEM)
        self._replace(address, end, self._within(address, end))
        self._call(_MADVISE, address, size, advice)
        return 0

    def remap(self, address: int, size: int, new_size: int, flags: int, target: int) -> int:
        """With a `size` of 0, shared pages are mapped a second time."""
        end, new_size = self._end(address, size, errno.EFAULT), align_up(new_size, PAGE)
        if flags and not (flags & _MREMAP_MAYMOVE and flags < 2 * _MREMAP_DONTUNMAP):
            raise Refused(errno.EINVAL)
        if self.area_at(address) is None:
            raise Refused(errno.EFAULT)
        if not flags & _MREMAP_FIXED:
            if not flags & _MREMAP_DONTUNMAP and self._is_free(end, address + new_size):
                target, flags = address, 0
            elif flags:
                target, flags = self._choose(0, new_size), flags | _MREMAP_FIXED
            else:
                raise Refused(errno.ENOMEM)
        new_end = self._end(target, new_size, errno.ENOMEM)
        self._call(_MREMAP, address, size, new_size, flags, GUEST + target)
        shift = target - address
        moved = [
            area._replace(
                start=area.start + shift, end=area.end + shift, origin=area.origin + shift
            )
            for area in self._within(address, min(max(end, address + PAGE), address + new_size))
        ]
        if new_size > size:
            moved[-1] = moved[-1]._replace(end=new_end)
        if size:
            self._replace(
                address, end, self._within(address, end) if flags & _MREMAP_DONTUNMAP else []
            )
        self._replace(target, new_end, moved)
        return target

    def start_heap(self, address: int) -> None:
        self._slots[HEAP_START] = self._slots[BREAK] = self._slots[HEAP_END] = address

    def move_break(self, wanted: int) -> int:
        """The old break is how `brk` fails."""
        slots = self._slots
        if not slots[HEAP_START] <= wanted <= GUEST_SIZE:
            return slots[BREAK]
        new = align_up(wanted, PAGE)
        kept = min(new, align_up(slots[BREAK], PAGE))
        with suppress(Refused):
            if kept < slots[HEAP_END]:
                self.unmap(kept, slots[HEAP_END] - kept)
                slots[HEAP_END] = kept
            if kept < new:
                self.map(kept, new - kept, READ_WRITE, _AT_FREE_ADDRESS)
            slots[BREAK], slots[HEAP_END] = wanted, new
        return slots[BREAK]

    # The list of areas

    def _index(self, address: int) -> int:
        """Return that of the first area that ends after the address."""
        return bisect_right(self.areas, address, key=_END_OF)

    def _overlapping(self, start: int, end: int) -> list[Area]:
        first = last = self._index(start)
        while start < end and last < len(self.areas) and self.areas[last].start < end:
            last += 1
        return self.areas[first:last]

    def _within(self, start: int, end: int) -> list[Area]:
        return [
            area._replace(start=max(area.start, start), end=min(area.end, end))
            for area in self._overlapping(start, end)
        ]

    def _is_free(self, start: int, end: int) -> bool:
        return end <= GUEST_SIZE and not self._overlapping(start, end)

    def _extent(self, address: int, size: int, protection: int) -> int:
        """Return how many of the bytes, in a row, have one of the permissions."""
        end, index = address, self._index(address)
        while end < address + size and index < len(self.areas):
            area, index = self.areas[index], index + 1
            if area.start > end or not area.protection & protection:
                break
            if area.file and isinstance(area.file, str):
                for page in range(end - end % PAGE, min(area.end, address + size), PAGE):
                    if self._is_past_file(page):
                        return max(page - address, 0)
            end = area.end
        return min(end - address, size)

    def _is_past_file(self, page: int) -> bool:
        """To touch such a page would be fatal. This call reads a mask, and only then refuses."""
        return self._system_call(RT_SIGPROCMASK, -1, GUEST + page, 0, 8) == -errno.EFAULT

    def _replace(self, start: int, end: int, areas: list[Area]) -> None:
        old, first = self._overlapping(start, end), self._index(start)
        for area in areas:
            if area.is_shared and area.protection & PROT_WRITE:
                self._slots[SHARES_MEMORY] = 1
        if old and old[0].start < start:
            areas = [old[0]._replace(end=start), *areas]
        if old and old[-1].end > end:
            areas = [*areas, old[-1]._replace(start=end)]
        self.areas[first : first + len(old)] = areas
        for area in old:
            if area.protection & PROT_EXEC:
                self.forget_code(max(area.start, start), min(area.end, end))

    def _choose(self, hint: int, size: int) -> int:
        """Go on downward from the last choice, and start again at the top when that runs out."""
        if hint >= _LOWEST and self._is_free(hint, hint + size):
            return hint
        for end in (self._last_chosen, MAPPINGS_END):
            while end - size >= _LOWEST:
                blocking = self._overlapping(end - size, end)
                if not blocking:
                    self._last_chosen = end - size
                    return end - size
                end = blocking[0].start
        raise Refused(errno.ENOMEM)

    def _end(self, address: int, size: int, if_outside: int) -> int:
        if address % PAGE:
            raise Refused(errno.EINVAL)
        if address + size > GUEST_SIZE:
            raise Refused(if_outside)
        return address + align_up(size, PAGE)

    def _mapped_end(self, address: int, size: int, if_unmapped: int) -> int:
        end = self._end(address, size, if_unmapped)
        if sum(area.end - area.start for area in self._within(address, end)) < end - address:
            raise Refused(if_unmapped)
        return end

    def _call(self, number: int, address: int, *args: int) -> None:
        result = self._system_call(number, GUEST + address, *args)
        if result < 0:
            raise Refused(-result)


def _on_host(protection: int) -> int:
    return protection & READ_WRITE | (PROT_READ if protection & PROT_EXEC else 0)
