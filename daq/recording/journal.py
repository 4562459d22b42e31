"""The journal's bytes: a signature, then records of kind, length, CRC-32 and payload."""

import json
import struct
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from daq.errors import DaqError
from daq.recording.header import Header
from daq.samples import Block, Event

SIGNATURE = b"timberlab journal 1\n"
_FRAME = struct.Struct("<cII")
_BLOCK = struct.Struct("<HI")
_WORTH_JOINING = 1 << 16
_HEADER, _SAMPLES, _EVENT = b"H", b"S", b"E"


def journal_path(recording: Path) -> Path:
    return recording.with_name(recording.name + ".journal")


def _record(kind: bytes, *payload: bytes | memoryview) -> list[bytes | memoryview]:
    checksum = kind[0]
    for piece in payload:
        checksum = zlib.crc32(piece, checksum)
    pieces = [_FRAME.pack(kind, size := sum(map(len, payload)), checksum), *payload]
    return pieces if size > _WORTH_JOINING else [b"".join(pieces)]


def encode_header(header: Header) -> bytes:
    return b"".join([SIGNATURE, *_record(_HEADER, header.to_json().encode())])


def encode_block(instrument: int, block: Block) -> list[bytes | memoryview]:
    """The record in pieces, so that a large block is not copied. `instrument` counts as in `Header.columns`."""
    parts = (np.ascontiguousarray(part, kind) for part, kind in zip(block, ("<f8", "<f8", "u1"), strict=True))
    return _record(
        _SAMPLES, _BLOCK.pack(instrument, len(block.times)), *(part.data.cast("B") for part in parts)
    )


def encode_rows(instrument: int, blocks: Sequence[Block], zero: float) -> list[bytes | memoryview]:
    """Small blocks as one record, their times counted from `zero`. Calls into numpy would cost more than the work."""
    times = [round(time - zero, 9) for block in blocks for time in block.times.tolist()]
    head = _BLOCK.pack(instrument, len(times)) + struct.pack(f"<{len(times)}d", *times)
    values = [block.values.astype("<f8", copy=False).tobytes() for block in blocks]
    return _record(_SAMPLES, b"".join([head, *values, *(block.status.tobytes() for block in blocks)]))


def encode_event(event: Event) -> list[bytes | memoryview]:
    return _record(_EVENT, json.dumps(event).encode())


class JournalReader:
    """Reads a journal up to its end, or to the first record that is cut or damaged."""

    def __init__(self, stream: BinaryIO, spare_header: Header | None = None) -> None:
        self._stream = stream
        self._size = stream.seek(0, 2)
        stream.seek(0)
        self.good_bytes = 0
        self.damaged = False
        """Whether more than a half-written last record was left unread."""
        first = self._next() if stream.read(len(SIGNATURE)) == SIGNATURE else None
        self._readable = bool(first and first[0] == _HEADER)
        if first and self._readable:
            self.header = Header.from_json(first[1])
        elif spare_header:
            self.header, self.damaged = spare_header, True
        else:
            raise DaqError(
                "the start of its journal is damaged, so the samples cannot be assigned to channels"
            )

    @property
    def unread_bytes(self) -> int:
        return self._size - self.good_bytes

    def __iter__(self) -> Iterator[tuple[str, Block] | Event]:
        instruments = [(name, len(columns)) for name, columns in self.header.columns.items()]
        while self._readable and (record := self._next()):
            kind, payload = record
            if kind == _EVENT:
                yield Event(*json.loads(payload))
            elif kind == _SAMPLES:
                number, rows = _BLOCK.unpack_from(payload)
                name, width = instruments[number]
                numbers = np.frombuffer(payload, "<f8", rows * (1 + width), _BLOCK.size)
                status = np.frombuffer(payload, np.uint8, rows * width, _BLOCK.size + numbers.nbytes)
                yield (
                    name,
                    Block(numbers[:rows], numbers[rows:].reshape(rows, width), status.reshape(rows, width)),
                )

    def _next(self) -> tuple[bytes, bytes] | None:
        end = self._stream.tell() + _FRAME.size
        if end > self._size:
            return None
        kind, length, checksum = _FRAME.unpack(self._stream.read(_FRAME.size))
        if end + length > self._size:
            return None
        payload = self._stream.read(length)
        if not payload or zlib.crc32(payload, kind[0]) != checksum:
            self.damaged = True
            return None
        self.good_bytes = end + length
        return kind, payload
