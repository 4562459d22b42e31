"""A Modbus server for RTU and TCP, written from the specification and not on pymodbus."""

import math
import struct
from abc import abstractmethod

import numpy as np

from daq.samples import Reading, Status
from daq.simulators.simulator import Simulator

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3
HOLDING, INPUT = 3, 4


def _crc_of_byte(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value


_CRC_TABLE = [_crc_of_byte(value) for value in range(256)]


def with_crc(frame: bytes) -> bytes:
    crc = 0xFFFF
    for byte in frame:
        crc = crc >> 8 ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return frame + crc.to_bytes(2, "little")


class ModbusServer(Simulator):
    """Framing and the two read functions. A subclass supplies the registers."""

    max_registers = 125

    @abstractmethod
    def registers(self, function: int, now: float) -> dict[int, int]:
        """The table that `function` reads, by wire address."""

    def receive(self, data: bytes, now: float) -> list[bytes]:
        self.heard += data
        return self._tcp(now) if self.settings.port.startswith("tcp:") else self._rtu(now)

    def _tcp(self, now: float) -> list[bytes]:
        replies = []
        while len(self.heard) >= 8 and len(self.heard) >= (size := 6 + int.from_bytes(self.heard[4:6])):
            frame, self.heard = self.heard[:size], self.heard[size:]
            if size >= 8 and frame[6] == self.settings.address:
                answer = self._answer(frame[7:], now)
                replies.append(frame[:4] + (len(answer) + 1).to_bytes(2) + frame[6:7] + answer)
        return replies

    def _rtu(self, now: float) -> list[bytes]:
        replies = []
        while len(self.heard) >= 8:
            size = 9 + self.heard[6] if self.heard[1] == 16 else 8
            if len(self.heard) < size:
                break
            frame = self.heard[:size]
            valid = with_crc(frame[:-2]) == frame
            self.heard = self.heard[size if valid else 1 :]
            if valid and frame[0] == self.settings.address:
                replies.append(with_crc(frame[:1] + self._answer(frame[1:-2], now)))
        return replies

    def _answer(self, request: bytes, now: float) -> bytes:
        function = request[0]
        if function not in (HOLDING, INPUT) or len(request) != 5:
            return bytes([function | 0x80, ILLEGAL_FUNCTION])
        start, count = struct.unpack(">HH", request[1:])
        if not 1 <= count <= self.max_registers:
            return bytes([function | 0x80, ILLEGAL_VALUE])
        table = self.registers(function, now)
        try:
            return struct.pack(f">BB{count}H", function, 2 * count, *(table[start + i] for i in range(count)))
        except KeyError:
            return bytes([function | 0x80, ILLEGAL_ADDRESS])


class ModbusSimulator(ModbusServer):
    """An amplifier with the register map of the rig file. Unused registers between values read 0."""

    def registers(self, function: int, now: float) -> dict[int, int]:
        table: dict[int, int] = {}
        for source, reading in zip(self.inputs, self.signal(now), strict=True):
            if source.table == ("input" if function == INPUT else "holding"):
                words = _words(_number(reading, source.overload, source.sensor_break), source.type)
                table.update(enumerate(words if source.word_order == "big" else words[::-1], source.register))
        for address in list(table) if self.settings.max_gap else ():
            for unused in range(address, address + self.settings.max_gap + 1):
                table.setdefault(unused, 0)
        return table


def _number(reading: Reading, overload: tuple[float, ...], sensor_break: tuple[float, ...]) -> float:
    if reading is Status.OVERLOAD:
        return overload[0] if overload else math.inf
    if isinstance(reading, Status):
        return sensor_break[0] if sensor_break else math.nan
    return reading


_INTEGER_LIMITS = {
    name: (np.iinfo(name).min, np.iinfo(name).max) for name in ("int16", "uint16", "int32", "uint32")
}


def _words(value: float, value_type: str) -> tuple[int, ...]:
    if value_type in _INTEGER_LIMITS:
        low, high = _INTEGER_LIMITS[value_type]
        count = high if math.isnan(value) else round(min(max(value, low), high))
        data = count.to_bytes(int(value_type[-2:]) // 8, signed=low < 0)
    else:
        data = struct.pack(">f" if value_type == "float32" else ">d", value)
    return struct.unpack(f">{len(data) // 2}H", data)
