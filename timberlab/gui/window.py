"""The window: four pages, in the order of the work."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QStackedWidget, QTabBar, QWidget

from rigs.service.state import State
from timberlab.gui import dialogs
from timberlab.gui.banner import Banner
from timberlab.gui.look import STYLE_SHEET, apply_look, column, label, row
from timberlab.gui.review_page import ReviewPage
from timberlab.gui.run_page import RunPage
from timberlab.gui.series_page import SeriesPage
from timberlab.gui.session import Session
from timberlab.gui.setup_page import SetupPage

_LANGUAGES = {"en": "Reports in English", "de": "Reports in German"}


class Window(QWidget):
    def __init__(self, session: Session) -> None:
        apply_look()
        super().__init__(windowTitle="timberlab")
        self.setStyleSheet(STYLE_SHEET)
        self.session = session
        self._may_close = False
        self.setup, self.run = SetupPage(session), RunPage(session)
        self.review = ReviewPage(session, lambda: self.turn_to(self.setup))
        self.series = SeriesPage(session, self._use_estimate)
        self.tabs, self.pages = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.tabs.setObjectName("pages")
        for title, page in {
            "Set up": self.setup,
            "Run": self.run,
            "Review": self.review,
            "Series": self.series,
        }.items():
            self.tabs.addTab(title)
            self.pages.addWidget(page)
        self.banner, self.message = Banner(), label(role="quiet")
        self.message.setMinimumWidth(1)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.rig_name, self.simulated, self.language = (
            label(role="heading"),
            label("SIMULATED RIG", "badge"),
            QComboBox(),
        )
        for code, text in _LANGUAGES.items():
            self.language.addItem(text, code)
        self.language.setCurrentIndex(max(self.language.findData(session.language), 0))
        layout = column(
            row(self.tabs, None, self.rig_name, self.simulated, self.language),
            self.banner,
            (self.pages, 1),
            self.message,
        )
        layout.setContentsMargins(8, 4, 8, 4)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.resize(1340, 690)

        self.run.add_keys(self)
        QShortcut(QKeySequence.StandardKey.Open, self).activated.connect(self.review.pick_file)
        self.tabs.currentChanged.connect(self.pages.setCurrentIndex)
        self.language.activated.connect(
            lambda: session.settings.setValue("language", self.language.currentData())
        )
        session.live.changed.connect(self._show_state)
        session.connected.connect(lambda: self.banner.show_error(""))
        session.test_started.connect(self._test_started)
        session.review_opened.connect(lambda: self.turn_to(self.review))
        session.told.connect(self.message.setText)
        session.failed.connect(self._show_error)
        self._show_state(State())

    def turn_to(self, page: QWidget) -> None:
        self.tabs.setCurrentIndex(self.pages.indexOf(page))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session.live.state.running and not self._may_close:
            event.ignore()
            text = "A test is running. It will go on being recorded, and `timberlab gui` takes it up again."
            dialogs.confirm(self, "Close the window?", text, "Close the window", "Stay", self._close_anyway)
        else:
            self.session.close()

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _show_state(self, state: State) -> None:
        self.rig_name.setText(state.setup.name[:50] if state.setup else "")
        self.simulated.setVisible(bool(state.setup and state.setup.simulated))
        self.tabs.setTabText(1, "● Run" if state.running else "Run")
        self.banner.show_state(state)

    def _show_error(self, text: str) -> None:
        self.message.clear()
        self.banner.show_error(text[:1].upper() + text[1:] if text.split(" ")[0].isalpha() else text)

    def _test_started(self) -> None:
        self.banner.begin_test()
        self.message.clear()
        self.turn_to(self.run)

    def _use_estimate(self, estimate: float) -> None:
        self.setup.form.fill({**self.setup.form.texts(), "estimated_load": estimate})
        self.turn_to(self.setup)
