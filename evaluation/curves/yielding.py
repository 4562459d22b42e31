"""Ultimate slip and yield points. Each yield point is (slip in mm, load in kN)."""

from math import sqrt

import numpy as np

from evaluation.curves.curve import Curve, Line, Point, first_crossing
from evaluation.errors import Undetermined

ULTIMATE_SHARE = 0.8
_EEEP_FALLBACK = 0.85


def ultimate_point(curve: Curve, peak: Point, slip_limit: float | None) -> tuple[Point, str]:
    """The first of failure, a fall to 80 % of the peak, and `slip_limit`; and which it was. EN 12512."""
    if point := curve.fall_to(ULTIMATE_SHARE * peak.load, peak.position):
        case = "the load fell to 80 % of the peak"
    elif curve.known < len(curve.slip):
        point, case = curve.at(len(curve.slip) - 1), ""
    else:
        point, case = curve.at(int(np.argmax(curve.slip))), "the curve ends before the load falls to 80 %"
    if (
        slip_limit is not None
        and (position := first_crossing(curve.slip, slip_limit))
        and position < point.position
    ):
        return curve.at_slip(slip_limit), "the slip limit governs"
    return point, case


def touching_line(curve: Curve, slope: float, peak: Point) -> Line:
    """The line of that slope which touches the curve from above, before the peak."""
    stop = int(peak.position) + 1
    if curve.known < stop:
        raise Undetermined(curve.lost)
    intercepts = curve.load[:stop] - slope * curve.slip[:stop]
    index = int(np.argmax(intercepts))
    return Line(slope, float(intercepts[index]), (curve.at(index),))


def intersection(first: Line, second: Line) -> tuple[float, float]:
    if first.slope <= 1.02 * second.slope:
        raise Undetermined("the curve does not bend before its peak, so it has no yield point")
    slip = (second.intercept - first.intercept) / (first.slope - second.slope)
    return slip, first.load_at(slip)


def offset_point(curve: Curve, line: Line, offset: float, start: float) -> Point | None:
    """Where the curve first meets `line` shifted by `offset` along the slip axis, after `start`."""
    position = first_crossing(curve.slip - (curve.load - line.intercept) / line.slope, offset, int(start))
    return None if position is None else curve.at(position)


def equal_energy(
    stiffness: float, ultimate_slip: float, energy: float, peak_load: float
) -> tuple[float, float]:
    """P_y = K (Δ_u − √(Δ_u² − 2A/K)), or 0.85 P_peak if the root is imaginary. ASTM E2126."""
    square = ultimate_slip**2 - 2 * energy / stiffness
    if square > -1e-9 * ultimate_slip**2:
        load = stiffness * (ultimate_slip - sqrt(max(square, 0.0)))
    else:
        load = _EEEP_FALLBACK * peak_load
    return load / stiffness, load
