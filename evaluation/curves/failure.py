"""Where a test ends: a collapse of the load that is no unloading."""

import numpy as np

from evaluation.curves.artefacts import runs
from evaluation.curves.noise import DENSE
from evaluation.measurement import Floats

COLLAPSE = 0.1
_SEATING = 0.25
_SUDDEN_SAMPLES = 3


def find_collapse(load: Floats, slip: Floats | None, noise: float) -> int | None:
    """The last sample of the fall to below a tenth of the load reached, unless the slip went back with it."""
    reached = np.maximum.accumulate(load)
    for start, stop in runs((load < COLLAPSE * reached) & (reached > 20 * noise)):
        recovers = stop < len(load)
        if recovers and (stop - start < 3 or reached[start] < _SEATING * reached[-1]):
            continue
        top = int(np.flatnonzero(load[:start] >= 0.7 * reached[start])[-1])
        sudden = start - top <= _SUDDEN_SAMPLES
        moved = 0.0 if slip is None else float(np.nan_to_num(slip[start] - slip[top]))
        margin = 0.0 if slip is None else 0.02 * abs(float(np.nan_to_num(slip[top])))
        if moved > margin or (sudden and moved >= -margin and len(load) >= DENSE):
            end = start
            while end + 1 < stop and 0 < load[end] > load[end + 1] + noise:
                end += 1
            return end
    return None
