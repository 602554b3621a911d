"""A module: the functions and data that become one object."""

from __future__ import annotations

import os
from _thread import allocate_lock
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Final, NoReturn, final

from tinsmith.abi import types
from tinsmith.abi.types import Param, Signature, Type
from tinsmith.backend.machine import AbstractMachine, Machine
from tinsmith.backend.options import CodeOptions
from tinsmith.backend.pipeline import MachinePipeline, Pipeline
from tinsmith.base.diagnostics import Diagnostics
from tinsmith.base.errors import Error
from tinsmith.base.limits import MAX_INITIALIZED_SIZE
from tinsmith.base.sources import SourceFile
from tinsmith.base.statistics import Statistics
from tinsmith.base.triples import parse_triple
from tinsmith.cg.data import encode
from tinsmith.cg.function import FunctionBuilder
from tinsmith.cg.support import attribute_problem, check_code_options, section_conflict, supports
from tinsmith.ir.function import Address, Function, Symbol
from tinsmith.ir.unit import Unit
from tinsmith.objects.model import Object
from tinsmith.opt.options import Options
from tinsmith.targets.registry import machine_for

if TYPE_CHECKING:
    from tinsmith.cg.debug import Info
    from tinsmith.cg.inspection import FunctionView
    from tinsmith.cg.nasm import Listing

_PIC_MODES: Final = ("pie", "pic", "none", "memory")  # the last is the loader's


@final
class Module:
    """`pic` is "pie", "pic" (fit for a shared library) or "none".

    A module keeps its IR, unless `stream` is "object" or "assembly": then each function is turned
    into that as soon as it is finished, and dropped.
    """

    def __init__(
        self,
        name: str = "module",
        target: str | None = None,
        opt: int | str = 0,
        *,
        pic: str = "pie",
        diagnostics: Diagnostics | None = None,
        stream: str | None = None,
        code: CodeOptions | None = None,
    ) -> None:
        if pic not in _PIC_MODES or stream not in (None, "object", "assembly"):
            raise Error(f"Module: there is no mode with pic={pic!r} and stream={stream!r}")
        self.name = name
        self.opt = opt
        self._options = Options(opt)
        self.pic = pic
        self.code = code or CodeOptions()
        self.diagnostics = Diagnostics() if diagnostics is None else diagnostics
        self._statistics = Statistics()
        triple = parse_triple(target)
        if code is not None:
            check_code_options(code, triple)
        self._machine = machine_for(triple, pic, self.code)
        self.target = self._machine.target
        self._unit = Unit(name)
        self.debug: Info | None = None
        if self.code.debug:
            from tinsmith.cg import debug

            self.debug = debug.Info(self.target, self.diagnostics.sources, self._options.level > 0)
            self._unit.debug = self.debug._program
        self._globals = self._unit.globals
        self._strings: dict[bytes, Symbol] = {}
        self._name_count = 0
        self._unfinished: set[Symbol] = set()
        self._streams_to = stream
        self._lowering = allocate_lock()  # lowering leaves marks on the IR while it works
        self._stream = None if stream is None else self._pipeline(stream, self._machine)

    def function(
        self,
        name: str,
        result: Type | tuple[Type, ...] = types.VOID,
        params: Mapping[str, Type | Param] | None = None,
        variadic: bool = False,
        linkage: str = "external",
        attributes: Sequence[str] = (),
        features: Sequence[str] = (),
    ) -> FunctionBuilder:
        """Declare a function unless it is declared already, and return the builder of its body."""
        params = params or {}
        _check_collections(params, attributes, features)
        signature = Signature(result, list(params.values()), variadic)
        symbol = self.declare_function(name, signature, linkage)
        if symbol.signature is not signature and repr(symbol.signature) != repr(signature):
            self._fail(symbol, f"function: '{name}' is {symbol.signature!r}, not {signature!r}")
        if attributes or features:
            symbol.attributes, symbol.features = tuple(attributes), tuple(features)
            self._check_attributes(symbol)
        self._set_linkage(symbol, linkage)
        return self.define(symbol, list(params), signature)

    def declare_function(
        self, name: str, signature: Signature, linkage: str = "external"
    ) -> Symbol:
        """Return the symbol of that name, which is made now unless it is declared already."""
        symbol = self._declare(name, linkage)
        if symbol.signature is None and not symbol.is_defined:
            symbol.signature = signature
        return symbol

    def define(
        self,
        symbol: Symbol,
        param_names: list[str] | None = None,
        signature: Signature | None = None,
    ) -> FunctionBuilder:
        """Return the builder of a declared function's body. `signature` replaces the declared."""
        signature = signature or symbol.signature
        if signature is None:
            self._fail(symbol, f"define: '{symbol.name}' is not a function")
        if param_names and len(param_names) != len(signature.params):
            self._fail(symbol, f"define: '{symbol.name}' has {len(signature.params)} parameters")
        if signature.convention not in self.target.conventions:
            self._fail(symbol, f"define: the convention '{signature.convention}' is not supported")
        self._start_definition("define", symbol)
        symbol.signature = signature
        self._unfinished.add(symbol)
        return FunctionBuilder(self, Function(symbol, signature), param_names or [])

    def data(
        self,
        name: str,
        type: Type,
        value: object = None,
        linkage: str = "external",
        constant: bool = False,
        thread_local: bool = False,
    ) -> Symbol:
        """Declare typed data unless it is declared already, and define it from a Python value."""
        if type is types.VOID:
            raise Error(f"data: '{name}' cannot have type void")
        symbol = self.declare_data(name, linkage, constant, thread_local, type)
        size, align = self.target.size_of(type), self.target.align_of(type)
        self._check_size(symbol, size, value is not None)
        contents = encode(self.target, name, type, value)
        self.define_data(symbol, size, align, bytes(contents.content), contents.addresses)
        self._set_linkage(symbol, linkage)
        return symbol

    def declare_data(
        self,
        name: str,
        linkage: str = "external",
        constant: bool = False,
        thread_local: bool = False,
        type: Type | None = None,
    ) -> Symbol:
        """Return the symbol of that name, which is made now unless it is declared already."""
        symbol = self._declare(name, linkage)
        symbol.type = type or symbol.type
        symbol.is_constant |= constant
        symbol.is_thread_local |= thread_local
        return symbol

    def define_data(
        self,
        symbol: Symbol,
        size: int,
        align: int,
        content: bytes = b"",
        addresses: list[Address] | None = None,
    ) -> None:
        """Give a symbol `size` bytes: `content`, then zeros, with `addresses` written over them."""
        types.check_alignment("define_data", align)
        if len(content) > size:
            self._fail(symbol, f"define_data: {len(content)} bytes do not fit in {size}")
        self._check_size(symbol, size, bool(content or addresses or symbol.is_constant))
        checked = [self._checked(symbol, size, address) for address in addresses or []]
        self._start_definition("define_data", symbol)
        symbol.signature = None
        symbol.size = size
        symbol.align = max(symbol.align, align)
        symbol.content = content
        symbol.addresses = checked
        self._unit.data.append(symbol)

    def constant_data(self, content: bytes, align: int = 1) -> Symbol:
        """Return a private symbol for read-only bytes. Equal contents share one."""
        symbol = self._strings.get(content)
        if symbol is None:
            symbol = self._strings[content] = self._anonymous()
            symbol.is_constant = True
            symbol.is_defined = False
            self.define_data(symbol, len(content), align, content)
        symbol.align = max(symbol.align, align)
        return symbol

    def string(self, text: str | bytes) -> Symbol:
        """Return a private symbol for a C string."""
        return self.constant_data((text.encode() if isinstance(text, str) else text) + b"\0")

    def alias(self, symbol: Symbol, target: Symbol) -> None:
        """Define a declared symbol as another name for one that this module defines."""
        self._start_definition("alias", symbol)
        self._check_own("alias", target)
        symbol.alias_of = target

    def ifunc(self, symbol: Symbol, resolver: Symbol) -> None:
        """Define a declared function as the one that `resolver` returns when the program loads."""
        self._check_hook("ifunc", resolver, 0)
        self.alias(symbol, resolver)
        symbol.is_indirect = True

    def asm(self, text: str, position: int = 0) -> None:
        """Add assembly outside any function."""
        self._unit.assembly.append((text, position))

    def add_constructor(self, function: Symbol, priority: int = 65535) -> None:
        """Have a function called before `main`. Lower priorities run first."""
        self._check_hook("add_constructor", function, priority)
        self._unit.constructors.append((function, priority))

    def add_destructor(self, function: Symbol, priority: int = 65535) -> None:
        """Have a function called at exit. Lower priorities run last."""
        self._check_hook("add_destructor", function, priority)
        self._unit.destructors.append((function, priority))

    def source(self, path: str, text: str | bytes) -> SourceFile:
        """Register a source, whose `position(line, column)` serves `at` and `diagnostics`."""
        return self.diagnostics.sources.add(path, text.encode() if isinstance(text, str) else text)

    def next_unit(self) -> None:
        """Start another source unit: the names of internal symbols so far become free again."""
        if self._streams_to is not None:
            raise Error("next_unit: a module that streams has a single unit")
        symbols, self._unit.symbols = self._unit.symbols, {}
        for name, symbol in symbols.items():
            while symbol.linkage == "internal" and "." not in name and symbol.name in symbols:
                symbol.name = self.unique_name(name)
            self._unit.symbols[symbol.name] = symbol

    def supports(self, capability: str) -> bool:
        return supports(self._machine.capabilities, capability)

    def unique_name(self, stem: str) -> str:
        """Return a name that no symbol has, such as "count.0" for "count"."""
        while True:
            name = f"{stem}.{self._name_count}"
            self._name_count += 1
            if name not in self._unit.symbols:
                return name

    def disable_pass(self, name: str) -> None:
        """Leave one of the optimizer's passes out."""
        from tinsmith.opt.pipeline import check_pass_name

        check_pass_name(name)
        self._options.disabled.add(name)

    def dump_pass(self, name: str, write: Callable[[str], object] = print) -> None:
        """Have `write` given the text of each function, whenever a pass has run on it."""
        from tinsmith.cg import ir_text

        ir_text.dump_pass(self, name, write)

    def finish(self) -> Object:
        """Return the module as a relocatable object."""
        try:
            return self._lower("object", self._machine).finish_object()
        except Error as failure:
            self._salvage(failure)
            raise

    def to_assembly(self) -> str:
        """Return the module in the GNU assembler's syntax, or in WebAssembly's text format."""
        try:
            return self._lower("assembly", self._machine).finish_assembly()
        except Error as failure:
            self._salvage(failure)
            raise

    def to_nasm(self, verbose: bool = False) -> Listing:
        """Return the module in NASM's syntax, with each function's statistics."""
        from tinsmith.cg import nasm

        return nasm.listing(self, verbose)

    def to_c(self) -> str:
        """Return the module as one file of C."""
        from tinsmith.cg import c_text

        return c_text.to_text(self)

    def to_ir(self) -> str:
        """Return the module as text, which `parse_ir` reads."""
        from tinsmith.cg import ir_text

        return ir_text.to_text(self)

    def explore(self, functions: Sequence[str] = ()) -> str:
        """Return a web page that shows each pass's work on the functions named, or on all."""
        from tinsmith.cg import exploring

        return exploring.explore(self, functions)

    def _repr_html_(self) -> str | None:
        from tinsmith.cg import exploring

        return exploring.for_notebook(self)

    def verify(self) -> None:
        """Raise `Error` if the IR breaks one of its rules."""
        from tinsmith.cg import ir_text

        ir_text.verify(self)

    def interpret(
        self, name: str, *args: object, host: Mapping[str, Callable[..., object]] | None = None
    ) -> object:
        """Call a function with no machine code. `host` stands in for undefined functions."""
        from tinsmith.ir.interpreter.running import interpret

        self.verify()
        return interpret(self._unit, self.target, self.diagnostics, name, args, host or {})

    @property
    def functions(self) -> list[FunctionView]:
        """Views of the finished functions, in order."""
        from tinsmith.cg.inspection import FunctionView

        unit, spaces = self._kept_unit("functions"), self._machine.address_spaces
        return [FunctionView(unit, function, spaces) for function in unit.functions]

    def _kept_unit(self, operation: str) -> Unit:
        if self._streams_to is not None:
            raise Error(f"{operation}: a module that streams does not keep its IR")
        return self._unit

    def _set_pic(self, pic: str) -> None:
        """Change the mode of a module that has no functions yet."""
        self.pic = pic
        self._machine = machine_for(self.target.triple, pic, self.code)
        if self._streams_to is not None:
            self._stream = self._pipeline(self._streams_to, self._machine)

    def _finish_for_memory(self, opt: int | str | None, unwinds: bool = False) -> Object:
        """Return an object whose thread-local variables all go through `__tls_get_addr`."""
        machine = machine_for(self.target.triple, "memory", self.code)
        machine.has_unwind_tables &= unwinds
        with self._lowering:
            own = self._options
            if opt is not None and opt != self.opt:
                self._kept_unit("jit")
                self._options = Options(opt)
                self._options.disabled, self._options.observer = own.disabled, own.observer
            try:
                return self._lower("object", machine).finish_object()
            finally:
                self._options = own

    def _lower(self, output: str, machine: AbstractMachine) -> Pipeline:
        if self._stream is None or self.diagnostics.has_source_errors():
            self.diagnostics.check()
        self._check_symbols()
        pipeline = self._stream
        if self._streams_to is None:
            pipeline = self._pipeline(output, machine)
            for function in self._unit.functions:
                pipeline.lower(function, keep=True)
        elif pipeline is None or self._streams_to != output:
            raise Error(f"a module that streams to {self._streams_to} gives only that, and once")
        self._stream = None
        return pipeline

    def _salvage(self, failure: Error) -> None:
        """Give an error the text of the functions that can be generated, if others cannot."""
        if self.diagnostics.refusal_count and self._streams_to is None and not failure.text:
            pipeline = self._pipeline("assembly", self._machine, Diagnostics())
            try:
                for function in self._unit.functions:
                    pipeline.lower(function, keep=True)
                pipeline.finish_assembly()
            except Error as again:
                failure.text = again.text

    def _pipeline(
        self, output: str, machine: AbstractMachine, sink: Diagnostics | None = None
    ) -> Pipeline:
        self._options.is_interposable = machine.pic == "pic"
        unit, options = self._unit, self._options
        options.checks = options.level > 0 and os.environ.get("TINSMITH_CHECKS") == "1"
        if options.checks:
            from tinsmith.cg import ir_text

            options.verifier = ir_text.function_verifier(self)
        sink, statistics = sink or self.diagnostics, self._statistics
        if isinstance(machine, Machine):
            return MachinePipeline(machine, unit, output, sink, options, statistics)
        from tinsmith.targets.wasm.pipeline import WasmPipeline

        return WasmPipeline(machine, unit, sink, options, statistics)

    def _add(self, function: Function) -> None:
        symbol = function.symbol
        self._unfinished.discard(symbol)
        for feature in self.code.features:
            if feature not in symbol.features and self.supports("feature:" + feature):
                symbol.features += (feature,)
        if self._stream is None:
            self._unit.functions.append(function)
        else:
            self._stream.lower(function, keep=False)

    def _declare(self, name: str, linkage: str) -> Symbol:
        symbol = self._unit.symbols.get(name)
        if symbol is None:
            if not name or "\0" in name or "\n" in name:
                raise Error(f"{name!r} cannot be the name of a symbol")
            symbol = self._unit.symbols[name] = Symbol(name, linkage, self._globals)
        return symbol

    def _anonymous(self) -> Symbol:
        symbol = self._declare(self.unique_name(".L"), "internal")
        symbol.is_defined = True
        return symbol

    def _start_definition(self, operation: str, symbol: Symbol) -> None:
        self._check_own(operation, symbol)
        if symbol.is_defined:
            self._fail(symbol, f"{operation}: '{symbol.name}' is defined already")
        symbol.is_defined = True

    def _set_linkage(self, symbol: Symbol, linkage: str) -> None:
        """A definition's linkage replaces the declared one, unless it is only the default."""
        if linkage != "external":
            symbol.linkage = linkage

    def _check_hook(self, operation: str, function: Symbol, priority: int) -> None:
        self._check_own(operation, function)
        if function.signature is None:
            self._fail(function, f"{operation}: '{function.name}' is not a function")
        if not 0 <= priority <= 65535:
            self._fail(function, f"{operation}: the priority {priority} is not from 0 to 65535")

    def _check_own(self, operation: str, symbol: Symbol) -> None:
        if symbol.value.block is not self._globals:
            raise Error(f"{operation}: the symbol '{symbol.name}' belongs to another module")

    def _checked(self, owner: Symbol, room: int, address: Address) -> Address:
        size = address.size or self.target.pointer_size
        self._check_own("define_data", address.symbol)
        if address.minus is not None:
            self._check_own("define_data", address.minus)
        elif address.symbol.is_thread_local:
            problem = f"the thread-local '{address.symbol.name}' has no one address to keep"
            self._fail(owner, f"define_data: {problem} in '{owner.name}'")
        if size not in (1, 2, 4, 8) or not 0 <= address.offset <= room - size:
            problem = f"{size} bytes at offset {address.offset} cannot hold an address"
            self._fail(owner, f"define_data: {problem} in '{owner.name}'")
        return Address(address.offset, address.symbol, address.addend, size, address.minus)

    def _check_size(self, symbol: Symbol, size: int, is_initialized: bool) -> None:
        if size > MAX_INITIALIZED_SIZE and is_initialized:
            self._fail(symbol, f"'{symbol.name}' has over {MAX_INITIALIZED_SIZE} initialized bytes")

    def _check_symbols(self) -> None:
        for symbol in self._unit.symbols.values():
            if self._unfinished and symbol in self._unfinished:
                self._fail(symbol, f"the function '{symbol.name}' was never finished")
            self._check_attributes(symbol)
            if symbol.alias_of is not None and self._unit.resolve(symbol) is None:
                self._fail(symbol, f"'{symbol.name}' is an alias of something that is not defined")
        conflict = section_conflict(
            [s for s in self._unit.symbols.values() if s.section and s.is_defined]
        )
        if conflict is not None:
            symbol, other = conflict
            self._fail(symbol, f"'{symbol.name}' cannot share a section with '{other.name}'")

    def _check_attributes(self, symbol: Symbol) -> None:
        problem = attribute_problem(symbol, self._machine)
        if problem:
            self._fail(symbol, f"'{symbol.name}' {problem}")

    def _fail(self, symbol: Symbol, message: str) -> NoReturn:
        raise Error([self.diagnostics.describe("error", symbol.position, message)])


def _check_collections(params: object, attributes: object, features: object) -> None:
    if not isinstance(params, dict) and not isinstance(params, Mapping):
        raise TypeError(f"function: params must map names to types, not {type(params).__name__}")
    if isinstance(attributes, str) or isinstance(features, str):
        raise TypeError("function: attributes and features must be lists, not str")


def parse_ir(
    text: str | bytes, name: str = "<ir>", opt: int | str = 0, target: str | None = None
) -> Module:
    """Return the verified module that some text holds. `name` is the text's, for messages."""
    from tinsmith.cg import ir_text

    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    return ir_text.parse(data, name, opt, target)
