"""The page in headless Chromium, under a real mouse and keyboard."""

import random
from pathlib import Path

import pytest
from browser import Browser

from tinsmith import cg
from tinsmith.cli.main import run
from tinsmith.explorer import recording

SOURCE = """\
int total(int *a, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * 77;
    return sum;
}
static int unused(void) { return 5; }
"""
MARKUP = "</script><!--<script>alert(1)</script><img src=x onerror=alert(2)>&amp;\"'$data"

# Samples each edge, and returns those that pass through a block, and the blocks that overlap.
COLLISIONS = """{
    const boxes = [...document.querySelectorAll(".box")].map((n) => n.getBoundingClientRect());
    const holds = (b, x, y) =>
        x > b.left + 1 && x < b.right - 1 && y > b.top + 1 && y < b.bottom - 1;
    const overlap = (a, b) =>
        a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const crossing = [...document.querySelectorAll(".edge .line")].filter((path) => {
        const matrix = path.getScreenCTM(), length = path.getTotalLength();
        return Array.from({length: 60}, (_, i) => path.getPointAtLength(length * i / 59))
            .map((point) => point.matrixTransform(matrix))
            .some(({x, y}) => boxes.some((box) => holds(box, x, y)));
    });
    [crossing.length, boxes.filter((a) => boxes.some((b) => overlap(a, b))).length];
}"""


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(chromium, cc):
    """Opens the page of a source, or some HTML. It must load nothing and complain of nothing."""

    def show(text, *flags, name="a.c", **options):
        if name.endswith(".html"):
            Path("page.html").write_text(text)
        else:
            assert run(["explore", cc.write(name, text), "-o", "page.html", *flags]) == 0
        chromium.open(Path("page.html"), **options)
        return chromium

    yield show
    assert chromium.problems() == []
    assert len(chromium.seen("Network.requestWillBeSent")) == 1


def lit(page, pane):
    return [text.strip() for text in page.each(f"#{pane} .row.lit")]


def chosen_pass(page):
    return page.each("#passes input", "node.checked").index(True)


def test_pointing_at_a_source_line_lights_what_it_became(show):
    page = show(SOURCE)
    assert page.each(".lit") == []
    page.hover("#source .row", "* 77")
    for pane in ("ir", "assembly"):
        assert any("77" in text for text in lit(page, pane))
        assert not any(text.startswith("ret") for text in lit(page, pane))
    assert len(page.each(".cell.lit")) == len(lit(page, "ir"))
    assert 0 < len(page.each(".block.lit")) < len(page.each(".block"))
    assert page.each("#status")[0].startswith("a.c:4: ")
    colours = page.each("#source .row[data-line]", "getComputedStyle(node).backgroundColor")
    page.hover("h1")
    assert page.each(".lit") == []
    assert page.each("#source .row[data-line]", "getComputedStyle(node).backgroundColor") != colours


@pytest.mark.parametrize("pane", ["ir", "assembly"])
def test_pointing_at_an_instruction_lights_its_source_line(show, pane):
    page = show(SOURCE)
    page.hover(f"#{pane} .row", "77")
    assert lit(page, "source") == ["sum += a[i] * 77;"]


def test_pointing_at_a_block_lights_its_instructions_and_their_lines(show):
    page = show(SOURCE, "-O0")
    page.hover("#graph .block", "b1")
    assert lit(page, "source") == ["for (int i = 0; i < n; i++)", "sum += a[i] * 77;"]
    assert [text for text in lit(page, "ir") if text.endswith(":")] == ["b1:"]
    assert any("$77" in text for text in lit(page, "assembly"))


def test_a_clicked_line_stays_lit_from_pass_to_pass(show):
    page = show(SOURCE)
    page.click("#source .row", "* 77")
    page.click("#passes label", "frontend")
    assert chosen_pass(page) == 0
    assert "load ptr &a" in " ".join(lit(page, "ir"))
    page.press("Escape")
    assert page.each(".lit") == []


def test_brackets_visit_the_marked_passes_and_each_of_those_differs(show):
    page = show(SOURCE)
    marks = page.each("#passes label", "node.classList.contains('changed')")
    marked = [index for index, mark in enumerate(marks) if mark]
    assert 1 < len(marked) < len(marks)
    visited, listings = [], []
    for _ in marked:
        visited.append(chosen_pass(page))
        listings.append(page.each("#ir .row"))
        page.press("[")
    assert visited == marked[::-1]
    assert all(a != b for a, b in zip(listings, listings[1:], strict=False))
    assert page.each(".fresh") == []
    while not any("= phi" in text for text in page.each("#ir .row")):
        assert chosen_pass(page) != marked[-1]
        page.press("]")
    assert any("= phi" in text for text in page.each(".fresh"))


def test_the_keyboard_reaches_everything(show):
    page = show(SOURCE)
    stops = []
    while stops[-1:] != ["Source"]:
        assert len(stops) < 12
        page.press("Tab")
        stops.append(page.evaluate("document.activeElement.ariaLabel"))
    page.press(*["ArrowDown"] * 4)
    assert lit(page, "source") == ["sum += a[i] * 77;"] and lit(page, "assembly")
    page.press("Tab", "Tab", "Home")
    assert lit(page, "ir")[0] == "b0:"
    page.press("3")
    assert page.each("section", "node.offsetWidth > 0") == [True, True, False, True]
    page.press("n")
    assert page.each("#ir .row")[0].startswith("function @unused")
    assert "no code of its own" in page.each("#assembly .note")[0]


def test_what_is_lit_is_scrolled_into_sight(show):
    calls = "".join(f"g({number});\n" for number in range(1000, 1200))
    page = show(f"void g(int);\nvoid f(void) {{\n{calls}}}", "-O0")
    page.hover("#source .row", "1150")
    tops = page.each(".row.lit", "node.getBoundingClientRect().top")
    assert len(tops) >= 3 and all(0 < top < 800 for top in tops)


def test_the_theme_follows_the_system_and_can_be_switched(show):
    background = "getComputedStyle(document.body).backgroundColor"
    light = show(SOURCE).evaluate(background)
    page = show(SOURCE, scheme="dark")
    assert page.evaluate(background) != light
    page.press("t")
    assert page.evaluate(background) == light


@pytest.mark.parametrize("seed", range(4))
def test_no_edge_or_block_runs_into_a_block_however_tangled_the_jumps(show, seed):
    choose = random.Random(seed).randrange
    jumps = "".join(f"l{i}: if (g()) goto l{choose(14)};\n" for i in range(14))
    switch = "switch (g()) { case 1: goto l3; case 2: goto l9; case 3: s: if (g()) goto s; }"
    page = show(f"int g(void);\nvoid f(void) {{\n{switch}\n{jumps}}}", f"-O{seed % 2}")
    labels = [text for text in page.each("#ir .row") if text.endswith(":")]
    assert len(page.each(".block")) == len(labels) > 10
    assert len(page.each(".edge")) > len(labels) and page.each(".edge.back")
    assert page.evaluate(COLLISIONS) == [0, 0]


def test_users_text_stays_text(show):
    module = cg.Module(MARKUP)
    line = f"{MARKUP} \0\x1b\u202e\u2028 é 漢".encode() + b"\xff"
    source = module.source(MARKUP + "\udcff", line)
    for name in (MARKUP, "__proto__"):
        with module.function(name, cg.I32) as f:
            f.at(source.position(1))
            f.store(f.local(cg.I32, MARKUP), 1)
            f.ret(1)
    page = show(module.explore(), name="page.html")
    assert page.each("option") == [MARKUP, "__proto__"]
    assert page.each("h1") == [MARKUP]
    assert page.each("#source small") == [MARKUP + "⟨U+DCFF⟩"]
    assert page.each("#source .row") == [f"{MARKUP} ⟨U+0000⟩⟨U+001B⟩⟨U+202E⟩⟨U+2028⟩ é 漢\ufffd"]
    assert "<img src=x" in page.each("#ir .row")[0]
    assert len(page.each("script, img")) == 2


def test_colouring_keeps_every_character(show):
    lines = ["/* a", "", '/ b */ int f(void) { /*/ c */ return \'"\' + "/*"[0]; } /*', "*/ // d"]
    page = show("\n".join(lines))
    assert page.each("#source .row") == lines
    assert page.each("#source .keyword") == ["return"]


def test_the_page_says_what_it_leaves_out(show, monkeypatch):
    monkeypatch.setattr(recording, "MAX_STORED_ROWS", 0)
    monkeypatch.setattr(recording, "MAX_FUNCTIONS", 1)
    page = show(SOURCE)
    page.press("[")
    assert "--function" in page.each("#ir .note")[0]
    assert page.each("#notice") == ["the first 1 of 2 functions"]
    page = show(f"void g(int);\nvoid f(int a) {{ {'if (a) g(a);' * 1000} }}", "-O0")
    assert "cut here" in page.each("#ir .note")[0] and "too large" in page.each("#graph .note")[0]
    assert show("int x;").each(".note") == ["This module defines no functions."]


def test_in_a_notebook_the_page_runs_apart_from_its_host(show):
    module = cg.Module()
    with module.function("nothing"):
        pass
    page = show(module._repr_html_(), name="page.html")
    assert page.evaluate("document.querySelector('iframe').contentDocument") is None
    assert "function @nothing" in page.evaluate_in_frame("document.body.innerText")
