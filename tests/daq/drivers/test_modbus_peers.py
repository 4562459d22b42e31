"""Our driver against a server that is not ours, and our simulator against a client that is not ours."""

import struct

import minimalmodbus
import modbus_tk.defines as tk
import numpy as np
import pytest
import serial
from modbus_tk import hooks, modbus_rtu, modbus_tcp

import timberlab
from daq.clock import Clock
from daq.simulators.endpoints import HAS_PSEUDO_TERMINALS
from rigs.simulation.simulated_rig import SimulatedRig
from tests.support import SMALLEST_RIG, free_port, wait_for, write

# type, word order, the registers as a device holds them, and their value worked out by hand
CASES = [
    ("int16", "big", [0xFFFE], -2),
    ("uint16", "big", [0xFFFE], 65534),
    ("int32", "big", [0xFFFE, 0x0001], -131071),
    ("int32", "little", [0x0001, 0x0002], 131073),
    ("uint32", "big", [0x8000, 0x0001], 2147483649),
    ("uint32", "little", [0x0001, 0x8000], 2147483649),
    ("float32", "big", [0x4248, 0x0000], 50.0),
    ("float32", "little", [0x0000, 0xC0A0], -5.0),
    ("float64", "big", [0x4009, 0x0000, 0x0000, 0x0000], 3.125),
    ("float64", "little", [0x0000, 0x0000, 0x0000, 0xC024], -10.0),
]


def channel(name, instrument, register, table, kind, order):
    keys = f'instrument="{instrument}", register={register}, table="{table}", type="{kind}", word_order="{order}"'
    return f'channels.{name} = {{ {keys}, unit="mm" }}\n'


def instrument(name, port, address):
    return f'instruments.{name} = {{ driver="modbus", port="{port}", address={address}, timeout_s=2 }}\n'


@pytest.fixture
def tcp_server():
    port = free_port()
    server = modbus_tcp.TcpServer(port, "127.0.0.1", timeout_in_sec=0.05)
    server.start()
    wait_for(lambda: server._sock is not None and server._sockets)
    yield server, f"tcp://127.0.0.1:{port}"
    server.stop()


def test_every_type_and_word_order_from_a_foreign_tcp_server_in_one_request(tcp_server, cli):
    server, port = tcp_server
    device = server.add_slave(1)
    device.add_block("values", tk.ANALOG_INPUTS, 100, 40)
    rig, register = "rate_hz = 20\n" + instrument("amp", port, 1), 100
    for number, (kind, order, words, _) in enumerate(CASES):
        device.set_values("values", register, words)
        rig += channel(f"c{number}", "amp", register, "input", kind, order)
        register += len(words)
    requests = set()

    def note(arguments):
        requests.add(struct.unpack(">HH", arguments[1][1:5]))

    hooks.install_hook("modbus.Slave.handle_read_input_registers_request", note)
    result = cli(
        "run", write("rig.toml", rig), "--specimen", "A", "--out", "A.h5", "--duration", 0.5, "--no-tare"
    )
    hooks.uninstall_hook("modbus.Slave.handle_read_input_registers_request", note)

    assert result.code == 0
    assert "cannot be evaluated" in result.err
    recorded = timberlab.read_recording("A.h5")
    assert not recorded.header.simulated
    assert [set(values) for values in recorded.channels.values()] == [{case[3]} for case in CASES]
    assert requests == {(100, 22)}


def test_tare_zeroes_the_channel_and_keeps_the_raw_value(tcp_server):
    import h5py

    server, port = tcp_server
    device = server.add_slave(1)
    device.add_block("values", tk.ANALOG_INPUTS, 0, 4)
    device.set_values("values", 0, [0x4248, 0, 0, 1500])
    rig = write("rig.toml", SMALLEST_RIG.replace("timeout_s = 0.2", "timeout_s = 2"))
    timberlab.run(rig, "A", "A.h5", duration=0.3, ports={"amp": port})
    with h5py.File("A.h5") as file:
        assert np.all(file["raw/amp/values"][:] == [50, 1500])
        assert file["channels/W1"][:] == pytest.approx(0)
        assert file["channels/W1"].attrs["tare"] == pytest.approx(1.5)


@pytest.mark.skipif(not HAS_PSEUDO_TERMINALS, reason="needs a pseudo-terminal")
def test_two_foreign_rtu_devices_on_one_bus():
    import os
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    line = serial.Serial(os.ttyname(slave), 19200)
    own, line.fd = line.fd, master  # the server takes the other end of the terminal
    server = modbus_rtu.RtuServer(line)
    for address, words in ((1, [0x4248, 0]), (7, [0xC0A0, 0])):
        server.add_slave(address).add_block("values", tk.HOLDING_REGISTERS, 0, 2)
        server.get_slave(address).set_values("values", 0, words)
    server.start()
    rig = "".join(
        instrument(name, os.ttyname(slave), address) + channel(name, name, 0, "holding", "float32", "big")
        for name, address in (("a", 1), ("b", 7))
    )
    try:
        timberlab.run(write("rig.toml", rig), "A", "A.h5", duration=1, tare=False)
    finally:
        server.stop()
        os.close(own)
        os.close(slave)
    recorded = timberlab.read_recording("A.h5").channels
    assert {name: set(values[np.isfinite(values)]) for name, values in recorded.items()} == {
        "a": {50},
        "b": {-5},
    }


@pytest.mark.skipif(not HAS_PSEUDO_TERMINALS, reason="needs a pseudo-terminal")
def test_minimalmodbus_reads_our_simulator():
    rig = timberlab.load_rig(write("rig.toml", SMALLEST_RIG.replace("tcp://127.0.0.1:5020", "COM3")))
    with SimulatedRig(rig, Clock()) as simulated:
        simulated.forced.update(F=48.25, W1=-70.001)
        client = minimalmodbus.Instrument(simulated.buses["amp"].port, 1)
        client.serial.timeout = 1
        assert client.read_float(0, functioncode=4) == 48.25
        assert client.read_long(2, functioncode=4, signed=True) == -70001
        with pytest.raises(minimalmodbus.IllegalRequestError):
            client.read_register(9, functioncode=4)
        client.serial.close()


def test_modbus_tk_reads_our_tcp_simulator():
    with SimulatedRig(timberlab.load_rig(write("rig.toml", SMALLEST_RIG)), Clock()) as simulated:
        simulated.forced.update(F=50.0, W1=65.537)
        client = modbus_tcp.TcpMaster("127.0.0.1", int(simulated.buses["amp"].port.rpartition(":")[2]))
        assert client.execute(1, tk.READ_INPUT_REGISTERS, 0, 4) == (0x4248, 0, 1, 1)
        client.close()
