"""The flow that a cylinder feels, in the form that Morison's equation needs."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .checks import AnalysisError, Array, as_series, require_positive
from .differentiate import differentiate
from .sinusoid import is_flat, strongest_frequency
from .wave_theory import velocity_transfer, wavenumber

_DEPTH_NODES = 24
_EXTENSION_PERIODS = 6
_WAVE_BAND = (4.0, 6.0)  # the transfer fades out between these multiples of the wave frequency


@dataclass(frozen=True)
class Kinematics:
    """Integrals over the wetted length, sample by sample, of the flow relative to the cylinder.

    `drag` is ∫u|u| dz in m³/s² and `inertia` is ∫du/dt dz in m²/s². `velocity` (m/s) sets KC and
    Re; in waves it is that at still-water level. `body_acceleration` (m/s²) is None for a fixed
    cylinder. The `margin` samples at each end are too unsure to fit.
    """

    rate: float
    period: float
    drag: Array
    inertia: Array
    velocity: Array
    body_acceleration: Array | None = None
    wavelength: float | None = None
    theory: str | None = None
    margin: int = 0

    def part(self, window: slice) -> "Kinematics":
        """The same flow over a range of samples."""
        body = self.body_acceleration
        return replace(
            self,
            drag=self.drag[window],
            inertia=self.inertia[window],
            velocity=self.velocity[window],
            body_acceleration=None if body is None else body[window],
            margin=0,
        )


def moving_cylinder(
    position: ArrayLike, rate: float, *, length: float, current: float = 0.0
) -> Kinematics:
    """A cylinder of `length` m at `position` (m), in still fluid or a `current` (m/s) along +x."""
    require_positive(rate=rate, length=length)
    series = as_series(position, "the position")
    period = _period(series, rate, "the position")
    motion = differentiate(series, rate, period)
    relative = current - motion.first
    drag, inertia = length * relative * np.abs(relative), -length * motion.second
    return Kinematics(rate, period, drag, inertia, relative, motion.second, margin=motion.margin)


def measured_flow(
    velocity: ArrayLike, rate: float, *, length: float, current: float = 0.0
) -> Kinematics:
    """A fixed cylinder of `length` m in a uniform flow of `velocity` plus `current`, in m/s."""
    require_positive(rate=rate, length=length)
    series = as_series(velocity, "the velocity")
    period = _period(series, rate, "the velocity")
    flow = differentiate(series, rate, period)
    total = flow.value + current
    drag, inertia = length * total * np.abs(total), length * flow.first
    return Kinematics(rate, period, drag, inertia, total, margin=flow.margin)


def pile_in_waves(
    elevation: ArrayLike,
    rate: float,
    *,
    depth: float,
    draft: float | None = None,
    current: float = 0.0,
) -> Kinematics:
    """A fixed vertical pile in Airy waves, from the `elevation` (m, any datum) beside it.

    The pile reaches `draft` m below still water, by default to the bed at `depth` m, and is
    loaded up to still water. A `current` in m/s adds to the velocity; it does not shift the
    dispersion relation.
    """
    require_positive(rate=rate, depth=depth, draft=draft)
    draft = depth if draft is None else draft
    if draft > depth:
        raise AnalysisError(f"the draft, {draft:g} m, exceeds the depth, {depth:g} m")
    series = as_series(elevation, "the elevation")
    period = _period(series, rate, "the elevation")
    padded, inside = _extended(series - whole_periods(series, period * rate).mean(), period * rate)
    omega = 2 * np.pi * np.fft.rfftfreq(padded.size, 1 / rate)
    # Above the waves' own band a gauge shows noise, which linear theory would amplify.
    fade = np.interp(omega * period / (2 * np.pi), _WAVE_BAND, [0, np.pi / 2])
    kept = np.count_nonzero(fade < np.pi / 2)
    waves = (np.fft.rfft(padded) * np.cos(fade) ** 2)[:kept]
    omega = np.maximum(omega[:kept], 1e-6 / period)

    def series_of(transfer: np.ndarray) -> Array:
        return np.fft.irfft(waves * transfer, padded.size)[inside]

    nodes, weights = np.polynomial.legendre.leggauss(_DEPTH_NODES)
    drag, flux = np.zeros(series.size), np.zeros(kept)
    for z, share in zip((nodes - 1) * draft / 2, weights * draft / 2, strict=True):
        transfer = velocity_transfer(omega, depth, z)
        velocity = series_of(transfer) + current
        drag += share * velocity * np.abs(velocity)
        flux += share * transfer
    return Kinematics(
        rate,
        period,
        drag,
        inertia=series_of(1j * omega * flux),
        velocity=series_of(velocity_transfer(omega, depth, 0)) + current,
        wavelength=float(2 * np.pi / wavenumber(2 * np.pi / period, depth)),
        theory="airy",
    )


def whole_periods(series: Array, period_samples: float) -> Array:
    """As many whole periods as the series holds, so that a part cycle biases no average."""
    return series[: round(max(1, series.size // period_samples) * period_samples)]


def _period(series: Array, rate: float, name: str) -> float:
    if is_flat(series):
        raise AnalysisError(f"{name} does not oscillate, so drag cannot be told from inertia")
    period = 1 / strongest_frequency(series, rate)
    if series.size / rate < 0.95 * period:
        raise AnalysisError(f"the record is too short: {name} does not complete one cycle")
    if period * rate < 6:
        raise AnalysisError(f"{name} has under 6 samples a cycle, or is only noise")
    return period


def _extended(series: Array, period_samples: float) -> tuple[Array, slice]:
    """Continue both ends by repeating their last cycle and fading out, as an FFT needs."""
    period_samples = min(period_samples, series.size - 1)
    steps = np.arange(1, round(_EXTENSION_PERIODS * period_samples))
    fade = np.cos(np.pi / 2 * np.clip(1.5 * steps / steps.size - 0.5, 0, 1)) ** 2

    def after(end: Array) -> Array:
        index, start = np.arange(end.size), end.size - 1 - period_samples
        jump = end[-1] - np.interp(start, index, end)
        repeated = np.interp(start + steps % period_samples, index, end)
        # An irregular cycle does not end where it began; ease each repeat into the last.
        return (repeated + jump * (1 - steps % period_samples / period_samples)) * fade

    padded = np.concatenate([after(series[::-1])[::-1], series, after(series)])
    return padded, slice(steps.size, steps.size + series.size)
