"""Compiles and runs a folder of self-checking C programs, each of which exits with 0 when right.

    python tools/run_programs.py FOLDER --reference gcc -- -w -lm
    python tools/run_programs.py FOLDER --target i686-linux-gnu --reference i686-linux-gnu-gcc

With a reference compiler, only the programs that it passes are counted. The exit status is 1 if
any program was miscompiled, crashed the compiler, or was refused without saying "not supported".
A WebAssembly module also has to pass `wasm-validate`.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from emulation import emulator_for, program_name, start_wine, validation_fault

PASSED, UNSUPPORTED, REFUSED, CRASHED, WRONG = (
    "passed",
    "not supported",
    "refused",
    "compiler crashed",
    "wrong",
)


def judge(
    compiler: list[str], source: Path, flags: list[str], seconds: float, target: str | None
) -> tuple[str, str]:
    """Return the outcome for one program, and a line that explains it."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, program_name("program", target))
        command = [*compiler, str(source), "-o", str(program), *flags]
        try:
            built = subprocess.run(command, capture_output=True, timeout=10 * seconds)
        except subprocess.TimeoutExpired:
            return CRASHED, "timed out"
        if built.returncode:
            lines = built.stderr.decode(errors="replace").splitlines()
            errors = [line for line in lines if "error" in line] or lines or [""]
            if built.returncode != 1:
                return CRASHED, errors[-1]
            return UNSUPPORTED if "not supported" in errors[0] else REFUSED, errors[0]
        if fault := validation_fault(program, target):
            return WRONG, fault
        try:
            ran = subprocess.run(
                [*emulator_for(target), program],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                cwd=folder,
            )
        except subprocess.TimeoutExpired:
            return WRONG, "timed out"
        return (WRONG, f"exit status {ran.returncode}") if ran.returncode else (PASSED, "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cc", default=f"{shlex.quote(sys.executable)} -m tinsmith cc")
    parser.add_argument("--target", help="compile for this triple, and run under an emulator")
    parser.add_argument("--reference", help="count only what this compiler passes")
    parser.add_argument(
        "--trust-passes", action="store_true", help="ask the reference only about what we fail"
    )
    parser.add_argument("--only", type=Path, help="a file that lists the programs to count")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options, flags = parser.parse_args(words[:split]), words[split + 1 :]

    sources = sorted(options.folder.glob("*.c"))
    if options.only:
        names = set(options.only.read_text().split())
        sources = [source for source in sources if source.name in names]

    compiler = shlex.split(options.cc) + ([f"--target={options.target}"] if options.target else [])

    if emulator_for(options.target) == ["wine"]:
        start_wine()

    def outcome(source: Path) -> tuple[str, str]:
        job = source, flags, options.timeout, options.target
        ours = judge(compiler, *job)
        is_asked = options.reference and not (options.trust_passes and ours[0] == PASSED)
        if is_asked and judge(shlex.split(options.reference), *job)[0] != PASSED:
            return "", ""
        return ours

    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        for source, (kind, reason) in zip(sources, pool.map(outcome, sources), strict=True):
            if kind:
                counts[kind] += 1
            if kind and kind != PASSED:
                print(f"{kind}: {source.name}: {reason}", flush=True)
    total = counts.total()
    others = "".join(f", {count} {kind}" for kind, count in counts.items() if kind != PASSED)
    print(f"{counts[PASSED]} of {total} passed ({counts[PASSED] / max(total, 1):.1%}){others}")
    return int(total == 0 or counts[PASSED] + counts[UNSUPPORTED] < total)


if __name__ == "__main__":
    sys.exit(main())
