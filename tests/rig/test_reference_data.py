"""Real records through the command line. The expected values come with the records."""

import csv

import numpy as np
import pytest

TOW = ("--signal", "2y", "--diameter", "25mm", "--speed", "speed", "--natural-frequency", 4.94)


def test_hot_wire(cli, data):
    path = data / "hot-wire/S1_vortex_shedding_1p3mps.txt"
    options = "--signal 1 --diameter 1.2mm --speed 1.333 --rate 10kHz --json"
    outcome = cli("shedding", path, *options.split())
    assert outcome["shedding_frequency"] == pytest.approx(172.9, rel=0.01)
    assert outcome["strouhal"] == pytest.approx(0.156, abs=0.001)


def test_three_cycles_of_the_schaefer_turek_benchmark(cli, data):
    options = "--signal 5 --time 2 --diameter 0.1 --speed 1 --json"
    outcome = cli("shedding", data / "schaefer-turek/bdforces_q2_lv6_dt4", *options.split())
    assert outcome["strouhal"] == pytest.approx(0.3018, abs=2e-4)


def test_a_tow_whose_tallest_peak_is_the_structure(cli, data):
    outcome = cli("shedding", data / "towed-cylinder/run040_1.csv", *TOW, "--json")
    assert outcome["strouhal"] == pytest.approx(0.196, abs=0.002)
    assert outcome["speed"] == pytest.approx(0.404, abs=0.001)
    assert outcome.json["window"] == pytest.approx([17, 56], abs=2)


def test_a_tow_in_lock_in_gives_no_delta(cli, data):
    outcome = cli("shedding", data / "towed-cylinder/run080_1.csv", *TOW, "--json")
    assert "lock_in" in outcome.codes
    assert "delta" not in outcome.json["results"]


@pytest.mark.parametrize("plucked", [TOW, TOW[:-2]])
@pytest.mark.parametrize(("run", "frequency"), [("120", 9.2), ("140", 10.6)])
def test_a_tow_above_lock_in(cli, data, plucked, run, frequency):
    outcome = cli("shedding", data / f"towed-cylinder/run{run}_1.BIN", *plucked, "--json")
    assert outcome["shedding_frequency"] == pytest.approx(frequency, rel=0.04)


def test_the_tows_as_a_campaign(cli, data, tmp_path):
    names = ("040_1.csv", "080_1.csv", "120_1.BIN", "140_1.BIN")
    rows = [f"{data / f'towed-cylinder/run{name}'},2Y,25mm,speed" for name in names]
    (tmp_path / "tows.csv").write_text("\n".join(["file,signal,diameter,speed", *rows]))
    slow, locked, *fast = cli("analyse", tmp_path / "tows.csv", "--no-cache", "--json").json
    assert [warning["code"] for warning in locked["warnings"]] == ["lock_in"]
    found = [run["results"]["strouhal"]["value"] for run in (slow, *fast)]
    assert found == pytest.approx([0.196, 0.19, 0.19], rel=0.03)


def test_monopile(cli, data):
    options = "--force F_sb --elevation eta --diameter 8.1966401 --depth 50 --density 1025 --json"
    outcome = cli("morison", data / "monopile/MT100_LoadsMotions.csv", *options.split())
    assert (outcome["cd"], outcome["cm"]) == pytest.approx((1.014, 1.995), abs=0.01)
    assert "ill_conditioned" in outcome.codes


@pytest.mark.parametrize(("method", "cd"), [("least-squares", 1.859), ("fourier", 1.908)])
def test_a_cylinder_oscillating_at_kc_5(cli, data, method, cd):
    motion = ("--amplitude", -1 / (2 * np.pi), "--period", 1)
    options = "--force Fx --diameter 0.2 --length 1 --density 1 --from 2 --to 4 --json"
    outcome = cli(
        "morison",
        data / "oscillating-kc5/forces.csv",
        *motion,
        *options.split(),
        "--method",
        method,
    )
    assert (outcome["cd"], outcome["ca"], outcome["kc"]) == pytest.approx((cd, 1.311, 5), abs=1e-3)


PUBLISHED = {
    "barnacle": "1.26 1.25 1.28 1.32 1.45 1.35 1.19 1.28 1.22 1.29 1.36 1.36 1.23 1.27 1.22",
    "sand": "1.13 1.15 1.09 1.12 1.16",
}


@pytest.mark.parametrize("surface", PUBLISHED)
def test_the_table_of_shedding_periods(cli, data, tmp_path, surface):
    with (data / "flume-shedding-periods.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row[f"{surface} [s]"]]
    deltas = []
    for row in rows:
        speed, period = float(row["speed [cm/s]"]) / 100, float(row[f"{surface} [s]"])
        np.savetxt(tmp_path / "wake.txt", np.sin(2 * np.pi * np.arange(3000) / 50 / period))
        smooth = 0.0508 / (speed * float(row["smooth [s]"]))
        options = f"--signal 1 --rate 50 --diameter 2in --speed {speed} --strouhal {smooth} --json"
        deltas.append(cli("shedding", tmp_path / "wake.txt", *options.split())["delta"])
    assert deltas == pytest.approx([float(d) for d in PUBLISHED[surface].split()], abs=0.0051)


def test_load_cell(cli, data):
    files = sorted((data / "load-cell").glob("*.csv"))
    columns = ["--signal", "mean_volts_per_volt", "--load", "mean_force_newtons"]
    found = cli("calibrate", *files, *columns, "--json")
    assert (found["slope"], found["intercept"]) == pytest.approx((742830.298, 2.37367), rel=2e-6)
    up, down = (cli("calibrate", file, *columns, "--json") for file in files)
    assert up["intercept"] - down["intercept"] == pytest.approx(6, abs=0.1)
    # That is the gap at no load. Within the range the branches lie further apart.
    rising, falling = (np.loadtxt(file, delimiter=",", skiprows=1) for file in files)
    gaps = np.interp(falling[1:-1, 3], rising[:, 3], rising[:, 6]) - falling[1:-1, 6]
    assert found["hysteresis"] == pytest.approx(gaps.mean(), rel=0.02)


def test_free_decay_in_water(cli, data):
    found = cli(
        "pluck", data / "towed-cylinder/water-2Y.csv", "--signal", 1, "--rate", 200, "--json"
    )
    assert found["natural_frequency"] == pytest.approx(4.94, rel=0.01)
    assert found["mode_2_frequency"] == pytest.approx(31.3, rel=0.02)
    assert found["damping_ratio_large"] > found["damping_ratio_small"]


def test_the_catman_original_gives_what_its_csv_does(cli, data):
    files = [data / f"towed-cylinder/run040_1.{ending}" for ending in ("BIN", "csv")]
    original, copy = (cli("shedding", file, *TOW, "--json")["strouhal"] for file in files)
    assert original == pytest.approx(copy, rel=1e-5)


@pytest.mark.parametrize(
    ("pattern", "name", "samples", "rate"),
    [
        ("short.lvm", "Response (Trigger)", 10, 25600),
        ("multi_time_column.lvm", "Acceleration", 3, 51200),
        ("with_empty_fields.lvm", "Dev0/Ai0 1", 7, 1000),
        ("big_endian.tdms", "Phase sweep", 3500, 1000),
        ("raw_timestamps.tdms", "Untitled", 128, 1000),
        ("*.mat", "dp", 1500, None),
        *((f"{size}byte*", "poti5k", 100, 300) for size in (2, 4, 8)),
    ],
)
def test_formats(cli, data, pattern, name, samples, rate):
    channels = cli("info", next((data / "formats").glob(pattern)), "--json").json["channels"]
    found = next(channel for channel in channels if channel["name"] == name)
    assert (found["samples"], found["rate"]) == (samples, rate and pytest.approx(rate))


def test_flume_waves_with_calm_before_and_after(cli, data):
    found = cli("waves", data / "flume-waves/1062_1.csv", "--elevation", "WP_4", "--json")
    assert (found["tp"], found["tz"]) == pytest.approx((1.1586, 1.1586), rel=0.003)
    assert 0.039 <= found["hmean"] <= 0.041
