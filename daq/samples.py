"""What flows from the instruments to the file: blocks of samples, and events."""

from collections.abc import Sequence
from enum import IntEnum
from math import isfinite, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Codes = NDArray[np.uint8]


class Status(IntEnum):
    """Why a sample is missing. The numbers are part of the file format."""

    OK = 0
    TIMEOUT = 1
    BAD_REPLY = 2
    DISCONNECTED = 3
    OVERLOAD = 4
    SENSOR_BREAK = 5
    NOT_SAMPLED = 6
    NO_VALUE = 7
    DISK_FULL = 8

    @property
    def reason(self) -> str:
        return self.name.lower().replace("_", " ")


Reading = float | Status
"""A raw value, or the reason why there is none."""


class Block(NamedTuple):
    """Raw samples of one instrument, a row per time. A value is NaN exactly where its status is not OK."""

    times: Floats
    values: Floats
    status: Codes

    @classmethod
    def of(cls, time: float, readings: Sequence[Reading]) -> "Block":
        if Status in map(type, readings) or not isfinite(sum(readings)):
            return cls.of_rows(np.array([time]), [readings])
        row = np.array([[time, *readings]], np.float64)
        return cls(row[0, :1], row[:, 1:], np.zeros((1, len(readings)), np.uint8))

    @classmethod
    def of_rows(cls, times: Floats, rows: Sequence[Sequence[Reading]]) -> "Block":
        codes = [
            [r if type(r) is Status else 0 if isfinite(r) else Status.NO_VALUE for r in row] for row in rows
        ]
        values, status = np.array(rows, np.float64), np.array(codes, np.uint8)
        values[status != 0] = nan
        return cls(times, values, status)

    @classmethod
    def missing(cls, times: Floats, width: int, status: Status) -> "Block":
        shape = (len(times), width)
        return cls(times, np.full(shape, nan), np.full(shape, status, np.uint8))

    @classmethod
    def join(cls, blocks: Sequence["Block"]) -> "Block":
        if len(blocks) == 1:
            return blocks[0]
        return cls(*(np.concatenate(part) for part in zip(*blocks, strict=True)))

    def rows(self, which: slice | NDArray[np.bool_]) -> "Block":
        return Block(self.times[which], self.values[which], self.status[which])


class Event(NamedTuple):
    time: float
    kind: str
    text: str
