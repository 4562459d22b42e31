"""Readers of other programs' files."""

from pathlib import Path

from daq.errors import DaqError, cause
from daq.readers.table import MAX_FILE_BYTES, Column, IsUnit, ReadOptions, Table
from daq.readers.text import read_text

__all__ = ["Column", "ReadOptions", "Table", "check_size", "read_tables"]


def read_tables(path: Path, is_unit: IsUnit, options: ReadOptions | None = None) -> list[Table]:
    """One table for each specimen in the file."""
    options = options or ReadOptions()
    check_size(path, MAX_FILE_BYTES)
    try:
        return read_text(path, is_unit, options)
    except OSError as error:
        raise DaqError(f"cannot read {path}: {cause(error)}") from error
    except DaqError as error:
        raise DaqError(f"{path}: {error}") from None


def check_size(path: Path, limit: int) -> None:
    try:
        size = path.stat().st_size
    except OSError as error:
        raise DaqError(f"cannot read {path}: {cause(error)}") from error
    if not path.is_file():
        raise DaqError(f"{path} is {'a folder' if path.is_dir() else 'no ordinary file'}")
    if not size:
        raise DaqError(f"{path} is empty")
    if size > limit:
        raise DaqError(
            f"{path} is too large: it has {size / 1e6:.0f} MB, and the limit is {limit / 1e6:.0f} MB"
        )
