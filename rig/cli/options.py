"""The options of a reduction, as flags."""

import argparse
from collections.abc import Iterable
from typing import Any

from ..config.options import ACROSS, GROUPS, OPTIONS, flag, request_from
from ..config.read import names, placed, switch
from ..config.request import Request
from .arguments import Options, Parser


def add_options(parser: Parser, command: str | None = None) -> None:
    """Those of one command, or all. A flag that is not given leaves its choice open."""
    for title, options in GROUPS.items():
        group = parser.add_argument_group(title)
        for name, option in options.items():
            commands = option.commands | ({"crossflow"} if name in ACROSS else set())
            if command is not None and command not in commands:
                continue
            how: dict[str, Any] = {"metavar": option.metavar}
            if option.read is switch:
                how = {"action": argparse.BooleanOptionalAction}
            elif option.read is names:
                how["action"] = "append"
            elif option.read is placed:
                how = {"nargs": 2, "action": "append", "metavar": tuple(option.metavar.split())}
            group.add_argument(flag(name), dest=name, help=option.help, **how)


def request_of(options: Options, wanted: Iterable[str] = OPTIONS) -> Request:
    """What these of the flags ask for."""
    given = {name: getattr(options, name, None) for name in wanted}
    return request_from({name: value for name, value in given.items() if value is not None})
