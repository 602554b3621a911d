"""Turns positions into lines, and picks the lines of source that a function's view shows.

The lines of all files are numbered in one series from 1, and 0 is no line.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Final, final

from tinsmith.base.sources import SourceFile, Sources

_SHORT_FILE: Final = 60  # one with no more lines is shown whole
_CONTEXT: Final = 2
_SHORT_GAP: Final = 24  # one with no more lines is filled


@final
class _File:
    def __init__(self, source: SourceFile, first: int) -> None:
        self.path = source.path
        self.lines = source.data.split(b"\n")[:-1]
        self.starts = list(accumulate([len(line) + 1 for line in self.lines], initial=source.start))
        self.first = first
        self.last = first + len(self.lines) - 1


@final
class Excerpts:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._by_source: dict[SourceFile, _File] = {}
        self._files: list[_File] = []
        self._lines: dict[int, int] = {}  # by position
        self._shown: dict[int, str] = {}

    def line_at(self, position: int) -> int:
        line = self._lines.get(position)
        if line is None:
            line = self._lines[position] = self._find(position)
        return line

    def around(self, lines: Iterable[int]) -> list[list[int]]:
        """Return the runs of lines that show these, each as its file, first line and last line."""
        runs: list[list[int]] = []
        for line in sorted(set(lines) - {0}):
            index = bisect_right(self._files, line, key=lambda file: file.first) - 1
            file = self._files[index]
            reach = _SHORT_FILE if len(file.lines) <= _SHORT_FILE else _CONTEXT
            first, last = max(line - reach, file.first), min(line + reach, file.last)
            if runs and runs[-1][0] == index and first - runs[-1][2] <= _SHORT_GAP:
                runs[-1][2] = last
            else:
                runs.append([index, first, last])
        for index, first, last in runs:
            file = self._files[index]
            for line in range(first, last + 1):
                self._shown[line] = file.lines[line - file.first].decode("utf-8", "replace")
        return runs

    def files(self) -> list[tuple[str, int]]:
        """Return the path and the first line of each file that a position has been in."""
        return [(file.path, file.first) for file in self._files]

    def shown(self) -> dict[int, str]:
        """Return the text of each line in the runs so far."""
        return self._shown

    def _find(self, position: int) -> int:
        source = self._sources.file_at(position)
        if source is None:
            return 0
        file = self._by_source.get(source)
        if file is None:
            first = self._files[-1].last + 1 if self._files else 1
            file = self._by_source[source] = _File(source, first)
            self._files.append(file)
        return min(file.first + bisect_right(file.starts, position) - 1, file.last)
