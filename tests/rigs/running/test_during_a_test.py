"""Faults, alarms and calibration dates, from the instrument to the record."""

import json
import time
from math import inf
from pathlib import Path

import numpy as np
import pytest

import timberlab
from daq.clock import Clock
from daq.samples import Status
from rigs.simulation.simulated_rig import SimulatedRig
from tests.support import SMALLEST_RIG, write


def simulated(rig, on_step=None, **options):
    return timberlab.run(rig, "A", "A.h5", simulate=True, speed=inf, on_step=on_step, **options)


def test_an_overload_reaches_file_export_and_record():
    def on_step(test, _):
        test.bench.simulation.forced = {"F": Status.OVERLOAD} if 10 < test.elapsed < 12 else {}

    path = simulated("pullout", on_step)
    recorded, record = timberlab.read_recording(path), timberlab.evaluate(path)
    assert set(recorded.status["F"][np.isnan(recorded.channels["F"])]) == {Status.OVERLOAD}
    assert "F: overload" in [event.text for event in recorded.events]
    assert [(gap["reason"], gap["channels"]) for gap in record.test["gaps"]] == [("overload", ["F"])]
    assert "overload" in record.results["max_load"].warnings[0]
    assert timberlab.export(path, "A.csv").read_text().count(",,") == record.test["gaps"][0]["samples"]


def test_a_limit_raises_one_alarm():
    rig = write("rig.toml", SMALLEST_RIG.replace('unit = "kN"', 'unit = "kN"\nalarm_above = 5'))
    recorded = timberlab.read_recording(simulated(rig))
    (alarm,) = [event for event in recorded.events if event.kind == "alarm"]
    assert alarm.text == "F is above its limit, 5 kN"
    assert alarm.time == pytest.approx(recorded.time[np.argmax(recorded.channels["F"] > 5)])
    assert any("F is above its limit" in warning for warning in timberlab.evaluate("A.h5").warnings)


def test_an_overdue_calibration_warns_before_the_test_and_in_the_record(cli):
    timberlab.init(".")
    write("sensors.toml", Path("sensors.toml").read_text().replace("2099-01-12", "2026-02-01", 1))
    warned = []
    simulated("pullout.toml", duration=3, on_warning=warned.append)
    text = "the calibration of F (sensor LC-500) was due on 2026-02-01"
    assert text in warned and text in timberlab.evaluate("A.h5").warnings
    assert text in cli("check", "pullout.toml", "--simulate").err


def test_a_jump_of_the_wall_clock_is_an_event_and_leaves_the_time_axis_alone(monkeypatch):
    def on_step(test, _):
        if test.elapsed > 2:
            monkeypatch.setattr(time, "time", lambda: wall() - 3600)

    wall = time.time
    recorded = timberlab.read_recording(simulated("pullout", on_step, duration=4))
    assert np.diff(recorded.time) == pytest.approx(0.05)
    assert [event.text[:42] for event in recorded.events if event.kind == "clock"] == [
        "the computer's clock jumped by -3600.0 s; "
    ]


def test_a_dropped_connection_is_a_gap_with_its_reason():
    def on_step(test, events):
        if not kinds:
            test.bench.simulation.buses["amp"].inject("unplug", seconds=0.3)
        kinds.extend(["step", *(event.kind for event in events)])
        test.stop_reason = "enough" if "resumed" in kinds else ""

    kinds = []
    record = timberlab.evaluate(timberlab.run("pullout", "A", "A.h5", simulate=True, on_step=on_step))
    assert ("disconnected", ["F", "W1"]) in [(gap["reason"], gap["channels"]) for gap in record.test["gaps"]]


def test_mixed_makes_share_one_time_base_from_first_row_to_last():
    recorded = timberlab.read_recording(simulated("joint-mixed", duration=40))
    assert not any(codes.any() for codes in recorded.status.values())
    assert recorded.channels["reaction"] == pytest.approx(recorded.channels["F"], abs=0.03)
    assert recorded.channels["temperature"] == pytest.approx(20, abs=0.02)


def test_check_shows_the_bytes_and_the_limit_of_the_wire(cli):
    rig = write("rig.toml", SMALLEST_RIG.replace("tcp://127.0.0.1:5020", "COM3").replace("115200", "9600"))
    shown = cli("check", rig, "--simulate", "--bytes", "--json")
    assert "> 01 04 00 00 00 04 f1 c9" in shown.err
    # 8 bytes there, 13 back and two gaps of 3.5, at 10 bits each
    assert json.loads(shown.out)["instruments"][0]["wire_limit_hz"] == pytest.approx(9600 / 280)


def test_a_balance_gives_mass_and_density(cli, recording):
    rig = write(
        "rig.toml",
        'instruments.b = { driver = "mt-sics", port = "COM3" }\nchannels.m = { instrument = "b", unit = "g" }',
    )
    with SimulatedRig(timberlab.load_rig(rig), Clock()) as balance:
        balance.forced["m"] = 127.58
        assert (
            cli("weigh", balance.buses["b"].port, "--size", 45, 70, "9cm").out
            == "--set mass=127.58 --set density=450.0\n"
        )
    weighed = {"mass": 112, "dry_mass": 100, "volume": "250000mm3"}
    parameters = timberlab.evaluate(timberlab.export(recording, "P.csv"), parameters=weighed).parameters
    assert (parameters["density"], parameters["moisture"]) == pytest.approx((448, 12))
