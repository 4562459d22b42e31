import pytest

from tests.support import on_curve, values

YIELDING = [(0, 0), (1, 4), (2, 7), (4, 9), (8, 10), (14, 9), (20, 6)]


@pytest.mark.parametrize("per_leg", [1, 200])
def test_pullout_by_hand(per_leg):
    record = on_curve(
        "pullout",
        [(0, 0), (0.1, 0), (0.9, 40), (1.3, 48), (1.5, 2)],
        per_leg,
        diameter="2cm",
        bond_length=120,
    )
    # 40 kN in 0.8 mm; 48 000 / (π 20 · 120); 48 000 / (20 · 120)
    names = "max_load", "slip_at_max", "stiffness", "bond_strength", "withdrawal_parameter"
    assert values(record, *names) == pytest.approx([48, 1.3, 50, 6.3662, 20], rel=1e-5)
    assert record.warnings == []


def test_without_a_parameter_the_other_results_stand():
    record = on_curve("pullout", [(0, 0), (1, 40), (1.5, 2)], diameter=20)
    assert values(record, "max_load", "bond_strength") == [40, None]
    assert "bond_length" in record.results["bond_strength"].reason


@pytest.mark.parametrize("per_leg", [1, 200])
@pytest.mark.parametrize(
    ("suffix", "expected"),
    [
        ("", (7.600, 1.900, 8.42)),
        ("_eeep", (9.118, 2.280, 7.02)),
        ("_offset", (7.467, 2.467, 6.49)),
        ("_yasumura", (6.286, 1.762, 9.08)),
        ("_karacabeyli", (5.000, 1.333, 12.00)),
    ],
)
def test_yield_methods_on_the_worked_example(suffix, expected, per_leg):
    record = on_curve("curve", YIELDING, per_leg, diameter=12)
    assert values(
        record, "peak_load", "slip_at_peak", "stiffness", "ultimate_slip", "energy"
    ) == pytest.approx([10, 8, 4, 16, 135.5])
    assert values(
        record, *(name + suffix for name in ("yield_load", "yield_slip", "ductility"))
    ) == pytest.approx(expected, rel=1e-3)


def test_a_straight_line_has_no_ductility_and_has_not_failed():
    record = on_curve("curve", [(0, 0), (2, 10)])
    assert record["ductility"] == pytest.approx(1)
    assert "may not have failed" in record.results["peak_load"].warnings[0]
