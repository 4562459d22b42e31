"""From raw samples to channels: calibration, formulas and the common time base."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from daq.errors import DaqError
from daq.recording.alignment import align
from daq.recording.calibration import Calibration
from daq.recording.formula import Formula
from daq.recording.header import Channel, Header
from daq.samples import Block, Status


def test_a_table_is_followed_between_its_points_and_continued_beyond():
    table = Calibration(points=((0, 0), (1, 10), (3, 40)))
    assert_allclose(table.apply(np.array([-1, 0.5, 2, 4])), [-10, 5, 25, 55])
    assert_allclose(table.invert(np.array([25.0])), [2])


@pytest.mark.parametrize("keys", [{"factor": 0}, {"points": ((0, 0),)}, {"points": ((0, 0), (1, 2), (2, 1))}])
def test_impossible_calibrations(keys):
    with pytest.raises(DaqError, match="calibration"):
        Calibration(**keys)


def test_formula():
    channels = {f"W{i}": np.array([value]) for i, value in enumerate([10.0, 1, 2, 3, 6], 1)}
    assert Formula("W1 - mean(W2, W3, W4, W5)")(channels) == [7]
    assert np.isnan(Formula("W1 / (W2 - 1)")(channels))


@pytest.mark.parametrize(
    "text", ["__import__('os')", "F.real", "F[0]", "F if F else F", "1 + 1", "F +", "-" * 200 + "F"]
)
def test_a_formula_is_arithmetic_on_channels_and_nothing_else(text):
    with pytest.raises(DaqError):
        Formula(text)


def test_alignment_never_bridges_a_gap():
    header = Header(
        (Channel("F", "kN", "a"), Channel("W", "mm", "b"), Channel("v", "mm", formula="2 * W")), "a"
    )
    load = Block.join([Block.of(time, [1.0]) for time in (0.5, 1.5, 2.5, 3.0, 9.0)])
    slip = Block.join([Block.of(time, [v]) for time, v in enumerate([0.0, 10.0, Status.TIMEOUT, 30.0, 40.0])])
    values, status = align(header, {"a": load, "b": slip})["v"]
    assert_allclose(values, [10, np.nan, np.nan, 60, np.nan])
    assert status.tolist() == [0, Status.TIMEOUT, Status.TIMEOUT, 0, Status.NOT_SAMPLED]
