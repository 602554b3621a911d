"""Times whole compiler processes side by side. The compilers take turns, and medians are shown.

Run it with the Python that has the compiled build installed.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HELLO = '#include <stdio.h>\nint main(void) { puts("hello"); }\n'
FUNCTION = """\
int f{0}(int a, int *b) {{
    int sum = {0};
    for (int i = 0; i < a; i++)
        sum += b[i] > sum ? b[i] * {0} : a && sum - i;
    return sum;
}}
"""
STATEMENT = "    if (a > {0}) {{ int t = b[a & 7] + {0}; sum += t > sum ? t : g(t, sum); }}\n"


def many_functions(count: int) -> str:
    return "".join(FUNCTION.format(index) for index in range(count))


def one_function(count: int) -> str:
    body = "".join(STATEMENT.format(index) for index in range(count))
    return (
        f"int g(int, int);\nint f(int a, int *b) {{\n    int sum = 0;\n{body}    return sum;\n}}\n"
    )


def many_blocks(count: int) -> str:
    """Return a loop of `count` blocks, two for each `if`, with phis at each join."""
    body = "".join(
        f"        if (b[{index % 64}] > x + {index}) {{ x += g(y, {index}); y ^= x; }}\n"
        for index in range(count // 2)
    )
    return (
        "int g(int, int);\nint f(int a, int *b) {\n    int x = 0, y = 1;\n"
        f"    while (a--) {{\n{body}    }}\n    return x + y;\n}}\n"
    )


def many_live_values(count: int) -> str:
    """Return a function that loads `count` values, and needs them all after a loop with a call."""
    loads = "".join(f"    int v{index} = b[{index}];\n" for index in range(count))
    uses = "".join(f"    a = a * 31 + v{index};\n" for index in range(count))
    return (
        f"int g(int, int *);\nint f(int a, int *b) {{\n{loads}"
        f"    while (g(a, b))\n        a++;\n{uses}    return a;\n}}\n"
    )


def many_cases(count: int) -> str:
    """Return a switch in a loop. Half of its cases are dense, and half are far apart."""
    cases = "".join(
        f"        case {index if index < count // 2 else index * 97}: "
        f"x = x * {index + 3} + b[{index % 64}]; break;\n"
        for index in range(count)
    )
    return (
        "int f(int a, int *b) {\n    int x = 0;\n"
        f"    while (a--) switch (b[a]) {{\n{cases}    }}\n    return x;\n}}\n"
    )


def measure(commands: dict[str, list[str]], runs: int) -> dict[str, tuple[float, float]]:
    """Return each command's median milliseconds and peak megabytes."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    peaks = dict.fromkeys(commands, 0.0)
    for _ in range(runs + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
            times[name].append((time.perf_counter() - start) * 1000)
            peaks[name] = max(peaks[name], usage.ru_maxrss / 1024)
            if status:
                sys.exit(f"failed: {' '.join(command)}")
    return {name: (statistics.median(times[name][1:]), peaks[name]) for name in commands}


def compare(title: str, compilers: dict[str, list[str]], flags: list[str], runs: int) -> None:
    results = measure({name: command + flags for name, command in compilers.items()}, runs)
    print(title)
    for name, (milliseconds, megabytes) in results.items():
        ratio = results["tinsmith"][0] / milliseconds
        remark = (
            f"{megabytes:.0f} MB" if name == "tinsmith" else f"tinsmith takes {ratio:.2f} of this"
        )
        print(f"  {name:<9} {milliseconds:8.1f} ms   {remark}")


def growth(title: str, tinsmith: list[str], small: str, large: str, runs: int) -> None:
    Path("small.c").write_text(small)
    Path("large.c").write_text(large)
    results = measure({name: [*tinsmith, "-c", f"{name}.c"] for name in ("small", "large")}, runs)
    first, second = results["small"][0], results["large"][0]
    print(f"{title}: {first:.0f} ms, then {second:.0f} ms: {second / first:.1f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--tinsmith", default=str(Path(sys.executable).with_name("tinsmith")))
    options = parser.parse_args()
    tinsmith = [os.path.abspath(options.tinsmith), "cc"]
    compilers = {"tinsmith": tinsmith}
    for name in ("clang", "gcc", "tcc"):
        path = shutil.which(name)
        if path is None:
            print(f"{name} is missing: install the package '{name}'")
        else:
            compilers[name] = [path]
    subprocess.run([*tinsmith, "--version"], check=True)

    stb, runs = str(Path(__file__).with_name("stb.c").resolve()), options.runs
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("hello.c").write_text(HELLO)
        compare("The stb file, -O0 -c", compilers, ["-w", "-O0", "-c", stb], runs)
        for ours, theirs, count in (("-O1", "-O0", runs), ("-O2", "-O2", min(runs, 3))):
            if "gcc" in compilers:
                pair = {"tinsmith": [*tinsmith, ours], "gcc": [*compilers["gcc"], theirs]}
                compare(f"The stb file, {ours} beside gcc {theirs}", pair, ["-w", "-c", stb], count)
        compare("hello.c to an executable", compilers, ["hello.c"], 2 * runs)
        growth("2,000 and 20,000 functions", tinsmith, *map(many_functions, (2000, 20000)), 3)
        growth("5,000 and 50,000 statements", tinsmith, *map(one_function, (5000, 50000)), 3)
        for what, write, count in (
            ("blocks", many_blocks, 50000),
            ("live values", many_live_values, 10000),
            ("cases", many_cases, 10000),
        ):
            title = f"{count // 10:,} and {count:,} {what} at -O2"
            growth(title, [*tinsmith, "-O2"], write(count // 10), write(count), 3)


if __name__ == "__main__":
    main()
