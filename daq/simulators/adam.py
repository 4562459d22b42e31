"""An ADAM-4017. Assumed: its name is 4017, and it reads up to 115 % of a range."""

from daq.samples import Reading, Status
from daq.simulators.simulator import Simulator

_RANGES = {
    "10V": (10, 3),
    "5V": (5, 4),
    "1V": (1, 4),
    "500mV": (500, 2),
    "150mV": (150, 2),
    "20mA": (20, 3),
    "4-20mA": (20, 3),
}


class AdamSimulator(Simulator):
    def receive(self, data: bytes, now: float) -> list[bytes]:
        replies = []
        for line in self.lines(data, b"\r"):
            request = line[:-2] if self.settings.checksum else line
            addressed = self._closed(request) == line and request[1:3] == f"{self.settings.address:02X}"
            if addressed and (reply := self._answer(request[0] + request[3:], request[1:3], now)):
                replies.append(self._closed(reply).encode() + b"\r")
        return replies

    def _closed(self, text: str) -> str:
        return text + f"{sum(map(ord, text)) & 0xFF:02X}" if self.settings.checksum else text

    def _answer(self, command: str, address: str, now: float) -> str:
        if command[0] == "#":
            texts = ["+00.000"] * 8
            for source, reading in zip(self.inputs, self.signal(now), strict=True):
                texts[source.channel] = _text(reading, *_RANGES[source.range])
            chosen = {"#": "".join(texts)} | {f"#{channel}": text for channel, text in enumerate(texts)}
            return ">" + chosen[command] if command in chosen else "?" + address
        known = {
            "$M": "4017",
            "$F": "A1.0",
            "$2": "080640" if self.settings.checksum else "080600",
            "$6": "FF",
        }
        return "!" + address + known[command] if command in known else ""


def _text(reading: Reading, full_scale: float, decimals: int) -> str:
    value = (
        0.0 if reading is Status.SENSOR_BREAK else 2 * full_scale if isinstance(reading, Status) else reading
    )
    return f"{max(min(value, 1.15 * full_scale), -1.15 * full_scale):+07.{decimals}f}"
