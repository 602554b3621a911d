"""The file being written: its names, and the definitions that its code turns out to need."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final

from tinsmith.abi.target import Target
from tinsmith.abi.types import Type

# C's keywords, what the included headers and the compilers define, and our own fixed names.
_RESERVED: Final = re.compile(
    "|".join(
        """
        alignas alignof asm auto bool break case char const constexpr continue default do double
        else enum extern false float for goto if inline int long nullptr register restrict return
        short signed sizeof static static_assert struct switch thread_local true typedef typeof
        typeof_unqual union unsigned void volatile while unreachable offsetof linux unix i386 sun
        _[A-Z][a-z_]*\\d*x? __\\w+__ __(builtin|atomic|sync|c11)_\\w+ __(int128|float128|thread)
        __(asm|attribute|inline|restrict|const|signed|volatile|typeof|alignof|real|imag|u?int\\w*_t)
        va_(list|start|arg|end|copy) (u?int\\w*|size|ptrdiff|wchar|max_align|nullptr)_t NULL
        (U?INT|SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC)\\w*_(MIN|MAX|C|WIDTH)
        (FLT|L?DBL|DEC)\\d*X?_[A-Z_10]+ DECIMAL_DIG
        [iuf](8|16|32|64|80|128) ptr word v\\d+[uf]\\d+ COPY TRAP TINSMITH_(NAME|QUOTE)
        """.split()
    )
)
_EXPORTED_ANYWAY: Final = ("_Exit", "_Fork")
_IDENTIFIER: Final = re.compile(r"[A-Za-z_][A-Za-z_0-9]*")


def is_identifier(name: str) -> bool:
    is_free = name in _EXPORTED_ANYWAY or not _RESERVED.fullmatch(name)
    return is_free and _IDENTIFIER.fullmatch(name) is not None


def string(content: bytes) -> str:
    """Octal escapes end after three digits, and an escaped `?` starts no trigraph."""
    named = {10: "\\n", 9: "\\t", 34: '\\"', 63: "\\?", 92: "\\\\"}
    return (
        '"'
        + "".join(named.get(b, chr(b) if 32 <= b < 127 else f"\\{b:03o}") for b in content)
        + '"'
    )


class Namespace:
    """Gives out identifiers. Those of a function never hide the file's, even its later ones."""

    def __init__(self, outer: Namespace | None = None) -> None:
        self._outer = outer
        self._counts: dict[str, int] = {}
        self._inner: Namespace | None = None  # that of the latest function
        if outer is not None:
            outer._inner = self

    def has(self, name: str) -> bool:
        other = self._outer or self._inner
        return name in self._counts or (other is not None and name in other._counts)

    def take(self, name: str) -> str:
        self._counts[name] = 1
        return name

    def fresh(self, wish: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", wish)[:80].strip("_") or "unnamed"
        name = stem = "n" + stem if stem[0].isdigit() else stem
        while self.has(name) or not is_identifier(name):
            self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{self._counts[stem]}"
        return self.take(name)


class Source:
    """`prelude` has each type and helper after those that it uses.

    The helpers in `late` may call the module's functions, so they follow its declarations.
    """

    def __init__(self, target: Target) -> None:
        self.target = target
        self.names = Namespace()
        self.prelude: list[str] = []
        self.late: list[str] = []
        self.records: dict[Type, str] = {}
        self._defined: dict[object, str] = {}

    def need(self, text: str) -> None:
        """Have some text in the prelude, once."""
        if text not in self._defined:
            self._defined[text] = ""
            self.prelude.append(text)

    def define(
        self, key: object, wish: str, make: Callable[[str], str], is_late: bool = False
    ) -> str:
        """Return the name of a definition, whose text `make` gives when it is first asked for."""
        if key not in self._defined:
            is_taken = self.names.has(wish) or len(wish) == 1  # as a helper's parameter may be
            name = self.names.fresh("ir_" + wish if is_taken else wish)
            (self.late if is_late else self.prelude).append(make(name))
            self._defined[key] = name
        return self._defined[key]

    def helper(self, wish: str, result: str, params: str, *body: str, is_late: bool = False) -> str:
        """Return the name of an inline function."""

        def make(name: str) -> str:
            head = f"static inline {result} {name}({params}) {{"
            if len(body) == 1 and len(head) + len(body[0]) < 98:
                return " ".join([head, *body, "}"])
            return "\n    ".join([head, *body]) + "\n}"

        return self.define(wish, wish, make, is_late)
