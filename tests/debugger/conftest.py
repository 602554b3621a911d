import os
import re
from pathlib import Path

import pytest

import tinsmith

PROGRAMS = Path(__file__).parent / "programs"
if os.uname().machine != "x86_64":
    collect_ignore_glob = ["test_*.py"]


class Session:
    """A Debugger for sources in `programs`. In commands, @WORD is the line with that comment."""

    def __init__(self, *names, **options):
        self.paths = [PROGRAMS / name for name in names]
        self.debugger = tinsmith.Debugger(self.paths, **options)
        self.places = {
            found[1]: (path.name, number)
            for path in self.paths
            for number, line in enumerate(path.read_text().splitlines(), 1)
            if (found := re.search(r"/[*/] (\w+)", line))
        }

    def __call__(self, *commands):
        """Return what the last command printed, with no folders."""
        for command in commands:
            command = re.sub(r"@([a-z]+)", lambda m: "{}:{}".format(*self.places[m[1]]), command)
            text = self.debugger.execute(command)
        return re.sub(r"[^\s]*programs/", "", text).strip("\n")

    def refusal(self, command):
        with pytest.raises(tinsmith.Error) as caught:
            self(command)
        return caught.value.diagnostics[0].message

    def shows(self, expression):
        return self(f"print{expression if expression[0] == '/' else ' ' + expression}").split(
            " = ", 1
        )[1]

    def value(self, expression):
        return self.debugger.evaluate(expression)

    def functions(self):
        return [frame.function for frame in self.debugger.frames()]

    def is_at(self, word):
        """Say whether the innermost line of the program's own is a marked one."""
        frame = next(f for f in self.debugger.frames() if f.path.startswith(str(PROGRAMS)))
        return (Path(frame.path).name, frame.line) == self.places[word]


@pytest.fixture(scope="session")
def sessions():
    made = {}
    yield made
    for session in made.values():
        session.debugger.close()


def fresh(sessions, *names, **options):
    if names not in sessions:
        sessions[names] = Session(*names, **options)
    sessions[names]("delete", "undisplay", "set args")
    return sessions[names]


@pytest.fixture
def tour(sessions):
    return fresh(sessions, "tour.c", "shapes.c", defines={"SEED": 5})


@pytest.fixture
def trouble(sessions):
    return fresh(sessions, "trouble.c")


@pytest.fixture
def odin(sessions):
    return fresh(sessions, "tour.odin")


@pytest.fixture
def calls(sessions):
    """It is stopped in `main`, with no breakpoints."""
    session = fresh(sessions, "calls.c")
    session("tbreak @ready", "run")
    return session
