"""Compiles the hot packages with mypyc, or falls back to plain Python where that cannot be done.

TINSMITH_BUILD=interpreted skips compiling, and TINSMITH_BUILD=compiled forbids the fallback.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup

# Each group is one shared library, so that they build in parallel and load only when needed.
GROUPS = {
    "_core": ["base", "abi", "ir", "backend", "targets", "cg", "objects"],
    "_c": ["lang/c"],
    "_link": ["linker", "driver", "cli"],
}


def can_compile() -> bool:
    """Say whether this machine has a C compiler and Python's headers."""
    if os.name == "nt":
        return True
    compiler = os.getenv("CC") or sysconfig.get_config_var("CC") or "cc"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text("#include <Python.h>\n")
        flags = ["-shared", "-fPIC", "-I", sysconfig.get_path("include"), "probe.c"]
        try:
            done = subprocess.run(compiler.split() + flags, cwd=folder, capture_output=True)
        except OSError:
            return False
    return done.returncode == 0


def should_compile() -> bool:
    choice = os.getenv("TINSMITH_BUILD", "")
    makes_binaries = bool({"bdist_wheel", "build_ext"} & set(sys.argv))
    if choice == "interpreted" or not makes_binaries:
        return False
    if choice == "compiled" or can_compile():
        return True
    print("tinsmith: no C compiler or no Python.h; installing the interpreted build")
    return False


def extensions() -> list[Extension]:
    from mypyc.build import mypycify

    groups = [(modules_in(packages), f"tinsmith.{name}") for name, packages in GROUPS.items()]
    paths = [path for modules, _ in groups for path in modules]
    return mypycify(paths, opt_level="1", debug_level="0", separate=groups)


def modules_in(packages: list[str]) -> list[str]:
    files = [file for package in packages for file in Path("src/tinsmith", package).rglob("*.py")]
    return sorted(str(file) for file in files)


setup(
    ext_modules=extensions() if should_compile() else [],
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
