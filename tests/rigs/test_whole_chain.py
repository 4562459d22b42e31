"""A check of the chain from driver to record: a simulated specimen comes back with the values it was given."""

from dataclasses import replace
from math import inf

import pytest

import timberlab
from evaluation.published import published_rows
from rigs.files.rig_keys import SimulationKeys
from rigs.simulation.specimen import SPECIMENS, Order
from tests.support import values, within


def recorded(name, row, parameters=None, rate_hz=5):
    rig = timberlab.load_rig(name)
    slower = tuple(replace(instrument, rate_hz=rate_hz) for instrument in rig.instruments)
    rig = replace(rig, instruments=slower, simulation=SimulationKeys(row=row))
    record = timberlab.evaluate(timberlab.run(rig, "S", "S.h5", parameters, simulate=True, speed=inf, seed=0))
    assert record.simulated and not record.test["gaps"]
    return record


def published(table, specimen):
    return next(row for row in published_rows(table) if row["specimen"] == specimen)


@pytest.mark.parametrize("specimen", ["A2-1/1", "A2-2/5", "A2-5/3"])
def test_pullout(specimen):
    row, record = published("pullout", specimen), recorded("pullout", specimen)
    assert record["max_load"] == pytest.approx(row["max_load_kN"], rel=0.01)
    assert record["bond_strength"] == pytest.approx(row["printed_bond_strength_MPa"], rel=0.01)


def test_notch():
    record = recorded("notch", "I/5")
    assert (record["crack_load"], record["max_load"]) == pytest.approx((18.5, 41.3), rel=0.01)


@pytest.mark.parametrize("rig", [name for name in timberlab.shipped_rigs() if name.startswith("curved-beam")])
def test_curved_beam(rig):
    record = recorded(rig, "GV3A", rate_hz=2)
    assert (record["max_load"], record["moment"], record["tension_perp"]) == pytest.approx(
        (124.7, 198.3, 1.77), rel=0.01
    )
    assert record["modulus"] == pytest.approx(11000, rel=0.03)
    assert record.warnings == []


@pytest.mark.parametrize("specimen", ["1", "2", "73"])
def test_hooked_scarf(specimen):
    row = published("hooked_scarf", specimen)
    record = recorded("hooked-scarf", specimen, {"allowable_load": row["allowable_load_kN"]})
    assert record["max_load"] == pytest.approx(row["max_load_kN"], rel=0.01)
    assert record["C"] == pytest.approx(row["printed_C_kN_mm"], rel=0.03)


@pytest.mark.parametrize("specimen", ["3", "14", "33"])
def test_dovetail(specimen):
    row = published("dovetail", specimen)
    slack = SPECIMENS.load("dovetail")(Order(0, specimen, {})).hidden
    record = recorded("dovetail", specimen, {"allowable_load": row["allowable_load_kN"], **slack}, rate_hz=10)
    assert record["peak_load"] == pytest.approx(row["peak_load_kN"], rel=0.01)
    assert record["max_load"] == pytest.approx(row.get("load_at_15mm_kN", row["peak_load_kN"]), rel=0.01)
    assert record["C"] == pytest.approx(row["printed_C_kN_mm"], rel=0.03)


@pytest.mark.parametrize("specimen", ["1", "11", "22"])
def test_step_joint(specimen):
    row, record = published("step_joint", specimen), recorded("step-joint", specimen)
    assert (record["max_load"], record["allowable_load"]) == pytest.approx(
        (row["max_load_kN"], row["allowable_load_kN"]), rel=0.01
    )
    expected = row["printed_C_first_kN_mm"], row.get("printed_C_reload_kN_mm")
    assert values(record, "C_first", "C_reload") == within(0.03, *expected)


@pytest.mark.parametrize(
    ("row", "expected"),
    [("example", (10, None, 10)), ("rising", (10.4, 10, 10)), ("rising-again", (11.5, 9.5, 10))],
)
def test_joint(row, expected):
    record = recorded("joint", row, rate_hz=2)
    assert values(record, "peak_load", "load_at_15mm", "max_load") == within(0.01, *expected)
    assert (record["k_i"], record["k_s"], record["v_e"]) == pytest.approx((4.444, 5, 0.5667), rel=0.03)
    assert record.warnings == []


@pytest.mark.parametrize(
    ("rig", "load", "stiffness"),
    [
        ("compression-perp", ("f_c90", 2.840), ("E_c90", 214.3)),
        ("screw-push-in", ("B_D", 14), ("stiffness", 8.4)),
        ("bending", ("bending_strength", 40.1028), ("modulus_global", 12457.9)),
        ("cyclic", ("peak_load", 10), ("stiffness", 5)),
    ],
)
def test_worked_examples(rig, load, stiffness):
    record = recorded(rig, "example")
    assert record[load[0]] == pytest.approx(load[1], rel=0.01)
    assert record[stiffness[0]] == pytest.approx(stiffness[1], rel=0.03)


@pytest.mark.parametrize(
    "kind", ["pullout", "notch", "curved_beam", "hooked_scarf", "dovetail", "step_joint"]
)
def test_every_published_row_makes_a_specimen(kind):
    make = SPECIMENS.load(kind.replace("_", "-"))
    for row in published_rows(kind):
        specimen = make(Order(0, row["specimen"], {}))
        assert (specimen.time[1:] > specimen.time[:-1]).all()
        load = specimen.channels.get("Q", specimen.channels.get("F", specimen.channels.get("F1")))
        assert load.max() == pytest.approx(row.get("peak_load_kN") or row["max_load_kN"], rel=0.031)
