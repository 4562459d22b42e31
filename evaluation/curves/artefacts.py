"""Samples that are no measurement: spikes, and rubbish from a sensor that has come loose."""

import numpy as np
from numpy.typing import NDArray

from evaluation.measurement import Floats

_FEWEST_SAMPLES = 12
_ORDERLY_SAMPLES = 20


def runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Start and stop of each stretch of True."""
    if not mask.any():
        return []
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def usual_step(steps: Floats, index: int) -> float:
    """The median size of the steps around sample `index`, without the two that touch it."""
    around = sorted(
        [*steps[max(index - 4, 0) : max(index - 1, 0)].tolist(), *steps[index + 1 : index + 4].tolist()]
    )
    return around[len(around) // 2] if around else np.inf


def find_spikes(values: Floats, noise: float) -> list[int]:
    """Single samples far off both neighbours, to the same side.

    The last sample before a brittle failure is near its predecessor, so it is none.
    """
    if len(values) < _FEWEST_SAMPLES:
        return []
    changes = values[1:] - values[:-1]
    steps = np.abs(changes)
    if steps.max() <= 8 * noise:
        return []
    low, high = np.sort(values[:: len(values) // 256 + 1])[[2, -3]]
    floor = max(8 * noise, 0.005 * (high - low))
    height = np.where(changes[1:] * changes[:-1] < 0, np.minimum(steps[1:], steps[:-1]), 0)
    spikes = [
        i + 1 for i in np.flatnonzero(height > floor).tolist() if height[i] > 5 * usual_step(steps, i + 1)
    ]
    # A dip that does not come back to its level is a crack.
    spikes = [
        i
        for i in spikes
        if abs(values[i]) > abs(values[i - 1]) or abs(values[i + 1] - values[i - 1]) < 0.6 * height[i - 1]
    ]
    # At either end there is one neighbour; a fall toward zero there is a failure or the start of loading.
    for end, step, neighbour in ((0, steps[0], 1), (len(values) - 1, steps[-1], len(values) - 2)):
        outside = not low <= values[end] <= high and abs(values[end]) > abs(values[neighbour])
        if outside and step > max(10 * floor, 20 * usual_step(steps, end)) and neighbour not in spikes:
            spikes.append(end)
    return sorted(spikes)


def find_rubbish(values: Floats, noise: float, may_leap: bool = False) -> int | None:
    """The first sample from which an orderly channel jumps about, or sticks at an impossible value."""
    steps = np.abs(values[1:] - values[:-1])
    if len(steps) <= _ORDERLY_SAMPLES:
        return None
    span = (np.maximum.accumulate(values) - np.minimum.accumulate(values))[:-1]
    jumps = steps > 0.1 * span
    for i in (np.flatnonzero(jumps[_ORDERLY_SAMPLES:]) + _ORDERLY_SAMPLES).tolist():
        before = slice(i - _ORDERLY_SAMPLES, i)
        if np.count_nonzero(jumps[before]) > 2 or span[i] <= 0:
            continue
        moved = steps[:i][steps[:i] > 0]
        if len(moved) < 10 or span[i] < 15 * np.median(moved[-200:]):
            continue  # so far it has been at rest
        ahead = np.diff(values[i : i + 9])
        wild = ahead[np.abs(ahead) > max(0.1 * span[i], 10 * np.median(steps[before]))]
        if len(wild) >= 5 and np.count_nonzero(wild[1:] * wild[:-1] < 0) >= 2:
            if values[i:].std() > max(2 * np.diff(values[i:]).std(), span[i]):
                return None  # the test proper begins here, with cycles of only a few samples
            return i + 1
        if may_leap:
            continue
        rest = np.abs(values[i + 1 :] - values[i])
        if steps[i] > max(1.5 * span[i], 0.5 * rest.max(), 12 * noise) and np.median(rest[:7]) > span[i]:
            return i + 1
    return None
