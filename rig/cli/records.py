"""`cylrig shedding`, `morison`, `crossflow` and `waves`: one record, from any file."""

import argparse
from pathlib import Path
from typing import Any

from ..config.request import Request
from ..config.units import values_from
from ..errors import InputError
from .arguments import (
    Commands,
    Options,
    Parser,
    add_clock,
    add_command,
    add_file,
    add_mend,
    quantity,
    record_of,
    require_apart,
    switches_of,
)
from .options import add_options, request_of
from .output import present

# What a record after --with takes from the first, unless it has its own.
_SHARED = ("force", "diameter", "density", "viscosity", "fluid", "temperature", "pressure")


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "shedding", shedding, "Shedding frequency, St and δ from any file."
    )
    add_file(parser)
    add_options(parser, "shedding")

    _add_morison(add_command(commands, "morison", morison, "Morison's Cd and Cm from any file."))

    summary = "Clv, Cla and Cmy of a cylinder that oscillates across a current, from any file."
    add_file(parser := add_command(commands, "crossflow", crossflow, summary))
    add_options(parser, "crossflow")

    parser = add_command(commands, "waves", waves, "Wave statistics, reflection and direction.")
    add = parser.add_argument
    add("--elevation", required=True, action="append", metavar="COL", help="once for each gauge")
    add("--positions", default="", metavar="LIST", help='of two or more along +x: "0, 0.3, 0.8"')
    add("--lateral", default="", metavar="LIST", help="theirs along +y, for the waves' direction")
    add("--depth", type=quantity("m"), metavar="H", help="of still water, with --positions")
    add("--keep-slow", action="store_true", default=None, help="count a seiche among the waves")
    add_mend(parser)
    add_file(parser)
    add_clock(parser)


def shedding(options: Options) -> None:
    from ..reduce.files import reduce_path

    require_apart(options.plot, options.file)
    found = reduce_path(options.file, request_of(options), oscillating=False)
    present(found, options.plot, options.json)


def morison(options: Options) -> None:
    from ..reduce.files import reduce_path, reduce_paths_jointly

    each = [options]
    while each[-1].more:
        _add_morison(parser := Parser(prog="cylrig morison FILE … --with"))
        each.append(parser.parse_args(each[-1].more))
    shared = request_of(options, _SHARED)
    sources: list[tuple[Path, Request]] = []
    for own in each:
        require_apart(options.plot, own.file)
        sources.append((own.file, request_of(own).over(shared)))
    if len(sources) > 1:
        found = reduce_paths_jointly(sources)
    else:
        found = reduce_path(*sources[0], oscillating=True)
    present(found, options.plot, options.json)


def crossflow(options: Options) -> None:
    from ..reduce.files import crossflow_of

    require_apart(options.plot, options.file)
    present(crossflow_of(options.file, request_of(options)), options.plot, options.json)


def waves(options: Options) -> None:
    from ..reduce.files import waves_of

    try:
        positions, lateral = (values_from(own, "m") for own in (options.positions, options.lateral))
    except ValueError as error:
        raise InputError(f"--positions or --lateral: {error}") from None
    with record_of(options, options.elevation) as record:
        choices: dict[str, Any] = {"lateral": lateral} if lateral else {}
        choices |= switches_of(options, "mend", "keep_slow")
        found = waves_of(record, options.elevation, positions, options.depth, **choices)
    present(found, options.plot, options.json)


def _add_morison(parser: Parser) -> None:
    add_file(parser)
    add_options(parser, "morison")
    about = "FILE and its options: fit both at once"
    parser.add_argument("--with", dest="more", nargs=argparse.REMAINDER, help=about)
