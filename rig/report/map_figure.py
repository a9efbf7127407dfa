"""An explored map as a figure: its value and its interval, with the runs behind it."""

import numpy as np
from matplotlib.figure import Figure

from ..campaign.exploring import Map
from .labels import COLOURS, label
from .map_words import side_label


def map_figure(found: Map) -> Figure:
    figure = Figure(figsize=(7.5, 3.6), dpi=140, layout="constrained")
    (_curve if len(found.sides) == 1 else _surface)(figure, found.flat())
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _curve(figure: Figure, found: Map) -> None:
    ((name, along),), tried, axes = found.sides.items(), found.tried, figure.subplots()
    low, high = found.values - found.u95, found.values + found.u95
    axes.fill_between(along, low, high, color=COLOURS[0], alpha=0.2, lw=0, label="95 % band")
    axes.plot(along, found.values, color=COLOURS[0])
    axes.errorbar(tried.places[:, 0], tried.values, tried.u95, fmt="k.", label="runs")
    for index, (place,) in enumerate(tried.places[~tried.answered]):
        axes.axvline(place, color=COLOURS[1], ls=":", label=None if index else "no answer")
    axes.set(xlabel=side_label(name), ylabel=label(found.quantity))


def _surface(figure: Figure, found: Map) -> None:
    (up, ys), (along, xs) = found.sides.items()
    tried, titles = found.tried, (label(found.quantity), "Its 95 % interval, ±")
    panels = zip(figure.subplots(1, 2), (found.values, found.u95), titles, strict=True)
    for axes, values, title in panels:
        colours = "viridis" if values is found.values else "Purples"
        figure.colorbar(axes.contourf(xs, ys, values, 14, cmap=colours), ax=axes)
        if found.contour is not None and np.nanmin(found.values) < found.contour < np.nanmax(
            found.values
        ):
            axes.contour(xs, ys, found.values, [found.contour], colors=COLOURS[1])
        for rows, marker, name in (
            (tried.answered, "o", "runs"),
            (~tried.answered, "X", "no answer"),
        ):
            if rows.any():
                y, x = tried.places[rows].T
                axes.plot(x, y, marker, mfc="w", mec="k", ms=4, clip_on=False, label=name)
        axes.set(xlabel=side_label(along), ylabel=side_label(up))
        axes.set_title(title, fontsize="medium")
