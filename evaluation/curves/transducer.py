"""One displacement channel, cleaned: zeroed, smoothed, and ending where the transducer was lost."""

from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from evaluation.curves.artefacts import find_rubbish, find_spikes, runs
from evaluation.curves.findings import Doubt, Findings, listed
from evaluation.curves.load import DEAD_NOISES, Load, gap_doubt
from evaluation.curves.noise import DENSE, noise_level, smooth
from evaluation.measurement import Floats, Measurement

_MOST_GAPS = 2000


@dataclass(frozen=True)
class Movement:
    """A displacement at the rows of a `Load`. From where it is unknown it is NaN, because of `lost`."""

    name: str
    values: Floats
    noise: float = 0.0
    """What is left of the noise after smoothing."""
    lost: str = ""
    doubts: list[Doubt] = field(default_factory=list)

    @classmethod
    def unknown(cls, name: str, load: Load, why: str) -> "Movement":
        return cls(name, np.full(len(load.values), np.nan), lost=why)

    @property
    def known(self) -> int:
        return int(np.count_nonzero(self.values == self.values))

    def direction(self, load: Load) -> int:
        """Whether it grows (1) or falls (−1) as the load rises."""
        end = self.known if load.reversed else min(self.known, int(np.argmax(load.values)) + 1)
        return -1 if self.values[:end] @ load.values[:end] < 0 else 1

    def scaled(self, factor: float) -> "Movement":
        return replace(self, values=factor * self.values, noise=abs(factor) * self.noise)

    def plus(self, other: "Movement") -> "Movement":
        lost = self.lost if self.known <= other.known else other.lost
        noise = float(np.hypot(self.noise, other.noise))
        return Movement(self.name, self.values + other.values, noise, lost, self.doubts + other.doubts)


def clean_transducer(
    measurement: Measurement, name: str, load: Load, findings: Findings, over_crack: bool
) -> Movement:
    given = measurement.channels[name][load.rows]
    kept = np.flatnonzero(np.isfinite(given))
    if len(kept) < 2:
        why = measurement.why_missing(name, 0, int(load.rows[-1]))
        return Movement.unknown(name, load, f"{name} has no values ({why})")
    values = given[kept]
    noise = noise_level(values[: max(len(values) // 2, 4 * DENSE)])
    doubts = _gaps(measurement, name, load, given)
    if len(values) >= DENSE and (spikes := _spikes(values, noise, load.values[kept])):
        places = [measurement.place(row) for row in load.rows[kept[spikes]]]
        findings.warn(f"spikes of one sample in {name} are left out: {listed(places)}")
        values, kept = np.delete(values, spikes), np.delete(kept, spikes)

    rows, loads = load.rows[kept], load.values[kept]
    end, cause, leaps = _find_loss(values, loads, noise, over_crack)
    lost = ""
    if end < len(values):
        lost = f"{name} is lost from {measurement.place(rows[end])} ({cause})"
        noise = noise_level(values[:end])
    elif (missing := len(given) - 1 - kept[-1]) > 0:
        why = measurement.why_missing(name, rows[-1] + 1, int(load.rows[-1])) if missing else ""
        lost = f"{name} is lost from {measurement.place(load.rows[kept[-1] + 1])} ({why})"
    values, kept = values[:end], kept[:end]
    if values.max() - values.min() <= DEAD_NOISES * noise:
        return Movement.unknown(name, load, f"{name} does not move: the transducer is dead")
    for i, under_load in leaps:
        text = f"{name} jumps by {abs(values[i + 1] - values[i]):.3g} mm at {measurement.place(rows[i + 1])}"
        doubts.append(Doubt(rows[i], inf if under_load else rows[i + 1], text))

    values, noise = smooth(values, noise)
    if name not in measurement.tared:
        values = values - values[0]
        if kept[0] and abs(load.values[kept[0]] - load.values[0]) > 0.02 * load.values.max():
            doubts.append(Doubt(-inf, inf, f"{name} starts under load, so its zero is unknown"))
    if len(kept) < len(given):
        values = np.interp(load.rows, load.rows[kept], values, right=np.nan)
    return Movement(name, values, noise, lost, doubts)


def _spikes(values: Floats, noise: float, load: Floats) -> list[int]:
    # A leap in the very last step, as the load falls, is the failure.
    return [i for i in find_spikes(values, noise) if i < len(values) - 1 or load[-1] > 0.9 * load[-2]]


def _gaps(measurement: Measurement, name: str, load: Load, given: Floats) -> list[Doubt]:
    return [
        gap_doubt(measurement, name, int(load.rows[start - 1]) if start else -1, int(load.rows[stop]))
        for start, stop in runs(~np.isfinite(given))[:_MOST_GAPS]
        if stop < len(given)
    ]


def _find_loss(
    values: Floats, load: Floats, noise: float, over_crack: bool
) -> tuple[int, str, list[tuple[int, bool]]]:
    """How many samples can be believed, why no more, and the leaps among them."""
    if len(values) < DENSE:
        return len(values), "", []
    end, cause = len(values), ""
    peak = load.max()
    if rubbish := find_rubbish(values, noise, may_leap=over_crack):
        end, cause = rubbish, "erratic"
    leaps = []
    for i in _leaps(values[:end], noise):
        travel = values[i] - values[0]
        leap = values[i + 1] - values[i]
        falls = load[i + 1 : i + 4].min() < load[i] - max(0.02 * abs(load[i]), 0.005 * peak)
        if abs(load[i]) < 0.2 * peak and i < np.argmax(load):
            continue  # slack being taken up
        goes_on = (values[end - 1] - values[i + 1]) * np.sign(leap) > max(
            DEAD_NOISES * noise, 0.05 * abs(leap)
        )
        if over_crack and goes_on and leap * travel >= -abs(leap) * 3 * noise:
            continue
        if leap * travel > 0 and falls and (abs(leap) < 3 * abs(travel) or load[i] < 0.2 * peak or goes_on):
            leaps.append((i, False))
        elif leap * travel < 0 and abs(leap) <= abs(travel) and load[i + 1] < 0.7 * load[i]:
            continue  # springs back with a quick unloading
        elif (
            leap * travel < 0 or abs(leap) > abs(travel) or np.ptp(values[i + 1 : end]) <= DEAD_NOISES * noise
        ):
            end, cause = i + 1, "it jumps"
            break
        else:
            leaps.append((i, True))
    if (stuck := _stuck_from(values[:end], load[:end], noise)) is not None:
        end, cause = stuck, "it stands still while the load rises"
    return end, cause, [leap for leap in leaps if leap[0] + 1 < end]


def _leaps(values: Floats, noise: float) -> list[int]:
    steps = np.abs(values[1:] - values[:-1])
    padded = np.concatenate((steps[:3], steps, np.zeros(3)))
    span = np.abs(values[:-1] - values[0])
    large = (steps > 10 * np.maximum(padded[:-6], padded[6:])) & (steps > 0.1 * span + 12 * noise)
    # A coarse transducer moves in steps of one size all the way; those are no leaps.
    return [
        i
        for i in np.flatnonzero(large).tolist()
        if np.count_nonzero(steps[:i]) >= 10 and (steps[i] > 3 * np.median(steps[:i][steps[:i] > 0]))
    ]


def _stuck_from(values: Floats, load: Floats, noise: float) -> int | None:
    """A transducer at the end of its travel, or off its target."""
    top = int(np.argmax(load))
    moving = np.flatnonzero(np.abs(values[: top + 1] - values[top]) > 7 * noise)
    if not len(moving) or (start := int(moving[-1]) + 2) > top - 10:
        return None
    rise = load[top] - load[start]
    expected = abs(values[start] - values[0]) * rise / load[top]
    drift = abs(values[start:top][-5:].mean() - values[(start + top) // 2 :][:5].mean())
    return start if rise > 0.05 * load[top] and expected > 20 * noise and drift <= 2 * noise else None
