"""What a call may do, and what the C library's functions are known to do."""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.ir.function import Symbol


@final
class Effects:
    """Shared memory is whatever a pointer of unknown origin may reach."""

    def __init__(self, traits: str = "") -> None:
        self.is_opaque = "opaque" in traits  # it may do anything, whatever the rest says
        self.reads = "reads" in traits or self.is_opaque
        self.writes_shared = "writes" in traits or self.is_opaque
        self.sets_errno = "errno" in traits
        self.allocates = "allocates" in traits  # its result points to something new
        self.always_returns = not self.is_opaque
        self.written: set[Symbol] = set()  # by name

    def writes(self) -> bool:
        return self.writes_shared or self.sets_errno or len(self.written) > 0

    def include(self, other: Effects) -> None:
        self.is_opaque |= other.is_opaque
        self.reads |= other.reads
        self.writes_shared |= other.writes_shared
        self.sets_errno |= other.sets_errno
        self.always_returns &= other.always_returns
        self.written |= other.written


OPAQUE: Final = Effects("opaque")

# A signature is the result and then the parameters: p pointer, i int, w a word, d double, f float.
_LIBRARY: Final = {
    "": """ __ctype_b_loc:p __ctype_tolower_loc:p __ctype_toupper_loc:p __errno_location:p abs:ii
        labs:ww llabs:ww fabs:dd fabsf:ff floor:dd floorf:ff ceil:dd ceilf:ff trunc:dd truncf:ff
        round:dd roundf:ff fmin:ddd fminf:fff fmax:ddd fmaxf:fff copysign:ddd copysignf:fff """,
    "reads": """ strlen:wp strcmp:ipp strncmp:ippw memcmp:ippw strchr:ppi strrchr:ppi memchr:ppiw
        strstr:ppp strspn:wpp strcspn:wpp tolower:ii toupper:ii """,
    "errno": """ sqrt:dd sqrtf:ff sin:dd sinf:ff cos:dd cosf:ff tan:dd tanf:ff exp:dd expf:ff log:dd
        logf:ff log2:dd log10:dd pow:ddd powf:fff atan:dd atan2:ddd asin:dd acos:dd tanh:dd
        fmod:ddd hypot:ddd ldexp:ddi """,
    "reads writes": "memcpy:pppw memmove:pppw memset:ppiw strcpy:ppp free:vp realloc:ppw",
    "reads writes allocates": "malloc:pw calloc:pww",
}
_KNOWN: Final[dict[str, tuple[str, Effects]]] = {}
for _traits, _entries in _LIBRARY.items():
    for _entry in _entries.split():
        _KNOWN[_entry.partition(":")[0]] = _entry.partition(":")[2], Effects(_traits)


def of_library(name: str, signature: Signature, word: Type) -> Effects:
    """A function is known only if it is called as the standard declares it."""
    if name not in _KNOWN:
        return OPAQUE
    letters, effects = _KNOWN[name]
    if len(letters) != len(signature.params) + 1:
        return OPAQUE
    for index, letter in enumerate(letters):
        type = (signature.params[index - 1] if index else signature.result).plain()
        if type is not (word if letter == "w" else _TYPES[letter]):
            return OPAQUE
    return effects


_TYPES: Final = {"v": types.VOID, "p": types.PTR, "i": types.I32, "d": types.F64, "f": types.F32}
