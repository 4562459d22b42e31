"""Network instruments (`tcp://`) and serial lines behind a device server (`socket://`)."""

import select
import socket
from urllib.parse import urlsplit

from daq.errors import LinkError, cause
from daq.links.link import LineSettings, Link

_CONNECT_TIMEOUT_S = 2.0


def network_address(port: str) -> tuple[str, int] | None:
    """Host and port number, or None for a serial port."""
    if "://" not in port:
        return None
    try:
        parts = urlsplit(port)
        if parts.scheme in ("tcp", "socket") and parts.hostname and parts.port is not None:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise LinkError(f"'{port}' is no port: write tcp://HOST:NUMBER or socket://HOST:NUMBER")


class TcpLink(Link):
    def __init__(self, port: str, line: LineSettings) -> None:
        super().__init__(port, line)
        self._socket: socket.socket | None = None

    @property
    def is_open(self) -> bool:
        return self._socket is not None

    @property
    def byte_time(self) -> float:
        return 0.0 if self.port.startswith("tcp:") else self.line.byte_time

    def open(self) -> None:
        address = network_address(self.port)
        assert address
        try:
            self._socket = socket.create_connection(address, _CONNECT_TIMEOUT_S)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except (OSError, UnicodeError) as error:
            raise LinkError(f"cannot connect to {self.port}: {cause(error)}") from error

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def _send(self, data: bytes) -> None:
        try:
            self._connected().sendall(data)
        except OSError as error:
            raise self._lost(cause(error)) from error

    def _receive(self, timeout: float) -> bytes:
        connection = self._connected()
        try:
            if not select.select([connection], [], [], timeout)[0]:
                return b""
            if data := connection.recv(1 << 16):
                return data
        except OSError as error:
            raise self._lost(cause(error)) from error
        raise self._lost("closed by the other side")

    def _connected(self) -> socket.socket:
        if self._socket is None:
            raise LinkError(f"{self.port} is not connected")
        return self._socket

    def _lost(self, why: str) -> LinkError:
        self.close()
        return LinkError(f"the connection to {self.port} is lost: {why}")
