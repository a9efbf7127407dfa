"""The ranges within which an exploring plan may choose its own points."""

import itertools
import math
from dataclasses import dataclass

from .base import SettingsError
from .plan import Plan, Specimen, Sweep
from .points import IN_LINE, SET_POINT_UNITS, SET_POINTS, STEADY, Point, combinations, point_of
from .rig import Rig

_GIVEN_BY = {
    **dict.fromkeys(("delta", "strouhal"), STEADY),
    **dict.fromkeys(("clv", "cla", "cmy"), ("crossflow",)),
    "cd": (*STEADY, *IN_LINE, "crossflow"),
    "cl_rms": STEADY + IN_LINE,
    "cm": IN_LINE,
}
_STEPS = {1: 41, 2: 21, 3: 9}  # along each range, by how many there are
_DIGITS = 4
_SAME = 0.03  # of a set point, which the day's viscosity may have moved

Place = tuple[float, ...]


@dataclass(frozen=True)
class Ranges:
    """`spans` has the lowest and the highest of each set point that varies, by the plan's name."""

    specimen: Specimen
    sweep: Sweep
    spans: dict[str, tuple[float, float]]
    fixed: dict[str, float]

    def grid(self) -> list[Place]:
        """The places to choose from; the last range changes fastest."""
        return list(itertools.product(*self.sides()))

    def sides(self) -> list[list[float]]:
        last = _STEPS[len(self.spans)] - 1
        return [
            [low, *(_between(low, high, step / last) for step in range(1, last)), high]
            for low, high in self.spans.values()
        ]

    def point(self, place: Place, plan: Plan, rig: Rig) -> Point:
        written = self.fixed | dict(zip(self.spans, place, strict=True))
        return point_of(written, self.sweep, self.specimen, plan, rig)

    def place_of(self, point: Point, plan: Plan, rig: Rig) -> Place | None:
        """None for a point that is outside the ranges, or of another kind."""
        corner = self.point(tuple(low for low, _ in self.spans.values()), plan, rig)
        if _kind(point) != _kind(corner):
            return None
        written = _as_written(point, rig.fluid_properties.viscosity)
        fixed = {name: (value, value) for name, value in self.fixed.items() if name != "seed"}
        for name, (low, high) in (self.spans | fixed).items():
            if not low * (1 - _SAME) <= written[name] <= high * (1 + _SAME):
                return None
        return tuple(float(f"{written[name]:.9g}") for name in self.spans)


def ranges_of(plan: Plan, rig: Rig) -> list[Ranges]:
    """For each specimen that has points which give the quantity. They span those points."""
    if plan.explore is None:
        return []
    found = [own for specimen in plan.specimens if (own := _ranges(plan, rig, specimen))]
    if not found:
        problem = f"no point of this plan gives {plan.explore.quantity}"
        raise SettingsError("plan.toml", [("explore.quantity", problem)])
    return found


def _ranges(plan: Plan, rig: Rig, specimen: Specimen) -> Ranges | None:
    assert plan.explore is not None
    rows = [
        (sweep, written, point)
        for sweep in plan.points
        if not sweep.specimens or specimen.name in sweep.specimens
        for written in combinations(sweep)
        if (point := point_of(written, sweep, specimen, plan, rig)).kind
        in _GIVEN_BY[plan.explore.quantity]
    ]
    if not rows:
        return None
    sweep, first, _ = rows[0]
    if len({(frozenset(own), point.spectrum, point.gamma) for _, own, point in rows}) > 1:
        problem = f"the points that give {plan.explore.quantity} must all be of one kind"
        raise SettingsError("plan.toml", [("explore", f"{problem}, with the same keys")])
    values = {name: [own[name] for _, own, _ in rows] for name in SET_POINTS if name in first}
    spans = {name: (min(own), max(own)) for name, own in values.items() if min(own) < max(own)}
    if not spans:
        problem = f"{specimen.name!r} has no range. List its two ends, as speed = [5, 15]"
        raise SettingsError("plan.toml", [("explore", problem)])
    fixed = {name: value for name, value in first.items() if name not in spans}
    return Ranges(specimen, sweep, spans, fixed)


def _kind(point: Point) -> tuple[object, ...]:
    return point.kind, point.spectrum, point.gamma, point.speed is None, point.empty


def _as_written(point: Point, viscosity: float) -> dict[str, float]:
    """Under every name that a plan may use. What the point lacks is NaN."""
    diameter = point.specimen.diameter
    own = {n: getattr(point, n) or math.nan for n in SET_POINT_UNITS}
    return own | {
        "reynolds": own["speed"] * diameter / viscosity,
        "kc": 2 * math.pi * own["amplitude"] / diameter,
        "beta": diameter**2 / (viscosity * own["period"]),
        "amplitude_ratio": own["amplitude"] / diameter,
        "reduced_velocity": own["speed"] * own["period"] / diameter,
    }


def _between(low: float, high: float, share: float) -> float:
    """Rounded to a thousandth of the range or so, to be read and typed."""
    digits = _DIGITS - math.ceil(math.log10(high - low))
    return round(low + (high - low) * share, digits)
