"""Reading a recording, finished or not. Reading never changes a file."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import h5py
import numpy as np

from daq.errors import DaqError, cause
from daq.recording import recovery
from daq.recording.header import FORMAT, Header
from daq.recording.journal import journal_path
from daq.samples import Codes, Event, Floats

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
MAX_VALUES = 500_000_000


@dataclass(frozen=True)
class Recording:
    path: Path
    sha256: str
    state: str
    """`complete`, `recovered` or `imported`; read from the journal, `recording` or `unfinished`."""
    header: Header
    """With all amendments applied."""
    time: Floats
    channels: dict[str, Floats]
    status: dict[str, Codes]
    events: list[Event]

    @property
    def units(self) -> dict[str, str]:
        return {channel.name: channel.unit for channel in self.header.channels}


def is_recording(path: Path) -> bool:
    if path.suffix.lower() in (".h5", ".hdf5", ".journal"):
        return True
    try:
        with path.open("rb") as stream:
            return stream.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE
    except OSError:
        return False


def read_recording(path: Path) -> Recording:
    path = recovery.recording_path(path)
    try:
        if recovery.is_unfinished(path):
            state = "recording" if recovery.is_being_written(path) else "unfinished"
            with tempfile.TemporaryFile() as snapshot:
                recovery.build(path, snapshot, state)
                return _read(path, snapshot, "")
        with path.open("rb") as stream:
            checksum = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise DaqError(f"cannot read {path}: {cause(error)}") from error
    return _read(path, path, checksum)


def _read(path: Path, source: Path | IO[bytes], checksum: str) -> Recording:
    try:
        with h5py.File(source, "r", locking=False) as file:
            if file.attrs.get("format") != FORMAT:
                raise DaqError("it is an HDF5 file, but no timberlab recording")
            state = file.attrs["state"]
            if state == "recording" and checksum:
                raise DaqError(
                    f"it is unfinished, and its samples are in {journal_path(path).name}, which is missing"
                )
            header = Header.from_json(file["header"][()]).amended()
            if file["status"].size > MAX_VALUES:
                raise DaqError(f"it holds more than {MAX_VALUES} values; read it in parts with h5py")
            names = [channel.name for channel in header.channels]
            time = file["time"][:]
            group = file["channels"]
            channels = {name: group[name][:] for name in names}
            status = dict(zip(names, np.ascontiguousarray(file["status"][:].T), strict=True))
            if any(len(values) != len(time) for values in (*channels.values(), *status.values())):
                raise ValueError("its channels differ in length")
            events = [Event(float(t), kind.decode(), text.decode()) for t, kind, text in file["events"][:]]
            return Recording(path, checksum, state, header, time, channels, status, events)
    except DaqError as error:
        raise DaqError(f"cannot read {path}: {error}") from None
    except recovery.HDF5_ERRORS as error:
        raise DaqError(
            f"{path} is damaged or no recording ({error}), and has no journal to recover it from. "
            "It was left untouched; restore it from a backup"
        ) from error
