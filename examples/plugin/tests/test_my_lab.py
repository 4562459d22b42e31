from pathlib import Path

import numpy as np
import pytest

import timberlab
from timberlab.extending import Status

RIG = Path(__file__).parents[1] / "rig.toml"


def test_a_specimen_gives_the_values_worked_out_by_hand(simulated_lab):
    record = timberlab.evaluate(simulated_lab.run(RIG, "P1", {"head_diameter": 15}))
    assert record["load_at_2mm"] == pytest.approx(3.0, rel=0.01)
    assert record["f_head"] == pytest.approx(4500 / 15**2, rel=0.01)
    assert all(path.exists() for path in timberlab.save_record(record, simulated_lab.folder))


def test_damaged_replies_and_an_overload_are_gaps_and_never_wrong_values(simulated_lab):
    bench = simulated_lab.serve(RIG)
    bench.forced.update(F=3.0, W1=Status.OVERLOAD)

    def disturb(test, events):
        if 0.3 < test.elapsed < 1:
            bench.buses["amp"].inject("damaged")

    path = simulated_lab.folder / "P2.h5"
    timberlab.run(bench.rig, "P2", path, duration=2, tare=False, on_step=disturb)
    recording = timberlab.read_recording(path)
    load = recording.channels["F"]
    assert set(load[np.isfinite(load)]) == {3.0} and np.isnan(load).any()
    assert Status.OVERLOAD in recording.status["W1"] and recording.header.simulated
