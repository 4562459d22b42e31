"""Keeping the computer from going to sleep during a test."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def keep_awake() -> Iterator[bool]:
    """Gives whether it worked. A computer that offers no way to ask, such as a server, does not stop a test."""
    with ExitStack() as stack:
        active = False
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            from wakepy import keep

            active = bool(stack.enter_context(keep.running(on_fail="pass")).active)
        yield active
