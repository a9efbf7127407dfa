"""The first screen: choose a lab."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QGridLayout, QWidget

from ..rig.create import create_lab
from ..rig.errors import InputError
from .desk import Desk
from .widgets import button, choose_path, column, label, row

_FACILITIES = {
    "tunnel": ("Wind tunnel", "St, δ and Cd of smooth and fouled cylinders in steady wind."),
    "carriage": ("Carriage", "Cd and Cm of a cylinder moved in still water."),
    "flume": ("Wave flume", "Cd and Cm of a fixed pile in waves."),
}


class Welcome(QWidget):
    def __init__(self, desk: Desk, open_lab: Callable[[Path], object]) -> None:
        super().__init__()
        self._desk, self._open_lab = desk, open_lab
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        self.home = Path(documents) / "cylrig"
        grid = QGridLayout()
        self.simulated = {}
        for index, (facility, (name, purpose)) in enumerate(_FACILITIES.items()):
            self.simulated[facility] = button(name, lambda chosen=facility: self._try(chosen))
            self.simulated[facility].setMinimumSize(170, 40)
            grid.addWidget(self.simulated[facility], index, 0)
            grid.addWidget(label(purpose), index, 1)
        choose = button("Open a lab folder…", lambda: choose_path(self, "Open a lab", open_lab))
        choose.setMinimumSize(170, 40)
        content = column(None, label("Try a simulated lab", scale=1.4, bold=True))
        content.addLayout(grid)
        content.addWidget(label("Each is kept in the folder cylrig, in your documents."))
        content.addSpacing(24)
        content.addLayout(column(label("Or your own", scale=1.4, bold=True), row(choose, None)))
        content.addStretch(2)
        self.setLayout(row(None, content, None))

    def _try(self, facility: str) -> None:
        folder = self.home / f"simulated-{facility}"
        try:
            if not (folder / "rig.toml").exists():
                create_lab(folder, facility)
        except InputError as error:
            self._desk.complain(str(error))
            return
        self._open_lab(folder)
