"""One module per instrument protocol."""

from daq.plugins import Registry

DRIVERS = Registry(
    "timberlab.drivers",
    {
        "modbus": "daq.drivers.modbus.generic:ModbusDriver",
    },
)
