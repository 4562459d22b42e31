"""The tables of Heimeshoff and Köhler 1989."""

from collections.abc import Iterator, Mapping, Sequence
from math import radians, sin
from statistics import linear_regression

from evaluation.design.catalogue import design
from evaluation.record import Record
from evaluation.series.series import Group, Series
from rigs.validation.checks import Check, each, published, rows_agree


def _means(what: str, groups: Sequence[Group], result: str, expected: str) -> Iterator[Check]:
    names = [f"series {group.name}" for group in groups]
    return each(what, names, expected, [group.statistics[result].mean for group in groups])


def _stiffnesses(series: Series, stage: str, slips: Mapping[str, str]) -> Iterator[Check]:
    """`slips` gives C by hand for the rows whose printed C does not follow from their load and slip."""
    yield rows_agree(series.specimens, f"C{stage}", 0.01, but=list(slips))
    for record in series.specimens:
        if expected := slips.get(record.specimen):
            why = f"{record['allowable_load']:g} kN / {record[f'slip_at_allowable{stage}']:g} mm"
            printed = f"{record.attributes[f'printed_C{stage}']:.2f}"
            yield Check(
                f"C{stage} of no. {record.specimen}", expected, record[f"C{stage}"], None, printed, why
            )


def _design(model: str, record: Record, *names: str) -> Record:
    return design(model, {name: record.parameters[name] for name in names})


def hooked_scarf() -> Iterator[Check]:
    series = published("hooked_scarf", by=["series", "failure"])
    loads = "31.9 46.9 49.1 48.5 67.0 54.0 60.4 51.3 51.1 42.4 43.0 27.2 66.1"
    yield from _means("mean max_load", series.groups, "max_load", loads)
    without = published("hooked_scarf", where=["series=8"], exclude={"73": "as in the report"})
    yield Check(
        "mean max_load, series 8 without no. 73", "69.4", without.groups[0].statistics["max_load"].mean
    )

    groups = {group.key["series"]: group for group in series.groups}
    sizes = ("width", "height", "hook_height", "hook_length", "nails_per_row")
    designs = {name: _design("hooked-scarf", group.specimens[0], *sizes) for name, group in groups.items()}
    for result, names, expected in (
        ("shear_load", "2345678", "22.7 22.7 19.4 16.2 13.0 9.1 25.3"),
        ("neck_load", "13456", "6.4 13.9 13.9 13.9 13.9"),
    ):
        yield from each(
            f"allowable {result}",
            [f"series {n}" for n in names],
            expected,
            [designs[n][result] for n in names],
        )
    yield Check(
        "allowable neck_load, series 2", "9.68", designs["2"]["neck_load"], None, "9.4", "neck 60 × 99.6 mm"
    )
    yield Check(
        "C of series 1",
        "5.13",
        groups["1"].results["C_of_means"].value,
        None,
        "5.22",
        "6.4 kN / 1.248 mm; 5.22 is the mean of the single values",
    )
    yield Check(
        "mean slip at the peak, series 7",
        "5.60",
        groups["7"].statistics["slip_at_max"].mean,
        None,
        "4.76",
        "33.6 mm / 6",
    )
    yield from _stiffnesses(series, "", {"26": "10.53"})


def dovetail() -> Iterator[Check]:
    series = published("dovetail", by=["series"])
    yield from _means("mean max_load", series.groups, "max_load", "10.6 17.4 8.5 7.0 3.7 12.3 6.9")
    yield from _means("mean C", series.groups[1:], "C", "1.11 0.67 0.38 0.24 0.67 0.46")
    slip = series.groups[1].statistics["slip_at_peak"].mean
    yield Check("mean slip at the peak, series 2", "25.4", slip, None, "24", "152.5 mm / 6")
    yield from _stiffnesses(series, "", {"13": "2.08"})


def step_joint() -> Iterator[Check]:
    series = published("step_joint", by=["series"])
    groups = {group.name: group for group in series.groups}
    yield from _means(
        "mean max_load", series.groups, "max_load", "72.1 78.1 108.0 70.1 68.9 80.1 69.4 83.2 95.3"
    )
    for name, *expected in zip(
        "12389", (7.896, 16.293, 25.533, 17.354, 15.678), (9.881, 19.761, 29.642, 20.211, 19.624), strict=True
    ):
        record = _design(
            "step-joint", groups[name].specimens[0], "angle", "step_depth", "width", "strut_height"
        )
        for result, value in zip(("allowable_load", "conventional_load"), expected, strict=True):
            what = "{0}, {angle:g}°, step {step_depth:g} mm".format(result, **record.parameters)
            yield Check(what, str(value), record[result], value / 1000)

    squares = [sin(radians(angle)) ** 2 for angle in (35, 45, 55)]
    line = linear_regression(squares, (31.6, 23.5, 17.2))
    yield from each(
        "line through the printed C_reload over sin²α",
        ("at 0", "slope"),
        "45.2 -42.1",
        (line.intercept, line.slope),
    )
    by_angle = published("step_joint", where=["step_depth=23.4"], by=["angle"])
    means = [group.statistics["C_reload"].mean for group in by_angle.groups]
    yield from each("mean C_reload", ("series 2 and 4 to 7", "series 9"), "23.5 17.2", means[1:])
    yield Check("mean C_reload, series 8", "36.0", means[0], None, "31.6", "216.1 kN/mm / 6")
    line = linear_regression(squares, means)
    for what, expected_term, value, printed in (
        ("at 0", "53.1", line.intercept, "45.2"),
        ("slope", "-55.0", line.slope, "-42.1"),
    ):
        yield Check(
            f"line of C_reload over sin²α, {what}",
            expected_term,
            value,
            0.15,
            printed,
            "with 36.0 for series 8",
        )
    yield Check("specimens of series 3", "8", groups["3"].n, 0, "7", "nos. 21 to 28")
    yield from _stiffnesses(series, "_first", {"53": "13.35"})
    yield from _stiffnesses(series, "_reload", {"64": "41.78", "81": "33.36"})
