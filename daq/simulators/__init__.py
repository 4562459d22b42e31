"""Simulated instruments that speak the real bytes. They share no decoding with the drivers."""

from daq.plugins import Registry

SIMULATORS = Registry(
    "timberlab.simulators",
    {
        "modbus": "daq.simulators.modbus:ModbusSimulator",
    },
)
