"""File names made from users' text."""

import re
from itertools import count
from pathlib import Path

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST = 60


def safe_name(text: str) -> str:
    """Valid on Windows and Linux, and never a path, a hidden file or a command-line flag."""
    name = re.sub(r"[^\w.+-]+", "_", text)[:_LONGEST].strip("._").lstrip("+-") or "specimen"
    return f"_{name}" if _RESERVED.fullmatch(name) else name


def free_stem(folder: Path, text: str, suffixes: tuple[str, ...]) -> str:
    """A name under which none of `suffixes` exists yet, because nothing is ever overwritten."""
    name = safe_name(text)
    stems = (name if number == 1 else f"{name}-{number}" for number in count(1))
    return next(stem for stem in stems if not any((folder / (stem + suffix)).exists() for suffix in suffixes))
