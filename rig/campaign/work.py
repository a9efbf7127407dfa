"""Reduce one item. This is what a worker process does."""

import json
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from ..calibrations import read_calibration
from ..cli.typed import picture_from
from ..failures import BAD_INPUT
from ..pictures import Picture, picture_of
from ..provenance import digest
from ..reduce import Choices, reduction_of
from ..runfile import Run, open_run
from .items import Item, Settings


def outcome_of(item: Item) -> dict[str, Any]:
    """The `result` as JSON holds it, or an `error`; and the `sha256`, if it may be remembered."""
    try:
        if item.row:
            result = picture_for(item).result
        else:
            run = open_run(item.path)
            result = reduction_of(run, choices_for(run, item.settings)).result
        found: dict[str, Any] = {"result": json.loads(json.dumps(result.to_dict()))}
    except BAD_INPUT as error:
        found = {"error": f"{item.place}: {error}" if item.place else str(error)}
    except Exception as error:  # one file must not stop the rest, whatever it does
        return {"error": f"{item.path}: a fault in cylrig itself: {error!r}"}
    with suppress(OSError):
        found["sha256"] = digest(item.path)
    return found


def picture_for(item: Item) -> Picture:
    if item.row:
        return _of_a_row(item)
    run = open_run(item.path)
    return picture_of(run, reduction_of(run, choices_for(run, item.settings)))


def choices_for(run: Run, settings: Settings) -> Choices:
    shared = {f.name: getattr(settings, f.name) for f in fields(Choices) if f.name != "window"}
    shared["calibration"] = settings.calibration and read_calibration(settings.calibration)
    if settings.start is None and settings.end is None:
        return Choices(**shared)
    start, end = run.phase("record") or (0.0, run.samples / run.rate)
    window = (
        start if settings.start is None else settings.start,
        end if settings.end is None else settings.end,
    )
    return Choices(window, **shared)


def _of_a_row(item: Item) -> Picture:
    cells, settings = dict(item.row), item.settings
    specimen, notes = cells.pop("specimen", ""), cells.pop("notes", "")
    shared = _given_to_all(settings, "force" in cells, cells)
    picture = picture_from(
        item.path,
        shared | cells,
        () if "strouhal" in cells else settings.reference,
        settings.delta_source if "delta" in shared else None,
    )
    result = picture.result.extended(specimen=specimen, **({"notes": [notes]} if notes else {}))
    return replace(picture, result=result)


def _given_to_all(settings: Settings, oscillating: bool, cells: dict[str, str]) -> dict[str, str]:
    """The command line's settings as cells, which a row's own outrank."""
    given: dict[str, Any] = {"from": settings.start, "to": settings.end}
    if not oscillating:
        given["blockage"] = settings.blockage
    else:
        given |= {"method": settings.method, **{f"fit-{name}": "yes" for name in settings.also}}
        given["theory"] = settings.theory if "elevation" in cells else None
    if oscillating and not cells.keys() & {"delta", "assume-cd", "assume-cm", "tape-diameter"}:
        for name, value in settings.assumed:
            given |= {f"assume-{name}": value.value, "assume-u95": value.u95}
        if settings.delta:
            given |= {"delta": settings.delta.value, "delta-u95": settings.delta.u95}
    return {name: str(value) for name, value in given.items() if value is not None}
