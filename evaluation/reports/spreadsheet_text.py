"""Users' text in a CSV file."""


def inert(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; after an apostrophe it stays text."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
