"""Modbus RTU polling of 34 floats against the limit of the wire, and the jitter of polls. Needs a pseudo-terminal."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from common import NAMES, introduce, report
from pymodbus.client import ModbusSerialClient

from daq.acquisition import Acquisition
from daq.clock import Clock
from daq.drivers.driver import AnyInstrument, Instrument
from daq.drivers.modbus.generic import ModbusInput, ModbusSettings
from daq.samples import Block, Event
from daq.simulators.bus import SimulatedBus
from daq.simulators.endpoints import TerminalEndpoint
from daq.simulators.modbus import ModbusSimulator

SECONDS = 8
REGISTERS = 2 * len(NAMES)


def amplifier(port: str, baud: int, rate_hz: float) -> AnyInstrument:
    inputs = tuple(ModbusInput(register=register, type="float32") for register in range(0, REGISTERS, 2))
    return Instrument("amp", ModbusSettings(driver="modbus", port=port, baud=baud), inputs, rate_hz)


def frame_gap(baud: int) -> float:
    return max(35 / baud, 0.00175)


def serve(baud: int) -> None:
    """A device that answers after one frame gap, and takes the wire's time for every byte."""
    endpoint = TerminalEndpoint()
    device = ModbusSimulator(amplifier(endpoint.port, baud, 1), lambda _: [1.5] * len(NAMES))
    bus = SimulatedBus([device], endpoint, Clock(), byte_time=10 / baud, turnaround=frame_gap(baud))
    print(bus.port, flush=True)
    sys.stdin.read()
    bus.close()


@contextmanager
def served(baud: int) -> Iterator[str]:
    with subprocess.Popen(
        [sys.executable, __file__, str(baud)], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:
        yield server.stdout.readline().decode().strip()


class Times(list):
    def add_block(self, instrument: str, block: Block) -> None:
        self.extend(block.times[block.status[:, 0] == 0])

    def add_event(self, event: Event) -> None:
        print(f"  event: {event.text}")


def ours(port: str, baud: int, rate_hz: float) -> np.ndarray:
    acquisition, times = Acquisition([amplifier(port, baud, rate_hz)], Clock()), Times()
    acquisition.sinks = (times,)
    acquisition.start()
    time.sleep(SECONDS)
    acquisition.stop()
    return np.array(times)


def plain_pymodbus(port: str, baud: int) -> float:
    with ModbusSerialClient(port, baudrate=baud, timeout=1) as client:
        start, count = time.perf_counter(), 0
        while time.perf_counter() < start + SECONDS:
            registers = client.read_input_registers(0, count=REGISTERS).registers
            client.convert_from_registers(registers, client.DATATYPE.FLOAT32)
            count += 1
        return count / (time.perf_counter() - start)


def main() -> None:
    introduce("Modbus RTU polling")
    for baud in (9600, 115_200):
        limit = 1 / ((8 + 5 + 2 * REGISTERS) * 10 / baud + 2 * frame_gap(baud))
        with served(baud) as port:
            rate, plain = 1 / np.diff(ours(port, baud, 2 * limit)).mean(), plain_pymodbus(port, baud)
        print(f"  {baud} baud: wire {limit:.2f}, timberlab {rate:.2f}, plain pymodbus {plain:.2f} polls/s")
        report("timberlab / wire", rate / limit, at_least=0.9)
        print(f"  plain pymodbus / wire: {plain / limit:.2f}")
    with served(921_600) as port:
        errors = 1000 * np.abs(np.diff(ours(port, 921_600, 100)) - 0.01)
    median, most = np.percentile(errors, [50, 99])
    print(
        f"  jitter at 100 Hz: median {median:.3f} ms, 99 % within {most:.2f} ms, worst {errors.max():.1f} ms"
    )


if __name__ == "__main__":
    serve(int(sys.argv[1])) if sys.argv[1:] else main()
