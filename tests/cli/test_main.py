import pytest

from tinsmith.cli.main import run

TOOLS = "cc cpp as ld ar ranlib objdump odin run dbg emu explore".split()


@pytest.mark.parametrize("tool", TOOLS)
def test_each_tool_is_listed_and_describes_itself(tool, capfd):
    assert run(["--help"]) == 0
    assert f"\n  {tool} " in capfd.readouterr().out
    assert run(["help", tool]) == 0
    assert capfd.readouterr().out.startswith(f"usage: tinsmith {tool} ")
    assert run([tool, "--version"]) == 0
    assert "tinsmith" in capfd.readouterr().out


def test_a_source_in_place_of_a_tool(cc, capfd):
    assert run([cc.write("hello.c", "")]) == 1
    assert "hint: `tinsmith cc hello.c` compiles it" in capfd.readouterr().err
