"""Cycles and envelopes of a test with repeated or reversed loading."""

from dataclasses import replace
from itertools import pairwise
from math import pi
from typing import NamedTuple

import numpy as np

from evaluation.curves.curve import Curve
from evaluation.errors import Undetermined
from evaluation.measurement import Floats

REVERSAL = 0.005
"""The share of the slip's range by which it must go back to count as a turn."""
SAME_AMPLITUDE = 0.08


class Cycle(NamedTuple):
    """`start` and `end` are indices of the curve; loads and slips are those of the two turns."""

    step: int
    start: int
    end: int
    slip_positive: float
    load_positive: float
    slip_negative: float
    load_negative: float
    energy: float

    @property
    def damping(self) -> float | None:
        """ν_eq = E_d / (2π E_p) over both half cycles, with E_p = F v / 2 at each turn. EN 12512."""
        stored = (self.load_positive * self.slip_positive + self.load_negative * self.slip_negative) / 2
        return self.energy / (2 * pi * stored) if stored > 0 else None


def turning_points(values: Floats, reversal: float) -> list[int]:
    """Alternating extremes, each followed by a return of more than `reversal`."""
    changes = np.diff(values)
    moving = np.flatnonzero(changes)
    bends = moving[:-1][changes[moving[1:]] * changes[moving[:-1]] < 0] + 1
    turns: list[int] = []
    extreme, direction = 0, 0.0
    for index in [*bends.tolist(), len(values) - 1]:
        moved = values[index] - values[extreme]
        if moved * direction > 0:
            extreme = index
        elif abs(moved) > reversal:
            if direction:
                turns.append(extreme)
            extreme, direction = index, np.sign(moved)
    return turns


def _turns(curve: Curve, reversal: float) -> list[int]:
    if curve.known < 2:
        raise Undetermined(curve.lost)
    slip = curve.slip[: curve.known]
    return turning_points(slip, max(reversal * np.ptp(slip), 8 * curve.slip_noise))


def find_cycles(curve: Curve, reversal: float = REVERSAL, tolerance: float = SAME_AMPLITUDE) -> list[Cycle]:
    """A cycle is two turns, and ends where the slip next passes zero or turns again."""
    turns = _turns(curve, reversal)
    slip, load = curve.slip[: curve.known], curve.samples[: curve.known]
    work = np.concatenate(([0.0], np.cumsum(np.diff(slip) * (load[1:] + load[:-1]) / 2)))
    cycles: list[Cycle] = []
    start, work_before, amplitude, step = 0, 0.0, 0.0, 0
    for number in range(0, len(turns) - 1, 2):
        first, second = turns[number : number + 2]
        limit = turns[number + 2] if number + 2 < len(turns) else len(slip) - 1
        way = np.sign(slip[first] - slip[second])
        back = np.flatnonzero(way * slip[second : limit + 1] >= 0)
        if not len(back) and abs(slip[limit]) > 0.25 * abs(slip[second]):
            break  # the test ends within this cycle
        end = second + int(back[0]) if len(back) else limit
        work_after = work[end]
        if end > second and len(back):  # take back what lies beyond zero
            share = slip[end] / (slip[end] - slip[end - 1])
            work_after -= slip[end] * (load[end] - share * (load[end] - load[end - 1]) / 2)
        reach = abs(slip[first] - slip[second])
        if abs(reach - amplitude) > tolerance * amplitude:
            amplitude, step = reach, step + 1
        high, low = (first, second) if way > 0 else (second, first)
        there = float((way * load[start : first + 1]).max() * way)
        back_again = float((way * load[first : second + 1]).min() * way)
        loads = (there, back_again) if way > 0 else (back_again, there)
        energy = float(work_after - work_before)
        cycles.append(
            Cycle(step, start, end, float(slip[high]), loads[0], float(slip[low]), loads[1], energy)
        )
        start, work_before = end, work_after
    return cycles


def envelope(curve: Curve, reversal: float = REVERSAL, tolerance: float = SAME_AMPLITUDE) -> Curve:
    """The first-cycle envelope of the positive direction.

    It follows the first loading, then joins the highest load and the turn of each excursion that goes
    further than any before it. The peak is always on it.
    """
    bounds = [0, *_turns(curve, reversal), curve.known - 1]
    slip, load = curve.slip, curve.samples
    peak = int(np.argmax(load[: curve.known]))
    chosen: list[int] = []
    furthest = 0.0
    for start, end in pairwise(bounds):
        top = start + int(np.argmax(load[start : end + 1]))
        if slip[end] <= max(slip[start], 0) or (slip[end] <= furthest * (1 + tolerance) and top != peak):
            continue
        if not chosen:
            chosen = [0, *(i for i in range(start + 1, end + 1) if slip[i] > 0)]
        else:
            # Beyond the last turn the curve may first have to climb back to the envelope.
            ends = [top, end] if slip[top] > furthest or top == peak else [end]
            if end == bounds[-1] or load[end] < 0.9 * load[top]:
                ends = [i for i in range(top, end + 1) if slip[i] > furthest or i == peak]
            chosen += sorted(set(ends))
        furthest = max(furthest, float(slip[end]))
    if len(chosen) < 2:
        raise Undetermined("the specimen was not loaded in this direction")
    part = curve.part(np.array(chosen))
    return replace(part, load=part.samples, slip=np.maximum.accumulate(part.slip))
