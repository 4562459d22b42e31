"""A streaming GSV-8 or GSV-6. Raw values are the device's floats, in the units set on the device."""

import struct
import time
from collections import deque
from collections.abc import Sequence
from math import isclose

from pydantic import Field

from daq.clock import Clock
from daq.drivers.driver import Input, Instrument, Settings, StreamingDriver, refuse_twins
from daq.drivers.gsv.frames import Frame, Parser, Reply, Skipped, Values, request
from daq.drivers.stream_timer import StreamTimer
from daq.errors import ReplyError, RestartNeeded
from daq.links import Link
from daq.samples import Block, Reading, Status

_INFO, _SCALE, _SERIAL, _STOP, _START, _FIRMWARE = 0x01, 0x14, 0x1F, 0x23, 0x24, 0x2B
_ONE_SAMPLE, _SET_TYPE, _RATE, _SET_RATE, _OFFSET = 0x3B, 0x81, 0x8A, 0x8B, 0x9A
_FLOAT_TYPE = 3
_RATE_CHECK_S = 0.5


class GsvSettings(Settings):
    baud: int = Field(default=115_200, ge=50, le=12_000_000)
    timeout_s: float = Field(default=0.5, gt=0, le=60)


class GsvInput(Input):
    channel: int = Field(ge=1, le=16)


class GsvDriver(StreamingDriver[GsvSettings, GsvInput]):
    settings_model = GsvSettings
    input_model = GsvInput

    def __init__(self, instrument: Instrument[GsvSettings, GsvInput], link: Link, clock: Clock) -> None:
        super().__init__(instrument, link, clock)
        refuse_twins([source.channel for source in self.inputs])
        self._wanted_rate = self.rate_hz
        self._parser = Parser()
        self._unread: deque[Frame] = deque()
        self._timer = StreamTimer(self.rate_hz, len(self.inputs))
        self._spans: list[tuple[float, float]] = [(0.0, 0.0)] * 8
        """Offset and scale of every value in a frame."""
        self._rate_checked = 0.0

    def start(self) -> str:
        self.link.discard()
        self._parser = Parser()
        self._command(_STOP)
        info = self._command(_INFO, b"\0", 4)
        serial = int.from_bytes(self._command(_SERIAL, size=4))
        major, minor = struct.unpack(">HH", self._command(_FIRMWARE, size=4))
        if info[1] & 7 != _FLOAT_TYPE:
            self._command(_SET_TYPE, bytes([1, 0, _FLOAT_TYPE]))
        self._command(_SET_RATE, struct.pack(">f", self._wanted_rate))
        if not 0.5 < (rate := self._float(_RATE)) / self._wanted_rate < 2:
            raise ReplyError(f"it offers {rate:g} Hz instead of {self._wanted_rate:g} Hz")
        self.rate_hz = rate
        sample = self._exchange(_ONE_SAMPLE, b"", None)
        assert isinstance(sample, Values)
        if (count := len(sample.values)) < (highest := max(source.channel for source in self.inputs)):
            raise ReplyError(f"it sends {count} values, so there is no channel {highest}")
        self._spans = [(self._float(_OFFSET, n), self._float(_SCALE, n)) for n in range(1, count + 1)]
        self._command(_START)
        self._timer = StreamTimer(rate, len(self.inputs))
        self._rate_checked = self.heard_at = self.clock.now()
        return f"GSV-{info[0] & 0x3F}, serial {serial}, firmware {major}.{minor}"

    def read(self) -> Block | None:
        before = self.clock.now()
        frames = [*self._unread, *self._parser.feed(self.link.read())]
        self._unread.clear()
        rows = [row for frame in frames for row in self._rows(frame)]
        self.expect_samples(any(isinstance(frame, Values) for frame in frames))
        if before - self._rate_checked > _RATE_CHECK_S:
            self._rate_checked = before
            self.link.write(request(_RATE))  # after a reset it streams on, but at its stored rate
        on_wire = self.wire_time * self.clock.real
        return self._timer.add(rows, before - on_wire, self.clock.now() - on_wire)

    def stop(self) -> None:
        if self.link.is_open:
            self.link.write(request(_STOP))

    @property
    def wire_time(self) -> float:
        return (4 + 4 * len(self._spans)) * self.link.byte_time

    def _rows(self, frame: Frame) -> list[Sequence[Reading]]:
        if isinstance(frame, Reply):
            if len(frame.payload) == 4 and not isclose(struct.unpack(">f", frame.payload)[0], self.rate_hz):
                raise RestartNeeded("its rate has changed, as after a reset")
            return []
        if isinstance(frame, Skipped):
            return [[Status.BAD_REPLY] * len(self.inputs)] * ((frame.size + 2) // (4 + 4 * len(self._spans)))
        if len(frame.values) != len(self._spans):
            raise RestartNeeded("its frames have changed their length")
        readings: list[Reading] = list(frame.values)
        if frame.saturated:
            # The flag is for the whole frame. It is put down to the values at full scale, or else to all.
            full = [
                abs(value - offset) >= abs(scale)
                for value, (offset, scale) in zip(frame.values, self._spans, strict=True)
            ]
            readings = [
                Status.OVERLOAD if at_end or not any(full) else v
                for v, at_end in zip(readings, full, strict=True)
            ]
        return [[readings[source.channel - 1] for source in self.inputs]]

    def _float(self, command: int, *parameters: int) -> float:
        return struct.unpack(">f", self._command(command, bytes(parameters), 4))[0]

    def _command(self, command: int, parameters: bytes = b"", size: int = 0) -> bytes:
        reply = self._exchange(command, parameters, size)
        assert isinstance(reply, Reply)
        if reply.status > 1:
            raise ReplyError(f"it refuses command {command:#04x} with status {reply.status:#04x}")
        return reply.payload

    def _exchange(self, command: int, parameters: bytes, size: int | None) -> Frame:
        """The reply with `size` bytes, or without a size the next values. Other frames are from earlier."""
        self._unread.clear()
        self.link.write(request(command, parameters))
        deadline = time.perf_counter() + self.settings.timeout_s
        while (
            data := self.link.read(max(deadline - time.perf_counter(), 0))
        ) or time.perf_counter() < deadline:
            self._unread.extend(self._parser.feed(data))
            while self._unread:
                frame = self._unread.popleft()
                if (
                    isinstance(frame, Values)
                    if size is None
                    else isinstance(frame, Reply) and (len(frame.payload) == size or frame.status > 1)
                ):
                    return frame
            if time.perf_counter() > deadline:
                break
        raise ReplyError(
            f"no reply to command {command:#04x} within {self.settings.timeout_s:g} s", Status.TIMEOUT
        )
