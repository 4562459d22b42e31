"""The line through the local maxima of a joint that slips in jerks."""

from dataclasses import replace
from math import inf

import numpy as np

from evaluation.curves.curve import Curve
from evaluation.curves.cycles import turning_points
from evaluation.curves.findings import Doubt

_LEAST_JERK = 0.002
"""As a share of the peak load."""


def upper_envelope(curve: Curve) -> Curve:
    """Straight from tip to tip, or the curve itself where that lies higher. Before the first tip it is the curve."""
    load, slip = curve.load[: curve.known], np.maximum.accumulate(curve.slip[: curve.known])
    if len(load) < 3:
        return curve
    turns = turning_points(load, max(7 * curve.load_noise, _LEAST_JERK * load.max()))
    tips = [turn for turn, after in zip(turns, [*turns[1:], -1], strict=False) if load[turn] > load[after]]
    if tips and load[-1] >= load[tips[-1]]:
        tips.append(len(load) - 1)
    if len(tips) < 2:
        return curve
    between = slice(tips[0], tips[-1])
    line = curve.load.copy()
    line[between] = np.maximum(load[between], np.interp(slip[between], slip[tips], load[tips]))
    doubts = list(curve.load_doubts)
    if slip[-1] - slip[tips[-1]] < 1.5 * np.median(np.diff(slip[tips])) and not curve.collapsed:
        doubts.append(
            Doubt(curve.rows[tips[-1]], inf, "the curve ends after this jerk, so the line has no next tip")
        )
    furthest = np.concatenate((slip, curve.slip[curve.known :]))
    return replace(
        curve,
        load=line,
        samples=np.maximum(curve.samples, np.where(line > curve.load, line, -inf)),
        slip=furthest,
        load_doubts=doubts,
    )
