"""Modbus exchanges under our own timing, so that a late reply never answers another request."""

import itertools
import time
from collections.abc import Sequence

from daq.drivers.modbus import frames
from daq.drivers.modbus.frames import Read, Refusal
from daq.errors import ReplyError
from daq.links import Link
from daq.samples import Status

_FIXED_FRAME_GAP_S = 0.00175  # Modbus over serial line 2.5.1.1, above 19200 baud
_SLEEP_OVERSHOOT_S = 0.0002
_transactions = itertools.count(1)


class Client:
    """Reads registers of one device. `reads` are the requests whose replies become samples."""

    def __init__(self, link: Link, address: int, timeout: float, reads: Sequence[Read]) -> None:
        self._link = link
        self._address = address
        self._timeout = timeout
        self._tcp = link.port.startswith("tcp:")
        self._frame_gap = max(3.5 * link.byte_time, _FIXED_FRAME_GAP_S) if link.byte_time else 0.0
        lengths = {read.length for read in reads if read.table == reads[0].table}
        self._fence = reads[0]._replace(length=next(n for n in itertools.count(1) if n not in lengths))
        self._fence_refusals_due = False

    def wire_time(self, read: Read) -> float:
        return (13 + 2 * read.length) * self._link.byte_time + 2 * self._frame_gap

    def settle(self) -> None:
        """After a failed RTU exchange, wait out its reply.

        RTU replies do not name their request, but a device answers in order. So a read of a length
        that no sample uses acts as a fence: once it is answered, nothing older can follow.
        """
        if self in self._link.unanswered:
            self._fence_refusals_due |= isinstance(self._exchange(self._fence), Refusal)
            self._link.unanswered.discard(self)

    def read(self, read: Read) -> bytes:
        self.settle()
        reply = self._exchange(read)
        if isinstance(reply, Refusal):
            raise ReplyError(f"address {self._address} refuses {read}: {reply}")
        self._fence_refusals_due = False
        self._link.unanswered.discard(self)
        return reply

    def _exchange(self, read: Read) -> bytes | Refusal:
        if self._tcp:
            request = frames.tcp_request(self._address, read, next(_transactions) % 0xFFFF + 1)
        else:
            request = frames.rtu_request(self._address, read)
            self._link.unanswered.add(self)
        find = frames.find_tcp_reply if self._tcp else frames.find_rtu_reply
        self._keep_frame_gap()
        self._link.write(request)
        received, reply = b"", None
        for received in self._link.collect(self._timeout + self.wire_time(read)):
            reply = find(received, request, read)
            # A refusal may belong to an earlier fence; then the real reply is still to come.
            doubtful = isinstance(reply, Refusal) and self._fence_refusals_due and read != self._fence
            if reply is not None and not doubtful:
                break
        if reply is not None:
            return reply
        if received.removeprefix(request):
            raise ReplyError(f"damaged reply from address {self._address}: {received[:24].hex(' ')}")
        raise ReplyError(f"no reply from address {self._address} within {self._timeout:g} s", Status.TIMEOUT)

    def _keep_frame_gap(self) -> None:
        self._link.discard()
        if self._link.port.startswith("socket:"):
            return  # the device server keeps the gap on its serial side
        free_at = self._link.last_received + self._frame_gap
        if (left := free_at - time.perf_counter() - _SLEEP_OVERSHOOT_S) > 0:
            time.sleep(left)
        while time.perf_counter() < free_at:
            pass
