"""Any lab's file: a preview in which columns are given their roles, and its result."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ..rig.config.field_units import FieldUnit
from ..rig.config.options import METHODS, THEORIES, request_from
from ..rig.importers.contents import Preview, preview_of
from ..rig.reduce.evidence import Picture, picture_of
from ..rig.reduce.files import reduce_path
from ..rig.report.export import save_results
from ..rig.report.labels import remarks
from .background import Background
from .evidence import Evidence
from .results import ResultList
from .widgets import FIGURES, TABLES, Notice, button, choose_path, column, label, panel, row, split

_ROLES = {
    "": "",
    "time": "time",
    "lift": "signal",
    "drag": "drag",
    "speed": "speed",
    "in-line force": "force",
    "position": "position",
    "fluid velocity": "velocity",
    "elevation": "elevation",
}
# The option, its name, its unit, and an example or the choices.
_FIELDS = (
    ("diameter", "Diameter", "mm", "as 76.2"),
    ("length", "Live span", "mm", "as 600"),
    ("fluid", "Fluid", "", ("", "water", "air")),
    ("temperature", "Temperature", "°C", "20"),
    ("density", "Or density", "kg/m³", "as 1025"),
    ("rate", "Sampling rate", "Hz", "if the file has no time"),
    ("from", "From", "s", "the steady part"),
    ("to", "To", "s", ""),
    ("speed", "Speed", "m/s", "if no column has it"),
    ("natural_frequency", "Natural freq.", "Hz", "as 4.9"),
    ("mass", "Moving mass", "kg", "0 if none"),
    ("lag", "Force's lag", "ms", "0 if none"),
    ("depth", "Water depth", "m", "as 1"),
    ("theory", "Wave theory", "", THEORIES),
    ("method", "Method", "", METHODS),
    ("delta", "δ", "", "if it is known"),
)
_UNITS = {name: FieldUnit(unit) for name, _, unit, _ in _FIELDS}
_NEEDS = {"speed": "signal", "mass": "position", "depth": "elevation", "theory": "elevation"}
_NEEDS |= {"method": "force", "delta": "force", "lag": "force", "natural_frequency": "signal"}


class FileDialog(QDialog):
    """Not modal, so that Stop stays in reach."""

    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(path.name)
        self.resize(1180, 640)
        self._path, self.picture = path, None
        self.notice, self.result_list, self.evidence = Notice(), ResultList(), Evidence()
        self.working = Background(self, self._refused)
        self.columns, self.roles = QTableWidget(0, 6), list[QComboBox]()
        self.columns.setHorizontalHeaderLabels(
            ["Role", "Column", "Unit", "Samples", "Rate [Hz]", "Begins"]
        )
        self.columns.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.columns.horizontalHeader().setSectionResizeMode(
            QHeaderView.ResizeMode.ResizeToContents
        )
        self.columns.horizontalHeader().setStretchLastSection(True)
        self._forms, self.fields = (
            (QFormLayout(), QFormLayout()),
            dict[str, QLineEdit | QComboBox](),
        )
        for index, (name, title, _, hint) in enumerate(_FIELDS):
            field = QLineEdit(placeholderText=hint) if isinstance(hint, str) else QComboBox()
            if isinstance(field, QComboBox):
                field.addItems(list(hint))
            self._forms[index > 7].addRow(_UNITS[name].title(title), field)
            self.fields[name] = field
        self.go = button("Analyse", self.analyse)
        self.go.setDefault(True)
        self._saves = [
            button("Save figure…", lambda: choose_path(self, "Save", self._save, FIGURES)),
            button("Save result…", lambda: choose_path(self, "Save", self._save, TABLES)),
        ]
        forms = row()
        for form in self._forms:
            forms.addLayout(form)
        advice = "For St and δ, mark the lift. For Cd and Cm, mark the in-line force and a motion."
        left = column(
            label(advice, wrap=True), self.columns, panel(forms), row(self.go, None, *self._saves)
        )
        right = split("file-results", [self.evidence, self.result_list], (3, 2), vertical=True)
        layout = column(self.notice, split("file", [left, right], (1, 1)))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._suit()
        self._show(None)
        self.notice.say("Reading…")
        self.working.run(lambda: preview_of(path), self._previewed)

    def analyse(self) -> None:
        chosen = [(_ROLES[box.currentText()], str(n)) for n, box in enumerate(self.roles, 1)]
        cells = {role: f"#{number}" for role, number in chosen if role}
        if len(cells) < sum(bool(role) for role, _ in chosen):
            return self._refused("Two columns have the same role.")
        if ("signal" in cells) == ("force" in cells):
            return self._refused("Mark one column as the lift, or one as the in-line force.")
        for name, field in self.fields.items():
            text = field.currentText() if isinstance(field, QComboBox) else field.text().strip()
            if text and not field.isHidden():
                cells[name] = _UNITS[name].typed(text)

        def reduce() -> Picture:
            return picture_of(reduce_path(self._path, request_from(cells), "force" in cells))

        self.notice.say("Working…")
        self.working.run(reduce, self._show)

    def _previewed(self, preview: Preview) -> None:
        self.columns.setRowCount(len(preview.rows))
        for index, (cells, role) in enumerate(zip(preview.rows, preview.roles, strict=True)):
            self.roles.append(box := QComboBox())
            box.addItems(list(_ROLES))
            box.setCurrentIndex(list(_ROLES.values()).index(role))
            box.currentIndexChanged.connect(self._suit)
            self.columns.setCellWidget(index, 0, box)
            for place, text in enumerate(cells, 1):
                self.columns.setItem(index, place, QTableWidgetItem(text))
        self.notice.say("\n".join(preview.remarks), "warning")
        self._suit()

    def _suit(self) -> None:
        roles = {_ROLES[box.currentText()] for box in self.roles}
        for name, needed in _NEEDS.items():
            self._forms[1].setRowVisible(self.fields[name], needed in roles and name not in roles)

    def _refused(self, message: str) -> None:
        self._show(None)
        self.notice.say(message.partition(" (see `")[0].replace("--", ""), "error")

    def _show(self, picture: Picture | None) -> None:
        self.picture, result = picture, picture and picture.result
        self.evidence.show_pictures({self._path.name: picture} if picture else {})
        self.result_list.show_result(result)
        for save in self._saves:
            save.setEnabled(picture is not None)
        if result is not None:
            lines = ["Analysed from {:.4g} to {:.4g} s.".format(*result.details["window"])]
            lines += ["SIMULATED data"] * bool(result.details.get("simulated"))
            lines += [warning.message for warning in result.warnings] + remarks(result)
            self.notice.say("\n".join(lines), "warning" if result.warnings else "info")

    def _save(self, path: Path) -> None:
        def save(picture: Picture | None = self.picture) -> None:
            from ..rig.report.plot_files import save_picture

            if picture and path.suffix.lower() in (".csv", ".xlsx", ".mat"):
                save_results([picture.result], path)
            elif picture:
                save_picture(picture, path)

        if path.resolve() == self._path.resolve():
            self.notice.say("That would overwrite the record itself.", "error")
        else:
            self.working.run(save, lambda _: self.notice.say(f"Saved {path}"))
