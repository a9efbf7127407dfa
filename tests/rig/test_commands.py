import json
import os
import signal
import sys

import numpy as np
import pytest
from labs import launch, run_here, small_lab, wait_for

from cylrig.rig import open_run, reduce_campaign, reduce_run
from cylrig.rig.cli.window import packages_for
from cylrig.rig.engine import RecordOnce

SHEDDING = ("--signal", "lift", "--diameter", "0.05", "--speed", "2")


@pytest.fixture
def record(tmp_path):
    """St 0.16, Cd 1.5 and CL 0.5/√2 for D 0.05 m, L 1 m, U 2 m/s and ρ 1000 kg/m³."""
    time = np.arange(4000) / 200
    columns = [time, 50 * np.sin(2 * np.pi * 6.4 * time), 150 + np.sin(80 * time)]
    header = "Time [s],Lift [N],Drag [N]"
    np.savetxt(tmp_path / "a.csv", np.transpose(columns), delimiter=",", header=header, comments="")
    return tmp_path / "a.csv"


def test_the_demo_without_a_display(tmp_path):
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in names}
    headless = [] if sys.platform == "linux" else ["--headless"]
    demo = launch("demo", "--out", tmp_path / "demo", *headless, env=environment)
    out, err = demo.communicate()
    assert demo.returncode == 0, err
    assert headless or "no display" in err
    assert (tmp_path / "demo" / "delta-against-reynolds.png").stat().st_size > 10_000
    results = [reduce_run(open_run(path)) for path in (tmp_path / "demo" / "runs").iterdir()]
    assert len(results) == 9
    for result in results:
        assert result["delta"].value == pytest.approx(result.details["truth"]["delta"], rel=0.01)
        assert result["delta"].digits() in out
    together = reduce_campaign(tmp_path / "demo").results
    assert sorted(r["delta"].value for r in together) == sorted(r["delta"].value for r in results)


def test_init_record_info_and_analyse(cli, tmp_path):
    assert cli("init", tmp_path, "--facility", "carriage").status == 0
    recorded = cli("record", tmp_path, "--seconds", 8, "--fast", "--json").json
    info = cli("info", recorded["file"], "--json").json
    assert info["status"] == "complete"
    assert [(c["name"], c["unit"], c["rate"]) for c in info["channels"]] == [
        ("drag", "V/V", 200),
        ("lift", "V/V", 200),
        ("position", "m", 200),
    ]
    assert cli("analyse", tmp_path, "--json").json == [recorded]
    assert "SIMULATED" in cli("analyse", tmp_path, "--plot", tmp_path / "fit.svg").out
    options = "--force drag --position position --diameter 60mm --length 0.6 --mass 1.4"
    again = cli("morison", recorded["file"], *options.split(), "--fluid", "water", "--json")
    assert again["cd"] == pytest.approx(recorded["truth"]["cd"], rel=0.02)


def test_one_bad_run_does_not_stop_the_rest(cli, tmp_path):
    run_here(small_lab(tmp_path), RecordOnce(2))
    (tmp_path / "runs" / "0000-bad.h5").write_bytes(b"\x89HDF\r\n\x1a\n and no more")
    outcome = cli("analyse", tmp_path, "--json")
    assert (outcome.status, len(json.loads(outcome.out))) == (2, 1)
    assert "0000-bad.h5" in outcome.err


def test_shedding_gives_the_coefficients_and_a_plot(cli, record, tmp_path):
    forces = ("--drag", 3, "--length", "100cm", "--density", 1000, "--plot", tmp_path / "s.png")
    outcome = cli("shedding", record, *SHEDDING, *forces, "--json")
    expected = {"strouhal": 0.16, "delta": 1.25, "cd": 1.5, "cl_rms": 0.5 / 2**0.5}
    assert {name: outcome[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert outcome.json["results"]["speed"] == {"value": 2, "u95": None, "unit": "m/s"}
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (("--signal", "heave"), "no column 'heave'; the columns are Time [s], Lift [N]"),
        (("--diameter", "0"), "diameter must be positive"),
        (("--diameter", "-2cm"), "diameter must be positive"),
        (("--diameter", "2kg"), "kg cannot be converted to m"),
        (("--speed", "0"), "speed must be positive"),
        (("--to", "0.1"), "too short"),
        (("--from", "50"), "the record runs from 0 to 19.995 s"),
        (("--drag", "drag"), "need the length and the density"),
        (("--plot", "no/such/folder.png"), "cannot write the plot"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, record, extra, cause):
    outcome = cli("shedding", record, *SHEDDING, *extra)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


@pytest.mark.parametrize("command", ["info", "analyse", "run", "gui"])
def test_a_missing_path_gets_one_line_and_status_2(cli, tmp_path, command):
    outcome = cli(command, tmp_path / "absent")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "absent" in outcome.err


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_readable_file_that_says_so(tmp_path, number):
    lab = small_lab(tmp_path)
    process = launch("run", tmp_path, start_new_session=True)
    wait_for(lambda: any(f.stat().st_size > 50_000 for f in tmp_path.glob("runs/*.journal")))
    os.killpg(process.pid, number)
    _, err = process.communicate()
    assert (process.returncode, "Traceback" in err) == (1, False), err
    run = open_run(lab.runs[0])
    assert (run.status, run.events[-1].text) == ("aborted", "halt")
    assert ("Ctrl-C" if number == signal.SIGINT else "SIGTERM") in run.message
    assert run.samples > 0


def test_missing_qt_libraries_are_named_as_packages():
    report = (
        "ImportError: libEGL.so.1: cannot open shared object file\n"
        "\tlibxcb-cursor.so.0 => not found\n\tlibxkbcommon-x11.so.0 => not found\n"
        "\tlibdbus-1.so.3 => not found\n\tlibc.so.6 => /lib/libc.so.6"
    )
    assert packages_for(report) == "libdbus-1-3 libegl1 libxcb-cursor0 libxkbcommon-x11-0"
