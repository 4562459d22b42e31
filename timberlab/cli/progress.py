"""How far a batch has come."""

import sys


def show_progress(done: int, total: int) -> None:
    """On a terminal, one line that the next output overwrites; in a log, a line for each tenth of a long batch."""
    if total > 1 and sys.stderr.isatty():
        text = f"{done} of {total} files" if done < total else ""
        print(f"\r{text:<30}\r", end="", file=sys.stderr, flush=True)
    elif total >= 20 and done * 10 // total > (done - 1) * 10 // total >= 0:
        print(f"{done} of {total} files", file=sys.stderr, flush=True)
