"""Start the plan and watch it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QSplitter, QStackedWidget, QWidget

from ..analysis.result import Result
from ..rig.engine import RunPlan
from ..rig.engine.messages import Estimate, Frame, Message, RunBegan
from ..rig.labels import clock_time
from ..rig.pictures import Picture
from .desk import Desk
from .plots import CampaignPlot, FitPlot, SpectrumPlot, TracePlots
from .results import Readouts, ResultsTable
from .widgets import Notice, button, column, label, row

_PHASES = {
    "prepare": "getting ready",
    "tare": "taking the tare",
    "approach": "going to the set point",
    "settle": "settling",
    "record": "recording",
    "stop": "slowing down",
    "rest": "resting",
    "halt": "stopping the motors",
}


class RunPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._title = desk, ""
        self.start = button("Start", lambda: desk.start(RunPlan()), "Run the points not yet done")
        self.start.setMinimumSize(110, 32)
        self.status, self.progress = label(wrap=True), QProgressBar(maximum=1000)
        self.progress.setFixedWidth(230)
        self.readouts, self.alarms = Readouts(), Notice()
        self.traces = TracePlots("Press Start. The signals appear here.")
        self.spectrum = SpectrumPlot("The lift spectrum appears once the flow has settled.")
        self.fit = FitPlot("The force and its fit appear once the motion has settled.")
        self._evidence = QStackedWidget()
        self._evidence.addWidget(self.spectrum)
        self._evidence.addWidget(self.fit)
        self.table = ResultsTable()
        self.campaign = CampaignPlot("This plot fills in as runs finish.")
        top = row(self.start, self.status, self.progress)
        top.setStretch(1, 1)
        layout = column(top, self.readouts, self.alarms, self._split())
        layout.setStretch(3, 1)
        self.setLayout(layout)
        desk.lab_changed.connect(self._show_lab)
        desk.results_changed.connect(self._show_results)
        desk.running_changed.connect(self._show_running)
        desk.heard.connect(self._hear)

    def _split(self) -> QSplitter:
        whole = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for pair in ((self.traces, self._evidence), (self.table, self.campaign)):
            half = QSplitter(childrenCollapsible=False)
            for widget in pair:
                half.addWidget(widget)
            half.setSizes([5800, 4200] if pair[0] is self.table else [4500, 5500])
            whole.addWidget(half)
        whole.setSizes([6000, 4000])
        return whole

    def _show_lab(self) -> None:
        assert self._desk.lab is not None
        oscillating = bool(self._desk.lab.points[0].period)
        self.readouts.expect(oscillating)
        self.traces.show_traces({})
        self._show_picture(None)
        self._evidence.setCurrentWidget(self.fit if oscillating else self.spectrum)
        self._show_running(False)

    def _show_results(self) -> None:
        results = list(self._desk.results.values())
        self.table.show_results(results)
        self.table.scrollToBottom()
        self.campaign.show_results(results)

    def _show_running(self, running: bool) -> None:
        lab = self._desk.lab
        assert lab is not None
        left = len(lab.remaining("simulated" if lab.rig.simulated else "hardware"))
        total = len(lab.points)
        self.start.setEnabled(not running)
        self.start.setText("Resume" if 0 < left < total else "Start")
        if running:
            self.status.setText("Opening the devices…")
            return
        self.status.setText(
            f"{left} of {total} points to run." if left else "The plan is complete."
        )
        self.progress.setValue(round(1000 * (1 - left / total)))
        self.progress.setFormat(f"{total - left} of {total} done")

    def _hear(self, message: Message) -> None:
        if isinstance(message, RunBegan):
            self._title = f"Run {message.number} of {message.total}: {message.title}"
            self.readouts.show_result(Result())
            self.alarms.say("")
        elif isinstance(message, Frame):
            self.traces.show_traces(message.traces)
            self.status.setText(f"{self._title}: {_PHASES.get(message.phase, message.phase)}")
            self.progress.setValue(
                round(1000 * message.elapsed / max(message.elapsed + message.left, 1))
            )
            pace = self._desk.engine and self._desk.engine.job.pace
            self.progress.setFormat(
                f"about {clock_time(message.left / pace)} left" if pace else "%p %"
            )
        elif isinstance(message, Estimate):
            self._show_picture(message.picture)

    def _show_picture(self, picture: Picture | None) -> None:
        self.spectrum.show_pictures({"": picture} if picture else {})
        self.fit.show_picture(picture)
        self.alarms.say(
            "\n".join(w.message for w in picture.result.warnings) if picture else "", "warning"
        )
        if picture is not None:
            self.readouts.show_result(picture.result)
            self._evidence.setCurrentWidget(self.fit if picture.force else self.spectrum)
