"""A function's IR or assembly at one moment: rows of text, each with its source position."""

from __future__ import annotations

from typing import Final, final

from tinsmith.ir import opcodes
from tinsmith.ir.function import Function, Slot, Value, slot_of
from tinsmith.ir.text.function_printer import FunctionPrinter
from tinsmith.ir.text.spelling import spell_name
from tinsmith.ir.text.type_printer import TypePrinter

MAX_ROWS: Final = 5000
MAX_BLOCKS: Final = 400
MAX_EDGES: Final = 1000

Row = tuple[str, int]
# The row of its label, its successors, and whether they are the true and false sides of a branch.
Node = tuple[int, list[int], bool]


@final
class Listing:
    """`size` counts instructions. `graph` is empty if it would be too large to draw."""

    def __init__(self, rows: list[Row], size: int, graph: list[Node]) -> None:
        self.rows = rows
        self.size = size
        self.graph = graph


def list_ir(function: Function, address_spaces: dict[str, int], names: dict[Value, str]) -> Listing:
    """Values keep their `names`, so that one can be followed from pass to pass."""
    printer = FunctionPrinter(function, TypePrinter(), address_spaces, names)
    symbol = function.symbol
    rows = [(f"function {spell_name('@', symbol.name)}{printer.signature()}", symbol.position)]
    used = _used_slots(function)
    slots = zip(function.slots, printer.slot_lines(), strict=True)
    rows.extend([(line, 0) for slot, line in slots if slot in used])
    places = {block: place for place, block in enumerate(function.blocks)}
    graph: list[Node] = []
    size = 0
    for block in function.blocks:
        targets = list(dict.fromkeys([places[successor] for successor in block.successors]))
        is_branch = len(targets) == 2 and block.values[-1].op is opcodes.BRANCH
        graph.append((len(rows), targets, is_branch))
        rows.append((printer.label(block), 0))
        for value in printer.listed(block):
            size += 1
            for line in ("  " + printer.instruction(value)).split("\n"):
                rows.append((line, value.position))
    edges = sum([len(targets) for _, targets, _ in graph])
    fits = len(rows) <= MAX_ROWS and len(graph) <= MAX_BLOCKS and edges <= MAX_EDGES
    return Listing(rows, size, graph if fits else [])


def list_assembly(lines: list[Row]) -> Listing:
    rows = [(_aligned(line), position) for text, position in lines for line in text.split("\n")]
    size = sum([text.startswith(" ") and not text.startswith("  .") for text, _ in rows])
    return Listing(rows, size, [])


def fingerprint(function: Function) -> list[object]:
    """Return something that stays equal only if the listing does, and is much quicker to make."""
    parts: list[object] = [function.signature]
    for block in function.blocks:
        parts.append((block, block.index, *block.successors, None, *block.predecessors))
        parts.extend([(v, v.op, v.type, v.imm, v.aux, v.flags, *v.args) for v in block.values])
    return parts


def _used_slots(function: Function) -> set[Slot]:
    """The others are dropped between passes, which would look like the next pass's work."""
    operands = [arg for block in function.blocks for value in block.values for arg in value.args]
    return {slot_of(operand) for operand in operands if operand.op is opcodes.SLOT}


def _aligned(line: str) -> str:
    """Tabs would take up too much of a narrow pane."""
    if not line.startswith("\t"):
        return line
    mnemonic, _, operands = line[1:].partition("\t")
    return f"  {mnemonic:<7} {operands}".rstrip()
