"""A whole test in a fixed amount of memory, for drawing any channel against any other."""

from collections.abc import Sequence

import numpy as np

from daq.samples import Floats
from rigs.running.live import Rows

TIME = "time"
_MOST_VALUES = 4_000_000
_MOST_BUCKETS, _FEWEST_BUCKETS = 1024, 64


class History:
    """Consecutive rows share a bucket, which keeps the whole rows at which each channel is least and greatest.

    Buckets follow time, so no peak of a looped curve is hidden. When all are full, neighbours are merged.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self._columns = {name: i for i, name in enumerate([TIME, *names])}
        width = len(self._columns)
        room = max(min(_MOST_VALUES // (4 * width**2) * 2, _MOST_BUCKETS), _FEWEST_BUCKETS)
        self._rows = np.empty((room, 2, width, width))
        """By bucket, least or greatest, the channel that is so, and column."""
        self._gaps = np.empty((room, width), bool)
        self._size = 1
        self._count = 0

    def add(self, rows: Rows) -> None:
        table = np.column_stack([rows.times, *(rows.channels[name] for name in list(self._columns)[1:])])
        while len(table):
            if self._count == len(self._rows) * self._size:
                self._halve()
            bucket, filled = divmod(self._count, self._size)
            whole = 0 if filled else min(len(table) // self._size, len(self._rows) - bucket)
            taken = whole * self._size or min(self._size - filled, len(table))
            extremes, gaps = _summarised(table[:taken].reshape(whole or 1, -1, table.shape[1]))
            if filled:
                extremes, gaps = _merged(self._rows[bucket : bucket + 1], extremes), gaps | self._gaps[bucket]
            self._rows[bucket : bucket + len(gaps)], self._gaps[bucket : bucket + len(gaps)] = extremes, gaps
            self._count += taken
            table = table[taken:]

    def has(self, names: Sequence[str]) -> bool:
        return all(name in self._columns for name in names)

    def curve(self, x: str, y: str) -> tuple[Floats, Floats]:
        """In order of time, with NaN after a bucket in which either channel has a gap."""
        used, pair = -(-self._count // self._size), [self._columns[x], self._columns[y]]
        picked = self._rows[np.ix_(range(used), (0, 1), pair, (0, *pair))].reshape(used, 4, 3)
        ordered = np.take_along_axis(picked, np.argsort(picked[:, :, :1], axis=1), axis=1)
        gaps = self._gaps[:used, pair[0]] | self._gaps[:used, pair[1]]
        breaks = np.where(gaps[:, None, None], np.nan, ordered[:, -1:])
        points: Floats = np.concatenate((ordered, breaks), axis=1).reshape(-1, 3)
        points = points[np.diff(points[:, 0], prepend=np.nan) != 0]
        return points[:, 1], points[:, 2]

    def _halve(self) -> None:
        half = len(self._rows) // 2
        self._rows[:half] = _merged(self._rows[::2], self._rows[1::2])
        self._gaps[:half] = self._gaps[::2] | self._gaps[1::2]
        self._size *= 2


def _summarised(runs: Floats) -> tuple[Floats, np.ndarray]:
    missing = np.isnan(runs)
    picks = np.where(missing, np.inf, runs).argmin(axis=1), np.where(missing, -np.inf, runs).argmax(axis=1)
    return runs[np.arange(len(runs))[:, None, None], np.stack(picks, axis=1)], missing.max(axis=1)


def _merged(first: Floats, second: Floats) -> Floats:
    old, new = (np.diagonal(rows, axis1=2, axis2=3) * [[-1], [1]] for rows in (first, second))
    return np.where(((new > old) | np.isnan(old))[..., None], second, first)
