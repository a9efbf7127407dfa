"""`cylrig info`, `analyse` and `mark`."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from .arguments import Commands, Options, add_command, add_json, quantity
from .output import complain, print_json, print_results, print_table, say


def register(commands: Commands) -> None:
    parser = add_command(commands, "info", info, "What a file holds.")
    parser.add_argument("file", type=Path, metavar="FILE")
    add_json(parser)

    parser = add_command(commands, "analyse", analyse, "Reduce runs from what they hold.")
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="a run file, or a folder of them")
    add("--from", dest="start", type=quantity("s"), metavar="S", help="default: the record")
    add("--to", dest="end", type=quantity("s"), metavar="S")
    add("--method", default="least-squares", help="for oscillating runs, as in `morison`")
    add("--calibration", type=Path, metavar="FILE", help="in place of the one in the run")
    add("--plot", type=Path, metavar="FILE", help="one run's spectrum or fit, or the campaign")
    add_json(parser)

    parser = add_command(commands, "mark", mark, "Add a note to a run, or mark it as bad.")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--note", default="", metavar="TEXT")
    one = parser.add_mutually_exclusive_group().add_argument
    one("--bad", action="store_const", const=True, help="its point will be run again")
    one("--good", action="store_const", const=False, dest="bad")


def mark(options: Options) -> None:
    from ..marks import mark as add_marks
    from ..runfile import read_header

    marks = add_marks(read_header(options.file).path, bad=options.bad, note=options.note)
    say("\n".join([f"{options.file} is {'bad' if marks.bad else 'good'}.", *marks.notes]))


def info(options: Options) -> None:
    from ..runfile import is_run_file

    found = _run_info(options.file) if is_run_file(options.file) else _table_info(options.file)
    if options.json:
        print_json(found)
        return
    channels = found.pop("channels")
    found["simulated"] = "yes, SIMULATED data" if found.get("simulated") else None
    print_table([[key, str(value)] for key, value in found.items() if value])
    say("")
    rows = [
        [c["name"], c["unit"], str(c["samples"]), f"{c['rate']:.7g}" if c["rate"] else "not given"]
        for c in channels
    ]
    print_table([["Channel", "Unit", "Samples", "Rate [Hz]"], *rows])


def analyse(options: Options) -> int:
    from ...analysis.morison import METHODS
    from ..calibrations import read_calibration
    from ..pictures import picture_of
    from ..reduce import Choices, reduction_of
    from ..runfile import open_run

    if options.method not in METHODS:
        raise InputError(f"unknown method {options.method!r}; choose from {', '.join(METHODS)}")
    pictures, status = [], 0
    calibration = options.calibration and read_calibration(options.calibration)
    for path in _run_files(options.paths):
        try:
            run = open_run(path)
        except InputError as error:
            complain(str(error))
            status = 2
            continue
        window = None
        if options.start is not None or options.end is not None:
            start, end = run.phase("record") or (0.0, run.samples / run.rate)
            window = (
                start if options.start is None else options.start,
                end if options.end is None else options.end,
            )
        pictures.append(
            picture_of(run, reduction_of(run, Choices(window, options.method, calibration)))
        )
    results = [picture.result for picture in pictures]
    print_results(results, options.json)
    if options.plot is not None and pictures:
        from ..plots import save_campaign, save_picture

        if len(pictures) == 1:
            save_picture(pictures[0], options.plot)
        else:
            save_campaign(results, options.plot)
    return status


def _run_files(paths: list[Path]) -> list[Path]:
    found = []
    for path in paths:
        inside = sorted(path.rglob("*.h5")) if path.is_dir() else [path]
        inside = [file for file in inside if file == path or file.parent.name != "calibrations"]
        if not inside:
            raise InputError(f"{path}: there are no run files (*.h5) in this folder")
        found += inside
    return list(dict.fromkeys(found))


def _run_info(path: Path) -> dict[str, Any]:
    from ..runfile import read_header

    header = read_header(path)
    return {
        "file": str(path),
        "status": header.status,
        "message": header.message,
        "simulated": header.setup.simulated,
        "started": header.started,
        "facility": header.setup.facility,
        "specimen": header.setup.point.specimen.name,
        "condition": header.setup.point.condition,
        "channels": [
            {"name": name, "unit": channel.unit, "samples": header.samples, "rate": header.rate}
            for name, channel in header.channels.items()
        ],
    }


def _table_info(path: Path) -> dict[str, Any]:
    from ..importers import Record, open_table
    from ..importers.record import time_column

    table, rate, note = open_table(path), None, ""
    if time_column(table) is not None:
        try:
            rate = Record(table).rate
        except InputError as error:
            note = str(error)
    channels = [
        {"name": column.name, "unit": column.unit, "samples": table.rows, "rate": rate}
        for column in table.columns
    ]
    return {"file": str(path), "message": note, "channels": channels}
