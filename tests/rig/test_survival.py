import errno
import os
import shutil
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import counter
import h5py
import numpy as np
import pytest
import survival
from counter import RATE, feed, intact, recorder
from labs import run_here, small_lab

from cylrig.rig import InputError, RunError, open_run
from cylrig.rig.engine import RecordOnce
from cylrig.rig.runfile import builder, reader, recover, recovery, writer
from cylrig.rig.runfile.journal import Journal, journal_of


@pytest.fixture
def cut_off(tmp_path):
    """A lab with what a crash leaves of a run of one second."""
    lab = small_lab(tmp_path / "lab")
    recording = recorder(tmp_path / "0001-x.h5")
    feed(recording, 1, pace=100)
    while open_run(recording.path).samples < RATE:
        time.sleep(0.01)
    for file in tmp_path.glob("0001*"):
        shutil.copy(file, lab.folder / "runs")
    recording.close("complete")
    return lab


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_kill_loses_at_most_the_last_second(tmp_path, seed):
    assert survival.killed(tmp_path, seed) <= 1


def test_a_power_cut_loses_at_most_the_last_second(tmp_path):
    assert max(survival.power_cuts(tmp_path, 24)) <= 1


def test_recover_makes_an_ordinary_run(cli, cut_off):
    (path,) = cut_off.runs
    before = cli("info", path, "--json").json
    assert (before["status"], before["channels"][0]["samples"]) == ("recording", RATE)
    assert cli("recover", path, "--json").json["status"] == "recovered"
    assert list(path.parent.iterdir()) == [path]
    with h5py.File(path) as file:
        assert np.array_equal(file["raw/c0"], counter.counted(0, 5000)[0])
    whole = path.read_bytes()
    assert "is whole" in cli("recover", path).out
    assert path.read_bytes() == whole


def test_a_journal_of_format_1_is_still_recovered(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "formats" / "v1" / "cut-off.h5.journal", tmp_path)
    assert recover(tmp_path / "cut-off.h5")
    run = open_run(tmp_path / "cut-off.h5")
    assert (run.status, intact(run)) == ("recovered", 250)


def test_running_a_lab_recovers_it_first(cut_off):
    run_here(cut_off, RecordOnce(1))
    assert [header.status for header in cut_off.headers()] == ["recovered", "complete"]


@pytest.mark.parametrize(
    "step", [(builder.Builder, "finish"), (recovery, "put_in_place"), (builder, "sync_folder")]
)
def test_a_recovery_that_is_cut_off_can_be_run_again(cut_off, monkeypatch, step):
    (path,) = cut_off.runs
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(*step, lambda *_, **__: exit())
        recover(path)
    builder.draft_of(path).write_bytes(b"half a draft")
    assert recover(path)
    assert (open_run(path).status, intact(open_run(path))) == ("recovered", RATE)


def test_a_journal_damaged_in_its_middle_is_kept(cut_off):
    (path,) = cut_off.runs
    damaged = bytearray(journal_of(path).read_bytes())
    damaged[len(damaged) // 2] ^= 1
    journal_of(path).write_bytes(damaged)
    recover(path)
    assert 0.4 * RATE < intact(open_run(path)) <= 0.5 * RATE
    assert "damaged" in open_run(path).message
    assert path.with_name(f"{path.name}.journal-damaged").read_bytes() == damaged


def test_a_run_being_recorded_can_be_read_but_not_recovered(tmp_path):
    recording, seen = recorder(path := tmp_path / "a.h5"), []
    with h5py.File(path):
        given = feed(recording, 0.5, tell=lambda _: seen.append(intact(open_run(path))))
        with pytest.raises(RunError, match="still being recorded"):
            recover(path)
        recording.close("complete")
    assert seen[-1] > 0
    assert (open_run(path).status, intact(open_run(path))) == ("complete", given)


def test_a_disk_that_stalls_for_five_seconds_loses_nothing(tmp_path, monkeypatch):
    recording, real, free = recorder(tmp_path / "a.h5"), os.fsync, threading.Event()
    monkeypatch.setattr(os, "fsync", lambda descriptor: (free.wait(), real(descriptor)))
    try:
        given = feed(recording, 5.5)  # it never returns if the source waits for the disk
    finally:
        free.set()
    recording.close("complete")
    assert intact(open_run(recording.path)) == given


def test_the_queue_is_bounded_and_what_was_queued_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_LEAST_ROOM", 0)
    recording, real, free, count = recorder(tmp_path / "a.h5"), Journal.add, threading.Event(), 0
    monkeypatch.setattr(Journal, "add", lambda *arguments: (free.wait(), real(*arguments)))
    with pytest.raises(RunError, match="stalled"):
        for count in range(0, int(60 * RATE), 5000):
            recording.append(counter.counted(count, count + 5000))
    with pytest.raises(RunError, match="too far behind"):
        recording.check()
    free.set()
    recording.close("complete")
    assert (open_run(recording.path).status, intact(open_run(recording.path))) == ("failed", count)


@pytest.mark.parametrize("warned", [True, False], ids=["seen coming", "all at once"])
def test_a_full_disk_stops_the_motors_and_keeps_what_was_written(tmp_path, monkeypatch, warned):
    lab, add, usage = small_lab(tmp_path, "carriage"), Journal.add, shutil.disk_usage
    whole = open_run(run_here(small_lab(tmp_path / "twin", "carriage")).runs[0].path)
    state = SimpleNamespace(full=False)

    def filling(journal, kind, payload):
        state.full = journal.size > 60_000
        if state.full and not warned:
            raise OSError(errno.ENOSPC, "No space left on device")
        add(journal, kind, payload)

    monkeypatch.setattr(Journal, "add", filling)
    monkeypatch.setattr(
        shutil, "disk_usage", lambda p: SimpleNamespace(free=1e6) if state.full else usage(p)
    )
    account = run_here(lab, pace=20)
    run = open_run(lab.runs[0])
    assert (account.status, run.status, account.message[:5]) == ("failed", "failed", "disk:")
    assert 2000 < run.samples < whole.samples
    assert np.array_equal(run.raw["drag"][:2000], whole.raw["drag"][:2000])
    assert not warned or np.ptp(run.raw["position"][-3:]) < 1e-4


def test_a_run_that_would_not_fit_does_not_start(tmp_path, monkeypatch):
    lab = small_lab(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1e6))
    assert ("MB free" in run_here(lab).message, lab.runs) == (True, [])


@pytest.mark.parametrize("held", [0, 2**26], ids=["large", "small"])
@pytest.mark.parametrize(
    "target",
    [counter.counted(3000, 3004)[1].tobytes(), b'"density": 1.2'],
    ids=["sample", "set-up"],
)
def test_damage_is_reported(tmp_path, monkeypatch, held, target):
    monkeypatch.setattr(reader, "_HELD", held)
    recording = recorder(path := tmp_path / "a.h5")
    feed(recording, 1, pace=100)
    recording.close("complete")
    damaged = bytearray(path.read_bytes())
    damaged[damaged.index(target) + len(target) - 1] ^= 1
    path.write_bytes(damaged)
    with pytest.raises(InputError, match=r"a\.h5: damaged: .*checksum"):
        intact(open_run(path))
