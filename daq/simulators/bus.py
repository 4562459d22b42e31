"""Serves simulated instruments on one port, with the wire's time and the lab's faults if asked."""

import random
import threading
import time
from collections import deque
from collections.abc import Sequence
from math import inf

from daq.clock import Clock, SteppedClock
from daq.errors import DaqError
from daq.simulators.endpoints import Endpoint
from daq.simulators.faults import FAULTS, REPLY_FAULTS, Pieces
from daq.simulators.simulator import Simulator

_IDLE_S = 0.02
_SPIN_S = 0.0003


class SimulatedBus:
    """With `byte_time`, a reply arrives when request, `turnaround` and reply would have passed the wire."""

    def __init__(
        self,
        devices: Sequence[Simulator],
        endpoint: Endpoint,
        clock: Clock,
        *,
        byte_time: float = 0.0,
        turnaround: float = 0.0,
        seed: int = 0,
    ) -> None:
        self.devices = devices
        self.port = endpoint.port
        self._last_request = -inf
        self._endpoint = endpoint
        self._clock = clock
        self._byte_time = byte_time
        self._turnaround = turnaround
        self._chance = random.Random(seed)
        self._reply_faults: deque[tuple[str, float]] = deque()
        self._bus_faults: deque[tuple[str, float]] = deque()
        self._outbox: deque[tuple[float, bytes]] = deque()
        self._replug_at: float | None = None
        self._busy = threading.Lock()
        self._stop = threading.Event()
        if isinstance(clock, SteppedClock):
            clock.on_step.append(self._stream)
        self._thread = threading.Thread(target=self._serve, name=f"simulated {self.port}", daemon=True)
        self._thread.start()

    def inject(self, fault: str, count: int = 1, seconds: float = 0.5) -> None:
        """Spoil the next `count` replies or frames. `seconds` is how late they are, or how long unplugged."""
        if fault not in FAULTS:
            raise DaqError(f"there is no fault '{fault}'; choose from {', '.join(FAULTS)}")
        (self._reply_faults if fault in REPLY_FAULTS else self._bus_faults).extend([(fault, seconds)] * count)

    @property
    def faults_to_come(self) -> int:
        return len(self._reply_faults) + len(self._bus_faults)

    def in_use(self, idle: float) -> bool:
        """Whether a program has asked within `idle` seconds, or may be listening to a stream."""
        asked = self._last_request > -inf
        streaming = any(
            d.next_frame_at() is not None and (asked or not d.takes_requests) for d in self.devices
        )
        return self._endpoint.connected and (streaming or self._clock.now() - self._last_request < idle)

    def close(self) -> None:
        self._stop.set()
        self._thread.join()
        self._endpoint.close()

    def _serve(self) -> None:
        while not self._stop.is_set():
            request = self._endpoint.receive(self._patience())
            arrived = time.perf_counter()
            with self._busy:
                self._upset_bus(arrived)
                if request:
                    now = self._last_request = self._clock.now()
                    sent = arrived + len(request) * self._byte_time + self._turnaround
                    self._queue_frames(arrived)
                    for device in self.devices:
                        for reply in device.receive(request, now):
                            self._queue(request, reply, sent)
            self._stream()

    def _patience(self) -> float:
        waits = [_IDLE_S]
        if self._outbox:
            waits.append(self._outbox[0][0] - time.perf_counter() - _SPIN_S)
        if self._clock.real:
            waits += [at - self._clock.now() for d in self.devices if (at := d.next_frame_at()) is not None]
        return max(min(waits), 0.0)

    def _upset_bus(self, now: float) -> None:
        if self._replug_at is not None and now >= self._replug_at:
            self._replug_at = None
            self._endpoint.plug()
        if self._bus_faults and self._replug_at is None:
            fault, seconds = self._bus_faults.popleft()
            self._outbox.clear()
            if fault == "unplug":
                self._endpoint.unplug()
                self._replug_at = now + seconds
            else:
                for device in self.devices:
                    device.reset()

    def _stream(self) -> None:
        with self._busy:
            self._queue_frames(time.perf_counter())
            while self._outbox and self._outbox[0][0] <= time.perf_counter():
                self._endpoint.send(self._outbox.popleft()[1])

    def _queue_frames(self, earliest: float) -> None:
        for device in self.devices:
            for frame in device.stream(self._clock.now()):
                self._queue(b"", frame, earliest)

    def _queue(self, request: bytes, reply: bytes, earliest: float) -> None:
        pieces: Pieces = [(0, reply)]
        if self._reply_faults:
            fault, seconds = self._reply_faults.popleft()
            pieces = REPLY_FAULTS[fault](request, reply, seconds, self._chance)
        for wait, data in pieces:
            # One wire: nothing overtakes what is waiting.
            start = max(earliest + wait, self._outbox[-1][0] if self._outbox else 0.0)
            self._outbox.append((start + len(data) * self._byte_time, data))
