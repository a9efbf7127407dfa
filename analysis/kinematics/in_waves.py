"""The flow at a fixed cylinder, from the elevation that a wave gauge measured."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, as_series, require_positive
from ..result import Caution
from ..signals.crossings import ranges, up_crossings
from ..signals.sinusoid import fit_sinusoid, whole_periods
from ..waves.band import band_of, noise_cut
from ..waves.linear_theory import doppler_wavenumber, profiles
from ..waves.regular_wave import THEORIES, RegularWave, is_steep, stretched
from ..waves.seiche import wave_period
from .uniform import UPRIGHT, Kinematics, normal_part, orbital_terms

_NODES, _CELLS, _PHASES = 20, 60, 256


class _LinearSea:
    """Each frequency as a free linear wave along +x, carried from the gauge to the cylinder."""

    def __init__(
        self, elevation: ArrayLike, rate: float, depth: float, current: float, gauge: float
    ) -> None:
        require_positive(rate=rate, depth=depth)
        series = as_series(elevation, "the elevation")
        self.period, self.depth = wave_period(series, rate), depth
        self.level = series - whole_periods(series, self.period * rate).mean()
        if np.abs(self.level).max() > depth:
            raise AnalysisError("the waves are higher than the water is deep; check the units")
        self._band = band_of(
            self.level, rate, self.period, noise_cut(self.level, rate, self.period)
        )
        k = doppler_wavenumber(self._band.omega, depth, current)
        self._k = np.where(np.isnan(k), 1.0, k)  # waves that a current blocks never arrive
        self._sigma = self._band.omega - self._k * current
        self._travel = np.exp(1j * self._k * gauge) * ~np.isnan(k)
        self.wavelength = (
            2 * np.pi / float(doppler_wavenumber(2 * np.pi / self.period, depth, current))
        )
        if np.isnan(self.wavelength):
            raise AnalysisError("waves of this period cannot travel against that current")
        # The energy of waves half as long as the peak's travels at about a third of its celerity.
        self.margin = round(3 * abs(gauge) / self.wavelength * self.period * rate)
        if 2 * self.margin > series.size - self.period * rate:
            raise AnalysisError("the record is too short for a gauge so far from the cylinder")

    def elevation(self) -> Array:
        return self._band.series(self._travel)

    def at(self, z: float, x: float = 0.0, *, upward: bool = False, rate: bool = False) -> Array:
        """The horizontal or `upward` velocity, or with `rate` its rate of change."""
        profile = profiles(self._k, self.depth, z)[upward] * 1j ** (upward + rate)
        return self._band.series(
            profile * self._sigma ** (1 + rate) * self._travel * np.exp(-1j * self._k * x)
        )

    def warnings(self) -> tuple[Caution, ...]:
        if not is_steep(2 * np.sqrt(2) * float(self.level.std()), self.period, self.depth):
            return ()
        message = (
            "The waves are too steep for linear theory. If they are regular, use the theory stream."
        )
        return (Caution("steep_wave", message),)


def pile_in_waves(
    elevation: ArrayLike,
    rate: float,
    *,
    depth: float,
    draft: float | None = None,
    current: float = 0.0,
    theory: str = "airy",
    top: float | None = None,
    gauge: float = 0.0,
    axis: Array = UPRIGHT,
) -> Kinematics:
    """A fixed pile, from the `elevation` (m, any datum) at `gauge` m along +x from it.

    It is loaded from `draft` m below still water, by default the bed at `depth` m, up to the
    surface; for `airy`, up to still water. A sleeve ends at `top` m below still water. A `current`
    in m/s adds to the velocity and shifts the dispersion relation. A pile along a leaning `axis`
    feels the normal part of the flow, and the terms are those of its force along x.
    """
    require_positive(depth=depth, draft=draft)
    draft = depth if draft is None else draft
    if theory not in THEORIES:
        raise AnalysisError(f"unknown theory {theory!r}; choose from {', '.join(THEORIES)}")
    if draft > depth:
        raise AnalysisError(f"the draft, {draft:g} m, exceeds the depth, {depth:g} m")
    if top is not None and not 0 <= top < draft:
        raise AnalysisError("the top of the sleeve must lie between still water and its draft")
    sea = _LinearSea(elevation, rate, depth, current, gauge)
    if theory in ("stokes5", "stream"):
        return _in_steep_waves(sea, rate, theory, (draft, top), current, gauge, axis)
    leaning, slant = axis[2] < 1, axis[0] / axis[2]

    def normal(z: float, rate: bool, extra: float = 0.0) -> tuple[Array, Array]:
        upward = sea.at(z, slant * z, upward=True, rate=rate) if leaning else 0.0
        return normal_part(sea.at(z, slant * z, rate=rate) + extra, upward, axis)

    def in_current(extra: float) -> tuple[Array, Array]:
        drag, slope = np.zeros((2, sea.level.size))
        for z, share in _strips(sea, theory, draft, top):
            along_x, size = normal(z, False, current + extra)
            drag += share / axis[2] * along_x * size
            slope += (
                share / axis[2] * ((1 - axis[0] ** 2) * size + along_x**2 / np.maximum(size, 1e-30))
            )
        return drag, slope

    inertia = np.zeros(sea.level.size)
    for z, share in _strips(sea, theory, draft, top):
        inertia += share / axis[2] * normal(z, True)[0]
    reference = 0.0 if top is None else -(top + draft) / 2
    return Kinematics(
        rate,
        sea.period,
        in_current(0.0)[0],
        inertia,
        np.sqrt(1 - axis[0] ** 2) * (sea.at(reference, slant * reference) + current),
        wavelength=sea.wavelength,
        theory=theory,
        margin=sea.margin,
        in_current=in_current,
        warnings=sea.warnings(),
    )


def horizontal_in_waves(
    elevation: ArrayLike,
    rate: float,
    *,
    depth: float,
    submergence: float,
    length: float,
    current: float = 0.0,
    gauge: float = 0.0,
) -> tuple[Kinematics, Kinematics]:
    """A cylinder along the crests, its axis `submergence` m below still water, by linear theory.

    Returns the terms of its horizontal and its upward force.
    """
    require_positive(submergence=submergence, length=length)
    if submergence >= depth:
        raise AnalysisError("the cylinder's axis must lie above the bed")
    sea = _LinearSea(elevation, rate, depth, current, gauge)
    u, w, du, dw = (
        sea.at(-submergence, upward=up, rate=r) for r in (False, True) for up in (False, True)
    )
    x, z = orbital_terms((u + current, w), (du, dw), rate, sea.period, length)
    shared = {"wavelength": sea.wavelength, "theory": "airy", "margin": sea.margin}
    return replace(x, warnings=sea.warnings(), **shared), replace(z, **shared)


def _strips(
    sea: _LinearSea, theory: str, draft: float, top: float | None
) -> Iterator[tuple[float, Array | float]]:
    """Heights in the still water column, each with the m of pile that it stands for."""
    depth, surface = sea.depth, sea.elevation() if theory == "wheeler" else None
    stretch = 1.0 if surface is None else 1 + surface / depth
    if surface is None or (draft == depth and top is None):
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        half = (draft - (top or 0)) / 2
        for node, weight in zip(nodes, weights, strict=True):
            yield half * (node + 1) - draft, half * weight * stretch
        return
    low = stretched(-draft, surface, depth)
    high = np.zeros(surface.size) if top is None else np.minimum(stretched(-top, surface, depth), 0)
    edges = high.max() + (low.min() - high.max()) * np.linspace(0, 1, _CELLS + 1) ** 1.5
    for upper, lower in pairwise(edges):
        yield (
            (upper + lower) / 2,
            np.maximum(np.minimum(high, upper) - np.maximum(low, lower), 0) * stretch,
        )


def _in_steep_waves(
    sea: _LinearSea,
    rate: float,
    theory: str,
    span: tuple[float, float | None],
    current: float,
    gauge: float,
    axis: Array,
) -> Kinematics:
    """The theory's wave with the record's mean height, period and phase."""
    from scipy.interpolate import CubicSpline

    heights = ranges(sea.level, up_crossings(sea.level, 0.3 * float(sea.level.std())))
    if heights.size > 1 and heights.std() > 0.15 * heights.mean():
        raise AnalysisError(f"the theory {theory} is for regular waves; for these use wheeler")
    period = 1 / fit_sinusoid(sea.level, rate, 1 / sea.period).frequency.value
    turn = 2 * np.pi * np.arange(sea.level.size) / (period * rate)
    orders = np.arange(min(14, int(period * rate / 2 - 0.5)) + 1)
    columns = np.exp(1j * np.outer(turn, orders))
    weights = np.linalg.lstsq(np.hstack([columns.real, columns.imag[:, 1:]]), sea.level)[0]
    harmonics = weights[: orders.size] - 1j * np.append(0, weights[orders.size :])
    grid = np.linspace(0, 2 * np.pi, _PHASES + 1)
    height = float(
        np.ptp(np.real(np.exp(1j * np.outer(np.linspace(0, 2 * np.pi, 2000), orders)) @ harmonics))
    )
    wave = RegularWave(height, period, sea.depth, theory, current)
    phase = turn + np.angle(harmonics[1]) + wave.k * gauge

    (draft, top), slant = span, axis[0] / axis[2]
    surface = wave.elevation(grid)
    for _ in range(8 if slant else 0):  # where the leaning pile meets the surface
        surface = wave.elevation(grid - wave.k * slant * surface)
    half = np.maximum(np.minimum(surface, np.inf if top is None else -top) + draft, 0)[:, None] / 2
    nodes, shares = np.polynomial.legendre.leggauss(_NODES)
    z, shares = half * (nodes + 1) - draft, half * shares / axis[2]
    u, w, du, dw = wave.flow(grid[:, None] - wave.k * slant * z, z)

    def sampled(cycle: Array) -> Array:
        return CubicSpline(grid, np.append(cycle[:-1], cycle[0]), bc_type="periodic")(phase)

    def in_current(extra: float) -> tuple[Array, Array]:
        along_x, size = normal_part(u + extra, w, axis)
        slope = (1 - axis[0] ** 2) * size + along_x**2 / np.maximum(size, 1e-30)
        return sampled((shares * along_x * size).sum(axis=1)), sampled((shares * slope).sum(axis=1))

    reference = np.minimum(0.0 if top is None else -(top + draft) / 2, wave.elevation(grid))
    return Kinematics(
        rate,
        period,
        in_current(0.0)[0],
        sampled((shares * normal_part(du, dw, axis)[0]).sum(axis=1)),
        np.sqrt(1 - axis[0] ** 2) * sampled(wave.flow(grid, reference)[0]),
        wavelength=wave.wavelength,
        theory=theory,
        in_current=in_current,
    )
