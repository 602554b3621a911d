"""`__atomic_*` and `__sync_*`.

All come down to an Update of an atomic lvalue, or to four intrinsics that take their values in
memory, as libatomic's generic functions do: load, store, exchange and compare_exchange.
"""

from __future__ import annotations

from typing import Final

from tinsmith.lang.c import tokens
from tinsmith.lang.c.semantics import constants, folding, operators
from tinsmith.lang.c.semantics.builtins.invocation import Invocation
from tinsmith.lang.c.semantics.casts import cast
from tinsmith.lang.c.semantics.conversions import convert
from tinsmith.lang.c.tree.expressions import (
    Address,
    Dereference,
    Expression,
    Placeholder,
    Update,
)
from tinsmith.lang.c.tree.types import ATOMIC, BOOL, INVALID, POINTER, Type, qualified

_RELAXED: Final = 0
_RELEASE: Final = 3
SEQ_CST: Final = 5

_OPERATORS: Final = {
    "add": tokens.PLUS,
    "sub": tokens.MINUS,
    "and": tokens.AMPERSAND,
    "or": tokens.PIPE,
    "xor": tokens.CARET,
    "nand": tokens.TILDE,
}

# How many arguments each of the others takes.
_ARITIES: Final = {
    "__atomic_load": 3,
    "__atomic_load_n": 2,
    "__atomic_store": 3,
    "__atomic_store_n": 3,
    "__atomic_exchange": 4,
    "__atomic_exchange_n": 3,
    "__atomic_compare_exchange": 6,
    "__atomic_compare_exchange_n": 6,
    "__atomic_test_and_set": 2,
    "__atomic_clear": 2,
    "__atomic_thread_fence": 1,
    "__atomic_signal_fence": 1,
    "__atomic_always_lock_free": 2,
    "__atomic_is_lock_free": 2,
    "__sync_bool_compare_and_swap": 3,
    "__sync_val_compare_and_swap": 3,
    "__sync_lock_test_and_set": 2,
    "__sync_lock_release": 1,
    "__sync_synchronize": 0,
}


def _without_size(name: str) -> str:
    """`__atomic_load_4` is `__atomic_load_n` on four bytes, whatever its pointer's type."""
    stem, _, size = name.rpartition("_")
    if size not in ("1", "2", "4", "8", "16"):
        return name
    return stem + "_n" if stem + "_n" in _ARITIES else stem


def _update_kind(name: str) -> tuple[int, bool]:
    """Return the operator of a read-modify-write, or 0, and whether it yields the old value."""
    is_sync = name.startswith("__sync_")
    rest = name.removeprefix("__sync_" if is_sync else "__atomic_")
    before, after = ("fetch_and_", "_and_fetch") if is_sync else ("fetch_", "_fetch")
    if rest.startswith(before):
        return _OPERATORS.get(rest.removeprefix(before), 0), True
    return _OPERATORS.get(rest.removesuffix(after), 0) if rest.endswith(after) else 0, False


def is_known(name: str) -> bool:
    if not name.startswith("__atomic_") and not name.startswith("__sync_"):
        return False
    name = _without_size(name)
    return name in _ARITIES or _update_kind(name)[0] != 0


def expand(call: Invocation) -> Expression:
    name = _without_size(call.name)
    is_sync = name.startswith("__sync_")
    count = _ARITIES.get(name, 2 if is_sync else 3)
    if not call.takes(count, len(call.arguments) if is_sync else count):
        return call.invalid()
    if name.endswith("_fence") or name == "__sync_synchronize":
        order = call.c.integer(SEQ_CST, call.position) if is_sync else _order(call, 0)
        operation = "barrier" if name == "__atomic_signal_fence" else "atomic_fence"
        return call.result(call.intrinsic(call.c.types.void, operation, [order]))
    if name.endswith("_lock_free"):
        return _is_lock_free(call)
    pointer = call.value(0)
    if name != call.name and pointer.type.kind == POINTER:
        word = call.c.types.sized(int(call.name.rpartition("_")[2]), False)
        pointer = convert(pointer, call.c.types.pointer_to(word))
    type = pointer.type.base
    if name in ("__atomic_test_and_set", "__atomic_clear") and pointer.type.kind == POINTER:
        return _flag(call, pointer, name == "__atomic_test_and_set")
    if pointer.type.kind != POINTER or type.size <= 0:
        return call.refuse(0, "a pointer to a complete type of constant, nonzero size")
    if name in _ARITIES and not is_sync and not name.endswith("_n"):
        return _generic(call, name, pointer)
    if not type.is_integer() and type.kind != POINTER:
        return call.refuse(0, "a pointer to an integer or to a pointer")
    if name not in _ARITIES:
        return _update(call, name, pointer)
    return call.result(_sync(call, name, pointer) if is_sync else _by_value(call, name, pointer))


def _order(call: Invocation, index: int) -> Expression:
    """An order that is not a constant is taken as the strongest."""
    given = call.passed(index, call.c.types.signed_int)
    order = constants.integer_value(call.c, given)
    call.evaluate(given)
    if order is not None and not _RELAXED <= order & 0xFFFF <= SEQ_CST:
        message = f"invalid memory model argument {index + 1} of '{call.name}'"
        call.c.warn(call.position, "invalid-memory-model", message)
    is_valid = order is not None and _RELAXED <= order <= SEQ_CST
    return call.c.integer(order if is_valid and order is not None else SEQ_CST, call.position)


def _is_lock_free(call: Invocation) -> Expression:
    types = call.c.types
    size = call.once(call.passed(0, types.size))
    below = call.binary(tokens.MINUS, size, 1)
    is_small = call.binary(tokens.LESS, below, 8 if call.c.module.supports("atomic_64") else 4)
    is_power = call.binary(tokens.EQUAL_EQUAL, call.binary(tokens.AMPERSAND, size, below), 0)
    return call.result(convert(call.binary(tokens.AND_AND, is_small, is_power), types.boolean))


def _address(call: Invocation, node: Expression) -> Expression:
    return Address(call.c.types.void_pointer, call.position, node)


def _operand(call: Invocation, index: int, type: Type) -> Expression:
    """As in gcc, integers and pointers stand in for each other here without a warning."""
    value = call.value(index)
    if POINTER in (value.type.kind, type.kind) and (value.type.is_integer() or type.is_integer()):
        return convert(value, type)
    return call.passed(index, type)


def _generic(call: Invocation, name: str, pointer: Expression) -> Expression:
    compares = name == "__atomic_compare_exchange"
    count = 3 if compares else len(call.arguments) - 1
    operands = [call.value(index) for index in range(1, count)]
    for index, operand in enumerate(operands, 1):
        if operand.type.kind != POINTER or operand.type.base.size != pointer.type.base.size:
            return call.refuse(index, "a pointer to an object as large as that of argument 1")
    order = _compare_order(call) if compares else _order(call, count)
    type = call.c.types.boolean if compares else call.c.types.void
    return call.result(call.intrinsic(type, name[2:], [pointer, *operands, order]))


def _compare_order(call: Invocation) -> Expression:
    """Return an order that is strong enough for both success and failure."""
    call.evaluate(call.arguments[3])
    success, failure = _order(call, 4), _order(call, 5)
    is_enough = constants.integer_value(call.c, failure) in (
        _RELAXED,
        constants.integer_value(call.c, success),
    )
    return success if is_enough else call.c.integer(SEQ_CST, call.position)


def _by_value(call: Invocation, name: str, pointer: Expression) -> Expression:
    types, type = call.c.types, pointer.type.base.plain
    if name == "__atomic_load_n":
        return _fetch(call, "atomic_load", [pointer], _order(call, 1))
    if name == "__atomic_compare_exchange_n":
        expected = call.value(1)
        if expected.type.kind != POINTER:
            return call.refuse(1, "a pointer")
        desired = _address(call, call.in_memory(_operand(call, 2, type)))
        arguments = [pointer, expected, desired, _compare_order(call)]
        return call.intrinsic(types.boolean, "atomic_compare_exchange", arguments)
    new = _address(call, call.in_memory(_operand(call, 1, type)))
    if name == "__atomic_store_n":
        return call.intrinsic(types.void, "atomic_store", [pointer, new, _order(call, 2)])
    return _fetch(call, "atomic_exchange", [pointer, new], _order(call, 2))


def _fetch(
    call: Invocation, operation: str, operands: list[Expression], order: Expression
) -> Expression:
    """Run an intrinsic that stores the old value, and return that."""
    old = call.c.temporary(operands[0].type.base.plain, call.position)
    arguments = [*operands, _address(call, old), order]
    call.evaluate(call.intrinsic(call.c.types.void, operation, arguments))
    return old


def _sync(call: Invocation, name: str, pointer: Expression) -> Expression:
    c, type = call.c, pointer.type.base.plain
    if name == "__sync_lock_release":
        zero = _address(call, call.in_memory(folding.number(type, 0, call.position)))
        arguments = [pointer, zero, c.integer(_RELEASE, call.position)]
        return call.intrinsic(c.types.void, "atomic_store", arguments)
    first, order = call.in_memory(_operand(call, 1, type)), c.integer(SEQ_CST, call.position)
    if name == "__sync_lock_test_and_set":
        return _fetch(call, "atomic_exchange", [pointer, _address(call, first)], order)
    desired = call.in_memory(_operand(call, 2, type))
    arguments = [pointer, _address(call, first), _address(call, desired), order]
    swap = call.intrinsic(c.types.boolean, "atomic_compare_exchange", arguments)
    if name == "__sync_bool_compare_and_swap":
        return swap
    call.evaluate(swap)
    return first


def _flag(call: Invocation, pointer: Expression, sets: bool) -> Expression:
    types = call.c.types
    byte = types.sized(1, False)
    new = call.in_memory(folding.number(byte, 1 if sets else 0, call.position))
    operands = [convert(pointer, types.pointer_to(byte)), _address(call, new)]
    if not sets:
        return call.result(call.intrinsic(types.void, "atomic_store", [*operands, _order(call, 1)]))
    old = _fetch(call, "atomic_exchange", operands, _order(call, 1))
    return call.result(convert(old, types.boolean))


def _update(call: Invocation, name: str, pointer: Expression) -> Expression:
    """These work on the bits: a pointer moves by bytes, not by elements."""
    c, position, type = call.c, call.position, pointer.type.base.plain
    if type.kind == BOOL:
        return call.refuse(0, "a pointer to an integer other than _Bool")
    operator, yields_old = _update_kind(name)
    word = c.types.sized(type.size, False)
    operand = _operand(call, 1, word if type.kind == POINTER else type)
    if operand.type.kind == INVALID:
        return operand
    if name.startswith("__atomic_"):
        _order(call, 2)
    old, right = Placeholder(word, position), Placeholder(word, position)
    if operator == tokens.TILDE:
        result = operators.unary(c, operator, position, call.binary(tokens.AMPERSAND, old, right))
    else:
        result = call.binary(operator, old, right)
    target = Dereference(qualified(word, ATOMIC), position, pointer)
    update = Update(position, target, convert(operand, word), old, right, convert(result, word))
    update.operator, update.yields_old = operator, yields_old
    return call.result(cast(c, position, type, update))
