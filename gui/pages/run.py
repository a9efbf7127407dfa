"""Start the plan and watch it."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QProgressBar, QSizePolicy, QWidget

from ...analysis.result import Result
from ...rig.config.text import clock_time
from ...rig.config.tuning import Scope
from ...rig.engine import RunPlan
from ...rig.engine.messages import Estimate, Frame, Message, Prompt, RunBegan, RunEnded
from ...rig.reduce.levels import WIND
from ...rig.reduce.spectra import Spectra
from ..desk import Desk
from ..evidence import Evidence
from ..notices import Remarks
from ..plots import CampaignPlot, TracePlots, WakePlot
from ..results import Readouts, ResultsTable
from ..widgets import allow, button, column, label, motion_button, panel, row, split

_PHASES = {
    "prepare": "getting ready",
    "calm": "waiting for calm water",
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
        self._path: Path | None = None
        self._alarms = {"disk": "", "data": ""}
        self.start = motion_button(
            "Start", lambda: desk.start(RunPlan()), "Run the points not yet done"
        )
        self.start.setMinimumSize(100, 30)
        self.pause = button(
            "Pause", lambda: self._wish("pause", "The plan will pause after this run.")
        )
        self.skip = motion_button("Skip", lambda: self._wish("skip", ""), "End this run, and go on")
        self.repeat = motion_button(
            "Repeat", lambda: self._wish("repeat", "The latest point will be run again.")
        )
        self.bad = button("Mark bad", lambda: self._mark(bad=True), "Its point stays to be done")
        self.note = QLineEdit(placeholderText="A note on this run, then Enter")
        self.note.returnPressed.connect(lambda: self._mark(note=self.note.text()))
        self._during = panel(row(self.pause, self.skip, self.repeat, self.bad, self.note))
        self.status, self.progress = label(), QProgressBar(maximum=1000)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress.setFixedWidth(230)
        self.readouts, self.alarms = Readouts(), Remarks("No warnings.")
        self.traces = TracePlots("Press Start. The signals appear here.")
        self.evidence, self._signals = Evidence(desk.complain), list[str]()
        self.evidence.spectrum.tuned.connect(self._look)
        self.table = ResultsTable()
        self.table.reordered.connect(self._show_results)
        self.campaign = CampaignPlot("This plot fills in as runs finish.")
        self.wake = WakePlot("The wake appears here once the fluid moves.")
        live = split("run-live", [self.traces, self.evidence, self.wake], (42, 58, 50))
        done = split("run-below", [self.table, self.alarms, self.campaign], (50, 20, 30))
        whole = split("run", [live, done], (62, 38), vertical=True)
        layout = column(
            row(self.start, self._during, self.progress),
            self.status,
            self.readouts,
            whole,
        )
        layout.setStretch(3, 1)
        layout.setSpacing(4)
        self.setLayout(layout)
        desk.opened.connect(self._show_lab)
        desk.lab_changed.connect(self._show_running)
        desk.results_changed.connect(self._show_results)
        desk.occupied_changed.connect(self._show_running)
        desk.heard.connect(self._hear)

    def showEvent(self, _event: object) -> None:
        self._look()

    def _look(self) -> None:
        self._desk.look(Scope(tuning=self.evidence.spectrum.tuning))

    def _show_lab(self) -> None:
        assert self._desk.lab is not None
        oscillating = bool(self._desk.lab.points[0].period)
        self.readouts.expect(oscillating)
        self.traces.show_traces({})
        self.wake.show_wake(None)
        self.evidence.start_afresh(f"run-{self._desk.lab.rig.facility}", oscillating)
        self.table.start_afresh()
        self.note.clear()
        self._path = None
        self._alarm(disk="", data="")

    def _show_results(self) -> None:
        results = list(self._desk.results.values())
        self.table.show_results(results)
        self.table.scrollToBottom()
        self.campaign.show_results(results)
        if self._desk.engine is None:
            self._show_running()

    def _show_running(self) -> None:
        assert self._desk.lab is not None
        planned, total, left = (
            self._desk.doing(RunPlan),
            len(self._desk.lab.points),
            self._desk.left,
        )
        self.wake.setVisible(self._desk.lab.rig.simulation.solved)
        allow(self._desk.occupied or "Every point is done." * (not left), self.start)
        self.start.setText("Resume" if 0 < left < total else "Start")
        during = (self.pause, self.skip, self.repeat, self.bad, self.note)
        allow("This is for while the plan runs." * (not planned), *during)
        if planned:
            self.status.setText("Opening the devices…")
            return
        done = "The plan is complete. Look at the runs in Review, or add points in Plan."
        self.status.setText(f"{left} of {total} points to run." if left else done)
        self.progress.setValue(round(1000 * (1 - left / total)))
        self.progress.setFormat(f"{total - left} of {total} done")

    def _wish(self, wish: str, news: str) -> None:
        if self._desk.engine is not None:
            getattr(self._desk.engine, wish)()
            self._desk.said.emit(news, "info")

    def _mark(self, bad: bool | None = None, note: str = "") -> None:
        if self._path is not None and self._desk.mark(self._path, bad=bad, note=note):
            self.note.clear()
            self._desk.said.emit(
                f"{self._path.name}: {'marked as bad' if bad else 'noted'}.", "info"
            )

    def _hear(self, message: Message) -> None:
        if not self._desk.doing(RunPlan):
            return
        if isinstance(message, RunBegan):
            self._title, self._path = (
                f"Run {message.number} of {message.total}: {message.title}",
                message.path,
            )
            self.readouts.show_result(Result())
            self.evidence.show_pictures({})
            self.evidence.spectrum.show_spectra(Spectra())
        elif isinstance(message, Frame):
            self._show_frame(message)
        elif isinstance(message, Estimate):
            self.evidence.show_pictures({"": message.picture})
            self._show_result(message.picture.result)
        elif isinstance(message, RunEnded):
            self._show_result(message.result, "The last run: ")
            self.status.setText(f"{self._title}: {message.status}")
        elif isinstance(message, Spectra) and self.isVisible():
            self.evidence.spectrum.offer(self._signals, list(message.curves))
            self.evidence.spectrum.show_spectra(message)
        elif isinstance(message, Prompt):
            self.status.setText("Waiting for you: see the top of the window.")

    def _show_frame(self, frame: Frame) -> None:
        pace = self._desk.engine and self._desk.engine.job.pace
        self._signals = [name for name in frame.signals if name != WIND]
        if self.isVisible():
            self.traces.show_traces(frame.traces, real_time=pace == 1)
            self.wake.show_wake(frame.wake)
        self.status.setText(f"{self._title}: {_PHASES.get(frame.phase, frame.phase)}")
        self.progress.setValue(round(1000 * frame.elapsed / max(frame.elapsed + frame.left, 1)))
        self.progress.setFormat(f"about {clock_time(frame.left / pace)} left" if pace else "%p %")
        self._alarm(disk=frame.alarm)

    def _show_result(self, result: Result, lead: str = "") -> None:
        self.readouts.show_result(result)
        self._alarm(data="\n".join(lead + warning.message for warning in result.warnings))

    def _alarm(self, **texts: str) -> None:
        self._alarms |= texts
        self.alarms.say("\n".join(filter(None, self._alarms.values())), "warning")
