"""Limits on channels: those of the rig file, and the ranges of the sensors."""

from collections.abc import Iterator

import numpy as np

from daq.recording.header import Header
from daq.samples import Event
from rigs.files.rig import Rig, Span
from rigs.running.live import Rows

_CALM_S = 1.0
"""An alarm ends only after this long within the limits, so that noise at a limit raises one alarm."""


class Alarms:
    def __init__(self, rig: Rig) -> None:
        self.active: dict[tuple[str, str], str] = {}
        self._rig = rig
        self._last_beyond: dict[tuple[str, str], float] = {}

    def check(self, rows: Rows, header: Header) -> Iterator[Event]:
        for channel in header.channels:
            if span := self._rig.alarms.get(channel.name):
                yield from self._watch(rows, channel.name, channel.unit, span, "its limit")
            if span := self._rig.ranges.get(channel.name):
                tared = span[0] - channel.tare, span[1] - channel.tare
                yield from self._watch(
                    rows, channel.name, channel.unit, tared, "the end of its sensor's range"
                )

    def _watch(self, rows: Rows, name: str, unit: str, span: Span, what: str) -> Iterator[Event]:
        values, key = rows.channels[name], (name, what)
        beyond = np.flatnonzero((values < span[0]) | (values > span[1]))
        if len(beyond):
            self._last_beyond[key] = rows.times[beyond[-1]]
            if key not in self.active:
                side, limit = ("below", span[0]) if values[beyond[0]] < span[0] else ("above", span[1])
                self.active[key] = f"{name} is {side} {what}, {limit:.4g} {unit}"
                yield Event(float(rows.times[beyond[0]]), "alarm", self.active[key])
        elif (
            key in self.active
            and np.isfinite(values[-1])
            and rows.times[-1] - self._last_beyond[key] >= _CALM_S
        ):
            del self.active[key]
            yield Event(float(rows.times[-1]), "alarm ended", f"{name} is back within {what}")
