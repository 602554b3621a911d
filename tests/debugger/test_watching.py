import re

from tinsmith.debugger.formatting import Formatter


def changes(text):
    return re.findall(r"Old value = (.*)\nNew value = (.*)", text)


def test_a_change_in_the_last_statement_is_seen(calls):
    text = calls("watch total", "continue")
    assert changes(text) == [("0", "7")] and text.endswith("/* last */")
    assert "exited with code 02" in calls("continue")
    text = calls("run crash")
    assert changes(text) == [("0", "7")] and "received signal SIGSEGV" in text


def test_an_interrupt_during_a_look_neither_loses_a_change_nor_invents_one(calls, monkeypatch):
    def interrupted(self, value):
        if value.integer() == 111:
            monkeypatch.undo()
            calls.debugger.interrupt()
        return whole(self, value)

    whole = Formatter.whole
    monkeypatch.setattr(Formatter, "whole", interrupted)
    text = calls("watch mine", "continue")
    assert changes(text) == [("1", "111")] and "received signal SIGINT" in text


def test_each_thread_is_compared_with_its_own_variable(calls):
    assert changes(calls("watch mine", "continue")) == [("1", "111")]
    assert "exited" in calls("continue")


def test_a_location_outlasts_the_run_only_if_it_is_fixed(calls):
    listing = calls("watch -l n", "watch -l total", "kill", "break main", "info watchpoints")
    assert [line.split()[-1] for line in listing.splitlines()] == ["What", "total"]


def test_a_watchpoint_sees_what_a_slice_or_a_map_holds(odin):
    odin("tbreak @change", "run", "watch part", "watch ages")
    assert changes(odin("continue")) == [("{20, 30}", "{21, 30}")]
    assert changes(odin("continue")) == [('{["ann"] = 31}', '{["ann"] = 32}')]


def test_a_display_keeps_its_meaning_and_shows_its_errors(calls):
    def shown(*commands):
        return re.findall(r"^\d+: (.*)", calls(*commands), re.M)

    unreadable = "*nowhere = <error: Cannot access memory at address 0x0>"
    assert shown("display total", "display n", "display *nowhere") == [unreadable]
    assert shown("tbreak @work", "continue") == ["total = 0", unreadable]
    assert shown("tbreak @last", "continue") == ["total = 0", "n = 2", "*nowhere = 2"]


def test_mistakes(calls):
    assert calls.refusal("watch 0x1000") == "Cannot watch constant value `0x1000'."
    assert calls.refusal("watch").startswith("Argument required")
    number = calls("break main").split()[1]
    assert calls.refusal(f"ignore {number}").startswith("Second argument")
