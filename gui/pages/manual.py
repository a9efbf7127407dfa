"""Home and jog the axis, or set the fan, with the signals in view."""

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from ...rig.config.field_units import FieldUnit
from ...rig.config.units import to_si
from ...rig.engine.manual import Manual
from ...rig.engine.messages import Frame, Message, Order
from ..desk import Desk
from ..plots import TracePlots
from ..widgets import button, column, label, motion_button, panel, row

_STEP = FieldUnit("mm")
_LONG_JOG, _LONG_SHARE = 0.1, 0.25  # m, and of the travel


class ManualControl(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.connect_button, self.state = button("Connect", self._toggle), label()
        self.step = QLineEdit()
        self.home = motion_button("Home", lambda: self._order(Order("home")))
        self.back, self.forward = (
            motion_button("Jog −", lambda: self._jog(-1)),
            motion_button("Jog +", lambda: self._jog(1)),
        )
        self._axis = panel(row(self.home, self.back, self.step, label(_STEP.written), self.forward))
        self.percent = QSpinBox(maximum=100, suffix=" % of full speed")
        self.set_fan = motion_button(
            "Set the fan", lambda: self._order(Order("fan", self.percent.value() / 100))
        )
        self._fan = panel(
            row(self.percent, self.set_fan, button("Off", lambda: self._order(Order("fan"))))
        )
        self.traces = TracePlots("Press Connect to see the signals and work the motors by hand.")
        layout = column(
            row(self.connect_button, self.state, None), self._axis, self._fan, self.traces
        )
        layout.setStretch(3, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        desk.opened.connect(self._forget)
        desk.lab_changed.connect(self._show_state)
        desk.running_changed.connect(self._show_state)
        desk.heard.connect(self._hear)

    def _forget(self) -> None:
        self.step.setText("10")
        self.percent.setValue(0)

    def _show_state(self, _running: bool = False) -> None:
        assert self._desk.lab is not None
        rig, connected = self._desk.lab.rig, self._desk.doing(Manual)
        self.connect_button.setText("Disconnect" if connected else "Connect")
        self.connect_button.setEnabled(connected or self._desk.engine is None)
        for controls, table in ((self._axis, rig.axis), (self._fan, rig.fan)):
            controls.setVisible(table is not None)
            controls.setEnabled(connected)
        self.state.setText("Opening the devices…" * connected)
        self.traces.show_traces({})

    def _toggle(self) -> None:
        self._order(Order("finish")) if self._desk.doing(Manual) else self._desk.start(Manual())

    def _jog(self, sign: int) -> None:
        assert self._desk.lab is not None
        try:
            step = to_si(_STEP.typed(self.step.text()), "m")
        except ValueError as error:
            return self._desk.complain(f"The jog's step: {error}")
        if step <= 0:
            return self._desk.complain("The jog's step must be positive; the button gives its way.")
        jog, (lowest, highest) = (
            Order("jog", sign * step),
            self._desk.lab.rig.limits.travel or (0, 0),
        )
        if step <= min(_LONG_JOG, _LONG_SHARE * (highest - lowest)):
            return self._order(jog)
        distance = f"{jog.value:+g} m" if step >= 1 else f"{1e3 * jog.value:+g} mm"
        question = f"That is a long jog: {distance}. Is the way clear?"
        self._desk.doubted.emit(question, f"Move {distance}", lambda: self._order(jog))

    def _order(self, order: Order) -> None:
        if self._desk.engine is not None:
            self._desk.said.emit("", "info")
            self._desk.engine.order(order)

    def _hear(self, message: Message) -> None:
        if isinstance(message, Frame) and self._desk.doing(Manual):
            self.traces.show_traces(message.traces)
            self.state.setText(
                "; ".join(f"{name}: {text}" for name, text in message.states.items())
            )
