import re

import outside
import pytest


def test_each_kind_of_place_is_a_breakpoint(tour):
    assert re.fullmatch(r"Breakpoint \d+ at 0x\w+: file tour.c, line 10\.", tour("b factorial"))
    assert tour("break shapes.c:6").endswith(
        "file shapes.c, line 7."
    )  # which is the next with code
    assert tour("break shapes.c:halve").endswith("file shapes.c, line 10.")
    assert tour("list tour.c:1", "break 27").endswith("file tour.c, line 27.")
    assert re.search(r"Breakpoint \d+, main \(argc=1, argv=0x\w+\) at tour.c:27\n27\t", tour("run"))
    assert tour("continue").endswith("factorial (n=4) at tour.c:10\n10\t    if (n <= 1)")


def test_conditions_counts_and_deleting(tour):
    number = tour("break factorial if n == 2 && global.at.x").split()[1]
    assert "factorial (n=2)" in tour("run")
    assert tour("info breakpoints").endswith(
        "in factorial at tour.c:10\n\tstop only if n == 2 && global.at.x\n"
        "\tbreakpoint already hit 1 time"
    )
    assert "factorial (n=4)" in tour(f"condition {number}", "run")
    assert "factorial (n=2)" in tour("continue 2")
    assert "exited normally" in tour(f"disable {number}", "continue")
    assert "factorial (n=1)" in tour("enable", f"ignore {number} 3", "run")
    assert tour(f"delete {number}", "info b") == "No breakpoints or watchpoints."
    assert "Temporary breakpoint" in tour("start")
    assert "exited normally" in tour("continue")


def test_a_condition_that_fails_stops_the_program(tour):
    text = tour("break factorial if *(int *)0", "run")
    assert "Error in testing condition" in text and "factorial (n=4)" in text


def test_frames_under_recursion(tour):
    lines = re.sub("0x[0-9a-f]+", "A", tour("break @bottom", "run", "bt")).splitlines()
    assert lines == [
        "#0  factorial (n=1) at tour.c:11",
        "#1  A in factorial (n=2) at tour.c:12",
        "#2  A in factorial (n=3) at tour.c:12",
        "#3  A in factorial (n=4) at tour.c:12",
        "#4  A in main (argc=1, argv=A) at tour.c:27",
    ]
    assert tour("bt 1").endswith("\n(More stack frames follow...)")
    assert tour("bt -1").startswith("#4 ")
    assert tour("frame 3", "info args") == "n = 4"
    assert tour("down").endswith("/* recursion */") and tour.value("n") == 3
    assert tour("up 9").startswith("#4 ")
    assert tour.refusal("up") == "Initial frame selected; you can't go up."
    assert re.search(r"\(n=4\) at .*Value returned is \$\d+ = 6", tour("f 2", "finish"), re.S)


def test_finish_shows_each_kind_of_result(tour):
    tour("b make_point", "b halve", "b make_mixed", "b copy_record", "b widen", "run")
    found = []
    for _ in range(5):
        found.append(tour("finish").split("Value returned is $")[1].split(" = ", 1)[1][:37])
        tour("continue")
    record = '{at = {x = 1, y = 2}, name = "hello",'
    assert found == ["{x = 24, y = 25}", "12.5", "{ratio = 0.5, count = 5}", record, "5"]


def test_a_callback_has_the_library_and_its_caller_behind_it(tour):
    tour("break compare", "run", "delete")
    names = tour.functions()
    assert names[0] == "compare" and names[-1] == "main" and any("qsort" in n for n in names)
    assert tour("next", "step", "frame").startswith("#0  compare (")  # which is called again
    assert tour("next", "next").endswith("at tour.c:27\n27\t    total = factorial(4);")


def test_a_breakpoint_in_a_library_waits_for_it(tour):
    tour("start", "kill")
    assert tour("break qsort").endswith("(qsort) pending.")
    assert "in qsort () from " in tour("run")
    assert "main (" in tour("finish") and tour.value("numbers") == [1, 2, 3]


@pytest.mark.parametrize("command", ["step", "next"])
def test_stepping_goes_where_gdb_does(tour, cc, command):
    cc("-g", "-DSEED=5", *tour.paths, "-o", "program")
    count = {"step": 40, "next": 19}[command]
    script = ["set debug-file-directory", "set width 0", "break main", "run", *[command] * count]
    theirs = outside.run(
        outside.tool("gdb"), "-nx", "-batch", *[f"-ex={line}" for line in script], "program"
    )
    ours = [tour("break main", "run"), *[tour(command) for _ in range(count)]]

    def stops(text):
        return re.findall(r"(\w+) \(.*\) at \S+:\d+$|(\d\d?\t.*)$", text, re.M)

    assert len(stops(theirs)) > count
    assert stops("\n".join(ours)) == stops(theirs)


def test_instructions(tour):
    tour("break @recursion", "run", "delete")
    listing = tour("disassemble").splitlines()
    assert listing[0] == "Dump of assembler code for function factorial:"
    assert re.fullmatch(r"   0x\w{16} <\+0>:\tpush   %rbp", listing[1])
    here = next(index for index, line in enumerate(listing) if line.startswith("=>"))
    call = next(index for index, line in enumerate(listing) if line.endswith(" <factorial>"))
    assert tour("stepi").startswith(listing[here + 1].split()[0] + "\t12\t")
    assert "factorial (" in tour(f"si {call - here}") and tour.value("$pc == factorial")
    tour("break @recursion", "run", "delete", f"nexti {call - here + 1}")
    assert (tour.value("$rax"), tour.value("n")) == (6, 4)
    assert re.search(r"^rax +0x6 +6$.*^rip .* <factorial\+\d+>$", tour("i r"), re.S | re.M)
    assert tour("x/i $pc").endswith(listing[call + 1].split("\t")[1])


def test_memory(tour):
    tour("break @sort", "run")
    assert tour("x/3dw numbers").split("\t")[1:] == ["3", "1", "2"]
    assert tour("x/2xb &global").endswith(" <global>:\t0x01\t0x00")
    assert tour("x").endswith(" <global+2>:\t0x00")
    assert tour("x/s message").endswith(':\t"hi\\n"')
    assert tour("x/2c global.name").endswith("104 'h'\t101 'e'")
    assert tour.refusal("x/x 0") == "Cannot access memory at address 0x0"


def test_list(tour):
    def numbers(*commands):
        return [int(line.split("\t")[0]) for line in tour(*commands).splitlines()]

    assert numbers("break @inner", "run", "list") == list(range(19, 29))
    assert numbers("list") == list(range(29, 38))
    assert tour.refusal("list").startswith("Line number 38 out of range")
    assert numbers("list factorial") == list(range(4, 14))
    assert numbers("list -") == [1, 2, 3]
    assert tour("list shapes.c:6,7") == "6\t    static int calls = 40;\n7\t    calls++;"


def test_running_again_with_other_arguments(tour):
    assert "99 12.5 two words[Inferior 1" in tour("run 'two words'")
    assert tour.debugger.exit_status == 0
    assert "two words" in tour("break @print", "run", "set var copy.small = 1", "continue")
    assert tour.debugger.exit_status == 3
    assert tour("run </dev/null", "next").startswith("99 12.535\t")  # though it ends no line


def test_until_and_advance(tour):
    tour("break @inner", "run", "delete", "until", "until")
    assert tour.is_at("sort")
    tour("advance factorial")
    assert tour.value("n") == 4
    tour("until @bottom")  # which only a deeper call reaches
    assert tour.functions() == ["main"]
    tour("tbreak factorial", "run", "advance @bottom")
    assert tour.is_at("bottom") and tour.value("n") == 1


def test_clearing_and_ranges(tour):
    first, second, third = (tour(f"break {name}").split()[1] for name in ("main", "halve", "widen"))
    assert tour("clear halve") == f"Deleted breakpoint {second}"
    assert tour(f"delete {first}-{third}", "info b") == "No breakpoints or watchpoints."


def test_a_watchpoint_on_a_local_ends_with_its_frame(tour):
    tour("break @sort", "run", "delete", "watch numbers", "watch total if total < 24")
    assert "numbers\n\nOld value = {3, 1, 2}\nNew value = {1, 2, 3}\n" in tour("continue")
    assert "total\n\nOld value = 24\nNew value = 23\nmain (" in tour("continue")
    assert "Old value = 24\nNew value = 23" in tour("set var total = 24", "continue")
    tour("delete", "break @recursion if n == 3", "run", "delete", "watch n")
    assert "deleted because the program has left" in tour("continue") and tour.value("n") == 4
    assert tour("info watchpoints") == "No watchpoints."


def test_a_watchpoint_on_a_static_lasts_from_run_to_run(tour):
    tour("watch make_point::calls")
    for _ in range(2):
        assert "Old value = 40\nNew value = 41" in tour("run") and tour.is_at("point")


def test_a_breakpoint_on_a_function_that_the_library_chooses(trouble):
    trouble("break strcmp", "run none", "finish")
    assert trouble.functions() == ["main"]
    assert "<strcmp@plt>" in trouble("disassemble")


def test_what_scripts_use(tour):
    tour("set pagination off", "break @print", "run")
    assert (
        tour(r'printf "%s|%5.1f|%x|%c%%\n", global.name, half, -1, 65') == "hello| 12.5|ffffffff|A%"
    )
    assert tour(r"echo a\tb") == "a\tb"
    tour("set print pretty", "set print elements 2")
    shown = tour.shows("corner"), tour.shows("numbers")
    tour("set print pretty off", "set print elements 200")
    assert shown == ("{\n  x = 24,\n  y = 25\n}", "{1, 2...}")


def test_other_topics_of_info(tour):
    tour("break @bottom", "run", "up")
    assert tour("info frame").startswith("Stack level 1, frame at 0x")
    assert re.match('Line 12 of .*tour.c" starts at address 0x', tour("info line"))
    assert tour("info source").startswith("Current source file is tour.c")
    assert tour("info functions ^hal") == "File shapes.c:\n10:\tdouble halve(int);"


def test_display_and_help(tour):
    assert tour("break factorial", "run", "display n", "continue").endswith(": n = 3")
    assert re.search(r": x/i \$pc\n=> 0x\w+ <factorial\+\d+>:", tour("display/i $pc", "stepi"))
    assert tour("delete display", "info display") == "There are no auto-display expressions now."
    assert "Stop at a function" in tour("help") and "FILE:LINE" in tour("help b")


@pytest.mark.parametrize(
    "command, message",
    [
        ("frobnicate", 'Undefined command: "frobnicate".  Try "help".'),
        ("info nothing", 'Undefined info command: "nothing".  Try "help".'),
        ("e", 'Ambiguous command "e": echo, enable, exit.'),
        ("jump 3", '"jump" is not supported.'),
        ("break serve", 'Function "serve" not defined.'),  # which is the agent's
        ("run | cat", '"|" is not supported'),
        ("set listsize 3", '"set listsize 3" is not supported.'),
        ("print factorial(1)", "You can't do that without a process to debug."),
        ("break nowhere", 'Function "nowhere" not defined.'),
        ("break nowhere.c:1", "No source file named nowhere.c."),
        ("break tour.c:999", 'No line 999 in file "'),
        ("break main if nothing", 'No symbol "nothing" in current context.'),
        ("break *0", "There is no code at 0x0."),
        ("delete 999", "No breakpoint number 999."),
        ("next", "The program is not being run."),
        ("bt", "No stack."),
        ("info locals", "No frame selected."),
        ("run 'open", "No closing quotation."),
        ("run < nowhere", "nowhere: No such file or directory."),
    ],
)
def test_a_mistake_is_a_message(tour, command, message):
    if tour.functions():
        tour("kill")
    assert tour.refusal(command).startswith(message)
