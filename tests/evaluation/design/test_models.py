"""Expected values are worked by hand from each source's formula. `validate` covers the published ones."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import timberlab
from evaluation.design.catalogue import MODELS

ROD = {"diameter": 16, "bond_length": 320}
CORNER = {
    "width": 100,
    "height": 500,
    "design_moment": 20,
    "normal_force": 40,
    "f_c0": 20,
    "f_c_alpha": 10,
    "f_m": 24,
}
APEX = {"width": 160, "height": 600, "inner_radius": 6000, "design_moment": 100, "volume": 0.3}
# fmt: off
CASES = [
    ("moehler-hemmer", ROD, "capacity", 19.302),
    ("moehler-hemmer", {**ROD, "bond_length": 500, "grain_angle": 90}, "capacity", 9.651),
    ("moehler-hemmer", {**ROD, "allowable_steel": 100}, "capacity", 14.4),
    ("moehler-lautenschlaeger", {**ROD, "hole_diameter": 18}, "capacity", 108.573),
    ("snip", ROD, "capacity", 67.557),
    ("riberholt", ROD, "capacity", 56.556),
    ("riberholt", {**ROD, "bond_length": 100, "adhesive": "PU", "mean_density": 450}, "mean_capacity", 39.6),
    ("karlsruhe", {**ROD, "bond_length": 200}, "capacity", 40.128),
    ("pren1995-2", {**ROD, "hole_diameter": 16}, "capacity", 59.197),
    ("gustafsson-serrano", {**ROD, "hole_diameter": 16, "local_strength": 10, "fracture_energy": 2, "timber_area": 10000}, "capacity", 76.19),
    ("din1995-na", ROD, "bond_strength", 3.65),
    ("steiger", {**ROD, "density": 480}, "bond_strength", 6.1909),
    ("aicher-stapf", {**ROD, "bond_length": 1000, "equation": 22}, "bond_strength", 2.98),
    ("frame-corner", CORNER, "utilisation", 0.6),
    ("frame-corner", {**CORNER, "direction": "opening", "high_grade": "yes"}, "utilisation", 3.5294),
    ("dowel-splice", {"group_stiffness": 1000, "fracture_energy": 5, "shear_strength": 10, "group_depth": 400, "compression_depth": 150}, "moment_capacity", 280),
    ("screw-bearing", {"width": 100, "length": 300, "screws": 9, "diameter": 8}, "n_ef", 6),
    ("ec5-slip-modulus", {"diameter": 12, "density": 420}, "K_ser", 4.4908),
    ("ec5-slip-modulus", {"diameter": 80, "density": 400, "fastener": "toothed-plate-C1-C9", "fasteners": 2}, "joint_modulus", 24),
    ("ec5-notch", {"height": 200, "notch_depth": 50, "corner_distance": 75, "material": "solid"}, "k_v", 0.5077),
    ("ec5-notch", {"height": 600, "notch_depth": 150, "corner_distance": 150, "slope": 2}, "k_v", 0.4914),
    ("ec5-apex", APEX, "tension_perp", 0.2480),
    ("ec5-apex", APEX, "k_vol", 0.5065),
    ("ec5-apex", {**APEX, "apex_angle": 10}, "k_p", 0.043815),
    ("ec5-bearing", {"width": 100, "length": 100, "f_c90": 2.5, "material": "glulam", "height": 400, "gap": 800}, "capacity", 70),
    ("ec5-bearing", {"width": 100, "length": 100, "f_c90": 2.5, "height": 400, "gap": 40}, "capacity", 35),
    ("ec5-angle", {"angle": 45, "f_c0": 21, "f_c90": 3}, "strength", 5.25),
    ("ec5-embedment", {"diameter": 12, "characteristic_density": 350}, "embedment_strength", 25.256),
    *(("din1052-angle", {"angle": angle}, "allowable_stress", stress) for angle, stress in ((15, 6.82), (30, 5.25), (45, 3.90), (60, 2.87))),
    ("moist-density", {"dry_density": 400, "moisture": 12}, "density", 430.44),
]
# fmt: on


@pytest.mark.parametrize(("model", "parameters", "result", "expected"), CASES)
def test_by_hand(model, parameters, result, expected):
    assert timberlab.design(model, parameters)[result] == pytest.approx(expected, rel=1e-3)


def test_the_command_converts_units_and_warns_outside_the_range(cli):
    done = cli("design", "din1995-na", "--set", "diameter=2cm", "--set", "bond_length=100", "--json")
    printed = json.loads(done.out)
    assert printed["results"]["capacity"]["value"] == pytest.approx(25.133, rel=1e-4)
    assert "at least 0.5 d² and 10 d" in printed["warnings"][0]


def test_missing_and_misspelt_input_is_named(cli):
    listed = cli("design", "snip")
    assert (listed.code, "group_factor" in listed.out, "--set diameter=" in listed.err) == (1, True, True)
    assert "'riberholt'" in cli("design", "riberhold").err
    assert "'diameter'" in cli("design", "snip", "--set", "diamter=3").err


@pytest.mark.parametrize("name", MODELS)
@given(data=st.data())
def test_any_numbers_give_values_or_reasons(name, data):
    numbers = [p for p in MODELS[name].parameters if p.is_number and (p.required or data.draw(st.booleans()))]
    given = {
        p.name: data.draw(st.sampled_from([1, 16, 40] if p.below < 100 else [1, 16, 400, 1e7]))
        for p in numbers
    }
    assert all(
        (value.value is None) == bool(value.reason)
        for value in timberlab.design(name, given).results.values()
    )
