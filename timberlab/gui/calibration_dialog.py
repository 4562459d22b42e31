"""Calibrating a sensor, point by point."""

from datetime import date, timedelta

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QComboBox, QDateEdit, QFormLayout, QLineEdit, QWidget
from shiboken6 import isValid

from evaluation.parameters import parse_quantity
from rigs.errors import USER_ERRORS
from rigs.files import calibrating
from rigs.service.state import Setup
from timberlab.gui.dialogs import Question
from timberlab.gui.look import button, column, em, label, row, set_lines
from timberlab.gui.session import Session
from timberlab.gui.text_table import TextTable


class CalibrationDialog(Question):
    def __init__(self, parent: QWidget, session: Session, setup: Setup) -> None:
        self._session, self._setup = session, setup
        self.points: list[calibrating.Point] = []
        self.channel, self.applied, self.certificate = QComboBox(), QLineEdit(), QLineEdit()
        self.channel.addItems(setup.measured)
        due = date.today() + timedelta(calibrating.VALID_DAYS)
        self.due = QDateEdit(QDate(due.year, due.month, due.day))
        self.due.setDisplayFormat("yyyy-MM-dd")
        self.due.setCalendarPopup(True)
        self.table, self.finding = TextTable(), label(role="quiet", wrap=True)
        self.table.setMinimumHeight(11 * em())
        self.take = button("Take point", self._take_point)
        top, bottom = QFormLayout(), QFormLayout()
        top.addRow("Channel", self.channel)
        top.addRow(
            "Applied value", row((self.applied, 1), self.take, button("Remove last", self._remove_last))
        )
        bottom.addRow("Next due", self.due)
        bottom.addRow("Certificate", self.certificate)
        guide = label(
            "Apply a known value, type it, and take the point. Two or more points make a calibration.",
            wrap=True,
        )
        content = column(guide, top, (self.table, 1), self.finding, bottom)
        super().__init__(parent, "Calibrate a sensor", content, "Save in the register", self._save)
        self.take.setDefault(True)
        self.channel.currentTextChanged.connect(lambda: self._show([]))
        self._show([])

    @property
    def _unit(self) -> str:
        return self._setup.units[self.channel.currentText()]

    def _take_point(self) -> None:
        channel = self.channel.currentText()
        try:
            value = parse_quantity("Applied value", self.applied.text(), self._unit)
        except USER_ERRORS as error:
            set_lines(self.problem, [str(error)])
            return

        def taken(raw: float) -> None:
            if isValid(self) and channel == self.channel.currentText():
                self._show([*self.points, (raw, value)])

        def refused(error: Exception) -> None:
            if isValid(self):
                set_lines(self.problem, [str(error)])

        self._session.live.command("read_raw", channel, value, self.points, then=taken, otherwise=refused)

    def _remove_last(self) -> None:
        self._show(self.points[:-1])

    def _show(self, points: list[calibrating.Point]) -> None:
        self.points = points
        self.applied.clear()
        self.applied.setPlaceholderText(self._unit)
        self.table.fill(
            ["Raw value", f"Applied [{self._unit}]"],
            [[f"{raw:.7g}", f"{value:g}"] for raw, value in points],
            "ww",
        )
        set_lines(self.problem, [])
        try:
            self.finding.setText(
                f"Largest distance from a straight line: {calibrating.nonlinearity(points):.3f} % of the span"
            )
        except USER_ERRORS as error:
            self.finding.setText(f"Not yet usable: {error}")

    def _save(self) -> None:
        done = calibrating.calibrate(
            self._setup.rig,
            self.channel.currentText(),
            self.points,
            due=date(self.due.date().year(), self.due.date().month(), self.due.date().day()),
            certificate=self.certificate.text().strip(),
            simulated=self._setup.simulated,
        )
        self._session.connect_rig(f"The sensor {done.sensor} is calibrated in {done.register}. Tare again.")
