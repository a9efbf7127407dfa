"""`cylrig run` and `cylrig record`."""

from pathlib import Path
from typing import TYPE_CHECKING

from .arguments import Commands, Options, Parser, add_command, add_json, quantity
from .output import print_result, print_results, progress

if TYPE_CHECKING:
    from ..engine.job import Job, Task


def register(commands: Commands) -> None:
    parser = add_command(commands, "record", record, "One record, at the plan's first point.")
    parser.add_argument("--seconds", required=True, type=quantity("s"), metavar="S")
    add_job(parser)
    add_job(add_command(commands, "run", run, "Run the plan. Run it again to resume."))


def add_job(parser: Parser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a lab folder")
    parser.add_argument("--fast", action="store_true", help="do not wait for simulated time")
    parser.add_argument("--wire", action="store_true", help="put the real drivers on emulators")
    parser.add_argument("--seed", type=int, metavar="N", help="for the simulator")
    add_json(parser)


def job_of(options: Options, task: "Task") -> "Job":
    from ..engine import Job
    from ..lab import open_lab

    pace = None if options.fast else 1.0
    return Job(open_lab(options.folder), task, pace, options.wire, options.seed)


def record(options: Options) -> int:
    from ..engine import RecordOnce
    from .terminal import attend

    results, status = attend(job_of(options, RecordOnce(options.seconds)))
    for result in results:
        print_result(result, options.json)
    return status


def run(options: Options) -> int:
    from ..engine import RunPlan
    from .terminal import attend

    job = job_of(options, RunPlan())
    total, remaining = len(job.lab.points), len(job.lab.remaining(job.mode))
    if remaining < total:
        progress(f"{total - remaining} of the plan's {total} points are already done.")
    results, status = attend(job) if remaining else ([], 0)
    print_results(results, options.json)
    return status
