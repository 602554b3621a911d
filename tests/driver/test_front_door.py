import ctypes
import pickle
import sys

import outside
import pytest
from workbench import Workbench

import tinsmith


def run(image, folder, status=0):
    image.write(folder / "program")
    return outside.run(folder / "program", status=status)


def test_importing_loads_nothing():
    script = (
        "import sys; before = set(sys.modules); import tinsmith; print(*{*sys.modules} - before)"
    )
    assert outside.run(sys.executable, "-c", script) == "tinsmith\n"
    assert all(getattr(tinsmith, name) for name in tinsmith.__all__)
    assert not hasattr(tinsmith, "missing")


def test_compile_and_link(tmp_path):
    main = tinsmith.compile("""
        #include <math.h>
        #include <stdio.h>
        double angle(void);
        int main(void) { printf("%.2f é", cos(angle())); }""")
    other = tmp_path / "other.o"
    other.write_bytes(tinsmith.compile(b"double angle(void) { return 1; }").to_bytes())
    image = tinsmith.link([main, other])
    assert run(image, tmp_path) == "0.54 é"
    assert image.libraries == ["libm.so.6", "libc.so.6"]
    assert tinsmith.link([tinsmith.compile("int main() {}")]).libraries == ["libc.so.6"]


def test_libraries(tmp_path):
    archive = Workbench(tmp_path).archive("parts", {"a.c": "int value(void) { return 8; }"})
    main = tinsmith.compile("int value(void); int main(void) { return value(); }")
    run(tinsmith.link([main], libraries=[archive]), tmp_path, status=8)
    run(tinsmith.link([main], libraries=["parts"], library_dirs=[tmp_path]), tmp_path, status=8)
    with pytest.raises(tinsmith.Error, match="undefined symbol 'value'"):
        tinsmith.link([main])
    with pytest.raises(TypeError, match="inputs must be a list"):
        tinsmith.link(main)


def test_a_shared_library_with_variables_of_its_own(tmp_path):
    source = "int gain = 2; static _Thread_local int n; int next(void) { return n += gain; }"
    tinsmith.link([tinsmith.compile(source, opt=2, pic="pic")], shared=True).write(
        tmp_path / "a.so"
    )
    library = ctypes.CDLL(str(tmp_path / "a.so"))
    assert [library.next(), library.next()] == [2, 4]


def test_files_are_linked_from_their_bytes(tmp_path):
    part = tinsmith.compile("int value(void) { return 8; }")
    main = tinsmith.compile("int value(void); int main(void) { return value(); }")
    run(tinsmith.link([main.to_bytes(), tinsmith.archive([part])]), tmp_path, status=8)
    with pytest.raises(tinsmith.Error, match=r"^<inputs\[1\]>: error: the file is truncated"):
        tinsmith.link([main, part.to_bytes()[:3]])
    with pytest.raises(TypeError, match="expected a path, not bytes"):
        tinsmith.link([main], libraries=[tinsmith.archive([part])])


def test_an_error_can_be_sent_to_another_process():
    with pytest.raises(tinsmith.Error) as caught:
        tinsmith.compile("int x;\nlong x;")
    caught.value.text = "kept"
    copy = pickle.loads(pickle.dumps(caught.value))
    assert "note:" in str(copy) and (str(copy), copy.text) == (str(caught.value), "kept")


def test_headers_come_from_memory_before_the_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.h").write_text("#error from the disk")
    (tmp_path / "stddef.h").write_text("#error from the current folder")
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/d.h").write_text("enum { D = 4000 };")
    headers = {
        "a.h": "#pragma once\nenum { A = 1 };",
        "sub/b.h": b'#include "c.h"\n#include "a.h"\nenum { B = 20 };',
        "sub/c.h": "enum { C = 300 };",
    }
    source = """
        #include "a.h"
        #include <a.h>
        #include <sub/b.h>
        #include <stddef.h>
        #include <d.h>
        int value = A + B + C + D + TWICE(E) * ON;"""
    defines = {"E": 25000, "TWICE(x)": "(2 * x)", "ON": None}
    lib = tinsmith.jit(source, headers=headers, include_dirs=["folder"], defines=defines)
    assert lib.value == 54321


def test_errors_are_raised_and_warnings_kept_and_neither_is_printed(capfd):
    with pytest.raises(tinsmith.Error) as caught:
        tinsmith.compile("int f(void) {\n  return a + b;\n}", name="sum.c")
    places = [(item.path, item.line, item.column) for item in caught.value.diagnostics]
    assert places == [("sum.c", 2, 10), ("sum.c", 2, 14)]
    [warning] = tinsmith.compile("\n#warning careful").warnings
    assert (warning.severity, warning.line) == ("warning", 2) and "careful" in warning.message
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "options, message",
    [
        ({"language": "cobol"}, "the language 'cobol' is not supported"),
        ({"target": "vax-vms"}, "the target 'vax-vms' is not supported"),
        ({"opt": 7}, "no optimization level 7"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(tinsmith.Error, match=message):
        tinsmith.compile("int x;", **options)


def test_an_object_says_what_readelf_says(tmp_path):
    obj = tinsmith.compile("int n = 7; int g(int); int f(void) { return g(n); }")
    (tmp_path / "f.o").write_bytes(obj.to_bytes())
    listing = outside.run(outside.tool("readelf", "binutils"), "-rW", tmp_path / "f.o")
    rows = [
        line.split()
        for line in listing.split(".rela.eh_frame")[0].splitlines()
        if "R_X86_64" in line
    ]
    sections = {section.name: section for section in obj.sections}
    found = [(r.offset, r.kind.name, r.symbol.name) for r in sections[".text"].relocations]
    assert found == [(int(row[0], 16), row[2], row[4]) for row in rows] and len(found) == 2
    assert sections[".data"].data == b"\7\0\0\0"
    assert {s.name: s.is_defined for s in obj.symbols} == {"n": True, "f": True, "g": False}
