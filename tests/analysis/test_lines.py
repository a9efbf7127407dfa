"""Which line is the wake's, among those that a rig adds."""

import re

import numpy as np
import pytest
from rough.records import coloured, resonant, ringing, tone
from rough.shedding import wake

from cylrig.analysis import Quantity, find_shedding, steady_coefficients
from cylrig.analysis.shedding.published import norberg_strouhal

RATE, SIZE, WAKE = 400.0, 16_000, 17.0  # U/D is 100 Hz
FLOW = {"speed": 10, "diameter": 0.1}


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def lift(rng, frequency=WAKE):
    return wake(rng, SIZE, frequency / RATE, 0.01, "steady") + 0.1 * coloured(rng, SIZE, 10)


def names(shedding):
    return {round(line.frequency): line.name for line in shedding.lines}


def coefficients(signal, found, **more):
    sizes = {"diameter": 0.1, "length": 1, "density": 0.2}  # so that CL is the force
    return steady_coefficients(found, speed=Quantity(10), lift=signal, **sizes | more)


@pytest.mark.parametrize(("fan", "strength"), [(11, 8), (16, 1), (19, 2), (23, 20)])
@pytest.mark.parametrize("drift", [0, 0.001])
def test_a_fan_is_not_the_wake_though_its_speed_drifts(rng, fan, strength, drift):
    turns = np.cumsum(fan * (1 + drift * np.sin(np.arange(SIZE) / 2000))) / RATE
    signal = lift(rng) + strength * np.sqrt(2) * np.sin(2 * np.pi * turns)
    found = find_shedding(signal, RATE, **FLOW)
    assert (names(found), found.warnings) == ({17: "wake", fan: "tone"}, ())
    result = coefficients(signal, found)
    assert result["shedding_frequency"].value == pytest.approx(WAKE, rel=0.005)
    assert result["cl_rms"].value == pytest.approx(1, rel=0.03)


def test_every_kind_of_line_is_named_and_kept_out_of_cl(rng):
    own = wake(rng, SIZE, WAKE / RATE, 0.004, "steady")
    signal = own + 0.4 * (own**3 - 1.5 * own) + 0.5 * rng.normal(size=SIZE)
    signal += 2 * tone(rng, SIZE, 60.03 / RATE) + tone(rng, SIZE, 9 / RATE)
    signal += 3 * ringing(rng, SIZE, 80 / RATE, 0.005) + ringing(rng, SIZE, 27 / RATE, 0.003)
    found = find_shedding(signal, RATE, **FLOW, natural_frequency=27, modes=[80])
    expected = {9: "tone", 17: "wake", 27: "structure", 51: "harmonic", 60: "mains"}
    assert names(found) == expected | {80: "structure"}
    result = coefficients(signal, found)
    assert result["cl_rms"].value == pytest.approx(1, rel=0.03)
    assert result["cl_rms_broadband"].value == pytest.approx(signal.std())


def test_the_noise_floor_is_not_counted_as_lift(rng):
    signal = lift(rng) + 2 * rng.normal(size=SIZE)  # a third of the wake's variance in its band
    result = coefficients(signal, find_shedding(signal, RATE, **FLOW))
    assert result["cl_rms"].value == pytest.approx(1, rel=0.04)


def test_a_laminar_wake_with_its_harmonics_is_found(rng):
    phase = 2 * np.pi * WAKE * np.arange(SIZE) / RATE
    found = find_shedding(np.sin(phase) + 0.2 * np.sin(2 * phase), RATE, **FLOW)
    assert (names(found), found.warnings) == ({17: "wake", 34: "harmonic"}, ())


def test_two_lines_that_wander_give_no_delta_until_a_background_settles_it(rng):
    facility = [3 * wake(rng, SIZE, 12 / RATE, 0.01, "random") for _ in range(2)]
    signal = 1.5 * lift(rng) + facility[0]
    alone = coefficients(signal, find_shedding(signal, RATE, **FLOW))
    assert ("delta" in alone, alone.codes) == (False, {"ambiguous_peak"})
    found = find_shedding(signal, RATE, **FLOW, background=(facility[1][::2], RATE / 2))
    assert (names(found), found.warnings) == ({12: "background", 17: "wake"}, ())


def test_a_wake_above_the_resonance_shows_once_that_is_divided_out(rng):
    force = wake(rng, SIZE, 19 / RATE, 0.08, "random") + 1.5 * coloured(rng, SIZE, 15)
    found = find_shedding(resonant(force, 10.5 / RATE, 0.02), RATE, **FLOW, natural_frequency=10.5)
    assert found.frequency.value == pytest.approx(19, rel=0.03)


def test_a_tone_on_the_wake_is_not_passed_in_silence(rng):
    signal = lift(rng) + 4 * tone(rng, SIZE, 17.1 / RATE) + tone(rng, SIZE, 34.2 / RATE)
    assert [w.code for w in find_shedding(signal, RATE, **FLOW).warnings] == ["tone_on_wake"]


@pytest.mark.parametrize("strouhal", [0.19, 0.2, 0.21])
def test_twice_the_frequency_is_named_for_any_s(rng, strouhal):
    found = find_shedding(lift(rng, 2 * WAKE), RATE, **FLOW, strouhal=strouhal)
    assert (found.frequency, found.warnings[0].code) == (None, "twice_frequency")
    assert float(re.search(r"then be (\S+) Hz", found.warnings[0].message)[1]) == pytest.approx(
        17, rel=0.01
    )


def test_a_supercritical_wake_is_found_when_its_s_is_given(rng):
    found = find_shedding(lift(rng, 44), RATE, **FLOW, strouhal=0.45)
    assert found.frequency.value == pytest.approx(44, rel=0.005)


@pytest.mark.parametrize(
    ("strouhal", "reynolds", "code"),
    [(0.21, 100, "reynolds_range"), (0.19, 4e5, "reynolds_range"), (0.12, 1e4, "unusual_strouhal")],
)
def test_the_checks_on_re_and_st_hold_for_any_s(rng, strouhal, reynolds, code):
    found = find_shedding(signal := lift(rng), RATE, **FLOW)
    assert coefficients(signal, found, strouhal=strouhal, viscosity=1 / reynolds).codes == {code}


# Williamson's laminar values, and the curve of Fey, König and Eckelmann (1998).
@pytest.mark.parametrize(
    ("reynolds", "strouhal"), [(100, 0.1644), (150, 0.1834), (3000, 0.2101), (5e4, 0.1874)]
)
def test_norbergs_curve_agrees_with_others(reynolds, strouhal):
    assert norberg_strouhal(reynolds) == pytest.approx(strouhal, rel=0.013)


def test_a_fan_is_not_taken_for_a_wake_that_has_locked_in(rng):
    signal = 3 * ringing(rng, SIZE, 19 / RATE, 0.01) + tone(rng, SIZE, 11 / RATE)
    found = find_shedding(signal, RATE, **FLOW, natural_frequency=19)
    assert (found.frequency, found.warnings[0].code) == (None, "lock_in")
