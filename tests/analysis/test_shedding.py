import numpy as np
import pytest

from cylrig.analysis import AnalysisError, Quantity, find_shedding, steady_coefficients

RATE, SPEED, DIAMETER = 500.0, 9.42, 0.0762
TIME = np.arange(20_480) / RATE


def tone(frequency, width=0.0, rng=None):
    """Unit variance. A phase that walks at random gives a line `width` Hz wide at half height."""
    walk = np.sqrt(2 * np.pi * width / RATE) * rng.normal(size=TIME.size).cumsum() if width else 0
    return np.sqrt(2) * np.sin(2 * np.pi * frequency * TIME + walk)


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=TIME.size)


def found(signal, **options):
    return find_shedding(signal, RATE, speed=SPEED, diameter=DIAMETER, **options)


def codes(shedding):
    return {warning.code for warning in shedding.warnings}


@pytest.mark.parametrize(("width", "goal"), [(0.0, 0.0002), (0.05, 0.001)])
def test_the_frequency_is_far_finer_than_a_bin_in_equal_noise(width, goal):
    rng, errors = np.random.default_rng(1), []
    for frequency in rng.uniform(24, 25.5, 60):
        signal = tone(frequency, width, rng) + rng.normal(size=TIME.size)
        errors.append(found(signal).frequency.value / frequency - 1)
    assert np.sqrt(np.mean(np.square(errors))) < goal


def test_a_taller_resonance_is_not_taken_for_shedding():
    shedding = found(tone(21) + 5 * tone(33) + noise(), natural_frequency=33)
    assert shedding.frequency.value == pytest.approx(21, rel=1e-3)


def test_taller_mains_hum_is_not_taken_for_shedding():
    assert found(tone(21) + 5 * tone(50) + noise()).frequency.value == pytest.approx(21, rel=1e-3)


def test_a_wake_at_the_natural_frequency_gives_no_delta():
    shedding = found(tone(24) + noise(), natural_frequency=24.3)
    result = steady_coefficients(shedding, speed=Quantity(SPEED), diameter=DIAMETER)
    assert result.codes == {"lock_in"}
    assert not {"delta", "strouhal", "shedding_frequency"} & set(result.quantities)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("colour", [np.asarray, np.cumsum])
def test_noise_has_no_peak(seed, colour):
    shedding = found(colour(noise(seed)))
    assert (shedding.frequency, codes(shedding)) == (None, {"no_peak"})


def test_the_coefficients_follow_their_definitions():
    force = 0.5 * 1.2 * SPEED**2 * DIAMETER * 0.6
    result = steady_coefficients(
        found(tone(0.16 * SPEED / DIAMETER)),
        speed=Quantity(SPEED),
        diameter=DIAMETER,
        viscosity=1.5e-5,
        drag=1.5 * force + 0.01 * noise(),
        lift=0.4 * force * tone(20),
        length=0.6,
        density=1.2,
    )
    expected = {"strouhal": 0.16, "delta": 1.25, "cd": 1.5, "cd_effective": 1.2, "cl_rms": 0.4}
    for name, value in (expected | {"reynolds": 47853.6}).items():
        assert result[name].value == pytest.approx(value, rel=2e-4), name


# Shedding periods in s of 2-inch cylinders, from Table 7-1 of "Fluid Forces on Smooth and Rough
# Circular Cylinders" (Oregon State University), with the δ that it publishes for each.
@pytest.mark.parametrize(
    ("speed", "smooth", "barnacle", "delta"),
    [(0.0806, 3.15, 3.96, 1.26), (0.0934, 2.72, 3.39, 1.25), (0.1028, 2.47, 3.16, 1.28)],
)
def test_a_smooth_cylinder_as_reference_gives_the_published_delta(speed, smooth, barnacle, delta):
    case = {"speed": speed, "diameter": 0.0508}
    time = np.arange(4000) / 20
    shedding = find_shedding(np.sin(2 * np.pi * time / barnacle), 20, **case)
    reference = 0.0508 / (smooth * speed)
    result = steady_coefficients(
        shedding, speed=Quantity(speed), diameter=0.0508, strouhal=reference
    )
    assert result["delta"].value == pytest.approx(delta, abs=0.005)


def test_under_two_cycles_are_refused():
    with pytest.raises(AnalysisError, match="too short"):
        found(tone(24)[:20])
