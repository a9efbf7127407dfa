"""`cylrig demo`."""

from pathlib import Path

from .arguments import Commands, Options, add_command, add_json
from .output import print_results, progress
from .window import open_window, why_no_window


def register(commands: Commands) -> None:
    parser = add_command(commands, "demo", demo, "Test three cylinders in a simulated tunnel.")
    parser.add_argument("--headless", action="store_true", help="without the window")
    about = "instead, let a simulated carriage map Clv by choosing its own runs"
    parser.add_argument("--explore", action="store_true", help=about)
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: cylrig-demo")
    add_json(parser)


def demo(options: Options) -> int:
    from ..engine import Job, RunPlan
    from ..lab.create import demo_lab
    from ..report.demo import save_demo_plot
    from .terminal import attend

    lab = demo_lab(options.out, options.explore)
    progress(f"Lab folder: {lab.folder}")
    if not options.headless:
        if (obstacle := why_no_window()) is None:
            return open_window(lab.folder, demo=True)
        progress(f"{obstacle}\nThe demo runs headless instead.")
    results, status = attend(Job(lab, RunPlan(), pace=None))
    print_results(results, options.json)
    if status == 0:
        progress(f"{'The map' if options.explore else 'δ against Re'}: {save_demo_plot(lab)}")
    return status
