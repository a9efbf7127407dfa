"""What a demonstration leaves in its lab folder at the end."""

from pathlib import Path

from ..campaign import reduce_campaign
from ..campaign.exploring import maps_of
from ..lab.folder import Lab

PLOT_FILE, MAP_FILE = "delta-against-reynolds.png", "map.png"


def save_demo_plot(lab: Lab) -> Path:
    """Plot δ against Re for the lab's runs, or the map that it has explored."""
    from .map_figure import map_figure
    from .plot_files import save_campaign, save_figure

    results = reduce_campaign(lab.folder).results
    if maps := [found for found in maps_of(lab, results) if found.known]:
        save_figure(map_figure(maps[0]), results, lab.folder / MAP_FILE)
        return lab.folder / MAP_FILE
    save_campaign(results, lab.folder / PLOT_FILE)
    return lab.folder / PLOT_FILE
