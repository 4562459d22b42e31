"""One expected value beside the computed one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from evaluation.published import FOLDER
from evaluation.record import Record
from evaluation.series.options import SeriesOptions
from evaluation.series.series import Series
from rigs.records.request import Request
from rigs.records.series_files import series_of
from rigs.version import __version__


@dataclass(frozen=True)
class Check:
    """`expected` is text, because its last digit gives the default tolerance."""

    what: str
    expected: str
    computed: float | None
    tolerance: float | None = None
    misprint: str = ""
    """What the publication prints instead; `expected` then follows from its own data."""
    why: str = ""

    @property
    def decimals(self) -> int:
        return len(self.expected.partition(".")[2])

    @property
    def allowed(self) -> float:
        return 10.0**-self.decimals if self.tolerance is None else self.tolerance

    @property
    def ok(self) -> bool:
        return self.computed is not None and abs(self.computed - float(self.expected)) <= self.allowed + 1e-9


@dataclass(frozen=True)
class Validation:
    topics: dict[str, list[Check]]

    @property
    def checks(self) -> list[Check]:
        return [check for checks in self.topics.values() for check in checks]

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)

    @property
    def verdict(self) -> str:
        failed, misprints = sum(not c.ok for c in self.checks), sum(bool(c.misprint) for c in self.checks)
        if failed:
            return f"FAILED: {failed} of {len(self.checks)} checks differ."
        return f"Passed: all {len(self.checks)} checks agree; {misprints} of them concern known misprints."

    def to_dict(self) -> dict[str, Any]:
        checks = [
            {"topic": topic, **vars(check), "tolerance": check.allowed, "ok": check.ok}
            for topic, checks in self.topics.items()
            for check in checks
        ]
        return {"ok": self.ok, "program_version": __version__, "checks": checks}


def published(table: str, **options: Any) -> Series:
    return series_of([FOLDER / f"{table}.csv"], Request(table.replace("_", "-")), SeriesOptions(**options))


def each(
    what: str,
    names: Iterable[object],
    expected: str,
    computed: Iterable[float | None],
    tolerance: float | None = None,
) -> Iterator[Check]:
    for name, text, value in zip(names, expected.split(), computed, strict=True):
        yield Check(f"{what}, {name}", text, value, tolerance)


def rows_agree(records: Sequence[Record], result: str, tolerance: float, but: Sequence[str] = ()) -> Check:
    """Counts the rows whose result agrees with their `printed_` column."""
    printed = {r.specimen: r.attributes.get(f"printed_{result}") for r in records if r.specimen not in but}
    pairs = [(r[result], value) for r in records if (value := printed.get(r.specimen)) is not None]
    agreeing = sum(own is not None and abs(own - value) <= tolerance + 1e-9 for own, value in pairs)
    return Check(f"rows whose {result} is as printed, ±{tolerance:g}", str(len(pairs)), agreeing, 0)
