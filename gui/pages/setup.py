"""The specimens, the fluid, and the devices."""

from PySide6.QtWidgets import QWidget

from ...rig.engine.survey import Survey, survey
from ...rig.lab.folder import PLAN_FILE, RIG_FILE
from ..background import Background
from ..desk import Desk
from ..editors import Field, SettingsForm, SettingsTable
from ..results import TextTable
from ..widgets import Notice, button, column, group, row, split
from .manual import ManualControl

_SPECIMEN = (
    Field("name", "Name"),
    Field("diameter", "Bare diameter", "mm", "as 76.2, or 3 in"),
    Field("length", "Live span", "mm", "as 600, or 0.6 m"),
    Field("mass", "Moving mass", "kg", "as 1.4, or 0 for none; a run in air finds it"),
    Field("roughness", "Roughness", "mm", "its height, as 2"),
    Field("tape_diameter", "Tape diameter", "mm", "the girth over π, as 91"),
    Field("natural_frequency", "Natural freq.", "Hz", "as 25; a pluck test finds it"),
    Field("delta", "Known δ", "", "puts Cd and Cm on δ·D"),
)
_SURFACE = Field("surface", "Simulated as", "", "smooth, sticks, sand or marine-growth")
_FLUID = (
    Field("temperature", "Temperature", "°C", "20"),
    Field("pressure", "Pressure", "kPa", "101.325"),
    Field("humidity", "Humidity", "%", "50"),
    Field("density", "Density", "kg/m³", "computed"),
    Field("viscosity", "Viscosity", "mm²/s", "computed"),
)
_DEPTH = Field("depth", "Water depth", "m", "1")


class SetupPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._checking = desk, Background(self, desk.complain)
        hint = (
            "Double-click a cell to edit it. A number is in its column's unit, unless you give one."
        )
        self.specimens = SettingsTable(desk, (PLAN_FILE, "specimens"), "specimen", hint)
        self.fluid = SettingsForm(desk, (RIG_FILE, "fluid"), _FLUID)
        self.flume = SettingsForm(desk, (RIG_FILE, "flume"), [_DEPTH])
        self.devices, self.problems = TextTable(), Notice()
        self.check = button("Check the devices", self._check, "Reach each one. Nothing moves.")
        self.manual = ManualControl(desk)
        lower = row(
            group("Fluid", column(self.fluid, self.flume, None)),
            group("Devices", column(self.devices, self.problems, row(self.check, None))),
            group("Manual control", column(self.manual)),
        )
        for index, share in enumerate((2, 3, 4)):
            lower.setStretch(index, share)
        top = group("Specimens", column(self.specimens))
        self.setLayout(column(split("setup", [top, lower], (2, 3), vertical=True)))
        desk.lab_changed.connect(self._show_lab)
        desk.running_changed.connect(self.check.setDisabled)

    def _show_lab(self) -> None:
        assert self._desk.lab is not None
        rig = self._desk.lab.rig
        self.specimens.fields = (*_SPECIMEN, *[_SURFACE] * rig.simulated)
        self.specimens.refresh()
        air = rig.facility == "tunnel"
        self.fluid.show_only(
            [f.key for f in _FLUID if air or f.key not in ("pressure", "humidity")]
        )
        self.flume.setVisible(rig.flume is not None)
        self._show_states(Survey(), "not checked")

    def _check(self) -> None:
        if self._desk.lab is not None and self._desk.reload():
            folder = self._desk.lab.folder
            self._show_states(Survey(), "checking…")
            self._checking.run(lambda: survey(folder), lambda s: self._show_states(s, "no answer"))

    def _show_states(self, found: Survey, otherwise: str) -> None:
        assert self._desk.lab is not None
        tables = self._desk.lab.rig.devices.items()
        rows = [[name, table.driver, found.devices.get(name, otherwise)] for name, table in tables]
        self.devices.show_rows(["Device", "Driver", "State"], rows)
        problems = found.file_problems + found.device_problems
        self.problems.say("\n".join(problems + found.remarks), "error" if problems else "info")
