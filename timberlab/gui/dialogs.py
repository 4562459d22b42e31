"""Questions to the operator."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QLineEdit, QWidget

from rigs.errors import USER_ERRORS
from timberlab.gui.look import button, column, em, label, row, set_lines


class Question(QDialog):
    """It closes only once `answer` has raised no error. With `guarded`, the Enter key declines."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        content: QWidget | QLayout,
        yes: str,
        answer: Callable[[], object],
        no: str = "Cancel",
        guarded: bool = False,
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setMinimumWidth(34 * em())
        self._answer = answer
        self.problem = label(role="error", wrap=True)
        self.problem.hide()
        self.yes, self.no = button(yes, self._confirm), button(no, self.reject)
        (self.no if guarded else self.yes).setDefault(True)
        self.setLayout(column((content, 1), self.problem, row(None, self.no, self.yes)))
        if guarded:
            self.no.setFocus()
        self.finished.connect(self.deleteLater)
        self.open()

    def _confirm(self) -> None:
        try:
            self._answer()
        except USER_ERRORS as error:
            set_lines(self.problem, [str(error)])
        else:
            self.accept()


def confirm(
    parent: QWidget, title: str, text: str, yes: str, no: str, action: Callable[[], object]
) -> Question:
    return Question(parent, title, label(text, wrap=True), yes, action, no, guarded=True)


def ask_text(parent: QWidget, title: str, prompt: str, yes: str, action: Callable[[str], object]) -> Question:
    field = QLineEdit()
    return Question(
        parent, title, column(label(prompt, wrap=True), field), yes, lambda: action(field.text().strip())
    )


def pick_file(parent: QWidget, title: str, start: Path, kinds: str = "") -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(start), f"{kinds};;All files (*)".lstrip(";"))
    return Path(name) if name else None


def pick_folder(parent: QWidget, title: str, start: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(
        parent, title, str(next(filter(Path.is_dir, (start, *start.parents))))
    )
    return Path(name) if name else None
