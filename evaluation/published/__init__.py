"""Per-specimen tables of the reports; README.md beside them gives the credit."""

import csv
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
_TEXT_COLUMNS = ("specimen", "series", "table")


@cache
def published_rows(table: str) -> list[dict[str, Any]]:
    """Rows by column heading, with numbers as numbers and without the empty cells."""
    with (FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as stream:
        return [
            {key: _cell(key, text) for key, text in row.items() if text} for row in csv.DictReader(stream)
        ]


def _cell(key: str, text: str) -> float | str:
    if key not in _TEXT_COLUMNS:
        with suppress(ValueError):
            return float(text)
    return text
