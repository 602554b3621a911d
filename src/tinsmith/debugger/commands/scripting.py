"""The commands that scripts use: settings, assignments and output of their own."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.debugger import conversions
from tinsmith.debugger.formatting import MOST_ELEMENTS
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.session import Session, split_arguments
from tinsmith.debugger.tokens import unescaped

_SWITCHES: Final = {"": True, "on": True, "1": True, "off": False, "0": False}
# Nothing is ever paged, wrapped or confirmed, but scripts begin by turning these off.
_IGNORED: Final = ("pagination", "confirm", "width", "height")
_ASSIGNMENT: Final = re.compile(r"(?<![=!<>])=(?!=)|<<=|>>=|\+\+|--")


def set_(session: Session, text: str) -> None:
    """set var PLACE = EXPRESSION: Change a variable.

    `set args ARGUMENTS` gives those of the next `run`. `set print pretty on` puts each member on a
    line, and `set print elements COUNT` shows more of an array.
    """
    words = text.split()
    if re.match(r"args(\s+(?![-+*/]?=)|$)", text):
        session.arguments, session.redirections = split_arguments(text[4:])
    elif _ASSIGNMENT.search(text):
        session.evaluator.evaluate(re.sub(r"^var(iable)?\s+(?!=)", "", text))
    elif "=" in text or words[:1] in (["var"], ["variable"]):
        raise Problem("Expression is not an assignment.")
    elif words[:2] == ["print", "pretty"] and "".join(words[2:]) in _SWITCHES:
        session.style.is_pretty = _SWITCHES["".join(words[2:])]
    elif words[:2] == ["print", "elements"] and words[2:]:
        count = 0 if words[2] == "unlimited" else session.count(" ".join(words[2:]))
        session.style.elements = count if 0 < count < MOST_ELEMENTS else MOST_ELEMENTS
    elif not words or words[0] not in _IGNORED:
        raise Problem(f'"set {text}" is not supported.  Try "help set".')


def echo(session: Session, text: str) -> None:
    """echo TEXT: Show a text. It has C's escapes, and no newline of its own."""
    session.write(unescaped(text))


def printf(session: Session, text: str) -> None:
    """printf "FORMAT", EXPRESSION...: Show values as C does."""
    if not text.startswith('"'):
        raise Problem("Bad format string")
    template, *arguments = session.evaluator.evaluate_each(text)
    if not template.is_text_literal:
        raise Problem("Bad format string")
    session.write(conversions.formatted(session.evaluator.scope(), template.data(), arguments))
