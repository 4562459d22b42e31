"""Whether two groups differ."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

from scipy import special

from evaluation.errors import Undetermined
from evaluation.statistics.characteristic import mean_and_sd, need

SIGNIFICANCE = 0.05


class Difference(NamedTuple):
    difference: float
    t: float
    degrees_of_freedom: float
    p: float


def welch_test(first: Sequence[float], second: Sequence[float]) -> Difference:
    """The two-sided t-test of the second mean less the first, without assuming equal scatter."""
    need(min(len(first), len(second)), 3)
    (mean_1, sd_1), (mean_2, sd_2) = mean_and_sd(first), mean_and_sd(second)
    share_1, share_2 = sd_1**2 / len(first), sd_2**2 / len(second)
    if share_1 + share_2 == 0:
        raise Undetermined("neither group has any scatter")
    t = (mean_2 - mean_1) / sqrt(share_1 + share_2)
    freedom = (share_1 + share_2) ** 2 / (share_1**2 / (len(first) - 1) + share_2**2 / (len(second) - 1))
    return Difference(mean_2 - mean_1, t, freedom, 2 * float(special.stdtr(freedom, -abs(t))))
