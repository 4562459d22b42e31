"""What the benchmarks share: the 34 channels of a beam test, and one way to report."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable

from daq.recording.header import Channel, Header

NAMES = ["F1", "F2", "Q1", "Q2", *(f"W{number}" for number in range(1, 31))]
HEADER = Header(tuple(Channel(name, "mm" if name[0] == "W" else "kN", "amp") for name in NAMES), "amp")


def introduce(title: str) -> None:
    print(f"{title} ({platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()})")


def report(what: str, ratio: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    met = ratio >= at_least if at_least is not None else at_most is None or ratio <= at_most
    target = f"at least {at_least}" if at_least is not None else f"at most {at_most}"
    print(f"  {what}: {ratio:.2f} (target {target}: {'met' if met else 'MISSED'})", flush=True)


def best_times(*jobs: Callable[[], object], rounds: int = 3) -> list[float]:
    """The jobs take turns, so that a busy moment does not favour one."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for number, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[number] = min(best[number], time.perf_counter() - start)
    return best


def in_fresh_process(script: str, *arguments: object) -> list[float]:
    """The numbers that `script` prints when it is given `arguments`."""
    shown = subprocess.run(
        [sys.executable, script, *map(str, arguments)], check=True, capture_output=True, text=True
    )
    return [float(word) for word in shown.stdout.split()]


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3
