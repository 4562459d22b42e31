"""What cleaning a curve has to tell."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Doubt(NamedTuple):
    """A warning for every result that is read strictly between two rows."""

    after: float
    before: float
    text: str


@dataclass
class Findings:
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, text: str) -> str:
        if text not in self.warnings:
            self.warnings.append(text)
        return text

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def listed(places: list[str]) -> str:
    return ", ".join(places[:5]) + (f", … ({len(places)})" if len(places) > 5 else "")
