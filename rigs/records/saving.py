"""A record as files."""

from pathlib import Path

from daq.recording.files import create_exclusively
from evaluation.record import Record
from evaluation.reports.file_names import free_stem
from rigs.errors import reported


@reported()
def save_record(record: Record, folder: str | Path) -> list[Path]:
    """Write the record as JSON, and its plot. Names that are taken get a number."""
    from evaluation.reports.plot import render

    title = f"{record.specimen} (simulated)" if record.simulated else record.specimen
    contents = {".json": record.to_json(indent=2).encode(), ".png": render(record.figures, "png", title)}
    stem = free_stem(Path(folder), record.specimen, tuple(contents))
    paths = [Path(folder) / (stem + suffix) for suffix in contents]
    for path, content in zip(paths, contents.values(), strict=True):
        create_exclusively(path, content)
    return paths
