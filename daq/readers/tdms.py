"""NI TDMS files, through npTDMS."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from daq.errors import DaqError
from daq.readers.rates import on_one_time_base
from daq.readers.table import Column, Table, check_shape

SIGNATURE = b"TDSm"
_LEAD_IN_BYTES = 28
_BIG_ENDIAN = 1 << 6
_SECONDS_SINCE_1904 = (2.7e9, 6e9)


def read_tdms(path: Path) -> list[Table]:
    """Groups with the same channels are specimens. Other groups are taken to belong to one test."""
    from nptdms import TdmsFile

    with path.open("rb") as stream, _complaints() as complaints:
        size = _check_segments(stream)
        try:
            with TdmsFile.open(stream) as file:
                lengths = [len(channel) for group in file.groups() for channel in group.channels()]
                check_shape(max(lengths, default=0), len(lengths))
                if sum(lengths) > size or any("chunk" in text for text in complaints):
                    raise DaqError("it is truncated or damaged: it names more samples than it holds")
                groups = {
                    group.name: list(filter(None, map(_column, group.channels()))) for group in file.groups()
                }
                preamble = [f"{key}\t{value}" for key, value in file.properties.items()]
        except DaqError:
            raise
        except Exception as error:  # npTDMS raises plain exceptions of every kind
            raise DaqError(f"it is a damaged TDMS file ({error!s:.100})") from error
    groups = {
        name: channels for name, channels in groups.items() if any(len(c.values) > 2 for c, _ in channels)
    }
    if len({tuple(column.name for column, _ in channels) for channels in groups.values()}) != 1:
        groups = {"": [channel for channels in groups.values() for channel in channels]}
    return [
        replace(on_one_time_base(channels, "TDMS"), specimen=name, preamble=preamble)
        for name, channels in groups.items()
    ]


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """npTDMS only logs that a segment's lengths do not add up, and reads on."""
    from nptdms.log import log_manager

    texts: list[str] = []

    def collect(entry: logging.LogRecord) -> bool:
        texts.append(entry.getMessage())
        return False

    log_manager.console_handler.addFilter(collect)
    try:
        yield texts
    finally:
        log_manager.console_handler.removeFilter(collect)


def _check_segments(stream: BinaryIO) -> int:
    """npTDMS reads a cut file as far as it goes, and does not raise."""
    size, at = stream.seek(0, 2), 0
    while at < size:
        stream.seek(at)
        lead = stream.read(_LEAD_IN_BYTES).ljust(_LEAD_IN_BYTES, b"\xff")
        length, metadata = struct.unpack(">QQ" if lead[4] & _BIG_ENDIAN else "<QQ", lead[12:])
        if not lead.startswith(SIGNATURE) or metadata > length or at + _LEAD_IN_BYTES + length > size:
            raise DaqError(
                f"it is truncated or damaged: the segment at byte {at} does not fit into its {size} bytes"
            )
        at += _LEAD_IN_BYTES + length
    stream.seek(0)
    return size


def _column(channel: Any) -> tuple[Column, float | None] | None:
    if not len(channel) or channel.dtype.kind not in "fiuM":
        return None
    data, properties = channel[:], channel.properties
    unit = str(properties.get("unit_string") or properties.get("NI_UnitDescription") or "")
    with np.errstate(all="ignore"):
        if data.dtype.kind == "M":
            values, unit = (data - data[0]) / np.timedelta64(1, "s"), "s"
        else:
            values = np.where(np.isfinite(data), data, np.nan).astype(np.float64)
    if unit in ("", "s") and _SECONDS_SINCE_1904[0] < values[0] <= values[-1] < _SECONDS_SINCE_1904[1]:
        values, unit = values - values[0], "s"
    step = properties.get("wf_increment")
    return Column(channel.name, unit, values), float(step) if isinstance(step, float) and step != 1 else None
