import numpy as np
import pytest
import scipy.signal

from cylrig.analysis import bartlett, welch

RATE = 500.0


@pytest.mark.parametrize("segment", [256, 1001])
def test_welch_equals_scipy(segment):
    signal = np.random.default_rng(0).normal(3, 1, 20_000)
    frequency, density = scipy.signal.welch(signal, RATE, nperseg=segment)
    spectrum = welch(signal, RATE, segment)
    assert spectrum.frequency == pytest.approx(frequency)
    assert spectrum.density == pytest.approx(density, rel=1e-10)


def test_the_thesis_preset_is_twenty_plain_segments():
    signal = np.random.default_rng(0).normal(size=20_480)
    _, density = scipy.signal.welch(signal, RATE, "boxcar", 1024, noverlap=0)
    spectrum = bartlett(signal, RATE)
    assert spectrum.density[1:] == pytest.approx(density[1:], rel=1e-10)
    assert spectrum.degrees_of_freedom == 40


@pytest.mark.parametrize("estimate", [welch, bartlett])
def test_the_band_holds_the_density_of_white_noise_95_times_in_100(estimate):
    low, high = estimate(np.random.default_rng(1).normal(size=200_000), RATE).band()
    assert np.mean((low < 2 / RATE) & (high > 2 / RATE)) == pytest.approx(0.95, abs=0.012)
