"""The command line of `tinsmith explore`."""

from pathlib import Path

import pytest

from tinsmith.cli.main import run

ROOT = Path(__file__).parent.parent.parent


def test_the_page_is_named_after_the_source_and_is_at_level_2(cc):
    assert run(["explore", cc.write("src/one.c", "int f(void) { return N; }"), "-c", "-DN=1"]) == 0
    assert "-O2 " in Path("one.html").read_text()


def test_a_level_and_standard_output_can_be_chosen(cc, capfd):
    assert run(["explore", "-O1", cc.write("a.c", "int f(void) { return 1; }"), "-o", "-"]) == 0
    page = capfd.readouterr().out
    assert page.startswith("<!doctype html>") and "-O1 " in page


def test_other_languages_show_their_own_source(cc):
    cc("--emit=ir", cc.write("a.c", "int f(int x) { return x * 77; }"))
    for path, text in (("a.ir", "mul i32"), (ROOT / "examples/primes.toy", "while")):
        assert run(["explore", str(path), "-o", "page.html"]) == 0
        source = Path("page.html").read_text().rpartition('"source":{')[2].partition('"texts"')[0]
        assert text in source


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "no input file"),
        ("missing.c", "no such file"),
        ("good.c bad.c", "a page shows one source"),
        ("good.o", "not a source file"),
        ("good.c -E", "'-E' is for `tinsmith cc`"),
        ("good.c --function", "needs a value"),
        ("good.c --function g", "no function 'g'"),
        ("good.c -o good.c", "would overwrite this input"),
        ("good.c -o nowhere/page.html", "cannot write"),
        ("bad.c", "bad.c:1:22: error"),
    ],
)
def test_a_mistake_is_reported_and_no_file_is_lost(cc, capfd, words, message):
    good = "int f(void) { return 1; }"
    cc.write("good.c", good)
    cc.write("bad.c", "int f(void) { return x; }")
    cc.write("page.html", "earlier")
    assert run(["explore", "-o", "page.html", *words.split()]) == 1
    assert message in capfd.readouterr().err
    assert (Path("page.html").read_text(), Path("good.c").read_text()) == ("earlier", good)
