"""The preload loop: up, hold, down, hold, and up again."""

from dataclasses import dataclass

import numpy as np

from evaluation.curves.curve import Curve, Point, first_crossing, value_at
from evaluation.curves.cycles import turning_points
from evaluation.curves.noise import DENSE
from evaluation.errors import Undetermined
from evaluation.measurement import Floats

NO_LOOP = "the test has no unloading loop"
_LEAST_RELIEF = 0.4
_LEAST_HEIGHT = 0.05
_BAND = 0.06
"""The share of the loop's upper load by which a hold may miss its level."""


@dataclass(frozen=True)
class Loop:
    """`top` and `bottom` are the indices of the extremes; `upper` and `lower` the loads that were held."""

    curve: Curve
    top: int
    bottom: int
    upper: float
    lower: float

    @property
    def band(self) -> float:
        return max(_BAND * self.upper, 6 * self.curve.load_noise)

    def hold_begins(self, level: float) -> Point:
        """On first loading."""
        return self._reach(0, self.top, level)

    def hold_ends(self, level: float) -> Point:
        return self._reach(self.bottom, self.top, level)

    def rest_begins(self, level: float) -> Point:
        return self._reach(self.top, self.bottom, level)

    def rest_ends(self, level: float) -> Point:
        return self._reach(
            int(np.ceil(self.curve.at_load(self.upper, self.bottom).position)), self.bottom, level
        )

    def _reach(self, start: int, extreme: int, level: float) -> Point:
        """Coming from `start`, where the load arrives at `level`.

        On a hold, noise crosses the level at any moment, so there the ramp is followed to its corner.
        """
        way, sign = (1 if extreme > start else -1), (1 if extreme == self.top else -1)
        path = sign * self.curve.load[start::way]
        target, noise, beyond = sign * level, self.curve.load_noise, path[abs(extreme - start)]
        near, far = (first_crossing(path, target - bands * self.band) for bands in (1, 2))
        if near is None or far is None or near > abs(extreme - start):
            raise Undetermined(f"the loop does not reach {level:.4g} kN")
        steps = first_crossing(path, target) if beyond >= target + 6 * noise - 1e-9 * self.upper else None
        position = start + way * (2 * near - far if steps is None else steps)
        return self.curve.at(float(np.clip(position, 0, len(self.curve.load) - 1)))


def find_loop(curve: Curve, near: float | None = None) -> Loop:
    """The first loop before the peak, or the one whose upper load is closest to `near`."""
    peak = int(np.argmax(curve.samples))
    load = curve.load[: peak + 1]
    least = _LEAST_HEIGHT * min(load[-1], near or np.inf)
    turns = turning_points(load, max(10 * curve.load_noise, _LEAST_RELIEF * least))
    turns = turns[1:] if turns and load[turns[0]] < load[0] else turns
    loops = []
    for top, bottom in zip(turns[::2], turns[1::2], strict=False):
        relieved = (
            load[bottom] <= (1 - _LEAST_RELIEF) * load[top] and least <= load[top] < load[bottom:].max()
        )
        if relieved and _slip_goes_back(curve, top, bottom):
            upper, lower = (_held(load, extreme, curve.load_noise) for extreme in (top, bottom))
            loops.append(Loop(curve, top, bottom, upper, lower))
    if not loops:
        raise Undetermined(NO_LOOP)
    return min(loops, key=lambda loop: abs(loop.upper - near)) if near else loops[0]


def _slip_goes_back(curve: Curve, top: int, bottom: int) -> bool:
    """At a crack or a jerk the load falls too, but at once, and the slip goes on."""
    high, low = curve.load[top], curve.load[bottom]
    first, last = (
        first_crossing(-curve.load, share * (high - low) - high, top) or top for share in (0.2, 0.8)
    )
    sudden = len(curve.load) >= DENSE and last - first <= 1
    moved = value_at(curve.slip, last) - value_at(curve.slip, first)
    margin = 4 * curve.slip_noise + 1e-9
    return moved < -margin or not (sudden or moved > margin)


def _held(load: Floats, extreme: int, noise: float) -> float:
    """The extreme itself lies beyond the level by the noise."""
    far = np.flatnonzero(np.abs(load - load[extreme]) > 6 * noise)
    start, stop = far[far < extreme][-1:].sum() + 1, far[far > extreme][:1].sum() or len(load)
    return float(np.median(load[min(start, extreme) : stop]))
