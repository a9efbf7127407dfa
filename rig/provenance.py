"""Which data, settings and version made a result."""

import hashlib
import json
import os
from dataclasses import asdict, fields, is_dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any


def provenance(path: Path, *settings: Any) -> dict[str, Any]:
    """Each of `settings` is a dict, or a dataclass whose defaults are left out."""
    given = {}
    for own in settings:
        given |= (
            own
            if isinstance(own, dict)
            else {
                field.name: value
                for field in fields(own)
                if (value := getattr(own, field.name)) != field.default and value != {}
            }
        )
    plain = json.loads(json.dumps(given, default=_plain))
    return {"sha256": digest(path), "settings": plain, "version": version()}


def digest(path: Path) -> str:
    return _digest(path.resolve(), stamp(path))


def stamp(path: Path) -> tuple[int, ...]:
    """It changes whenever the file does."""
    found = path.stat()
    return found.st_size, found.st_mtime_ns, found.st_ctime_ns


@cache
def version() -> str:
    from importlib import metadata

    return metadata.version("cylrig")


@cache
def code_stamp() -> str:
    """It changes with any edit or upgrade of the code that reduces."""
    home, found = Path(__file__).parents[1], hashlib.sha256()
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
