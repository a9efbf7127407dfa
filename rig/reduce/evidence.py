"""Runs and reductions as plain curves, small enough to send to a window and to draw."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...analysis import Result, Spectrum
from ...analysis.signals.spectrum import hann
from ..config.devices import ROLES
from ..runfile import Run
from ..runfile.pitot import speed_from
from ..runfile.run import Array
from .reduction import Reduction

_PAIRS = 1200  # of lowest and highest values: about one for each pixel
_MOST_TRACES, _LIVE_PAIRS = 4, 600
_HIGHEST_STROUHAL = 0.7


@dataclass(frozen=True)
class Trace:
    """A quantity in `unit` against time in seconds."""

    time: Array
    values: Array
    unit: str


@dataclass(frozen=True)
class SpectrumView:
    """A density in `unit`²/Hz with its 95 % band. A frequency times `to_strouhal` is St."""

    frequency: Array
    density: Array
    low: Array
    high: Array
    unit: str
    degrees_of_freedom: float
    to_strouhal: float
    natural_frequency: float | None


@dataclass(frozen=True)
class Spectrogram:
    """log₁₀ of the density, a row an instant, over a `time` in s and from 0 Hz to `highest`."""

    levels: Array
    time: tuple[float, float]
    highest: float


@dataclass(frozen=True)
class Picture:
    """A result with its evidence: a spectrum in steady flow, a force and its fit otherwise.

    `cycles` has Cd and Cm against `cycles_axis`, and `title` names what `force` is.
    """

    result: Result
    spectrum: SpectrumView | None = None
    force: Trace | None = None
    fitted: Trace | None = None
    cycles: dict[str, Trace] = field(default_factory=dict)
    spectrogram: Spectrogram | None = None
    title: str = "In-line force"
    cycles_axis: str = "Time [s]"


def trace(time: Array, values: Array, unit: str, pairs: int = _PAIRS) -> Trace:
    """At most 2·`pairs` points that keep every peak."""
    if values.size <= 2 * pairs:
        return Trace(time, values, unit)
    edges = np.linspace(0, values.size, pairs, endpoint=False).astype(int)
    extremes = np.column_stack(
        [np.minimum.reduceat(values, edges), np.maximum.reduceat(values, edges)]
    )
    falling = values[edges] > values[np.append(edges[1:], values.size) - 1]
    extremes[falling] = extremes[falling, ::-1]
    half = values.size // (2 * pairs)
    return Trace(time[np.column_stack([edges, edges + half]).ravel()], extremes.ravel(), unit)


def traces_of(run: Run) -> dict[str, Trace]:
    """The first few signals in their physical units, and the wind once the pitot has been tared."""
    time, units = run.time, run.units
    # Those with roles come first. The others fill what room is left.
    roles = [name for name in units if name in ROLES]
    names = roles + [name for name in units if name not in ROLES]
    shown = names[: max(len(roles), _MOST_TRACES - ("pitot" in run.readings))]
    traces = {name: trace(time, run.signal(name), units[name], _LIVE_PAIRS) for name in shown}
    if "pitot" in run.readings and time.size:
        at, pressure = run.reading("pitot")
        traces["pitot"] = trace(at[at >= time[0]], pressure[at >= time[0]], "Pa")
    if "pitot" in traces and traces["pitot"].unit == "Pa":
        pitot = traces.pop("pitot")
        speed = speed_from(pitot.values, run.setup) * ("pitot" in run.tares)
        traces["wind"] = Trace(pitot.time, speed, "m/s")
    return traces


def picture_of(reduction: Reduction) -> Picture:
    result, time, measured = reduction.result, reduction.time, reduction.measured
    if time is None or measured is None:
        return Picture(result)
    if reduction.shedding is not None:
        facts = reduction.facts
        assert facts is not None and facts.diameter is not None
        spectrum, scale = reduction.shedding.spectrum, facts.diameter / result["speed"].value
        view = _spectrum_view(spectrum, reduction.unit, scale, facts.natural_frequency)
        return Picture(result, view, spectrogram=_spectrogram(time, measured, view))
    fitted = None if reduction.fitted is None else trace(time, reduction.fitted, reduction.unit)
    title = "In-line force" if reduction.signal == "drag" else reduction.signal
    picture = Picture(result, None, trace(time, measured, reduction.unit), fitted, title=title)
    if (table := reduction.by_phase) is not None:
        axis = "Phase θ, for u = −Um·cos θ [°]"
        return replace(picture, cycles=_coefficients(table[:, 0], table[:, 1:]), cycles_axis=axis)
    if (cycles := reduction.cycles) is not None and "cd" in result:
        return replace(picture, cycles=_coefficients(time[0] + cycles.time, cycles.products))
    return picture


def _coefficients(at: Array, pairs: Array) -> dict[str, Trace]:
    return {"cd": Trace(at, pairs[:, 0], ""), "cm": Trace(at, pairs[:, 1], "")}


def error_contours(result: Result) -> dict[str, Array]:
    """Ellipses of (Cd, Cm) on which the squared misfit is greater by a share of the variance."""
    if (surface := result.details.get("error_surface")) is None:
        return {}
    turn = np.linspace(0, 2 * np.pi, 121)
    shape = np.linalg.solve(
        np.linalg.cholesky(surface["curvature"]).T, [np.cos(turn), np.sin(turn)]
    )
    centre = np.array(surface["centre"])[:, None]
    return {f"r² less by {s:g}": centre + np.sqrt(s) * shape for s in (0.001, 0.005, 0.02)}


def _spectrogram(time: Array, series: Array, view: SpectrumView) -> Spectrogram | None:
    rate = (time.size - 1) / float(time[-1] - time[0])
    length = round(rate / (2 * view.frequency[0])) if view.frequency.size else series.size
    if not 8 <= length <= series.size // 2:
        return None
    starts = np.linspace(0, series.size - length, min(4 * series.size // length, 200)).astype(int)
    pieces = series[starts[:, None] + np.arange(length)]
    power = np.abs(np.fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * hann(length))) ** 2
    bins = min(int(view.frequency[-1] * length / rate) + 1, power.shape[1])
    levels = np.log10(np.maximum(power[:, :bins] * 16 / (3 * rate * length), 1e-30))
    half = length / rate / 2
    return Spectrogram(levels, (time[0] + half, time[-1] - half), (bins - 0.5) * rate / length)


def _spectrum_view(
    spectrum: Spectrum, unit: str, to_strouhal: float, natural_frequency: float | None
) -> SpectrumView:
    """The part of a spectrum that holds the wake and the structure."""
    highest = max(_HIGHEST_STROUHAL / to_strouhal, 1.25 * (natural_frequency or 0))
    shown = (spectrum.frequency > 0) & (spectrum.frequency <= highest)
    low, high = spectrum.band()
    return SpectrumView(
        spectrum.frequency[shown],
        spectrum.density[shown],
        low[shown],
        high[shown],
        unit,
        spectrum.degrees_of_freedom,
        to_strouhal,
        natural_frequency,
    )
