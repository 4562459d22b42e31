"""How noisy a channel is, and smoothing that leaves clean data and jumps as they are."""

import numpy as np
from numpy.typing import NDArray

from evaluation.measurement import Floats

DENSE = 50
"""With fewer samples, a curve is taken to be a list of exact corner points."""

_MEDIAN_SECOND_DIFFERENCE = 0.6745 * 6**0.5  # of white noise with unit standard deviation
_HALF_WIDTHS = (2, 4, 8, 16, 32, 64, 128, 256)
_NEGLIGIBLE = 1e-4
_JUMP_NOISES = 8


def resolution(values: Floats) -> float:
    """The step of a quantised channel; 0 where readings hardly ever repeat."""
    steps = np.abs(values[1:] - values[:-1])
    moving = steps[steps > 0]
    if len(values) < DENSE or not 0 < len(moving) < 0.95 * len(steps):
        return 0.0
    step = float(moving.min())
    # Ramps and holds of a clean curve repeat readings too, but do not flicker up and down.
    rising = (values[1:] > values[:-1])[steps > 0]
    return step if np.count_nonzero(rising[1:] != rising[:-1]) > 0.1 * len(moving) > 0.5 else 0.0


def noise_level(values: Floats) -> float:
    """The standard deviation of the noise, from second differences, which a straight line does not have."""
    if len(values) < DENSE:
        return 0.0
    bends = values[2:] - 2 * values[1:-1] + values[:-2]
    sizes = np.abs(bends[:: len(bends) // 1024 + 1])
    level = float(np.partition(sizes, len(sizes) // 2)[len(sizes) // 2]) / _MEDIAN_SECOND_DIFFERENCE
    span = values.max() - values.min()
    if level > 0.005 * span:
        # White noise changes its bend 73 times in 100; a zigzag of corner points always does.
        turns = np.count_nonzero(bends[1:] * bends[:-1] < 0) / len(bends)
        level = level if 0.45 < turns < 0.9 else 0.0
    return max(level if level > 1e-12 * span else 0.0, resolution(values) / 12**0.5)


def smooth(values: Floats, noise: float) -> tuple[Floats, float]:
    """Local straight-line fits over as many samples as predict best. Returns them and the noise left."""
    count = len(values)
    if noise <= _NEGLIGIBLE * (values.max() - values.min()):
        return values, noise
    centred = values - values[0]
    sums = np.concatenate(([0.0], np.cumsum(centred)))
    jumps = np.abs(centred[1:] - centred[:-1]) > _JUMP_NOISES * noise
    piece = np.concatenate(([0], np.cumsum(jumps)))
    half = _best_half_width(centred, sums, piece, noise)
    if not half:
        return values, noise
    index = np.arange(count)
    edges = np.concatenate(([0], np.flatnonzero(jumps) + 1, [count]))
    first = np.maximum(index - half, edges[piece])
    stop = np.minimum(index + half + 1, edges[piece + 1])
    size = stop - first
    total = sums[stop] - sums[first]
    fitted = total / size
    middle = (first + stop - 1) / 2
    lopsided = np.flatnonzero(middle != index)
    moments = np.concatenate(([0.0], np.cumsum(centred * index)))
    first, stop, size, middle = first[lopsided], stop[lopsided], size[lopsided], middle[lopsided]
    slope = (moments[stop] - moments[first] - middle * total[lopsided]) / (size * (size**2 - 1) / 12)
    fitted[lopsided] += slope * (lopsided - middle)
    return fitted + values[0], noise / (2 * half + 1) ** 0.5


def _best_half_width(values: Floats, sums: Floats, piece: NDArray[np.int_], noise: float) -> int:
    """Leave-one-out cross-validation. An error of twice the variance is no better than the raw samples."""
    best, least = 0, 2 * noise**2
    for half in _HALF_WIDTHS:
        if half > len(values) / 20:
            break
        inner = values[half:-half]
        errors = (sums[2 * half + 1 :] - sums[: -2 * half - 1] - inner) / (2 * half) - inner
        if piece[-1]:
            errors = errors[piece[2 * half :] == piece[: -2 * half]]
        if len(errors) < len(values) / 4 or (error := float(errors @ errors) / len(errors)) > 1.2 * least:
            break
        if error < least:
            best, least = half, error
    return best
