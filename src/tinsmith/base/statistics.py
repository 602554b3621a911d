"""Where the time went, and what each function became."""

from __future__ import annotations

from time import perf_counter
from typing import final


@final
class FunctionStatistics:
    def __init__(
        self, name: str, ir_instructions: int, machine_instructions: int, spills: int, frame: int
    ) -> None:
        self.name = name
        self.ir_instructions = ir_instructions
        self.machine_instructions = machine_instructions
        self.spills = spills
        self.frame_size = frame


@final
class Statistics:
    """Once `start_timing` is called, `seconds` has the time of each phase. Phases take turns."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.functions: list[FunctionStatistics] = []
        self.phase = "frontend"
        self._is_timing = False
        self._since = 0.0

    def start_timing(self) -> None:
        self._is_timing, self._since = True, perf_counter()

    def enter(self, phase: str) -> None:
        if self._is_timing:
            now = perf_counter()
            self.seconds[self.phase] = self.seconds.get(self.phase, 0.0) + now - self._since
            self._since = now
        self.phase = phase
