"""The public Python names. A program written against them keeps working in later versions."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from daq.readers import ReadOptions
from daq.recording import reader, recovery
from daq.recording.reader import Recording
from evaluation.record import Record, Value
from rigs.errors import TimberlabError, reported
from rigs.files.rig import Rig
from rigs.files.rig_reader import load_rig
from rigs.files.shipped import init, shipped_rigs
from rigs.records.amending import amend
from rigs.records.evaluating import evaluate_file
from rigs.records.request import Request
from rigs.records.saving import save_record
from rigs.running.checking import check
from rigs.running.weighing import weigh
from rigs.running.whole_test import run
from rigs.sources import importing
from rigs.sources.columns import ColumnChoice
from rigs.sources.describing import info
from rigs.sources.exporting import export
from rigs.sources.mapping import save_mapping, with_mapping
from rigs.sources.specimen_table import SpecimenTable

__all__ = [
    "ReadOptions",
    "Record",
    "Recording",
    "Rig",
    "TimberlabError",
    "Value",
    "amend",
    "check",
    "evaluate",
    "evaluate_all",
    "export",
    "import_file",
    "info",
    "init",
    "load_rig",
    "read_recording",
    "recover",
    "run",
    "save_mapping",
    "save_record",
    "shipped_rigs",
    "weigh",
]


def _request(
    method: str,
    parameters: Mapping[str, Any] | None,
    *,
    load: str = "",
    slip: str | Sequence[str] = (),
    time: str = "",
    channels: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    mapping: str | Path | None = None,
    options: ReadOptions | None = None,
    overrides: Mapping[str, Any] | None = None,
    reason: str = "",
    who: str = "",
) -> Request:
    slips = (slip,) if isinstance(slip, str) else tuple(slip)
    columns = ColumnChoice(load, slips, time, dict(channels or {}), dict(units or {}))
    request = Request(
        method, parameters or {}, columns, options or ReadOptions(), overrides or {}, reason, who
    )
    return with_mapping(request, Path(mapping)) if mapping else request


def evaluate_all(
    file: str | Path,
    method: str = "",
    parameters: Mapping[str, Any] | None = None,
    *,
    specimens: str | Path | None = None,
    **choices: Any,
) -> list[Record]:
    """One record for each specimen in a recording or in another program's file.

    `choices` are `load`, `slip`, `time`, `channels`, `units`, `mapping`, `options`, `overrides`, `reason` and `who`.
    """
    table = SpecimenTable(Path(specimens)) if specimens else None
    return evaluate_file(Path(file), _request(method, parameters, **choices), table)


def import_file(
    file: str | Path,
    out: str | Path,
    method: str = "",
    parameters: Mapping[str, Any] | None = None,
    *,
    specimen: str = "",
    **choices: Any,
) -> list[Path]:
    """Make a recording of each specimen in another program's file. `choices` are those of `evaluate_all`."""
    return importing.import_file(Path(file), Path(out), _request(method, parameters, **choices), specimen)


def evaluate(
    file: str | Path, method: str = "", parameters: Mapping[str, Any] | None = None, **choices: Any
) -> Record:
    """The record of a file with one specimen. `choices` are those of `evaluate_all`."""
    records = evaluate_all(file, method, parameters, **choices)
    if len(records) > 1:
        raise TimberlabError(f"{file} holds {len(records)} specimens; use evaluate_all")
    return records[0]


@reported()
def read_recording(file: str | Path) -> Recording:
    """Time, channels, status codes, events and header. A test that is still running gives its samples so far."""
    return reader.read_recording(Path(file))


@reported()
def recover(file: str | Path, out: str | Path | None = None) -> Path:
    """Complete an unfinished recording from its journal, in place or as the new file `out`."""
    path = recovery.recover(Path(file), Path(out) if out else None)
    reader.read_recording(path)
    return path
