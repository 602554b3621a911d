"""All that the steps of a link ask of an architecture."""

from __future__ import annotations

from abc import ABC, abstractmethod

from librt.strings import BytesWriter

from tinsmith.base.triples import Triple
from tinsmith.linker.image import Segment
from tinsmith.objects.model import Object, Relocation


class Architecture(ABC):
    word_size: int
    page_size: int
    fixed_base: int  # where an executable that is not position-independent starts
    code_filler: bytes  # one byte that does nothing
    dynamic_linker: str
    stub_header_size: int
    stub_size: int
    reserved_slots: int  # the loader's own words at the start of the stubs' table of addresses
    fixup_types: dict[int, int]  # the psABI's relocation for each kind of `Fixup`

    @abstractmethod
    def start_code(self, triple: Triple) -> Object:
        """Return the object that defines `_start`."""

    @abstractmethod
    def write_field(self, out: BytesWriter, at: int, relocation: Relocation, value: int) -> bool:
        """Put a value into the field at offset `at`, or return False if it does not fit."""

    @abstractmethod
    def can_bypass_got(self, code: bytes, relocation: Relocation) -> bool:
        """Can the instruction that reads a GOT entry be made to use the address itself?"""

    @abstractmethod
    def bypass_got(self, out: BytesWriter, at: int) -> None:
        """Rewrite such an instruction. Its field stays at offset `at`."""

    @abstractmethod
    def write_stubs(self, count: int, address: int, slots_address: int) -> bytes:
        """Return the PLT: its header, and `count` stubs that each jump through their slot."""

    @abstractmethod
    def unbound_slot_value(self, stub_address: int, header_address: int) -> int:
        """Return what a slot holds at first, so that a call through it reaches the loader."""

    @abstractmethod
    def thread_pointer(self, template: Segment) -> int:
        """Return where the thread pointer would be if the template were a thread's own block."""
