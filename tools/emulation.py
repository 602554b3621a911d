"""Where Debian keeps each target's gcc, and how its programs are run on this machine."""

import fcntl
import functools
import os
import subprocess
import sys
from pathlib import Path

from tinsmith.base.triples import host_triple, parse_triple

# With wine's debugger to take it over, a program that crashes could exit with 0.
_WINE_SETTINGS = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "winedbg.exe,mscoree,mshtml=d"}


def gcc_for(target: str | None) -> str:
    triple = parse_triple(target)
    if triple.system == "windows":
        return f"{triple.architecture}-w64-mingw32-gcc"
    return "gcc" if triple is host_triple() else f"{triple}-gcc"


def validation_fault(program: str | Path, target: str | None) -> str:
    """Return what wabt finds wrong with a WebAssembly module. Other programs have no such judge."""
    if parse_triple(target).system != "wasi":
        return ""
    done = subprocess.run(["wasm-validate", program], capture_output=True, text=True)
    if not done.returncode:
        return ""
    return done.stderr.partition("\n")[0] or f"wasm-validate's exit status is {done.returncode}"


def program_name(stem: str, target: str | None) -> str:
    return stem + ".exe" if parse_triple(target).system == "windows" else stem


def emulator_for(target: str | None) -> list[str]:
    """Return the words that go before a program's name. For wine, call `start_wine` first."""
    triple = parse_triple(target)
    if triple is host_triple():
        return []
    if triple.system == "windows":
        return ["wine"]
    if triple.system == "wasi":
        return [sys.executable, str(Path(__file__).resolve().with_name("run_wasi.py"))]
    machine = "i386" if triple.architecture == "i686" else triple.architecture
    # Without the library path, the loader could find this machine's own 32-bit C library.
    return [f"qemu-{machine}", "-L", f"/usr/{triple}", "-E", f"LD_LIBRARY_PATH=/usr/{triple}/lib"]


@functools.cache
def start_wine() -> None:
    """Set up wine's folder once, and start a server that stays for ten idle minutes.

    Otherwise each program would start the server and its services, which hold its pipes open.
    """
    os.environ.update(_WINE_SETTINGS)
    prefix = Path(os.getenv("WINEPREFIX", Path.home() / ".wine"))
    prefix.mkdir(parents=True, exist_ok=True)
    quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    with open(prefix / "starting.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.run(["wineserver", "-p600"], timeout=60, **quiet)  # fails if one is running
        subprocess.run(["wine", "cmd", "/c", "exit"], timeout=600, check=True, **quiet)
