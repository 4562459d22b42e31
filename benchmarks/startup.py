"""`timberlab --help` beside an import of numpy, each in a new process."""

import subprocess
import sys
from functools import partial

from common import best_times, introduce, report


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


if __name__ == "__main__":
    introduce("Starting")
    ours, numpy = best_times(
        partial(python, "-m", "timberlab", "--help"), partial(python, "-c", "import numpy"), rounds=10
    )
    print(f"  timberlab --help {1e3 * ours:.0f} ms, import numpy {1e3 * numpy:.0f} ms")
    report("timberlab / numpy", ours / numpy, at_most=2)
