"""How a run is to be reduced."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from ..analysis.result import Quantity
from ..rig.calibrations import calibration_files, read_calibration
from ..rig.reduce import METHODS, THEORIES, Choices
from ..rig.references import delta_from_shedding, smooth_strouhal
from ..rig.units import to_si
from .desk import Desk
from .widgets import column, label, panel, row

_SOURCES = ("the plan", "steady runs", "the tape", "this δ", "this Cd", "this Cm")


class ChoicesBar(QWidget):
    """Calls `changed` whenever one of them changes."""

    def __init__(self, desk: Desk, changed: Callable[[], object]) -> None:
        super().__init__()
        self._desk = desk
        self.method, self.theory, self.source = QComboBox(), QComboBox(), QComboBox()
        self.calibration, self.smooth = QComboBox(), QComboBox()
        for box, items in (
            (self.method, METHODS),
            (self.theory, THEORIES),
            (self.source, _SOURCES),
        ):
            box.addItems(list(items))
        self.value = QLineEdit(placeholderText="1.2 ± 0.1")
        self.value.setEnabled(False)
        self.value.setToolTip("A value, and after ± or +- its 95 % uncertainty")
        self.source.currentIndexChanged.connect(lambda index: self.value.setEnabled(index > 2))
        self.width_across = QLineEdit(placeholderText="not corrected")
        self.width_across.setToolTip("For blockage: the section's width across the cylinder")
        self.resonance, self.current, self.lag = (
            QCheckBox("Correct for resonance"),
            QCheckBox("Fit a current"),
            QCheckBox("Fit a lag"),
        )
        for box in (self.method, self.theory, self.source, self.calibration, self.smooth):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.setMinimumContentsLength(5 if box is self.theory else 9)
            box.activated.connect(lambda _: changed())
        for line in (self.value, self.width_across):
            line.editingFinished.connect(changed)
        for tick in (self.resonance, self.current, self.lag):
            tick.clicked.connect(lambda _: changed())
        self._fits = panel(row(self.current, self.lag))
        self._oscillating = panel(
            row(label("Method"), self.method, self.theory, label("δ from"), self.source, self.value)
        )
        self._steady = panel(
            row(label("Smooth S"), self.smooth, label("Section width"), self.width_across, None)
        )
        shared = row(label("Calibration"), self.calibration, self.resonance, self._fits, None)
        layout = column(shared, self._oscillating, self._steady)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        desk.lab_changed.connect(self._offer)

    def suit(self, oscillating: bool) -> None:
        for widget in (self._oscillating, self._fits):
            widget.setVisible(oscillating)
        self._steady.setVisible(not oscillating)

    def chosen(self, specimen: str, simulated: bool) -> Choices:
        """Raises ValueError for what cannot be used."""
        results, path, width = (
            self._desk.results.values(),
            self.calibration.currentData(),
            self.width_across.text(),
        )
        choices = Choices(
            method=self.method.currentText(),
            theory=self.theory.currentText(),
            calibration=path and read_calibration(path),
            also=tuple(
                n for n, tick in (("current", self.current), ("lag", self.lag)) if tick.isChecked()
            ),
            resonance=self.resonance.isChecked(),
            blockage=to_si(width, "m") if width.strip() else None,
            tape=self.source.currentText() == "the tape",
        )
        if self.smooth.currentIndex() > 0:  # from runs that were themselves not corrected
            if choices.blockage or not (
                reference := smooth_strouhal(results, self.smooth.currentText())
            ):
                raise ValueError(
                    "A smooth cylinder's S needs a good steady run of it, and here no blockage."
                )
            choices = replace(choices, reference=reference)
        if self.source.currentText() == "steady runs":
            if (delta := delta_from_shedding(results, specimen, simulated)) is None:
                raise ValueError(f"This lab has no good steady run of {specimen}.")
            return replace(choices, delta=delta, delta_source="shedding")
        if self.value.isEnabled() and self.value.text().strip():
            value, _, spread = self.value.text().replace("+-", "±").partition("±")
            typed = Quantity(to_si(value, ""), to_si(spread, "") if spread else None)
            name = self.source.currentText().split()[1].lower()
            return (
                replace(choices, delta=typed)
                if name == "δ"
                else replace(choices, assumed=((name, typed),))
            )
        return choices

    def _offer(self) -> None:
        lab = self._desk.lab
        assert lab is not None
        self.calibration.clear()
        self.calibration.addItem("as recorded")
        for path in reversed(calibration_files(lab.folder)):
            self.calibration.addItem(path.stem, path)
        self.calibration.view().setMinimumWidth(260)
        self.smooth.clear()
        self.smooth.addItems(["0.20", *(specimen.name for specimen in lab.plan.specimens)])
        self.theory.setVisible(lab.rig.facility == "flume")
        self.suit(bool(lab.points[0].period))
