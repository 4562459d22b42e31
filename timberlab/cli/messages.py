"""Plain messages. Users' text cannot steer the terminal."""

import re
import sys

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    return _CONTROL.sub("?", text)


def say(text: str) -> None:
    print(printable(text), flush=True)


def tell(text: str) -> None:
    """What is no result goes to stderr, so that stdout can be piped."""
    print(printable(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    tell(f"warning: {text}")


def fail(text: str) -> None:
    tell(f"error: {text}")
