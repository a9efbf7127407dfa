"""`cylrig waves`."""

from ..errors import InputError
from ..units import values_from
from .arguments import Commands, Options, add_command, add_record, quantity, record_of
from .output import present


def register(commands: Commands) -> None:
    parser = add_command(commands, "waves", waves, "Wave statistics, and reflection.")
    add = parser.add_argument
    add(
        "--elevation",
        required=True,
        action="append",
        metavar="COL",
        help="repeat it for more gauges",
    )
    add("--positions", default="", metavar="LIST", help='of three or more along +x: "0, 0.3, 0.8"')
    add("--depth", type=quantity("m"), metavar="H", help="of still water, with --positions")
    add_record(parser)


def waves(options: Options) -> None:
    from ..offline import reduce_waves

    try:
        positions = values_from(options.positions, "m")
    except ValueError as error:
        raise InputError(f"--positions: {error}") from None
    with record_of(options, options.elevation) as record:
        present(
            reduce_waves(record, options.elevation, positions, options.depth),
            options.plot,
            options.json,
        )
