"""The load channel, cleaned: oriented positive, without spikes, and ending at the failure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from evaluation.curves.artefacts import find_rubbish, find_spikes, runs, usual_step
from evaluation.curves.failure import find_collapse
from evaluation.curves.findings import Doubt, Findings, listed
from evaluation.curves.noise import DENSE, noise_level, smooth
from evaluation.errors import Undetermined
from evaluation.measurement import Floats, Measurement

DEAD_NOISES = 10
_NEAR_PEAK = 0.9
_MOST_GAPS = 2000


@dataclass(frozen=True)
class Load:
    """`values` are the samples at `rows` of the measurement, times `sign`."""

    name: str
    values: Floats
    rows: NDArray[np.intp]
    sign: int
    noise: float
    reversed: bool
    collapsed: bool
    spikes: list[int]
    doubts: list[Doubt]
    peak_doubts: list[str]

    @cached_property
    def smoothed(self) -> tuple[Floats, float]:
        return smooth(self.values, self.noise)


def clean_load(
    measurement: Measurement, name: str, slips: list[str], findings: Findings, stop: int | None
) -> Load:
    """`stop` is the engineer's cut-off row; it takes the place of the search for the failure."""
    given = measurement.channels[name][:stop]
    rows = np.flatnonzero(np.isfinite(given))
    if len(rows) < 2:
        raise Undetermined(findings.warn(f"{name} has fewer than two values"))
    values = given[rows]
    noise = noise_level(values[: max(len(values) // 2, 4 * DENSE)])
    spikes = [i for i in find_spikes(values, noise) if not _is_corner(measurement, slips, rows, i)]
    spike_rows = rows[spikes].tolist()
    if spikes:
        values, rows = np.delete(values, spikes), np.delete(rows, spikes)
    left_out = ""
    if stop is None and (rubbish := find_rubbish(values, noise)):
        left_out = (
            f"{name} is erratic from {measurement.place(rows[rubbish])}; everything after it is left out"
        )
        values, rows = values[:rubbish], rows[:rubbish]
        noise = noise_level(values)
    if values.max() - values.min() <= DEAD_NOISES * noise:
        raise Undetermined(
            findings.warn(f"{name} does not change: no load was applied, or the load cell is dead")
        )

    sign = 1 if values.max() >= -values.min() else -1
    values = sign * values
    slip = _rough_slip(measurement, slips, rows, values)
    both_ways = _is_reversed(values, slip)
    end = None if both_ways or stop is not None else find_collapse(values, slip, noise)
    peak_doubts = []
    if end is not None and end + 1 < len(values):
        findings.note(f"the specimen failed at {measurement.place(rows[end])}; later samples are left out")
        if (later := values[end:].max()) > values[:end].max():
            peak_doubts.append(f"a higher load of {later:.4g} kN after the failure is left out; see cut_off")
        values, rows = values[: end + 1], rows[: end + 1]
    elif left_out:
        findings.warn(left_out)
    if spike_rows := [row for row in spike_rows if row <= rows[-1] + 1]:
        findings.warn(
            f"spikes of one sample in {name} are left out: {listed(list(map(measurement.place, spike_rows)))}"
        )
    if sign < 0:
        findings.note(f"{name} is negative, and is evaluated with its sign turned")
    doubts = _gap_doubts(measurement, name, rows, spike_rows)
    peak_doubts += _peak_doubts(
        measurement, name, values, rows, noise, doubts, open_end=end is None and not left_out and stop is None
    )
    return Load(name, values, rows, sign, noise, both_ways, end is not None, spike_rows, doubts, peak_doubts)


def _is_corner(measurement: Measurement, slips: list[str], rows: NDArray[np.intp], index: int) -> bool:
    """In an unevenly spaced list of points, a long step of the load comes with a long step of the slip."""
    if len(rows) >= DENSE or not slips or not 0 < index < len(rows) - 1:
        return len(rows) < DENSE and index in (0, len(rows) - 1)
    changes = np.diff(measurement.channels[slips[0]][rows])
    return bool(
        changes[index - 1] * changes[index] >= 0
        and abs(changes[index - 1]) > 2 * usual_step(np.abs(changes), index)
    )


def _rough_slip(
    measurement: Measurement, slips: list[str], rows: NDArray[np.intp], load: Floats
) -> Floats | None:
    """One live transducer, good enough to tell an unloading from a failure."""
    rise = int(np.argmax(load >= 0.7 * load.max())) + 1
    best, farthest = None, 0.0
    for name in slips:
        values = measurement.channels[name][rows]
        known = values[:rise][np.isfinite(values[:rise])]
        if len(known) > 1 and abs(moved := known[-1] - known[0]) > farthest:
            best, farthest = (values - known[0]) * np.sign(moved), abs(moved)
    return best


def _is_reversed(load: Floats, slip: Floats | None) -> bool:
    """Loaded both ways in earnest, unlike the rebound after a break."""
    peak = load.max()
    if load.min() > -0.25 * peak:
        return False
    against = load < -0.1 * peak
    if np.count_nonzero(against) < 0.1 * np.count_nonzero(load > 0.1 * peak):
        return False
    if np.argmax(against) < np.argmax(load):
        return True
    return slip is None or bool(np.any(slip[against] < 0) and len(np.unique(load[against])) > 1)


def _gap_doubts(
    measurement: Measurement, name: str, rows: NDArray[np.intp], spikes: list[int]
) -> list[Doubt]:
    doubts = []
    if rows[-1] - rows[0] >= len(rows):
        for i in np.flatnonzero(np.diff(rows) > 1)[:_MOST_GAPS].tolist():
            after, before = int(rows[i]), int(rows[i + 1])
            if before - after > 2 or after + 1 not in spikes:
                doubts.append(gap_doubt(measurement, name, after, before))
    if measurement.time is not None and len(rows) >= DENSE:
        steps = np.diff(measurement.time[rows[0] : rows[-1] + 1])
        pauses = steps[1:-1] > 8 * np.maximum(steps[2:], steps[:-2])
        for i in np.flatnonzero(pauses)[:_MOST_GAPS].tolist():
            if steps[i + 1] > 8 * np.mean(steps[max(i - 10, 0) : i + 1]):
                after = int(rows[0]) + i + 1
                text = (
                    f"there are no samples from {measurement.place(after)} to {measurement.place(after + 1)}"
                )
                doubts.append(Doubt(after, after + 1, text))
    return doubts


def gap_doubt(measurement: Measurement, name: str, after: int, before: int) -> Doubt:
    why = measurement.why_missing(name, after + 1, before - 1)
    first, last = measurement.place(after + 1), measurement.place(before - 1)
    return Doubt(after, before, f"{name} has a gap from {first} to {last} ({why})")


def _peak_doubts(
    measurement: Measurement,
    name: str,
    values: Floats,
    rows: NDArray[np.intp],
    noise: float,
    gaps: list[Doubt],
    open_end: bool,
) -> list[str]:
    top = int(np.argmax(values))
    peak, last, length = values[top], int(rows[-1]), len(measurement.channels[name])
    if open_end and last + 1 < length:
        gaps = [*gaps, gap_doubt(measurement, name, last, length)]
    doubts = []
    rise = peak / max(rows[top] - rows[0], 1)
    for gap in gaps:
        i = int(np.searchsorted(rows, gap.after))
        # Could the load have passed the peak in there, rising twice as fast as it did on average?
        reach = values[i : i + 2].max() + 2 * rise * (gap.before - gap.after - 1)
        if reach >= _NEAR_PEAK * peak or "overload" in gap.text:
            doubts.append(f"the peak may be higher: {gap.text}")
    if len(values) >= DENSE:
        level = max((stop - start for start, stop in runs(values == peak)), default=0)
        if noise > 0 and level >= 10 and len(np.unique(values[max(top - 10, 0) : top])) > 7:
            doubts.append(f"the peak may be higher: {name} stays at exactly one value, as if clipped")
        if 10 <= top < len(values) - 3 and peak - max(values[top - 3], values[top + 3]) > max(
            0.05 * peak, 10 * noise, 5 * abs(values[top - 3] - values[top - 9])
        ):
            doubts.append("the peak is a burst of a few samples, and may be a disturbance")
    return doubts[:3]
