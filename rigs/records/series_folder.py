"""The folder in which a series is recorded, one specimen after the other."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from daq.recording import recovery
from evaluation.record import Record
from evaluation.reports.file_names import safe_name
from evaluation.series.options import SeriesOptions
from evaluation.series.series import Series
from rigs.errors import TimberlabError
from rigs.records.batch import counting_order
from rigs.records.request import Request
from rigs.records.series_files import series_of

_OF_ONE_SPECIMEN = {
    *("density", "moisture", "mass", "volume", "dry_mass", "failure", "photos", "deviations", "remarks"),
    *("excluded", "cut_off", "initial_slip", "applied_estimate", "test_date"),
}


def recordings(folder: Path) -> list[Path]:
    """Without one that is still being written."""
    files = sorted(folder.glob("*.h5"), key=counting_order)
    return [file for file in files if not (recovery.is_unfinished(file) and recovery.is_being_written(file))]


def folder_series(folder: Path, method: str = "", by: Sequence[str] = ()) -> Series | None:
    """Of `method`, where the folder has several; None while it has no specimen that counts."""
    if not (files := recordings(folder)):
        return None
    try:
        return series_of(files, Request(), SeriesOptions(by))
    except TimberlabError:
        if not method:
            raise
        return series_of(files, Request(), SeriesOptions(by, [f"method={method}"]))


def recording_path(folder: Path, specimen: str) -> Path:
    return folder.absolute() / f"{safe_name(specimen)}.h5"


def next_specimen(folder: Path, last: str = "") -> str:
    """The last number in the id, counted up until its file is free."""
    specimen = _counted_up(last) if last else "P1"
    for _ in range(100_000):
        if not recording_path(folder, specimen).exists():
            break
        specimen = _counted_up(specimen)
    return specimen


def _counted_up(specimen: str) -> str:
    if not (number := re.search(r"\d+(?=\D*$)", specimen)):
        return f"{specimen}-2"
    return f"{specimen[: number.start()]}{int(number[0]) + 1:0{len(number[0])}}{specimen[number.end() :]}"


def carried_over(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """What was measured on one specimen, such as its density, must not pass for the next one's."""
    return {name: value for name, value in parameters.items() if name not in _OF_ONE_SPECIMEN}


def latest(series: Series) -> Record:
    records = [*series.specimens, *(record for record, _ in series.excluded)]
    return max(records, key=lambda record: record.test.get("started", ""))
