"""The relocations of the System V AMD64 psABI, section 4.4."""

from typing import Final

from tinsmith.objects.relocations import kinds
from tinsmith.objects.relocations.kinds import RelocationKind as Kind

R_X86_64_64: Final = Kind("R_X86_64_64", 1, kinds.SYMBOL, 8, False, False)
R_X86_64_PC32: Final = Kind("R_X86_64_PC32", 2, kinds.SYMBOL, 4, True, True)
R_X86_64_PLT32: Final = Kind("R_X86_64_PLT32", 4, kinds.CALL, 4, True, True)
R_X86_64_32: Final = Kind("R_X86_64_32", 10, kinds.SYMBOL, 4, False, False)
R_X86_64_TLSGD: Final = Kind("R_X86_64_TLSGD", 19, kinds.TLS_INDEX_ENTRY, 4, True, True)
R_X86_64_GOTTPOFF: Final = Kind("R_X86_64_GOTTPOFF", 22, kinds.THREAD_OFFSET_ENTRY, 4, True, True)
R_X86_64_TPOFF32: Final = Kind("R_X86_64_TPOFF32", 23, kinds.THREAD_OFFSET, 4, False, True)
R_X86_64_PC64: Final = Kind("R_X86_64_PC64", 24, kinds.SYMBOL, 8, True, True)
R_X86_64_REX_GOTPCRELX: Final = Kind("R_X86_64_REX_GOTPCRELX", 42, kinds.GOT_ENTRY, 4, True, True)
