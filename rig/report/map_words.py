"""What a map's axes are called, and its caption."""

from ..campaign.exploring import Map
from ..config.points import SET_POINT_UNITS
from .labels import label, with_unit


def side_label(name: str) -> str:
    return with_unit(label(name), SET_POINT_UNITS.get(name, ""))


def caption_of(found: Map) -> str:
    if len(found.sides) < 3:
        return found.news
    name, values = next(iter(found.sides.items()))
    return f"{found.news} It is drawn at {side_label(name)} {values[len(values) // 2]:g}."
