"""What a method is given: channels on one time base, in standard units."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Measurement:
    """A missing value is NaN. `load` and `slips` name channels that stand in for the method's own."""

    channels: Mapping[str, Floats]
    time: Floats | None = None
    load: str = ""
    slips: tuple[str, ...] = ()
    no_slip_because: str = ""
    tared: frozenset[str] = frozenset()
    """Channels whose zero was set before the test; the others start from their first reading."""
    status: Mapping[str, NDArray[np.uint8]] = field(default_factory=dict)
    status_names: Mapping[int, str] = field(default_factory=dict)
    marks: tuple[tuple[float, str], ...] = ()
    """The operator's marks, as time and text."""

    def why_missing(self, channel: str, first: int, last: int) -> str:
        codes = np.unique(self.status[channel][first : last + 1] if channel in self.status else [0])
        return ", ".join(self.status_names[int(code)] for code in codes if code) or "no value"

    def place(self, row: int) -> str:
        """A row as the user finds it again."""
        if self.time is None or not np.isfinite(self.time[row]):
            return f"#{row + 1}"
        return f"{self.time[row]:.2f} s"
