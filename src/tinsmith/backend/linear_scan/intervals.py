"""A stretch of a lifetime that stays in one place, and the questions that the scan asks of it."""

from __future__ import annotations

from typing import final

from tinsmith.backend.linear_scan.lifetimes import NEVER, Lifetime
from tinsmith.base.sources import count_up_to


@final
class Interval:
    def __init__(self, lifetime: Lifetime, start: int) -> None:
        self.lifetime = lifetime
        self.start = start
        self.end = lifetime.ranges[-1] if lifetime.ranges else 0
        self.is_carried = False  # it starts a block that is entered with it in a register
        self._cursor = count_up_to(lifetime.ranges, start) & ~1

    def meets(self, other: Interval, limit: int) -> int:
        """Return the first position at which both are live, or NEVER if none is before `limit`.

        `other` is the one being allocated, whose start never goes back from call to call.
        """
        ours, theirs, start = self.lifetime.ranges, other.lifetime.ranges, other.start
        limit = min(limit, self.end)
        if limit <= start:
            return NEVER
        i, j = self._cursor, other._cursor
        while ours[i + 1] <= start:
            i += 2
        self._cursor = i
        while i < len(ours) and j < len(theirs):
            at = max(max(ours[i], theirs[j]), start)
            if at >= limit:
                break
            if ours[i + 1] <= at:
                i += 2
            elif theirs[j + 1] <= at:
                j += 2
            else:
                return at
        return NEVER


def is_live(lifetime: Lifetime, at: int) -> bool:
    return count_up_to(lifetime.ranges, at) & 1 == 1


def next_live(lifetime: Lifetime, at: int) -> int:
    """Return the first position from `at` on at which it is live, or NEVER."""
    count = count_up_to(lifetime.ranges, at)
    if count & 1:
        return at
    return lifetime.ranges[count] if count < len(lifetime.ranges) else NEVER


def next_use(lifetime: Lifetime, at: int) -> int:
    count = count_up_to(lifetime.uses, at - 1)
    return lifetime.uses[count] if count < len(lifetime.uses) else NEVER


def previous_use(lifetime: Lifetime, at: int) -> int:
    """Return the last use before `at`, or -1."""
    count = count_up_to(lifetime.uses, at - 1)
    return lifetime.uses[count - 1] if count else -1


def place_at(lifetime: Lifetime, at: int) -> int:
    if len(lifetime.places) == 1:
        return lifetime.places[0]
    return lifetime.places[count_up_to(lifetime.starts, at) - 1]
