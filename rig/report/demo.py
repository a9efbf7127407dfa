"""What the demonstration leaves in its lab folder at the end."""

from pathlib import Path

from ..campaign import reduce_campaign
from ..lab.folder import Lab

PLOT_FILE = "delta-against-reynolds.png"


def save_demo_plot(lab: Lab) -> Path:
    """Plot δ against Re for the lab's runs."""
    from .plot_files import save_campaign

    save_campaign(reduce_campaign(lab.folder).results, lab.folder / PLOT_FILE)
    return lab.folder / PLOT_FILE
