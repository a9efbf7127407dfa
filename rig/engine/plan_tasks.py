"""The tasks that run test points."""

from dataclasses import dataclass
from functools import partial

from ..config import Point, Timing
from ..config.plan import Target
from ..errors import RunError
from ..lab.folder import RIG_FILE, Lab
from ..planning.motions import expected_duration
from .acquisition import Acquisition
from .controls import Stopped
from .good_enough import record_until_good
from .monitor import Schedule
from .motion import Motion
from .station import Station
from .wind import Wind

_TO_CALM = 3600.0  # s


@dataclass(frozen=True)
class RunPlan:
    """Every point of the plan that has no complete run on disk.

    Or `only` the points with these keys, done or not.
    """

    only: tuple[str, ...] = ()

    def refusals(self, lab: Lab, mode: str) -> list[str]:
        if set(self.only) - {point.key for point in lab.points}:
            return ["a chosen point is no longer in the plan"]
        return _refusals(lab, mode, self.points(lab, mode))

    def points(self, lab: Lab, mode: str) -> list[Point]:
        if self.only:
            return [point for point in lab.points if point.key in self.only]
        return lab.remaining(mode)

    def perform(self, station: Station) -> None:
        _run_points(station, self.points(station.lab, station.bench.mode), "plan")


@dataclass(frozen=True)
class RecordOnce:
    """One record of `seconds` at the plan's first point. It does not count towards the plan."""

    seconds: float

    def refusals(self, lab: Lab, mode: str) -> list[str]:
        if not self.seconds > 0:
            return [f"the time to record must be positive, not {self.seconds:g} s"]
        return _refusals(lab, mode, self.points(lab, mode))

    def perform(self, station: Station) -> None:
        _run_points(station, self.points(station.lab, station.bench.mode), "record")

    def points(self, lab: Lab, mode: str) -> list[Point]:
        first = next(point for point in lab.points if not point.empty)
        return [first.model_copy(update={"duration": self.seconds})]


def _refusals(lab: Lab, mode: str, points: list[Point]) -> list[str]:
    return lab.refusals(points) + blind_spots(lab, mode)


def blind_spots(lab: Lab, mode: str) -> list[str]:
    """What the engine would have to watch and cannot, for want of a calibration."""
    units = {n: u for c in lab.calibrations for n, u in zip(c.components, c.units, strict=True)}
    rig, problems = lab.rig, []
    rehearsal = mode == "emulated" and not rig.simulated  # it has the simulator's calibration
    if rig.limits.force is not None and "N" not in units.values() and not rehearsal:
        problems.append("limits.force cannot be watched until the balance has a calibration")
    if rig.manometer and rig.manometer.driver == "daq" and "pitot" not in units:
        problems.append("channels.pitot needs a scale, in Pa for each volt")
    if lab.plan.timing.calm and "elevation" not in units and not rehearsal:
        problems.append("the plan's timing.calm needs a calibrated wave gauge")
    if mode == "hardware" and any(calibration.simulated for calibration in lab.calibrations):
        problems.append("calibrations: one is the simulator's, and cannot serve a real rig")
    return [f"{lab.folder / RIG_FILE}: {problem}" for problem in problems]


def _run_points(station: Station, points: list[Point], purpose: str) -> None:
    rig, plan, controls = station.lab.rig, station.lab.plan, station.controls
    steps = partial(
        test_point, timing=plan.timing, target=plan.target if purpose == "plan" else None
    )
    points = list(points)
    durations = [expected_duration(rig, point, plan.timing) for point in points]
    index, last, waiting = 0, None, False
    while index < len(points):
        point, waiting = points[index], controls.take("pause") or waiting
        try:
            if waiting:
                station.ask(f"Paused, with the motors stopped. Next: {point}.")
            # The operator may be at the rig, so after Skip or Repeat here the plan asks again.
            waiting = True
            station.mount(point.specimen, point.empty)
            waiting, last = False, index
            station.record(point, purpose, steps, Schedule.of(durations, index))
        except Stopped:
            skipped = controls.take("skip")
            controls.check()  # unless it was Stop, go on
            index += skipped
        else:
            controls.take("skip")  # one that came too late must not cost the next point
            index += 1
        if controls.take("repeat") and last is not None:
            points.insert(index, points[last])
            durations.insert(index, durations[last])


def test_point(acquisition: Acquisition, timing: Timing, target: Target | None = None) -> None:
    """The steps of one run. A sea is always recorded whole, as only then has it its Hm0."""
    point = acquisition.setup.point
    drive = (Wind if point.kind == "wind" else Motion)(acquisition, timing)
    acquisition.begin("prepare")
    drive.prepare()
    _wait_for_calm(acquisition, timing)
    acquisition.tare(timing.tare)
    drive.after_tare()
    acquisition.begin("approach")
    drive.approach()
    acquisition.begin("settle")
    acquisition.hold(timing.settle)
    acquisition.begin("record")
    early = False
    if target is None or point.spectrum or point.empty:
        acquisition.hold(point.duration)
    else:
        early = record_until_good(acquisition, target)
    acquisition.keep_truth()
    acquisition.begin("stop")
    drive.finish(early)
    acquisition.begin("rest")
    acquisition.hold(timing.rest)
    _wait_for_calm(acquisition, timing)
    acquisition.tare(timing.tare)
    drive.after_tare()


def _wait_for_calm(acquisition: Acquisition, timing: Timing) -> None:
    if timing.calm is None:
        return
    acquisition.begin("calm")
    span, deadline = (
        max(3.0, 2 * (acquisition.setup.point.period or 0)),
        acquisition.time + _TO_CALM,
    )
    while acquisition.time < deadline:
        acquisition.hold(span)
        if acquisition.recent.last(span).signal("elevation").std() < timing.calm:
            return
    raise RunError(f"elevation: the water was not within timing.calm after {_TO_CALM / 60:g} min")
