"""Fit Morison's equation to a measured force."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .checks import AnalysisError, Array, as_series, require_positive
from .cycles import Cycles, fit_cycles
from .kinematics import Kinematics, whole_periods
from .marquardt import DEFAULT_START, Start, marquardt
from .result import Caution, Quantity, Result
from .steady_part import without_transients
from .uncertainty import covariance95, product

METHODS = ("least-squares", "marquardt")
_DEAN_RANGE = (0.25, 4.0)
_DIFFRACTION = 0.2  # D/L
_POOR_FIT = 0.5  # r²
_EXACT = 1e-4  # a residual this small a share of the force holds no transient


@dataclass(frozen=True)
class MorisonFit:
    """The result, and the fitted force in N over the `window` of samples that was used.

    `cycles` holds Cd and Cm for each cycle, timed from the start of the window.
    """

    result: Result
    fitted: Array
    window: slice
    cycles: Cycles


def fit_morison(
    force: ArrayLike,
    flow: Kinematics,
    *,
    diameter: float,
    density: float,
    mass: float = 0.0,
    viscosity: float | None = None,
    method: str = "least-squares",
    delta: Quantity | None = None,
    start: Start = DEFAULT_START,
    trim_transients: bool = False,
) -> MorisonFit:
    """Cd and Cm from the in-line `force` (N, along +x) in the `flow`. All in SI.

    `mass` is the structure's own moving mass, which a balance on a carriage also feels. A constant
    is fitted too, so the force need not be tared. Coefficients are on the bare diameter unless
    `delta` gives δ. Without it, `marquardt` gives only Cd·δ and Cm·δ², as nothing fixes δ.
    `trim_transients` leaves out cycles at either end that fit far worse than the rest.
    """
    require_positive(diameter=diameter, density=density, viscosity=viscosity)
    _check_options(method, mass, delta)
    measured = as_series(force, "the force")
    if measured.size != flow.drag.size:
        raise AnalysisError(f"the force has {measured.size} samples and the flow {flow.drag.size}")
    if np.ptp(measured) == 0:
        raise AnalysisError("the force does not vary")
    own = 0 * measured if flow.body_acceleration is None else -mass * flow.body_acceleration
    basis = density * np.column_stack(
        [diameter / 2 * flow.drag, np.pi / 4 * diameter**2 * flow.inertia]
    )
    cycle = flow.period * flow.rate
    window = slice(flow.margin, measured.size - flow.margin)
    linear = _LinearFit(basis[window], (measured - own)[window], cycle)
    if trim_transients and linear.residual.std() > _EXACT * measured.std():
        tame = without_transients(linear.residual, cycle)
        window = slice(window.start + tame.start, window.start + tame.stop)
        linear = _LinearFit(basis[window], (measured - own)[window], cycle)

    moving = flow.body_acceleration is not None
    found = _coefficients(linear, moving, method, delta, start)
    found |= _flow_numbers(flow.part(window), diameter, viscosity)
    rms = np.sqrt(np.mean(basis[window] ** 2, axis=0))
    found["dean_ratio"] = Quantity(float(rms[0] / rms[1]))
    found["r2"] = Quantity(float(1 - linear.residual.var() / (measured - own)[window].var()))
    details = {"method": method} | ({"theory": flow.theory} if flow.theory else {})
    if delta is not None:
        details["delta_source"] = "given"
    result = Result(found, _doubts(found, flow, diameter), details)
    swing = basis[window] @ linear.products + linear.residual
    cycles = fit_cycles(basis[window], swing, flow.velocity[window], flow.rate)
    scale = delta.value ** np.array([1, 2]) if delta else 1.0
    cycles = replace(cycles, products=cycles.products / scale + [0, moving])
    return MorisonFit(result, measured[window] - linear.residual, window, cycles)


def _check_options(method: str, mass: float, delta: Quantity | None) -> None:
    if method not in METHODS:
        raise AnalysisError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if not 0 <= mass < np.inf:
        raise AnalysisError(f"mass must be zero or more, not {mass:g}")
    if delta is not None:
        require_positive(delta=delta.value, uncertainty_of_delta=delta.u95 or None)


class _LinearFit:
    """Least squares for the two products, Cd·δ and Cm·δ² (or Ca·δ²), beside a constant."""

    def __init__(self, basis: Array, force: Array, cycle: float) -> None:
        centred = basis - basis.mean(axis=0)
        self.normal = centred.T @ centred
        if self.normal[0, 1] ** 2 >= (1 - 1e-8) * self.normal[0, 0] * self.normal[1, 1]:
            raise AnalysisError("drag and inertia vary alike here, so they cannot be separated")
        influence = np.linalg.solve(self.normal, centred.T).T
        self.products = influence.T @ (force - force.mean())
        self.residual = force - force.mean() - centred @ self.products
        # Slower than twice a cycle, or the model's own periodic misfit would count as noise.
        terms = int(np.clip(2 * force.size / cycle, 2, 16))
        self.u95 = np.sqrt(np.diag(covariance95(influence * self.residual[:, None], terms)))


def _coefficients(
    linear: _LinearFit, moving: bool, method: str, delta: Quantity | None, start: Start
) -> dict[str, Quantity]:
    drag, inertia = (Quantity(float(linear.products[i]), float(linear.u95[i])) for i in (0, 1))
    products = {"cd_delta": drag, "ca_delta2" if moving else "cm_delta2": inertia}
    if delta is None and method == "marquardt":
        return products
    scale = delta or Quantity(1.0)
    cd, fitted = product(1, (drag, 1), (scale, -1)), product(1, (inertia, 1), (scale, -2))
    if delta is not None and method == "marquardt":
        values = marquardt(linear.normal, linear.products, delta.value, start).tolist()
        cd, fitted = Quantity(values[0], cd.u95), Quantity(values[1], fitted.u95)
    cm, ca = (fitted.value + 1, fitted.value) if moving else (fitted.value, fitted.value - 1)
    found = {"cd": cd, "cm": Quantity(cm, fitted.u95), "ca": Quantity(ca, fitted.u95)}
    return found | ({"delta": delta} if delta else {}) | products


def _flow_numbers(
    flow: Kinematics, diameter: float, viscosity: float | None
) -> dict[str, Quantity]:
    amplitude = float(np.sqrt(2) * whole_periods(flow.velocity, flow.period * flow.rate).std())
    numbers = {
        "period": Quantity(flow.period, unit="s"),
        "velocity_amplitude": Quantity(amplitude, unit="m/s"),
        "kc": Quantity(amplitude * flow.period / diameter),
    }
    if viscosity is not None:
        numbers["reynolds"] = Quantity(amplitude * diameter / viscosity)
        numbers["beta"] = Quantity(diameter**2 / (viscosity * flow.period))
    return numbers


def _doubts(found: dict[str, Quantity], flow: Kinematics, diameter: float) -> tuple[Caution, ...]:
    doubts = {}
    if "cd" not in found:
        doubts["delta_not_identifiable"] = (
            "One force record fixes only the two products: every δ fits it equally well. "
            "Supply δ, from shedding in steady flow for instance, to get Cd and Cm."
        )
    dean = found["dean_ratio"].value
    if not _DEAN_RANGE[0] <= dean <= _DEAN_RANGE[1]:
        weak, change = ("Cd", "higher") if dean < 1 else ("Cm", "lower")
        doubts["ill_conditioned"] = (
            f"Dean's ratio is {dean:.2g}, so a small error of phase changes {weak} greatly. "
            f"Test at a {change} KC to determine it well."
        )
    if found["r2"].value < _POOR_FIT:
        doubts["poor_fit"] = (
            f"Morison's equation explains only {found['r2'].value:.0%} of the force's variance. "
            "Check the columns and the part analysed."
        )
    drag = found["cd_delta"]
    if drag.value < -(drag.u95 or 0) - 1e-6:
        doubts["wrong_sign"] = (
            "The drag is negative. The force must be the fluid's on the cylinder, along +x; "
            "check its sign, and any delay between it and the motion."
        )
    if flow.wavelength and diameter / flow.wavelength > _DIFFRACTION:
        doubts["diffraction"] = (
            f"D/L is {diameter / flow.wavelength:.2f}. Past {_DIFFRACTION} the pile scatters "
            "the waves, and Morison's equation does not hold."
        )
    return tuple(Caution(code, message) for code, message in doubts.items())
