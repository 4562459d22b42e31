"""Workbooks (.xlsx, .xls, .ods), through python-calamine."""

import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

from daq.errors import DaqError
from daq.readers.assembly import assemble, curves_of
from daq.readers.blocks import BlockFinder, Cell
from daq.readers.cells import sheet_decimal
from daq.readers.table import IsUnit, ReadOptions, Table

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 12_000_000
_CELL_NAME = re.compile(rb"""[\s:](?:r|ref)=["'](?:[A-Z]+\d+:)?([A-Za-z]{1,9})(\d{1,12})["']""")
_MOST_PREAMBLE_ROWS = 200


def read_workbook(path: Path, is_unit: IsUnit, options: ReadOptions) -> list[Table]:
    tables: list[Table] = []
    earlier: list[str] = []
    for name, rows in sheets(path, options.sheet):
        try:
            finder = BlockFinder(sheet_decimal(rows, options), is_unit, "row")
            for number, cells in enumerate(rows, 1):
                finder.feed(number, cells)
            found = assemble(finder)
        except DaqError as error:
            raise DaqError(f"sheet '{name}', {error}") from None
        for table in found:
            table.specimen = table.specimen or name * (len(found) == 1)
            table.preamble = earlier + table.preamble
            table.notes = [f"the curve is on the sheet '{name}'", *table.notes]
        tables += found
        if len(rows) <= _MOST_PREAMBLE_ROWS and not any(table.rows > 20 for table in found):
            earlier += filter(None, ("\t".join(map(str, cells)).strip() for cells in rows))
            del earlier[10 * _MOST_PREAMBLE_ROWS :]
    return curves_of(tables, "workbook")


def sheets(path: Path, only: str = "") -> Iterator[tuple[str, list[list[Cell]]]]:
    from python_calamine import CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            _check_archive(path)
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            if only and only not in book.sheet_names:
                raise DaqError(f"it has no sheet '{only}', but {', '.join(book.sheet_names)}")
            for name in [only] if only else book.sheet_names:
                yield (
                    name,
                    [
                        list(map(_cell, row))
                        for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                    ],
                )
    except (DaqError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise DaqError(f"it is a truncated, damaged or protected workbook ({error!s:.100})") from error


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    return value.total_seconds() if isinstance(value, timedelta) else str(value).strip()


def _check_archive(path: Path) -> None:
    """calamine makes room for every cell up to the furthest, however few are filled."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise DaqError(f"it unpacks to more than {MAX_UNPACKED_BYTES / 1e6:.0f} MB, which is the limit")
        for member in archive.infolist():
            rows, columns, rest = 0, 0, b""
            with archive.open(member) as stream:
                while "sheets/" in member.filename and (piece := stream.read(1 << 22)):
                    names = _CELL_NAME.findall(rest + piece)
                    rows = max(rows, *map(int, {row for _, row in names}), 0)
                    columns = max(columns, *map(_column_number, {letters for letters, _ in names}), 0)
                    rest = piece[-60:]
                    if rows * columns > MAX_SHEET_CELLS:
                        raise DaqError(f"a sheet spans more than {MAX_SHEET_CELLS} cells, which is the limit")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))
