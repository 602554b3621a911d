"""Copies blocks, for the passes that inline, thread jumps, rotate loops and unroll them."""

from __future__ import annotations

from typing import Final

from tinsmith.ir import opcodes as op
from tinsmith.ir.assembly import assembly_of
from tinsmith.ir.function import NO_ARGS, Block, Value
from tinsmith.opt import cfg
from tinsmith.opt.context import Context
from tinsmith.opt.values import READ, has_constant, phis

_NEVER_TWICE: Final = 10_000  # a cost above every limit


def cost(value: Value) -> int:
    """Return about how many machine instructions a value takes."""
    opcode = value.op
    if opcode is op.CALL:
        return 1 + len(value.args)
    if opcode is op.SWITCH:
        return 2 + len(value.block.successors)
    if opcode is op.ASM:
        assembly = assembly_of(value)
        return _NEVER_TWICE if assembly.defines_names() else len(assembly.statements())
    is_free = opcode is op.PHI or opcode is op.JUMP or opcode is op.PARAM or opcode is op.TRUNC
    return 0 if is_free or opcode is op.PTRADD or opcode is op.BITCAST else 1


def size_of(blocks: list[Block]) -> int:
    size = 0
    for block in blocks:
        for value in block.values:
            size += cost(value)
    return size


def isolate(c: Context, regions: list[list[Block]]) -> None:
    """Let the values of each region leave it only in variables, so that it can be copied."""
    blocks = c.function.blocks
    region_of = [-1] * len(blocks)
    for number, region in enumerate(regions):
        for block in region:
            region_of[block.index] = number
    variables: dict[Value, int] = {}
    reads: dict[Block, list[Value]] = {}
    for block in blocks:
        for value in block.values:
            args = value.args
            for index in range(len(args)):
                arg = args[index]
                if arg.op.family == op.LEAF or region_of[arg.block.index] < 0:
                    continue
                user = block.predecessors[index] if value.op is op.PHI else block
                if region_of[user.index] != region_of[arg.block.index]:
                    args[index] = _bring(c, arg, user, variables, reads.setdefault(user, []))
    for block, added in reads.items():
        count = len(phis(block))
        block.values = block.values[:count] + added + block.values[count:]
    for value, variable in variables.items():
        c.at_end(value.block, value)
        c.write(variable, value)


def _bring(
    c: Context,
    value: Value,
    user: Block,
    variables: dict[Value, int],
    added: list[Value],
) -> Value:
    """A counter's low half or next value is made afresh, or it would become a second counter."""
    c.position = value.position
    is_step = has_constant(value, op.ADD) or has_constant(value, op.PTRADD)
    if value.op is op.TRUNC or (is_step and value.args[0].uses > 1):
        counter = value.args[0]
        if counter.op is op.PHI and counter.block is value.block and cfg.is_header(value.block):
            args = [_bring(c, counter, user, variables, added), *value.args[1:]]
            added.append(c.make(value.op, value.type, args, user))
            return added[-1]
    if value not in variables:
        variables[value] = c.variable(value.type)
    added.append(c.make(READ, value.type, NO_ARGS, user))
    added[-1].imm = variables[value]
    return added[-1]


def copy_blocks(c: Context, blocks: list[Block], values: dict[Value, Value]) -> dict[Block, Block]:
    """Add the copies of values to `values`. What is in it already is not copied, but stood for.

    The copies lead to each other, and to the same blocks outside. Nothing leads to them yet.
    """
    copies = {block: c.new_block() for block in blocks}
    for block in blocks:
        copy = copies[block]
        for value in block.values:
            if value not in values:
                new = values[value] = c.make(value.op, value.type, NO_ARGS, copy)
                new.args, new.imm, new.aux = value.args, value.imm, value.aux
                new.flags, new.position = value.flags, value.position
                copy.values.append(new)
    for block in blocks:
        copy = copies[block]
        for value in copy.values:
            value.args = [values.get(arg, arg) for arg in value.args]
        copy.predecessors = [copies.get(source, source) for source in block.predecessors]
        copy.successors = [copies.get(successor, successor) for successor in block.successors]
        for successor in block.successors:
            if successor not in copies and successor.predecessors[-1] is not copy:
                place = cfg.place_of(c, block, successor)
                successor.predecessors.append(copy)
                for phi in phis(successor):
                    phi.args.append(values.get(phi.args[place], phi.args[place]))
    return copies


def copy_for_edge(c: Context, source: Block, block: Block) -> Block:
    """Give one predecessor a copy of an isolated block that does not lead to itself."""
    place = cfg.place_of(c, source, block)
    copy = copy_blocks(c, [block], {phi: phi.args[place] for phi in phis(block)})[block]
    copy.predecessors = [source]
    cfg.redirect(c, source, block, copy)
    return copy


def can_copy(block: Block) -> bool:
    return block.symbol is None and block.values[-1].op is not op.INDIRECT_JUMP
