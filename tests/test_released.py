"""What has been released keeps working: names, arguments, flags and JSON keys."""

import json
import shutil
from importlib import import_module
from pathlib import Path

import interface
import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released" / "interface.json").read_text("utf-8"))
OUTPUTS = json.loads((HERE / "released" / "outputs.json").read_text("utf-8"))


def assert_still_takes(now, then):
    """Arguments may only be added, after the others and with a default."""
    by_name = {row[0]: row for row in now}
    assert [by_name.get(row[0]) for row in then] == then
    placed = [row for row in then if row[1].startswith("POSITIONAL")]
    assert now[: len(placed)] == placed
    assert all(row in then or row[2] != "required" or "VAR" in row[1] for row in now)


@pytest.mark.parametrize("package", sorted({k.partition(":")[0] for k in RELEASED if ":" in k}))
def test_every_name_imports_and_takes_its_arguments(package):
    if package.startswith("cylrig.gui"):
        pytest.importorskip("PySide6.QtWidgets", exc_type=ImportError)
    module = import_module(package)
    for key in (key for key in RELEASED if key.startswith(f"{package}:")):
        name, then = key.partition(":")[2], RELEASED[key]
        assert name in module.__all__
        now = interface.described(getattr(module, name))
        assert_still_takes(now["arguments"], then["arguments"])
        for member, arguments in then["members"].items():
            assert member in now["members"], f"{key}.{member}"
            assert_still_takes(now["members"][member] or [], arguments or [])


def test_every_flag_stays_and_no_more_are_required():
    now = interface.commands()
    for command in (key for key in RELEASED if ":" not in key):
        then = RELEASED[command]
        assert {flag: now[command][flag]["takes"] for flag in then} == {
            flag: own["takes"] for flag, own in then.items()
        }
        required = [flag for flag, own in now[command].items() if own["required"]]
        assert all(then[flag]["required"] for flag in required)


@pytest.mark.parametrize("command", OUTPUTS)
def test_every_json_key_stays(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "formats" / "v1", tmp_path / "lab"))
    interface.write_records(Path())
    assert set(OUTPUTS[command]) - interface.keys_of(cli(*command.split(), "--json").json) == set()
