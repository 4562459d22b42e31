"""Names and units of columns, from the rows above them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from daq.readers.numbers import is_number
from daq.readers.table import IsUnit

SPECIMEN = re.compile(
    r"(aktuelle |test )?(specimen|sample|probe|prüfkörper|pruefkoerper|éprouvette|eprouvette|probeta|provino|próbka)"
    r"n?[ _-]*(id|name|label|no|nr|number|nummer|bezeichnung|kennung)?[.:]*",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(.*?)[\s_]*([\[({])\s*([^\[\](){}]*?)\s*[\])}]")
_TRAILING = (
    re.compile(r"(.+?)_([^_]+_[^_]+)"),
    re.compile(r"(.+?)(?:\s+in\s+|\s*[/,]\s+|[\s_]+)([^\s_]+)"),
    re.compile(r"(.+?)\s*[/,](\S+)"),
)
_ONE_LETTER_UNITS = "sNmgV%‰°"
_LONGEST = 200
_ROWS_BELOW_HEADING = 2


class Heading(NamedTuple):
    """`size` is how many of the rows above the numbers it takes up."""

    names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    size: int = 0


def split_unit(cell: str, is_unit: IsUnit) -> tuple[str, str]:
    """`Force [kN]`, `Force (kN)`, `Force / kN`, `Kraft in kN` and `force_kN` are a name and a unit."""
    cell = " ".join(cell[:_LONGEST].split()).lstrip("_#").strip()
    if match := _BRACKETED.fullmatch(cell):
        name, bracket, unit = match.groups()
        if bracket == "[" or is_unit(unit) or (0 < len(unit) <= 3 and not unit.isdigit()):
            return name, unit
    for pattern in _TRAILING:
        if match := pattern.fullmatch(cell):
            unit = match[2].replace("_", "/")
            if is_unit(unit) and (len(unit) > 1 or unit in _ONE_LETTER_UNITS) and unit.casefold() != "min":
                return match[1], unit
    return cell, ""


def is_unit_row(cells: Sequence[str], is_unit: IsUnit) -> bool:
    filled = [cell for cell in cells if cell.strip("-[]() ")]
    known = sum(is_unit(cell) or cell[0] + cell[-1] in ("[]", "()") for cell in filled)
    words = sum(len(cell) > 6 and not is_unit(cell) and cell[0] not in "[(" for cell in filled)
    return known > len(filled) / 2 or (known >= 2 and not words and not any(map(is_number, filled)))


def bare_unit(cell: str) -> str:
    return cell.strip("[]() ").strip("-")


def find_heading(above: Sequence[Sequence[str]], filled: Sequence[int], is_unit: IsUnit) -> Heading:
    """`above` are the rows of text before the numbers; `filled` the columns that hold numbers."""

    def covers(cells: Sequence[str]) -> bool:
        named = sum(i < len(cells) and bool(cells[i]) for i in filled)
        return named > len(filled) / 2 or (named >= 2 and not any(map(is_number, cells)))

    def named(index: int, unit_row: Sequence[str] = ()) -> Heading:
        cells = above[index]
        pairs = [split_unit(cell, is_unit) for cell in cells]
        for i, unit in enumerate(map(bare_unit, unit_row[: len(cells)])):
            if unit:
                pairs[i] = (
                    pairs[i][0] if pairs[i][1] == unit else cells[i][:_LONGEST].lstrip("_#").strip(),
                    unit,
                )
        return Heading(tuple(name for name, _ in pairs), tuple(unit for _, unit in pairs), len(above) - index)

    nearest = Heading()
    for index in reversed(range(len(above))):
        cells = above[index]
        if is_unit_row([cells[i] for i in filled if i < len(cells)], is_unit):
            if index and covers(above[index - 1]):
                return named(index - 1, cells)
            if covers(cells) and all(is_unit(cell) for cell in cells if cell):
                return Heading(("",) * len(cells), tuple(map(bare_unit, cells)), len(above) - index)
        if covers(cells):
            heading = named(index)
            if sum(map(is_unit, heading.units)) >= (2 if nearest.size else 1):
                return heading
            nearest = nearest if nearest.size else heading
        elif nearest.size or len(above) - index > _ROWS_BELOW_HEADING:
            break
    return nearest
