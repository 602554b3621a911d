import re

import pytest

import tinsmith

C_VALUES = {
    "global": "{at = {x = 1, y = 2}, name = \"hello\", '\\000' <repeats 14 times>, small = 5, "
    "negative = -3, color = GREEN, real = 0.25, single = 1.5, next = A <global>, "
    "many = {1, 2, 3, 0 <repeats 27 times>}, wide = 2.5, {whole = 65, first = 65 'A'}}",
    "global.next->next->at.y": "2",
    "&global.many[1]": "(int *) A <global+68>",
    "&numbers": "(int (*)[3]) A",
    "*numbers@2": "{1, 2}",
    "varying": "{5, 15}",
    "*(numbers + 2) - numbers[0]": "2",
    "&numbers[2] - numbers": "2",
    "message": 'A "hi\\n"',
    "message[1]": "105 'i'",
    "per_thread": "77",
    "factorial": "{int (int)} A <factorial>",
    "&halve": "(double (*)(int)) A <halve>",
    "-7 / 2 * 10 + -7 % 2": "-31",
    "-1 < 1u": "0",
    "2147483647 + 1": "-2147483648",
    "1 << 2 + 1 | 1": "9",
    "half / 2 + global.single": "7.75",
    "global.color == GREEN && !(total > 22) || *(int *)0": "1",
    "total > 1 ? 'a' : 'b'": "97 'a'",
    "(byte)321": "65 'A'",
    "(enum color)0": "RED",
    "((struct point *)numbers)->y": "2",
    "sizeof(struct point) + sizeof numbers": "20",
    "/x corner": "{x = 0x18, y = 0x19}",
    "/x -1": "0xffffffff",
    "/t 10": "1010",
    "/c 65": "65 'A'",
    "/x 1.5": "0x3ff8000000000000",
    "1.1L * global.wide": "2.75",
    "-1.1L": "-1.10000000000000000002",
    "access": "(READ | RUN)",
    "largest > 0": "1",
    "wide_text": 'L"wide"',
    "(opaque = secret)->code": "42",  # which only another file defines
    "*'shapes.c'::message": "111 'o'",
    "make_point::calls + main::total": "63",
    "*(int (*)[2])numbers": "{1, 2}",
    "{const char}message": "104 'h'",
    "sizeof(total = 0) + total": "26",
    "sizeof(((struct record *)0)->next->at)": "8",
    "total++, --total": "22",
    "errno = 5": "5",
    '$_streq(global.name, "hello")': "1",
    "factorial(3) + halve(3)": "7.5",
    "make_point(1)": "{x = 1, y = 2}",
    "copy_record(&global).at.y + widen(2)": "4",
    '(int)strlen("four")': "4",
}
ODIN_VALUES = {
    "text": '"héllo"',
    "list": "{10, 20, 30}",
    "part": "{20, 30}",
    "part[1] + len(part) + list.len": "35",
    "names": '{"a", "bc"}',
    'names[1] == "bc"': "true",
    "pointer": "(^Point) A",
    "pointer^": "{x = 1, y = 2}",
    "pointer.y * counter": "10",
    "color": "Green",
    "color == .Green && color != Color.Red": "true",
    "colors": "{Green}",
    "either": "f32(1.5)",
    "either.(f32) * 2": "3",
    "either == nil || list == nil": "false",
    "ages": '{["ann"] = 31}',
    'ages["ann"] + len(ages)': "32",
    "weights": "{Red = 4, Green = 5}",
    "weights[color] - weights[.Red]": "1",
    "grid[0, 1]": "2",
    "text[3:]": '"llo"',
    "named.x": "8",
    "1 << 40 + 1": "1099511627777",
    "u8(200) + 100": "44",
    "-7 %% 3": "2",
    "(^int)(pointer)^": "1",
    "letter": "233 'é'",
}


def shown(session, expressions):
    return {
        text: re.sub("0x[0-9a-f]{6}(?:[0-9a-f]{6})?\\b", "A", session.shows(text))
        for text in expressions
    }


def test_c_values(tour):
    tour("break @print", "run")
    assert shown(tour, C_VALUES) == C_VALUES
    assert tour.value("corner") == {"x": 24, "y": 25}
    assert tour("whatis global.next") == "type = struct record *"
    assert tour("whatis byte") == "type = unsigned char"
    assert "    union {\n        int whole;\n        byte first;\n    };\n} *" in tour(
        "ptype &global"
    )
    assert tour("ptype struct point") == "type = struct point {\n    int x;\n    int y;\n}"


def test_names_go_by_scope(tour):
    tour("break @inner if i == 1", "break @point", "run")
    assert tour("info locals").splitlines()[:3] == ["total = 10", "i = 1", "numbers = {3, 1, 2}"]
    assert tour.value("total") == 10
    tour("continue")
    assert tour("info locals") == "calls = 41" and tour.shows("message").endswith('"other"')
    assert tour("up") and tour.value("total") == 24 and tour.shows("*message") == "104 'h'"
    assert tour.refusal("print i") == 'No symbol "i" in current context.'


def test_assignment_and_history(tour):
    tour("break @print", "run", "print corner", "set var corner.x += 6", "set global.negative = -9")
    assert (tour.value("$.x"), tour.value("corner.x")) == (24, 30)
    assert (tour.value("global.small"), tour.value("global.negative")) == (5, -9)
    assert tour("set $n = 4") == "" and tour.value("$n + 1") == 5
    assert (tour.value("$n++"), tour.value("$n")) == (4, 5)
    assert "not an lvalue" in tour.refusal("print $.x = 1")  # a copy is not the program's memory
    tour('set var global.name = "bye"', 'set var message = "new"')
    assert tour.shows("global.name").startswith('"bye", ') and tour.shows("message").endswith(
        '"new"'
    )


def test_globals_can_be_read_with_no_process(tour):
    tour("run")
    assert tour.value("global.at") == {"x": 1, "y": 2}


@pytest.mark.parametrize(
    "expression, message",
    [
        ("1 +", "A syntax error in expression, near `'."),
        ("global.nothing", "There is no member named nothing."),
        ("*(int *)8", "Cannot access memory at address 0x8"),
        ("1 / 0", "Division by zero"),
        ("&1", "Attempt to take address of value not located in memory."),
        ("global + 1", "Argument to arithmetic operation not a number or boolean."),
        ("factorial()", "Too few arguments in function call."),
        ("09", "Invalid literal 09."),
        ("(" * 300, "An expression cannot have more than 200 parts."),
    ],
    ids=range(9),
)
def test_a_bad_expression_is_a_message(tour, expression, message):
    assert tour.refusal(f"print {expression}") == message


def test_odin_values(odin):
    odin("break @pair", "run")
    assert shown(odin, ODIN_VALUES) == ODIN_VALUES
    found = [odin.value(name) for name in ("names", "ages", "colors", "either")]
    assert found == [["a", "bc"], {"ann": 31}, {"Green"}, 1.5]
    assert "later" not in odin("info locals")
    assert odin.refusal("print part[2]") == "Index 2 is out of range 0..<2."
    assert odin("info locals").startswith('text = "héllo"\nlist = {10, 20, 30}\n')


def test_odin_steps_into_the_program_and_over_its_library(odin):
    assert odin("break main", "run").endswith('main () at tour.odin:21\n21\t\ttext := "héllo"')
    assert odin("step", "step", "step").startswith("24\t")
    assert odin("break @pair", "continue", "step").startswith("pair (a=2) at tour.odin:10")
    assert odin("finish").endswith("= {_0 = 7, _1 = true}")
    assert 'factorial (n=1, label="héllo")' in odin("break @bottom", "continue")
    assert odin.functions() == ["factorial"] * 3 + ["main"]


def test_odin_names_go_by_package_and_procedure(tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other/other.odin").write_text(
        "package other\ncount := 2\nget :: proc() -> int {\n\treturn count\n}\n"
    )
    (tmp_path / "main.odin").write_text(
        """package main
        import "other"
        count := 1
        Pair :: struct { name: string, n: int }
        first :: proc() -> int {
            @(static) count := 3
            return count
        }
        main :: proc() {
            a := Pair{"a", other.get() + first() + count}
            same := a == Pair{"b", 1}
        }"""
    )
    with tinsmith.Debugger([tmp_path]) as debugger:
        for command in ["break main", "break other.get", "break first", "break 11"]:
            debugger.execute(command)
        seen = []
        for command in ["run", "continue", "continue", "continue"]:
            debugger.execute(command)
            seen.append(debugger.evaluate("count"))
        assert seen == [1, 2, 3, 1]
        assert debugger.evaluate("10 * main.count + other.count") == 12
        assert debugger.execute("step").startswith("12\t")  # and not into what compares them


def test_a_failed_check_of_odin_stops_at_its_line(odin):
    text = odin("run")
    assert "Index 7 is out of range 0..<2" in text and text.endswith("// bounds")
    assert odin.value("value") == 7
