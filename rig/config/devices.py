"""The tables of `rig.toml` that describe devices and their channels."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from .base import POSITIVE, Duration, Frequency, Length, Number, PositiveNumber, Section, Speed, si
from .units import factor, to_si

SIMULATED = "simulated"
# What the channels with these names measure, in SI.
ROLES = {"drag": "N", "lift": "N", "position": "m", "elevation": "m", "pitot": "Pa"}
Volts = Annotated[float, si("V")]


class ChannelSettings(Section):
    """One input of the DAQ. `scale` is `unit` for each volt, or ±1 to turn an encoder round.

    `offset` is a wave gauge's place along +x from the pile.
    """

    offset: Annotated[float, si("m")] | None = None
    kind: Literal["bridge", "voltage", "encoder"]
    address: str = ""
    range: Annotated[float, POSITIVE] | None = None
    delay: Annotated[float, si("s")] | None = None
    scale: Number | None = None
    unit: str = ""
    bridge: Literal["full", "half", "quarter"] = "full"
    excitation: Annotated[float, si("V"), POSITIVE] = 2.5
    resistance: Annotated[float, si("ohm"), POSITIVE] = 350.0
    null: bool = False
    shunt: Annotated[float, si("ohm"), POSITIVE] | None = None
    step: Length | None = None
    terminal: Literal["default", "differential", "pseudo-differential", "rse", "nrse"] = "default"

    @property
    def raw_unit(self) -> str:
        return {"bridge": "V/V", "voltage": "V", "encoder": "m"}[self.kind]

    @property
    def full_scale(self) -> float:
        """In `raw_unit`."""
        return self.range or {"bridge": 0.025, "voltage": 10.0, "encoder": float("inf")}[self.kind]

    def gain(self, name: str) -> tuple[float, str] | None:
        """Physical value for each raw unit, and its unit; None if only a calibration can say."""
        if self.scale is None and self.kind != "encoder":
            return None
        unit = ROLES.get(name, self.unit or self.raw_unit)
        return (self.scale or 1.0) * factor(self.unit, unit), unit

    @model_validator(mode="before")
    @classmethod
    def _range_in_raw_units(cls, table: Any) -> Any:
        if isinstance(table, dict) and table.get("range") is not None:
            try:
                unit = "V/V" if table.get("kind") == "bridge" else "V"
                return {**table, "range": to_si(table["range"], unit)}
            except ValueError as error:
                raise ValueError(f"range: {error}") from None
        return table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind == "encoder" and self.step is None:
            raise ValueError("an encoder needs `step`, the distance for one count")
        if self.scale == 0:
            raise ValueError("scale must not be zero")
        return self


class DeviceSettings(Section):
    """`options` goes unread to a driver from another package."""

    driver: str
    options: dict[str, Any] = Field(default_factory=dict)


class DaqSettings(DeviceSettings):
    """`server` is the host:port of NI's gRPC device server; without it the DAQ is local."""

    rate: Annotated[Frequency, Field(ge=20)]
    server: str = ""


class SerialSettings(DeviceSettings):
    """`port` is a name such as COM3, or any pyserial URL."""

    port: str = ""
    baud: Annotated[int, POSITIVE] | None = None


class ManometerSettings(SerialSettings):
    """`tunnel_factor` is the dynamic pressure at the cylinder over the pressure measured."""

    tunnel_factor: PositiveNumber = 1.0
    unit: str = ""
    query: str = ""
    terminator: str = "\r\n"
    pattern: str = ""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        factor(self.unit, "Pa")
        if self.driver == "line" and not (self.query and self.terminator and self.pattern):
            raise ValueError('driver "line" needs `query`, `terminator` and `pattern`')
        if self.driver == "line" and not self.unit and "<unit>" not in self.pattern:
            raise ValueError('driver "line" needs `unit`, or (?P<unit>...) in its `pattern`')
        if not (self.query + self.terminator).isascii():
            raise ValueError("`query` and `terminator` must be ASCII")
        try:
            if self.pattern and "value" not in re.compile(self.pattern).groupindex:
                raise ValueError("`pattern` must mark the number with (?P<value>...)")
        except re.error as error:
            raise ValueError(f"`pattern` is not a regular expression: {error}") from None
        return self


class FanSettings(SerialSettings):
    """`top_speed` is roughly the wind at full fan, and `response` the time it takes to follow."""

    top_speed: Speed
    response: Duration = 2.0
    tolerance: Annotated[PositiveNumber, Field(lt=0.5)] = 0.01
    station: Annotated[int, Field(ge=1, le=247)] = 1
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 2
    address: str = ""
    full_scale: Annotated[Volts, POSITIVE, Field(le=10)] = 10.0
    ramp: Duration = 5.0


class AxisSettings(SerialSettings):
    """`step` is the distance for one count; `stroke`, for an analog axis, that for one volt.

    `lag` is how late the force is against the position, beyond the channels' own delays.
    `following_error` is how far it may stray from where it is told to be.
    """

    lag: Annotated[float, si("s"), Field(gt=-1, lt=1)] = 0.0
    paddle: Literal["piston", "flap"] = "piston"
    ramp: Duration = 3.0
    step: Length | None = None
    letter: Literal["A", "B", "C", "D", "E", "F", "G", "H"] = "A"
    braking: Annotated[float, si("m/s^2"), POSITIVE] = 5.0
    home: bool = True
    homing_speed: Speed = 0.1
    following_error: Length = 0.005
    address: str = ""
    stroke: Length | None = None
