"""`tinsmith run` for another machine whose C library is not installed."""

import ctypes
import re
import signal
import subprocess
import sys
from pathlib import Path

import outside
import pytest

import tinsmith
from tinsmith.base.triples import AARCH64_LINUX, RISCV64_LINUX
from tinsmith.driver import compiling, guest_library, toolchain
from tinsmith.emulator.host_functions import host_functions

TESTS = Path(__file__).parent.parent
each_guest = outside.each_target([AARCH64_LINUX, RISCV64_LINUX])


def run_alone(cross, *words):
    (cross.folder / "empty").mkdir(exist_ok=True)
    command = [sys.executable, "-m", "tinsmith", "run", f"--target={cross.target}"]
    command += ["--sysroot=empty", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, input="in")


def test_arguments_input_and_status_pass_through(cc):
    cc.target = RISCV64_LINUX
    text = """
        #include <math.h>
        #include <stdio.h>
        int write(void) { return 42; }
        int main(int n, char **words) {
            printf("%s|%c|%g", words[1], getchar(), cbrt(n * 4));
            return write();
        }"""
    done = run_alone(cc, cc.write("a.c", text), "-lm", "--", "x y")
    assert (done.stdout, done.stderr, done.returncode) == ("x y|i|2", "", 42)


@each_guest
def test_the_library_does_not_call_what_a_program_gives_its_names(cross):
    text = """
        int printf(const char *, ...), system(const char *), setenv(char *, char *, int);
        int fork = 1, waitpid = 2, mempcpy = 3, execv = 4, stpcpy = 5;
        int main(void) {
            setenv("STATUS", "7", 1);
            printf("%d %d", system("exit $STATUS") >> 8, fork + waitpid + mempcpy + execv + stpcpy);
        }"""
    done = run_alone(cross, "-w", cross.write("a.c", text))
    assert (done.stdout, done.stderr, done.returncode) == ("7 15", "", 0)


@each_guest
@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_it_gives_what_glibc_does(cross, level):
    source = TESTS / "emulator/programs/library.c"
    expected = cross.run_with_gcc("-fno-builtin", source, "-lm").splitlines()
    done = run_alone(cross, "-w", level, source)
    assert (done.stdout.splitlines(), done.stderr, done.returncode) == (expected, "", 0)
    assert expected[-1] == "last"


@each_guest
def test_iso_threads_signals_and_the_order_of_ending(cross):
    done = run_alone(cross, "-fstack-protector-all", "-fPIC", TESTS / "runtime/iso_library.c")
    assert (done.stdout, done.stderr, done.returncode) == ("atexit\ndestructor\n", "", 7)


@each_guest
@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("strlen((char *)16)", -signal.SIGSEGV, r"wild access to address 0x10 at \w+ in strlen\+"),
        ("void *p = malloc(1); free(p); free(p)", -signal.SIGABRT, "is freed already"),
        ("assert(1 > 2)", -signal.SIGABRT, r"a.c: a.c:5: main: Assertion `1 > 2' failed"),
        ("int glob(); glob()", 1, r"symbol 'glob'.*\n.*own C library lacks it: install glibc"),
    ],
)
def test_a_failure_says_what_went_wrong(cross, body, status, message):
    headers = "".join(f"#include <{name}.h>\n" for name in ("assert", "stdlib", "string"))
    done = run_alone(cross, cross.write("a.c", f"{headers}\nint main(void) {{ {body}; }}"))
    assert done.returncode == status and re.search(message, done.stderr), done.stderr


@each_guest
def test_every_name_is_found_in_the_file_that_defines_it(target):
    library = guest_library.GuestLibrary(target, lambda _: tinsmith.compile(""))
    defined, wanted = {}, set()
    for path in Path(toolchain.runtime_folder(), "guest").glob("*.c"):
        for symbol in compiling.compile_helper(str(path), target).symbols:
            if symbol.section is None:
                wanted.add(symbol.name)
            elif symbol.binding != "local" and not symbol.name.startswith("__isoc99_"):
                defined[symbol.name] = str(path)
    found = guest_library.source_files()
    assert {name: found.get(name) for name in defined} == defined
    assert found.keys() - defined.keys() <= {"__tls_get_addr"}  # which only RISC-V has
    missing = [name for name in wanted if library.supply(name) is None]
    by_others = r"__(\w+tf\w*|\w+_array_\w+|rela_iplt_\w+|atomic_\w+)"
    assert [name for name in missing if not re.fullmatch(by_others, name)] == []


@pytest.mark.exhaustive
def test_the_hosts_functions_exist_and_have_the_signatures_of_the_headers(cc):
    functions = host_functions()
    glibc = ctypes.CDLL("libm.so.6")
    assert [name for name, each in functions.items() if not hasattr(glibc, each.host_name)] == []

    names = [name for name in functions if "format_" not in name and "xpg" not in name]
    headers = """arpa/inet complex ctype fenv fnmatch inttypes langinfo locale math pwd regex
        stdlib string time uchar unistd wchar wctype"""
    text = "".join(f"#include <{header}.h>\n" for header in headers.split())
    text += f"char *dirname(char *); void *all[] = {{{', '.join(names)}}};"
    flags = ["--target=aarch64-linux-gnu", "--sysroot=.", "-D_GNU_SOURCE", "--emit=ir", "-o", "-"]
    ir = cc(cc.write("a.c", text), *flags)
    letters = {"": "v", "ptr": "p", "f32": "f", "f64": "d", "f128": "q"}
    letters |= {f"complex<{name}>": letter.upper() for name, letter in letters.items()}
    letters |= dict.fromkeys(["i32", "u32", "u16"], "i") | dict.fromkeys(["i64", "u64"], "l")
    declared = {}
    for name, params, result in re.findall(r"declare function @(\w+)\((.*)\)(?: -> (.*))?", ir):
        declared[name] = "".join(letters[word] for word in [result, *re.findall("[^, ]+", params)])
    declared |= {"wctrans": "lp", "towctrans": "iil"}  # their pointer is only a handle
    listed = {name: functions[name].result + functions[name].params for name in names}
    assert {name: re.sub("[Ps]", "p", each) for name, each in listed.items()} == declared
