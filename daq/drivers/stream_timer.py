"""Times and gaps for a stream of frames that carry neither a counter nor a time."""

from collections.abc import Sequence

import numpy as np

from daq.drivers.device_clock import DeviceClock
from daq.samples import Block, Reading, Status

_PATIENCE_S = 0.04
_LEAST_LOSS_S = 0.002
_SLOW_PERIOD_S = 0.1


class StreamTimer:
    """Frames that seem late wait a moment: either the rest catches up, or some before them were lost."""

    def __init__(self, rate_hz: float, width: int) -> None:
        self._clock = DeviceClock(rate_hz)
        self._width = width
        self._next = 0
        self._waiting: list[Sequence[Reading]] = []
        self._lateness: list[tuple[float, float]] = []

    def add(self, rows: list[Sequence[Reading]], before: float, after: float) -> Block | None:
        """`rows` were fetched between the times `before` and `after`. Returns what can be stamped now."""
        self._waiting += rows
        if not self._waiting:
            return None
        period, newest = self._clock.period, self._next + len(self._waiting) - 1
        if rows:
            late = before - self._clock.time(newest)
            if late < max(0.9 * period, _LEAST_LOSS_S):
                self._clock.observe(newest, after)
                return self._release(0)
            if self._lateness and late < self._lateness[0][1] - max(period / 2, _LEAST_LOSS_S):
                self._lateness.clear()  # a backlog is still being worked off
            self._lateness.append((after, late))
        if after - self._lateness[0][0] < _PATIENCE_S or (
            len(self._lateness) < 2 and period < _SLOW_PERIOD_S
        ):
            return None
        return self._release(int(min(late for _, late in self._lateness) / period + 0.25))

    def _release(self, lost: int) -> Block:
        rows, self._waiting, self._lateness = self._waiting, [], []
        # Where a frame was damaged, its neighbours were most likely lost with it.
        place = next((i for i, row in enumerate(rows) if row[0] is Status.BAD_REPLY), 0)
        rows[place:place] = [[Status.TIMEOUT] * self._width] * lost
        times = self._clock.times(self._next, len(rows))
        self._next += len(rows)
        return Block.of_rows(np.asarray(times), rows)
