"""`analysis.toml`: a lab's choices of how its runs are reduced, and amendments to its specimens."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..config.options import OPTIONS, nearest_option, option_name, request_from
from ..config.request import Request, specimen_facts
from ..config.text import read_text, run_number
from ..errors import InputError

CHOICES_FILE = "analysis.toml"


@dataclass(frozen=True)
class LabChoices:
    """The `options` as they are written, and the `request` that they make of every run.

    `amendments` has, for a specimen's name, the keys that replace what its runs recorded, in SI.
    `bands` has the part to analyse for a run's number. With no file, `sha256` is empty.
    """

    sha256: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    request: Request = field(default_factory=Request)
    amendments: Mapping[str, dict[str, float]] = field(default_factory=dict)
    bands: Mapping[int, Request] = field(default_factory=dict)

    def of(self, specimen: str, run: Path | None = None) -> Request:
        """What the file asks for one run. The more particular choice wins."""
        request = specimen_facts(self.amendments.get(specimen, {})).over(self.request)
        band = run and self.band_of(run)
        return band.over(request) if band else request

    def band_of(self, run: Path) -> Request | None:
        return self.bands.get(run_number(run))


def home_of(run: Path) -> Path:
    """The folder whose choices a run follows."""
    folder = run.resolve().parent
    return folder.parent if folder.name == "runs" else folder


def runs_in(home: Path) -> list[Path]:
    files = (*home.glob("runs/*.h5"), *home.glob("*.h5"))
    return sorted(file for file in files if not file.name.startswith("."))


def read_choices(home: Path, listed: Iterable[str] = ()) -> LabChoices:
    """`listed` are the specimens of a campaign table there."""
    path = home / CHOICES_FILE
    return choices_from(read_text(path), path, listed) if path.exists() else LabChoices()


def choices_from(text: str, path: Path, listed: Iterable[str] = ()) -> LabChoices:
    """Raises one line, for the first thing that is wrong."""
    from ..config.base import FORMAT_VERSION, toml_of

    written = toml_of(text, path)
    try:
        options = {option_name(key): value for key, value in written.items()}
        if len(options) < len(written):
            raise InputError("a key is given twice, in different spellings")
        if (version := options.pop("format_version", 1)) not in range(1, FORMAT_VERSION + 1):
            raise InputError(f"format_version {version} needs a newer cylrig")
        amendments = _tables("specimens", options.pop("specimens", {}), _amendment)
        bands = _tables("runs", options.pop("runs", {}), _band)
        request = _request(options, path.parent)
        smooth = {request.smooth: "smooth"} if request.smooth else {}
        _require_specimens(path.parent, listed, smooth | dict.fromkeys(amendments, "specimens"))
        numbered = _by_number(bands, path.parent)
    except InputError as error:
        as_keys = re.sub(r"--([\w-]+)", lambda found: option_name(found[1]), str(error))
        raise InputError(f"{path}: {as_keys.splitlines()[0]}") from None
    sha256 = hashlib.sha256(path.read_bytes() if path.exists() else b"").hexdigest()
    return LabChoices(sha256, options, request, amendments, numbered)


def _request(options: dict[str, Any], home: Path) -> Request:
    for name in (name for name in options if name not in OPTIONS):
        near = nearest_option(name, 0.7)
        hint = f"did you mean {near!r}?" if near else "the keys are the options of `cylrig analyse`"
        raise InputError(f"unknown key {name!r} ({hint})")
    request = request_from(options)
    if request.background:
        background = home / str(request.background).replace("\\", "/")
        if not background.is_file():
            raise InputError(f"background: there is no file {background}")
        request = replace(request, background=background)
    if not isinstance(request.calibration, Path):
        return request
    from .calibrations import read_calibration

    name = str(request.calibration).replace("\\", "/")
    file = home / name if (home / name).exists() else home / "calibrations" / name
    try:
        read_calibration(file)
    except InputError as error:
        raise InputError(f"calibration: {error}") from None
    return replace(request, calibration=file)


def _tables(key: str, tables: Any, read: Callable[[dict[str, Any]], Any]) -> dict[str, Any]:
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        example = "specimens.NAME" if key == "specimens" else "runs.NUMBER"
        raise InputError(f"{key}: write each as a table of its own, [{example}]")
    found = {}
    for name, table in tables.items():
        try:
            found[name] = read({option_name(own): value for own, value in table.items()})
        except InputError as error:
            raise InputError(f"{key}.{name}: {error}") from None
    return found


def _amendment(table: dict[str, Any]) -> dict[str, float]:
    from ..config.base import SettingsError, validated
    from ..config.plan import Specimen

    if fixed := table.keys() & {"name", "surface"}:
        raise InputError(f"the {min(fixed)} cannot be amended")
    try:
        specimen = validated(Specimen, {"name": "x", "diameter": 1, "length": 1} | table, Path())
    except SettingsError as error:
        raise InputError(": ".join(filter(None, error.problems[0]))) from None
    return {key: getattr(specimen, key) for key in table}


def _band(table: dict[str, Any]) -> Request:
    if unknown := table.keys() - {"from", "to"}:
        raise InputError(f"unknown key {min(unknown)!r} (the keys are from, to)")
    return request_from(table)


def _by_number(bands: dict[str, Request], home: Path) -> dict[int, Request]:
    there, numbered = {run_number(path) for path in runs_in(home)} - {0} if bands else (), {}
    for name, band in bands.items():
        if not re.fullmatch(r"[0-9]{1,9}", name) or int(name) not in there:
            raise InputError(f"runs.{name}: there is no run of that number")
        if int(name) in numbered:
            raise InputError(f"runs.{name}: that run is given twice")
        numbered[int(name)] = band
    return numbered


def _require_specimens(home: Path, listed: Iterable[str], named: Mapping[str, str]) -> None:
    """`named` has the key that names each. The runs are opened only if need be."""
    from .specimens import planned_specimens

    known = [*planned_specimens(home), *listed] if named else []
    if named.keys() - known:
        from ..runfile.reader import read_headers

        known += [header.setup.point.specimen.name for header in read_headers(runs_in(home))]
    for name in (name for name in named if name not in known):
        there = ", ".join(map(repr, dict.fromkeys(known))) or "none"
        raise InputError(f"{named[name]}: no specimen is named {name!r}; there are {there}")
