"""Home and jog the axis, or set the fan, with the signals in view."""

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from ...rig.config.units import to_si
from ...rig.engine.manual import Manual
from ...rig.engine.messages import Frame, Message, Order
from ..desk import Desk
from ..plots import TracePlots
from ..widgets import button, column, label, panel, row


class ManualControl(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.connect_button, self.state = button("Connect", self._toggle), label()
        self.step = QLineEdit()
        self.home = button("Home", lambda: self._order(Order("home")))
        self.back, self.forward = (
            button("Jog −", lambda: self._jog(-1)),
            button("Jog +", lambda: self._jog(1)),
        )
        self._axis = panel(row(self.home, self.back, self.step, self.forward))
        self.percent = QSpinBox(maximum=100, suffix=" % of full speed")
        self.set_fan = button(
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
        self.step.setText("10 mm")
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
        try:
            self._order(Order("jog", sign * to_si(self.step.text(), "m")))
        except ValueError as error:
            self._desk.complain(f"The jog's step: {error}")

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
