"""Oscillation across a current, and maps through runs."""

import numpy as np
import pytest
from labs import run_here, small_lab

from cylrig.analysis.crossflow.forced import fit_crossflow
from cylrig.analysis.crossflow.response import free_vibrations, hysteresis
from cylrig.sim.flow.across import Forced, solve_across

D, L, RHO, U, A, F, MASS, RATE = 0.05, 0.6, 1000.0, 0.3, 0.03, 1.0, 2.0, 100.0
TIME = np.arange(4000) / RATE
DYNAMIC, OMEGA = RHO / 2 * U**2 * D * L, 2 * np.pi * F
SIZES = {"speed": U, "diameter": D, "length": L, "density": RHO}
FLAGS = ("--lift", "lift", "--position", "y", *(f"--{k}={v}" for k, v in SIZES.items()), "--json")


def lift(time, damper=3.0, added=1.0):
    """Potential flow's added mass, a damper of so many N·s/m, and the cylinder's own inertia."""
    velocity, acceleration = A * OMEGA * np.cos(OMEGA * time), -A * OMEGA**2 * np.sin(OMEGA * time)
    return -damper * velocity - (added * RHO * np.pi / 4 * D**2 * L + MASS) * acceleration


def table(path, **columns):
    np.savetxt(path, np.transpose([*columns.values()]), "%.8g", ",", header=",".join(columns))
    return path


def test_signs_against_closed_forms_through_ramps_lag_and_spikes(tmp_path, cli):
    ramp = np.clip(np.minimum(TIME, 40 - TIME) / 4 - 0.3, 0, 1)
    noisy = ramp * lift(TIME - 0.008) + np.random.default_rng(0).normal(0.4, 0.02, TIME.size)
    noisy[1500] += 30
    y, drag = 0.2 + ramp * A * np.sin(OMEGA * TIME), 1.5 * DYNAMIC + 0.2 * np.sin(2 * OMEGA * TIME)
    path = table(tmp_path / "a.csv", time=TIME, lift=noisy, y=y, drag=drag)
    found = cli("crossflow", path, *FLAGS, "--mass", MASS, "--lag", "8ms", "--drag", "drag")
    clv = -3 * A * OMEGA / DYNAMIC
    expected = {"clv": clv, "cmy": 1, "cla": -2 * np.pi**3 * 0.6 / 36, "cd": 1.5}
    expected |= {"amplitude_ratio": 0.6, "reduced_velocity": 6}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.005)
    assert found.codes == {"spikes"} and found.json["locked_in"]
    forgetful = cli("crossflow", path, *FLAGS)
    assert {"no_mass", "lag_unknown"} <= forgetful.codes
    assert forgetful["clv"] - clv == pytest.approx(8 * forgetful["clv_per_ms"], rel=0.03)
    budget = cli("crossflow", path, *FLAGS, "--mass", MASS, "--calibration-u95", "1%").json[
        "budget"
    ]
    assert budget["cmy"]["calibration"] == pytest.approx(0.01 * (1 + MASS / 1.178), rel=0.02)


def test_a_wake_of_its_own_is_not_locked_in_and_the_intervals_hold():
    held = []
    for rng in map(np.random.default_rng, range(200)):
        wander = np.cumsum(rng.normal(0, 0.04, TIME.size)) + rng.uniform(0, 7)
        wake = 0.5 * DYNAMIC * np.sin(2 * np.pi * rng.uniform(1.15, 1.4) * TIME + wander)
        y = A * np.sin(OMEGA * TIME)
        result = fit_crossflow(lift(TIME, 0) + wake, y, RATE, mass=MASS, **SIZES).result
        assert not result.details["locked_in"]
        held += [
            abs(result[n].value - true) < result[n].u95 for n, true in (("clv", 0), ("cmy", 1))
        ]
    assert np.mean(held) > 0.92


def test_small_quick_oscillations_in_the_solver_have_stokess_added_mass():
    found = solve_across(Forced(0.02, 2), 30, 20, 0.5)
    unit = dict.fromkeys(SIZES, 1)
    result = fit_crossflow(found.lift, found.position, 1 / found.time[1], **unit).result
    assert result["cmy"].value == pytest.approx(1 + 4 / np.sqrt(np.pi * 15), rel=0.06)
    assert result["clv"].value < 0 and result["amplitude_ratio"].value == pytest.approx(0.02, 0.01)


def test_free_vibration_against_a_closed_form(tmp_path, cli):
    a, v = (own.ravel() for own in np.meshgrid(np.linspace(0.1, 1.1, 6), np.linspace(4, 8, 5)))
    columns = {"amplitude_ratio": a, "reduced_velocity": v, "clv": 0.8 - a, "cmy": 2.5 - v / 4}
    path = table(tmp_path / "map.csv", **columns)
    found = cli("response", path, "--mass-ratio", 4, "--damping-ratio", 0.02, "--json").json
    assert len(found["states"]) == 60 and found["hysteresis"] is None and not found["warnings"]
    for state in found["states"]:
        speed = state["reduced_velocity"] * np.sqrt(4 / (6.5 - state["reduced_velocity"] / 4))
        loss = 4 * np.pi**3 * 4 * 0.02 / (state["reduced_velocity"] * speed)
        assert state["flow_speed"] == pytest.approx(speed, rel=0.002)
        assert state["amplitude_ratio"] == pytest.approx(0.8 / (1 + loss), abs=0.003)


def test_an_added_mass_that_jumps_folds_the_response():
    a, v = np.linspace(0.1, 1, 10), np.linspace(4, 8, 41)
    clv, cmy = np.tile(0.55 - a, (41, 1)), np.outer(3.0 * (v > 6.05), np.ones(10))
    states = free_vibrations(a, v, clv, 0 * clv, cmy, mass_ratio=3, damping_ratio=0)
    assert hysteresis(states) == pytest.approx((6.1 / np.sqrt(2), 6))


def test_a_map_with_repeats_gaps_and_a_constant_column(tmp_path, cli):
    rng = np.random.default_rng(1)
    x = np.repeat(np.concatenate([np.linspace(0, 2, 12), np.linspace(4, 6, 12)]), 2)
    noise = rng.normal(0, 0.05, x.size)
    z = np.sin(x) + noise
    z[5] = np.nan
    runs = table(tmp_path / "runs.csv", x=x, same=0 * x + 7, z=z)
    places = np.array([0.5, 1, 2.7, 3, 3.05, 5])
    at = table(tmp_path / "at.csv", x=places, same=0 * places + 7, cost=[1, 1, 1, 99, 99, 1])
    flags = ("--input", "x", "--input", "same", "--output", "z", "--at", at, "--json")
    found = cli("map", runs, *flags, "--suggest", 1)
    assert found.codes == {"partial", "constant_input"} and found.json["next"] == [4]
    assert found["scatter"] == pytest.approx(noise.std(), rel=0.25)
    for place, own in zip(places, found.json["predictions"], strict=True):
        assert abs(own["value"] - np.sin(place)) < own["u95"] < own["u95_run"] < 0.5
    assert cli("map", runs, *flags, "--suggest", 1, "--cost", "cost").json["next"] == [3]
    assert cli("map", runs, *flags, "--suggest", 1, "--contour", -0.96).json["next"] == [6]
    few = table(tmp_path / "few.csv", x=x[:4], same=x[:4], z=z[:4])
    assert "needs 4 different points, and there are 2" in cli("map", few, *flags).err


def test_a_map_of_a_lab(tmp_path, cli):
    run_here(small_lab(tmp_path, plan={"points.0.speed": [6, 8, 10, 12, 14], "timing.duration": 8}))
    found = cli("map", tmp_path, "--input", "reynolds", "--output", "delta", "--json").json
    assert found["simulated"]
    for own in found["predictions"]:
        truth = np.interp(own["at"]["reynolds"], (2e4, 8e4), (1.4, 1.25))
        assert own["value"] == pytest.approx(truth, rel=0.01)
    for name in ("results.csv", "results.xlsx"):
        cli("export", tmp_path, "--out", tmp_path / name)
        again = cli("map", tmp_path / name, "--input", "reynolds", "--output", "delta", "--json")
        assert again.json["simulated"]


def test_a_short_record_says_that_it_is_short():
    time = TIME[:450]
    result = fit_crossflow(lift(time), A * np.sin(OMEGA * time), RATE, mass=MASS, **SIZES).result
    assert result["cmy"].value == pytest.approx(1, abs=0.005)
    assert "few_cycles" in {caution.code for caution in result.warnings}
