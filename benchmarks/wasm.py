"""Sets WebAssembly from tinsmith beside clang's: the time to compile it, its speed and its size.

The programs run under wasmtime, and have to print what clang's do. The builds take turns, and each
is given its least CPU time, which leaves out wasmtime's own compiling.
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

import wasmtime
from compiling import HELLO
from macos import compare
from targets import HERE

TARGET = "--target=wasm32-wasi"
FEATURES = ["-msign-ext", "-mnontrapping-fptoint", "-mbulk-memory"]  # that we always use


def run(engine: wasmtime.Engine, module: wasmtime.Module) -> tuple[bytes, float]:
    """Return what a program prints, and its seconds."""
    system, store, linker = wasmtime.WasiConfig(), wasmtime.Store(engine), wasmtime.Linker(engine)
    system.argv, system.stdout_file = ["program"], "output"
    store.set_wasi(system)
    linker.define_wasi()
    start = linker.instantiate(store, module).exports(store)["_start"]
    before = time.process_time()
    start(store)
    return Path("output").read_bytes(), time.process_time() - before


def code_size(obj: str) -> int:
    listing = subprocess.check_output(["wasm-objdump", "-h", obj], text=True)
    return int(listing.split(" Code ")[1].split("size=")[1].split(")")[0], 16)


def measure(source: Path, compilers: list[list[str]], runs: int) -> tuple[float, float]:
    """Return the first compiler's speed and size, where the second's are 1."""
    engine, modules, sizes = wasmtime.Engine(), [], []
    for cc in compilers:
        subprocess.run([*cc, "-O2", "-c", source, "-o", "a.o"], check=True)
        subprocess.run([*cc, "a.o", "-o", "a.wasm"], check=True)
        modules.append(wasmtime.Module.from_file(engine, "a.wasm"))
        sizes.append(code_size("a.o"))
    turns = [[run(engine, module) for module in modules] for _ in range(runs)]
    if len({output for turn in turns for output, _ in turn}) != 1:
        sys.exit(f"{source.name} does not print what clang's build does")
    ours, theirs = (min(seconds for _, seconds in each) for each in zip(*turns, strict=True))
    return theirs / ours, sizes[0] / sizes[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("names", nargs="*", help="only the programs with one of these in their name")
    add("--runs", type=int, default=5, help="of each compiler; 0 leaves them out")
    add("--program-runs", type=int, default=3, help="of each program; 0 leaves them out")
    add("--tinsmith", default=str(Path(sys.executable).with_name("tinsmith")))
    options = parser.parse_args()
    flags = [TARGET, "-w", "-I."]
    cc = [os.path.abspath(options.tinsmith), "cc", *flags]
    clang = [shutil.which("clang") or sys.exit("clang is missing"), *flags, *FEATURES]
    sources = sorted((HERE / "programs").glob("*.c"))
    sources = [s for s in sources if any(name in s.stem for name in options.names or [""])]
    if not sources:
        parser.error("no program has such a name")

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("hello.c").write_text(HELLO)
        os.symlink("/usr/include/stb", "stb")  # without the rest of this machine's headers
        jobs = {f"The stb file, {o} -c": [o, "-c", str(HERE / "stb.c")] for o in ("-O0", "-O2")}
        for title, words in {**jobs, "hello.c to a module": ["hello.c"]}.items():
            if options.runs:
                compare(title, [*cc, *words], [[*clang, *words]], options.runs)
        if not options.program_runs:
            return
        print(f"\n{'-O2, where clang is 1':<28} speed  size")
        ratios = []
        for source in sources:
            ratios.append(measure(source, [cc, clang], options.program_runs))
            print("{:<28} {:5.2f} {:5.2f}".format(source.stem, *ratios[-1]), flush=True)
        means = map(statistics.geometric_mean, zip(*ratios, strict=True))
        print("{:<28} {:5.2f} {:5.2f}".format("geometric mean", *means))


if __name__ == "__main__":
    main()
