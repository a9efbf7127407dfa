import numpy as np
import pytest
from labs import run_here, small_lab

WAVE = "--diameter 1 --depth 20 --height 4 --period 10"
SEA = "sea --diameter 1 --depth 100 --cd 1 --cm 2"


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (f"pile {WAVE} --cd 1 --cm 2 --theory wheeler --surface-zone --zone 2,-9,cd=1.2", "Moment"),
        (f"member {WAVE} --cd 1 --cm 2 --cl 1 --start 0,0,-9 --end 5,5,3", "Slamming"),
        (f"pipeline {WAVE} --cd 1 --friction 0.5 --angle 60", "sliding"),
        (f"group {WAVE} --at 0,0 --at -2,1", "wake_interference"),
        (f"{SEA} --spectrum ochi-six --hm0 8 --spreading 10", "Design force highest"),
        (f"{SEA} --states north-atlantic --years 20 --spectrum pierson-moskowitz", "Design moment"),
        (f"guidance {WAVE}", "Shore Protection Manual"),
    ],
)
def test_each_kind_prints_and_draws(cli, tmp_path, command, said):
    outcome = cli("loads", *command.split(), "--plot", tmp_path / "load.svg")
    assert outcome.status == 0 and said in outcome.out
    assert "<svg" in (tmp_path / "load.svg").read_text("utf-8")
    assert cli("loads", *command.split(), "--json").json["results"]


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (f"pile {WAVE} --cd 1", "--cm"),
        (f"pile {WAVE} --cd -1 --cm 2", "cd must be"),
        (f"pile {WAVE} --cd 1 --cm 2 --height 18", "would break"),
        (f"pile {WAVE} --cd 1 --cm 2 --zone -9,2,cd=1", "above its bottom"),
        (f"pile {WAVE} --cd 1 --cm 2 --surface-zone", "not airy"),
        (f"member {WAVE} --cd 1 --cm 2 --start 0,0 --end 5,5,3", "x, y and z"),
        (f"pipeline {WAVE} --cd 1 --gap 19", "under the trough"),
        ("group --diameter 1 --at 0,0 --at 0.5,0", "overlap"),
        (f"{SEA} --hm0 8", "needs its Tp"),
        (f"{SEA} --years 20", "--states"),
        ("guidance --kc 5", "--reynolds"),
    ],
)
def test_a_bad_case_is_refused(cli, command, said):
    outcome = cli("loads", *command.split())
    assert outcome.status == 2 and said in outcome.err


def test_a_table_of_sea_states(cli, tmp_path):
    (path := tmp_path / "seas.csv").write_text("Hs [cm];Tp;Hours\n800;12;0,5\n100;5;99,5\n")
    life = cli("loads", *SEA.split(), "--states", path, "--years", 1, "--json")
    storm = cli("loads", *f"{SEA} --hm0 8 --tp 12 --duration 43.83h --json".split())
    assert life["max_force"] == pytest.approx(storm["max_force"], rel=1e-5)
    for period in ("", "inf", "-5"):
        path.write_text(f"hm0,tp,share\n8,12,1\n1,{period},99\n2,6,1\n")
        assert "line 3" in cli("loads", *SEA.split(), "--states", path, "--years", 1).err


def test_a_campaign_predicts_the_force_that_it_measured(cli, tmp_path):
    from cylrig.rig import open_run

    lab = small_lab(tmp_path, "flume")
    assert run_here(lab).status == "complete"
    run = open_run(lab.runs[0])
    part = run.between(*run.phase("record"))
    height = 8**0.5 * run.signal("elevation", part).std()
    case = f"--diameter 50mm --depth {run.setup.depth} --height {height} --period 1.8 --density 998"
    arguments = [
        "loads",
        "pile",
        *case.split(),
        "--viscosity",
        1e-6,
        "--campaign",
        tmp_path,
        "--json",
    ]
    outcome = cli(*arguments)
    assert np.std(outcome.json["cycle"]["force"]) == pytest.approx(
        run.signal("drag", part).std(), rel=0.02
    )
    assert outcome.json["simulated"] and outcome.json["results"]["max_force"]["u95"] > 0
    assert outcome.codes == {"low_load"}  # Airy's theory leaves out the crest
    assert cli(*arguments, "--theory", "stream", "--height", 0.3).codes == {
        "outside_tested",
        "other_theory",
    }


def test_the_monopile(cli, data):
    time, force = np.loadtxt(
        data / "monopile/MT100_LoadsMotions.csv", delimiter=",", skiprows=1, usecols=(0, 4)
    ).T
    whole = time < 12 * (time[-1] // 12)
    expected = abs(2 * np.mean(force[whole] * np.exp(2j * np.pi * time[whole] / 12)))
    case = "--diameter 8.1966401 --depth 50 --height 6 --period 12 --cd 1 --cm 2 --density 1025"
    outcome = cli("loads", "pile", *case.split(), "--json")
    assert outcome["first_harmonic"] == pytest.approx(expected, rel=0.02)
