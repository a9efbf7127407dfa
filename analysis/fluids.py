"""Density and viscosity of air and fresh water at laboratory conditions."""

import math
from dataclasses import dataclass

_ZERO_CELSIUS = 273.15
STANDARD_PRESSURE = 101325.0


@dataclass(frozen=True)
class Fluid:
    """Density in kg/m³ and kinematic viscosity in m²/s."""

    density: float
    viscosity: float


def water(temperature: float, pressure: float = STANDARD_PRESSURE) -> Fluid:
    """Fresh water at a temperature in K (0–60 °C) and a pressure in Pa.

    Density is Tanaka's formula with a constant compressibility; viscosity is Pátek's.
    """
    celsius = _celsius(temperature, 0, 60)
    _check_pressure(pressure)
    expansion = (celsius - 3.983035) ** 2 * (celsius + 301.797) / (522528.9 * (celsius + 69.34881))
    density = 999.97495 * (1 - expansion) * (1 + 4.6e-10 * (pressure - STANDARD_PRESSURE))
    terms = ((280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40.0))
    dynamic = 1e-6 * sum(factor * (temperature / 300) ** power for factor, power in terms)
    return Fluid(density, dynamic / density)


def air(temperature: float, pressure: float = STANDARD_PRESSURE, humidity: float = 0.5) -> Fluid:
    """Moist air at a temperature in K (−20–60 °C), a pressure in Pa and a humidity of 0–1.

    A mixture of gases with a second virial term, and Sutherland's law for the viscosity.
    """
    celsius = _celsius(temperature, -20, 60)
    _check_pressure(pressure)
    if not 0 <= humidity <= 1:
        raise ValueError(f"humidity must be a fraction from 0 to 1, not {humidity:g}")
    saturation = 611.2 * math.exp(17.62 * celsius / (243.12 + celsius))
    vapour = humidity * saturation / pressure
    molar_mass = 0.0289655 * (1 - vapour) + 0.0180153 * vapour
    compressibility = 1 - pressure / temperature * (1.58e-6 - 2.7e-8 * celsius)
    density = pressure * molar_mass / (compressibility * 8.314463 * temperature)
    dry = 1.7218e-5 * (temperature / _ZERO_CELSIUS) ** 1.5 * 391.15 / (temperature + 118)
    return Fluid(density, dry * (1 - 0.3 * vapour) / density)


def _celsius(temperature: float, lowest: float, highest: float) -> float:
    celsius = temperature - _ZERO_CELSIUS
    if not lowest - 1e-9 <= celsius <= highest + 1e-9:
        raise ValueError(
            f"temperature {temperature:g} K is outside {lowest} to {highest} °C; "
            'a bare number is in kelvin, so write Celsius as "20 degC"'
        )
    return celsius


def _check_pressure(pressure: float) -> None:
    if not 5e4 <= pressure <= 1e6:
        raise ValueError(f"pressure {pressure:g} Pa is outside 50 kPa to 1 MPa (absolute)")
