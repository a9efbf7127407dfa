"""Arguments that several commands share."""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ..config.units import to_si
from ..errors import InputError

if TYPE_CHECKING:
    from ..importers import Record

Options = argparse.Namespace
Commands = Any  # argparse keeps the type of `add_subparsers` private


class Parser(argparse.ArgumentParser):
    """Bad arguments get one line, like any other bad input."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2cm is a value

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def add_command(
    commands: Commands, name: str, action: Callable[[Options], int | None], summary: str
) -> Parser:
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(command=action)
    return parser


def quantity(unit: str) -> Callable[[str], float]:
    """An argument type: a number in the SI `unit`, or one with a unit of its own."""

    def convert(text: str) -> float:
        try:
            return to_si(text, unit)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def add_json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, in SI")


def add_file(parser: Parser) -> None:
    """The record, and what becomes of its result."""
    formats = "a run, or text, Excel, lvm, TDMS, MAT, catman, WAV, numpy or HDF5"
    parser.add_argument("file", type=Path, metavar="FILE", help=formats)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="save a PNG, SVG or PDF")
    add_json(parser)


def add_clock(parser: Parser) -> None:
    """A record's time base, and the part to analyse."""
    group = parser.add_argument_group("time", "COL is a column's name, or its number from 1.")
    clock = group.add_mutually_exclusive_group()
    clock.add_argument("--time", metavar="COL", help="the time, where its name does not say")
    clock.add_argument("--rate", type=quantity("Hz"), metavar="HZ", help="samples a second")
    group.add_argument(
        "--from", dest="start", type=quantity("s"), metavar="S", help="default: the steady part"
    )
    group.add_argument("--to", dest="end", type=quantity("s"), metavar="S")


def add_mend(parser: Parser) -> None:
    about = "spikes, drop-outs and held samples; default: on"
    parser.add_argument("--mend", action=argparse.BooleanOptionalAction, help=about)


def switches_of(options: Options, *names: str) -> dict[str, bool]:
    """Those that were given."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def require_apart(plot: Path | None, record: Path) -> None:
    if plot is not None and plot.resolve() == record.resolve():
        raise InputError(f"{plot}: the plot would overwrite the record")


@contextmanager
def record_of(options: Options, columns: Sequence[str]) -> Iterator["Record"]:
    """The record that the arguments name. What goes wrong in analysing it names the file."""
    from ..importers import Record, open_table
    from ..reduce.files import naming

    require_apart(options.plot, options.file)
    clock = {name: getattr(options, name) for name in ("time", "rate", "start", "end")}
    with naming(options.file):
        yield Record(open_table(options.file), columns, **clock)
