"""The tables of Blaß, Eberhart, Ehlbeck and Gerold 1996."""

from collections.abc import Iterator
from statistics import fmean

from evaluation.design.catalogue import design
from evaluation.evaluate import derive_record
from evaluation.methods import find_method
from rigs.validation.checks import Check, each, published, rows_agree


def pullout() -> Iterator[Check]:
    series = published("pullout", by=["table"], model="riberholt")
    tables = {group.name: group for group in series.groups}
    yield Check("specimens", "461", len(series.specimens), 0)
    yield rows_agree(series.specimens, "bond_strength", 0.005)
    for table, expected in {"A2-3": "454 41.2", "A2-4": "415 22.0", "A2-5": "449 28.3"}.items():
        density = tables[table].statistics["density"]
        yield from each(f"density of table {table}", ("mean", "s"), expected, (density.mean, density.sd))
    for table, printed, expected in (("A2-3", "398", "386"), ("A2-4", "381", "376"), ("A2-5", "387", "400")):
        why = "no rule tried gives the printed value; this is the t-fractile"
        yield Check(
            f"5 % density of table {table}",
            expected,
            tables[table].statistics["density"].fractile_t,
            None,
            printed,
            why,
        )
    for table, expected in {"A2-4": "14 15", "A2-3": "29 287"}.items():
        found = tables[table].model or {}
        yield from each(
            f"riberholt in table {table}", ("tests below", "of"), expected, (found["below"], found["n"]), 0
        )
    share = 100 * (tables["A2-3"].model or {})["share_below"]
    yield Check("share below riberholt in table A2-3 [%]", "10.1", share, None, "10.8", "29 / 287")

    glued = published(
        "pullout", where=["adhesive!=none"], model="karlsruhe", fit=["bond_length", "diameter", "density"]
    )
    yield Check("glued specimens", "439", len(glued.specimens), 0, "438", "461 less 22 without adhesive")
    yield Check("glued specimens below karlsruhe", "23", (glued.model or {})["below"], 0)
    terms = [glued.fit.a, *glued.fit.exponents.values()] if glued.fit else []
    yield from each(
        "power law (derived)", "abce", "5.096 -0.134 -0.158 0.652", [term.value for term in terms]
    )


def notch() -> Iterator[Check]:
    series = published("notch")
    statistics = series.groups[0].statistics
    for name, expected in {"crack_load": "14.2 2.19 10.3", "max_load": "42.1 4.67 33.7"}.items():
        summary = statistics[name]
        yield from each(
            name, ("mean", "s", "t-fractile"), expected, (summary.mean, summary.sd, summary.fractile_t)
        )
    load = statistics["max_load"]
    for level, value, expected in (
        ("mean", load.mean, "27.4 5.81"),
        ("t-fractile", load.fractile_t, "21.9 4.65"),
    ):
        record = derive_record(find_method("notch"), series.specimens[0].parameters, {"max_load": value or 0})
        yield from each(
            f"at the {level}", ("Z", "τ"), expected, (record["rod_force"], record["bond_strength"])
        )
    yield Check(
        "p of series I against II (derived)", "0.85", published("notch", by=["series"]).comparisons[0].p
    )
    yield Check("max_load by EN 14358, lognormal (derived)", "32.97", load.characteristic)


def curved_beam() -> Iterator[Check]:
    series = published("curved_beam", by=["series"], model="curved-beam")
    beams = series.specimens
    for result, tolerance in (("bending_stress", 0.1), ("tension_perp", 0.01), ("shear_stress", 0.1)):
        yield rows_agree(beams, result, tolerance)
    yield rows_agree(beams, "moment", 0.1, but=["GV2A"])
    yield Check("moment of GV2A", "354.6", beams[2]["moment"], None, "354.8", "153.5 kN × 2.31 m")

    assert series.against
    names = [group.name for group in series.groups]
    designs = [
        design("curved-beam", series.against.parameters_of(group.specimens[0])) for group in series.groups
    ]
    yield from each("η", names, "0.601 0.660 0.738", [record["eta"] for record in designs])
    for result, expected in {
        "timber_moment": "200.3 139.7 85.8",
        "steel_moment": "271.9 189.6 116.5",
        "bending_moment": "201.1 119.2 56.4",
        "shear_moment": "240.0 170.8 80.9",
    }.items():
        yield from each(f"allowable {result}", names, expected, [record[result] for record in designs], 0.15)
    for name, record, printed, expected in zip(
        names, designs, ("409.6", "251.3", "128.5"), ("399.4", "243.3", "122.9"), strict=True
    ):
        yield Check(
            f"allowable bond_moment, {name}",
            expected,
            record["bond_moment"],
            0.15,
            printed,
            "2 τ h r_m l_g d π / (3 e η)",
        )
    printed_safeties = " ".join(f"{beam.attributes['printed_safety']:.2f}" for beam in beams)
    safeties = [beam["model_ratio"] or 0 for beam in beams]
    yield from each("safety", [beam.specimen for beam in beams], printed_safeties, safeties, 0.015)
    yield Check("mean safety", "2.9", fmean(safeties))
