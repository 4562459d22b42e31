"""A file under the engineer's review."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from daq.errors import cause
from daq.recording import recovery
from daq.recording.files import create_exclusively
from daq.recording.reader import is_recording
from evaluation.record import Record
from evaluation.reports.file_names import free_stem
from evaluation.reports.photos import picture_of
from rigs.errors import TimberlabError, reported
from rigs.records.amending import amend
from rigs.records.evaluating import evaluate_file
from rigs.records.request import Request
from rigs.records.series_folder import recording_path
from rigs.sources.importing import import_file


@dataclass(frozen=True)
class Review:
    """Corrections go into a recording as amendments. Another program's file stays as it is: they go into `request`."""

    path: Path
    request: Request
    records: list[Record]
    index: int = 0

    @classmethod
    def open(cls, path: Path, request: Request | None = None, index: int = 0) -> "Review":
        """An unfinished recording is recovered first, unless it is still being written."""
        path, request = recovery.recording_path(path).absolute(), request or Request()
        with reported(path):
            if recovery.is_unfinished(path) and not recovery.is_being_written(path):
                recovery.recover(path)
        return cls(path, request, evaluate_file(path, request), index)

    @property
    def record(self) -> Record:
        return self.records[self.index]

    @property
    def is_recording(self) -> bool:
        return is_recording(self.path)

    def corrected(
        self,
        reason: str,
        parameters: Mapping[str, Any] | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> "Review":
        """An empty value takes one back."""
        if self.is_recording:
            amend(self.path, reason, parameters, overrides=overrides)
            return self.open(self.path, self.request)
        old = self.request
        reasons = dict.fromkeys(filter(None, (*old.reason.split("; "), reason if overrides else "")))
        request = replace(
            old,
            parameters={**old.parameters, **(parameters or {})},
            overrides={
                n: v for n, v in {**old.overrides, **(overrides or {})}.items() if v not in (None, "")
            },
            reason="; ".join(reasons),
        )
        return self.open(self.path, request, self.index)

    def showing(self, index: int) -> "Review":
        """Another specimen of the same file, to which this one's overrides do not apply."""
        return self.open(self.path, replace(self.request, overrides={}, reason=""), index)

    def with_photo(self, photo: Path) -> "Review":
        """Beside a recording, the photo is copied, so that the series' folder stays whole."""
        try:
            picture_of(photo)
            if self.is_recording and photo.absolute().parent != self.path.parent:
                stem = free_stem(self.path.parent, f"{self.path.stem}-photo", (photo.suffix,))
                create_exclusively(copy := self.path.with_name(stem + photo.suffix), photo.read_bytes())
                photo = copy
        except (OSError, ValueError) as error:
            why = cause(error) if isinstance(error, OSError) else error
            raise TimberlabError(f"{photo} cannot be used as a photo: {why}") from error
        name = photo.name if photo.absolute().parent == self.path.parent else str(photo.absolute())
        names = filter(None, (self.record.parameters.get("photos"), name))
        return self.corrected("photo added", {"photos": ";".join(names)})

    def added_to(self, folder: Path) -> "Review":
        """Another program's file as a recording in `folder`, with its parameters and overrides."""
        target = recording_path(folder, self.path.stem)
        path = import_file(self.path, target, self.request)[self.index]
        if self.request.overrides:
            amend(path, self.request.reason, overrides=self.request.overrides)
        return self.open(path)
