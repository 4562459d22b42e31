import numpy as np
import pytest

from rigs.files.rig_keys import StopKeys
from rigs.running.break_detector import BreakDetector


def stops_at(corners, with_slip=True, spike=None):
    """`corners` are (s, kN, mm); sampled at 20 Hz with noise."""
    corners = np.array(corners, float)
    times = np.arange(0, corners[-1, 0], 0.05)
    noise = np.random.default_rng(0).normal(0, 0.01, (2, len(times)))
    load, slip = (np.interp(times, corners[:, 0], corners[:, i]) + noise[i - 1] / i**3 for i in (1, 2))
    if spike:
        load[int(spike / 0.05)] = 500
    detector = BreakDetector(StopKeys(), 0.5)
    samples = zip(times, load, slip if with_slip else slip * np.nan, strict=True)
    return next((sample[0] for sample in samples if detector.feed(*sample)), None)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("with_slip", [True, False])
def test_a_brittle_break_stops_three_seconds_later(sign, with_slip):
    corners = [(0, 0, 0), (30, 40 * sign, sign), (30.01, 0, 2 * sign), (60, 0, 2 * sign)]
    assert stops_at(corners, with_slip) == pytest.approx(33.1, abs=0.1)


def test_a_slow_pull_out_stops_once_the_load_is_gone():
    assert stops_at([(0, 0, 0), (30, 40, 1), (70, 0, 9), (90, 0, 12)]) == pytest.approx(65, abs=0.2)


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0, 0), (30, 16, 1), (60, 0.5, 0.6), (120, 0.5, 0.6), (150, 30, 2)],  # an unloading loop
        [(0, 0, 0), (30, 16, 1), (30.2, 0, 0.4), (90, 0, 0.4), (150, 30, 2)],  # the valve is opened at once
        [(0, 0, 0), (30, 14, 0.1), (30.01, 8, 0.3), (90, 40, 2)],  # a first crack
        [(0, 0, 0), (60, 0, 0)],  # nobody loads
    ],
)
def test_what_is_no_break(corners):
    assert stops_at(corners) is None


def test_a_spike_is_no_peak():
    assert stops_at([(0, 0, 0), (60, 40, 2)], spike=10) is None
