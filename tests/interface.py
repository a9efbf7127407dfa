"""Describe the public interface. At a release, `python tests/interface.py` pins it."""

import argparse
import dataclasses
import inspect
import json
import pkgutil
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
from labs import launch
from seas import morison, write_csv

FOLDERS = ("analysis", "drivers", "gui", "rig", "sim")
_SWING = "morison swing.csv --force f --velocity u --diameter 0.05 --length 1 --fluid water"
COMMANDS = (
    "analyse .",
    "analyse . --blockage 1.5 --resonance --from 6 --to 16 --delta 1.2 --fit-current",
    "info runs/0001-smooth.h5",
    "info swing.csv",
    "plan .",
    "shedding swing.csv --signal lift --drag f --speed 1 --diameter 0.05 --length 1 --fluid water"
    " --strouhal 0.19 --diameter-u95 1% --natural-frequency 20 --damping-ratio 0.02 --from 1",
    f"{_SWING} --lift lift --delta 1.2 --delta-u95 0.1 --method all --calibration-u95 1%",
    f"{_SWING} --assume-cd 1.2 --fit-current",
    "waves swing.csv --elevation u",
    "pluck swing.csv --signal ring",
    "calibrate swing.csv --signal u --load f",
    "loads pile --diameter 0.5 --depth 20 --height 2 --period 8 --cd 1 --cm 2",
)


def packages():
    for folder in FOLDERS:
        top = import_module(f"cylrig.{folder}")
        below = pkgutil.walk_packages(top.__path__, f"{top.__name__}.")
        yield from (top, *(import_module(found.name) for found in below if found.ispkg))


def arguments_of(function):
    """Rows of name, kind and default. A default that is no plain value is only `optional`."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in's
        return []
    rows = []
    for parameter in parameters:
        plain = isinstance(parameter.default, int | float | str | tuple | None)
        default = repr(parameter.default) if plain else "optional"
        required = parameter.default is parameter.empty
        rows.append([parameter.name, parameter.kind.name, "required" if required else default])
    return rows


def members_of(kind):
    """What a class of ours offers: the arguments of each method, and None for a value."""
    members = {}
    for base in (base for base in kind.__mro__ if base.__module__.startswith("cylrig")):
        for name in [*vars(base), *vars(base).get("__annotations__", ())]:
            if not name.startswith(("_", "model_", "static")):
                member = inspect.getattr_static(kind, name, None)
                is_method = inspect.isfunction(member) or isinstance(member, classmethod)
                members[name] = arguments_of(getattr(kind, name)) if is_method else None
    if dataclasses.is_dataclass(kind):
        members |= {field.name: None for field in dataclasses.fields(kind)}
    return members


def described(thing):
    return {
        "arguments": arguments_of(thing) if callable(thing) else [],
        "members": members_of(thing) if inspect.isclass(thing) else {},
    }


def flags_of(parser, command="cylrig"):
    """For each command, each flag with the number of values it takes and whether it is needed."""
    found = {command: {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, below in action.choices.items():
                found |= flags_of(below, f"{command} {name}")
        else:
            for flag in action.option_strings or [action.dest]:
                found[command][flag] = {"takes": action.nargs, "required": action.required}
    return found


def commands():
    from cylrig.rig.cli import _parser

    return flags_of(_parser())


def write_records(folder):
    """What `COMMANDS` read, besides a lab."""
    time = np.arange(2000) / 100
    u, du = 0.3 * np.sin(np.pi * time), 0.3 * np.pi * np.cos(np.pi * time)
    noise = np.random.default_rng(1).normal(0, 0.02, (2, time.size))
    force, lift = morison(u, du, 0.05, 1.4, 1.6), np.sin(2 * np.pi * 3.5 * time)
    ring = np.exp(-time) * np.cos(40 * time)
    write_csv(
        folder / "swing.csv", t=time, u=u, f=force + noise[0], lift=lift + noise[1], ring=ring
    )


def keys_of(value, above=""):
    """Every key at every depth, as a dotted path."""
    if isinstance(value, list):
        return set().union(*(keys_of(item, above) for item in value))
    if not isinstance(value, dict):
        return set()
    paths = {f"{above}{key}": item for key, item in value.items()}
    return set(paths).union(*(keys_of(item, f"{path}.") for path, item in paths.items()))


def _outputs():
    with tempfile.TemporaryDirectory() as scratch:
        lab = shutil.copytree(Path(__file__).parent / "formats" / "v1", Path(scratch) / "lab")
        write_records(lab)
        printed = {c: launch(*c.split(), "--json", cwd=lab).communicate()[0] for c in COMMANDS}
    return {command: sorted(keys_of(json.loads(text))) for command, text in printed.items()}


def _save(path, entries):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    names = {
        f"{package.__name__}:{name}": described(getattr(package, name))
        for package in packages()
        for name in getattr(package, "__all__", ())
    }
    _save(Path(__file__).parent / "released" / "interface.json", names | commands())
    _save(Path(__file__).parent / "released" / "outputs.json", _outputs())
