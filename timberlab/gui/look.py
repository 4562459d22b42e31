"""Colours and type, and small widgets that keep users' text as text."""

from collections.abc import Callable, Iterable
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evaluation.reports.colours import GREY, INK
from evaluation.reports.document import Text, spans_of

RED, AMBER, GREEN, PALE, TEXT = "#b42318", "#b45309", "#15803d", "#e5e7eb", "#111827"
STYLE_SHEET = f"""
QPushButton {{ padding: 6px 14px; }}
QPushButton[role="main"], QPushButton[role="stop"] {{
    color: white; font-weight: bold; padding: 10px 22px; border-radius: 4px;
}}
QPushButton[role="main"] {{ background: {INK}; }}
QPushButton[role="stop"] {{ background: {RED}; }}
QPushButton[role="main"]:disabled, QPushButton[role="stop"]:disabled {{ background: #b6bcc6; }}
QTabBar#pages::tab {{ padding: 8px 30px; font-weight: bold; color: {GREY}; border-bottom: 3px solid {PALE}; }}
QTabBar#pages::tab:selected {{ color: {INK}; border-bottom: 3px solid {INK}; }}
QLabel[role="heading"] {{ font-weight: bold; color: {INK}; }}
QLabel[role="quiet"] {{ color: {GREY}; }}
QLabel[role="warning"] {{ color: {AMBER}; }}
QLabel[role="error"] {{ color: {RED}; font-weight: bold; }}
QLabel[role="badge"] {{ color: white; background: {AMBER}; font-weight: bold; padding: 4px 10px; border-radius: 4px; }}
"""
_LARGE_SCREEN = 1000
_MARKUP = {"sub": "<sub>{}</sub>", "aside": " [{}]"}


def apply_look() -> None:
    """Light whatever the desktop's theme, as the plots and the reports are."""
    QApplication.setStyle("Fusion")
    QApplication.setPalette(QPalette(QColor("#f3f4f6")))
    font = QApplication.font()
    font.setPixelSize(18 if QApplication.primaryScreen().size().height() >= _LARGE_SCREEN else 14)
    QApplication.setFont(font)
    pg.setConfigOptions(background="w", foreground=TEXT)


def scaled_font(factor: float, bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPixelSize(round(em() * factor))
    font.setBold(bold)
    return font


def em() -> int:
    return max(QApplication.font().pixelSize(), 12)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


def set_lines(widget: QLabel, lines: Iterable[str]) -> None:
    """An empty label takes no room."""
    widget.setText(text := "\n".join(lines))
    widget.setVisible(bool(text))


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: action())
    return widget


def rich(text: Text) -> str:
    return "".join(_MARKUP.get(span.style, "{}").format(escape(span.text)) for span in spans_of(text))


Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def row(*parts: Part) -> QHBoxLayout:
    """None is free room; a pair gives a part with its share of the room."""
    _fill(layout := QHBoxLayout(), parts)
    return layout


def column(*parts: Part) -> QVBoxLayout:
    _fill(layout := QVBoxLayout(), parts)
    return layout


def _fill(layout: QBoxLayout, parts: Iterable[Part]) -> None:
    for entry in parts:
        part, share = entry if isinstance(entry, tuple) else (entry, 0)
        if isinstance(part, QWidget):
            layout.addWidget(part, share)
        elif part is None:
            layout.addStretch(1)
        else:
            layout.addLayout(part, share)
