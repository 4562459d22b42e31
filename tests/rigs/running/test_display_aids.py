import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigs.files.rig_reader import load_rig
from rigs.records.series_folder import next_specimen
from rigs.running import pacing
from rigs.running.bench import Bench
from rigs.running.history import TIME, History
from rigs.running.live import Rows
from rigs.running.travel import Travel


def history_of(channels, pieces):
    history, times = History(list(channels)), np.arange(len(channels["F"])) / 100
    for rows in np.array_split(np.arange(len(times)), pieces):
        history.add(Rows(times[rows], {name: values[rows] for name, values in channels.items()}))
    return history


@given(st.integers(0, 10**6), st.integers(50, 60_000), st.integers(1, 40))
def test_thinning_keeps_every_extreme_with_its_partner_and_invents_nothing(seed, count, pieces):
    chance = np.random.default_rng(seed)
    load, slip = chance.standard_normal((2, count)).cumsum(axis=1)
    load[chance.integers(count)] += 1000
    x, y = history_of({"F": load, "W1": slip}, pieces).curve("W1", "F")
    shown = set(zip(x, y, strict=True))
    assert {(slip[i], load[i]) for i in (load.argmax(), load.argmin(), slip.argmax(), slip.argmin())} <= shown
    assert shown <= set(zip(slip, load, strict=True)) and len(x) <= 4096


def test_each_loop_keeps_its_own_peak_under_a_higher_one():
    phase = np.arange(400_000) / 4000
    load, slip = (101 - np.floor(phase)) * np.sin(2 * np.pi * phase), np.sin(2 * np.pi * phase - 0.4)
    _, y = history_of({"F": load, "W1": slip}, 77).curve("W1", "F")
    assert set(range(2, 102)) <= set(np.round(y, 9))


def test_a_gap_of_one_sample_breaks_only_its_own_line():
    load, slip = np.arange(50_000.0), np.arange(50_000.0)
    slip[12_345] = np.nan
    history = history_of({"F": load, "W1": slip}, 9)
    assert np.isnan(history.curve("W1", "F")[1]).any() and not np.isnan(history.curve(TIME, "F")[1]).any()


def test_the_ramp_follows_iso_6891():
    ramp = pacing.target_ramp(10.0)
    assert np.interp([120, 150, 240, 270, 450], ramp.times, ramp.target) == pytest.approx([4, 4, 1, 1, 7])
    assert [pacing.instruction(second, 10.0) for second in (5, 130, 200)] == [
        ("Load to 4 kN", 2.0),
        ("Hold for 20 s", 0.0),
        ("Unload to 1 kN", -2.0),
    ]


@pytest.mark.parametrize(("pushed_by", "direction"), [(2.0, 1), (-2.0, -1), (0.0, 0)])
def test_a_reversed_or_dead_transducer_shows_when_it_is_pushed(pushed_by, direction):
    with Bench(load_rig("pullout"), simulate=True, speed=np.inf) as bench:
        travel = Travel(bench)
        for value in (0.0, pushed_by):
            bench.simulation.forced["W1"] = value
            bench.settle()
            travel.add(bench.step()[0])
        assert travel.states()["W1"].direction == direction


@pytest.mark.parametrize(
    ("last", "following"), [("", "P1"), ("A09", "A10"), ("3/7b", "3/8b"), ("K", "K-2"), ("P1", "P3")]
)
def test_the_id_is_counted_up_past_existing_files(last, following, tmp_path):
    (tmp_path / "P2.h5").touch()
    assert next_specimen(tmp_path, last) == following
