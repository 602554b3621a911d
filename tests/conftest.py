import os
import subprocess

import outside
import pytest

from tinsmith.cli.main import run

os.environ["TINSMITH_CHECKS"] = "1"  # verify after every pass, and check every allocation


class Compiler:
    """`tinsmith cc`, run in this process, in a folder of its own."""

    def __init__(self, folder, capfd):
        self.folder = folder
        self._capfd = capfd
        self.output = self.errors = ""

    def __call__(self, *words, status=0):
        self._capfd.readouterr()
        found = run(["cc", *map(str, words)])
        output, errors = self._capfd.readouterr()
        self.output, self.errors = output, errors
        assert found == status, errors
        return output

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def run(self, *words, status=0):
        """Build a program, run it and return what it prints."""
        self(*words, "-o", "program")
        return outside.run(self.folder / "program", status=status, stdin=subprocess.DEVNULL)

    def run_with_gcc(self, *words):
        outside.run(outside.tool("gcc"), "-w", *words, "-o", "theirs")
        return outside.run(self.folder / "theirs")

    def refuses(self, *words):
        """Return the messages of a command that has to fail."""
        self(*words, status=1)
        return self.errors


@pytest.fixture
def cc(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    return Compiler(tmp_path, capfd)
