"""Make a new lab folder from the templates."""

import re
from importlib.resources import files
from pathlib import Path

from .config.calibration import calibration_text
from .errors import InputError
from .lab import PLAN_FILE, RIG_FILE, Lab, open_lab

FACILITIES = ("tunnel", "carriage", "flume")


def create_lab(
    folder: Path | str, facility: str, *, hardware: bool = False, calibrated: bool = True
) -> Lab:
    """Write a commented lab with a small plan, simulated by default. Nothing is overwritten.

    A simulated lab that is not `calibrated` is for practice: it knows as little as a new rig.
    """
    folder = Path(folder)
    if facility not in FACILITIES:
        raise InputError(f"unknown facility {facility!r}; choose from {', '.join(FACILITIES)}")
    rig = _template(f"{facility}-{'hardware' if hardware else 'rig'}")
    texts = {RIG_FILE: rig, PLAN_FILE: _template(f"{facility}-plan")}
    if hardware:  # an example's natural frequency would hide a real shedding peak
        plan = re.sub(r"(?m)^surface = .*\n", "", texts[PLAN_FILE])
        texts[PLAN_FILE] = re.sub(r"(?m)^(natural_frequency|damping_ratio)", r"# \1", plan)
    elif not calibrated:
        texts[RIG_FILE] = re.sub(r"(?m)^(balance|scale) = .*\n", "", rig)
        if facility == "carriage":
            texts[RIG_FILE] += 'mass = "1.4 kg"  # what a run in air should find\nlag = "10 ms"\n'
        measured = r"(?m)^(natural_frequency|damping_ratio|mass) = .*\n"
        texts[PLAN_FILE] = re.sub(measured, "", texts[PLAN_FILE])
    else:
        texts["calibrations/simulated-balance.toml"] = _true_calibration(texts[RIG_FILE])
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


def _template(name: str) -> str:
    return (files("cylrig.rig") / "templates" / f"{name}.toml").read_text("utf-8")


def _true_calibration(rig_text: str) -> str:
    from .config import Rig, parse
    from .engine.simulation import true_calibrations

    return calibration_text(true_calibrations(parse(Rig, rig_text, Path(RIG_FILE)))[0])
