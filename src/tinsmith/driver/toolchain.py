"""Finds the system's headers and libraries by looking, and the files that we ship for programs.

Another compiler's own folders are never used.
"""

from __future__ import annotations

import os
from typing import Final

from tinsmith.base.triples import Triple

_MAX_CONFIGURATION_FILES: Final = 1000


def runtime_folder() -> str:
    return os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "runtime")


def system_include_folders(triple: Triple, sysroot: str = "") -> list[str]:
    """Return the compiler's own headers, the system's, and ours for a C library that has none."""
    candidates: list[str] = []
    for prefix in ("/usr/local/include", "/usr/include"):
        candidates += [f"{prefix}/{triple.name}", prefix]
    system = _existing(sysroot, [*candidates, f"/usr/{triple.name}/include", "/include"])
    runtime = runtime_folder()
    folders = [os.path.join(runtime, "include"), *system]
    if not any(os.path.isfile(os.path.join(folder, "stdio.h")) for folder in system):
        folders.append(os.path.join(runtime, "libc", "include"))
    return folders


def library_folders(triple: Triple, sysroot: str = "") -> list[str]:
    """Return the usual places of libraries. Plain `lib` is last, as it may hold 32-bit ones."""
    candidates: list[str] = []
    for name in (f"lib/{triple.name}", "lib64", "lib"):
        candidates += [f"/usr/local/{name}", f"/usr/{name}", f"/{name}"]
    return _existing(sysroot, [*candidates, f"/usr/{triple.name}/lib"])


def environment_library_folders() -> list[str]:
    return [folder for folder in os.getenv("LIBRARY_PATH", "").split(os.pathsep) if folder]


def last_resort_library_folders(sysroot: str = "") -> list[str]:
    """Return where the dynamic loader looks, and where this process got its own C library."""
    folders = _existing(sysroot, _configured_folders(sysroot))
    return folders if sysroot else folders + _own_libc_folders()


def in_sysroot(sysroot: str, path: str) -> str:
    return sysroot.rstrip("/") + path


def _existing(sysroot: str, folders: list[str]) -> list[str]:
    rooted = [in_sysroot(sysroot, folder) for folder in folders]
    return [folder for folder in rooted if os.path.isdir(folder)]


def _configured_folders(sysroot: str) -> list[str]:
    """Read `ld.so.conf`, whose lines are folders or `include PATTERN`."""
    folders: list[str] = []
    paths = [in_sysroot(sysroot, "/etc/ld.so.conf")]
    position = 0
    while position < min(len(paths), _MAX_CONFIGURATION_FILES):
        path = paths[position]
        position += 1
        for line in _read_lines(path):
            line = line.partition("#")[0].strip()
            if line.startswith("/"):
                folders.append(line)
            elif line.startswith("include"):
                for pattern in line.split()[1:]:
                    if pattern.startswith("/"):
                        pattern = in_sysroot(sysroot, pattern)
                    matches = matching_paths(os.path.join(os.path.dirname(path), pattern))
                    paths += [match for match in matches if match not in paths]
    return folders


def matching_paths(pattern: str) -> list[str]:
    """Match one `*` in the last part of a path, which is all that `ld.so.conf` uses."""
    folder, name = os.path.split(pattern)
    start, star, end = name.partition("*")
    if not star:
        return [pattern]
    try:
        names = sorted(os.listdir(folder))
    except OSError:
        return []
    return [os.path.join(folder, n) for n in names if n.startswith(start) and n.endswith(end)]


def _own_libc_folders() -> list[str]:
    for line in _read_lines("/proc/self/maps"):
        folder, name = os.path.split(line[line.find("/") :])
        if name.startswith(("libc.so", "libc-2.")):
            return [folder]
    return []


def _read_lines(path: str) -> list[str]:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read()).splitlines()
    except (OSError, ValueError):
        return []
