"""The timing of a text-line instrument."""

import re
import time
from collections import deque
from statistics import median

import numpy as np

from daq.clock import Clock
from daq.drivers.conversation import Conversation
from daq.drivers.driver import Instrument, StreamingDriver
from daq.drivers.text_line.line_format import LineFormat, LineInput, LineKeys
from daq.errors import ReplyError
from daq.links import Link
from daq.samples import Block, Reading, Status

_LINE = re.compile(rb"[\r\n]*([^\r\n]+)[\r\n]+")
_LONGEST_LINE = 4096
_QUIET_S = 0.05
_LINES_TO_START = 2


class TextLineDriver(StreamingDriver[LineKeys, LineInput]):
    """Lines that come unasked are stamped as they arrive, since such devices seldom keep an exact rate."""

    settings_model = LineKeys
    input_model = LineInput

    def __init__(self, instrument: Instrument[LineKeys, LineInput], link: Link, clock: Clock) -> None:
        super().__init__(instrument, link, clock)
        self.stamps_own_samples = not self.settings.request
        self._format = LineFormat(self.settings, self.inputs)
        self._request = (self.settings.request + self.settings.request_end).encode()
        self._talk = Conversation(link, self.settings.timeout_s, self._request, _LINE)
        self._rest = b""
        self._in_step = False
        self._counts: deque[int] = deque(maxlen=_LINES_TO_START)
        self._intervals: deque[float] = deque([1 / self.rate_hz], maxlen=9)
        self._last: float | None = None
        self._line_size = self.settings.length or 10 * len(self.inputs)

    def start(self) -> str:
        self._rest, self._in_step, self._last = b"", False, None
        self.heard_at = self.clock.now()
        if self.settings.request:
            self.link.unanswered.add(self._talk)
            for _ in range(_LINES_TO_START):
                self._learn(self._ask())
        elif self.clock.real:
            self.link.discard()
            self._listen()
        return f"text lines of {self._format.fields or 'several'} fields"

    def read(self) -> Block | None:
        if self.settings.request:
            self._settle()
            before = self.clock.now()
            readings = self._format.readings(self._ask())
            return Block.of((before + self.clock.now()) / 2, readings)
        lines = self._lines(self.link.read())
        self.expect_samples(bool(lines))
        return self._stamped([self._row(line) for line in lines]) if lines else None

    @property
    def read_interval(self) -> float:
        return 1 / self.rate_hz if self.settings.request else min(super().read_interval, 0.2 / self.rate_hz)

    @property
    def wire_time(self) -> float:
        return (len(self._request) * bool(self.settings.request) + self._line_size + 2) * self.link.byte_time

    def _settle(self) -> None:
        """Every reply looks alike, so after a failure one is thrown away, with all that follows it."""
        if self._talk in self.link.unanswered:
            self._talk.identify()
            self.link.discard(quiet=max(_QUIET_S, self.settings.timeout_s / 2) if self.clock.real else 0.0)

    def _ask(self) -> bytes:
        self._settle()
        return self._talk.ask(self._request, _LINE, self._line_size)[1]

    def _listen(self) -> None:
        deadline = time.perf_counter() + self.silence_limit + _LINES_TO_START / self.rate_hz
        heard = 0
        while heard < _LINES_TO_START:
            if (left := deadline - time.perf_counter()) <= 0:
                raise ReplyError("it sends no lines", Status.TIMEOUT)
            for line in self._lines(self.link.read(left)):
                self._learn(line)
                heard += 1
        self.heard_at = self.clock.now()

    def _learn(self, line: bytes) -> None:
        self._line_size = len(line)
        if (count := len(self._format.split(line))) >= max(source.field for source in self.inputs):
            self._counts.append(count)
        if list(self._counts) == [count] * _LINES_TO_START:
            self._format.fields = self._format.fields or count

    def _lines(self, data: bytes) -> list[bytes]:
        *lines, rest = re.split(rb"[\r\n]", self._rest + data)
        self._rest = rest[-_LONGEST_LINE:]
        if lines and not self._in_step:  # the first may have been joined in its middle
            lines, self._in_step = lines[1:], True
        return [line for line in lines if line]

    def _row(self, line: bytes) -> list[Reading]:
        try:
            if self._format.fields is None:
                self._learn(line)
            return self._format.readings(line)
        except ReplyError:
            return [Status.BAD_REPLY] * len(self.inputs)

    def _stamped(self, rows: list[list[Reading]]) -> Block:
        """Lines that arrive together are spread back over the time since the last."""
        now, usual = self.clock.now() - self.wire_time * self.clock.real, median(self._intervals)
        since = usual * len(rows) if self._last is None else now - self._last
        self._intervals.append(since / len(rows))
        self._last = now
        if (missing := since - len(rows) * usual) > max(0.75 * usual, 0.02):
            lost: list[Reading] = [Status.TIMEOUT] * len(self.inputs)
            rows = [lost] * round(missing / usual) + rows
        return Block.of_rows(now - since / len(rows) * np.arange(len(rows))[::-1], rows)
