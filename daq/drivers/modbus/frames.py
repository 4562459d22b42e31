"""Modbus requests and replies as bytes. The only module that touches pymodbus."""

from typing import NamedTuple

from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

_RTU = FramerRTU(DecodePDU(is_server=False))
_TCP = FramerSocket(DecodePDU(is_server=False))
_EXCEPTION_BIT = 0x80
_EXCEPTIONS = {
    1: "illegal function",
    2: "illegal address",
    3: "illegal value",
    4: "device failure",
    6: "busy",
}


class Read(NamedTuple):
    table: str
    start: int
    length: int

    @property
    def function(self) -> int:
        return 4 if self.table == "input" else 3

    def __str__(self) -> str:
        return f"{self.table} registers {self.start} to {self.start + self.length - 1}"


class Refusal(NamedTuple):
    code: int

    def __str__(self) -> str:
        return f"Modbus exception {self.code} ({_EXCEPTIONS.get(self.code, 'see the manual of the device')})"


def _pdu(address: int, read: Read, transaction: int) -> ModbusPDU:
    kind = ReadInputRegistersRequest if read.table == "input" else ReadHoldingRegistersRequest
    return kind(dev_id=address, transaction_id=transaction, address=read.start, count=read.length)


def rtu_request(address: int, read: Read) -> bytes:
    return _RTU.buildFrame(_pdu(address, read, 0))


def tcp_request(address: int, read: Read, transaction: int) -> bytes:
    return _TCP.buildFrame(_pdu(address, read, transaction))


def find_rtu_reply(received: bytes, request: bytes, read: Read) -> bytes | Refusal | None:
    """The registers that answer `request`, wherever they lie among echo, noise and other replies."""
    if request.startswith(received):
        return None
    received = received.removeprefix(request)
    if frame := _checked_frame(received, bytes([*request[:2], 2 * read.length]), 2 * read.length + 5):
        return frame[3:-2]
    if frame := _checked_frame(received, bytes([request[0], read.function | _EXCEPTION_BIT]), 5):
        return Refusal(frame[2])
    return None


def _checked_frame(received: bytes, head: bytes, size: int) -> bytes | None:
    start = received.find(head)
    while 0 <= start <= len(received) - size:
        frame = received[start : start + size]
        if _RTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:])):
            return frame
        start = received.find(head, start + 1)
    return None


def find_tcp_reply(received: bytes, request: bytes, read: Read) -> bytes | Refusal | None:
    """The registers in the reply that carries the transaction number of `request`."""
    size = 2 * read.length
    head = request[:4] + (size + 3).to_bytes(2) + bytes([request[6], read.function, size])
    if len(registers := received.partition(head)[2]) >= size:
        return registers[:size]
    head = request[:4] + bytes([0, 3, request[6], read.function | _EXCEPTION_BIT])
    code = received.partition(head)[2]
    return Refusal(code[0]) if code else None
