"""Advantech ADAM-4017 in its ASCII protocol. Raw values are in the unit of each range: V, mV or mA."""

import re
from typing import Literal

from pydantic import Field

from daq.clock import Clock
from daq.drivers.conversation import Conversation, Match, Pattern
from daq.drivers.driver import Input, Instrument, PolledDriver, Settings, refuse_twins
from daq.errors import ReplyError
from daq.links import Link
from daq.samples import Reading, Status

BROKEN_LOOP_MA = 3.6
_FULL_SCALES = {"10V": 10, "5V": 5, "1V": 1, "500mV": 500, "150mV": 150, "20mA": 20, "4-20mA": 20}
_VALUE = rb"[-+](?:\d\.\d{4}|\d\d\.\d{3}|\d{3}\.\d\d)"
_CHANNELS = 8


class AdamSettings(Settings):
    address: int = Field(default=1, ge=0, le=255)
    checksum: bool = False


class AdamInput(Input):
    channel: int = Field(ge=0, lt=_CHANNELS)
    range: Literal["10V", "5V", "1V", "500mV", "150mV", "20mA", "4-20mA"] = "10V"
    """As set on the module, which has no flag for overload."""


def checksum(text: bytes) -> bytes:
    return b"%02X" % (sum(text) % 256)


class AdamDriver(PolledDriver[AdamSettings, AdamInput]):
    settings_model = AdamSettings
    input_model = AdamInput

    def __init__(self, instrument: Instrument[AdamSettings, AdamInput], link: Link, clock: Clock) -> None:
        super().__init__(instrument, link, clock)
        refuse_twins([source.channel for source in self.inputs])
        self._address = b"%02X" % self.settings.address
        # A name starts with a model number, unlike the other replies that start with "!".
        name = self._reply(b"!" + self._address + rb"([47]\d{3}[ -~]*?)")
        self._talk = Conversation(link, self.settings.timeout_s, self._request(b"$", b"M"), name)
        self._all_at_once = True

    def start(self) -> str:
        name = self._talk.identify()[1].decode()
        if int(self._ask(b"$", b"2", b"!" + self._address + b"[0-9A-F]{4}([0-9A-F]{2})")[1], 16) & 3:
            raise ReplyError(
                "its data format is not 'engineering units'; change that with the maker's program"
            )
        enabled = int(self._ask(b"$", b"6", b"!" + self._address + b"([0-9A-F]{2})")[1], 16)
        if off := [source.channel for source in self.inputs if not enabled >> source.channel & 1]:
            raise ReplyError(f"its channel {off[0]} is switched off")
        self._all_at_once = enabled == 0xFF  # how the reply shows channels that are off is not known
        return f"ADAM-{name} at address {self._address.decode()}"

    def settle(self) -> None:
        self._talk.settle()

    def poll(self) -> list[Reading]:
        if self._all_at_once:
            texts = self._ask(b"#", b"", b">" + (b"(" + _VALUE + b")") * _CHANNELS).groups()
            return [_reading(float(texts[source.channel]), source) for source in self.inputs]
        return [
            _reading(float(self._ask(b"#", b"%d" % s.channel, b">(" + _VALUE + b")")[1]), s)
            for s in self.inputs
        ]

    @property
    def wire_time(self) -> float:
        return (62 + 4 * self.settings.checksum) * self.link.byte_time

    def _request(self, lead: bytes, command: bytes) -> bytes:
        text = lead + self._address + command
        return text + checksum(text) * self.settings.checksum + b"\r"

    def _reply(self, pattern: bytes) -> Pattern:
        return re.compile(pattern + b"[0-9A-F]{2}" * self.settings.checksum + b"\r")

    def _ask(self, lead: bytes, command: bytes, pattern: bytes) -> Match:
        reply = self._talk.ask_on_bus(self._request(lead, command), self._reply(pattern), 62)
        if self.settings.checksum and checksum(reply[0][:-3]) != reply[0][-3:-1]:
            raise ReplyError(f"wrong checksum in {reply[0]!r}")
        return reply


def _reading(value: float, source: AdamInput) -> Reading:
    if abs(value) > _FULL_SCALES[source.range]:
        return Status.OVERLOAD
    return Status.SENSOR_BREAK if source.range == "4-20mA" and value < BROKEN_LOOP_MA else value
