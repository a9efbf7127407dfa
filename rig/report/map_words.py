"""What a map's axes are called, and its caption."""

from ..campaign.exploring import Map
from .labels import label, with_unit

_UNITS = {"speed": "m/s", "amplitude": "m", "height": "m", "period": "s"}


def side_label(name: str) -> str:
    return with_unit(label(name), _UNITS.get(name, ""))


def caption_of(found: Map) -> str:
    if len(found.sides) < 3:
        return found.news
    name, values = next(iter(found.sides.items()))
    return f"{found.news} It is drawn at {side_label(name)} {values[len(values) // 2]:g}."
