"""Which requests fetch a set of values, and what their registers mean."""

import struct
from collections.abc import Iterable

from daq.drivers.modbus.frames import Read

_FORMATS = {
    name: struct.Struct(">" + code)
    for name, code in {
        "int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "float32": "f", "float64": "d"
    }.items()
}  # fmt: skip


def register_count(value_type: str) -> int:
    return _FORMATS[value_type].size // 2


def decode(registers: bytes, value_type: str, word_order: str) -> float:
    if word_order == "little":
        registers = b"".join(registers[i : i + 2] for i in range(len(registers) - 2, -1, -2))
    return float(_FORMATS[value_type].unpack(registers)[0])


def plan_reads(wanted: Iterable[Read], max_length: int, max_gap: int) -> list[Read]:
    """Merge neighbours into as few requests as possible. No value is split between two requests."""
    reads: list[Read] = []
    for value in sorted(wanted):
        if reads and (last := reads[-1]).table == value.table:
            length = max(last.length, value.start + value.length - last.start)
            if value.start - (last.start + last.length) <= max_gap and length <= max_length:
                reads[-1] = last._replace(length=length)
                continue
        reads.append(value)
    return reads


def locate(value: Read, reads: list[Read]) -> tuple[int, slice]:
    """The request that holds `value`, and the value's bytes in its reply."""
    return next(
        (number, slice(2 * offset, 2 * (offset + value.length)))
        for number, read in enumerate(reads)
        if read.table == value.table
        and 0 <= (offset := value.start - read.start) <= read.length - value.length
    )
