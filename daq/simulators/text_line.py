"""An instrument that sends lines in the format that the rig file describes."""

from daq.samples import Reading, Status
from daq.simulators.simulator import Simulator


class TextLineSimulator(Simulator):
    def reset(self) -> None:
        super().reset()
        self.takes_requests = bool(self.settings.request)
        self._due: float | None = None

    def receive(self, data: bytes, now: float) -> list[bytes]:
        if not self.settings.request:
            return []
        return [
            self._line(now)
            for _ in self.lines(data, (self.settings.request + self.settings.request_end).encode())
        ]

    def stream(self, now: float) -> list[bytes]:
        lines = []
        self._due = now if self._due is None else self._due
        while not self.settings.request and self._due <= now:
            lines.append(self._line(self._due))
            self._due += 1 / (self.rate_hz * (1 + self.clock_error))
        return lines

    def next_frame_at(self) -> float | None:
        return None if self.settings.request else self._due

    def _line(self, at: float) -> bytes:
        keys = self.settings
        fields = ["0"] * (keys.fields or max(source.field for source in self.inputs))
        for source, reading in zip(self.inputs, self.signal(at), strict=True):
            fields[source.field - 1] = self._field(reading)
        text = keys.separator.join(fields)
        text = text.rjust((keys.length or 0) - 4 * (keys.checksum == "xor"))
        if keys.checksum == "xor":
            total = 0
            for character in text:
                total ^= ord(character)
            text = f"${text}*{total:02X}"
        return text.encode() + b"\r\n"

    def _field(self, reading: Reading) -> str:
        if isinstance(reading, Status):
            marks = self.settings.overload if reading is Status.OVERLOAD else self.settings.sensor_break
            return marks[0] if marks else "?"
        return f"{reading:.4f}".replace(".", self.settings.decimal)
