"""Loads that a theory leaves too low, and those that Morison's equation leaves out."""

import numpy as np
import pytest
from seas import RHO, Sea, morison

from cylrig.analysis import Fluid
from cylrig.analysis.loads import (
    Coefficients,
    RegularWave,
    guidance,
    member_load,
    pile_load,
    seas_of,
    storm_load,
)

FRESH = Fluid(RHO, 1e-6)


@pytest.mark.parametrize(
    ("wave", "pile", "force"),
    [((3, 10, 4.5, "wheeler"), (0.3, 0.7, 1.5), 6.9e3), ((17, 14, 100), (1, 1.05, 1.2), 312e3)],
)
def test_a_low_theory_warns_and_gives_both(wave, pile, force):
    result = pile_load(RegularWave(*wave), pile[0], Coefficients(*pile[1:])).result
    assert "low_load" in result.codes
    assert result["max_force_stream"].value == pytest.approx(force, rel=0.01)


def test_a_gentle_wave_is_not_warned_of():
    assert not pile_load(RegularWave(1, 8, 20), 1, Coefficients(1, 2)).result.codes


def test_a_storms_moment_up_to_the_surface_against_a_stretched_sea():
    heights, peaks = -30 * (np.arange(15) + 0.5) / 15, []
    sea = Sea(8, 11, 30, 3600, 2, seed=0)
    for rng in map(np.random.default_rng, range(25)):
        sea.amplitudes = sea.amplitudes * np.exp(2j * np.pi * rng.uniform(size=sea.k.size))
        strips = [morison(u, du, 0.5, 1, 2) for u, _, du, _ in map(sea.flow, heights)]
        peaks.append(np.max(2 * (heights + 30) @ strips * (1 + sea.series() / 30) ** 2))
    found = storm_load(
        seas_of("jonswap", 8, 11), 0.5, 30, Coefficients(1, 2), fluid=FRESH, duration=3600
    )
    assert "low_load" in found.result.codes
    assert found.result["max_moment_surface"].value == pytest.approx(np.median(peaks), rel=0.12)


def test_dnvs_values_and_no_smooth_cd_for_a_rough_cylinder():
    def of(*case):
        listed = guidance(*case).result.details["suggestions"]
        return [(own["quantity"], own["low"]) for own in listed if "DNV" in own["source"]], listed

    assert of(2e6)[0] == [("cd", pytest.approx(0.65))]
    assert of(2e6, None, 1e-3)[0] == [("cd", pytest.approx(0.85))]
    ours, listed = of(3e5, 12, 0.02)
    assert dict(ours) == pytest.approx({"cd": 1.05 * 1.4657, "cm": 1.604}, rel=1e-3)
    assert len(listed) == 2 and "no_guidance" in guidance(3e5, 12, 0.02).result.codes
    assert dict(of(2e6, 40)[0])["cm"] == pytest.approx(1.6)


def test_the_buoyancy_of_a_member_that_the_waves_cover_and_bare():
    wave, ends = RegularWave(2, 8, 50, "wheeler"), ((0, 0, 0), (0, 4, 0))
    result = member_load(wave, 0.4, Coefficients(1, 2), ends, fluid=FRESH).result
    assert result["impulsive_buoyancy"].value == pytest.approx(RHO * 9.80665 * np.pi * 0.04 * 4)
    # Its area over its breadth, at the surface's speed through still water.
    assert result["buoyancy_rise_time"].value == pytest.approx(np.pi * 0.1 / (np.pi / 4), rel=0.01)


@pytest.mark.parametrize(
    ("case", "locks"),
    [
        ("pile --height 4 --period 9 --depth 20 --cd 1 --cm 2 --theory stream", True),
        ("pile --height 0.2 --period 9 --depth 20 --cd 1 --cm 2", False),
        ("pipeline --height 0.2 --period 9 --depth 20 --cd 1 --cl 1 --cross-current 1", True),
        ("guidance --current 0.4", True),
        ("guidance --current 0.2", False),
    ],
)
def test_a_natural_frequency_brings_a_warning_of_lock_in(cli, case, locks):
    found = cli("loads", *case.split(), "--diameter", 0.3, "--natural-frequency", 1, "--json")
    assert ("lock_in" in found.codes) == locks
