"""Make a new lab folder from the templates."""

import re
from contextlib import suppress
from importlib.resources import files
from itertools import count
from pathlib import Path

from ..config import Rig, parse
from ..config.calibration import calibration_text
from ..config.text import read_text
from ..errors import InputError
from .folder import PLAN_FILE, RIG_FILE, Lab, lab_from, open_lab, require_lab_folder
from .simulated_sensors import true_calibrations

FACILITIES = ("tunnel", "carriage", "flume")


def create_lab(
    folder: Path | str,
    facility: str,
    *,
    hardware: bool = False,
    calibrated: bool = True,
    across: bool = False,
) -> Lab:
    """Write a commented lab with a small plan, simulated by default. Nothing is overwritten.

    A simulated lab that is not `calibrated` is for practice: it knows as little as a new rig.
    With `across`, it has a cross axis, and its plan explores Clv.
    """
    folder = Path(folder)
    if facility not in FACILITIES:
        raise InputError(f"unknown facility {facility!r}; choose from {', '.join(FACILITIES)}")
    rig = _template(f"{facility}-{'hardware' if hardware else 'rig'}")
    texts = {RIG_FILE: rig, PLAN_FILE: _template(f"{facility}-plan")}
    if across:
        if facility != "carriage":
            raise InputError(
                "--across makes a carriage. For a tunnel, copy its cross axis's tables"
            )
        rig = _with_a_cross_axis(rig, hardware)
        texts = {RIG_FILE: rig, PLAN_FILE: _template("across-plan")}
    if hardware:  # an example's natural frequency would hide a real shedding peak
        plan = re.sub(r"(?m)^surface = .*\n", "", texts[PLAN_FILE])
        texts[PLAN_FILE] = re.sub(r"(?m)^(natural_frequency|damping_ratio)", r"# \1", plan)
    elif not calibrated:
        texts[RIG_FILE] = re.sub(r"(?m)^(balance|scale|lag) = .*\n", "", rig)
        texts[RIG_FILE] = re.sub(r"(?s)\[flume.paddle_gain].*?\n\n", "", texts[RIG_FILE])
        if facility == "carriage":
            texts[RIG_FILE] += 'mass = "1.4 kg"  # what a run in air should find\nlag = "10 ms"\n'
        measured = r"(?m)^(natural_frequency|damping_ratio|mass) = .*\n"
        texts[PLAN_FILE] = re.sub(measured, "", texts[PLAN_FILE])
    else:
        balance = true_calibrations(parse(Rig, rig, Path(RIG_FILE)))[0]
        texts["calibrations/simulated-balance.toml"] = calibration_text(balance)
    if taken := [name for name in texts if (folder / name).exists()]:
        raise InputError(f"{folder}: it already holds {taken[0]}; choose another folder")
    try:
        for name in ("calibrations", "runs"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"{folder}: cannot make a lab here: {error.strerror}") from None
    return open_lab(folder)


def open_without_a_plan(folder: Path) -> Lab:
    """For work that runs no point: a plan that is missing or faulty gives way to the template's."""
    with suppress(InputError):
        return open_lab(folder)
    require_lab_folder(folder := folder.resolve())
    rig = read_text(folder / RIG_FILE)
    facility = parse(Rig, rig, folder / RIG_FILE).facility
    return lab_from(folder, rig, re.sub(r"(?m)^calm = .*\n", "", _template(f"{facility}-plan")))


def _template(name: str) -> str:
    return (files("cylrig.rig") / "templates" / f"{name}.toml").read_text("utf-8")


def _with_a_cross_axis(rig: str, hardware: bool) -> str:
    """[simulation] stays last."""
    before, heading, after = rig.partition("[simulation]")
    tables = _template(f"across-{'hardware' if hardware else 'rig'}")
    return f"{before.rstrip()}\n\n{tables}\n{heading}{after}"


def demo_lab(folder: Path | None = None, explore: bool = False) -> Lab:
    """A new simulated lab in `folder`; or, where that is taken, in one numbered after it."""
    first = (folder or Path("cylrig-demo")).resolve()
    names = (first.with_name(f"{first.name or 'demo'}-{n}") for n in count(2))
    taken = (first / "rig.toml").exists()
    free = next(name for name in names if not name.exists()) if taken else first
    return create_lab(free, "carriage" if explore else "tunnel", across=explore)
