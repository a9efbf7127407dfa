"""`cylrig init`."""

from pathlib import Path

from .arguments import Commands, Options, add_command
from .output import say


def register(commands: Commands) -> None:
    parser = add_command(commands, "init", init, "Make a lab folder with a small plan.")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--facility", required=True, choices=("tunnel", "carriage", "flume"))


def init(options: Options) -> None:
    from ..create import create_lab

    lab = create_lab(options.folder, options.facility)
    say(f"Made a simulated {options.facility} in {lab.folder}, with {len(lab.points)} points.")
    say(f'Edit rig.toml and plan.toml there, then: cylrig run "{options.folder}" --fast')
