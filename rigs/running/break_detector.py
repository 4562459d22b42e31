"""Tells a broken specimen from an unloading loop and a first crack, while the test runs."""

from collections import deque
from math import isnan, nan
from statistics import median

from rigs.files.rig_keys import StopKeys

_HIGH = 0.7
_SUDDEN_S = 0.5
_SUDDEN_SAMPLES = 3


class BreakDetector:
    """A break is a load that stays low although the slip has not gone back.

    `least_peak` is the load below which nothing counts as a test yet.
    """

    def __init__(self, rule: StopKeys, least_peak: float) -> None:
        self.peak = 0.0
        self._rule = rule
        self._least_peak = rule.min_load or least_peak
        self._loads: deque[float] = deque(maxlen=3)
        self._slips: deque[float] = deque(maxlen=3)
        self._high_time, self._high_slip, self._since_high = 0.0, nan, 0
        self._low_since: float | None = None
        self._sudden = False

    def feed(self, time: float, load: float, slip: float) -> bool:
        """Whether the specimen has been broken for long enough."""
        if isnan(load):
            return False
        # The middle one of three samples, so that a spike sets no peak.
        self._loads.append(abs(load))
        self._slips.append(abs(slip))
        if len(self._loads) < 3:
            return False
        load = median(self._loads)
        slip = nan if any(map(isnan, self._slips)) else median(self._slips)
        self.peak = max(self.peak, load)
        self._since_high += 1
        if load >= _HIGH * self.peak:
            self._high_time, self._high_slip, self._since_high = time, slip, 0
        if self.peak < self._least_peak or load >= self._rule.below_percent / 100 * self.peak:
            self._low_since = None
            return False
        if self._low_since is None:
            self._low_since = time
            self._sudden = time - self._high_time <= _SUDDEN_S or self._since_high <= _SUDDEN_SAMPLES
        advanced, receded = slip > 1.02 * self._high_slip, slip < 0.9 * self._high_slip
        return time - self._low_since >= self._rule.after_s and (advanced or (self._sudden and not receded))
