"""Finds headers in the include folders, reading each at most once."""

from __future__ import annotations

import os
from typing import Final, final

from tinsmith.cg import Files
from tinsmith.lang.c.options import Options
from tinsmith.lang.c.tokens import Name

OUTSIDE_FOLDERS: Final = -1
"""The `folder` of a file that was not found by searching the folders."""


@final
class Header:
    """A file's bytes, and what has been learnt from reading them."""

    def __init__(self, path: str, data: bytes) -> None:
        self.path = path
        self.data = data
        self.joined: bytes | None = None  # after `join_lines`
        self.guard: Name | None = None  # while this macro is defined, the file has no effect
        self.identity = ""


@final
class Found:
    """A header, and the index of the folder that it was found in."""

    def __init__(self, header: Header, folder: int, is_system: bool) -> None:
        self.header = header
        self.folder = folder
        self.is_system = is_system


@final
class Search:
    def __init__(self, options: Options, files: Files) -> None:
        self._files = files
        # As in gcc, a folder given twice counts once, and a system folder stays one.
        system = _without_repeats(options.system_folders, [])
        user = _without_repeats(options.include_folders, system)
        quote = _without_repeats(options.quote_folders, system)
        self._folders = quote + user + system
        self.first_angled = len(quote)
        self._first_system = len(quote) + len(user)
        self._headers: dict[str, Header | None] = {}
        self._found: dict[tuple[str, int], Found | None] = {}
        self._once: set[str] = set()

    def in_folders(self, name: str, first: int) -> Found | None:
        """Look in the folders from the one with index `first` on."""
        if os.path.isabs(name):
            return self.at(name)
        key = (name, first)
        if key not in self._found:
            self._found[key] = self._look(name, first)
        return self._found[key]

    def at(self, path: str) -> Found | None:
        header = self._read(path)
        return None if header is None else Found(header, OUTSIDE_FOLDERS, False)

    def mark_once(self, header: Header) -> None:
        self._once.add(self._identity(header))

    def is_marked_once(self, header: Header) -> bool:
        return bool(self._once) and self._identity(header) in self._once

    def _look(self, name: str, first: int) -> Found | None:
        for index in range(first, len(self._folders)):
            header = self._read(os.path.join(self._folders[index], name))
            if header is not None:
                return Found(header, index, index >= self._first_system)
        return None

    def _read(self, path: str) -> Header | None:
        if path not in self._headers:
            data = self._files.read(path)
            self._headers[path] = None if data is None else Header(path, data)
        return self._headers[path]

    def _identity(self, header: Header) -> str:
        if not header.identity:
            exists = self._files.exists(header.path)
            header.identity = self._files.identity(header.path) if exists else header.path
        return header.identity


def _without_repeats(folders: list[str], others: list[str]) -> list[str]:
    seen = {os.path.normpath(folder) for folder in others}
    kept: list[str] = []
    for folder in folders:
        normal = os.path.normpath(folder)
        if normal not in seen:
            seen.add(normal)
            kept.append(folder)
    return kept
