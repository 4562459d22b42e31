"""A document as a PDF, set by Typst. The template gets the document as JSON."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import typst

from evaluation.errors import EvaluationError
from evaluation.reports import document as parts

_TEMPLATE = Path(__file__).with_name("page.typ")
_BUNDLED_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_FIRST_EASTERN_SIGN = "\u2e80"


def to_pdf(document: parts.Document) -> bytes:
    with tempfile.TemporaryDirectory(prefix="timberlab-") as name:
        folder = Path(name)
        head = {key: parts.printable(text) for key, text in vars(document).items() if isinstance(text, str)}
        blocks = [{"kind": type(block).__name__, **_entries(block, folder)} for block in document.blocks]
        data = json.dumps({**head, "page_words": document.page_words, "blocks": blocks}, ensure_ascii=False)
        (folder / "document.json").write_text(data, "utf-8", errors="replace")
        source = shutil.copy(_TEMPLATE, folder)
        try:
            # Searching the system's fonts is slow, and needed only for scripts that the bundled ones lack.
            return typst.compile(
                str(source),
                font_paths=[str(_BUNDLED_FONTS)],
                ignore_system_fonts=max(data) < _FIRST_EASTERN_SIGN,
            )
        except typst.TypstError as error:
            raise EvaluationError(f"the PDF of {document.subtitle} cannot be set: {error}") from error


def _entries(block: parts.Block, folder: Path) -> dict[str, Any]:
    spans = parts.spans_of
    match block:
        case parts.Paragraph(text, small):
            return {"text": spans(text), "small": small}
        case parts.Bullets(items, alert):
            return {"items": list(map(spans, items)), "alert": alert}
        case parts.Facts(entries, columns):
            return {"entries": [list(map(spans, entry)) for entry in entries], "columns": columns}
        case parts.Table(headings, rows, layout, caption):
            cells = [list(map(spans, row)) for row in (headings, *rows)]
            return {
                "headings": cells[0],
                "rows": cells[1:],
                "layout": list(layout),
                "caption": spans(caption),
            }
        case parts.Pictures(pictures, per_row):
            placed = []
            for picture in pictures:
                file = folder / f"{len(list(folder.iterdir()))}.{picture.file_type}"
                file.write_bytes(picture.content)
                placed.append({"file": file.name, "caption": spans(picture.caption)})
            return {"pictures": placed, "per_row": per_row}
    return vars(block)
