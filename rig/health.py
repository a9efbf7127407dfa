"""Signs in the raw samples that a sensor is not telling the truth."""

import numpy as np

from ..analysis import Caution
from ..drivers.protocols import Channel
from .runfile import Run
from .runfile.run import Array

_NEAR_FULL_SCALE = 0.999
_DRIFT, _CREEP = 0.02, 0.5  # of the signal's rms


def clipped(channel: Channel, raw: Array) -> int:
    """How many samples lie at the end of the input's range."""
    if channel.limit is None:
        return 0
    return int(np.count_nonzero(np.abs(raw) >= _NEAR_FULL_SCALE * channel.limit))


def cautions(run: Run, part: slice) -> list[Caution]:
    """Clipping and dead channels within the part, and drift from one tare to the next."""
    found = []
    for name, channel in run.channels.items():
        raw = run.raw[name][part]
        if count := clipped(channel, raw):
            message = f"{count} samples of {name} are clipped, so its peaks read too low."
            found.append(Caution("clipped", message))
        elif raw.size > 16 and np.ptp(raw) == 0:
            message = f"The channel {name} does not change at all. Check its cable."
            found.append(Caution("dead_channel", message))
    if restless := [e.text for e in run.events if e.kind == "no_tare" and e.text in _deciding(run)]:
        message = (
            f"The {restless[0]} was not at rest for the last tare, so its drift is unknown. "
            "Lengthen timing.rest."
        )
        found.append(Caution("no_tare", message))
    for name, change in drifts(run).items():
        size = float(np.sqrt(np.mean(run.signal(name, part) ** 2)))
        if abs(change) > _DRIFT * size and name in _deciding(run):
            message = (
                f"The zero of {name} moved by {change:.3g} {run.units[name]} between the tares, "
                f"{abs(change) / size:.0%} of the signal. It was removed as if it were even."
            )
            found.append(Caution("drift", message))
    return found + _creeping(run, part)


def _creeping(run: Run, part: slice) -> list[Caution]:
    """A mean that should stay put, and moves. Unlike the tares, it shows while a run lasts."""
    name, period = ("drag", run.setup.point.period) if run.setup.point.period else ("lift", 0.1)
    cycle = round(period * run.rate)
    third = (part.stop - part.start) // (3 * cycle) * cycle
    if name not in run.units or third < 2 * cycle or run.setup.point.spectrum:
        return []
    series = run.signal(name, part)
    change = float(series[-third:].mean() - series[:third].mean())
    if abs(change) <= _CREEP * series.std():
        return []
    message = f"The mean of {name} moves by {change:.3g} {run.units[name]} during the record."
    return [Caution("drift", message)]


def drifts(run: Run) -> dict[str, float]:
    """The change in each quantity's zero from the first tare to the last, in its own unit."""
    changes = {name: t[-1, 1] - t[0, 1] for name, t in run.tares.items() if len(t) > 1}
    return {
        name: float(sum(weight * changes[channel] for channel, weight in sources.items()))
        for name in run.units
        if set(sources := run.sources(name)) <= set(changes)
    }


def _deciding(run: Run) -> tuple[str, ...]:
    """The quantities whose zero enters a result; an oscillation is fitted with a free constant."""
    return () if run.setup.point.period else ("drag", "pitot")
