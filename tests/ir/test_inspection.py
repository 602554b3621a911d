"""Walking a module from Python."""

import pytest

from tinsmith import cg

FUNCTION = """\
function @f(i32 %0) -> i32 {
  slot &x size=4 align=4
b0:
  store i32 &x, -3
  %1 = slt i32 %0, -3
  branch %1, b2, b1
b1:
  %2 = call @f(i32 %0) -> i32
  ret %2
b2:
  ret 0
}
"""


@pytest.fixture
def module():
    return cg.parse_ir("tinsmith ir 1\n" + FUNCTION)


def test_views_show_the_structure(module):
    [function] = module.functions
    entry, again, done = function.blocks
    param, store, compare, branch = entry.instructions
    assert (function.name, repr(function.signature)) == ("f", "(i32) -> i32")
    assert [(v.opcode, v.type) for v in (param, store)] == [("param", cg.I32), ("store", cg.VOID)]
    assert compare.operands == [param, store.operands[1]]
    assert [operand.constant for operand in compare.operands] == [None, -3]
    assert again.instructions[0].operands[0].symbol == "f"
    assert branch.successors == entry.successors == [done, again]
    assert compare.successors == done.successors == []


def test_views_print_as_the_text_does(module):
    [function] = module.functions
    assert str(function) == FUNCTION
    assert str(function.blocks[1]) == "b1:\n  %2 = call @f(i32 %0) -> i32\n  ret %2"
    assert [str(v) for v in function.blocks[0].instructions[1].operands] == ["&x", "-3"]


def test_views_are_keys_and_change_nothing(module):
    first, second = module.functions[0], module.functions[0]
    assert {first, *first.blocks} == {second, *second.blocks}
    first.blocks[0].instructions.clear()
    with pytest.raises(AttributeError):
        first.name = "g"
    assert str(second) == FUNCTION
