"""A record reduced from options that were given as a table's cells or a form's fields."""

import difflib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...analysis import Caution
from ..errors import InputError
from ..offline import reduce_oscillating, reduce_steady
from ..pictures import Picture
from . import morison, shedding
from .arguments import Parser, record_of

_NOT_FOR_A_CELL = {"--plot", "--json", "--with", "--help", "-h", "--sleeve"}


def picture_from(
    path: Path,
    cells: Mapping[str, str],
    reference: tuple[tuple[float, float, float], ...] = (),
    delta_source: str | None = None,
) -> Picture:
    """`cells` has options of `morison` if `force` is among them, and otherwise of `shedding`."""
    command = morison if "force" in cells else shedding
    parser = Parser(prog=f"cylrig {'morison' if command is morison else 'shedding'}")
    command.add_options(parser)
    known = {flag: action for action in parser._actions for flag in action.option_strings}
    arguments, unused = [], []
    for name, cell in cells.items():
        if (flag := f"--{name}") not in known or flag in _NOT_FOR_A_CELL:
            if near := difflib.get_close_matches(flag, known.keys() - _NOT_FOR_A_CELL, 1, 0.87):
                raise InputError(f"no option is named {name!r}; is it {near[0][2:]!r}?")
            unused.append(name)
        elif known[flag].nargs != 0:
            arguments.append(f"{flag}={cell}")
        elif cell.lower() not in ("no", "false", "0"):
            arguments.append(flag)
    options = parser.parse_args([*arguments, "--", str(path)])
    if command is morison:
        case = morison.case_of(options)
        with record_of(options, case.columns) as record:
            picture = reduce_oscillating(
                record, replace(case, delta_source=delta_source or case.delta_source)
            )
    else:
        steady = replace(shedding.case_of(options), reference=reference)
        with record_of(options, steady.columns) as record:
            picture = reduce_steady(record, steady)
    message = f"Not used, as `{parser.prog}` has no such option: {', '.join(unused)}."
    doubts = [Caution("unused_column", message)] * bool(unused)
    return replace(picture, result=picture.result.extended(*doubts, diameter=options.diameter))
