"""The transverse force in oscillating flow, and how far along the span it keeps in step."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .checks import AnalysisError, Array, as_series, require_positive
from .kinematics import Kinematics, whole_periods
from .result import Caution, Quantity, Result
from .sinusoid import is_flat, strongest_frequency
from .uncertainty import product, rms_of


def oscillating_lift(
    lift: ArrayLike,
    in_line: ArrayLike,
    flow: Kinematics,
    *,
    diameter: float,
    density: float,
    regular: bool = True,
) -> Result:
    """Coefficients on ½ρ·D·∫Um² dz and the bare diameter; forces are in N, about their means.

    In irregular flow Um is the significant amplitude. Each harmonic holds all within half the
    flow's frequency of it, as the lift does not repeat from cycle to cycle.
    """
    require_positive(diameter=diameter, density=density)
    cycle, series = flow.period * flow.rate, as_series(lift, "the lift")
    if is_flat(series):
        return Result()
    swing = series - series.mean()
    along = as_series(in_line, "the force")
    along = along - along.mean()
    squared = np.abs(flow.drag).max() if regular else 4 * np.abs(flow.drag).mean()
    scale = density / 2 * diameter * float(squared)
    found = {
        "cl_max": Quantity(float(np.abs(swing).max()) / scale),
        "cl_rms": product(1 / scale, (rms_of(swing), 1)),
        "lift_frequency_ratio": Quantity(strongest_frequency(swing, flow.rate) * flow.period),
        "resultant_max": Quantity(float(np.hypot(swing, along).max()), None, "N"),
        "resultant_ratio": Quantity(float(np.hypot(swing, along).max() / np.abs(along).max())),
    }
    if regular:
        whole = whole_periods(swing, cycle)
        power = np.abs(2 * np.fft.rfft(whole) / whole.size) ** 2
        order = np.round(np.arange(power.size) * cycle / whole.size)
        for n in range(1, min(6, int(cycle / 2))):
            found[f"cl_harmonic_{n}"] = Quantity(float(np.sqrt(power[order == n].sum())) / scale)
    return Result(found)


def spanwise_correlation(lifts: Sequence[ArrayLike], positions: Sequence[float]) -> Result:
    """The length λ in m for which exp(−s/λ) best fits the correlation of sleeves s apart."""
    from scipy.special import stdtrit

    if len(lifts) != len(positions) or len(set(positions)) < max(2, len(positions)):
        raise AnalysisError("it takes two or more sleeves, each with a position of its own")
    records = np.array([as_series(series, "a sleeve's lift") for series in lifts])
    if not np.ptp(records, axis=1).all():
        raise AnalysisError("a sleeve's lift does not vary")
    pairs = np.triu_indices(len(positions), 1)
    apart = np.abs(np.subtract.outer(positions, positions))[pairs]
    lengths = np.geomspace(apart.min() / 10, apart.max() * 100, 3000)

    def correlations(samples: Array) -> Array:
        return np.asarray(np.corrcoef(samples))[pairs]

    def fitted(samples: Array) -> float:
        misfit = np.exp(-apart / lengths[:, None]) - correlations(samples)
        return float(lengths[np.argmin(np.sum(misfit**2, axis=1))])

    length, blocks = fitted(records), np.array_split(np.arange(records.shape[1]), 8)
    details = {"correlation": {"distance": apart.tolist(), "value": correlations(records).tolist()}}
    if not apart.min() / 4 < length < 20 * apart.max():
        how = "nearer together" if length < apart.min() else "further apart"
        message = f"These sleeves cannot show the correlation length; put them {how}."
        return Result({}, (Caution("ill_conditioned", message),), details)
    without = np.array([fitted(np.delete(records, block, axis=1)) for block in blocks])
    spread = float(stdtrit(7, 0.975) * np.sqrt(7) * without.std())
    return Result({"correlation_length": Quantity(length, spread, "m")}, (), details)
