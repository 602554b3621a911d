"""Fold constants and simplify instructions and branches, in one walk from the entry.

    %a = add %x, 1
    %b = sub %a, %x          =>        jump b1
    %c = eq %b, 1
    branch %c, b1, b2

What a rule emits is simplified in its turn. A phi ignores the edges that the walk has cut off.
"""

from __future__ import annotations

from typing import Final, cast

from tinsmith.abi import types
from tinsmith.ir import opcodes as op
from tinsmith.ir.function import Block, Value
from tinsmith.opt.context import Context
from tinsmith.opt.simplify import addresses, compares, conversions, floats, integers
from tinsmith.opt.values import replace, resolve_operands, resolved, same

_DEEPEST: Final = 12  # rules applied to what rules have made


def simplify(c: Context) -> bool:
    blocks = c.function.blocks
    is_reached = [False] * len(blocks)
    is_reached[0] = True
    changed = False
    for block in blocks:
        if not is_reached[block.index] and not _is_entered_from_below(c, block):
            continue
        is_reached[block.index] = True
        values = c.rewrite(block)
        terminator = values.pop()
        for value in values:
            if value.op is op.PHI:
                changed |= _visit_phi(value, is_reached)
            else:
                changed |= visit(c, value, 0)
        resolve_operands(terminator)
        c.position = terminator.position
        block.values.append(terminator)
        if terminator.op is op.BRANCH:
            changed |= _branch(c, block, terminator)
        elif terminator.op is op.SWITCH:
            changed |= _switch(c, block, terminator)
        for successor in block.successors:
            is_reached[successor.index] = True
    return changed


def _is_entered_from_below(c: Context, block: Block) -> bool:
    """That takes a cycle with several entries."""
    for predecessor in block.predecessors:
        if predecessor.index > block.index and not c.tree().dominates(block, predecessor):
            return True
    return False


def visit(c: Context, value: Value, depth: int) -> bool:
    """Append a value to the current block, or else something simpler."""
    resolve_operands(value)
    values = c.block.values
    start = len(values)
    c.position = value.position
    new = _apply_rules(c, value) if depth < _DEEPEST else None
    if new is None:
        values.append(value)
        return False
    for arg in value.args:
        arg.uses -= 1
    replace(value, new)
    if len(values) > start:
        made = values[start:]
        del values[start:]
        for item in made:
            visit(c, item, depth + 1)
    return True


def _apply_rules(c: Context, value: Value) -> Value | None:
    family = value.op.family
    if family == op.MEMORY:
        return addresses.simplify_memory(c, value)
    if value.type.kind == types.VECTOR or not value.args:
        return None
    if family == op.INTEGER_BINARY:
        return integers.simplify_binary(c, value)
    if family == op.INTEGER_COMPARE:
        return compares.simplify_compare(c, value)
    if family == op.CONVERSION and value.args[0].type.kind != types.VECTOR:
        return conversions.simplify_conversion(c, value)
    if family == op.INTEGER_UNARY:
        return integers.simplify_unary(c, value)
    if family == op.FLOAT_BINARY:
        return floats.simplify_binary(c, value)
    if family == op.FLOAT_UNARY:
        return floats.simplify_unary(c, value)
    if family == op.FLOAT_COMPARE:
        return floats.simplify_compare(value)
    return compares.simplify_select(c, value) if value.op is op.SELECT else None


def _visit_phi(phi: Value, is_reached: list[bool]) -> bool:
    block = phi.block
    only: Value | None = None
    for place, source in enumerate(block.predecessors):
        is_forward = source.index < block.index
        is_cut = len(source.successors) == 1 and source.successors[0] is not block
        if is_forward and (is_cut or not is_reached[source.index]):
            continue
        arg = resolved(phi.args[place])
        if only is None and is_forward:
            only = arg
        elif only is None or not (arg is phi or same(arg, only)):
            only = None
            break
    if only is None:
        block.values.append(phi)
        return False
    replace(phi, only)
    return True


def _branch(c: Context, block: Block, branch: Value) -> bool:
    condition, successors = branch.args[0], block.successors
    if condition.op is op.CONST or successors[0] is successors[1]:
        c.jump(block, successors[0 if condition.imm else 1])
    elif condition.op is op.NOT:
        branch.args[0] = condition.args[0]
        block.successors = [successors[1], successors[0]]
    else:
        return False
    return True


def successor_for(block: Block, key: Value) -> Block | None:
    """Return where a block's branch or switch goes, if what it tests is a constant."""
    if key.op is not op.CONST:
        return None
    end = block.values[-1]
    return block.successors[1 - key.imm if end.op is op.BRANCH else _case_of(end, key.imm)]


def _case_of(switch: Value, key: int) -> int:
    ranges = cast(list[tuple[int, int]], switch.aux)
    low, high = 0, len(ranges)
    while low < high:
        middle = (low + high) >> 1
        if ranges[middle][1] < key:
            low = middle + 1
        else:
            high = middle
    return low + 1 if low < len(ranges) and ranges[low][0] <= key else 0


def _switch(c: Context, block: Block, switch: Value) -> bool:
    """A switch with a single range, once neighbours are joined, is a branch."""
    key, successors = switch.args[0], block.successors
    if key.op is op.CONST:
        c.jump(block, successors[_case_of(switch, key.imm)])
        return True
    target = default = successors[0]
    first = last = 0
    for index, (low, high) in enumerate(cast(list[tuple[int, int]], switch.aux)):
        if successors[index + 1] is default:
            continue
        if target is default:
            target, first = successors[index + 1], low
        elif successors[index + 1] is not target or low != last + 1:
            return False
        last = high
    if target is default:
        c.jump(block, default)
        return True
    if first == last:
        condition = c.binary_with(op.EQ, key, first)
    else:
        condition = c.binary_with(op.ULE, c.binary_with(op.ADD, key, -first), last - first)
    switch.op, switch.args, switch.aux = op.BRANCH, [condition], None
    block.successors = [target, default]
    c.is_reshaped = True
    return True
