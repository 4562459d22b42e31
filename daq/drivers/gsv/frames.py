"""The frames of a GSV-8 or GSV-6, without CRC."""

import struct
from typing import NamedTuple

_START, _END = 0xAA, 0x85
_FLOATS = 0xB0
_VALUE_SIZES = {0x90: 2, 0xA0: 3, _FLOATS: 4}


class Values(NamedTuple):
    values: tuple[float, ...]
    saturated: bool


class Reply(NamedTuple):
    status: int
    payload: bytes


class Skipped(NamedTuple):
    """Bytes that are no frame, or a frame of another value type."""

    size: int


Frame = Values | Reply | Skipped


def request(command: int, parameters: bytes = b"") -> bytes:
    return bytes([_START, 0x90 + len(parameters), command]) + parameters + bytes([_END])


class Parser:
    """Takes the stream in pieces of any size. Start and end bytes also occur inside a frame."""

    def __init__(self) -> None:
        self._buffer = b""
        self._skipped = 0

    def feed(self, data: bytes) -> list[Frame]:
        buffer, at = self._buffer + data, 0
        frames: list[Frame] = []
        while len(buffer) - at >= 4:
            size = _size(buffer[at + 1], buffer[at + 2]) if buffer[at] == _START else 0
            if at + size > len(buffer):
                break
            if (
                not size
                or buffer[at + size - 1] != _END
                or buffer[at + size : at + size + 1] not in (b"", b"\xaa")
            ):
                at, self._skipped = at + 1, self._skipped + 1
                continue
            if self._skipped:
                frames.append(Skipped(self._skipped))
            frames.append(_frame(buffer[at : at + size]))
            at, self._skipped = at + size, 0
        self._buffer = buffer[at:]
        return frames


def _size(header: int, third: int) -> int:
    if header >> 4 == 0x1 and third & 0xFC in _VALUE_SIZES:
        return 4 + ((header & 0xF) + 1) * _VALUE_SIZES[third & 0xFC]
    return 4 + (header & 0xF) if header >> 4 == 0x5 and header != 0x5F else 0


def _frame(frame: bytes) -> Frame:
    payload = frame[3:-1]
    if frame[1] >> 4 == 0x5:
        return Reply(frame[2], payload)
    if frame[2] & 0xFC != _FLOATS:
        return Skipped(len(frame))
    return Values(struct.unpack(f">{len(payload) // 4}f", payload), bool(frame[2] & 1))
