"""The demonstration: the tunnel's lab folder, and what is left in it at the end."""

from itertools import count
from pathlib import Path

from .create import create_lab
from .lab import Lab
from .reduce import reduce_run
from .runfile import open_run

PACE = 20.0  # simulated seconds to a real one, in the window
PLOT_FILE = "delta-against-reynolds.png"


def demo_lab(folder: Path | None = None) -> Lab:
    """A new simulated tunnel in `folder`; or, where that is taken, in one numbered after it."""
    first = (folder or Path("cylrig-demo")).resolve()
    names = (first.with_name(f"{first.name or 'demo'}-{n}") for n in count(2))
    taken = (first / "rig.toml").exists()
    return create_lab(
        next(name for name in names if not name.exists()) if taken else first, "tunnel"
    )


def save_demo_plot(lab: Lab) -> Path:
    """Plot δ against Re for the lab's complete runs."""
    from .plots import save_campaign

    complete = [header.path for header in lab.headers() if header.status == "complete"]
    save_campaign([reduce_run(open_run(path)) for path in complete], lab.folder / PLOT_FILE)
    return lab.folder / PLOT_FILE
