from hypothesis import given
from hypothesis import strategies as st

from daq.drivers.modbus import frames, registers
from daq.drivers.modbus.frames import Read, Refusal

# From the fact sheet of the Laumas TLB; mbpoll produced this request and accepted this reply.
READ = Read("holding", 6, 8)
REQUEST = bytes.fromhex("01 03 00 06 00 08 A4 0D")
REPLY = bytes.fromhex("01 03 10 0C 00 00 00 0F A0 00 00 0B B8 00 00 10 04 04 0C C9 36")


def test_request_bytes():
    assert frames.rtu_request(1, READ) == REQUEST
    assert frames.tcp_request(1, READ, 0x1234) == bytes.fromhex("1234 0000 0006 01 03 0006 0008")


def test_a_reply_counts_only_once_it_is_whole():
    found = [frames.find_rtu_reply(REPLY[:length], REQUEST, READ) for length in range(len(REPLY) + 1)]
    assert found == [None] * len(REPLY) + [REPLY[3:-2]]


def test_refusal():
    assert frames.find_rtu_reply(bytes.fromhex("01 83 02 C0 F1"), REQUEST, READ) == Refusal(2)


@given(st.binary(max_size=30), st.booleans())
def test_echo_and_noise_do_not_hide_a_reply(noise, echo):
    assert frames.find_rtu_reply(REQUEST * echo + noise + REPLY, REQUEST, READ) == REPLY[3:-2]


def test_no_flipped_bit_passes():
    for bit in range(8 * len(REPLY)):
        damaged = (int.from_bytes(REPLY) ^ 1 << bit).to_bytes(len(REPLY))
        assert frames.find_rtu_reply(damaged, REQUEST, READ) is None


def test_a_tcp_reply_to_another_request_is_ignored():
    read = Read("input", 0, 1)
    late, own = bytes.fromhex("0001 0000 0005 01 04 02 AAAA"), bytes.fromhex("0002 0000 0005 01 04 02 BBBB")
    request = frames.tcp_request(1, read, 2)
    assert frames.find_tcp_reply(late, request, read) is None
    assert frames.find_tcp_reply(late + own, request, read) == b"\xbb\xbb"


def test_neighbours_share_a_request_and_no_value_is_split():
    wanted = [Read("input", start, 2) for start in (0, 2, 4, 10)] + [Read("holding", 6, 1)]
    assert registers.plan_reads(wanted, 5, 0) == [
        ("holding", 6, 1),
        ("input", 0, 4),
        ("input", 4, 2),
        ("input", 10, 2),
    ]
    assert registers.plan_reads(wanted, 125, 4) == [("holding", 6, 1), ("input", 0, 12)]
