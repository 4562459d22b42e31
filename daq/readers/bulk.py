"""The quick way through a long stretch of plain numbers."""

import numpy as np

from daq.readers.blocks import BlockFinder
from daq.readers.numbers import NO_VALUE_MARKS

_EMPTY = ["", *NO_VALUE_MARKS, "NaN", "NA", "N/A", "#N/A"]


def read_in_bulk(piece: bytes, lines_before: int, finder: BlockFinder, separator: str, decimal: str) -> int:
    """Add `piece` to the open block and return its number of lines; 0 if anything in it needs a closer look."""
    if not finder.blocks or finder.pending or separator == "\n":
        return 0
    block = finder.blocks[-1]
    if block.clocks or block.label_column is not None or len(block.lengths) > 1:
        return 0
    import pyarrow as arrow
    from pyarrow import csv

    names = [str(i) for i in range(block.width)]
    numeric = [i for i in range(block.width) if block.texts.get(i, (0, "", 0))[2] < block.rows]
    try:
        table = csv.read_csv(
            arrow.BufferReader(piece),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, arrow.float64()),
                include_columns=[names[i] for i in numeric],
                null_values=_EMPTY,
                decimal_point=decimal,
            ),
        )
    except arrow.ArrowException:
        return 0
    columns = np.full((block.width, table.num_rows), np.nan)
    for i, column in zip(numeric, table.columns, strict=True):
        columns[i] = column.to_numpy()
    columns[np.isinf(columns)] = np.nan
    if table.column(0).null_count and np.isnan(columns).all(axis=0).any():
        return 0  # empty lines are no rows
    block.add_columns(lines_before + table.num_rows, columns)
    return table.num_rows
