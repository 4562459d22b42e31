"""Requests and replies for protocols whose replies do not say what they answer."""

import re
import time

from daq.errors import ReplyError
from daq.links import Link
from daq.samples import Status

_DOUBT_S = 5.0
"""For so long after a failed exchange, its reply is expected on the bus."""

Pattern = re.Pattern[bytes]
Match = re.Match[bytes]


class Conversation:
    """`fence` is a request whose reply looks like no other. Once it is answered, nothing older can follow."""

    def __init__(self, link: Link, timeout: float, fence: bytes, fence_reply: Pattern) -> None:
        self._link = link
        self._timeout = timeout
        self._fence = fence
        self._fence_reply = fence_reply

    def identify(self) -> Match:
        """Ask the fence question, and pass over whatever comes before its reply."""
        self._link.unanswered.add(self)
        reply = self._exchange(self._fence, self._fence_reply, 200, exact=False)
        self._link.unanswered.discard(self)
        return reply

    def settle(self) -> None:
        if self in self._link.unanswered:
            self.identify()

    def ask(self, request: bytes, reply: Pattern, size: int = 20) -> Match:
        """The reply must be all that arrives, apart from an echo. `size` is about its length in bytes."""
        self.settle()
        try:
            return self._exchange(request, reply, size, exact=True)
        except ReplyError:
            self._link.unanswered.add(self)
            self._link.doubt_until = time.perf_counter() + _DOUBT_S
            raise

    def ask_on_bus(self, request: bytes, reply: Pattern, size: int = 20) -> Match:
        """As `ask`, where another device's late reply would look the same. Then a second reply gives it away."""
        match = self.ask(request, reply, size)
        if time.perf_counter() < self._link.doubt_until:
            self._exchange(self._fence, self._fence_reply, 200, exact=True, fresh=False)
        return match

    def _exchange(self, request: bytes, reply: Pattern, size: int, exact: bool, fresh: bool = True) -> Match:
        if fresh:
            self._link.discard()
        self._link.write(request)
        find, body = reply.fullmatch if exact else reply.search, b""
        for received in self._link.collect(self._timeout + (len(request) + size) * self._link.byte_time):
            body = received.removeprefix(request)
            if not request.startswith(received) and (match := find(body)):
                return match
        asked = request.decode("latin-1").strip()
        if body:
            raise ReplyError(f"unexpected reply to {asked}: {body[:40]!r}", received=body)
        raise ReplyError(f"no reply to {asked} within {self._timeout:g} s", Status.TIMEOUT)
