"""Finding steady tones and taking them out, in records short and long."""

import numpy as np
import pytest

from cylrig.analysis import Quantity, find_shedding, steady_coefficients
from cylrig.analysis.signals.fast_length import fast_length
from cylrig.analysis.signals.tones import find_tones, without_tone

RATE = 1000.0


def sine(size, frequency, rms=1.0):
    return rms * np.sqrt(2) * np.sin(2 * np.pi * frequency * np.arange(size) / RATE + frequency)


@pytest.mark.parametrize("size", [700, 1025, 5003, 200_003])
def test_a_tone_that_swells_and_is_a_little_off_is_taken_out_to_both_ends(size):
    hum = sine(size, 50.3 + 0.02 * RATE / size) * np.linspace(0.95, 1.05, size)
    kept = sine(size, 171.0, 0.1)
    assert np.abs(without_tone(hum + kept, RATE, 50.3) - kept).max() < 0.03


@pytest.mark.parametrize("size", [20_000, 120_011])
def test_tones_near_and_far_and_forty_times_weaker_are_each_found_once(size):
    tones = {50.02: 1.0, 131.7: 0.5, 263.4: 0.2, 53.1: 0.05, 17.33: 0.025}
    noise = 0.02 * np.random.default_rng(1).normal(size=size)
    found, rest = find_tones(noise + sum(sine(size, *pair) for pair in tones.items()), RATE, 400)
    assert [tone.frequency for tone in found] == pytest.approx(list(tones), abs=0.005)
    assert np.sqrt([tone.power for tone in found]) == pytest.approx(list(tones.values()), rel=0.03)
    assert np.std(rest - noise) < 0.005


@pytest.mark.parametrize("size", [16_411, 99_991, 928_571, 2_000_003])
def test_a_fast_length_has_small_factors_and_keeps_nearly_every_sample(size):
    left = fast_length(size)
    assert 0.98 * size < left <= size and left % 2 == 0
    for factor in (2, 3, 5, 7, 11):
        while left % factor == 0:
            left //= factor
    assert left == 1


def test_a_long_record_of_a_prime_length_gives_its_frequency_and_cl():
    size, rng = 200_003, np.random.default_rng(2)
    turns = np.cumsum(np.full(size, 17 / RATE) + 1e-3 * rng.normal(size=size))
    lift = 0.3 * np.sqrt(2) * np.sin(2 * np.pi * turns) + sine(size, 21.5) + sine(size, 50)
    shedding = find_shedding(lift + 0.1 * rng.normal(size=size), RATE, speed=10, diameter=0.1)
    sizes = {"diameter": 0.1, "length": 1, "density": 0.2}  # so that CL is the force
    result = steady_coefficients(shedding, speed=Quantity(10), lift=lift, **sizes)
    assert result["shedding_frequency"].value == pytest.approx(turns[-1] * RATE / size, rel=2e-4)
    assert result["cl_rms"].value == pytest.approx(0.3, rel=0.01)
