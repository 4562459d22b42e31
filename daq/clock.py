"""The one clock on which every instrument is stamped."""

import math
import threading
import time
from collections.abc import Callable

_STOP_CHECK_S = 0.05


class Clock:
    """Real time. `perf_counter` neither jumps nor ticks coarsely on Windows."""

    real = True

    def now(self) -> float:
        return time.perf_counter()

    def sleep_until(self, moment: float, stop: threading.Event | None = None) -> None:
        # Event.wait would round up to 15.6 ms on Windows; time.sleep does not.
        while (left := moment - self.now()) > 0 and not (stop and stop.is_set()):
            time.sleep(min(left, _STOP_CHECK_S))

    def join(self) -> None:
        """Announce one more thread that will sleep on this clock."""

    def leave(self) -> None:
        """Take back one `join`."""


class SteppedClock(Clock):
    """Simulated time, which moves on only while every thread that has joined is asleep.

    A compressed test therefore has the same samples however busy the computer is.
    """

    real = False

    def __init__(self, speed: float = math.inf) -> None:
        self.on_step: list[Callable[[], None]] = []
        self._speed = speed
        self._now = 0.0
        self._members = 0
        self._lock = threading.Lock()
        self._sleepers: dict[threading.Condition, float] = {}
        self._real_time = time.perf_counter()

    def now(self) -> float:
        return self._now

    def sleep_until(self, moment: float, stop: threading.Event | None = None) -> None:
        with (alarm := threading.Condition(self._lock)):
            self._sleepers[alarm] = moment
            try:
                while self._now < moment and not (stop and stop.is_set()):
                    if not self._step():
                        alarm.wait(_STOP_CHECK_S)
            finally:
                del self._sleepers[alarm]

    def join(self) -> None:
        with self._lock:
            self._members += 1

    def leave(self) -> None:
        with self._lock:
            self._members -= 1
            for alarm in self._sleepers:
                alarm.notify()

    def _step(self) -> bool:
        earliest = min(self._sleepers.values())
        if len(self._sleepers) < self._members or earliest <= self._now:
            return False
        real_now = time.perf_counter()
        self._real_time = max(self._real_time + (earliest - self._now) / self._speed, real_now - 0.1)
        if self._real_time > real_now:
            time.sleep(self._real_time - real_now)
        self._now = earliest
        for callback in self.on_step:
            callback()
        for alarm, moment in self._sleepers.items():
            if moment <= earliest:
                alarm.notify()
        return True
