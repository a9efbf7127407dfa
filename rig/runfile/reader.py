"""Read a run file. Nothing here writes to one."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from ...drivers.protocols import Channel
from ..errors import InputError
from ..text import describe_os_error
from .run import FORMAT, FORMAT_VERSION, Event, Run, Setup


@dataclass(frozen=True)
class Header:
    """What a run file says of itself, without its samples."""

    path: Path
    setup: Setup
    status: str
    message: str
    started: str
    rate: float
    channels: dict[str, Channel]
    samples: int


def is_run_file(path: Path) -> bool:
    """Whether it is one of ours, whatever its name. One that is too damaged to tell counts."""
    if not (path.is_file() and h5py.is_hdf5(path)):
        return False
    try:
        with h5py.File(path, "r", locking=False) as file:
            return "format_version" in file.attrs and "raw" in file and "setup/json" in file
    except (OSError, KeyError, RuntimeError):
        return True


def read_header(path: Path) -> Header:
    with _opened(path) as file:
        return _header(path, file)


def open_run(path: Path | str) -> Run:
    """Read a whole run into memory. The file is closed again, and never changed."""
    path = Path(path)
    with _opened(path) as file:
        header = _header(path, file)
        return Run(
            header.setup,
            header.rate,
            header.channels,
            raw={name: file["raw"][name][: header.samples] for name in header.channels},
            tares={name: pairs[()] for name, pairs in file["tares"].items()},
            readings={name: pairs[()] for name, pairs in file["readings"].items()},
            events=[
                Event(float(t), k.decode(), text.decode()) for t, k, text in file["events"][()]
            ],
            status=header.status,
            message=header.message,
            truth={k: float(v) for k, v in file["truth"].attrs.items()} if "truth" in file else {},
            path=path,
        )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path}: {describe_os_error(path, error)}") from None
    if not h5py.is_hdf5(path):
        raise InputError(
            f"{path}: not a cylrig run file; try `cylrig shedding` or `cylrig morison`"
        )
    try:
        file: Any
        with h5py.File(path, "r") as file:
            if file.attrs.get("format") != FORMAT:
                raise InputError(f"{path}: HDF5, but not a cylrig run file")
            if (version := int(file.attrs["format_version"])) > FORMAT_VERSION:
                raise InputError(f"{path}: format version {version} needs a newer cylrig")
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        locked = "unable to lock" in str(error).lower()
        cause = "it is still being recorded" if locked else f"damaged: {error}".splitlines()[0]
        raise InputError(f"{path}: {cause}") from None


def _header(path: Path, file: Any) -> Header:
    raw = {name: file["raw"][name] for name in file["raw"].attrs["order"].split()}
    channels = {
        name: Channel(
            name,
            dataset.attrs["unit"],
            float(dataset.attrs["limit"]) if "limit" in dataset.attrs else None,
            float(dataset.attrs["delay"]),
        )
        for name, dataset in raw.items()
    }
    return Header(
        path,
        Setup.model_validate_json(file["setup/json"][()]),
        file.attrs["status"],
        file.attrs["message"],
        file.attrs["started"],
        rate=float(next(iter(raw.values())).attrs["rate"]),
        channels=channels,
        samples=min(len(dataset) for dataset in raw.values()),
    )
