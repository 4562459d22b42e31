"""Cells as numbers, under either decimal mark."""

import re
from collections.abc import Iterable
from datetime import date
from math import isfinite, nan

from daq.errors import DaqError

NO_VALUE_MARKS = (
    "-", "--", "---", "----", "-----", "–", "—", "?", "nan", "-nan", "na", "n/a", "n.a.", "k.a.", "#n/a", "#nv",
    "null", "none", "novalue", "inf", "-inf", "+inf", "1.#qnan", "-1.#ind", "1.#inf", "nicht bekannt",
)  # fmt: skip
_MARKS = frozenset(NO_VALUE_MARKS)
_SPACES = " '’\xa0\u202f"
_LONGEST = 400
_CLOCK = re.compile(
    r"(?:(\d{1,4})([-./])(\d\d?)\2(\d{1,4})[ T]+)?(\d{1,4}):(\d\d):(\d\d(?:[.,]\d+)?) ?([AP]M)?(?:Z|[-+]\d\d:?\d\d)?"
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|\d+)"
    bare = r"\.?" if decimal == "." else ""
    return re.compile(
        rf"[-+−]?(?:{whole}(?:[{decimal}]\d+|{bare})|[{decimal}]\d+)(?:[eE][-+−]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_CLEANERS = {
    ".": str.maketrans("−", "-", "," + _SPACES),
    ",": str.maketrans("−,", "-.", "." + _SPACES),
}


def parse_number(cell: str, decimal: str) -> float | None:
    """NaN for a mark that means "no value"; None for text."""
    if len(cell) < _LONGEST and _PATTERNS[decimal].fullmatch(cell):
        value = float(cell.translate(_CLEANERS[decimal]))
        return value if isfinite(value) else nan
    return nan if cell.casefold() in _MARKS else None


def is_number(cell: str) -> bool:
    return len(cell) < _LONGEST and any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def parse_clock(cell: str) -> float | None:
    """Seconds of a time of day, and of its date where day and month cannot be confused."""
    if not (match := _CLOCK.fullmatch(cell)):
        return None
    first, mark, month, last, hours, minutes, seconds, half = match.groups()
    days = 0
    if first and (len(first) == 4 or (mark == "." and len(last) == 4)):
        year, day = (first, last) if len(first) == 4 else (last, first)
        try:
            days = date(int(year), int(month), int(day)).toordinal() - date(2000, 1, 1).toordinal()
        except ValueError:
            return None
    hour = int(hours) % 12 + 12 * (half == "PM") if half else int(hours)
    return 86400 * days + 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", "."))


def find_decimal(cells: Iterable[str], separator: str) -> str:
    """The mark under which more cells are numbers. Where both fit and differ in value, nothing is guessed."""
    votes = {".": 0, ",": 0}
    doubtful = {".": "", ",": ""}
    whole_hundreds = False
    for cell in cells:
        fits = [
            mark for mark, pattern in _PATTERNS.items() if len(cell) < _LONGEST and pattern.fullmatch(cell)
        ]
        if len(fits) == 1:
            votes[fits[0]] += 1
            if votes[fits[0]] > 2000:
                break
        elif fits:
            doubtful |= {mark: cell for mark in ".," if mark in cell and not doubtful[mark]}
            whole_hundreds |= len(cell.lstrip("-")) == 3
    if votes["."] != votes[","]:
        return max(votes, key=votes.__getitem__)
    # Beside 950, a cell 1.050 may well be a German thousand.
    if cell := doubtful[","] or (doubtful["."] if whole_hundreds and separator != "," else ""):
        as_decimal, as_thousand = cell.replace(",", "."), cell.replace(",", "").replace(".", "")
        raise DaqError(
            f"'{cell}' is ambiguous: it may mean {as_decimal} or {as_thousand}. "
            "Name the decimal mark with --decimal comma or --decimal point"
        )
    return "."
