"""A table of text that cannot be edited."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from evaluation.reports.document import Text, plain
from timberlab.gui.look import em


class TextTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setStyleSheet(
            "QTableView { alternate-background-color: #f7f8fa; } QTableView::item { padding: 0 5px; }"
        )
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(round(1.75 * em()))

    def fill(self, headings: Sequence[Text], rows: Sequence[Sequence[Text]], layout: str) -> None:
        """`layout` is that of a report's table."""
        self.clear()
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        for column, (heading, kind) in enumerate(zip(headings, layout, strict=True)):
            align = (
                Qt.AlignmentFlag.AlignRight if kind == "r" else Qt.AlignmentFlag.AlignLeft
            ) | Qt.AlignmentFlag.AlignVCenter
            items = [QTableWidgetItem(plain(cell)) for cell in (heading, *(row[column] for row in rows))]
            for line, item in enumerate(items, -1):
                item.setTextAlignment(align)
                self.setItem(line, column, item) if line >= 0 else self.setHorizontalHeaderItem(column, item)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setStretchLastSection(layout.endswith(("w", "l")))

    def colour_row(self, row: int, colour: str, tip: str = "") -> None:
        for column in range(self.columnCount()):
            if item := self.item(row, column):
                item.setForeground(QColor(colour))
                item.setToolTip(tip)
