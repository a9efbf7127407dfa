"""A lab's specimens as the plan has them now, against what its runs recorded."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..config import Plan, Specimen, parse
from ..config.request import Request
from ..config.text import read_text
from ..errors import InputError

_UNITS = {
    **dict.fromkeys(("diameter", "length", "roughness", "tape_diameter"), "m"),
    **{"tape_u95": "m", "diameter_u95": "m", "mass": "kg", "natural_frequency": "Hz"},
}


def measures_of(specimen: Specimen, *, written: bool = False) -> dict[str, float]:
    """Its sizes and properties in SI: all that it has, or only those `written` in its table."""
    return specimen.model_dump(
        exclude={"name", "surface", "modes"}, exclude_defaults=not written, exclude_unset=written
    )


def stated_measures(request: Request) -> dict[str, float]:
    """What a request says of the specimen, under the plan's keys."""
    stated = request.stated | {"delta": request.known_delta, "delta_u95": request.known_delta_u95}
    stated.pop("modes", None)
    if request.diameter_u95:
        stated["diameter_u95"] = (
            None if request.diameter_u95.relative else request.diameter_u95.value
        )
    return {k: v for k, v in stated.items() if k in Specimen.model_fields and v is not None}


def with_its_unit(key: str, value: float) -> str | float:
    """As a settings file would have it."""
    return f"{value:.12g} {_UNITS[key]}" if key in _UNITS else value


def planned_specimens(home: Path) -> dict[str, dict[str, float]]:
    """Empty where there is no plan that can be read: reanalysis must not need one."""
    path = home / "plan.toml"
    with suppress(InputError):
        specimens = parse(Plan, read_text(path), path).specimens
        return {specimen.name: measures_of(specimen, written=True) for specimen in specimens}
    return {}


def differences(planned: Mapping[str, float], used: Mapping[str, float]) -> dict[str, float]:
    """The plan's values, where they are not those that a run is reduced with."""
    return {
        key: value
        for key, value in planned.items()
        if not math.isclose(value, used.get(key, 0), rel_tol=1e-9)
    }


def in_words(values: Mapping[str, float], keys: Iterable[str]) -> str:
    """As in `mass 1.4 kg, no natural frequency`."""
    return ", ".join(
        f"{key} {values[key]:.5g} {_UNITS.get(key, '')}".strip() if key in values else f"no {key}"
        for key in keys
    ).replace("_", " ")
