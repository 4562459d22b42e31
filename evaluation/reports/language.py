"""The language of a report.

Records hold English. A catalogue pairs each English text with its translation; in both, `{}` stands
for a part that is translated in turn, and `{=}` for one that stays as it is.
"""

import re
from datetime import datetime
from functools import cache
from pathlib import Path

from evaluation.errors import EvaluationError
from evaluation.reports.rounding import rounded

LANGUAGES = ("en", "de")
_CATALOGUES = Path(__file__).parent / "german"
_PLACE = re.compile(r"(\{=?\})")
_QUANTITY = re.compile(r"[-+−]?[\d.e+-]+( \S{1,7})?(, [-+−]?[\d.]+( \S{1,7})?)*")
_LONGEST_TRANSLATED = 1500


class Language:
    """Calling it translates one of the program's own texts. What the catalogue lacks stays English."""

    def __init__(self, code: str = "en") -> None:
        if code not in LANGUAGES:
            raise EvaluationError(f"there are no reports in '{code}'. Choose from: {', '.join(LANGUAGES)}")
        self.code = code

    def __call__(self, text: str) -> str:
        return text if self.code == "en" else german(text) or text

    def digits(self, text: str) -> str:
        """A number or formula, with this language's decimal mark."""
        return text if self.code == "en" else _with_commas(text)

    def number(self, value: float | None, unit: str = "", resolution: float = 0.0) -> str:
        return self.digits(rounded(value, unit, resolution)).replace("-", "−")

    def date(self, iso: object) -> str:
        try:
            moment = datetime.fromisoformat(str(iso))
        except ValueError:
            return str(iso or "")
        day = "%Y-%m-%d" if self.code == "en" else "%d.%m.%Y"
        return moment.strftime(f"{day} %H:%M" if "T" in str(iso) else day)


def _with_commas(text: str) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


@cache
def catalogue() -> dict[str, str]:
    lines = [
        line for file in sorted(_CATALOGUES.glob("*.txt")) for line in file.read_text("utf-8").splitlines()
    ]
    return {english: other for english, _, other in (line.partition(" | ") for line in lines) if other}


@cache
def _templates() -> list[tuple[str, re.Pattern[str], list[str], str]]:
    """Each with its longest literal part as a quick test.

    The longest come first, but those that start with a name come last: the name would swallow other words.
    """

    def rank(english: str) -> tuple[bool, int]:
        return english.startswith("{="), -len(_PLACE.sub("", english))

    found = []
    for english in sorted(filter(_PLACE.search, catalogue()), key=rank):
        parts = _PLACE.split(english)
        pattern = re.compile("(.+?)".join(map(re.escape, parts[::2])), re.DOTALL)
        found.append((max(parts[::2], key=len), pattern, parts[1::2], catalogue()[english]))
    return found


def german(text: str) -> str | None:
    if text in catalogue():
        return catalogue()[text]
    for literal, pattern, places, translation in _templates() if len(text) < _LONGEST_TRANSLATED else ():
        if literal in text and (match := pattern.fullmatch(text)):
            parts = [
                part if place == "{=}" else german(part) or part
                for place, part in zip(places, match.groups(), strict=True)
            ]
            return translation.replace("{=}", "{}").format(*parts)
    return _with_commas(text.replace(", ", "; ")) if _QUANTITY.fullmatch(text) else None
