"""An MT-SICS balance that is always stable."""

from daq.samples import Status
from daq.simulators.simulator import Simulator


class SicsSimulator(Simulator):
    def receive(self, data: bytes, now: float) -> list[bytes]:
        return [self._answer(line, now).encode() + b"\r\n" for line in self.lines(data, b"\n") if line]

    def _answer(self, line: str, now: float) -> str:
        if line in ("S", "SI"):
            (reading,) = self.signal(now)
            return (
                f"S {'+' if reading is Status.OVERLOAD else 'I'}"
                if isinstance(reading, Status)
                else f"S S {reading:10.2f} g"
            )
        return 'I4 A "simulated"' if line in ("I4", "@") else "ES"
