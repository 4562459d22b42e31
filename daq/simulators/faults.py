"""What can go wrong with a reply on its way."""

import random
from collections.abc import Callable

Pieces = list[tuple[float, bytes]]
"""Bytes to send, each with the seconds to wait before it."""

ReplyFault = Callable[[bytes, bytes, float, random.Random], Pieces]
"""Request, reply, seconds and a source of chance in; what reaches the computer out."""


def _flipped(request: bytes, reply: bytes, seconds: float, chance: random.Random) -> Pieces:
    damaged = bytearray(reply)
    damaged[chance.randrange(len(reply))] ^= 1 << chance.randrange(8)
    return [(0, bytes(damaged))]


def _damaged(request: bytes, reply: bytes, seconds: float, chance: random.Random) -> Pieces:
    """A byte is dropped, as a port does on a parity or framing error."""
    place = chance.randrange(len(reply))
    return [(0, reply[:place] + reply[place + 1 :])]


def _split(request: bytes, reply: bytes, seconds: float, chance: random.Random) -> Pieces:
    place = chance.randrange(len(reply))
    return [(0, reply[:place]), (0.004, reply[place:])]


REPLY_FAULTS: dict[str, ReplyFault] = {
    "lost": lambda request, reply, seconds, chance: [],
    "late": lambda request, reply, seconds, chance: [(seconds, reply)],
    "damaged": _damaged,
    "flipped": _flipped,
    "split": _split,
    "echo": lambda request, reply, seconds, chance: [(0, request), (0, reply)],
    "noise": lambda request, reply, seconds, chance: [(0, chance.randbytes(chance.randint(1, 9)) + reply)],
}
FAULTS = (*REPLY_FAULTS, "reset", "unplug")
