"""The tasks that run test points."""

from dataclasses import dataclass
from functools import partial

from ..config import Point, Timing
from ..lab import RIG_FILE, Lab
from ..motions import expected_duration
from .acquisition import Acquisition
from .monitor import Schedule
from .motion import Motion
from .station import Station
from .wind import Wind


@dataclass(frozen=True)
class RunPlan:
    """Every point of the plan that has no complete run on disk."""

    def refusals(self, lab: Lab, mode: str) -> list[str]:
        return _refusals(lab, mode, lab.remaining(mode))

    def perform(self, station: Station) -> None:
        _run_points(station, station.lab.remaining(station.bench.mode), "plan")


@dataclass(frozen=True)
class RecordOnce:
    """One record of `seconds` at the plan's first point. It does not count towards the plan."""

    seconds: float

    def refusals(self, lab: Lab, mode: str) -> list[str]:
        if not self.seconds > 0:
            return [f"the time to record must be positive, not {self.seconds:g} s"]
        return _refusals(lab, mode, [self._point(lab)])

    def perform(self, station: Station) -> None:
        _run_points(station, [self._point(station.lab)], "record")

    def _point(self, lab: Lab) -> Point:
        return lab.points[0].model_copy(update={"duration": self.seconds})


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
    return [f"{lab.folder / RIG_FILE}: {problem}" for problem in problems]


def _run_points(station: Station, points: list[Point], purpose: str) -> None:
    rig, timing = station.lab.rig, station.lab.plan.timing
    durations = [expected_duration(rig, point, timing) for point in points]
    for index, point in enumerate(points):
        station.mount(point.specimen)
        schedule = Schedule.of(durations, index)
        station.record(point, purpose, partial(_test_point, timing=timing), schedule)


def _test_point(acquisition: Acquisition, timing: Timing) -> None:
    point = acquisition.setup.point
    drive = (Wind if point.kind == "wind" else Motion)(acquisition, timing)
    acquisition.begin("prepare")
    drive.prepare()
    acquisition.tare(timing.tare)
    drive.after_tare()
    acquisition.begin("approach")
    drive.approach()
    acquisition.begin("settle")
    acquisition.hold(timing.settle)
    acquisition.begin("record")
    acquisition.hold(point.duration)
    acquisition.keep_truth()
    acquisition.begin("stop")
    drive.finish(acquisition.time)
    acquisition.begin("rest")
    acquisition.hold(timing.rest)
    acquisition.tare(timing.tare)
    drive.after_tare()
