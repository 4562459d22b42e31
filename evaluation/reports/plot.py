"""A construction drawn with matplotlib."""

import io
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from evaluation.construction import Figure, Mark
from evaluation.thinning import thin

INK, ACCENT, GREY = "#1b4f8a", "#c2410c", "#6b7280"
COLOURS = ("#1b4f8a", "#c2410c", "#15803d", "#7e22ce", "#0e7490", "#a16207", "#be185d", "#4b5563")
STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e5e7eb",
    "axes.axisbelow": True,
    "legend.fontsize": 8,
    "text.parse_math": False,  # a specimen may be called "$1"
    "svg.hashsalt": "timberlab",
}
_LABEL_OFFSETS = ((7, -11), (-7, 6), (7, 6), (-7, -11), (7, -22), (-7, 17), (7, 17), (7, -33))

Translate = Callable[[str], str]


def render(figures: Sequence[Figure], file_type: str, title: str = "", translate: Translate = str) -> bytes:
    """The figures of one record, side by side, as `png` or `svg`."""
    with rc_context(STYLE):  # type: ignore[arg-type,unused-ignore]
        canvas = Canvas(figsize=(7.2 if len(figures) == 1 else 8.6, 4.0), layout="constrained")
        widths = [3, *[2] * (len(figures) - 1)]
        panels = canvas.subplots(1, len(figures), squeeze=False, width_ratios=widths)[0]
        for axes, figure in zip(panels, figures, strict=True):
            _draw(axes, figure, translate)
        if title:
            canvas.suptitle(title, x=0.01, ha="left", fontweight="bold")
        return save(canvas, file_type)


def save(canvas: Canvas, file_type: str) -> bytes:
    stream = io.BytesIO()
    canvas.savefig(stream, format=file_type, dpi=170, metadata={"Date": None} if file_type == "svg" else None)
    return stream.getvalue()


def axis_label(label: str, unit: str) -> str:
    return f"{label} [{unit}]" if unit else label


def _draw(axes: Axes, figure: Figure, translate: Translate) -> None:
    others = iter(COLOURS[2:] * 9)
    enveloped = any(trace.role == "envelope" for trace in figure.traces)
    for trace in figure.traces:
        x, y = thin(np.asarray(trace.x, float), np.asarray(trace.y, float))
        label = translate(trace.label) or None
        if trace.role == "measured":
            axes.plot(x, y, color=INK, lw=0.6 if enveloped else 1.3, label=label)
        elif trace.role == "envelope":
            axes.plot(x, y, color=ACCENT, lw=1.5, label=label)
        elif trace.role == "left out":
            axes.plot(x, y, "x", color=GREY, label=label)
        else:
            axes.plot(x, y, "--" if trace.role == "line" else "-", color=next(others), lw=1.0, label=label)
    for label, x_limit in figure.limits.items():
        axes.axvline(x_limit, color=GREY, lw=0.9, ls=":", label=translate(label))
    axes.margins(0.06, 0.08)
    if figure.x_range and figure.y_range:
        axes.set(xlim=figure.x_range, ylim=figure.y_range)
    elif figure.traces:
        axes.legend(loc="best", framealpha=0.9, edgecolor="none")
    axes.set_xlabel(axis_label(translate(figure.x_label), figure.x_unit))
    axes.set_ylabel(axis_label(translate(figure.y_label), figure.y_unit))
    axes.set_title(translate(figure.title), loc="left", fontsize=9)
    _label_marks(axes, figure.marks)


def _label_marks(axes: Axes, marks: list[Mark]) -> None:
    """Each label takes the first free place around its point; one that finds none is dropped."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    taken: list[tuple[float, float, float]] = []
    for mark in marks:
        x, y = (mark.x - left) / (right - left) * width, (mark.y - bottom) / (top - bottom) * height
        if not (0 <= x <= width and 0 <= y <= height):
            continue
        axes.plot(mark.x, mark.y, "o", ms=4.5, mfc="white", mec=ACCENT, mew=1.3, zorder=5)
        length = 5 * len(mark.label)
        for dx, dy in _LABEL_OFFSETS:
            start = x + dx - (length if dx < 0 else 0)
            free = all(abs(y + dy - level) > 10 or start > b or start + length < a for a, b, level in taken)
            if free and start > 0 and start + length < width + 10 and y + dy > 0:
                taken.append((start, start + length, y + dy))
                side = "left" if dx > 0 else "right"
                axes.annotate(
                    _subscripted(mark.label), (mark.x, mark.y), (dx, dy), textcoords="offset points",
                    ha=side, color=ACCENT, parse_math="_" in mark.label, zorder=6,
                )  # fmt: skip
                break


def _subscripted(symbol: str) -> str:
    base, _, index = symbol.partition("_")
    return rf"$\mathregular{{{base}_{{{index}}}}}$" if index else symbol
