"""Runs the examples in the README and the docs, one page at a time, in an empty folder.

A `python` block is executed. A `console` block has `$ command` lines, each followed by what it
prints. Any other block whose first line is a comment with a file's name is written to that file.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import outside
import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#!.*\n)?(?:/\*|//|;) (\w+\.\w+)\b")
WITH_EXAMPLES = [page for page in PAGES if re.search("```(python|console)", page.read_text())]


def run_commands(transcript):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    if "wine " in transcript:
        outside.emulator(outside.WINDOWS)
    for entry in ("\n" + transcript).split("\n$ ")[1:]:
        command, _, expected = entry.partition("\n")
        done = subprocess.run(
            command,
            shell=True,
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.stdout.rstrip() == expected.rstrip(), command


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(text, str(page), "exec"), namespace)
        elif language == "console":
            run_commands(text)
        elif name := FILE_NAME.match(text):
            Path(name[1]).write_text(text)


def prose(page):
    return BLOCK.sub("", page.read_text())


def links(page):
    """Return the file and the anchor of each link into the repository."""
    found = re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", re.sub("`.*?`", "", prose(page)))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists() and (not anchor or anchor in anchors(path)), f"{path}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) - {path for path, _ in links(PAGES[0])} == set()


def test_every_public_name_is_explained():
    quoted = re.findall(r"`([^`\n]+)`", "".join(map(prose, PAGES)))
    listed = re.findall(r"^    (\w[\w ]*)", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    assert set(" ".join(listed).split()) - set(re.findall(r"\w+", " ".join(quoted))) == set()
