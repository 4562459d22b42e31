"""Helpers that several test modules use."""

import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from evaluation.evaluate import evaluate_measurement
from evaluation.measurement import Measurement
from evaluation.methods import find_method

ROOT = Path(__file__).parents[1]

SMALLEST_RIG = """
name = "Pull-out frame"
method = "pullout"
rate_hz = 20

[instruments.amp]
driver = "modbus"
port = "tcp://127.0.0.1:5020"
baud = 115200
address = 1
timeout_s = 0.2

[channels.F]
instrument = "amp"
register = 0
table = "input"
type = "float32"
word_order = "big"
scale = 1.0
unit = "kN"

[channels.W1]
instrument = "amp"
register = 2
table = "input"
type = "int32"
scale = 0.001
unit = "mm"
"""


def write(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def start(*arguments, **options):
    """The command line in a process of its own."""
    command = [sys.executable, "-m", "timberlab", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def polyline(corners, per_leg=200):
    """Each column of `corners`, sampled along straight legs. The corners themselves are among the samples."""
    corners = np.array(corners, float)
    along = np.arange((len(corners) - 1) * per_leg + 1) / per_leg
    return [np.interp(along, np.arange(len(corners)), column) for column in corners.T]


def evaluated(method, channels, time=None, overrides=None, marks=(), **parameters):
    method = find_method(method)
    slips = () if method.slips else ("W1",)
    channels = {name: np.array(values, float) for name, values in channels.items()}
    return evaluate_measurement(
        method, Measurement(channels, time, slips=slips, marks=marks), parameters, overrides
    )


def on_curve(method, corners, per_leg=200, **parameters):
    """Evaluate a polyline of (slip, load)."""
    slip, load = polyline(corners, per_leg)
    declared = find_method(method)
    return evaluated(
        method, {declared.load: load} | dict.fromkeys(declared.slips or ["W1"], slip), **parameters
    )


def values(record, *names):
    return [record[name] for name in names]


def within(tolerance, *expected):
    return [None if value is None else pytest.approx(value, rel=tolerance) for value in expected]
