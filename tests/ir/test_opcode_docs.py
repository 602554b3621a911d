"""The table in docs/ir.md says what the opcode table does."""

import re
from pathlib import Path

from tinsmith.ir import opcodes, shapes

PAGE = (Path(__file__).parents[2] / "docs" / "ir.md").read_text()


def test_every_opcode_has_its_row():
    table = PAGE.partition("| Instruction | T | Meaning |")[2].partition("\n\n")[0]
    rows = re.findall(r"^\| `(\w+).*?` \| (.*?) ?\| (.*) \|$", table, re.MULTILINE)
    known = [item for item in vars(opcodes).values() if isinstance(item, opcodes.Opcode)]
    written = [opcode for opcode in known if opcode.name in shapes.SHAPES]
    assert rows == [(o.name, shapes.SHAPES[o.name].accepts, o.meaning) for o in written]
    unwritten = {opcode.name for opcode in known} - set(shapes.SHAPES)
    assert unwritten == {"const", "symbol", "slot", "phi", "result", "jump_table"}
