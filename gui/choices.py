"""How a run is to be reduced."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from ..rig.calibrations import calibration_files, read_calibration
from ..rig.errors import InputError
from ..rig.lab import Lab
from ..rig.reduce import METHODS
from .widgets import label, row


class ChoicesBar(QWidget):
    """Calls `changed` whenever one of them changes."""

    def __init__(self, changed: Callable[[], object], complain: Callable[[str], object]) -> None:
        super().__init__()
        self._complain = complain
        self.method, self.calibration = QComboBox(), QComboBox()
        self.method.addItems(list(METHODS))
        self._method_title = label("Method")
        for box in (self.method, self.calibration):
            box.activated.connect(lambda _: changed())
        layout = row(self._method_title, self.method, label("Calibration"), self.calibration, None)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def offer(self, lab: Lab) -> None:
        self.calibration.clear()
        self.calibration.addItem("as recorded")
        for path in reversed(calibration_files(lab.folder)):
            self.calibration.addItem(path.stem, path)
        for widget in (self._method_title, self.method):
            widget.setVisible(lab.rig.facility != "tunnel")

    def chosen(self) -> dict[str, Any] | None:
        """Fields of `Choices`, or None once it has said what is wrong with them."""
        path = self.calibration.currentData()
        try:
            return {
                "method": self.method.currentText(),
                "calibration": path and read_calibration(path),
            }
        except InputError as error:
            self._complain(str(error))
            return None
