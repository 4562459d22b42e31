"""One module per instrument protocol."""

from daq.plugins import Registry

DRIVERS = Registry(
    "timberlab.drivers",
    {
        "modbus": "daq.drivers.modbus.generic:ModbusDriver",
        "spider8": "daq.drivers.spider8:Spider8Driver",
        "gsv8": "daq.drivers.gsv.driver:GsvDriver",
        "aed": "daq.drivers.aed:AedDriver",
        "adam4017": "daq.drivers.adam:AdamDriver",
        "laumas-tlb": "daq.drivers.modbus.laumas:LaumasDriver",
        "waveshare-ai8": "daq.drivers.modbus.waveshare:WaveshareDriver",
        "text-line": "daq.drivers.text_line.driver:TextLineDriver",
        "mt-sics": "daq.drivers.sics:SicsDriver",
    },
)
