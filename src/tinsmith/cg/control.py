"""Labels, the jumps between them, and the checks at a function's end."""

from __future__ import annotations

from tinsmith.abi import types
from tinsmith.cg.context import Context, Operand
from tinsmith.ir import folding, graph
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import NO_ARGS, Block

Case = tuple[int, Block] | tuple[int, int, Block]
"""A value and its label, or the first and last values of a range and their label."""


def place(c: Context, label: Block) -> None:
    if c.label("place", label).index >= 0:
        c.fail("place", "the label is placed already")
    c.ir.place(label)


def jump_if(c: Context, operation: str, condition: Operand, when: bool, label: Block) -> None:
    holds, rest = c.condition(operation, condition), c.ir.new_block()
    c.ir.branch(holds, label if when else rest, rest if when else label)
    c.ir.place(rest)


def forbid(c: Context, operation: str, problem: str, hint: str) -> None:
    """End the current block, and make it a mistake if anything turns out to lead to it."""
    if c.ir.is_open:
        c.forbidden[c.ir.block] = operation, problem, hint
        c.ir.terminate(op.UNREACHABLE, NO_ARGS, [])


def switch(c: Context, operand: Operand, cases: list[Case], default: Block) -> None:
    key = c.value("switch", operand)
    if key.type.kind != types.INTEGER or key.type is types.I1:
        c.fail("switch", f"expected an integer of 8 bits or more, but got {key.type.name}")
    top = (1 << (key.type.bits - 1)) - 1
    ranges: list[tuple[int, int, int]] = []
    labels: list[Block] = []
    for case in cases:
        first, last = case[0], case[0] if len(case) == 2 else case[1]
        low, high = c.number("switch", key.type, first).imm, c.number("switch", key.type, last).imm
        if not 0 <= last - first <= 2 * top + 1:
            c.fail("switch", f"{first} to {last} is not a range of {key.type.name}")
        if high < low:  # unsigned, and across the sign
            ranges.append((-top - 1, high, len(labels)))
            high = top
        ranges.append((low, high, len(labels)))
        labels.append(c.label("switch", case[1] if len(case) == 2 else case[2]))
    ranges.sort()
    chosen = c.label("switch", default)
    for index, (low, high, which) in enumerate(ranges):
        if index and low <= ranges[index - 1][1]:
            c.fail("switch", f"two cases have the value {folding.wrap(key.type.bits, low)}")
        if low <= key.imm <= high:
            chosen = labels[which]
    if key.op is op.CONST:
        c.ir.jump(chosen)
        return
    successors = [default] + [labels[which] for _, _, which in ranges]
    c.ir.terminate(op.SWITCH, [key], successors, [(low, high) for low, high, _ in ranges])


def computed_goto(c: Context, address: Operand) -> None:
    c.ir.terminate(op.INDIRECT_JUMP, [c.typed("computed_goto", address, types.PTR)], [])
    c.indirect_jumps.append(c.ir.block)


def close(c: Context) -> None:
    """End the last block, check that control always has somewhere to go, and drop dead code."""
    c.check_open("finish")
    ir = c.ir
    result = c.function.signature.result
    if ir.is_open and result is types.VOID:
        ir.terminate(op.RET, NO_ARGS, [])
    elif ir.is_open:
        forbid(c, "finish", f"the end is reached without returning {result.name}", "end with ret")
    _join_indirect_jumps(c)
    for label in c.labels:
        if label.index < 0:
            c.fail("finish", "the address of a label was taken, but the label was never placed")
    for block in c.function.blocks:
        for successor in block.successors:
            if successor.index < 0:
                ir.position = block.values[-1].position
                c.fail(block.values[-1].op.name, "the label was never placed")
    graph.prune(c.function)
    for block, (operation, problem, hint) in c.forbidden.items():
        if block.entries:
            ir.position = block.values[-1].position
            c.fail(operation, problem, hint)
    use = c.dominance.first_wrong_use()
    if use is not None:
        c.reject_use(use)
    c.last_if = None
    c.is_finished = True


def _join_indirect_jumps(c: Context) -> None:
    """Each may reach any label whose address is taken. They share the list, to stay linear."""
    for block in c.indirect_jumps:
        block.successors = c.labels
