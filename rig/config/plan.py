"""`plan.toml`: the specimens, the test points and how long each step takes."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import (
    NOT_NEGATIVE,
    ONE_OR_MANY,
    Document,
    Duration,
    Frequency,
    Length,
    PositiveNumber,
    Section,
    Speed,
    Wait,
    si,
)


class Specimen(Section):
    """A cylinder: bare `diameter` and live `length` in m, and the `mass` in kg that moves with it.

    `natural_frequency` is in the test fluid. With `delta`, Cd and Cm are on δ·D. `surface`
    only tells the simulator what to simulate.
    """

    name: Annotated[str, Field(min_length=1, max_length=200)]
    diameter: Length
    length: Length
    mass: Annotated[float, si("kg"), NOT_NEGATIVE] = 0.0
    natural_frequency: Frequency | None = None
    delta: PositiveNumber | None = None
    delta_u95: PositiveNumber | None = None
    surface: Literal["smooth", "sticks", "sand", "marine-growth"] = "smooth"


class Timing(Section):
    """Seconds for each tare, to settle at the set point, to record, and to rest afterwards."""

    tare: Annotated[Duration, Field(ge=0.2)] = 2.0
    settle: Wait = 5.0
    duration: Duration = 40.96
    rest: Wait = 3.0


class Sweep(Section):
    """Every combination of these lists is a test point, for each of `specimens` or for all."""

    specimens: Annotated[tuple[str, ...], ONE_OR_MANY] = ()
    speed: Annotated[tuple[Speed, ...], ONE_OR_MANY] = ()
    reynolds: Annotated[tuple[PositiveNumber, ...], ONE_OR_MANY] = ()
    amplitude: Annotated[tuple[Length, ...], ONE_OR_MANY] = ()
    kc: Annotated[tuple[PositiveNumber, ...], ONE_OR_MANY] = ()
    height: Annotated[tuple[Length, ...], ONE_OR_MANY] = ()
    period: Annotated[tuple[Duration, ...], ONE_OR_MANY] = ()
    beta: Annotated[tuple[PositiveNumber, ...], ONE_OR_MANY] = ()
    duration: Duration | None = None
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1

    @model_validator(mode="after")
    def _one_way_each(self) -> Self:
        for first, second in (("speed", "reynolds"), ("amplitude", "kc"), ("period", "beta")):
            if getattr(self, first) and getattr(self, second):
                raise ValueError(f"give {first} or {second}, not both")
        return self


class Plan(Document):
    timing: Timing = Timing()
    specimens: Annotated[tuple[Specimen, ...], Field(min_length=1)]
    points: Annotated[tuple[Sweep, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        names = [specimen.name for specimen in self.specimens]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two specimens are named {twice[0]!r}")
        for number, sweep in enumerate(self.points, 1):
            if unknown := [name for name in sweep.specimens if name not in names]:
                raise ValueError(f"points[{number}].specimens: none is named {unknown[0]!r}")
        return self
