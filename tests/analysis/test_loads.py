"""Loads in a regular wave, against closed forms and published values."""

import numpy as np
import pytest
from scipy.integrate import quad

from cylrig.analysis import AnalysisError, Quantity, Result, fit_morison, pile_in_waves
from cylrig.analysis.loads import (
    Coefficients,
    RegularWave,
    Tested,
    Zone,
    group_load,
    guidance,
    maccamy_fuchs,
    member_load,
    near_wall,
    pile_load,
    pipeline_load,
)
from cylrig.analysis.loads.pile import surface_factor

RHO, G, USUAL = 1025, 9.80665, Coefficients(1.1, 1.8)
WAVE = RegularWave(6, 10, 25)


def values(load):
    return {name: own.value for name, own in load.result.quantities.items()}


def combined(drag, inertia):
    return inertia if inertia >= 2 * drag else drag + inertia**2 / (4 * drag)


@pytest.mark.parametrize(
    ("diameter", "depth", "regime"),
    [(0.2, 25, "drag"), (1, 25, "drag and inertia"), (5, 25, "inertia"), (1, 2000, "inertia")],
)
def test_a_pile_against_airys_closed_forms(diameter, depth, regime):
    wave = RegularWave(3 if depth > 100 else 6, 10, depth)
    kh, height = wave.k * depth, wave.height
    n = 0.5 + kh / np.sinh(2 * kh)
    drag = 1.1 * RHO * G * diameter * height**2 * n / 8
    inertia = 1.8 * RHO * G * np.pi * diameter**2 * height * np.tanh(kh) / 8
    drag_arm = 0.5 + (0.5 + (1 - np.cosh(2 * kh)) / (2 * kh * np.sinh(2 * kh))) / (2 * n)
    inertia_arm = 1 + (1 - np.cosh(kh)) / (kh * np.sinh(kh))
    found = values(load := pile_load(wave, diameter, USUAL))
    moment = depth * combined(drag * drag_arm, inertia * inertia_arm)
    assert found["max_force"] == pytest.approx(combined(drag, inertia), rel=1e-4)
    assert found["max_moment"] == pytest.approx(moment, rel=1e-4)
    ahead = np.degrees(np.arcsin(min(inertia / (2 * drag), 1)))
    assert found["max_force_phase"] == pytest.approx(-ahead, abs=0.6)
    assert load.result.details["regime"] == regime


@pytest.mark.parametrize("theory", ["airy", "wheeler", "stokes5", "stream"])
@pytest.mark.parametrize("current", [0, 0.5])
def test_a_fit_of_a_predicted_force_returns_its_coefficients(theory, current):
    load = pile_load(RegularWave(6, 10, 25, theory, current), 1, USUAL)
    force, elevation = (
        np.tile(load.result.details["cycle"][n], 12) for n in ("force", "elevation")
    )
    flow = pile_in_waves(elevation, 36, depth=25, theory=theory, current=current)
    fit = fit_morison(force, flow, diameter=1, density=RHO).result
    assert (fit["cd"].value, fit["cm"].value) == pytest.approx((1.1, 1.8), rel=2e-3)
    assert fit["kc"].value == pytest.approx(load.result["kc"].value, rel=0.02)


def test_zones_add_up_and_growth_is_a_larger_diameter():
    def force(diameter, coefficients, **options):
        return np.array(
            pile_load(WAVE, diameter, coefficients, **options).result.details["cycle"]["force"]
        )

    fouled = force(1.2, Coefficients(1.5, 1.8), draft=8)
    expected = fouled + force(1, USUAL) - force(1, USUAL, draft=8)
    assert force(1, USUAL, zones=[Zone(3, -8, growth=0.1, cd=1.5)]) == pytest.approx(expected)


def test_the_surface_zone_follows_deans_curve():
    heights = np.array([-30, -1 - 1e-9, -1 + 1e-9, 0, 1])
    assert surface_factor(heights) == pytest.approx([1, 1 / 1.5, 1 / 1.5, 1 / 5, 0], abs=2e-3)
    wave = RegularWave(6, 10, 25, "stream")
    crest = float(wave.elevation(np.zeros(1))[0])
    head = wave.flow(0, crest)[0] ** 2 / (2 * G)

    def drag(z):
        return (
            1.1 * RHO / 2 * wave.flow(0, min(z, crest))[0] ** 2 * surface_factor((z - crest) / head)
        )

    expected = quad(drag, -25, crest + head, points=[crest - head, crest])[0]
    found = values(pile_load(wave, 1, USUAL, surface_zone=True))
    assert found["max_drag"] == pytest.approx(expected, rel=1e-4)


def test_diffraction():
    assert maccamy_fuchs(np.pi * np.array([0.01, 0.2, 0.4]))[0] == pytest.approx(
        [2.003, 1.887, 1.060], abs=6e-4
    )
    diameter = 0.4 * WAVE.wavelength
    result = pile_load(WAVE, diameter, USUAL).result
    expected = 1.060 * RHO * G * np.pi * diameter**2 * 6 * np.tanh(25 * WAVE.k) / 8
    assert result["max_force"].value == pytest.approx(expected, rel=1e-3)
    assert result.details["regime"] == "diffraction" and "diffraction" in result.codes


def test_a_wave_that_would_break_is_refused():
    with pytest.raises(AnalysisError, match="would break"):
        RegularWave(9, 10, 10)


def test_intervals_come_from_the_coefficients():
    given = Coefficients(Quantity(1.0, 0.1), Quantity(2.0, 0.1), delta=Quantity(1.2, 0.012))
    force = pile_load(WAVE, 5, given).result["max_force"]
    assert force.u95 / force.value == pytest.approx(np.hypot(0.05, 0.02), rel=1e-3)


HOGBEN = {
    5: (0.10, 0.13, 0.17, 0.25, 0.38, 0.51, 1.01),
    11: (0.22, 0.28, 0.37, 0.56, 0.84, 1.11, 2.23),
    15: (0.30, 0.38, 0.51, 0.76, 1.14, 1.52, 3.04),
    20: (0.41, 0.51, 0.68, 1.01, 1.52, 2.03, 4.05),
    25: (0.51, 0.63, 0.84, 1.27, 1.90, 2.53, 5.07),
    40: (0.81, 1.01, 1.35, 2.03, 3.04, 4.05, 8.11),
    70: (1.42, 1.77, 2.36, 3.55, 5.32, 7.09, 14.18),
    100: (2.03, 2.53, 3.38, 5.07, 7.60, 10.13, 20.26),
}


@pytest.mark.parametrize("kc", HOGBEN)
def test_hogbens_table_ii_2(kc):
    """Hogben, Miller, Searle and Ward (1977), NMI R11."""
    diameter = float(WAVE.flow(0, -20)[0]) * WAVE.period / kc
    for ratio, expected in zip((1 / 5, 1 / 4, 1 / 3, 1 / 2, 3 / 4, 1, 2), HOGBEN[kc], strict=True):
        found = values(pipeline_load(WAVE, diameter, Coefficients(ratio, 1), 5 - diameter / 2))
        assert found["max_drag"] / found["max_inertia"] == pytest.approx(expected, abs=0.0051)


def test_a_vertical_member_is_a_pile():
    wave, lifted = RegularWave(6, 10, 25, "stokes5"), Coefficients(1.1, 1.8, 0.7)
    pile, member = (
        pile_load(wave, 1, lifted),
        member_load(wave, 1, lifted, ((0, 0, -25), (0, 0, 9))),
    )
    for name in ("max_force", "max_lift"):
        assert values(member)[name] == pytest.approx(values(pile)[name], rel=5e-3)


def test_a_member_feels_only_the_normal_flow():
    along = values(member_load(WAVE, 1, Coefficients(0, 2), ((0, 0, -5), (30, 0, -5))))
    heave = (np.pi / 5) ** 2 * 3 * np.sinh(20 * WAVE.k) / np.sinh(25 * WAVE.k)
    expected = RHO * np.pi / 2 * heave * 2 * np.sin(15 * WAVE.k) / WAVE.k
    assert (along["max_force_x"], along["max_force_z"]) == pytest.approx((0, expected), rel=1e-4)
    assert "slamming_per_length" not in along


def test_slamming_at_still_water():
    load = member_load(WAVE, 0.5, USUAL, ((0, 0, 0), (0, 10, 0)))
    normal = (np.pi / 5 * 3) ** 2 / (1 + (3 * WAVE.k) ** 2)
    assert values(load)["slamming_force"] == pytest.approx(RHO / 4 * 3.6 * normal * 10, rel=1e-3)
    assert "splash_zone" in load.result.codes


def test_a_pipe_on_the_bed():
    load = pipeline_load(RegularWave(6, 15, 10), 1, Coefficients(1.0), 0, friction=0.5)
    found, cycle = values(load), load.result.details["cycle"]
    names = ("wavelength", "max_velocity", "max_acceleration", "cm", "cl")
    assert [found[n] for n in names] == pytest.approx([144.13, 2.794, 1.170, 3.29, 4.49], rel=1e-3)
    assert found["weight_against_lifting"] == pytest.approx(4.49 * RHO / 2 * 2.794**2, rel=0.01)
    grip = 0.5 * (found["weight_against_sliding"] - np.array(cycle["upward"]))
    assert (grip - np.abs(cycle["horizontal"])).min() == pytest.approx(0, abs=1e-6)


def test_the_angle_of_attack_and_a_current():
    square, oblique = (
        values(pipeline_load(WAVE, 1, USUAL, 0.2, **options))
        for options in ({}, {"angle": np.pi / 6, "cross_current": 0.4})
    )
    assert oblique["max_inertia"] == pytest.approx(square["max_inertia"] / 2)
    assert oblique["max_velocity"] == pytest.approx(square["max_velocity"] / 2 + 0.4)


def test_no_weight_rests_on_potential_flow_where_the_flow_separates():
    result = pipeline_load(WAVE, 1, USUAL, 0.2, friction=0.5).result
    assert "lift_unknown" in result.codes and "weight_against_sliding" not in result


@pytest.mark.parametrize(("gap", "cm"), [(0, 3.29), (0.1, 2.47), (0.25, 2.26), (1, 2.06)])
def test_a_wall_and_a_pair_side_by_side(gap, cm):
    assert near_wall(gap)[0] == pytest.approx(cm, abs=0.005)
    pair = values(group_load([(0, 0), (0, 1 + 2 * gap)], 1))
    assert pair["pile_1_cm"] == pytest.approx(near_wall(gap)[0], rel=1e-8 if gap else 2e-3)


def test_far_apart_the_leading_terms_hold():
    assert near_wall(9.5)[1] == pytest.approx(-np.pi / 2 / 20**3, rel=0.01)
    tandem, slanted = (
        values(group_load([(0, 0), far], 1)) for far in ((10, 0), (50**0.5, 50**0.5))
    )
    assert tandem["pile_2_cm"] - 2 == pytest.approx(-2 / 400, rel=0.01)
    assert slanted["pile_2_cm_across"] == pytest.approx(-2 / 400, rel=0.01)


def test_wakes_reach_further_in_a_current():
    def codes(step, current):
        return group_load(
            [(0, 0), (step, 0)], 2, RegularWave(3, 10, 25, current=current)
        ).result.codes

    assert [codes(6, 0), codes(12, 0), codes(12, 0.5)] == [
        {"wake_interference"},
        set(),
        {"wake_interference"},
    ]


def point(kc, beta, cd, **details):
    numbers = {"kc": kc, "beta": beta, "reynolds": kc * beta, "cm": 1.5, "delta": 1.25}
    found = {name: Quantity(value) for name, value in numbers.items()}
    return Result(found | {"cd": Quantity(cd, 0.1)}, (), details)


def test_tested_coefficients_are_taken_at_the_design_case():
    points = [point(10, 1e3, 2.0), point(20, 1e3, 1.6), point(10, 4e3, 1.4), point(20, 4e3, 1.0)]
    inside = Tested(points).at(15, 2 * 1e3 * 200**0.5, "airy")
    assert (inside.cd.value, inside.cd.u95, inside.about.codes) == (pytest.approx(1.5), 0.1, set())
    # Twice the fouling halves KC and doubles Re.
    doubled = Tested(points, Quantity(2.5)).at(20, 5e3, "airy")
    assert doubled.cd.value == pytest.approx(2.0)
    beyond = Tested([point(10, 1e3, 2.0, theory="wheeler")]).at(30, 1e6, "airy")
    assert (beyond.cd.value, beyond.about.codes) == (2.0, {"outside_tested", "other_theory"})


def test_guidance_gives_only_what_applies():
    def suggested(*case):
        rows = guidance(*case).result.details["suggestions"]
        rows = [own for own in rows if "DNV" not in own["source"]]
        return {(own["quantity"], round(own["low"], 2), round(own["high"], 2)) for own in rows}

    assert suggested(1e4) == {("cd", 1.2, 1.2), ("strouhal", 0.2, 0.2)}
    assert suggested(1e6, 30) == {("cd", 0.6, 0.6), ("cd", 0.7, 0.7), ("cm", 1.5, 1.5)}
    assert suggested(1e6, None, 0.01) == {("cd", 1.0, 1.0)}
    assert "no_guidance" in guidance(20).result.codes & guidance(1e5, 30, 0.05).result.codes
