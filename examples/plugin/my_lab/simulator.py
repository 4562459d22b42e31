"""The same amplifier's bytes, written without the driver's code."""

from timberlab.extending import Simulator, Status


class MyAmpSimulator(Simulator):
    def receive(self, data: bytes, now: float) -> list[bytes]:
        return [f"{self._answer(line, now)}\n".encode() for line in self.lines(data, b"\n")]

    def _answer(self, line: str, now: float) -> str:
        for source, reading in zip(self.inputs, self.signal(now), strict=True):
            if line == f"V{source.channel}?":
                return f"V{source.channel}=" + (
                    "OVER" if isinstance(reading, Status) else f"{reading:+010.6f}"
                )
        return "MYAMP simulated" if line == "ID?" else "ERROR"
