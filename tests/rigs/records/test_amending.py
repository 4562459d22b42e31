import json

import h5py
import pytest

import timberlab

WHY = "--reason", "misread", "--who", "QA"


def test_a_corrected_dimension_counts_and_the_original_stays(recording, cli):
    before = timberlab.evaluate(recording)
    assert cli("amend", recording, "--set", "diameter=2cm", "--set", "failure=rod", *WHY).code == 0
    after = timberlab.evaluate(recording)
    assert after["bond_strength"] == pytest.approx(before["bond_strength"] * 16 / 20)
    assert after.parameters["failure"] == "rod"
    assert [after.amendments[0][key] for key in ("name", "old", "new", "who", "why")] == [
        "diameter",
        16,
        20,
        "QA",
        "misread",
    ]
    with h5py.File(recording) as file:
        assert json.loads(file["header"][()])["parameters"]["diameter"] == 16


def test_a_corrected_calibration_recomputes_the_channel_from_raw_values(recording, cli):
    before = timberlab.evaluate(recording)["max_load"]
    with h5py.File(recording) as file:
        raw = file["raw/amp/values"][:]
    assert "from × 250 to × 275" in cli("amend", recording, "--calibration", "F=275", *WHY).out
    assert timberlab.evaluate(recording)["max_load"] == pytest.approx(1.1 * before)
    cli("amend", recording, "--calibration", "F=0:0;2:250", *WHY)
    with h5py.File(recording) as file:
        assert (file["raw/amp/values"][:] == raw).all()
        assert file["channels/F"][:].max() == pytest.approx(before / 2)


def test_an_override_is_stored_and_can_be_taken_back(recording):
    automatic = timberlab.evaluate(recording)["max_load"]
    timberlab.amend(recording, "first crack counts", overrides={"max_load": 20})
    value = timberlab.evaluate(recording).results["max_load"]
    assert (value.value, value.automatic) == (20, automatic)
    timberlab.amend(recording, "wrong specimen", overrides={"max_load": None})
    record = timberlab.evaluate(recording)
    assert (record["max_load"], len(record.amendments)) == (automatic, 2)


@pytest.mark.parametrize("command", ["amend", "evaluate"])
def test_no_override_without_a_reason(recording, cli, command):
    whole = recording.read_bytes()
    assert "--reason" in cli(command, recording, "--override", "max_load=20").err
    assert recording.read_bytes() == whole


def test_another_value_than_recorded_is_said(recording):
    assert timberlab.evaluate(recording, parameters={"diameter": 20}).warnings == [
        "diameter is evaluated as 20.0, but was recorded as 16.0"
    ]
