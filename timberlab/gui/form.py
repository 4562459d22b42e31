"""A form built from a method's declared parameters."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from evaluation.methods.method import Method
from evaluation.parameters import Parameter
from evaluation.reports.wording import entered
from timberlab.gui.look import em, label

_OF_THE_TIMBER = ("series", "species", "density", "moisture", "mass", "volume", "dry_mass")
_AFTER_THE_TEST = ("failure", "photos", "excluded", "cut_off")
_OF_FOREIGN_FILES = ("test_date",)


class ParameterForm(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.method: Method | None = None
        self.fields: dict[str, QLineEdit | QComboBox] = {}

    def build(self, method: Method, before_test: bool) -> None:
        self.method, self.fields = method, {}
        sections: dict[str, list[Parameter]] = {"": [], "Timber": [], "Circumstances": [], "Evaluation": []}
        for parameter in method.all_parameters.values():
            if not (before_test and parameter.name in (*_AFTER_THE_TEST, *_OF_FOREIGN_FILES)):
                sections[_section(parameter, method)].append(parameter)
        layout = QFormLayout(content := QWidget())
        layout.setContentsMargins(0, 0, 8, 0)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for heading, parameters in sections.items():
            if heading and parameters:
                layout.addRow(label(heading, "heading"))
            for p in parameters:
                name = label(p.label + f" [{p.unit}]" * bool(p.unit) + " *" * p.required, wrap=True)
                name.setFixedWidth(15 * em())
                name.setToolTip(p.name)
                layout.addRow(name, self.fields.setdefault(p.name, _field(p)))
        self.setWidget(content)

    def fill(self, values: Mapping[str, Any]) -> None:
        """A default stays a grey hint."""
        for name, field in self.fields.items():
            value = values.get(name)
            usual = value is None or (self.method and value == self.method.all_parameters[name].default)
            text = "" if usual else entered(value)
            field.setText(text) if isinstance(field, QLineEdit) else field.setCurrentText(text)

    def texts(self) -> dict[str, str]:
        return {
            n: (f.text() if isinstance(f, QLineEdit) else f.currentText()).strip()
            for n, f in self.fields.items()
        }

    def values(self) -> dict[str, Any]:
        """Raises an error that names a field whose text is no value."""
        return self.method.parse(self.texts()) if self.method else {}


def _section(parameter: Parameter, method: Method) -> str:
    if parameter.ours or parameter.name == "cut_off":
        return "Evaluation"
    if parameter in method.parameters:
        return ""
    return "Timber" if parameter.name in _OF_THE_TIMBER else "Circumstances"


def _field(parameter: Parameter) -> QLineEdit | QComboBox:
    if choices := parameter.choices or (("yes", "no") if parameter.kind == "flag" else ()):
        box = QComboBox()
        box.addItems(["", *choices])
        return box
    return QLineEdit(placeholderText="" if parameter.default is None else entered(parameter.default))
