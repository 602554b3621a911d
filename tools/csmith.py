"""Compares the checksums of random csmith programs with gcc's, or with clang's for WebAssembly.

    python tools/csmith.py --count 200 -- -O0
    python tools/csmith.py --target riscv64-linux-gnu --levels 0,2
    python tools/csmith.py --target wasm32-wasi --levels 0,2

A program that the reference's build does not finish in time is passed over, and does not count.
"""

import argparse
import itertools
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from emulation import emulator_for, gcc_for, validation_fault

from tinsmith.base.triples import parse_triple

AGREES, SKIPPED = "agrees", "skipped"


def reference_for(target: str | None) -> tuple[list[str], float]:
    """Return its command, and the seconds for its program. wasmtime has to compile that first."""
    if parse_triple(target).system == "wasi":
        return ["clang", "--target=wasm32-wasi"], 4
    return [gcc_for(target)], 1


def judge(seed: int, commands: list[list[str]], target: str | None) -> str:
    """Return AGREES, SKIPPED, or what went wrong."""
    with tempfile.TemporaryDirectory() as folder:

        def run(*command: str, seconds: float = 300) -> subprocess.CompletedProcess[str]:
            return subprocess.run(
                command, cwd=folder, capture_output=True, text=True, timeout=seconds
            )

        source = ["-w", "-I/usr/include/csmith", "random.c"]
        run("csmith", "--seed", str(seed), "--output", "random.c").check_returncode()
        reference, seconds = reference_for(target)
        run(*reference, *source, "-o", "theirs").check_returncode()
        try:
            expected = run(*emulator_for(target), "./theirs", seconds=seconds)
        except subprocess.TimeoutExpired:
            return SKIPPED
        for command in commands:
            try:
                built = run(*command, *source, "-o", "ours")
                if built.returncode:
                    return f"{command[-1]}: does not compile: " + built.stderr.partition("\n")[0]
                if fault := validation_fault(os.path.join(folder, "ours"), target):
                    return f"{command[-1]}: {fault}"
                found = run(*emulator_for(target), "./ours", seconds=30)
            except subprocess.TimeoutExpired as late:
                return f"{command[-1]}: timed out: {late.cmd[0]}"
            if (found.returncode, found.stdout) != (expected.returncode, expected.stdout):
                outcome = f"exit status {found.returncode} and {found.stdout!r}"
                return f"{command[-1]}: {outcome}, not {expected.stdout!r}"
        return AGREES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cc", default=f"{shlex.quote(sys.executable)} -m tinsmith cc")
    parser.add_argument("--target", help="a triple to run under qemu, or wasm32-wasi")
    parser.add_argument("--levels", help="build each program at all of these, such as 0,2")
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("flags", nargs="*")
    options = parser.parse_args()

    seeds, compiler = itertools.count(options.first), shlex.split(options.cc)
    compiler += [*([f"--target={options.target}"] if options.target else []), *options.flags]
    levels = options.levels.split(",") if options.levels else []
    commands = [[*compiler, f"-O{level}"] for level in levels] or [compiler]
    counted = agreed = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        while counted < options.count:
            batch = list(itertools.islice(seeds, options.count - counted))
            outcomes = pool.map(lambda seed: judge(seed, commands, options.target), batch)
            for seed, outcome in zip(batch, outcomes, strict=True):
                counted += outcome != SKIPPED
                agreed += outcome == AGREES
                if outcome not in (AGREES, SKIPPED):
                    print(f"seed {seed}: {outcome}", flush=True)
    print(f"{agreed} of {counted} agree with {reference_for(options.target)[0][0]}")
    return int(agreed < counted)


if __name__ == "__main__":
    sys.exit(main())
