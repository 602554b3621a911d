"""Sets `tinsmith emu` beside qemu-user, in CPU time of the whole process, translation included.

Both run the same static executable of each program, which the target's gcc builds at -O2, and have
to print the same. With --ours, tinsmith builds it. Its `main` is called again until qemu has taken
--seconds, and then as often under `emu`.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from compiling import HELLO

HERE = Path(__file__).resolve().parent
TARGETS = ["aarch64-linux-gnu", "riscv64-linux-gnu"]
# Its argument is a count of rounds, or 0. Each round prints a line.
REPEATED = """
#define main once
#include "{source}"
#undef main
#include <time.h>

int main(int argc, char **argv) {{
    int rounds = atoi(argv[1]);
    do
        once({argc}, argv);
    while (--rounds > 0 || (rounds < 0 && clock() < {seconds} * CLOCKS_PER_SEC));
}}
"""


def measure(command: list[str], folder: str) -> tuple[float, bytes]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, output


def compare(name: str, qemu: str, tinsmith: str, folder: str, runs: int) -> float:
    theirs, expected = measure([qemu, "program", "0"], folder)
    words = ["program", str(expected.count(b"\n"))]
    turns = [measure([tinsmith, "emu", *words], folder) for _ in range(runs)]
    if any(printed != expected for _, printed in turns):
        sys.exit(f"{name} prints something else than under qemu")
    ours = min(seconds for seconds, _ in turns)
    theirs = min([theirs, *[measure([qemu, *words], folder)[0] for _ in range(runs - 1)]])
    print(f"  {name:<22}{ours:8.2f} s{theirs:8.2f} s{ours / theirs:8.2f}", flush=True)
    return ours / theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("names", nargs="*", help="only the programs with one of these in their name")
    add("--target", action="append", choices=TARGETS, help="only this one; repeatable")
    add("--runs", type=int, default=1, help="of each program; the least time counts")
    add("--seconds", type=float, default=3, help="that qemu takes at least; 0 is for one round")
    add("--small", action="store_true", help="only check the programs, at their small size")
    add("--ours", action="store_true", help="build the programs with tinsmith")
    add("--tinsmith", default=str(Path(sys.executable).with_name("tinsmith")))
    options = parser.parse_args()
    sources = [*sorted(HERE.glob("programs/*.c")), *sorted(HERE.glob("guests/*.c"))]
    argc, seconds = (2, 0) if options.small else (1, options.seconds)
    texts = {"hello": HELLO} | {
        source.stem: REPEATED.format(source=source, argc=argc, seconds=seconds)
        for source in sources
        if any(name in source.stem for name in options.names or [""])
    }
    tinsmith = os.path.abspath(shutil.which(options.tinsmith) or options.tinsmith)

    with tempfile.TemporaryDirectory() as folder:
        for target in options.target or TARGETS:
            print(f"{target:<24}{'emu':>10}{'qemu':>10}{'ratio':>8}")
            compiler = [tinsmith, "cc", f"--target={target}"] if options.ours else [f"{target}-gcc"]
            qemu, ratios = f"qemu-{target.split('-')[0]}", []
            for name, text in texts.items():
                Path(folder, "program.c").write_text(text)
                flags = ["-O2", "-w", "-static", "program.c", "-o", "program", "-lm"]
                subprocess.run([*compiler, *flags], cwd=folder, check=True)
                ratios.append(compare(name, qemu, tinsmith, folder, options.runs))
            print(f"  geometric mean, without hello{statistics.geometric_mean(ratios[1:]):19.2f}")
            print(f"  worst, without hello{max(ratios[1:]):28.2f}")


if __name__ == "__main__":
    main()
