"""What is always in view: the lab, whether it is simulated, Stop, and any question or fault."""

from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from ..rig.engine.survey import reset
from ..rig.lab.locks import fault
from .background import Background
from .desk import Desk
from .questions import ConfirmStrip, PromptStrip
from .stopping import StopEverywhere, stop_button
from .widgets import Notice, button, column, label, motion_button, row

PACE = 20.0  # simulated seconds to a real one, in the demonstration
_PACES = {"Real time": 1.0, "5 × faster": 5.0, f"{PACE:g} × faster": PACE, "Flat out": None}


class Header(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.name = label("cylrig", scale=1.3, bold=True)
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.banner = label(" SIMULATED ", scale=1.3, bold=True)
        self.banner.setStyleSheet("background: #F0E442; color: black; border-radius: 4px;")
        self.pace = QComboBox()
        self.pace.addItems(list(_PACES))
        self.pace.setToolTip("How fast simulated time passes")
        self.pace.currentTextChanged.connect(lambda text: setattr(desk, "pace", _PACES[text]))
        self.stop, self._everywhere = stop_button(desk), StopEverywhere(desk)
        self.notice = Notice(button("Dismiss", lambda: self.notice.say("")))
        self.reset = motion_button("Reset", self._reset, "Let the rig move again")
        self.fault = Notice(self.reset)
        self._resetting = Background(self, desk.complain)
        self.prompt, self.question = PromptStrip(desk), ConfirmStrip(desk)
        self.value, self.proceed = self.prompt.value, self.prompt.proceed
        top = row(self.name, self.banner, self.pace, self.stop)
        top.setStretch(0, 1)
        layout = column(top, self.fault, self.notice, self.prompt, self.question)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self._show_lab()
        desk.opened.connect(lambda: self.set_pace(1.0))
        desk.lab_changed.connect(self._show_lab)
        desk.running_changed.connect(self.pace.setDisabled)
        desk.running_changed.connect(self._show_fault)
        desk.said.connect(self.notice.say)

    def set_pace(self, pace: float | None) -> None:
        self.pace.setCurrentIndex(list(_PACES.values()).index(pace))

    def _show_lab(self) -> None:
        lab = self._desk.lab
        for widget in (self.banner, self.pace):
            widget.setVisible(lab is not None and lab.rig.simulated)
        if lab is not None:
            self.name.setText(f"{lab.folder.name} ({lab.rig.facility})")
        self._show_fault()

    def _show_fault(self, _changed: object = None) -> None:
        cause = self._desk.lab and fault(self._desk.lab.folder)
        self.fault.say(
            f"Nothing moves until this fault is reset. {cause}" if cause else "", "error"
        )

    def _reset(self) -> None:
        if (lab := self._desk.lab) is not None:
            self.notice.say("")
            self._resetting.run(lambda: reset(lab.folder), self._show_fault)
