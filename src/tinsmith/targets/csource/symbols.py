"""Declares a module's functions and data, and defines the data."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.abi import types
from tinsmith.abi.target import innermost
from tinsmith.abi.types import Signature
from tinsmith.ir.function import MEMORY_GROW, MEMORY_SIZE, NOWHERE, Address, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.objects.fields import encode_name
from tinsmith.targets.csource import spelling
from tinsmith.targets.csource.source import Source, is_identifier, string

_PREFIX: Final = """\
#define TINSMITH_QUOTE(text) #text
#define TINSMITH_NAME(prefix, name) __asm__(TINSMITH_QUOTE(prefix) name)"""
_KEPT_ATTRIBUTES: Final = ("used", "cold", "hot", "noinline", "retain", "dllimport", "dllexport")
_MAIN_PARAMS: Final = [types.I32, types.PTR, types.PTR]
_CALLED_UNASKED: Final = ("main", "raise")  # a private symbol of such a name would get the calls
_NEVER_RETURNING: Final = ("abort", "exit", "_exit", "_Exit", "longjmp", "_longjmp", "siglongjmp")
# The library's functions whose calls gcc or clang may work out without looking at the definition.
_KNOWN_TO_COMPILERS: Final = re.compile(
    "|".join(
        r"""
        c?(a?(sin|cos|tan)h?|exp(2|10|m1)?|log(2|10|1p|b)?|pow(10)?|sqrt|abs|arg|real|imag|proj)[fl]?
        (atan2|cbrt|ceil|conj|copysign|drem|erfc?|f(abs|dim|ma|max|min|mod|rexp|inite)|floor)[fl]?
        (hypot|ilogb|[jy][01n]|ldexp|l{0,2}(rint|round)|[lt]?gamma|modf|nan|nearbyint|trunc)[fl]?
        (next(after|toward)|rem(ainder|quo)|roundeven|scalb(l?n)?|si(gnbit|gnificand|ncos))[fl]?
        isw?(al(num|pha)|ascii|blank|cntrl|x?digit|graph|lower|upper|print|punct|space|inf|nan)
        tow?(lower|upper|ascii) (mem|st[rp]|wcs)[a-z]{2,8} r?index b(cmp|copy|zero)
        (l|ll|imax)abs ffsl{0,2}
        \w{0,3}printf f?put(s|c|char) fwrite (m|c|re|aligned_)alloc alloca free abort _?[eE]xit
        """.split()
    )
)
_READABLE: Final = bytes(range(32, 127)) + b"\t\n\r"


class Symbols:
    """`used` has those that the file mentions. A label's address is a small number."""

    def __init__(self, source: Source, unit: Unit) -> None:
        self.used: dict[Symbol, None] = {}
        self._source = source
        self._unit = unit
        self._added: dict[str, Symbol] = {}
        blocks = [block for function in unit.functions for block in function.blocks]
        self.labels = {b.symbol: n for n, b in enumerate(blocks, 1) if b.symbol is not None}
        self._names = {
            symbol: source.names.take(symbol.name)
            for symbol in unit.symbols.values()
            if symbol.linkage != "internal" and is_identifier(symbol.name) and _suits_c(symbol)
        }
        for symbol in unit.symbols.values():
            if symbol.is_defined and symbol not in self._names and symbol not in self.labels:
                self._name_afresh(symbol)

    def name(self, symbol: Symbol) -> str:
        self.used[symbol] = None
        return self._names.get(symbol) or self._name_afresh(symbol)

    def _name_afresh(self, symbol: Symbol) -> str:
        wish = "text" + symbol.name[2:] if symbol.name.startswith(".L") else symbol.name
        if wish in _CALLED_UNASKED or _KNOWN_TO_COMPILERS.fullmatch(wish.removesuffix("128")):
            wish += "_function" if symbol.signature is not None else "_data"
        self._names[symbol] = self._source.names.fresh(wish)
        return self._names[symbol]

    def address(self, symbol: Symbol) -> str:
        if symbol in self.labels:
            return f"(ptr)(word){self.labels[symbol]}"
        return f"(ptr){'&' if symbol.signature is None else ''}{self.name(symbol)}"

    def callee(self, symbol: Symbol, signature: Signature) -> str:
        """Return what calls a function with a signature, which need not be its own."""
        if symbol.name in (MEMORY_SIZE, MEMORY_GROW):
            raise spelling.refuse(f"'{symbol.name.partition('.')[2]}'")
        source, own = self._source, symbol.signature
        wanted = spelling.function(source, signature, "(*)", [])
        is_exported = symbol.is_defined and symbol.linkage != "internal"
        if is_exported and _KNOWN_TO_COMPILERS.fullmatch(symbol.name):
            return f"(({wanted})(ptr volatile){{{self.address(symbol)}}})"
        if own is not None and spelling.function(source, own, "(*)", []) == wanted:
            return self.name(symbol)
        return f"(({wanted}){self.address(symbol)})"

    def library(self, name: str, signature: Signature) -> str:
        symbol = self._unit.symbols.get(name)
        if symbol is None or symbol.linkage == "internal":
            symbol = self._added.setdefault(name, Symbol(name, "external", NOWHERE))
            symbol.signature = signature
            if symbol not in self._names and not self._source.names.has(name):
                self._names[symbol] = self._source.names.take(name)
        return self.callee(symbol, signature)

    def declaration(self, symbol: Symbol) -> str:
        name, storage = self.name(symbol), "extern "
        if symbol.linkage == "internal" and symbol.is_defined:
            storage = "static "
        if symbol.signature is not None:
            text = storage.removeprefix("extern ") + self.head(symbol, symbol.signature, [])
        else:
            text = storage + self._data_head(symbol)
        if storage == "extern " and name != symbol.name:
            self._source.need(_PREFIX)
            text += f" TINSMITH_NAME(__USER_LABEL_PREFIX__, {_for_assembler(symbol.name)})"
        traits = self._attributes(symbol)
        return text + (f" __attribute__(({', '.join(traits)}));" if traits else ";")

    def head(self, symbol: Symbol, signature: Signature, params: list[str]) -> str:
        name = self.name(symbol)
        if name != "main":
            return spelling.function(self._source, signature, name, params)
        kinds = ["int ", "char **", "char **"][: len(signature.params)]
        words = [kind + param for kind, param in zip(kinds, params or ["", "", ""], strict=False)]
        return f"int main({', '.join(word.strip() for word in words) or 'void'})"

    def definition(self, symbol: Symbol) -> str:
        storage = "static " if symbol.linkage == "internal" else ""
        parts = [self._initializer(symbol, part) for part in _parts(symbol)]
        if symbol.addresses:
            text = " = {\n    " + ",\n    ".join(parts) + "\n}"
        else:
            text = " = " + parts[0] if symbol.content.strip(b"\0") or symbol.is_constant else ""
        return f"{storage}{self._data_head(symbol)}{text};"

    def _attributes(self, symbol: Symbol) -> list[str]:
        for attribute in ("naked", "interrupt"):
            if attribute in symbol.attributes:
                raise spelling.refuse(f"the attribute '{attribute}'")
        if symbol.reserved:
            raise spelling.refuse("a variable in a register")
        if symbol.import_module or symbol.import_name or symbol.export_name:
            raise spelling.refuse("a name for a WebAssembly host")
        traits = [word for word in symbol.attributes if word in _KEPT_ATTRIBUTES]
        traits += ["returns_twice"] * (symbol.signature is not None and symbol.returns_twice())
        traits += [symbol.linkage] if symbol.linkage in ("weak", "common") else []
        if symbol.visibility != "default" and symbol.linkage != "internal":
            traits.append(f'visibility("{symbol.visibility}")')
        if symbol.section and symbol.is_defined:
            traits.append(f"section({_for_assembler(symbol.section)})")
        # Unless told, a compiler aligns large data further, and leaves gaps in its section.
        if (symbol.signature is not None or symbol.section) and symbol.align and symbol.is_defined:
            traits.append(f"aligned({symbol.align})")
        if symbol.alias_of is not None:
            target = symbol.alias_of
            name = self.name(target) if target.linkage == "internal" else target.name
            kind = "ifunc" if symbol.is_indirect else "alias"
            traits.append(f"{kind}({_for_assembler(name)})")
        return traits

    def _data_head(self, symbol: Symbol) -> str:
        """Data that holds addresses is a struct of them and of the bytes between."""
        name, real = self.name(symbol), self._unit.resolve(symbol)
        start = "_Thread_local " if symbol.is_thread_local else ""
        if real is None:
            return f"{start}u8 {name}[]"
        start += (
            f"_Alignas({real.align}) " if real.align > _unit_of(real) and real is symbol else ""
        )
        start += "const " if real.is_constant else ""
        members = [self._member(real, part) for part in _parts(real)]
        if not real.addresses:
            return start + members[0].format(name)
        size = self._source.target.pointer_size
        is_loose = any(a.offset % a.size for a in real.addresses) or real.align < size
        packed = " __attribute__((packed))" if is_loose or real.size % size else ""
        body = " ".join(member.format(f"m{n}") + ";" for n, member in enumerate(members))
        text = f"struct{packed} {{ {body} }}"
        type = self._source.define(text, "layout", lambda tag: f"typedef {text} {tag};")
        return f"{start}{type} {name}"

    def _member(self, symbol: Symbol, part: range | Address) -> str:
        if isinstance(part, Address):
            return "ptr {}" if part.minus is None else f"i{8 * part.size} {{}}"
        unit = _unit_of(symbol)
        return f"u{8 * unit} {{}}[{max(len(part) // unit, 1)}]"

    def _initializer(self, symbol: Symbol, part: range | Address) -> str:
        if isinstance(part, range):
            return _numbers(symbol.content[part.start : part.stop].rstrip(b"\0"), _unit_of(symbol))
        if part.minus is not None and part.minus in self.labels and part.symbol in self.labels:
            return str(self.labels[part.symbol] - self.labels[part.minus] + part.addend)
        if part.minus is not None or part.size != self._source.target.pointer_size:
            raise spelling.refuse("a difference of addresses, or a short one, in data")
        address = self.address(part.symbol)
        return f"(char *){address} + {part.addend}" if part.addend else address


def _for_assembler(name: str) -> str:
    """gcc copies such a string into its assembly as it is."""
    if not re.fullmatch(r"(?!\d)[\w.$]+|__\w+,__\w+", name):
        raise spelling.refuse(f"the name {name!r}")
    return string(encode_name(name))


def _suits_c(symbol: Symbol) -> bool:
    """C has rules for `main`'s type, and clang knows that some functions never return."""
    signature = symbol.signature
    if symbol.is_defined and symbol.name in _NEVER_RETURNING:
        return False
    if symbol.name != "main":
        return True
    if signature is None or signature.variadic or signature.result.plain() is not types.I32:
        return False
    params = [type.plain() for type in signature.params]
    return len(params) != 1 and params == _MAIN_PARAMS[: len(params)]


def _parts(symbol: Symbol) -> list[range | Address]:
    parts: list[range | Address] = []
    done = 0
    for offset, address in sorted({a.offset: a for a in symbol.addresses}.items()):
        parts += [range(done, offset), address] if done < offset else [address]
        done = offset + address.size
    return parts + [range(done, symbol.size)] if done < symbol.size or not parts else parts


def _unit_of(symbol: Symbol) -> int:
    """Guess the size of the numbers that some data is made of."""
    type = None if symbol.type is None else innermost(symbol.type)
    size = min(type.bits // 8 if type is not None and type.bits else 4, symbol.align, 8)
    is_text = not symbol.content.rstrip(b"\0").translate(None, _READABLE) and type is None
    fits = size in (2, 4, 8) and not symbol.size % size
    return size if fits and not symbol.addresses and not is_text else 1


def _numbers(content: bytes, unit: int) -> str:
    if unit == 1 and content and not content.replace(b"\0", b"").translate(None, _READABLE):
        return "\n    ".join(string(content[at : at + 72]) for at in range(0, len(content), 72))
    numbers = [
        int.from_bytes(content[at : at + unit], "little") for at in range(0, len(content), unit)
    ]
    words = [str(number) if number < 1 << 16 else hex(number) for number in numbers] or ["0"]
    count = 16 // unit + 3 * (unit > 1)
    rows = [", ".join(words[at : at + count]) for at in range(0, len(words), count)]
    return "{" + rows[0] + "}" if len(rows) == 1 else "{\n    " + ",\n    ".join(rows) + "\n}"
