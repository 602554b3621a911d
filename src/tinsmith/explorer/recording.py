"""Watches a module being compiled, and keeps what the page shows of each function."""

from __future__ import annotations

from typing import Final, final

from tinsmith.base.sources import Sources
from tinsmith.explorer import listings
from tinsmith.explorer.excerpts import Excerpts
from tinsmith.explorer.listings import MAX_ROWS, Listing, Row
from tinsmith.explorer.texts import Texts, visible
from tinsmith.ir.function import Function, Value

MAX_FUNCTIONS: Final = 2000
MAX_STORED_ROWS: Final = 500_000  # past these, only each function's last change is stored

Record = dict[str, object]


@final
class _History:
    """The latest change is held back, since only the next one shows that it is not the last."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.stages: list[Record] = []
        self.assembly: Record | None = None
        self.lines: set[int] = set()
        self.value_names: dict[Value, str] = {}
        self.fingerprint: list[object] = []
        self.latest: Listing | None = None
        self.latest_stage: Record = {}


@final
class Recorder:
    """`observe` and `take_assembly` are the `observer` and the `listing` of the options."""

    def __init__(self, names: list[str], sources: Sources, address_spaces: dict[str, int]) -> None:
        self._address_spaces = address_spaces
        self._texts = Texts()
        self._excerpts = Excerpts(sources)
        self._stored_rows = 0
        self._function_count = len(names)
        self._histories = {name: _History(name) for name in names[:MAX_FUNCTIONS]}

    def observe(self, pass_name: str, function: Function) -> None:
        history = self._histories.get(function.symbol.name)
        if history is None:
            return
        stage: Record = {"name": pass_name}
        history.stages.append(stage)
        previous, history.fingerprint = history.fingerprint, listings.fingerprint(function)
        if previous == history.fingerprint:
            return
        listing = listings.list_ir(function, self._address_spaces, history.value_names)
        if history.latest is not None:
            if _texts_of(listing) == _texts_of(history.latest):
                return
            if self._stored_rows < MAX_STORED_ROWS or history.latest_stage is history.stages[0]:
                self._store_latest(history)
        stage["size"] = listing.size
        history.latest, history.latest_stage = listing, stage

    def take_assembly(self, name: str, lines: list[Row]) -> None:
        history = self._histories.get(name)
        if history is not None:
            history.assembly = self._stored(history, listings.list_assembly(lines))

    def finish(self) -> Record:
        """Return the page's data. A stage that changed something has a size, and may have code."""
        functions = []
        for history in self._histories.values():
            self._store_latest(history)
            functions.append(
                {
                    "name": visible(history.name),
                    "source": self._excerpts.around(history.lines),
                    "stages": history.stages,
                    "assembly": history.assembly,
                }
            )
        return {
            "functions": functions,
            "functionCount": self._function_count,
            "files": [(visible(path), first) for path, first in self._excerpts.files()],
            "source": {line: visible(text) for line, text in self._excerpts.shown().items()},
            "texts": self._texts.in_order(),
        }

    def _store_latest(self, history: _History) -> None:
        assert history.latest is not None
        history.latest_stage["code"] = self._stored(history, history.latest)

    def _stored(self, history: _History, listing: Listing) -> Record:
        rows = listing.rows[:MAX_ROWS]
        lines = [self._excerpts.line_at(position) for _, position in rows]
        history.lines.update(lines)
        self._stored_rows += len(rows)
        return {
            "texts": [self._texts.number(text) for text, _ in rows],
            "lines": lines,
            "omitted": len(listing.rows) - len(rows),
            "size": listing.size,
            "graph": listing.graph,
        }


def _texts_of(listing: Listing) -> list[str]:
    return [text for text, _ in listing.rows]
