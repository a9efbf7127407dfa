"""`cylrig analyse`, `report` and `export`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from .arguments import Commands, Options, Parser, add_command, add_json, quantity
from .fitting import add_fitting, also_of, given_of
from .output import complain, present, print_results, progress, progress_bar, say

if TYPE_CHECKING:
    from ..campaign import Campaign, Settings


def register(commands: Commands) -> None:
    parser = add_command(commands, "analyse", analyse, "Reduce runs, or a whole campaign.")
    _add_campaign(parser)
    add = parser.add_argument
    add("--together", action="store_true", help="one fit; a carriage's and a flume's runs give δ")
    add("--plot", type=Path, metavar="FILE", help="one run's spectrum or fit, or the campaign")
    add_json(parser)

    parser = add_command(commands, "report", report, "One HTML report of a campaign.")
    _add_campaign(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: report.html beside it")
    parser.add_argument("--figures", choices=("svg", "pdf"), default="svg", help="also saved as")

    parser = add_command(commands, "export", export, "Results or samples as CSV, xlsx or MAT.")
    _add_campaign(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="FILE", help="its ending gives the format")
    add("--format", choices=("csv", "xlsx", "mat"), help="default: csv")
    one = parser.add_mutually_exclusive_group().add_argument
    one("--samples", action="store_true", help="calibrated; the default for one file")
    one("--results", action="store_true", help="a row a run; the default for a folder")


def analyse(options: Options) -> int:
    if options.together:
        return _together(options)
    campaign = _reduced(options)
    print_results(campaign.results, options.json)
    if options.plot is not None and campaign.results:
        from ..campaign.work import picture_for
        from ..plots import save_campaign, save_picture

        if len(campaign.items) == 1:
            save_picture(picture_for(campaign.items[0]), options.plot)
        else:
            save_campaign(campaign.results, options.plot)
    return _status(campaign)


def report(options: Options) -> int:
    from ..report import write_report

    campaign, first = _reduced(options), options.paths[0]
    if campaign.results:
        out = options.out or (first if first.is_dir() else first.parent) / "report.html"
        write_report(campaign, first if first.is_dir() else first.parent, out, options.figures)
        say(f"Wrote {out}")
    return _status(campaign)


def export(options: Options) -> int:
    from ..export import save_results, save_samples

    first, form = options.paths[0], f".{options.format or 'csv'}"
    if options.out and options.format and options.out.suffix.lower() != form:
        raise InputError(f"{options.out}: end its name in {form}")
    lone = len(options.paths) == 1 and not first.is_dir() and first.stem.lower() != "campaign"
    if options.out and options.out.resolve() in [path.resolve() for path in options.paths]:
        raise InputError(f"{options.out}: the export would overwrite its own source")
    if options.samples or (lone and not options.results):
        if not lone:
            raise InputError("--samples takes one file")
        out = options.out or first.with_name(f"{first.stem}-samples{form}")
        save_samples(first, out, options.calibration, options.start, options.end)
        say(f"Wrote {out}")
        return 0
    campaign = _reduced(options)
    if campaign.results:
        out = options.out or (first if first.is_dir() else first.parent) / f"results{form}"
        save_results(campaign.results, out)
        say(f"Wrote {out}")
    return _status(campaign)


def _add_campaign(parser: Parser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="a run, a campaign table or a folder")
    add("--from", dest="start", type=quantity("s"), metavar="S", help="default: the record")
    add("--to", dest="end", type=quantity("s"), metavar="S")
    add = add_fitting(parser)
    add("--tape", action="store_true", help="take δ from each specimen's tape_diameter")
    add("--bare", action="store_true", help="do not take δ from a specimen's steady runs")
    add = parser.add_argument_group("corrections").add_argument
    add("--calibration", type=Path, metavar="FILE", help="in place of the one in the run")
    add("--resonance", action="store_true", help="remove the balance's gain, by the pluck test")
    add("--blockage", type=quantity("m"), metavar="W", help="correct for walls this far apart")
    add("--smooth", metavar="SPECIMEN", help="its runs give S, in place of 0.20")
    add = parser.add_argument_group("the work").add_argument
    add("--jobs", type=int, metavar="N", help="processes; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster that sees the same files")
    add("--no-cache", action="store_true", help="reduce everything afresh, and remember nothing")


def _settings(options: Options) -> "Settings":
    from ..campaign import Settings

    if options.jobs is not None and options.jobs < 1:
        raise InputError("--jobs must be 1 or more")
    if options.method != "least-squares":
        from ...analysis.morison import METHODS

        if options.method not in METHODS:
            raise InputError(f"unknown method {options.method!r}; choose from {', '.join(METHODS)}")
    if options.calibration:
        from ..calibrations import read_calibration

        read_calibration(options.calibration)  # a bad one is told once, and not for each run
    given = given_of(options)
    names = "start end method calibration theory tape resonance blockage smooth bare"
    return Settings(
        **{name: getattr(options, name) for name in names.split()},
        also=also_of(options),
        delta=given.pop("delta", None),
        assumed=tuple(given.items()),
    )


def _reduced(options: Options) -> "Campaign":
    from ..campaign import reduce_campaign

    for folder in (path for path in options.paths if any(path.glob("runs/*.journal"))):
        from ..runfile import recover_all

        for news in recover_all(folder):
            progress(news)
    campaign = reduce_campaign(
        options.paths,
        _settings(options),
        jobs=options.jobs,
        scheduler=options.scheduler,
        cache=not options.no_cache,
        progress=progress_bar,
    )
    if sys.stderr.isatty() and campaign.results and not campaign.reduced:
        progress("Nothing has changed since the last pass.")
    return campaign


def _status(campaign: "Campaign") -> int:
    complain("\n".join(campaign.errors))
    return 2 if campaign.errors else 0


def _together(options: Options) -> int:
    from ..campaign import find_items
    from ..campaign.work import choices_for
    from ..pictures import Picture
    from ..reduce import reduce_together
    from ..runfile import open_run

    items = find_items(options.paths)
    if any(item.row for item in items) or options.start is not None or options.end is not None:
        raise InputError("--together takes whole run files; otherwise see `morison --with`")
    runs = [open_run(item.path) for item in items]
    result = reduce_together(runs, choices_for(runs[0], _settings(options)))
    if options.json:
        print_results([result], as_json=True)
    else:
        present(Picture(result), options.plot, as_json=False)
    return 0
