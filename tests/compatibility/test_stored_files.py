"""The folder of each release has files that it wrote. They are never changed or written again."""

from pathlib import Path

import darwin
import pytest

import tinsmith
from tinsmith.base.triples import parse_triple

HERE = Path(__file__).parent
TEXTS = sorted(HERE.glob("*/*.ir"))
BINARIES = sorted(HERE.glob("*/*.[oa]"))
MAIN = """
struct pair { int count; double weight; };
struct pair stored(struct pair given, int index);
int printf(const char *, ...);
int from_main(int n) { return 10 * n; }
int main(void) {
    struct pair result = stored((struct pair){2, 4.0}, 1);
    printf("%d %d\\n", result.count, (int)result.weight);
}
"""


def named(path):
    return f"{path.parent.name}/{path.name}"


def test_none_is_lost():
    assert len(TEXTS) >= 1 and len(BINARIES) >= 12


@pytest.mark.parametrize("path", TEXTS, ids=named)
@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_ir_text_compiles_and_runs(cc, path, level):
    assert cc.run(path, level, "-lm", status=41) == "tored\n"


@pytest.mark.parametrize(
    ("path", "target"),
    [pytest.param(path, parse_triple(path.stem), id=named(path)) for path in BINARIES],
)
def test_objects_and_archives_link_with_new_code(cross, path, target):
    main = cross.write("main.c", MAIN)
    if target.system == "macos":
        assert darwin.build_and_run(cross, main, path) == "255 6\n"
    else:
        assert cross.run(main, path) == "255 6\n"


@pytest.mark.parametrize("path", BINARIES, ids=named)
def test_objects_and_archives_open_from_python(path):
    data = path.read_bytes()
    if path.suffix == ".a":
        assert tinsmith.read_archive(data) == [
            (f"{path.stem}.o", path.with_suffix(".o").read_bytes())
        ]
    if "wasm" not in path.name:
        assert "stored>:" in tinsmith.disassemble(data)
