"""The other methods on polylines, against values worked out by hand or published."""

from math import pi

import numpy as np
import pytest

from tests.support import evaluated, on_curve, polyline, values

NOTCH = {"height": 250, "notch_depth": 125, "rod_diameter": 12, "bond_length": 125}
BEAM = {"span": 11000, "load_distance": 2500, "width": 120, "height": 1000, "inner_radius": 4500}
COMPRESSION = [(0, 0), (0.2, 0.5), (1.0, 6.5), (1.6, 8.5), (3, 9.5), (6, 10.5)]

pytestmark = pytest.mark.parametrize("per_leg", [1, 200])


def test_notch(per_leg):
    record = on_curve("notch", [(0, 0), (0.05, 14), (1.5, 42.1), (2.5, 3)], per_leg, **NOTCH)
    names = "crack_load", "opening_at_crack", "max_load", "opening_at_max", "rod_force", "bond_strength"
    assert values(record, *names) == pytest.approx([14, 0.05, 42.1, 1.5, 27.365, 5.807], rel=1e-3)


def test_a_notch_that_cracks_with_a_jump(per_leg):
    before, after = (
        polyline([(0, 0), (0.05, 14)], per_leg),
        polyline([(0.4, 11), (1.5, 42), (2.5, 3)], per_leg),
    )
    opening, load = (np.concatenate(parts) for parts in zip(before, after, strict=True))
    record = evaluated("notch", {"Q": load, "W1": opening, "W2": opening}, **NOTCH)
    assert values(record, "crack_load", "opening_at_crack", "opening_at_max") == pytest.approx(
        [14, 0.05, 1.5]
    )


def test_the_operators_mark_overrides_the_knee(per_leg):
    time, opening, load = polyline([(0, 0, 0), (70, 0.05, 14), (210, 1.5, 42), (211, 2.5, 3)], per_leg)
    record = evaluated("notch", {"Q": load, "W1": opening}, time, marks=((140.0, "first crack"),), **NOTCH)
    assert record["crack_load"] == pytest.approx(28 if per_leg > 1 else 14)
    assert "the knee of the opening gives a crack load of 14 kN" in record.notes


def test_a_notch_that_stays_straight_has_no_crack_load(per_leg):
    assert on_curve("notch", [(0, 0), (0.1, 14), (0.2, 1)], per_leg, **NOTCH)["crack_load"] is None


def beam_channels(per_leg):
    (share,) = polyline([(0,), (1,)], per_leg)
    at_peak = {
        "F1": 199.1,
        "F2": 199.1,
        "Q1": 199.1,
        "Q2": 199.1,
        "W1": 63,
        "W2": 2.8,
        "W3": 3.2,
        "W4": 2.9,
        "W5": 3.1,
    }
    at_peak |= {
        "W6": 20,
        "W7": 0.3,
        "W8": 0.4,
        "W9": 0.021,
        "W10": 0.019,
        "W13": 0.04,
        "W14": 0.04,
        "W29": -0.1,
        "W30": -0.12,
    }
    return {name: value * share for name, value in at_peak.items()}


def test_curved_beam(per_leg):
    record = evaluated("curved-beam", beam_channels(per_leg), **BEAM)
    # Specimen GV1A of Blaß et al.; E = 2500 (3 · 11000² − 4 · 2500²) 199 100 / (24 · 10¹⁰ · 60)
    names = (
        "max_load",
        "relative_deflection",
        "moment",
        "bending_stress",
        "tension_perp",
        "shear_stress",
        "modulus",
    )
    assert values(record, *names) == pytest.approx(
        [199.1, 60, 497.75, 24.8875, 1.24438, 2.48875, 11683.3], rel=1e-5
    )
    names = (
        "u",
        "w",
        "strain_left_rod",
        "strain_between_rods",
        "strain_midspan_4",
        "strain_ratio",
        "force_balance",
    )
    assert values(record, *names) == pytest.approx([20, 0.35, 1, 2, -0.55, 0.5, 0])


def test_curved_beam_reports_unbalanced_forces_and_a_dead_support(per_leg):
    channels = beam_channels(per_leg)
    channels |= {"Q2": 0.8 * channels["Q2"], "W3": 0 * channels["W3"]}
    record = evaluated("curved-beam", channels, **BEAM)
    assert record["force_balance"] == pytest.approx(-10)
    assert record.results["force_balance"].warnings
    assert record["relative_deflection"] == pytest.approx(63 - (2.8 + 3) / 2)
    assert "W3 does not move" in record.results["relative_deflection"].warnings[0]


@pytest.mark.parametrize("estimate", [20, None])
def test_compression_worked_example(estimate, per_leg):
    record = on_curve(
        "compression-perp",
        COMPRESSION,
        per_leg,
        width=45,
        length=70,
        gauge_length=90,
        estimated_load=estimate,
    )
    assert values(record, "max_load", "f_c90", "E_c90") == pytest.approx([8.947, 2.840, 214.3], rel=2e-4)
    # 0.018 mm beyond the line, at 0.3 − 0.1333 mm per kN
    assert record["linear_limit"] == pytest.approx((6.5 + 0.108) / 3.15)
    if estimate:
        assert [row["load"] for row in record.tables["iteration"]] == pytest.approx([9.184, 8.947], abs=1e-3)


def test_compression_that_stops_too_early(per_leg):
    record = on_curve("compression-perp", COMPRESSION[:4], per_leg, width=45, length=70, gauge_length=90)
    assert record.results["f_c90"].reason == "the curve ends before it meets the shifted line"


def test_screw_push_in(per_leg):
    record = on_curve(
        "screw-push-in", [(0, 0), (1, 8.4), (3, 6)], per_leg, diameter=6, bond_length=100, head_bears="no"
    )
    assert record["B_D"] == pytest.approx(14)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((36.0, 93.4, 603.7, 1771.4, 11.2, 4517, 260, 429.80), (26.0493, 1.09938, 0.995242, 23.8078, 11091.4, 11002.7, 431.519, 10643.2, 11122.5)),
        ((44.9, 142.5, 931.3, 2714.6, 12.0, 13087, 373, 423.95), (40.1028, 1.01031, 0.996110, 39.8485, 12979.1, 12979.1, 423.950, 12457.9, 13115.2)),
    ],
)  # fmt: skip
def test_bending_chain_of_a_published_example(given, expected, per_leg):
    *dimensions, peak, slope, density = given
    parameters = dict(
        zip(("width", "height", "load_distance", "span", "moisture"), dimensions, strict=True),
        density=density,
    )
    corners = [(0, 0), (peak / slope, peak / 1000), (1.1 * peak / slope, 0.1)]
    record = on_curve("bending", corners, per_leg, modulus_ratio=16, reference_strength=50, **parameters)
    names = (
        "bending_strength",
        "k_h",
        "k_l",
        "adjusted_strength",
        "modulus_with_shear",
        "modulus_12",
        "density_12",
        "modulus_global",
    )
    with_650 = on_curve("bending", corners, per_leg, **parameters)["modulus_with_shear"]
    assert [*values(record, *names), with_650] == pytest.approx(expected, rel=1e-4)
    assert record["efficiency"] == pytest.approx(expected[0] / 50, rel=1e-4)


def test_local_modulus_and_a_start_that_is_not_straight(per_leg):
    (load,) = polyline([(0,), (20,)], per_leg)
    channels = {"F": load, "W1": 2 * load, "W2": 0.2 * load, "W3": 0.2 * load}
    dimensions = {"width": 50, "height": 150, "load_distance": 900, "span": 2700}
    assert evaluated("bending", channels, **dimensions)["modulus_local"] == pytest.approx(11250)
    kinked = on_curve("bending", [(0, 0), (20, 5), (21, 10), (30, 20), (31, 1)], per_leg, **dimensions)
    assert "r ≥ 0.99" in kinked.results["modulus_global"].reason


def test_cyclic_on_ideal_elastic_plastic_loops(per_leg):
    corners = [(0, 0), (2, 10), (8, 10), (4, -10), (-8, -10)]
    corners += [
        (-4, 10),
        (8, 10),
        (4, -10),
        (-8, -10),
        (-4.2, 9),
        (8, 9),
        (4.4, -9),
        (-8, -9),
        (-4.4, 9),
        (0, 9),
    ]
    record = on_curve("cyclic", corners, per_leg)
    assert values(
        record, "cycles", "peak_load_positive", "peak_load_negative", "strength_impairment"
    ) == pytest.approx([3, 10, -10, 10])
    second = record.tables["cycles"][1]
    # From zero slip to zero slip: 80 + 120 kN·mm on the plateaus, −1.9 on the way up, 37.8 up to zero
    assert second["energy"] == pytest.approx(235.9)
    steady = on_curve("cyclic", corners[:5] + corners[5:9] * 2 + [(-4, 10), (0, 10)], per_leg)
    assert steady["damping"] == pytest.approx(2 * 3 / (pi * 4))
    assert steady["dissipated_energy"] == pytest.approx(70 + 120 + 2 * 240 + 40)
