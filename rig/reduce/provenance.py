"""Which data, settings and version made a result."""

import hashlib
import json
import os
from dataclasses import asdict, is_dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ..config.request import Request
from ..version import version


def provenance(path: Path, settings: dict[str, Any]) -> dict[str, Any]:
    plain = json.loads(json.dumps(settings, default=_plain))
    return {"sha256": digest(path), "settings": plain, "version": version()}


def settings_of(request: Request, *, of_a_run: bool) -> dict[str, Any]:
    """All that the request says, under the keys that JSON has for a run or for another file."""
    settings = request.stated
    ends = {"from": settings.pop("start", None), "to": settings.pop("end", None)}
    settings |= {name: time for name, time in ends.items() if time is not None}
    if request.calibration:
        from ..lab.calibrations import loaded

        settings["calibration"] = loaded(request.calibration)
    if request.spreads:
        settings["spreads"] = {name: settings.pop(f"{name}_u95") for name in request.spreads}
    if of_a_run:
        return settings | {"window": list(ends.values())} if settings.keys() & ends else settings
    if given := dict(settings.pop("assumed", ())) | (
        {"delta": request.delta} if request.delta else {}
    ):
        settings.pop("delta", None)
        settings["given"] = given
    if request.resonance:
        settings["resonance"] = request.natural_frequency, request.damping_ratio or 0
    return settings


def digest(path: Path) -> str:
    return _digest(path.resolve(), stamp(path))


def stamp(path: Path) -> tuple[int, ...]:
    """It changes whenever the file does."""
    found = path.stat()
    return found.st_size, found.st_mtime_ns, found.st_ctime_ns


@cache
def code_stamp() -> str:
    """It changes with any edit or upgrade of the code that reduces."""
    home, found = Path(__file__).parents[2], hashlib.sha256()
    for folder in ("analysis", "rig"):
        for parent, _, names in sorted(os.walk(home / folder)):
            for name in sorted(name for name in names if name.endswith(".py")):
                found.update(f"{name}{stamp(Path(parent, name))[:2]}".encode())
    return found.hexdigest()


@lru_cache(maxsize=64)
def _digest(path: Path, _stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _plain(value: Any) -> Any:
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json")
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else str(value)
