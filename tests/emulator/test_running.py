"""Whole programs under `tinsmith emu` and `tinsmith run`, and what it says of those that fail."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import outside
import pytest

from tinsmith.base.triples import AARCH64_LINUX, RISCV64_LINUX
from tinsmith.cli.main import run

TESTS = Path(__file__).parent.parent
TINSMITH = [sys.executable, "-m", "tinsmith"]
EMU = [*TINSMITH, "emu"]
each_guest = outside.each_target([AARCH64_LINUX, RISCV64_LINUX])
PARTS = """
    no_descriptors files memory hot_calls new_code signals small_stack resumed_faults clocks floats
    edited_context two_signals own_files threads processes
""".split()
# qemu differs from Linux in these, or leaves the last one's program to the host.
PARTS_BEYOND_QEMU = """
    blocked_faults many_returns mask_of_a_wait odd_mappings larger_stack code_mapped_twice again
""".split()

FREESTANDING = """
#ifdef __aarch64__
#define CALL(n, a) __asm__ volatile("mov x8, " #n "; mov x0, " #a "; svc 0" ::: "x0", "x8")
#else
#define CALL(n, a) __asm__ volatile("li a7, " #n "; li a0, " #a "; ecall" ::: "a0", "a7")
#endif
__attribute__((noipa)) void culprit(void) { BODY; }
void _start(void) { culprit(); CALL(93, 0); }
"""
HOSTED = """
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>
char *volatile place;
void culprit(int number) { *place = 1; }
int main(void) {
    int empty = open("empty", O_RDWR | O_CREAT, 0600);
    sigset_t all;
    sigfillset(&all);
    BODY;
}
"""


def finish(*words, **options):
    return subprocess.run(
        list(map(str, words)), capture_output=True, text=True, timeout=120, **options
    )


def run_freestanding(cross, body):
    source = cross.write("bare.c", FREESTANDING.replace("BODY", body))
    cross.gcc("-O1", "-nostdlib", "-static", "-Wl,--no-relax", source, "-o", "bare")
    return finish(*EMU, "bare")


def run_hosted(cross, body):
    cross.gcc("-static", cross.write("a.c", HOSTED.replace("BODY", body)), "-o", "a")
    return finish(*EMU, "a")


@each_guest
def test_linux_behaves_as_under_qemu(cross):
    flags = ["-O2", "-static", "-frounding-math", "-pthread"]
    cross.gcc(*flags, TESTS / "emulator/programs/linux.c", "-lm", "-o", "linux")
    without_sve = ["-cpu", "neoverse-n1"] * (cross.target is AARCH64_LINUX)
    qemu = [*outside.emulator(cross.target), *without_sve]
    assert outside.run(*qemu, "linux", *PARTS).split() == PARTS
    lines = outside.run(*EMU, "linux", *PARTS, *PARTS_BEYOND_QEMU).splitlines()
    assert lines == [*PARTS, *PARTS_BEYOND_QEMU[:-1], "another name"]


@each_guest
def test_run_passes_arguments_environment_input_and_status(cross):
    text = """
        #include <math.h>
        #include <stdio.h>
        #include <stdlib.h>
        int main(int n, char **words) {
            printf("%s|%s|%s|%c|%g", words[0], words[1], getenv("WORD"), getchar(), cbrt(n * 4));
            return 42;
        }"""
    command = [*TINSMITH, "run", f"--target={cross.target}", cross.write("a.c", text), "--", "@x y"]
    printed = outside.run(*command, status=42, env=os.environ | {"WORD": "é"}, input=b"!")
    assert printed == "a.c|@x y|é|!|2"


@each_guest
@pytest.mark.parametrize(
    ("body", "number", "message"),
    [
        (
            '__asm__(".word -1")',
            signal.SIGILL,
            r"unknown instruction 0xffffffff at 0x\w+ in culprit",
        ),
        ("*(volatile int *)24", signal.SIGSEGV, r"wild access to address 0x18 at 0x\w+ in culprit"),
        (
            "*(volatile int *)(1ul << 62) = 1",
            signal.SIGSEGV,
            r"far out of range at 0x\w+ in culprit",
        ),
        ("((void (*)(void))64)()", signal.SIGSEGV, r"wild jump to 0x40, .* in culprit\+"),
        ("culprit(); CALL(172, 0)", signal.SIGSEGV, r"stack overflow: wild access .* in culprit"),
    ],
    ids=["instruction", "access", "far", "jump", "stack"],
)
def test_a_fault_is_placed(cross, body, number, message):
    done = run_freestanding(cross, body)
    assert done.returncode == -number
    assert re.fullmatch(f"bare: error: .*{message}.*\n", done.stderr)


@each_guest
@pytest.mark.parametrize(
    ("before", "number"),
    [
        ("sigprocmask(SIG_BLOCK, &all, 0)", signal.SIGSEGV),
        ("for (int n = 0; n < 99; n++) sigprocmask(SIG_SETMASK, &all, 0)", signal.SIGSEGV),
        ("signal(SIGSEGV, culprit), *place = 0", signal.SIGSEGV),
        ("signal(SIGSEGV, SIG_IGN)", signal.SIGSEGV),
        ('sigprocmask(SIG_BLOCK, &all, 0), execl("absent", "", NULL)', signal.SIGSEGV),
        ("sigprocmask(SIG_BLOCK, &all, 0), place = mmap(0, 1, 3, 1, empty, 0)", signal.SIGBUS),
    ],
    ids=["blocked", "hot", "handler", "ignored", "exec", "bus"],
)
def test_a_fault_is_placed_whatever_the_mask(cross, before, number):
    done = run_hosted(cross, f"{before}; culprit(0)")
    assert done.returncode == -number
    assert re.fullmatch(r"a: error: wild access .* in culprit\+\w+\n", done.stderr)


@each_guest
def test_a_jump_past_the_end_of_a_file_is_placed(cross):
    done = run_hosted(cross, "((void (*)(void))mmap(0, 1, PROT_EXEC, MAP_PRIVATE, empty, 0))()")
    assert done.returncode == -signal.SIGBUS
    assert re.fullmatch(r"a: error: wild jump .* in main\+\w+\n", done.stderr)


@each_guest
def test_a_fault_in_the_loader_names_it(cross):
    cross.gcc("-shared", cross.write("cut.c", "int data[9999] = {1}, more[9];"), "-o", "libcut.so")
    cross.gcc(cross.write("a.c", "int main(void) {}"), "-Wl,--no-as-needed", "./libcut.so")
    os.truncate("libcut.so", 8192)
    assert re.fullmatch(r"a.out: error: wild access .*ld-linux.*\n", finish(*EMU, "a.out").stderr)


@each_guest
def test_a_signal_with_no_room_for_its_frame_is_placed(cross):
    body = """sigaltstack(&(stack_t){.ss_size = 65536}, 0);
        sigaction(SIGHUP, &(struct sigaction){.sa_handler = culprit, .sa_flags = SA_ONSTACK}, 0);
        kill(getpid(), SIGHUP)"""
    done = run_hosted(cross, body)
    assert done.returncode == -signal.SIGSEGV
    assert re.fullmatch(r"a: error: the stack has no room .* signal 1 at .*kill\S*\n", done.stderr)


@each_guest
def test_a_fault_in_hot_code_names_its_instruction(cross):
    load = "ldr %0, [%1]" if cross.target is AARCH64_LINUX else "ld %0, (%1)"
    body = f"""static long cell; long value;
        for (volatile int n = 0;; n++)
            __asm__ volatile("the_load: {load}" : "=r"(value) : "r"((long)&cell * (n < 99999)))"""
    assert run_freestanding(cross, body).stderr.endswith(" in the_load\n")


@each_guest
def test_an_unknown_system_call_warns_once(cross):
    done = run_freestanding(cross, "CALL(999, 0); CALL(999, 0)")
    assert done.returncode == 0
    assert re.fullmatch(r"bare: warning: system call 999 .* ENOSYS.* in culprit\S*\n", done.stderr)


@outside.each_target([AARCH64_LINUX])
def test_a_function_of_the_host_is_called_again_after_a_fault(cross):
    text = """
        #include <signal.h>
        #include <string.h>
        #include <sys/mman.h>
        char *page;
        void unprotect(int number) { mprotect(page, 4096, PROT_READ), signal(SIGSEGV, SIG_DFL); }
        int main(void) {
            page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            strcpy(page, "hello"), mprotect(page, 4096, PROT_NONE), signal(SIGSEGV, unprotect);
            return strlen(page);
        }"""
    os.mkdir("empty")
    words = [f"--target={cross.target}", "--sysroot=empty", cross.write("a.c", text)]
    outside.run(*TINSMITH, "run", *words, status=5)


@outside.each_target([RISCV64_LINUX])
def test_an_indirect_jump_that_turns_out_direct_brings_its_own_registers(cross):
    body = r"""__asm__ volatile(
        "li s1, 200000; li s2, 0; j 1f;"
        "1: andi t0, s1, 1; li t1, 5; bnez t0, 3f;"
        "2: add s2, s2, t1; addi s1, s1, -1; bnez s1, 1b;"
        "li t0, 1200000; sub a0, s2, t0; snez a0, a0; li a7, 93; ecall;"
        "3: lla t2, 2b; li t1, 7; beqz s1, 1b; jr t2")"""
    done = run_freestanding(cross, body)
    assert (done.returncode, done.stderr) == (0, "")


@outside.each_target([RISCV64_LINUX])
def test_a_full_cache_starts_again(cross):
    cross.gcc("-O2", "-static", TESTS / "../benchmarks/programs/nbody.c", "-lm", "-o", "a")
    script = """if True:
        import itertools
        from tinsmith.cli.main import main
        from tinsmith.emulator.native import Native
        count = itertools.count(1)
        Native.is_nearly_full = lambda self: next(count) % 150 == 0
        main()"""
    environment = os.environ | {"TINSMITH_HOT_RUNS": "100"}
    printed = outside.run(sys.executable, "-c", script, "emu", "a", "small", env=environment)
    assert printed == outside.run(*outside.emulator(cross.target), "a", "small")


def test_what_cannot_run_is_refused(cc, capfd):
    def refusal(*words):
        assert run(["emu", *words]) == 1
        return capfd.readouterr().err

    cc.target = RISCV64_LINUX
    cc("-c", cc.write("a.c", "int main(void) { return 0; }"))
    cc("a.o", "-o", "program")
    assert "absent: error: cannot read" in refusal("absent")
    assert "not an ELF file" in refusal("a.c")
    assert "not an executable" in refusal("a.o")
    assert "x86_64 is not supported" in refusal(sys.executable)
    assert "'nowhere' does not exist" in refusal("-L", "nowhere", "program")
    assert "'program' is not a folder" in refusal("-L", "program", "program")
    assert "needs a value" in refusal("-L")
    for size in (10, 100, 800):
        assert "truncated" in refusal(cc.write("cut", Path("program").read_bytes()[:size]))
    cc("-shared", "-fPIC", "a.c", "-o", "library")
    assert "no entry point" in finish(*EMU, "library").stderr
    assert "cannot find the dynamic loader" in finish(*EMU, "-L.", "program").stderr


@pytest.mark.exhaustive
@each_guest
@pytest.mark.parametrize(
    ("source", "compiler"),
    [
        ("programs/atomics.c", "gcc"),
        ("programs/floats.c", "tinsmith"),
        ("programs/nested_functions.c", "gcc"),
        ("../benchmarks/programs/fft.c", "gcc"),
    ],
)
def test_a_dynamic_program_prints_what_it_does_under_qemu(cross, source, compiler):
    build = cross.gcc if compiler == "gcc" else cross
    build(
        "-O2",
        "-w",
        TESTS / source,
        "-lm",
        "-pthread",
        *["-latomic"] * (build is not cross),
        "-o",
        "a",
    )
    expected = outside.run(*outside.emulator(cross.target), "a", "small")
    assert outside.run(*EMU, "-L", f"/usr/{cross.target}", "a", "small") == expected


@each_guest
def test_the_sysroot_hides_the_same_files_once_the_calls_are_hot(cross):
    host, root = cross.folder / "host", cross.folder / "root"
    inside = root / host.relative_to("/")
    host.mkdir(), inside.mkdir(parents=True)
    (host / "both").write_text("h"), (host / "outer").write_text("ho")
    (inside / "both").write_text("root"), (inside / "link").symlink_to("nowhere")
    (host / "link").write_text("hidden")
    text = """
        #include <errno.h>
        #include <fcntl.h>
        #include <stdio.h>
        #include <string.h>
        #include <sys/stat.h>
        #include <unistd.h>
        long size(char *path) { struct stat s; return stat(path, &s) ? -errno : s.st_size; }
        long end(char *path, int flags) {
            long file = open(path, flags), size = lseek(file, 0, SEEK_END);
            return close(file), size;
        }
        int main(void) {
            static char endless[5000] = HOST;
            memset(endless + strlen(HOST), '/', 4500);
            for (int round = 0; round < 80; round++)
                printf("%ld %ld %ld %ld %ld %ld\\n", size(HOST "/both"), size(HOST "/outer"),
                       size(HOST "/link"), size(endless), end(HOST "/both", O_RDONLY),
                       end(HOST "/both", O_RDWR));
        }"""
    cross.gcc("-static", f'-DHOST="{host}"', cross.write("a.c", text), "-o", "a")
    assert outside.run(*EMU, "-L", "root", "a") == "4 2 -2 -36 4 1\n" * 80
