"""gcc and clang judge the C that we write, and their sanitizer watches it run."""

import itertools
import re
import subprocess
from pathlib import Path

import outside
import pytest
from ir import random_ir, runner, test_cases

import tinsmith
from tinsmith import cg
from tinsmith.base.triples import X86_64_LINUX

ROOT = Path(__file__).parents[3]
PROGRAMS = [path for path in sorted(ROOT.glob("tests/programs/*.c")) if path.suffixes == [".c"]]
ODIN_PROGRAMS = [
    p for p in sorted(ROOT.glob("tests/lang/odin/programs/*.odin")) if not p.suffixes[1:]
]
SANITIZED = ["-std=c11", "-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
JUDGES = {
    "gcc": ["gcc", "-O0", *SANITIZED],
    "clang": ["clang", "-O0", *SANITIZED, "-fsanitize-trap=all"],
    "gcc-O2": ["gcc", "-O2"],
}
each_judge = pytest.mark.parametrize(
    "judge",
    ["gcc", *(pytest.param(name, marks=pytest.mark.exhaustive) for name in list(JUDGES)[1:])],
)


def build(judge, text, folder):
    (folder / "out.c").write_text(text)
    name, *flags = JUDGES[judge]
    libraries = ["-lm", "-latomic", "-pthread"]
    outside.run(outside.tool(name), *flags, "-w", "out.c", *libraries, "-o", "out", cwd=folder)
    return folder / "out"


def through_c(cc, judge, *words, status=0):
    return outside.run(build(judge, cc("--emit=c", *words, "-o-"), cc.folder), status=status)


@each_judge
@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_c_program_is_right(cc, judge, program):
    through_c(cc, judge, program)


@each_judge
def test_a_toy_program_prints_the_same(cc, judge):
    program = ROOT / "examples/primes.toy"
    assert through_c(cc, judge, program) == cc.run(program)


@pytest.mark.exhaustive
@pytest.mark.parametrize("judge", ["gcc", "clang"])
@pytest.mark.parametrize("program", ODIN_PROGRAMS, ids=lambda path: path.stem)
def test_odin_program_is_right(cc, judge, program):
    through_c(cc, judge, program)


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", ["atomics", "floats", "integers", "memory", "vectors"])
def test_each_opcode_keeps_its_meaning(name, tmp_path):
    text = (ROOT / f"tests/ir/cases/{name}.ir").read_text()
    text = re.sub(r"@\w+ - @.*", "0", re.sub("; run: by_difference.*", "", text))
    (tmp_path / "case.ir").write_text(text)
    case = test_cases.Case(tmp_path / "case.ir", X86_64_LINUX)
    module = case.program(native=False)
    done = subprocess.run([build("gcc", module.to_c(), tmp_path)], capture_output=True)
    assert (case.wrong_results(module, False, done.stdout), done.stderr) == ([], b"")


@pytest.mark.exhaustive
@pytest.mark.parametrize("first_seed", range(0, 60, 10))
def test_random_ir_agrees_with_the_interpreter(first_seed, tmp_path):
    programs = (random_ir.Program(seed, cg.Module().target) for seed in itertools.count(first_seed))
    program = next(each for each in programs if not re.search(r"tail_call|\(\.\.\.", each.text))
    module = cg.parse_ir(program.text)
    done = subprocess.run([build("gcc", module.to_c(), tmp_path)], capture_output=True)
    assert (done.stderr, program.differences(runner.interpreted(module), done.stdout)) == (b"", [])


def test_what_c_leaves_undefined_has_the_meaning_of_the_ir(cc):
    source = """
        #include <limits.h>
        int least = INT_MIN, minus = -1, far = 35; unsigned short big = 65535; char *null;
        char bytes[9] = {0, 1, 2, 3, 4};
        int main(void) {
            if (least + minus != INT_MAX || least % minus || minus << far != -8) return 1;
            if ((unsigned short)(big * big) != 1 || (long)(null + far) != 35) return 2;
            return *(int *)(bytes + 1) != 0x04030201;
        }
    """
    through_c(cc, "gcc", cc.write("a.c", source))


def test_arrays_of_variable_size_give_their_stack_back(cc):
    source = """
        int main(void) {
            long total = 0;
            for (int n = 1; n <= 100000; n++) {
                volatile char outer[n], after[n % 5 + 1];
                outer[n - 1] = 1, after[0] = 2;
                { volatile char inner[1000 + n % 7]; inner[0] = inner[999] = 4; total += inner[0]; }
                total += outer[n - 1] + after[0];
            }
            return total != 700000;
        }
    """
    through_c(cc, "gcc", cc.write("a.c", source))


def test_names_and_text_stay_what_they_are(tmp_path):
    module = cg.Module("*/ evil")
    names = [
        "int",
        "u32",
        "a.b",
        "at",
        "load_u32",
        "x$",
        "9",
        "_Bool",
        "size_t",
        "t1",
        "b1",
        "INT8_MAX",
    ]
    for number, name in enumerate(names):
        module.data(name, cg.I32, 1 << number, linkage="external" if number % 2 else "internal")
    text = '??/ "quoted" \\ */ %s\x017\n'
    puts = module.declare_function("puts", cg.Signature(cg.I32, [cg.PTR]))
    with module.function("main", cg.I32) as f:
        f.call(puts, [f.address_of(module.string(text))])
        total = f.const(cg.I32, 0)
        for name in names:
            total = f.add(total, f.load(f.deref(f.address_of(module.declare_data(name)), cg.I32)))
        f.ret(f.sub(total, 2 ** len(names) - 1))
    assert outside.run(build("gcc", module.to_c(), tmp_path)) == text + "\n"
    exported = re.findall(
        r" D (\S+)", outside.run(outside.tool("nm", "binutils"), tmp_path / "out")
    )
    assert set(names[1::2]) <= set(exported)


def test_a_variable_hides_no_helper_type_or_macro(cc):
    source = """
        int FLT_MAX = 1, TINSMITH_NAME = 2;
        int pick(int *p) { int at = 1, DBL_DIG = 0; return p[at] + DBL_DIG; }
        typedef struct { long a, b; } p;
        p same(p x) { return x; }
        int main(void) { return pick((int[]){1, 5}) + same((p){1, 2}).b + FLT_MAX != 8; }
    """
    through_c(cc, "gcc", cc.write("a.c", source))


@each_judge
def test_a_function_with_a_name_of_the_library_is_still_called(cc, judge):
    source = """
        int abs(int x) { return 40; }
        double round(double x) { return 2; }
        static void *memmove(void *to, const void *from, unsigned long size) { return 0; }
        struct { char bytes[9999]; } full = {{1}}, copy;
        int main(void) {
            copy = full;
            return abs(-1) + round(1) + copy.bytes[0] != 43 || memmove(&copy, &full, 1);
        }
    """
    through_c(cc, judge, "-fno-builtin", cc.write("a.c", source))


@each_judge
def test_a_function_called_exit_may_return(cc, judge):
    source = "fn exit(x) { return x + 1; } fn main() { print exit(4); }"
    assert through_c(cc, judge, cc.write("a.toy", source)) == "5\n"


@each_judge
def test_an_operation_does_not_call_the_function_that_it_is_in(cc, judge):
    source = """tinsmith ir 1
        function @fabs(f64 %x) -> f64 {
          %y = fabs f64 %x
          ret %y
        }
        function @sqrt(f64 %x) -> f64 internal {
          %y = sqrt f64 %x
          ret %y
        }
        function @main() -> i32 {
          %a = call @fabs(f64 -49.0) -> f64
          %b = call @sqrt(f64 %a) -> f64
          %c = fptosi f64 %b to i32
          ret %c
        }
    """
    through_c(cc, judge, cc.write("a.ir", source), status=7)
    errors = cc.refuses("--emit=c", cc.write("a.ir", source.replace(" internal", "")))
    assert "a.ir:7:11: error: an operation that needs the library's 'sqrt'" in errors


def test_the_library_is_declared_before_a_helper_for_vectors_calls_it(tmp_path):
    module = cg.parse_ir("""tinsmith ir 1
        function @roots(ptr %p) {
          %a = load <4 x f32> %p
          %b = sqrt <4 x f32> %a
          store <4 x f32> %p, %b
          ret
        }
    """)
    (tmp_path / "a.c").write_text(module.to_c())
    outside.run(outside.tool("gcc"), "-Wall", "-Werror", "-c", "a.c", cwd=tmp_path)


@each_judge
def test_data_in_a_section_lies_with_no_gaps(cc, judge):
    source = """
        #define ENTRY __attribute__((section("entries"), used, aligned(4))) static const int
        ENTRY a[5] = {1}; ENTRY b[5] = {2}; ENTRY c[5] = {3};
        extern const int __start_entries[], __stop_entries[];
        int main(void) { return __stop_entries - __start_entries != 15; }
    """
    through_c(cc, judge, cc.write("a.c", source))


def test_the_demo_compiles_with_no_warning_and_by_ourselves(cc):
    cc("--emit=c", ROOT / "examples/sudoku.c")
    for name in ("gcc", "clang"):
        outside.run(outside.tool(name), "-std=c11", "-Wall", "-Werror", "-c", "sudoku.out.c")
    assert cc.run("sudoku.out.c") == cc.run(ROOT / "examples/sudoku.c")


def test_what_c_cannot_express_is_an_error_at_its_place(cc):
    source = 'int fine(void) { return 1; }\nvoid f(void) {\n  asm("nop");\n}\nasm("hlt");\n'
    errors = cc.refuses("--emit=c", cc.write("a.c", source))
    assert re.findall(r"a.c:(\d+):\d+: error: inline assembly is not supported", errors) == [
        "5",
        "3",
    ]
    assert not Path("a.out.c").exists()


def test_the_capabilities_say_so_beforehand():
    can = cg.capabilities(emit="c")
    assert (can["inline_asm"], can["tail_calls"], can["computed_goto"]) == (False, False, True)
    module = cg.parse_ir("""tinsmith ir 1
        function @loop(i32 %n) -> i32 {
          tail_call @loop(i32 %n) -> i32
        }
        function @other(i32 %n) -> i32 {
          tail_call @loop(i32 %n) -> i32
        }
    """)
    with pytest.raises(tinsmith.Error, match="6:11: error: a tail call of another") as caught:
        module.to_c()
    assert "goto b0;" in caught.value.text
