import signal
import subprocess
import sys

import outside
import pytest

RUN = (sys.executable, "-m", "tinsmith", "run")
ECHO = """\
int puts(const char *), printf(const char *, ...);
int main(int count, char **words) {
    while (*words) puts(*words++);
    printf("line %d", __LINE__);
    return count;
}"""


def test_arguments_output_and_status(cc):
    printed = outside.run(*RUN, cc.write("a.c", ECHO), "--", "-x", "", "--", "é", status=5)
    assert printed == "a.c\n-x\n\n--\né\nline 4"


def test_flags_several_files_and_standard_input(cc):
    cc.write("include/n.h", "int shared(void), object(void);")
    cc.write("b.c", "_Thread_local int n = N;")
    outside.run(outside.tool("gcc"), "-c", cc.write("o.c", "int object(void) { return 20; }"))
    cc.write("s.c", "int shared(void) { return 100; }")
    outside.run(outside.tool("gcc"), "-shared", "-fPIC", "s.c", "-o", "libs.so")
    source = """
        #include <math.h>
        #include <n.h>
        #include <stdio.h>
        extern _Thread_local int n;
        int main(void) { return n + object() + shared() + cbrt(getchar()); }"""
    flags = ("-I", "include", "-DN=1", "-O2", "-L.", "-ls", "-pthread")
    outside.run(*RUN, *flags, cc.write("a.c", source), "b.c", "o.o", input=b"@", status=125)


@pytest.mark.parametrize("ending", ["return 3", "exit(3)"])
def test_it_starts_and_ends_as_an_executable_does(cc, ending):
    source = f"""
        #include <locale.h>
        #include <signal.h>
        #include <stdio.h>
        #include <stdlib.h>
        extern char **environ;
        static void handler(void) {{ printf("handler "); }}
        __attribute__((constructor)) static void first(int n) {{ printf("first %d ", n); }}
        __attribute__((destructor)) static void last(void) {{ printf("last"); }}
        int main(int count, char **words, char **environment) {{
            atexit(handler);
            printf("%s %d ", setlocale(LC_ALL, 0), environment == environ);
            printf("%d%d ", !signal(SIGPIPE, SIG_DFL), !signal(SIGINT, SIG_DFL));
            {ending};
        }}"""
    expected = cc.run(cc.write("a.c", source), status=3)
    assert outside.run(*RUN, "a.c", status=3) == expected


def test_a_crash_is_the_programs_own(cc):
    source = "void abort(void); int main(void) { abort(); }"
    outside.run(*RUN, cc.write("a.c", source), status=-signal.SIGABRT)


@pytest.mark.parametrize("name", ["script.c", "script"])
def test_a_script(cc, name):
    line = f"#!/usr/bin/env -S {sys.executable} -m tinsmith run -w\n"
    (cc.folder / cc.write(name, line + ECHO)).chmod(0o755)
    assert outside.run(f"./{name}", "-v", "b.c", status=3) == f"./{name}\n-v\nb.c\nline 5"


def test_a_line_that_passes_its_words_as_one(cc):
    cc.write("script", "#!/bin/tinsmith run -D N=4\nint main(void) { return N; }")
    outside.run(*RUN[:-1], "run -D N=4", "script", "word", status=4)


@pytest.mark.parametrize(
    "source, flags, message",
    [
        ("#!tinsmith run\nint main(void) { return x; }", [], "a.c:2:25: error: "),
        ("int f(void); int main(void) { return f(); }", [], "undefined symbol 'f'"),
        ("int main;", ["-w"], "no 'main' function"),
        ("int main(void) {}", ["-c"], "'-c' is for `tinsmith cc`"),
        ("int main(void) {}", ["-lno_such_library"], "cannot find the library"),
    ],
)
def test_bad_input(cc, source, flags, message):
    command = [*RUN, *flags, cc.write("a.c", source)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr


def test_output_is_buffered_though_pythons_is_not(cc, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    source = """
        #include <stdio.h>
        #include <unistd.h>
        int main(void) { puts("late"); write(1, "early ", 6); }"""
    assert outside.run(*RUN, cc.write("a.c", source)) == "early late\n"
