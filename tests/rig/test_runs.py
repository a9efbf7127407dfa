"""Whole runs on the simulator, through the file, against its truth."""

import hashlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from labs import edit, run_here, small_lab

from cylrig.rig import InputError, open_lab, open_run, reduce_run
from cylrig.rig.engine import RecordOnce
from cylrig.rig.engine.messages import RunBegan
from cylrig.sim.devices import SimulatedDaq


def assert_true(result, names, tolerance):
    truth = result.details["truth"]
    for name in names:
        assert result[name].value == pytest.approx(truth[name], rel=tolerance), name


def test_the_tunnel_gives_delta_and_cd(tmp_path):
    result = run_here(small_lab(tmp_path)).result
    assert_true(result, ("speed", "delta", "cd"), 0.01)
    assert result["speed"].value == pytest.approx(9.42, rel=0.015)
    assert result["cd_effective"].value == pytest.approx(1.2, rel=0.01)
    assert not result.warnings


@pytest.mark.parametrize("facility", ["carriage", "flume"])
def test_the_water_rigs_give_cd_and_cm(tmp_path, facility):
    (run,) = run_here(small_lab(tmp_path, facility)).runs
    assert_true(reduce_run(open_run(run.path)), ("cd", "cm", "kc"), 0.02)


def test_a_steady_tow(tmp_path):
    result = run_here(small_lab(tmp_path, "carriage", plan={"points": [{"speed": 0.4}]})).result
    assert result["speed"].value == pytest.approx(0.4, rel=1e-3)
    assert_true(result, ("delta", "cd"), 0.02)


def test_an_analog_manometer(tmp_path):
    pitot = {"kind": "voltage", "scale": 0.1, "unit": "inH2O"}
    lab = small_lab(tmp_path, rig={"manometer.driver": "daq", "channels.pitot": pitot})
    assert_true(run_here(lab).result, ("speed", "delta"), 0.01)


def test_lock_in_on_the_simulator_gives_no_delta(tmp_path):
    rig = {"simulation.natural_frequency": 19, "limits.force": None, "channels.lift.range": 0.1}
    result = run_here(
        small_lab(tmp_path, rig=rig, plan={"specimens.0.natural_frequency": 19})
    ).result
    assert "lock_in" in result.codes
    assert "delta" not in result


def test_clipping_is_reported(tmp_path):
    lab = small_lab(tmp_path, rig={"limits.force": None, "channels.lift.range": "0.2 mV/V"})
    assert "clipped" in run_here(lab).result.codes


def test_without_a_calibration_there_is_delta_but_no_cd(tmp_path):
    result = run_here(small_lab(tmp_path, rig={"calibrations": None, "limits.force": None})).result
    assert_true(result, ("delta",), 0.01)
    assert "cd" not in result
    assert "uncalibrated" in result.codes


def test_plain_h5py_finds_every_sample_that_the_daq_gave(tmp_path, monkeypatch):
    blocks, read = [], SimulatedDaq.read
    monkeypatch.setattr(SimulatedDaq, "read", lambda *a: blocks.append(read(*a)) or blocks[-1])
    (run,) = run_here(small_lab(tmp_path), RecordOnce(2)).runs
    with h5py.File(run.path) as file:
        assert np.array_equal([file["raw/drag"], file["raw/lift"]], np.hstack(blocks))
        assert (file.attrs["status"], file.attrs["simulated"]) == ("complete", 1)
        assert file["setup/rig.toml"][()].decode() == (tmp_path / "rig.toml").read_text("utf-8")
    assert np.ptp(run.result.details["window"]) == pytest.approx(2)


def test_a_seed_repeats_a_run_exactly(tmp_path):
    lifts = [
        open_run(run_here(small_lab(tmp_path / name), RecordOnce(1), seed=seed).runs[0].path).raw
        for name, seed in (("a", 3), ("b", 3), ("c", 4))
    ]
    assert np.array_equal(lifts[0]["lift"], lifts[1]["lift"])
    assert not np.array_equal(lifts[0]["lift"][:500], lifts[2]["lift"][:500])


def test_a_stopped_plan_resumes_without_touching_what_is_done(tmp_path):
    def stop_the_second(controls, message):
        if isinstance(message, RunBegan) and message.number == 2:
            controls.stop()

    lab = small_lab(tmp_path, plan={"points": [{"speed": [6, 9]}], "timing.duration": 2})
    assert run_here(lab, operator=stop_the_second).status == "aborted"
    before = {path: hashlib.sha256(path.read_bytes()).digest() for path in lab.runs}
    edit(tmp_path / "plan.toml", {"specimens.0.natural_frequency": 134})
    assert [run.result.details["condition"] for run in run_here(open_lab(tmp_path)).runs] == [
        "9 m/s"
    ]
    assert [header.status for header in lab.headers()] == ["complete", "aborted", "complete"]
    assert before == {path: hashlib.sha256(path.read_bytes()).digest() for path in before}
    assert run_here(lab).runs == []


def test_a_hostile_name_stays_inside_the_runs_folder(tmp_path):
    name = "<b>=1+1</b>/../x"
    (run,) = run_here(small_lab(tmp_path, plan={"specimens.0.name": name}), RecordOnce(1)).runs
    assert run.path == tmp_path / "runs" / "0001-b-1-1-b-x.h5"
    assert run.result.details["specimen"] == name


def test_damaged_samples_are_reported_and_not_analysed(tmp_path):
    (run,) = run_here(small_lab(tmp_path), RecordOnce(1)).runs
    with h5py.File(run.path) as file:
        offset = file["raw/lift"].id.get_chunk_info(3).byte_offset
    with run.path.open("r+b") as file:
        file.seek(offset + 100)
        file.write(b"damage")
    with pytest.raises(InputError, match="damaged"):
        open_run(run.path)


def test_the_files_of_format_1_still_open():
    lab = open_lab(Path(__file__).parents[1] / "formats" / "v1")
    run = open_run(lab.runs[0])
    assert lab.remaining("simulated") == []
    assert (run.status, run.rate, run.setup.point.specimen.diameter) == ("complete", 50, 0.06)
    assert_true(reduce_run(run), ("cd", "cm"), 0.02)
