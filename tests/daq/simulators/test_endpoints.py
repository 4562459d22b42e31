import socket
from contextlib import closing

from daq.links.tcp import network_address
from daq.simulators.endpoints import LoopbackEndpoint


def connect(endpoint):
    return socket.create_connection(network_address(endpoint.port), timeout=5)


def test_a_client_gets_the_stream_from_the_moment_it_is_connected():
    with closing(LoopbackEndpoint("socket")) as endpoint:
        endpoint.send(b"to nobody")
        with connect(endpoint) as client:
            endpoint.send(b"first")
            assert client.recv(100) == b"first"


def test_a_new_client_takes_the_place_of_the_last():
    with closing(LoopbackEndpoint("socket")) as endpoint, connect(endpoint) as last:
        endpoint.receive(5)
        with connect(endpoint) as new:
            endpoint.receive(5)
            endpoint.send(b"frame")
            assert (last.recv(100), new.recv(100)) == (b"", b"frame")
