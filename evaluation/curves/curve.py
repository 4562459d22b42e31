"""A load–slip curve, and points read from it. Nothing is extrapolated."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evaluation.curves.findings import Doubt
from evaluation.curves.load import Load
from evaluation.curves.noise import DENSE
from evaluation.curves.transducer import Movement
from evaluation.errors import Undetermined
from evaluation.measurement import Floats

_ROUNDING = 1e-9
_UNCERTAIN = 0.05


class Point(NamedTuple):
    """`position` is a fractional index into the curve, `row` one into the measurement."""

    load: float
    position: float
    row: float
    known_slip: float
    lost: str = ""
    doubts: tuple[str, ...] = ()

    @property
    def slip(self) -> float:
        if isnan(self.known_slip):
            raise Undetermined(self.lost)
        return self.known_slip

    @property
    def xy(self) -> tuple[float, float]:
        return self.slip, self.load


class Line(NamedTuple):
    """load = slope × slip + intercept."""

    slope: float
    intercept: float
    points: tuple[Point, ...] = ()

    def load_at(self, slip: float) -> float:
        return self.slope * slip + self.intercept

    def slip_at(self, load: float) -> float:
        return (load - self.intercept) / self.slope

    def between(self, low: float, high: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """Its ends at two loads, for drawing."""
        return (self.slip_at(low), low), (self.slip_at(high), high)


def first_crossing(values: Floats, level: float, start: int = 0) -> float | None:
    """The fractional index at which `values` first reach `level` from below."""
    reached = values[start:] >= level - _ROUNDING * abs(level)
    if not reached.any():
        return None
    index = start + int(reached.argmax())
    if index == start:
        return float(start)
    return index - max(float((values[index] - level) / (values[index] - values[index - 1])), 0.0)


def value_at(values: Floats, position: float) -> float:
    index = int(position)
    share = position - index
    return float(values[index] + share * (values[index + 1] - values[index]) if share else values[index])


@dataclass(frozen=True)
class Curve:
    """`load` and `slip` are smoothed as far as their noise calls for; `samples` is the load as measured."""

    load: Floats
    slip: Floats
    samples: Floats
    rows: Floats
    load_noise: float = 0.0
    slip_noise: float = 0.0
    lost: str = ""
    collapsed: bool = False
    load_doubts: list[Doubt] = field(default_factory=list)
    slip_doubts: list[Doubt] = field(default_factory=list)
    peak_doubts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, load: Load, slip: Movement) -> "Curve":
        smoothed, noise = load.smoothed
        return cls(
            smoothed, slip.values, load.values, load.rows.astype(float), noise, slip.noise,
            slip.lost, load.collapsed, load.doubts, slip.doubts, load.peak_doubts,
        )  # fmt: skip

    @cached_property
    def known(self) -> int:
        """How many points, from the start, have a slip."""
        return int(np.count_nonzero(self.slip == self.slip))

    def part(self, which: slice | NDArray[np.intp]) -> "Curve":
        arrays = {name: getattr(self, name)[which] for name in ("load", "slip", "samples", "rows")}
        return replace(self, **arrays)

    def shifted(self, by: float) -> "Curve":
        return replace(self, slip=self.slip + by)

    def mirrored(self) -> "Curve":
        return replace(self, load=-self.load, slip=-self.slip, samples=-self.samples, peak_doubts=[])

    def at(self, position: float) -> Point:
        row = value_at(self.rows, position)
        doubts = tuple(d.text for d in (*self.load_doubts, *self.slip_doubts) if d.after < row < d.before)
        return Point(
            value_at(self.load, position), position, row, value_at(self.slip, position), self.lost, doubts
        )

    def peak(self, until: float | None = None) -> Point:
        """The highest sample. Its doubts are those of its slip; those of its load are `peak_doubts`."""
        index = int(np.argmax(self.samples[: None if until is None else int(until) + 1]))
        return self.before_break(index)._replace(load=float(self.samples[index]))

    def before_break(self, position: float) -> Point:
        """The point at `position`, with the slip of the sample before if it has caught part of the break.

        A transducer on another instrument is interpolated to the load's time, so its jump can come a row early.
        """
        point, index = self.at(position), int(position)
        if position != index or len(self.slip) < DENSE or not 6 <= index < len(self.slip) - 1:
            return point
        usual = abs(self.slip[index - 1] - self.slip[index - 6]) / 5
        jumped = not abs(self.slip[index] - self.slip[index - 1]) <= 5 * usual + 8 * self.slip_noise
        if jumped and self.samples[index + 1] < 0.8 * self.samples[index] and index <= self.known:
            return point._replace(known_slip=float(self.slip[index - 1]))
        return point

    def at_load(self, level: float, start: float = 0) -> Point:
        """Where the load first reaches `level`; an unloading loop before it changes nothing."""
        position = first_crossing(self.load, level, int(start))
        if position is None and self.samples[int(start) :].max() >= level:
            position = first_crossing(self.samples, level, int(start))  # smoothing has rounded the peak off
        if position is None:
            raise Undetermined(f"the load never reaches {level:.4g} kN")
        if position == int(start) and self.load[int(start)] > level + 3 * self.load_noise + _ROUNDING:
            raise Undetermined(f"the curve starts above {level:.4g} kN")
        return self.at(position)._replace(load=level)

    def at_slip(self, level: float) -> Point:
        position = first_crossing(self.slip, level)
        if position is None:
            raise Undetermined(self.lost or f"the slip never reaches {level:.4g} mm")
        if position == 0 and self.slip[0] > level + _ROUNDING:
            raise Undetermined(f"the curve starts beyond {level:.4g} mm")
        if self.collapsed and self.is_leap(position) and self.load[int(position) + 1] < 0.2 * self.load.max():
            raise Undetermined(f"the specimen failed before {level:.4g} mm")
        return self.at(position)._replace(known_slip=level)

    def fall_to(self, level: float, start: float) -> Point | None:
        """Where the load first falls to `level` after `start` with the slip at its furthest, so not by unloading."""
        furthest = np.fmax.accumulate(self.slip)
        going_on = ~(self.slip < furthest - 5 * self.slip_noise - _ROUNDING)
        position = first_crossing(np.where(going_on, -self.load, -self.load.max()), -level, int(start))
        if position is None:
            return None
        if not going_on[int(position)]:
            return self.at(np.ceil(position))
        if self.is_leap(position) or self.known == int(position) + 1:
            return self.at(int(position))  # a sudden failure ends at its last sample
        return self.at(position)._replace(load=level)

    def is_leap(self, position: float) -> bool:
        """Whether `position` lies in a step of the slip far longer than those before it."""
        index = int(position)
        if position == index or len(self.slip) < DENSE or index < 5:
            return False
        usual = abs(self.slip[index] - self.slip[index - 5]) / 5
        alone = index + 2 >= self.known or abs(self.slip[index + 2] - self.slip[index + 1]) < 0.5 * abs(
            self.slip[index + 1] - self.slip[index]
        )
        return bool(alone and abs(self.slip[index + 1] - self.slip[index]) > 5 * usual + 8 * self.slip_noise)

    def secant(self, low: float, high: float) -> Line:
        """The line through the points at two loads."""
        first, second = self.at_load(low), self.at_load(high)
        run = second.slip - first.slip
        scatter = 2**0.5 * self.slip_noise
        if run <= 2 * scatter:
            raise Undetermined(f"the slip does not grow measurably between {low:.4g} and {high:.4g} kN")
        if scatter > _UNCERTAIN * run:
            second = second._replace(doubts=(*second.doubts, uncertain(scatter / run)))
        slope = (high - low) / run
        return Line(slope, low - slope * first.slip, (first, second))

    def work(self, until: float | None = None) -> float:
        """The integral of load over slip along the path, in kN·mm."""
        end = self.at(len(self.load) - 1 if until is None else until)
        stop = int(end.position) + 1
        return float(
            np.trapezoid(
                np.append(self.samples[:stop], value_at(self.samples, end.position)),
                np.append(self.slip[:stop], end.slip),
            )
        )


def uncertain(share: float) -> str:
    return f"noise makes this value uncertain by about {100 * share:.0f} %"
