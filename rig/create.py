"""Make a new lab folder from the templates."""

from importlib.resources import files
from pathlib import Path

from .config.calibration import calibration_text
from .errors import InputError
from .lab import PLAN_FILE, RIG_FILE, Lab, open_lab

FACILITIES = ("tunnel", "carriage", "flume")


def create_lab(folder: Path | str, facility: str) -> Lab:
    """Write a commented, simulated lab with a small plan. Nothing is ever overwritten."""
    folder = Path(folder)
    if facility not in FACILITIES:
        raise InputError(f"unknown facility {facility!r}; choose from {', '.join(FACILITIES)}")
    texts = {RIG_FILE: _template(f"{facility}-rig"), PLAN_FILE: _template(f"{facility}-plan")}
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
    from .engine.simulation import true_calibration

    calibration = true_calibration(parse(Rig, rig_text, Path(RIG_FILE)))
    assert calibration is not None
    return calibration_text(calibration)
