"""What the window is working on: a rig, a series' folder, and the file under review. It has no widgets."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

from evaluation.series.series import Series
from rigs.files.shipped import find_rig
from rigs.records import saving, series_folder
from rigs.records.request import Request
from rigs.records.review import Review
from rigs.service.state import State
from timberlab.gui.live_link import LiveLink
from timberlab.gui.worker import Worker


class Session(QObject):
    chosen = Signal()
    connected = Signal()
    test_started = Signal()
    review_changed = Signal()
    review_opened = Signal()
    review_failed = Signal(object, object, str)
    """The file, the request and the cause."""
    series_changed = Signal()
    next_specimen = Signal(str, object)
    """Its id and its parameters."""
    told = Signal(str)
    failed = Signal(str)

    def __init__(self, settings: QSettings, simulate: bool = False, speed: float = 1.0) -> None:
        super().__init__()
        self.settings, self.simulate, self.speed = settings, simulate, speed
        self.rig: Path | None = None
        self.folder = Path()
        self.review: Review | None = None
        self.series: Series | None = None
        self.series_problem = ""
        self.group_by: list[str] = []
        self.live, self.files = LiveLink(), Worker()
        self._watched: Path | None = None
        self._prepared_for: tuple[Path | None, Path] | None = None
        for worker in (self.live.worker, self.files):
            worker.failed.connect(self.failed)
        self.live.changed.connect(self._follow)
        self.live.lost.connect(self._service_lost)

    @property
    def language(self) -> str:
        return str(self.settings.value("language", "en"))

    def begin(self, rig: Path | None = None, folder: Path | None = None, file: Path | None = None) -> None:
        """A running test comes before all else."""

        def go_on(state: State | None) -> None:
            if state and state.setup and state.test:
                self.simulate, self.speed = state.setup.simulate, state.setup.speed
                self.rig, self.folder = state.setup.rig, state.test.path.parent
                self.live.state = state
                self._announce_rig(f"Took up the running test of {state.test.specimen}.")
            elif file:
                self.choose_folder(folder or file.parent)
            else:
                last = self._remembered("rig") or (find_rig("pullout") if self.simulate else None)
                self.choose_rig(rig or last, folder)
                if unseen := self._remembered("unreviewed"):
                    self.open(unseen)
            if file:
                self.open(file)

        self.live.take_up(rig, go_on)

    def choose_rig(self, rig: Path | None, folder: Path | None = None) -> None:
        """Each rig has its own series' folder, and another while it is simulated."""
        self.rig, self.group_by = rig, []
        name = f"{rig.stem if rig else 'series'}{'-simulated' * self.simulate}"
        self.folder = (
            folder or self._remembered(f"folder/{name}") or Path("timberlab-series", name)
        ).absolute()
        self.chosen.emit()
        self.connect_rig()

    def connect_rig(self, message: str = "") -> None:
        """`message` is told once it is done. The specimen's form stays, unless rig or folder have changed."""
        if self.rig:
            self.told.emit("Connecting…")
            self.live.command(
                "connect", self.rig, self.simulate, self.speed, then=lambda _: self._announce_rig(message)
            )

    def choose_folder(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.chosen.emit()
        self.refresh_series(prepare_next=True)

    def start(self, specimen: str, parameters: Mapping[str, Any], tare: bool) -> None:
        self.live.command(
            "start", series_folder.recording_path(self.folder, specimen), specimen, parameters, tare
        )

    def open(self, path: Path, request: Request | None = None) -> None:
        def opened(review: Review) -> None:
            self._reviewed(review)
            self.review_opened.emit()
            if path == self._remembered("unreviewed"):
                self.settings.remove(self._key("unreviewed"))

        self.files.do(
            lambda: Review.open(path, request),
            opened,
            lambda error: self.review_failed.emit(path, request or Request(), str(error)),
        )

    def revise(self, change: Callable[[Review], Review]) -> None:
        """After a failure too, the view returns to what the record holds."""

        def refused(error: Exception) -> None:
            self.failed.emit(str(error))
            self.review_changed.emit()

        def apply() -> Review:
            assert self.review
            self.review = change(self.review)  # here, so that the next job builds on it
            return self.review

        if self.review:
            self.files.do(apply, self._reviewed, refused)

    def save_record(self) -> None:
        def save() -> list[Path]:
            assert self.review
            return saving.save_record(self.review.record, self.review.path.parent / "reports", language)

        language = self.language
        self.told.emit("Saving…")
        self.files.do(save, self._saved)

    def save_series(self) -> None:
        def save() -> list[Path]:
            series = self._read_series()
            return saving.save_series(series, self.folder / "reports", language) if series else []

        language = self.language
        self.told.emit("Saving…")
        self.files.do(save, self._saved)

    def refresh_series(self, prepare_next: bool = False) -> None:
        def show(series: Series | None, problem: str = "") -> None:
            self.series, self.series_problem = series, problem
            self.series_changed.emit()
            if prepare_next:
                self._prepare_next()

        self.files.do(self._read_series, show, lambda error: show(None, str(error)))

    def close(self) -> None:
        self.live.close()
        self.files.close()
        self.settings.sync()

    def _read_series(self) -> Series | None:
        setup = self.live.state.setup
        return series_folder.folder_series(self.folder, setup.method if setup else "", self.group_by)

    def _prepare_next(self) -> None:
        if not (setup := self.live.state.setup):
            return
        self._prepared_for = self.rig, self.folder
        last = (
            series_folder.latest(self.series) if self.series and self.series.method == setup.method else None
        )
        parameters = series_folder.carried_over(last.parameters) if last else setup.suggested
        self.next_specimen.emit(
            series_folder.next_specimen(self.folder, last.specimen if last else ""), parameters
        )

    def _announce_rig(self, message: str) -> None:
        self._remember("rig", self.rig)
        self.chosen.emit()
        self.connected.emit()
        self.told.emit(message)
        self.refresh_series(prepare_next=self._prepared_for != (self.rig, self.folder))

    def _follow(self, state: State) -> None:
        if state.test and state.running and self._watched != state.test.path:
            self._watched = state.test.path
            self._remember("unreviewed", self._watched)
            self._remember(
                f"folder/{self.rig.stem if self.rig else ''}{'-simulated' * self.simulate}", self.folder
            )
            self.test_started.emit()
        elif state.test and not state.running and self._watched:
            self._watched = None
            self._ended(state.test.path, state.test.parameters, state.test.specimen)
            if state.test.error:
                self.failed.emit(state.test.error)
            else:
                self.told.emit(f"Stopped: {state.test.stop_reason}. Saved {state.test.path}")

    def _ended(self, path: Path, parameters: Mapping[str, Any], specimen: str) -> None:
        self.next_specimen.emit(
            series_folder.next_specimen(self.folder, specimen), series_folder.carried_over(parameters)
        )
        self.open(path)

    def _service_lost(self, last: State) -> None:
        def go_on(state: State | None) -> None:
            if state:
                return
            self._watched = None
            self.failed.emit(
                f"The acquisition has ENDED{'; nothing is being recorded' * last.running}. Connect again."
            )
            if last.test and last.running:
                self._ended(last.test.path, last.test.parameters, last.test.specimen)

        self.live.take_up(self.rig, go_on)

    def _reviewed(self, review: Review) -> None:
        self.review = review
        self.review_changed.emit()
        if review.path.parent == self.folder:
            self.refresh_series()

    def _saved(self, paths: list[Path]) -> None:
        pdf = next((path for path in paths if path.suffix == ".pdf"), None)
        self.told.emit(
            f"Saved {pdf}, with HTML, xlsx and JSON beside it" if pdf else "There is nothing to save."
        )

    def _key(self, name: str) -> str:
        return f"{'simulated' if self.simulate else 'real'}/{name}"

    def _remember(self, name: str, path: Path | None) -> None:
        self.settings.setValue(self._key(name), str(path or ""))
        self.settings.sync()

    def _remembered(self, name: str) -> Path | None:
        text = str(self.settings.value(self._key(name), ""))
        return Path(text) if text and Path(text).exists() else None
