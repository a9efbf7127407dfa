import pytest
from labs import edit, small_lab

from cylrig.rig import InputError, create_lab, open_lab
from cylrig.rig.config.units import to_si
from cylrig.rig.engine import Job, RunPlan


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("3 in", "m", 0.0762),
        ("76.2mm", "m", 0.0762),
        ("76,2 mm", "m", 0.0762),
        ("0.2 inH2O", "Pa", 49.8178),
        ("68 degF", "K", 293.15),
        ("2 knots", "m/s", 1.028889),
        (5, "m", 5),
    ],
)
def test_units(text, unit, value):
    assert to_si(text, unit) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("text", ["fast", "3 kg", "nan", "1e999", "1,200", "2 m**9**9**9", True])
def test_what_is_no_length_is_refused(text):
    with pytest.raises(ValueError):
        to_si(text, "m")


@pytest.mark.parametrize(
    ("file", "changes", "message"),
    [
        ("rig", {"limits.force": "lots"}, "limits.force: 'lots' is not a number"),
        ("rig", {"limits.speed": None}, "limits.speed: this key is required"),
        ("rig", {"limits.forse": 3}, "limits: unknown key 'forse' .did you mean 'force'"),
        ("rig", {"fluid.temperature": 20}, "fluid: temperature 20 K"),
        ("rig", {"fan": None}, r"needs \[fan\]"),
        ("rig", {"fan.driver": "manual"}, "all simulated or all real"),
        ("rig", {"format_version": 99}, "needs a newer cylrig"),
        ("plan", {"specimens.1.diameter": "-3 in"}, r"specimens\[2\].diameter: must be greater"),
        ("plan", {"points.0.specimens": "kelp"}, r"points\[1\].specimens: none is named 'kelp'"),
        ("plan", {"points.0.period": 2}, r"points\[1\]: a tunnel point takes speed"),
    ],
)
def test_an_error_names_the_file_and_the_key(tmp_path, file, changes, message):
    create_lab(tmp_path, "tunnel")
    edit(tmp_path / f"{file}.toml", changes)
    with pytest.raises(InputError, match=f"{file}.toml: .*{message}"):
        open_lab(tmp_path)


@pytest.mark.parametrize(
    ("facility", "point", "cause"),
    [
        ("tunnel", {"speed": 15.6}, "limits.speed"),
        ("carriage", {"amplitude": 0.5, "period": 2}, "limits.speed"),
        ("carriage", {"amplitude": 0.05, "period": 0.5}, "limits.acceleration"),
        ("carriage", {"speed": 1.2}, "limits.travel"),
        ("flume", {"height": 0.3, "period": 1}, "would break"),
    ],
)
def test_a_point_past_a_limit_is_refused_before_anything_moves(tmp_path, facility, point, cause):
    lab = small_lab(tmp_path, facility, plan={"points": [point]})
    with pytest.raises(InputError, match=cause):
        Job(lab, RunPlan()).check()


def test_sweeps_by_re_kc_and_beta(tmp_path):
    water = {"fluid.viscosity": 1e-6}
    points = [{"kc": [5, 10], "beta": 1800, "repeats": 2}, {"reynolds": 12000}]
    lab = small_lab(tmp_path, "carriage", water, {"points": points})
    assert [point.repeat for point in lab.points] == [1, 2, 1, 2, 1]
    assert (lab.points[2].amplitude, lab.points[2].period) == pytest.approx((0.095493, 2), rel=1e-5)
    assert lab.points[-1].speed == pytest.approx(0.2)


def test_a_lab_is_never_overwritten(tmp_path):
    create_lab(tmp_path, "tunnel")
    with pytest.raises(InputError, match="already holds rig"):
        create_lab(tmp_path, "flume")


def test_a_word_from_a_fixed_set_may_be_in_any_case(tmp_path):
    lab = small_lab(tmp_path, rig={"facility": "TUNNEL"}, plan={"order": "Random"})
    assert (lab.rig.facility, lab.plan.order) == ("tunnel", "random")
