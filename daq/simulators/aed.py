"""An AED on a bus. Assumed: its saved output format is 12, which has the bytes of format 8 in reverse."""

import re

from daq.samples import Status
from daq.simulators.simulator import Simulator

_NOMINAL = 5_120_000
_CONVERTER_LIMIT = 1.25


class AedSimulator(Simulator):
    def reset(self) -> None:
        super().reset()
        self._selected, self._format = True, 12

    def receive(self, data: bytes, now: float) -> list[bytes]:
        replies = []
        for line in self.lines(data.replace(b"\n", b";"), b";"):
            if selection := re.fullmatch(r"S(\d\d)", line.upper()):
                self._selected = int(selection[1]) == self.settings.address
            elif line and self._selected:
                replies.append(self._answer(line.upper(), now) + b"\r\n")
        return replies

    def _answer(self, line: str, now: float) -> bytes:
        if line == "MSV?":
            (reading,) = self.signal(now)
            over = isinstance(reading, Status) or abs(reading) > _CONVERTER_LIMIT
            value = round((_CONVERTER_LIMIT if over else reading) * _NOMINAL).to_bytes(3, signed=True)
            frame = value + bytes([0b0100 if over else 0b1000])
            return frame if self._format == 8 else frame[::-1]
        if line in ("COF8", "COF12"):
            self._format = int(line[3:])
        elif not re.fullmatch("ICR[0-7]|TAS[01]", line):
            queries = {
                "IDN?": b'HBM,"AED simulated  ","%07d",P20' % self.settings.address,
                "NOV?": b"0000000",
                "BDR?": b"9600,1",
            }
            return queries.get(line, b"?")
        return b"0"
