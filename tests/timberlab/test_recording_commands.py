"""The commands around one test, as a user meets them."""

import csv
import hashlib
import json
import signal
import sys
from math import pi
from pathlib import Path

import h5py
import numpy as np
import pytest

import timberlab
from tests.support import SMALLEST_RIG, free_port, start, wait_for, write

RUN = "--specimen", "A", "--out", "A.h5"


def test_the_record_names_its_source_parameters_definitions_and_version(recording, cli):
    record = json.loads(cli("evaluate", recording, "--json").out)
    with h5py.File(recording) as file:
        peak = file["channels/F"][:].max()
    assert (record["specimen"], record["method"], record["simulated"], record["warnings"]) == (
        "P1",
        "pullout",
        True,
        [],
    )
    assert record["results"]["max_load"]["value"] == peak
    assert record["results"]["bond_strength"]["value"] == pytest.approx(1000 * peak / (pi * 16 * 160))
    assert record["results"]["bond_strength"]["definition"] == "F_u / (π d l_g)"
    assert record["source"]["sha256"] == hashlib.sha256(recording.read_bytes()).hexdigest()
    assert record["program_version"] == timberlab.__version__


def test_plain_h5py_finds_channels_units_time_and_rig(recording):
    with h5py.File(recording) as file:
        assert (file.attrs["format_version"], file.attrs["specimen"], file.attrs["simulated"]) == (1, "P1", 1)
        assert {name: data.attrs["unit"] for name, data in file["channels"].items()} == {
            "F": "kN",
            "W1": "mm",
        }
        assert np.diff(file["time"][:]) == pytest.approx(0.05)
        assert "Pull-out frame" in file["rig"].asstr()[()]
        assert [event["kind"] for event in file["events"]] == [b"start", b"tare", b"stop"]
        assert file["events"][-1]["text"] == b"the specimen has broken"


def test_export_gives_every_digit(recording, cli):
    assert cli("export", recording, "--out", "P1.csv").code == 0
    heading, *rows = csv.reader(Path("P1.csv").read_text().splitlines())
    assert heading == ["time [s]", "F [kN]", "W1 [mm]"]
    assert [float(row[1]) for row in rows] == timberlab.read_recording(recording).channels["F"].tolist()
    assert "exists already" in cli("export", recording, "--out", "P1.csv").err


def test_info(recording, cli):
    shown = cli("info", recording).out
    assert "SIMULATED" in shown and "the specimen has broken" in shown


@pytest.mark.parametrize("port", ["/dev/no-such-port", "usb:NOSUCH", "tcp"])
def test_a_wrong_port_gives_one_message_and_no_file(port, cli):
    port = f"tcp://127.0.0.1:{free_port()}" if port == "tcp" else port
    for command in (["run", "pullout", *RUN], ["check", "pullout"]):
        result = cli(*command, "--port", f"amp={port}")
        assert (result.code, result.err.count("\n"), list(Path().iterdir())) == (1, 1, [])
        assert port in result.err


def test_an_existing_file_is_left_alone(cli):
    write("A.h5", "precious")
    result = cli("run", "pullout", *RUN, "--simulate")
    assert (result.code, Path("A.h5").read_text()) == (1, "precious")
    assert "A.h5 exists already" in result.err


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("diamter=16", "Did you mean 'diameter'?"),
        ("diameter=-1", "greater than 0"),
        ("diameter=3kN", "cannot be converted to mm"),
    ],
)
def test_a_wrong_parameter_is_refused_before_the_test(given, message, cli):
    result = cli("run", "pullout", *RUN, "--simulate", "--set", given)
    assert (result.code, Path("A.h5").exists()) == (1, False)
    assert message in result.err


def test_a_damaged_recording_gives_one_message_and_stays_as_it_is(recording, cli):
    whole = recording.read_bytes()
    with h5py.File(recording) as file:
        inside = file["channels/F"].id.get_chunk_info(0).byte_offset + 100
    for damaged in (whole[: len(whole) // 2], b"", whole[:inside] + b"\xff" * 8 + whole[inside + 8 :]):
        recording.write_bytes(damaged)
        for command in ("evaluate", "info", "recover"):
            result = cli(command, recording)
            assert (result.code, result.err.count("\n"), recording.read_bytes()) == (1, 1, damaged)
            assert "P1.h5 is damaged" in result.err


def test_run_against_simulate_warns_first_and_marks_the_data(cli):
    rig = write("rig.toml", SMALLEST_RIG.replace("5020", str(free_port())))
    with start("simulate", rig) as server:
        try:
            assert server.stdout.readline().startswith("amp: tcp://127.0.0.1:")
            assert "Modbus device at address 1" in cli("check", rig).out
            result = cli("run", rig, *RUN, "--duration", 0.5, "--set", "diameter=16")
        finally:
            server.terminate()
    assert result.code == 0
    assert result.err.index("missing parameter bond_length") < result.err.index("Recording A")
    assert timberlab.read_recording("A.h5").header.simulated


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_leaves_a_whole_file():
    with start("run", "pullout", *RUN, "--simulate") as process:
        wait_for(lambda: Path("A.h5.journal").exists() and Path("A.h5.journal").stat().st_size > 5000)
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=30)
    recorded = timberlab.read_recording("A.h5")
    assert (process.returncode, recorded.state, recorded.events[-1].text) == (
        0,
        "complete",
        "stopped by the operator",
    )
    assert [path.name for path in Path().iterdir()] == ["A.h5"]
    assert "Traceback" not in err
