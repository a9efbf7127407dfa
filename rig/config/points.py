"""The test points that a plan's sweeps stand for."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Literal

from .base import Section, SettingsError
from .plan import Plan, Specimen, Sweep
from .request import BACKGROUND
from .rig import Rig

_MOST_POINTS = 10_000
Kind = Literal[
    "wind",
    "tow",
    "oscillation",
    "waves",
    "sea",
    "crossflow",
    "air",
    "air_across",
    "balance",
    "gauge",
    "paddle",
    "pluck",
    "manual",
]
STEADY, IN_LINE = ("wind", "tow"), ("oscillation", "waves", "sea")
ACROSS, IN_AIR = ("crossflow", "air_across"), ("air", "air_across")
SET_POINTS = (
    *("period", "beta", "speed", "reynolds", "amplitude", "kc", "height"),
    *("amplitude_ratio", "reduced_velocity"),
)
SET_POINT_UNITS = {"speed": "m/s", "amplitude": "m", "height": "m", "period": "s"}
_PURPOSES = {
    "air": "in air",
    "air_across": "across, in air",
    "balance": "balance calibration",
    "gauge": "gauge calibration",
    "paddle": "paddle calibration",
    "pluck": "pluck test",
    "manual": "manual control",
}

_CROSSFLOW = frozenset({"speed", "amplitude_ratio", "reduced_velocity"})
# The set points that make each kind of test in each facility.
_KINDS: dict[str, dict[frozenset[str], Kind]] = {
    "tunnel": {frozenset({"speed"}): "wind", _CROSSFLOW: "crossflow"},
    "carriage": {
        frozenset({"speed"}): "tow",
        frozenset({"amplitude", "period"}): "oscillation",
        frozenset({"amplitude", "period", "speed"}): "oscillation",
        _CROSSFLOW: "crossflow",
    },
    "flume": {
        frozenset({"height", "period"}): "waves",
        frozenset({"height", "period", "seed"}): "sea",
    },
}
_USAGE = {
    "tunnel": "speed (or reynolds)",
    "carriage": "amplitude (or kc) and period (or beta), or speed (or reynolds), or all three",
    "flume": "height and period",
}


class Point(Section):
    """One run's worth of the plan, in SI. `repeat` counts identical points from 1.

    An `empty` one is a background: its specimen only says where to look in the spectrum. A
    record that was made by hand has the operator's `title`.
    """

    kind: Kind
    specimen: Specimen
    duration: float
    speed: float | None = None
    amplitude: float | None = None
    height: float | None = None
    period: float | None = None
    spectrum: str | None = None
    gamma: float | None = None
    seed: int | None = None
    repeat: int = 1
    empty: bool = False
    title: str = ""

    @property
    def key(self) -> str:
        """What a run on disk must match to count as this point done.

        It leaves out the specimen's properties, so that correcting one costs no tunnel time.
        """
        values = self.model_dump(exclude={"specimen"}, exclude_defaults=True)
        parts = [f"{k}={v:.6g}" if isinstance(v, float) else f"{k}={v}" for k, v in values.items()]
        return " ".join([repr(self.specimen.name), *sorted(parts)])

    @property
    def condition(self) -> str:
        """The set points in words."""
        if self.title:
            return self.title
        if self.spectrum:
            name = "JONSWAP" if self.spectrum == "jonswap" else "Pierson–Moskowitz"
            return f"{name}, Hm0 {self.height:.4g} m, Tp {self.period:.4g} s, seed {self.seed}"
        if self.kind == "crossflow":
            assert self.amplitude and self.speed and self.period
            diameter = self.specimen.diameter
            ratio, reduced = self.amplitude / diameter, self.speed * self.period / diameter
            return f"A/D {ratio:.4g}, Vr {reduced:.4g}, {self.speed:.4g} m/s"
        shown = (("A", self.amplitude, "m"), ("H", self.height, "m"), ("T", self.period, "s"))
        parts = [f"{name} {value:.4g} {unit}" for name, value, unit in shown if value]
        parts += [f"{self.speed:.4g} m/s"] if self.speed else []
        return ", ".join(parts + ([_PURPOSES[self.kind]] if self.kind in _PURPOSES else []))

    def __str__(self) -> str:
        if self.kind in ("balance", "gauge", "paddle", "manual"):  # the specimen plays no part
            return self.condition
        again = f" (repeat {self.repeat})" if self.repeat > 1 else ""
        return f"{self.specimen.name}, {self.condition}{again}"


def expand(plan: Plan, rig: Rig) -> list[Point]:
    """The points in the order of running: specimen by specimen, as changing one takes longest."""
    points, seen, shuffler = [], Counter[str](), random.Random(plan.seed)
    _require_suited(plan, rig)
    for specimen in plan.specimens:
        first = len(points)
        for number, sweep in enumerate(plan.points, 1):
            if sweep.specimens and specimen.name not in sweep.specimens:
                continue
            for values in combinations(sweep):
                try:
                    point = point_of(values, sweep, specimen, plan, rig)
                except ValueError as error:
                    raise SettingsError("plan.toml", [(f"points[{number}]", str(error))]) from None
                for _ in range(sweep.repeats):
                    seen[point.key] += 1
                    points.append(point.model_copy(update={"repeat": seen[point.key]}))
                if len(points) > _MOST_POINTS:
                    raise SettingsError("plan.toml", [("points", f"over {_MOST_POINTS} runs")])
        if plan.order == "random":
            points[first:] = shuffler.sample(points[first:], len(points) - first)
    return _backgrounds(points) + points if plan.background else points


def _backgrounds(points: list[Point]) -> list[Point]:
    steady = {point.speed: point for point in points if point.kind in STEADY}
    if not steady:
        raise SettingsError("plan.toml", [("background", "it needs a point at a steady speed")])
    first = points[0].specimen
    nothing = Specimen(name=BACKGROUND, diameter=first.diameter, length=first.length)
    return [
        point.model_copy(update={"specimen": nothing, "empty": True, "repeat": 1})
        for point in steady.values()
    ]


def _require_suited(plan: Plan, rig: Rig) -> None:
    if plan.timing.calm and "elevation" not in rig.channels:
        raise SettingsError("plan.toml", [("timing.calm", "it needs a channel named elevation")])
    steady = [not (sweep.period or sweep.beta or sweep.reduced_velocity) for sweep in plan.points]
    if (
        plan.target
        and plan.target.quantity != "cd"
        and (plan.target.quantity == "delta") not in steady
    ):
        problem = f"no point of this plan gives {plan.target.quantity}"
        raise SettingsError("plan.toml", [("target.quantity", problem)])


def combinations(sweep: Sweep) -> Iterator[dict[str, float]]:
    """Each as the plan writes it, such as `kc` and `beta`."""
    lists = {name: getattr(sweep, name) for name in SET_POINTS}
    lists["seed"] = sweep.seed or [1] * bool(sweep.spectrum)
    given = {name: values for name, values in lists.items() if values}
    return (dict(zip(given, values, strict=True)) for values in itertools.product(*given.values()))


def point_of(
    written: Mapping[str, float], sweep: Sweep, specimen: Specimen, plan: Plan, rig: Rig
) -> Point:
    """Raises ValueError if the facility cannot make such a point."""
    values, diameter, viscosity = dict(written), specimen.diameter, rig.fluid_properties.viscosity
    if "beta" in values:
        values["period"] = diameter**2 / (viscosity * values.pop("beta"))
    if "reynolds" in values:
        values["speed"] = values.pop("reynolds") * viscosity / diameter
    if "kc" in values:
        values["amplitude"] = values.pop("kc") * diameter / (2 * math.pi)
    if (kind := _KINDS[rig.facility].get(frozenset(values))) is None:
        if values.keys() & _CROSSFLOW - {"speed"} and rig.facility != "flume":
            raise ValueError(
                "a point across the flow takes speed (or reynolds), amplitude_ratio and "
                "reduced_velocity, and no others"
            )
        raise ValueError(f"a {rig.facility} point takes {_USAGE[rig.facility]}")
    if kind == "crossflow":
        if rig.cross_axis is None:
            raise ValueError("a point across the flow needs a [cross_axis] in rig.toml")
        values["amplitude"] = values.pop("amplitude_ratio") * diameter
        values["period"] = values.pop("reduced_velocity") * diameter / values["speed"]
    return Point.model_validate(
        {
            "kind": kind,
            "specimen": specimen,
            "duration": sweep.duration or plan.timing.duration,
            "spectrum": sweep.spectrum,
            "gamma": (sweep.gamma or 3.3) if sweep.spectrum == "jonswap" else None,
            **values,
        }
    )
