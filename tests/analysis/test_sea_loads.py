"""Loads in random seas, against the thesis and against simulation in time."""

import numpy as np
import pytest
from storms import compared

from cylrig.analysis import Fluid
from cylrig.analysis.loads import NORTH_ATLANTIC, Coefficients, lifetime_load, seas_of, storm_load

USUAL = Coefficients(1.0, 1.5)


@pytest.mark.parametrize(("knots", "force"), [(40, 8.6e3), (60, 18.9e3)])
def test_the_thesiss_one_percent_force(knots, force):
    seas = seas_of("pierson-moskowitz", wind=knots * 1852 / 3600)
    result = storm_load(seas, 1, 5000, USUAL, fluid=Fluid(1026, 1e-6), level=0).result
    assert result["force_1_percent_narrow_band"].value == pytest.approx(force, abs=50)


@pytest.mark.parametrize(("spectrum", "count"), [("ochi-two", 9), ("ochi-six", 11)])
def test_each_of_ochis_spectra_has_the_height_asked(spectrum, count):
    seas, frequency = seas_of(spectrum, 6), np.geomspace(0.01, 50, 9000)
    heights = [4 * np.trapezoid(sea.density(frequency), frequency) ** 0.5 for sea in seas]
    assert heights == pytest.approx([6] * count, rel=0.003)
    assert sum(sea.weight for sea in seas) == pytest.approx(1)


def test_waves_in_a_storm():
    result = storm_load(seas_of("bretschneider", 6, 10), 1, 100, USUAL).result
    found = [result[name].value for name in ("tz", "mean_period", "hmax")]
    assert found == pytest.approx([7.10, 7.72, 6 * np.sqrt(np.log(10800 / 7.1) / 2)], rel=2e-3)


def test_short_crests_give_wallingfords_87_and_50_percent():
    """That spreading has the same mean of cos²θ as theirs."""
    case = seas_of("jonswap", 4, 9), 3, 50, Coefficients(0, 2)
    long, short = storm_load(*case).result, storm_load(*case, spreading=5.37).result
    shares = [short[n].value / long["force_rms"].value for n in ("force_rms", "force_rms_across")]
    assert shares == pytest.approx([0.87, 0.50], abs=0.005)


@pytest.mark.parametrize(("diameter", "level"), [(6, None), (0.5, None), (0.5, -3)])
def test_against_a_simulation_in_time(diameter, level):
    ratios = compared(diameter, level, storms=30, duration=1800)
    assert ratios["spectrum"] == pytest.approx(1, abs=0.1)
    assert ratios["max_force"] == pytest.approx(1.03, abs=0.1)
    linear = ratios["max_force_linear"]
    assert linear == pytest.approx(1, abs=0.05) if diameter > 1 else linear < 0.7


def test_a_life_in_one_sea_is_a_long_storm_and_calm_seas_add_nothing():
    rough, calm = seas_of("jonswap", 8, 12), seas_of("jonswap", 1, 5)
    life = lifetime_load([(rough, 1), (calm, 99)], 1, 80, USUAL, 20).result
    storm = storm_load(rough, 1, 80, USUAL, duration=0.2 * 365.25 * 86400).result
    for name in ("max_force", "design_force", "design_moment"):
        assert life[name].value == pytest.approx(storm[name].value, rel=1e-6)
    assert sum(share for _, share in NORTH_ATLANTIC) == pytest.approx(1)
