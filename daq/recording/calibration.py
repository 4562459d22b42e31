"""From raw values to engineering units."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from daq.errors import DaqError
from daq.samples import Floats


@dataclass(frozen=True)
class Calibration:
    """value = factor × raw + offset, or the polyline through `points` of (raw, value).

    The end segments of a polyline continue outward, so noise around the first point is not clipped.
    """

    factor: float = 1.0
    offset: float = 0.0
    points: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        points = tuple(sorted((float(raw), float(value)) for raw, value in self.points))
        object.__setattr__(self, "points", points)
        if not self.factor or not np.isfinite([self.factor, self.offset, *np.ravel(points)]).all():
            raise DaqError("a calibration needs finite numbers and a factor other than 0")
        if len(points) == 1:
            raise DaqError("a calibration needs at least two points")
        slopes = {np.sign((b[0] - a[0]) * (b[1] - a[1])) for a, b in pairwise(points)}
        if len(slopes) > 1 or 0 in slopes:
            raise DaqError("the values of a calibration must rise or fall steadily with its raw values")

    def apply(self, raw: Floats) -> Floats:
        if not self.points:
            return raw * self.factor + self.offset
        return _polyline(raw, *np.transpose(self.points))

    def invert(self, value: Floats) -> Floats:
        if not self.points:
            return (value - self.offset) / self.factor
        return _polyline(value, *np.transpose(sorted((v, raw) for raw, v in self.points)))

    def scaled(self, by: float) -> "Calibration":
        """The same calibration in another unit."""
        if self.points:
            return Calibration(points=tuple((raw, value * by) for raw, value in self.points))
        return Calibration(self.factor * by, self.offset * by)

    def __str__(self) -> str:
        if self.points:
            return "; ".join(f"{raw:g} → {value:g}" for raw, value in self.points)
        return f"× {self.factor:g}" + (f" {self.offset:+g}" if self.offset else "")


def _polyline(at: Floats, x: Floats, y: Floats) -> Floats:
    segment = np.clip(np.searchsorted(x, at, side="right") - 1, 0, len(x) - 2)
    return y[segment] + (at - x[segment]) * (np.diff(y) / np.diff(x))[segment]
