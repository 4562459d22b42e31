"""Claiming a recording, and putting a new version in its place in one step."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from daq.errors import DaqError, cause

_REPLACE_TRIES = 20


class InUseError(DaqError):
    """Another process is writing this recording."""


class Claim:
    """The sole right to write a recording. The operating system ends it when the process dies."""

    def __init__(self, recording: Path) -> None:
        from filelock import FileLock, Timeout

        self._path = recording.with_name(recording.name + ".lock")
        self._lock = FileLock(self._path, thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise InUseError(f"{recording} is still being written; it was left untouched") from None
        except (OSError, NotImplementedError):
            pass  # some network drives have no locks; recovery then watches whether the journal grows

    def release(self) -> None:
        self._lock.release()
        with suppress(OSError):
            self._path.unlink()

    def __enter__(self) -> "Claim":
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def create_exclusively(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DaqError(f"cannot create the folder {path.parent}: {cause(error)}") from error
    try:
        stream = path.open("xb")
    except FileExistsError:
        raise exists_error(path) from None
    except OSError as error:
        raise DaqError(f"cannot create {path}: {cause(error)}") from error
    try:
        with stream:
            stream.write(content)
    except OSError as error:
        path.unlink()
        raise DaqError(f"cannot write {path}: {cause(error)}") from error


def exists_error(path: Path) -> DaqError:
    return DaqError(f"{path} exists already, and nothing is ever overwritten. Choose another name")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` once it is whole and on the disk."""
    scratch = path.with_name(path.name + ".part")
    try:
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        _replace(scratch, path)
        sync_folder(path.parent)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _replace(scratch: Path, path: Path) -> None:
    for _ in range(_REPLACE_TRIES):
        with suppress(PermissionError):  # on Windows, while a reader or a virus scanner has the file open
            scratch.replace(path)
            return
        time.sleep(0.1)
    scratch.replace(path)


def sync_folder(folder: Path) -> None:
    """Make a new name survive a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
