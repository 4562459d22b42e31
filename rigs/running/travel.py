"""Where each sensor stands in its travel, and which way it has moved: to find a dead or reversed one."""

from math import inf
from typing import NamedTuple

import numpy as np

from rigs.running.bench import Bench
from rigs.running.live import Rows

_MOVED = 0.002
_MOVED_WITHOUT_RANGE = 0.02
_NEAR_END = 0.05


class ChannelState(NamedTuple):
    """`place` runs from 0 to 1 through the sensor's range; `swept` is the stretch of it visited since the tare."""

    value: float
    problem: str
    place: float | None
    swept: tuple[float, float] | None
    direction: int
    """Of its largest movement since the tare; 0 until it has moved."""

    @property
    def near_end(self) -> bool:
        return self.place is not None and not _NEAR_END < self.place < 1 - _NEAR_END


class Travel:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._swept: dict[str, tuple[float, float, float]] = {}
        """The first, least and greatest value."""

    def reset(self, names: list[str] | None = None) -> None:
        self._swept = {name: swept for name, swept in self._swept.items() if names and name not in names}

    def add(self, rows: Rows) -> None:
        for name, values in rows.channels.items():
            if len(known := values[np.isfinite(values)]):
                first, least, greatest = self._swept.get(name, (float(known[0]), inf, -inf))
                self._swept[name] = first, min(least, float(known.min())), max(greatest, float(known.max()))

    def states(self) -> dict[str, ChannelState]:
        live, states = self._bench.live, {}
        for channel in live.header.channels:
            value, status = live.values[channel.name], live.status[channel.name]
            first, least, greatest = self._swept.get(channel.name, (value,) * 3)
            place, swept, threshold = None, None, _MOVED_WITHOUT_RANGE
            if ends := self._bench.rig.ranges.get(channel.name):
                low, width = ends[0] - channel.tare, ends[1] - ends[0]
                threshold = _MOVED * width / 2
                place = None if status else (value - low) / width
                swept = ((least - low) / width, (greatest - low) / width) if least == least else None
            direction = (
                (1 if greatest - first >= first - least else -1) if greatest - least > threshold else 0
            )
            states[channel.name] = ChannelState(
                value, status.reason if status else "", place, swept, direction
            )
        return states
