import os
import re
import threading

import pytest

import tinsmith
from tinsmith.base import host
from tinsmith.debugger.process import Process


@pytest.mark.parametrize(
    "case, signal",
    [
        ("null", "SIGSEGV"),
        ("overflow", "SIGSEGV"),
        ("wild", "SIGSEGV"),
        ("library", "SIGSEGV"),
        ("abort", "SIGABRT"),
        ("divide", "SIGFPE"),
    ],
)
def test_a_crash_stops_at_its_line(trouble, case, signal):
    text = trouble(f"run {case}")
    assert f"Program received signal {signal}" in text and f"/* {case} */" in text.splitlines()[-1]
    assert trouble.functions()[-1] == "main"
    assert f"Program terminated with signal {signal}" in trouble("continue")
    assert trouble.debugger.exit_status < 0


def test_a_deep_stack_is_shown_by_its_ends(trouble):
    lines = trouble("run overflow", "bt").splitlines()
    assert len(lines) == 1011 and "are left out" in lines[1000] and " main (" in lines[-1]


def test_a_program_that_kills_its_group_spares_the_debugger(trouble):
    assert "terminated with signal SIGKILL" in trouble("run kill")


def test_a_program_that_suspends_itself_stops(trouble):
    assert "received signal SIGSTOP" in trouble("run suspend") and trouble.is_at("suspend")
    assert "exited normally" in trouble("continue")


def test_a_program_that_is_killed_while_stopped(trouble):
    trouble("start none")
    os.kill(trouble.debugger._session.inferior.process.id, 9)
    assert "terminated with signal SIGKILL" in trouble("next")


def test_long_computations_take_few_stops(trouble, monkeypatch):
    stops, wait = [], Process.wait
    monkeypatch.setattr(Process, "wait", lambda self: stops.append(1) or wait(self))
    trouble("tbreak fibonacci", "run fibonacci", "next", "next")
    assert trouble.is_at("sum") and trouble.value("first") == 514229
    assert trouble("step", "finish").endswith(" = 317811")
    trouble("break @loop", "run loop", "next", "step")
    assert trouble.value("sum") == 199999990000000
    assert len(stops) < 30


def test_next_follows_longjmp(trouble):
    trouble("break middle", "run jump", "next")
    assert trouble.is_at("back") and trouble.functions() == ["main"]


def test_the_program_has_its_handlers_and_cannot_take_ours(trouble):
    assert "received signal SIGSEGV" in trouble("break handle", "break @blocked", "run handlers")
    assert "handle (number=11)" in trouble("continue")
    assert "#1  <signal handler called>" in trouble("bt") and trouble.functions()[-1] == "main"
    assert trouble("next", "next").endswith("/* second */")
    assert "handle (number=10)" in trouble("next")
    assert trouble("finish", "continue").endswith("/* blocked */") and trouble.value("count") == 21


def test_no_thread_misses_a_breakpoint(trouble):
    number = trouble("break @work").split()[1]
    assert "Switching to thread" in trouble(f"ignore {number} 199", "run threads")
    assert trouble.value("i") == 49
    assert 196 <= trouble.value("count") <= 199  # the other three may not have added yet
    assert "200\n" in trouble("continue")
    assert trouble("delete", "run threads crash").endswith("/* null */")
    assert trouble.functions()[:2] == ["peek", "work"]


def test_a_thread_of_c11_can_overflow_its_stack(trouble):
    assert "/* overflow */" in trouble("run c11")


def test_a_call_leaves_the_program_as_it_was(trouble):
    trouble("run abort")
    assert trouble.value("fibonacci(10)") == 55
    assert "stopped by signal SIGSEGV" in trouble.refusal("print peek(0)")
    threading.Timer(0.2, trouble.debugger.interrupt).start()
    assert "stopped by signal SIGINT" in trouble.refusal("print fibonacci(90)")
    assert "terminated with signal SIGABRT" in trouble("continue")


def test_a_call_from_a_handler_or_a_condition(trouble):
    trouble("break handle if fibonacci(number) == 89", "run handlers", "continue")
    assert trouble.value("number") == 11 and trouble.value("fibonacci(12)") == 144
    assert "21\n" in trouble("continue") and trouble.debugger.exit_status == 0


def test_a_call_may_end_the_program(trouble):
    trouble("start none")
    assert "The program ended" in trouble.refusal("call (void)exit(3)")
    assert trouble.debugger.exit_status == 3 == trouble.value("$_exitcode")


def test_a_forked_child_runs_free(trouble):
    assert "\n4\n[Inferior 1" in trouble("break handle", "run fork")


def test_an_interrupted_sleep_goes_on(trouble):
    for command in ["tbreak @sleep", "run sleep"]:
        trouble(command)
    for command in ["continue", "next"]:
        timer = threading.Timer(0.3, trouble.debugger.interrupt)
        timer.start()
        assert "received signal SIGINT" in trouble(command) and trouble.is_at("sleep")


def test_redirections(trouble, tmp_path):
    (tmp_path / "in").write_text("cat")
    trouble(f"run echo <{tmp_path}/in > {tmp_path}/out")
    assert (tmp_path / "out").read_text() == "cbt"
    trouble(f"run abort >> {tmp_path}/out 2>&1")
    assert re.fullmatch("cbt.*Assertion.*\n", (tmp_path / "out").read_text())


def test_the_interface_checks_its_arguments(trouble):
    with pytest.raises(TypeError, match="command must be a str, not bytes"):
        trouble.debugger.execute(b"run")
    with pytest.raises(TypeError, match="an argument must be a str, not bytes"):
        tinsmith.Debugger(trouble.paths, [b"x"])
    trouble("start none")
    assert trouble.debugger.exit_status is None
    trouble("kill")
    assert trouble.debugger.exit_status == -9 and trouble.debugger.frames() == []


def test_another_host_is_refused(monkeypatch):
    monkeypatch.setattr(host, "machine", lambda: "aarch64")
    with pytest.raises(tinsmith.Error, match="not supported on aarch64 linux"):
        tinsmith.Debugger(["a.c"])
