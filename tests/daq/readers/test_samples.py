"""Real files of other labs, against the figures of their manifest."""

import csv
import json

import numpy as np
import pytest

import timberlab
from daq.readers import read_tables
from evaluation.units import is_unit
from tests.conftest import SHARED

MANIFEST = SHARED / "samples/manifest.csv"
ROWS = list(csv.DictReader(MANIFEST.read_text("utf-8").splitlines())) if MANIFEST.exists() else []
CURVES = [pytest.param(row, id=row["path"]) for row in ROWS if row["software"] != "results table"]
NO_HEADING = ["--load", "2", "--slip", "1", "--unit", "2=N", "--unit", "1=m"]


@pytest.mark.parametrize("row", CURVES)
def test_rows_peak_and_columns(samples, cli, row):
    path = samples / row["path"]
    assert json.loads(cli("info", path, "--json").out)["rows"] == int(row["n_rows"])
    if not row["peak_abs_load"]:
        return
    flags = NO_HEADING if row["load_column"] == "index 1" else []
    record = json.loads(cli("evaluate", path, "--json", *flags).out)
    expected = float(row["peak_abs_load"]) / (1000 if row["load_unit"] == "N" else 1)
    assert record["results"]["peak_load"]["value"] == pytest.approx(expected, rel=1e-6)
    if "(also" in row["displacement_column"]:
        assert record["results"]["stiffness"]["value"] is None and "--slip" in record["warnings"][0]
    elif not flags:
        assert record["source"]["columns"]["slips"] == [row["displacement_column"].strip()]


def test_a_file_without_names_or_units_is_not_guessed_at(samples, cli):
    result = cli("evaluate", samples / "timber/wall_cyclic_no_header.csv")
    assert result.code == 1 and "--load" in result.err and "--unit" in result.err


@pytest.mark.parametrize("name", ["int16", "float64"])
def test_catman_time_and_dead_channels(samples, name):
    (table,) = read_tables(samples / f"catman/{name}.bin", is_unit)
    assert len(table.columns) == 10
    assert np.diff(table.columns[0].values) == pytest.approx(1 / 300, rel=0.01)
    assert any(np.isnan(column.values).all() for column in table.columns)
    assert not any((column.values < -999_000).any() for column in table.columns)


def test_names_and_units_in_other_places(samples):
    def columns(name):
        return [(column["name"], column["unit"]) for column in timberlab.info(samples / name)[0]["columns"]]

    assert columns("catman/german.bin")[:2] == [("Zeit  - Standardmeßrate", "s"), ("TE037", "°C")]
    assert columns("labview/long.lvm") == [("X_Value", "s"), ("F", "g"), ("m_1", "m/s^2"), ("m_2", "m/s^2")]
    assert columns("labview/comments.lvm")[1] == ("Pressão ABS.", "MPa")
