"""LabVIEW's .lvm text: an ordinary table, whose units and time step stand in a header."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from daq.readers.numbers import parse_number
from daq.readers.table import Column, IsUnit, ReadOptions, Table
from daq.readers.text import read_text

SIGNATURE = b"LabVIEW Measurement"
_MOST_HEADER_LINES = 500


def read_lvm(path: Path, is_unit: IsUnit, options: ReadOptions) -> list[Table]:
    header: list[list[str]] = []
    headings: list[str] = []

    def belongs_to_table(cells: list[str]) -> bool:
        """Header lines can hold numbers too, and may come again before each segment."""
        if cells[0].casefold() == "x_value":
            headings.extend(cells * (first := not headings))
            return first
        if cells[0].lstrip("*")[:1].isalpha() and cells[0].casefold() != "nan":
            header.extend([cells] * (len(header) < _MOST_HEADER_LINES))
            return False
        return bool(headings)

    tables = read_text(path, is_unit, options, belongs_to_table)
    fields = {cells[0].casefold(): cells for cells in reversed(header)}
    preamble = ["\t".join(cells).strip() for cells in header]
    return [
        replace(t, columns=_completed(t, headings, fields), preamble=preamble, layout=f"LabVIEW {t.layout}")
        for t in tables
    ]


def _completed(table: Table, headings: list[str], fields: dict[str, list[str]]) -> list[Column]:
    def first(key: str) -> str:
        return next(iter(filter(None, fields.get(key, [])[1:])), "")

    units = dict(zip(headings[1:], fields.get("y_unit_label", [])[1:], strict=False))
    x_unit = first("x_unit_label") or ("s" if first("x_dimension").casefold() in ("time", "") else "")
    columns = [
        replace(
            c, unit=c.unit or (x_unit if c.name.casefold().startswith("x_value") else units.get(c.name, ""))
        )
        for c in table.columns
    ]
    columns = [
        c for c in columns if not (c.name.casefold() in ("comment", "x_value") and np.isnan(c.values).all())
    ]
    start, step = (parse_number(first(key).replace(",", "."), ".") for key in ("x0", "delta_x"))
    if step and step > 0 and not any(column.name.casefold() == "x_value" for column in columns):
        columns.insert(0, Column("X_Value", x_unit, (start or 0.0) + step * np.arange(table.rows)))
    return columns or table.columns
