import numpy as np
import pytest

from cylrig.analysis import air, water
from cylrig.analysis.waves.linear_theory import velocity_transfer, wavenumber


@pytest.mark.parametrize(
    ("celsius", "density", "viscosity"),
    [(10, 999.70, 1.3063e-6), (20, 998.21, 1.0034e-6), (30, 995.65, 0.8007e-6)],
)
def test_water_matches_the_tables(celsius, density, viscosity):
    fluid = water(273.15 + celsius)
    assert fluid.density == pytest.approx(density, abs=0.01)
    assert fluid.viscosity == pytest.approx(viscosity, rel=1e-3)


def test_air_matches_coolprop():
    from CoolProp.HumidAirProp import HAPropsSI

    for kelvin, pressure, humidity in [
        (293.15, 101325, 0.5),
        (278, 84000, 0.1),
        (308, 103000, 0.9),
    ]:
        state = ("T", kelvin, "P", pressure, "R", humidity)
        density, fluid = 1 / HAPropsSI("Vha", *state), air(kelvin, pressure, humidity)
        assert fluid.density == pytest.approx(density, rel=3e-4)
        assert fluid.viscosity == pytest.approx(HAPropsSI("mu", *state) / density, rel=5e-3)


def test_celsius_given_as_kelvin_is_refused():
    with pytest.raises(ValueError, match="degC"):
        water(20)


def test_an_airy_wave_matches_the_worked_example():
    omega = 2 * np.pi / 15
    assert 2 * np.pi / wavenumber(omega, 10) == pytest.approx(144.13, rel=3e-4)
    assert 3 * velocity_transfer(omega, 10, -9.5) == pytest.approx(2.794, rel=5e-4)
