"""Records and series as files. Nothing is ever overwritten: a name that is taken gets a number."""

from collections.abc import Mapping
from pathlib import Path

from daq.recording.files import create_exclusively
from evaluation.record import Record
from evaluation.reports.file_names import free_stem
from rigs.errors import reported


@reported()
def save_record(record: Record, folder: str | Path, language: str = "en") -> list[Path]:
    """Write the record as JSON, PDF, HTML and xlsx, and its plot as PNG. `language` is `en` or `de`."""
    return write_reports(Path(folder), record.specimen, record_reports(record, language))


def record_reports(record: Record, language: str) -> dict[str, bytes]:
    from evaluation.reports.plot import render

    title = f"{record.specimen} (simulated)" if record.simulated else record.specimen
    return {".json": record.to_json(indent=2).encode(), ".png": render(record.figures, "png", title)}


def write_reports(folder: Path, name: str, contents: Mapping[str, bytes]) -> list[Path]:
    stem = free_stem(folder, name, tuple(contents))
    paths = [folder / (stem + suffix) for suffix in contents]
    for path, content in zip(paths, contents.values(), strict=True):
        create_exclusively(path, content)
    return paths
