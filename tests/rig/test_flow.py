import numpy as np
import pytest
from flows import solved_lab, stokes
from labs import run_here
from PIL import Image

from cylrig.sim.flow import solver

UNIT = ("--diameter", 1, "--length", 1, "--density", 1, "--json")
FOURIER = ("--force", "force", "--velocity", "velocity", "--method", "fourier", *UNIT)


@pytest.fixture
def solve(cli, tmp_path):
    def run(case, *more, name="flow.csv"):
        outcome = cli("flow", *case.split(), *more, "--out", tmp_path / name)
        assert outcome.status == 0, outcome.err
        return tmp_path / name

    return run


def read(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def test_stokess_solution(cli, solve):
    assert stokes(1, 35) == pytest.approx((4.85, 2.382), abs=2e-3)
    fit = cli("morison", solve("oscillating --kc 0.5 --beta 35 --cycles 4"), *FOURIER)
    assert fit["cd"] == pytest.approx(stokes(0.5, 35)[0], rel=0.03)
    assert fit["cm"] == pytest.approx(stokes(0.5, 35)[1], rel=0.01)


def test_the_error_is_of_second_order(cli, solve):
    errors = []
    for resolution in (0.5, 1):
        path = solve(f"oscillating --kc 0.02 --beta 35 --resolution {resolution}")
        fit = cli("morison", path, *FOURIER)
        errors.append(np.subtract((fit["cd"], fit["cm"]), stokes(0.02, 35)))
    assert np.log2(errors[0] / errors[1]) == pytest.approx([2, 2], abs=0.1)


def test_shedding_at_re_100_on_a_coarse_grid(cli, solve, tmp_path):
    path = solve(
        "steady --reynolds 100 --duration 30 --resolution 0.625", "--plot", tmp_path / "a.png"
    )
    found = cli("shedding", path, "--signal", "lift", "--drag", "force", "--speed", 1, *UNIT)
    assert (found["strouhal"], found["cd"]) == pytest.approx((0.165, 1.33), rel=0.03)


def test_dutschs_points(solve, data):
    phase, force = np.loadtxt(data / "oscillating-kc5/osc_Re100_KC5_Dutsch.txt").T
    record = read(solve("oscillating --kc 5 --beta 20 --cycles 2 --resolution 0.5"))
    moving = record["force"] - np.pi / 4 * np.gradient(record["velocity"], record["time"])
    error = np.interp(5 * (phase + 0.25), record["time"], moving) - force
    assert np.sqrt(np.mean(error**2)) < 0.08 * force.max()


def test_an_irregular_flow_and_the_same_flow_from_its_record(solve, tmp_path):
    fields, moving = tmp_path / "fields.npz", tmp_path / "wake.gif"
    first = read(
        path := solve("irregular --kc 2 --beta 10 --cycles 6 --resolution 0.5", "--fields", fields)
    )
    travel = np.cumsum(first["velocity"]) * first["time"][1]
    assert 4 * np.pi * travel.std() == pytest.approx(2, rel=0.01)
    assert np.load(fields)["vorticity"].shape == (64, 140, 240)
    viscosity = 6 / (10 * first["time"][-1])
    case = f"irregular --velocity velocity --diameter 1 --viscosity {viscosity} --resolution 0.5"
    second = read(solve(case, "--record", path, name="again.csv"))
    peaks = [own["force"][len(own) // 3 : -len(own) // 6].max() for own in (first, second)]
    assert peaks[1] == pytest.approx(peaks[0], rel=0.01)
    solve("oscillating --kc 3 --beta 10 --cycles 0.15 --resolution 0.5", "--plot", moving)
    assert Image.open(moving).n_frames == 5


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ("steady --reynolds 1e5", "resolves up to 1000"),
        ("steady --reynolds 100 --resolution 0.1", "cannot resolve"),
        ("oscillating --kc -1 --beta 35", "kc must be positive"),
        ("irregular --kc 3", "--beta"),
        ("steady --reynolds 100 --plot wake.doc", ".gif"),
    ],
)
def test_what_cannot_be_solved_is_refused(cli, tmp_path, case, said):
    outcome = cli("flow", *case.split(), "--out", tmp_path / "flow.csv")
    assert outcome.status == 2 and said in outcome.err and not list(tmp_path.iterdir())


def test_divergence_stops_it(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(solver, "_COURANT", 50)
    outcome = cli(
        "flow", "steady", "--reynolds", 400, "--resolution", 0.5, "--out", tmp_path / "a.csv"
    )
    assert outcome.status == 1 and "diverged" in outcome.err and not list(tmp_path.iterdir())


def test_the_carriage_with_the_solver_gives_stokess_added_mass(tmp_path):
    specimen = {"name": "plain", "diameter": 0.2, "length": 1, "mass": 5}
    point = {"kc": 0.5, "period": 2, "duration": 10}
    lab = solved_lab(tmp_path, "carriage", 0.2**2 / (2 * 35), specimens=[specimen], points=[point])
    result, (cd, cm) = run_here(lab).result, stokes(0.5, 35)
    assert result["cm"].value == pytest.approx(cm, rel=0.01)
    assert result["cd"].value == pytest.approx(cd, rel=0.1)


def test_a_point_that_the_solver_cannot_resolve_is_refused(tmp_path):
    account = run_here(solved_lab(tmp_path, "tunnel", 1.5e-5))
    assert account.status == "refused" and "fluid.viscosity" in account.message
