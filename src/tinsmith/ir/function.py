"""Values, blocks, stack slots and functions.

A value is the instruction that computes it. Constants and the addresses of symbols and slots are
leaves: they sit in no block's list, and cost nothing until something uses them.
"""

from __future__ import annotations

from typing import Final, final

from tinsmith.abi import types
from tinsmith.abi.types import Signature, Type
from tinsmith.ir import opcodes
from tinsmith.ir.opcodes import Opcode

# The flags of loads, stores and block operations. Only the first two have an address space.
VOLATILE: Final = 1
SPACE_SHIFT: Final = 16

# The flags of arithmetic: what a frontend promises or permits. None of them has to be used.
ASSUMPTIONS: Final = {
    "nsw": 1 << 1,  # no signed overflow
    "nuw": 1 << 2,  # no unsigned overflow
    "exact": 1 << 3,  # a division or a right shift drops only zeros
    "reassoc": 1 << 4,
    "nnan": 1 << 5,
    "ninf": 1 << 6,
    "nsz": 1 << 7,
    "arcp": 1 << 8,
    "afn": 1 << 9,
}

# The flags of calls, which are hints.
CALL_HINTS: Final = {"cold": 1 << 1, "always_inline": 1 << 2, "noinline": 1 << 3}

SYMBOL_ATTRIBUTES: Final = """
    used noreturn returns_twice cold hot inline always_inline noinline no_red_zone
    naked interrupt stack_protect no_stack_protector no_landing_pad retain
    dllimport dllexport selectany
""".split()
_RETURNING_TWICE: Final = set(
    """setjmp _setjmp sigsetjmp __sigsetjmp vfork getcontext
    _setjmpex __intrinsic_setjmp __intrinsic_setjmpex""".split()
)
# Calls to these two stand for WebAssembly's instructions.
MEMORY_SIZE: Final = "tinsmith.memory_size"
MEMORY_GROW: Final = "tinsmith.memory_grow"
TLS_MODELS: Final = ("auto", "local-exec", "initial-exec", "local-dynamic", "general-dynamic")

# Kinds of slot.
LOCAL: Final = 0
INCOMING: Final = 1  # among this function's stack arguments
OUTGOING: Final = 2  # among those of the next call
PRIVATE: Final = 3  # made by the backend, and shared with no other slot
GUARD: Final = 4  # the stack protector's, which lies above every local


@final
class Value:
    """One instruction, and its result. The opcode table says what `imm` and `aux` hold."""

    def __init__(
        self, op: Opcode, type: Type, args: list[Value], imm: int, aux: object, block: Block
    ) -> None:
        self.op = op
        self.type = type
        self.args = args
        self.imm = imm
        self.aux = aux
        self.block = block
        self.flags = 0
        self.index = 0  # unique in its function, unless it is a leaf
        self.position = 0
        self.uses = 0
        self.crosses_blocks = False  # some user is in another block
        self.is_needed = False  # while selecting: a user has asked for it in a register

    @property
    def constant(self) -> int | None:
        """The signed number, if this is an integer that is known already."""
        return self.imm if self.op is opcodes.CONST and self.type.kind < types.FLOAT else None

    def __bool__(self) -> bool:
        raise TypeError("a Value is known only when the code runs: use `with f.if_(value):`")

    def __repr__(self) -> str:
        return f"<Value {self.op.name} {self.type.name}>"


@final
class Block:
    """Straight-line code that ends in a terminator."""

    def __init__(self, function: Function | None) -> None:
        self.function = function
        self.values: list[Value] = []
        self.successors: list[Block] = []
        # Each block that leads here, once. They are kept only from the optimizer on, along with the
        # phis, which come first among the values.
        self.predecessors: list[Block] = NO_BLOCKS
        self.index = -1  # its place in the function, once it has one
        self.entries = 0  # how many edges lead here
        self.symbol: Symbol | None = None  # names it, if its address is taken

    def __repr__(self) -> str:
        return f"<Label {self.index}>"


@final
class Slot:
    """Stack space. It shares no bytes with `parent`, nor with that slot's parents."""

    def __init__(self, size: int, align: int, parent: Slot | None, name: str = "") -> None:
        self.size = size
        self.align = align
        self.parent = parent
        self.name = name
        self.kind = LOCAL
        self.offset = 0  # given for arguments; the backend chooses it for locals


@final
class Symbol:
    """A function or a piece of data. Its attributes may be set until the module is finished.

    `linkage` is "external", "internal", "weak" or "common", and `visibility` is "default",
    "hidden" or "protected". An empty `section` leaves the choice to the target.
    """

    def __init__(self, name: str, linkage: str, home: Block) -> None:
        self.name = name
        self.linkage = linkage
        self.visibility = "default"
        self.section = ""
        self.align = 0
        self.signature: Signature | None = None  # functions have one
        self.type: Type | None = None  # data may have one
        self.is_constant = False
        self.is_thread_local = False
        self.tls_model = "auto"
        self.attributes: tuple[str, ...] = ()  # from SYMBOL_ATTRIBUTES
        self.features: tuple[str, ...] = ()  # of the processor, which this function may use
        self.reserved: tuple[str, ...] = ()  # registers that only its assembly may name
        self.stack_align = 0  # at the calls that this function makes
        self.import_module = ""  # these three are what a WebAssembly host knows a function as
        self.import_name = ""
        self.export_name = ""
        self.is_defined = False
        self.alias_of: Symbol | None = None
        self.is_indirect = False  # it is not `alias_of` but the function which that returns
        self.size = 0
        self.content = b""  # zeros follow, up to `size`
        self.addresses: list[Address] = []
        self.position = 0
        self.value = Value(opcodes.SYMBOL, types.PTR, NO_ARGS, 0, None, home)
        self.value.aux = self

    def returns_twice(self) -> bool:
        """As in gcc, the C library's functions that do so are known by their names."""
        return self.name in _RETURNING_TWICE or "returns_twice" in self.attributes

    def __repr__(self) -> str:
        return f"<Symbol {self.name}>"


@final
class Address:
    """`symbol + addend`, less the address of `minus` if there is one, at an offset in some data.

    `size` is in bytes, and 0 means a pointer's.
    """

    def __init__(
        self,
        offset: int,
        symbol: Symbol,
        addend: int = 0,
        size: int = 0,
        minus: Symbol | None = None,
    ) -> None:
        self.offset = offset
        self.symbol = symbol
        self.addend = addend
        self.size = size
        self.minus = minus


@final
class Function:
    """`blocks` is in layout order, with the entry first."""

    def __init__(self, symbol: Symbol, signature: Signature) -> None:
        self.symbol = symbol
        self.signature = signature
        self.blocks: list[Block] = []
        self.slots: list[Slot] = []
        self.value_count = 0
        self.routines: list[Symbol] = []  # the target's own, which the backend has added calls to

    def release(self) -> None:
        """Break the cycles, so that the memory returns without the collector's help."""
        for block in self.blocks:
            for value in block.values:
                if value.op is not opcodes.PHI:
                    break
                value.args = NO_ARGS
            block.values.clear()
            block.successors = block.predecessors = NO_BLOCKS
        self.blocks.clear()


def private_slot(size: int, align: int) -> Slot:
    slot = Slot(size, align, None)
    slot.kind = PRIVATE
    return slot


def argument_slot(kind: int, offset: int) -> Slot:
    slot = Slot(0, 1, None)
    slot.kind = kind
    slot.offset = offset
    return slot


NO_ARGS: Final[list[Value]] = []
NO_BLOCKS: Final[list[Block]] = []
NOWHERE: Final = Block(None)  # the block of every constant


def constant(type: Type, number: int) -> Value:
    """Return a constant. `number` must be in the form that the opcode table gives."""
    return Value(opcodes.CONST, type, NO_ARGS, number, None, NOWHERE)


def slot_of(value: Value) -> Slot:
    slot = value.aux
    assert isinstance(slot, Slot)
    return slot


def symbol_of(value: Value) -> Symbol:
    symbol = value.aux
    assert isinstance(symbol, Symbol)
    return symbol


def signature_of(call: Value) -> Signature:
    signature = call.aux
    assert isinstance(signature, Signature)
    return signature
