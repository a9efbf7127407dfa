"""The fields of a form, read from the schema of a settings table."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BeforeValidator

from .base import InUnit, Section
from .devices import AxisSettings, ChannelSettings, DaqSettings, FanSettings, ManometerSettings
from .field_units import FieldUnit

DEVICES: dict[str, type[Section]] = {
    "daq": DaqSettings,
    "manometer": ManometerSettings,
    "fan": FanSettings,
    "axis": AxisSettings,
    "cross_axis": AxisSettings,
}
# The keys that matter whatever the driver, and those that each driver adds.
_ALWAYS = {
    "daq": "rate",
    "manometer": "tunnel_factor",
    "fan": "top_speed response tolerance",
    "axis": "ramp following_error",
}
_BY_DRIVER = {
    ("daq", "nidaqmx"): "server",
    ("daq", "serial"): "port baud counter clock",
    ("manometer", "px409"): "port baud unit",
    ("manometer", "cpt9000"): "port baud unit",
    ("manometer", "line"): "port baud unit query terminator pattern",
    ("fan", "acs550"): "port baud station parity stop_bits",
    ("fan", "modbus"): "port baud station parity stop_bits",
    ("fan", "analog"): "address full_scale ramp",
    ("axis", "galil"): "port baud letter step braking home homing_speed",
    ("axis", "analog"): "address stroke braking",
}
_BY_KIND = {
    "bridge": "address range bridge excitation resistance null shunt delay",
    "voltage": "address range terminal scale unit offset delay",
    "encoder": "address step scale",
    "counts": "address range scale unit offset delay",
}
_OF_A_BOARD = ("range", "scale", "unit", "offset", "delay", "step")
_WRITTEN = {"m": "mm", "m/s^2": "m/s²"}
_WRITTEN_BY_KEY = {"step": "µm", "delay": "ms", "width": "ms", "tolerance": "%"}
_NAMES = {"phase": "Or phase [°]"}
_NAMES |= {"null": "Null at opening", "home": "Has a home switch", "travel": "Travel, from and to"}


class Field(NamedTuple):
    """A key's last part, its name, and an example.

    `many` takes a list, `choices` one of them, and a `switch` is by default `on`, or not.
    """

    key: str
    name: str
    written_unit: str = ""
    example: str = ""
    many: bool = False
    choices: tuple[str, ...] = ()
    switch: bool = False
    on: bool = False

    @property
    def unit(self) -> FieldUnit:
        return FieldUnit(self.written_unit)

    @property
    def title(self) -> str:
        return self.unit.title(self.name)


def fields_of(model: type[Section], keys: Sequence[str]) -> list[Field]:
    return [_field(model, key) for key in keys]


def device_fields(name: str, driver: str, drivers: Sequence[str], paddle: bool) -> list[Field]:
    """A form for one device, as its `driver` needs it."""
    kind = name.removeprefix("cross_")
    keys = f"{_BY_DRIVER.get((kind, driver), '')} {_ALWAYS[kind]}".split()
    keys += ["paddle"] * (paddle and name == "axis")
    choices = tuple(dict.fromkeys([*drivers, driver]))
    return [Field("driver", "Driver", choices=choices), *fields_of(DEVICES[name], keys)]


def channel_fields(kind: str, driver: str) -> list[Field]:
    keys = ["kind", *_BY_KIND.get(kind, "").split()]
    if driver == "serial":
        keys = ["kind", "field", *(key for key in keys if key in _OF_A_BOARD)]
    fields = fields_of(ChannelSettings, keys)
    unit, usual = {"bridge": ("mV/V", "25"), "counts": ("", "")}.get(kind, ("V", "10"))
    ranged = {"range": Field("range", "Range", unit, usual)}
    return [ranged.get(field.key, field) for field in fields]


def _field(model: type[Section], key: str) -> Field:
    schema, name = model.model_fields[key], _NAMES.get(key, key.replace("_", " ").capitalize())
    parts = [*_parts(schema.annotation), *schema.metadata]
    if bool in parts:
        return Field(key, name, switch=True, on=schema.default)
    if words := [word for part in parts if get_origin(part) is Literal for word in get_args(part)]:
        default = [] if schema.is_required() else [schema.default]
        return Field(key, name, choices=tuple(map(str, dict.fromkeys(default + words))))
    readers = [part.func for part in parts if isinstance(part, BeforeValidator)]
    unit = next((reader.unit for reader in readers if isinstance(reader, InUnit)), "")
    written = FieldUnit(_WRITTEN_BY_KEY.get(key) or _WRITTEN.get(unit, unit))
    example = "needed" if schema.is_required() else ""
    if not schema.is_required() and isinstance(schema.default, int | float):
        example = written.shown(schema.default)
    many = any(get_origin(part) is tuple for part in parts)
    return Field(key, name, written.written, example, many)


def _parts(annotation: Any) -> Iterator[Any]:
    """A type, and all that is nested in it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)
