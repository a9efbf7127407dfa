"""Plans that choose their own runs."""

import shutil
import sys

import numpy as np
import pytest
from labs import CROSS_AXIS, across, edit, run_here, small_lab, wait_for

from cylrig.analysis.maps.exploring import Tried, advise
from cylrig.rig import InputError, open_lab
from cylrig.rig.campaign.exploring import Map, explorers_of
from cylrig.rig.engine.messages import Prompt, RunBegan, RunEnded, Told

DELTA = {"explore": {"quantity": "delta", "tolerance": 0.02, "runs": 12}, "timing.duration": 6}
DELTA |= {"points.0.speed": [5, 14]}


def titles(account):
    return [message.title for message in account.messages if isinstance(message, RunBegan)]


def last(account, kind):
    return [message for message in account.messages if isinstance(message, kind)][-1]


def explored(truth, most, **aim):
    """On a line from 0 to 1."""
    line, rows, rng = np.linspace(0, 1, 41)[:, None], [0, 40], np.random.default_rng(0)
    noise = rng.normal(0, 0.01, most + 1)
    aim = {"costs": np.ones(41), "allowed": lambda _: True, "tolerance": 0.02} | aim
    while True:
        tried = Tried(line[rows], truth(line[rows, 0]) + noise[: len(rows)], np.zeros(len(rows)))
        if (advice := advise(tried, line, **aim)).next is None or len(rows) == most:
            return line[rows, 0], advice
        rows.append(advice.next)


def test_it_stops_when_good_and_a_contour_takes_fewer_runs():
    whole, advice = explored(lambda x: np.sin(7 * x), 40)
    assert advice.reason == "good"
    line = np.linspace(0, 1, 41)
    assert advice.surface.at(line[:, None])[0] == pytest.approx(np.sin(7 * line), abs=0.03)
    near, advice = explored(lambda x: np.sin(7 * x), 40, contour=-0.5)
    assert advice.reason == "good" and near.size < whole.size


def test_points_that_give_no_answer_or_are_not_allowed_are_left():
    places, advice = explored(
        lambda x: np.where(abs(x - 0.5) < 0.12, np.nan, x), 30, allowed=lambda row: not 3 < row < 9
    )
    assert advice.reason == "good" and 1 <= np.sum(abs(places - 0.5) < 0.12) <= 4
    assert not np.any((places > 0.08) & (places < 0.22))
    places, advice = explored(lambda x: x * np.nan, 30)
    assert advice.reason == "barren" and places.size <= 12


def test_a_plan_is_approved_once_resumes_and_maps_delta(tmp_path):
    lab, asked = small_lab(tmp_path, rig={"simulation.prompts": True}, plan=DELTA), []

    def operator(controls, message):
        if isinstance(message, Prompt):
            asked.append(message)
            controls.answer()
        elif isinstance(message, RunEnded) and message.path.name.startswith("0004"):
            controls.stop()

    assert run_here(lab, operator=operator).status == "aborted"
    account = run_here(lab, operator=operator)
    assert len(asked) == 1 and "speed 5 to 14 m/s" in asked[0].text and asked[0].moves
    assert "meets the tolerance" in last(account, Told).text
    assert len(lab.runs) == 4 + len(titles(account)) < 12
    found = last(account, Map)
    reynolds = np.array(found.sides["speed"]) * 0.0762 / lab.rig.fluid_properties.viscosity
    assert found.values == pytest.approx(np.interp(reynolds, (2e4, 8e4), (1.4, 1.25)), abs=0.02)
    assert not titles(run_here(lab))
    edit(tmp_path / "plan.toml", {"points.0.speed": [5, 15], "explore.runs": 5})
    run_here(open_lab(tmp_path), operator=operator)
    assert len(asked) == 2


def test_the_same_seed_makes_the_same_choices_within_the_limits(tmp_path, cli):
    # The corner of the greatest amplitude and frequency is past the axis's speed, 0.3 m/s.
    points = [
        {"speed": 0.3, "amplitude_ratio": [0.2, 0.5], "reduced_velocity": [4, 7]},
        {"speed": 0.3, "amplitude_ratio": 1, "reduced_velocity": 7},
    ]
    plan = across("carriage") | {"points": points, "timing.duration": 5, "timing.settle": 2}
    plan |= {"explore": {"quantity": "clv", "tolerance": 0.01, "runs": 10, "contour": 0}}
    rig = CROSS_AXIS | {"limits.cross_axis.speed": 0.3, "limits.speed": 20, "daq.rate": 100}
    one = run_here(small_lab(tmp_path / "a", "carriage", rig, plan))
    assert len(titles(one)) == 10
    for kept in (6, 9):  # as after a crash: while spreading out, and once there is a surface
        twin = open_lab(shutil.copytree(tmp_path / "a", tmp_path / str(kept)))
        for path in twin.runs[kept:]:
            path.unlink()
        assert str(explorers_of(twin, twin.mode)[0].now().next) == titles(one)[kept]
    assert "budget, 10 runs, is spent" in last(one, Told).text
    ratio, reduced = last(one, Map).tried.places.T
    assert np.all(2 * np.pi * ratio / reduced <= 1)
    assert cli("report", tmp_path / "a").status == 0
    assert (tmp_path / "a" / "report-figures" / "map-1-smooth.svg").exists()
    spring = ("response", tmp_path / "a", "--mass-ratio=4", "--damping-ratio=0.01", "--json")
    assert cli(*spring, "--specimen=smooth").json["results"] == cli(*spring).json["results"]
    assert "one of: smooth" in cli(*spring, "--specimen=rough").err


def test_hours_are_a_budget_and_a_skipped_point_is_not_chosen_again(tmp_path):
    budget = {"explore": {"quantity": "cm", "tolerance": 1e-4, "hours": 90 / 3600}}
    plan = budget | {"points": [{"kc": [5, 20], "period": 1.5}], "timing.duration": 9}

    def operator(controls, message):
        if isinstance(message, RunBegan) and message.number == 3:
            controls.wish("skip")

    account = run_here(small_lab(tmp_path, "carriage", plan=plan), operator=operator)
    assert [run.status for run in account.runs].count("complete") == 4  # of 19 s each
    assert len(set(titles(account))) == 5


def test_the_users_command_hears_of_a_prompt_and_of_the_end(tmp_path):
    script = "import os, sys; open(os.environ['CYLRIG_EVENT'], 'w').write(sys.argv[1])"
    plan = {"notify": [sys.executable, "-c", script, "a; b $HOME"], "background": True}
    lab = small_lab(tmp_path, rig={"simulation.prompts": True}, plan=plan | {"timing.duration": 3})

    def operator(controls, message):
        if isinstance(message, Prompt):
            controls.answer()

    assert run_here(lab, operator=operator).status == "complete"
    assert (tmp_path / "complete").read_text() == "a; b $HOME"
    wait_for((tmp_path / "waiting").exists)
    edit(tmp_path / "plan.toml", {"notify": ["no such program"]})
    account = run_here(open_lab(tmp_path))
    assert account.status == "complete" and "notify command failed" in last(account, Told).text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"explore.quantity": "cm"}, "no point of this plan gives cm"),
        ({"points.0.speed": 5}, "has no range"),
        ({"explore.runs": None}, "give a budget"),
        ({"points": [{"speed": 5}, {"reynolds": 5e4}]}, "the same keys"),
        ({"notify": "mail me"}, "each argument apart"),
    ],
)
def test_a_plan_that_cannot_explore_says_why(tmp_path, change, words):
    small_lab(tmp_path, plan=DELTA)
    edit(tmp_path / "plan.toml", change)
    with pytest.raises(InputError, match=words):
        open_lab(tmp_path)
