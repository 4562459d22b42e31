"""A recording in progress.

Only the journal is written during a test. The HDF5 file is made from it at the end by the code
that also recovers after a crash, so every test exercises that code.
"""

import io
from pathlib import Path
from typing import BinaryIO

from daq.errors import DaqError, cause
from daq.recording import files, hdf5_writer, journal, recovery
from daq.recording.header import Header
from daq.recording.journal_writer import JournalWriter
from daq.samples import Block, Event


def check_free(path: Path) -> None:
    """Refuse a name that is taken, before anything else is set going."""
    if journal.journal_path(path).exists():
        raise DaqError(
            f"{path} exists already and is unfinished. Choose another name; "
            f'if its test has ended, `timberlab recover "{path}"` completes it'
        )
    if path.exists():
        raise files.exists_error(path)


def open_journal(path: Path) -> BinaryIO:
    return path.open("ab", buffering=0)


class Recorder:
    """A sink for the acquisition. `zero` is the clock's reading at time 0 of the recording."""

    def __init__(self, path: Path, header: Header, zero: float = 0.0) -> None:
        self.path = path
        check_free(path)
        files.create_exclusively(path, _placeholder(header))
        self._claim = files.Claim(path)
        try:
            files.create_exclusively(journal.journal_path(path), journal.encode_header(header))
        except DaqError:
            self._claim.release()
            path.unlink()
            raise
        files.sync_folder(path.parent)
        self.writer = JournalWriter(open_journal(journal.journal_path(path)), header, zero)

    def add_block(self, instrument: str, block: Block) -> None:
        self.writer.add((instrument, block))

    def add_event(self, event: Event) -> None:
        self.writer.add(event)

    def close(self, now: float, reason: str) -> None:
        self.add_event(Event(now, "stop", reason))
        own = journal.journal_path(self.path)
        with self._claim:
            try:
                whole = self.writer.close(own)
            except OSError as error:
                raise DaqError(
                    f"no disk has room for the end of {self.path} ({cause(error)}). The first "
                    f'{self.writer.synced_until:.0f} s are safe: make room, then `timberlab recover "{self.path}"`'
                ) from error
            if whole != own:
                raise DaqError(
                    f"the disk of {self.path} is full. Every sample is safe in {whole}; "
                    f'`timberlab recover "{whole}" --out FILE.h5` makes the recording from it'
                )
            recovery.finish(self.path)


def _placeholder(header: Header) -> bytes:
    """Holds the name during the test, and tells whoever opens it what is going on."""
    stream = io.BytesIO()
    with hdf5_writer.create(stream) as file:
        hdf5_writer.write_header(file, header, "recording")
        file.attrs["note"] = "The samples are in the .journal file beside this one; see `timberlab recover`."
    return stream.getvalue()
