import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cylrig.analysis import Quantity, fit_morison, measured_flow, moving_cylinder, pile_in_waves

RATE = 100.0
TIME = np.arange(3000) / RATE


def thesis_case(delta):
    """Table 5-2: Cd 0.6, Cm 1.5, ρ 1.94, D 1, u = 5 cos t."""
    u, rate_of_u = 5 * np.cos(TIME), -5 * np.sin(TIME)
    force = 0.97 * delta * 0.6 * u * np.abs(u) + 1.94 * np.pi / 4 * delta**2 * 1.5 * rate_of_u
    return force, measured_flow(u, RATE, length=1)


def marquardt(true_delta, **options):
    fit = fit_morison(
        *thesis_case(true_delta), diameter=1, density=1.94, method="marquardt", **options
    )
    return fit.result


@pytest.mark.parametrize(
    ("start", "delta"),
    [
        ((0.7, 1.2, 1.1), 1.0),
        ((0.9, 1.0, 0.9), 1.0),
        ((0.8, 1.2, 1.2), 1.0),
        ((0.8, 1.2, 0.8), 1.0),
        ((0.9, 1.2, 1.1), 1.2),
        ((0.9, 1.2, 1.4), 1.6),
    ],
)
def test_the_six_cases_of_the_thesis(start, delta):
    free = marquardt(delta, start=start)
    assert free["cd_delta"].value == pytest.approx(0.6 * delta, abs=1e-6)
    assert free["cm_delta2"].value == pytest.approx(1.5 * delta**2, abs=1e-6)
    assert "delta_not_identifiable" in free.codes
    assert not {"cd", "cm", "delta"} & set(free.quantities)
    fixed = marquardt(delta, start=start, delta=Quantity(delta))
    assert (fixed["cd"].value, fixed["cm"].value) == pytest.approx((0.6, 1.5), abs=1e-6)


@given(st.tuples(st.floats(-5, 20), st.floats(-5, 20), st.floats(-1, 10)))
def test_the_answer_does_not_depend_on_the_starting_guess(start):
    result = marquardt(1.3, start=start, delta=Quantity(1.3))
    assert (result["cd"].value, result["cm"].value) == pytest.approx((0.6, 1.5), abs=1e-6)


def test_the_uncertainty_of_delta_reaches_cd_and_cm():
    result = marquardt(1.25, delta=Quantity(1.25, 0.05))
    assert (result["cd"].u95, result["cm"].u95) == pytest.approx((0.6 * 0.04, 1.5 * 0.08), rel=1e-3)


@pytest.mark.parametrize("current", [0.0, 0.15])
def test_a_moving_cylinder_with_its_own_mass_and_a_coarse_noisy_encoder(current):
    omega, amplitude = 2 * np.pi / 1.7, 0.1
    x = amplitude * np.sin(omega * TIME)
    relative, acceleration = current - amplitude * omega * np.cos(omega * TIME), -(omega**2) * x
    force = 500 * 0.06 * 0.6 * 1.4 * relative * np.abs(relative)
    force -= (1000 * np.pi / 4 * 0.06**2 * 0.6 * 0.8 + 2.0) * acceleration
    encoder = np.round(x + np.random.default_rng(0).normal(0, 2e-4, x.size), 4)
    flow = moving_cylinder(encoder, RATE, length=0.6, current=current)
    result = fit_morison(force + 3, flow, diameter=0.06, density=1000, mass=2.0).result
    expected = {"cd": 1.4, "ca": 0.8, "cm": 1.8, "kc": 2 * np.pi * amplitude / 0.06}
    assert {name: result[name].value for name in expected} == pytest.approx(expected, rel=3e-3)


def test_a_pile_matches_the_closed_form_of_airy_waves():
    k, depth, amplitude, diameter = 1.2, 1.0, 0.08, 0.05
    omega = np.sqrt(9.80665 * k * np.tanh(k * depth))
    phase, kh = omega * TIME + 0.4, k * depth
    squared = (amplitude * omega / np.sinh(kh)) ** 2 * (np.sinh(2 * kh) + 2 * kh) / (4 * k)
    force = 500 * diameter * 1.1 * squared * np.cos(phase) * np.abs(np.cos(phase))
    force -= 1000 * np.pi / 4 * diameter**2 * 1.7 * amplitude * omega**2 / k * np.sin(phase)
    flow = pile_in_waves(depth + amplitude * np.cos(phase), RATE, depth=depth)
    result = fit_morison(force, flow, diameter=diameter, density=1000).result
    assert (result["cd"].value, result["cm"].value) == pytest.approx((1.1, 1.7), rel=1e-3)


def test_a_force_of_the_wrong_sign_is_pointed_out():
    force, flow = thesis_case(1)
    assert "wrong_sign" in fit_morison(-force, flow, diameter=1, density=1.94).result.codes
