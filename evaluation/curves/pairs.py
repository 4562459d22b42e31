"""The mean of transducers that measure the same thing. Nothing odd is averaged in silence."""

from dataclasses import replace
from math import inf

import numpy as np

from evaluation.curves.findings import Doubt, Findings
from evaluation.curves.load import Load
from evaluation.curves.transducer import Movement

AGREEMENT = 0.6
"""The least share of the larger reading that the smaller one must have."""
_SIGNIFICANT_MM = 0.02


def average(parts: list[Movement], load: Load, findings: Findings, orient: bool) -> Movement:
    """With `orient` the mean grows with the load; without, it keeps the sign of the first part."""
    name = ", ".join(part.name for part in parts)
    live = [part for part in parts if part.known]
    dead = [part for part in parts if not part.known]
    if not live:
        return Movement.unknown(name, load, findings.warn("; ".join(part.lost for part in dead)))
    used = ", ".join(part.name for part in live)
    doubts = [Doubt(-inf, inf, findings.warn(f"{part.lost}; only {used} is used")) for part in dead]
    directions = [part.direction(load) for part in live]
    if len(set(directions)) > 1:
        findings.warn(f"{used} run in opposite directions; their signs were made equal before averaging")
    elif orient and directions[0] < 0:
        findings.note(f"{used} is negative, and is evaluated with its sign turned")
    wanted = 1 if orient else directions[0]
    live = [part if way == wanted else part.scaled(-1) for part, way in zip(live, directions, strict=True)]
    if len(live) == 1:
        return replace(live[0], name=name, doubts=live[0].doubts + doubts)

    live.sort(key=lambda part: part.known)
    if disagreement := _disagreement(live, load):
        doubts.append(Doubt(-inf, inf, findings.warn(disagreement)))
    values = np.mean([part.values for part in live], axis=0)
    for number, part in enumerate(live[:-1], 1):
        if part.known < live[-1].known:
            # The rest carry on from the last common mean, so the curve has no step.
            last = part.known - 1
            rest = np.mean([other.values[last:] for other in live[number:]], axis=0)
            values[last:] = values[last] + rest - rest[0]
            doubts.append(
                Doubt(load.rows[last], inf, f"{part.lost}; its partner alone is followed from there")
            )
    noise = float(np.linalg.norm([part.noise for part in live])) / len(live)
    return Movement(name, values, noise, live[-1].lost, doubts + [d for part in live for d in part.doubts])


def _disagreement(parts: list[Movement], load: Load) -> str:
    at = int(np.argmax(load.values[: parts[0].known]))
    ordered = sorted(parts, key=lambda part: abs(part.values[at]))
    small, large = abs(ordered[0].values[at]), abs(ordered[-1].values[at])
    if small >= AGREEMENT * large or large - small < max(_SIGNIFICANT_MM, 8 * ordered[-1].noise):
        return ""
    return f"{ordered[0].name} and {ordered[-1].name} disagree: {small:.3g} mm against {large:.3g} mm"
