"""Memory, as separate regions with gaps between them. An address is never used twice."""

from __future__ import annotations

from bisect import bisect_right
from typing import Final, final

from tinsmith.abi.target import align_up

MAX_MEMORY: Final = 2**30
"""Bytes of the regions that a program is using at one time."""

_FIRST_ADDRESS: Final = 0x10000
_GAP: Final = 64


class Fault(Exception):
    """The program did something that has no meaning here."""


@final
class Region:
    """`meaning` is what an address that holds no bytes stands for, such as a function."""

    def __init__(self, start: int, size: int, name: str) -> None:
        self.start = start
        self.size = size
        self.name = name
        self.is_writable = True
        self.meaning: object = None
        self.content = bytearray()  # empty until it is first touched


@final
class Memory:
    def __init__(self, address_bits: int) -> None:
        self._limit = 1 << (address_bits - 1)
        self._next = _FIRST_ADDRESS
        self._starts: list[int] = []
        self._regions: list[Region] = []
        self._used = 0

    def allocate(self, size: int, align: int, name: str) -> Region:
        """The address has the alignment that is asked for, and no more."""
        align = max(align, 1)
        region = Region(align_up(self._next, 2 * align) + align, size, name)
        if size < 0 or region.start + size + _GAP > self._limit:
            raise Fault(f"there are no addresses left for {name}")
        self._next = region.start + size + _GAP
        self._starts.append(region.start)
        self._regions.append(region)
        return region

    def name(self, name: str, meaning: object) -> Region:
        region = self.allocate(0, 16, name)
        region.meaning = meaning
        return region

    def free(self, region: Region) -> None:
        index = bisect_right(self._starts, region.start) - 1
        del self._starts[index], self._regions[index]
        self._used -= len(region.content)

    def region_at(self, address: int) -> Region | None:
        """Return the region that an address is in, or just past."""
        index = bisect_right(self._starts, address) - 1
        region = self._regions[index] if index >= 0 else None
        return region if region is not None and address <= region.start + region.size else None

    def meaning_at(self, address: int) -> object:
        region = self.region_at(address)
        return None if region is None else region.meaning

    def read(self, address: int, size: int) -> bytes:
        if size == 0:
            return b""
        region = self.reach(address, size, False)
        return bytes(region.content[address - region.start : address - region.start + size])

    def write(self, address: int, data: bytes) -> None:
        if data:
            region = self.reach(address, len(data), True)
            region.content[address - region.start : address - region.start + len(data)] = data

    def reach(self, address: int, size: int, writes: bool) -> Region:
        """Check an access, and return the region that it falls in."""
        region = self.region_at(address)
        if region is None:
            place = "the null pointer" if address == 0 else f"{address:#x}, which is in no object"
            raise Fault(f"an access to {place}")
        offset = address - region.start
        if region.meaning is not None:
            raise Fault(f"an access to {region.name}")
        if size < 0 or offset + size > region.size:
            problem = f"{size} bytes at offset {offset} of {region.name}, which has {region.size}"
            raise Fault(f"an access to {problem}")
        if writes and not region.is_writable:
            raise Fault(f"a write to {region.name}, which is constant")
        if not region.content:
            if self._used + region.size > MAX_MEMORY:
                raise Fault(f"{region.name} takes the memory in use past {MAX_MEMORY} bytes")
            self._used += region.size
            region.content = bytearray(region.size)
        return region
