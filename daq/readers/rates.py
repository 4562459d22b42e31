"""Channels of different lengths and rates as one table."""

from dataclasses import replace
from math import isclose

import numpy as np

from daq.errors import DaqError
from daq.readers.specimens import unique_names
from daq.readers.table import Column, Table, check_shape


def on_one_time_base(channels: list[tuple[Column, float | None]], layout: str) -> Table:
    """Each channel comes with its seconds per sample, if known. Slower ones are interpolated; none is extended."""
    channels = [
        (column, step if step and 1e-9 < step < 1e9 else None)
        for column, step in channels
        if len(column.values)
    ]
    if not channels:
        raise DaqError("it holds no samples")
    rows, base_step = max(
        ((len(column.values), step) for column, step in channels), key=lambda entry: entry[0]
    )
    check_shape(rows, len(channels))
    table = Table([], layout)
    for column, step in channels:
        values = column.values
        if step and base_step and not isclose(step, base_step, rel_tol=1e-5):
            values = np.interp(
                np.arange(rows) * base_step, np.arange(len(values)) * step, values, right=np.nan
            )
            told = table.notes if step > base_step else table.warnings
            told.append(f"{column.name} is interpolated from {1 / step:.5g} to {1 / base_step:.5g} Hz")
        elif len(values) < rows:
            if not (step and base_step):
                table.warnings.append(
                    f"{column.name} has only {len(values)} of {rows} samples, taken to be the first"
                )
            values = np.pad(values, (0, rows - len(values)), constant_values=np.nan)
        table.columns.append(replace(column, values=values))
    if base_step and not any(column.unit in ("s", "ms") for column in table.columns):
        table.columns.insert(0, Column("time", "s", np.arange(rows, dtype=np.float64) * base_step))
    return unique_names(table)
