"""Simulated instruments that speak the real bytes. They share no decoding with the drivers."""

from daq.plugins import Registry

SIMULATORS = Registry(
    "timberlab.simulators",
    {
        "modbus": "daq.simulators.modbus:ModbusSimulator",
        "spider8": "daq.simulators.spider8:Spider8Simulator",
        "gsv8": "daq.simulators.gsv:GsvSimulator",
        "aed": "daq.simulators.aed:AedSimulator",
        "adam4017": "daq.simulators.adam:AdamSimulator",
        "laumas-tlb": "daq.simulators.modbus_devices:LaumasSimulator",
        "waveshare-ai8": "daq.simulators.modbus_devices:WaveshareSimulator",
        "text-line": "daq.simulators.text_line:TextLineSimulator",
        "mt-sics": "daq.simulators.sics:SicsSimulator",
    },
)
