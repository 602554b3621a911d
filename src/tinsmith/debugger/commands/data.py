"""The commands that show and change values and memory."""

from __future__ import annotations

import re
from typing import Final

from tinsmith.debugger import formatting, odin_values, type_text, values
from tinsmith.debugger.commands.source import show_instructions
from tinsmith.debugger.problems import Problem
from tinsmith.debugger.session import Display, Session
from tinsmith.debugger.values import Value
from tinsmith.debuginfo.model import Type

_SIZES: Final = {"b": 1, "h": 2, "w": 4, "g": 8}


def _split_format(text: str, letters: str) -> tuple[str, str, str]:
    """Return the count and the letters after a slash, and the rest."""
    found = re.match(r"/(-?[0-9]{1,9}|)([a-zA-Z]*)\s*", text)
    if found is None:
        return "", "", text
    for letter in found[2]:
        if letter not in letters:
            raise Problem(f'Undefined output format "{letter}".')
    return found[1], found[2], text[found.end() :]


def _split_letter(text: str) -> tuple[str, str]:
    """Return the format of `print`, and its expression."""
    count, letters, rest = _split_format(text, formatting.LETTERS)
    if count not in ("", "1"):
        raise Problem('Item count other than 1 is meaningless in "print" command.')
    return letters[-1:], rest or "$"


def print_(session: Session, text: str) -> None:
    """print[/FORMAT] EXPRESSION: Show a value.

    The formats are x, d, u, o, t (binary), z (padded), c (character), a (address) and f.
    `$` is the last value, `$3` an earlier one, `$rax` a register, and `*p@5` an array of five.
    """
    letter, rest = _split_letter(text)
    session.say(session.remember(session.evaluator.evaluate(rest), letter))


def call(session: Session, text: str) -> None:
    """call EXPRESSION: Call a function, and show its result if it has one."""
    letter, rest = _split_letter(text)
    value = session.evaluator.evaluate(rest)
    if value.plain is not values.VOID:
        session.say(session.remember(value, letter))


def display(session: Session, text: str) -> None:
    """display[/FORMAT] EXPRESSION: Show a value at every stop."""
    if not text:
        show_displays(session)
        return
    rest = _split_format(text, "is")[2] if _is_examined(text) else _split_letter(text)[1]
    scope = session.evaluator.scope()
    made = Display(text, session.evaluator.parse(rest, scope), scope)
    session.display_count += 1
    session.displays[session.display_count] = made
    _show_display(session, session.display_count, made)


def info_display(session: Session, text: str) -> None:
    lines = [f"{number}: {shown.text}" for number, shown in session.displays.items()]
    session.say("\n".join(lines) or "There are no auto-display expressions now.")


def undisplay(session: Session, text: str) -> None:
    """undisplay [NUMBER...]: Stop showing some values, or all."""
    numbers = {str(number): number for number in session.displays}
    for word in text.split() or list(numbers):
        if word not in numbers:
            raise Problem(f"No display number {word}.")
        del session.displays[numbers.pop(word)]


def show_displays(session: Session) -> None:
    for number, shown in session.displays.items():
        if shown.scope.holds_in(session.inferior.selected):
            _show_display(session, number, shown)


def _show_display(session: Session, number: int, shown: Display) -> None:
    text, frame = shown.text, session.inferior.selected
    try:
        if _is_examined(text):
            digits, letters, _ = _split_format(text, "is")
            address = _address_in(session, shown.expression(frame))
            session.say(f"{number}: x{text}")
            _show_memory(session, address, int(digits or 1), letters, session.examined[2])
        else:
            formatter = session.formatter(_split_letter(text)[0])
            session.say(f"{number}: {text} = {formatter.whole(shown.expression(frame).snapshot())}")
    except Problem as failure:
        session.inferior.check_interruption()
        session.say(f"{number}: {text} = <error: {failure}>")


def _is_examined(text: str) -> bool:
    return re.match(r"/[0-9]*[is]\b", text) is not None


def whatis(session: Session, text: str) -> None:
    """whatis EXPRESSION|TYPE: Name its type."""
    named = session.evaluator.type_named(text)
    type = named.base if named and named.kind == "typedef" else named or _type_of(session, text)
    session.say(f"type = {type_text.type_name(type, session.is_odin)}")


def ptype(session: Session, text: str) -> None:
    """ptype EXPRESSION|TYPE: Show a type with its members."""
    if text.startswith("/"):
        raise Problem('The flags of "ptype" are not supported.')
    type = session.evaluator.type_named(text) or _type_of(session, text)
    session.say(f"type = {type_text.definition(type, session.is_odin)}")


def _type_of(session: Session, text: str) -> Type:
    with session.inferior.pretending():
        return session.evaluator.evaluate(text or "$").type


def examine(session: Session, text: str) -> None:
    """x[/COUNT FORMAT SIZE] ADDRESS: Show memory, as in `x/4xw &a`.

    The formats are those of `print`, s (strings) and i (instructions). The sizes are b, h, w and g:
    1, 2, 4 and 8 bytes.
    """
    digits, letters, rest = _split_format(text, f"{formatting.LETTERS}i{''.join(_SIZES)}")
    address, letter, size = session.examined
    letter = next((c for c in reversed(letters) if c not in _SIZES), letter)
    usual = {"a": 8, "c": 1, "f": size if size >= 4 else 8}.get(letter, size)
    size = next((_SIZES[c] for c in reversed(letters) if c in _SIZES), usual)
    if rest:
        address = _address_in(session, session.evaluator.evaluate(rest))
    elif not address:
        raise Problem("Argument required (starting display address).")
    _show_memory(session, address, int(digits or 1), letter, size)


def _address_in(session: Session, value: Value) -> int:
    if odin_values.is_slice(value.plain):
        value = odin_values.elements(value, session.inferior.read)
    return value.integer() % (1 << 64)


def _show_memory(session: Session, address: int, count: int, letter: str, size: int) -> None:
    if count < 0:
        if letter in "is":
            raise Problem("Going backward over instructions or strings is not supported.")
        address, count = address + count * size, -count
    if letter == "i":
        address = show_instructions(session, address, count)
    while count > 0 and letter != "i":
        session.inferior.check_interruption()
        texts, length = _row(session, address, letter, size, count)
        session.say("\t".join([f"{address:#x}{session.inferior.label(address)}:", *texts]))
        address, count = address + length, count - len(texts)
    session.examined = address, letter, size


def _row(
    session: Session, address: int, letter: str, size: int, count: int
) -> tuple[list[str], int]:
    """Return one line's items, and the number of bytes that they stand for."""
    read = session.inferior.read
    read(address, 1)
    if letter == "s":
        text, length = session.formatter().c_string(address)
        return [text], length
    count = min(count, 8 if letter == "c" else min(16 // size, 8))
    type = Type("float" if letter == "f" and size > 2 else "signed", "", size)
    formatter = session.formatter("z" if letter == "x" else letter)
    texts = [formatter.part(Value(type, read, address + size * n)) for n in range(count)]
    return [text.zfill(8 * size) if letter == "t" else text for text in texts], count * size
