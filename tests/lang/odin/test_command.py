"""`tinsmith odin`, and Odin through the other tools and from Python."""

import os
import sys
from pathlib import Path

import outside
import pytest

import tinsmith

ROOT = Path(__file__).parents[3]
ARGUMENTS = """package app
import "core:os"
main :: proc() {
	for argument in os.args[1:] { os.write_string(os.stdout, argument) }
	os.exit(len(os.args))
}
"""
LIBRARY = """package triples
factor := compute()
compute :: proc "contextless" () -> i32 { return 3 }
@(export) triple :: proc "c" (n: i32) -> i32 { return n * factor }
"""
USER = "int triple(int); int main(void) { return triple(14); }"


def program(body, imports=""):
    return f"package app\n{imports}\nmain :: proc() {{\n{body}\n}}\n"


def test_run_passes_arguments_and_the_status_and_leaves_nothing(odin):
    odin.write("app/main.odin", ARGUMENTS)
    assert odin("run", "app", "-vet", "-strict-style", "--", "-a", "--help", status=3) == "-a--help"
    assert os.listdir() == ["app"]


@pytest.mark.exhaustive
def test_run_emulates_another_machine(odin):
    odin.write("app/main.odin", ARGUMENTS)
    assert odin("run", "app", "-target:linux_riscv64", "--", "-a", status=2) == "-a"


def test_the_output_is_named_after_the_package(odin):
    odin.write("app/main.odin", program(""))
    odin("build", "app")
    odin("build", "app/main.odin", "-file", "-build-mode:obj", "-target:windows_amd64")
    odin("build", "app", "-build-mode:asm", "-show-timings")
    assert "generate code" in odin.errors and "Total Time" in odin.errors
    odin("check", "app")
    assert sorted(os.listdir()) == ["app", "app.S", "app.bin", "main.obj"]
    outside.run("./app.bin")


def test_defines_and_collections(odin):
    checks = """#assert(#config(N, 0) == -16 && #config(B, false) && #config(F, 0.0) == 0.5)
        #assert(#config(S, "") == "a b" && #config(Q, "") == "12" && #config(NONE, 7) == part.SEVEN)
        #assert(ODIN_DEBUG && ODIN_ARCH == .arm64 && ODIN_OPTIMIZATION_MODE == .Size)"""
    odin.write("app/main.odin", program(checks, 'import "mine:part"'))
    odin.write("elsewhere/part/a.odin", "package part\nSEVEN :: 7")
    defines = [f"-define:{each}" for each in ("N=-0x10", "B=true", "F=0.5", "S=a b", "Q='12'")]
    flags = ["-collection:mine=elsewhere", "-debug", "-o:size", "-target:linux_arm64"]
    odin("check", "app", *defines, *flags)
    odin("check", "app", *flags, status=1)


def test_a_signal_is_reported_and_checks_can_be_left_out(odin):
    odin.write("a.odin", program("a := [2]int{}; s := a[:1]; i := 1; s[i] = 5"))
    odin("run", "a.odin", "-file", "-no-bounds-check")
    odin("run", "a.odin", "-file", status=132)
    assert "a.odin(4:" in odin.errors and "the program was stopped" in odin.errors


@pytest.mark.exhaustive
def test_a_failed_test_fails_the_command(odin):
    tests = """#+test
        package app
        import "core:testing"
        @(test) fine :: proc(t: ^testing.T) {
            node := new_clone([2]int{1, 2})
            free(node)  // as under Odin's runner, it can still be read
            testing.expect_value(t, node^, [2]int{1, 2})
        }
        @(test) other :: proc(t: ^testing.T) { testing.expect(t, #config(OK, true), "not so") }
    """
    odin.write("app/tests.odin", tests)
    odin("test", "app")
    assert "not so" in odin("test", "app", "-define:OK=false", status=1) + odin.errors


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("build", "no package was named"),
        ("doc .", "'odin doc' is not supported"),
        ("build gone", "no such file or folder"),
        ("build a.odin", "a.odin -file"),
        ("build empty", "no .odin files"),
        ("build . a.odin", "second package"),
        ("build . -sanitize:address", "'-sanitize:address' is not supported"),
        ("build . -o:fast", "it takes: none, minimal"),
        ("build . -out", "needs a value"),
        ("build . -debug:yes", "takes no value"),
        ("build . -define:X", "NAME=VALUE"),
        ("build . -thread-count:0", "needs a number"),
        (
            "build . -target:js_wasm32",
            "'js_wasm32' is not supported\n      hint: the targets are: linux_",
        ),
        ("build . -target:wasi_wasm32", "Odin is not supported on wasm32-wasi"),
        ("build . -collection:x=gone", "must be a folder"),
        ("run . -build-mode:dll", "needs an executable"),
        ("build . -out:a.odin", "would overwrite this input"),
    ],
)
def test_a_bad_command_line_is_refused(odin, words, message):
    odin.write("a.odin", program(""))
    os.mkdir("empty")
    odin(*words.split(), status=1)
    assert message in odin.errors and Path("a.odin").read_text() == program("")


@pytest.mark.parametrize(("mode", "name"), [("dll", "so"), ("static", "a"), ("obj", "o")])
def test_gcc_links_with_each_kind_of_library(odin, mode, name):
    odin.write("triples.odin", LIBRARY)
    odin("build", "triples.odin", "-file", f"-build-mode:{mode}")
    odin.cc.gcc(odin.write("user.c", USER), f"./triples.{name}", "-o", "user")
    outside.run("./user", status=42)


@pytest.mark.exhaustive
def test_foreign_imports_are_linked_only_if_they_are_used(odin):
    odin.cc("-c", odin.write("app/c/half.c", "double half(double x) { return x / 2; }"), "-ohalf.o")
    declarations = """foreign import used {"../half.o", "system:c"}
        foreign import unused "system:nothing_of_the_kind"
        foreign used { half :: proc(x: f64) -> f64 ---; cbrt :: proc(x: f64) -> f64 --- }
        foreign unused { never :: proc() --- }"""
    odin.write("app/main.odin", program("assert(cbrt(half(16)) == 2)", declarations))
    odin("run", "app")
    odin.cc.run("app/main.odin")


def test_cc_takes_odin_beside_c(cc):
    cc.run(cc.write("user.c", USER), cc.write("triples.odin", LIBRARY), status=42)


@pytest.mark.exhaustive
def test_run_loads_odin_into_memory(odin):
    command = [sys.executable, "-m", "tinsmith", "run", odin.write("a.odin", ARGUMENTS)]
    assert outside.run(*command, "--", "hi", status=2) == "hi"


def test_python_calls_procedures_by_name():
    source = """package sums
        SCALE :: #config(SCALE, 1)
        sum_to :: proc(n: int) -> (sum: int) {
            numbers := make([]int, n)
            defer delete(numbers)
            for &number, index in numbers { number = index + 1 }
            for number in numbers { sum += number }
            return sum * SCALE
        }
    """
    with tinsmith.jit(source, language="odin", defines={"SCALE": 2}) as library:
        assert library.sum_to(10) == 110
    with pytest.raises(tinsmith.Error, match="<source>:2:6: error"):
        tinsmith.compile("package p\na :: )", language="odin")


@pytest.mark.exhaustive
@pytest.mark.parametrize("level", ["none", "speed"])
def test_workers_make_the_same_bytes(odin, level):
    source = Path(__file__).with_name("programs") / "intrinsics.odin"
    programs = [
        Path(odin.build(source, f"-o:{level}", f"-thread-count:{count}")).read_bytes()
        for count in (1, 3)
    ]
    assert programs[0] == programs[1]


@pytest.mark.exhaustive
def test_the_benchmark_builds_one_program_in_two_languages():
    outside.tool("gcc")
    outside.tool("clang")
    script = ROOT / "benchmarks/odin.py"
    assert outside.run(sys.executable, script, "--runs=1", "--lines=200").count("takes") == 2


@pytest.mark.exhaustive
def test_the_tool_counts_the_procedures_that_pass(odin):
    tests = """package app
        import "core:testing"
        @(test) fine :: proc(t: ^testing.T) {}
        @test
        crashes :: proc(t: ^testing.T) { unreachable() }
    """
    odin.write("a.odin", tests)
    odin.write("b.odin", tests + "wrong: int = 0.5")
    report = outside.run(sys.executable, ROOT / "tools/odin_tests.py", ".", status=1)
    assert report.endswith("1 of 4 test procedures pass\n")
